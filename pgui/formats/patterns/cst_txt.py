"""CST's plain far-field export: θ, φ, a total, then magnitude and phase of two components."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError
from pgui.formats.patterns import port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText

_COLUMN = re.compile(r"([^\[\]]+)\[([^\[\]]*)\]")
_COMPONENTS = {"theta": "theta", "phi": "phi", "horiz": "x", "verti": "y"}
_COMPONENTS |= {"left": "lhcp", "right": "rhcp"}


def _is_header(line: str) -> bool:
    return bool(re.match(r'[\s"]*theta\s*\[deg.*abs\(.*phase\(', line, re.IGNORECASE))


def recognizes(lines: list[str]) -> bool:
    return any(map(_is_header, lines))


def read(path: Path, frequency_hz: float | None) -> list[PortPattern]:
    text = PatternText(path)
    text.skip(lambda line: not _is_header(line))
    header = re.sub(r'[\s",;]', "", (text.line() or "").lower())
    columns = _COLUMN.findall(header)
    names = [name for name, _ in columns]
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
    grid, order = port.arrange(path, rows[:, 0], rows[:, 1])
    realized = total == "abs(grlz)"
    components = {}
    for name, (size, phase) in pairs.items():
        level = rows[order, size]
        if columns[size][1].startswith("db"):
            level = 10 ** (np.minimum(level, 400) / 20)
        elif level.min() < 0:
            raise InputError(f"{path}: {names[size]} is negative, and its unit is not dB.")
        elif is_power:
            level = np.sqrt(level)
        level = level * (np.sqrt(REALIZED_GAIN_OHMS) if realized else 1)
        components[name] = level * np.exp(1j * np.radians(rows[order, phase]))
    note = "CST text files that hold no realized gain have no absolute level."
    if is_power:
        note = (
            "The CST text files hold directivity or gain, which loses the level between ports. "
            "For an array, export far-field sources (.ffs)."
        )
    notes = () if realized else (note,)
    return [PortPattern(path.stem, grid, components, absolute=realized, notes=notes)]
