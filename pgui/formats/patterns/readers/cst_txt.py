"""CST's plain far-field export: θ, φ, a total, then magnitude and phase of two components."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError
from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText

NAME = "CST text"
_COLUMN = re.compile(r"([^\[\]]+)\[([^\[\]]*)\]")
_COMPONENTS = {"theta": "theta", "phi": "phi", "horiz": "x", "verti": "y"}
_COMPONENTS |= {"left": "lhcp", "right": "rhcp", "copol": "co", "cross": "cross"}
_VOLT_UNITS = ("", "v", "v/m", "dbv", "dbv/m", "db(v/m)")


def _is_header(line: str) -> bool:
    return bool(re.match(r'[\s"]*theta\s*\[deg.*abs\(.*phase\(', line, re.IGNORECASE))


def recognizes(lines: list[str]) -> bool:
    return any(map(_is_header, lines))


def read(path: Path) -> Iterator[PortPattern]:
    text = PatternText(path)
    text.skip(lambda line: not _is_header(line))
    header = re.sub(r'[\s",;]', "", (text.line() or "").lower())
    columns = _COLUMN.findall(header)
    names = [name for name, _ in columns]
    if any("rcs" in name for name in names) or any(
        re.search(r"sm|m\^?2|m²", u) for _, u in columns
    ):
        raise InputError(f"{path} {port.SCATTERED}")
    pairs = {
        name: (names.index(f"abs({key})"), names.index(f"phase({key})"))
        for key, name in _COMPONENTS.items()
        if f"abs({key})" in names and f"phase({key})" in names
    }
    if len(pairs) != 2 or names[:2] != ["theta", "phi"]:
        raise text.error(
            "expected Theta, Phi, and Abs and Phase of two components. Export the far field with "
            "the spherical (theta, phi) polarization."
        )
    total = names[2]
    is_power = not total.startswith(("abs(e", "abs(v", "abs(h"))
    text.skip(lambda line: not line.strip(' -",;\t'))
    rows = text.rows(len(columns))
    if text.peek() is not None or not len(rows):
        raise text.bad_row(len(columns))
    realized = total == "abs(grlz)"
    components = {}
    for name, (size, phase) in pairs.items():
        level = rows[:, size]
        if columns[size][1].startswith("db"):
            level = port.from_decibels(level)
        elif level.min() < 0:
            raise InputError(f"{path}: {names[size]} is negative, and its unit is not dB.")
        elif is_power:
            level = np.sqrt(level)
        level = level * (np.sqrt(REALIZED_GAIN_OHMS) if realized else 1)
        components[name] = level * np.exp(1j * np.radians(rows[:, phase]))
    note = (
        "CST text files of a field state no power and no distance. If they are in V/m at 1 m, give "
        "the incident power (--incident-power) for realized gain."
    )
    if is_power:
        note = (
            "The CST text files hold directivity or gain, which loses the level between ports. "
            "For an array, export far-field sources (.ffs)."
        )
    yield PortPattern(
        path,
        path.stem,
        *gridding.from_rows(path, rows[:, 0], rows[:, 1], components),
        absolute=realized,
        in_volts=total.startswith(("abs(e", "abs(v")) and columns[2][1] in _VOLT_UNITS,
        why_relative=note,
    )
