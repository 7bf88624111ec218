"""FEKO far fields: blocks of ``#Key: value`` lines, a line of column names, and rows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError
from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, numbers_in

NAME = "FEKO ffe"
_NEEDED = ("theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)")
_NO_POWER = (
    "The FEKO files hold volts, but no realized gain, so the incident power is unknown. For "
    "realized gain, give the power (--incident-power), or export realized gain from POSTFEKO."
)
_GLOBAL_AXES = {"u-vector": (1, 0, 0), "v-vector": (0, 1, 0)}


def recognizes(lines: list[str]) -> bool:
    return any(re.search(r"##\s*file type:\s*far ?field", line.lower()) for line in lines[:10])


def _is_heading(line: str) -> bool:
    return line.lstrip(' "').startswith(("#", "**"))


def _block(text: PatternText) -> PortPattern:
    keys: dict[str, str] = {}
    columns: list[str] = []
    while _is_heading(text.peek() or ""):
        line = (text.line() or "").strip().lower()
        if "etheta" in line:
            columns = [
                name.replace(" ", "").replace("ized", "ised")
                for name in re.findall(r'"([^"]+)"', line)
            ]
        key, _, value = line.lstrip('"#').partition(":")
        keys[key.strip()] = value.strip(' ",;')

    def number(key: str) -> float:
        values = numbers_in(keys.get(key, ""), 1)
        if values is None:
            raise text.error(f"the block's header lacks a number for '#{key}'.")
        return values[0]

    def point(key: str, default: tuple[float, ...]) -> tuple[float, ...]:
        values = numbers_in(keys[key].strip("()"), 3) if key in keys else default
        if values is None:
            raise text.error(f"the block's header lacks three numbers for '#{key}'.")
        return tuple(values)

    if "incident wave direction" in keys or "rcs" in "".join(
        [keys.get("result type", ""), *columns]
    ):
        raise InputError(f"{text.path} {port.SCATTERED}")
    if keys.get("coordinate system", "spherical") != "spherical" or not set(_NEEDED) <= {*columns}:
        raise text.error("expected a spherical far field with Re and Im of Etheta and Ephi.")
    if not all(np.allclose(point(key, axis), axis) for key, axis in _GLOBAL_AXES.items()):
        raise text.error("the far field has its own workplane. Request it in global coordinates.")
    hertz = number("frequency")
    size = port.check_counts(
        text.path, number("no. of theta samples"), number("no. of phi samples")
    )
    rows = text.rows(len(columns), size)
    theta, phi, *fields = (columns.index(name) for name in _NEEDED)
    components = port.spherical_columns(rows[:, fields])
    power = None
    if "realisedgain(total)" in columns:
        gain = port.from_decibels(rows[:, columns.index("realisedgain(total)")]) ** 2
        power = float((rows[:, fields] ** 2).sum() / max(gain.sum(), 1e-200) / REALIZED_GAIN_OHMS)
    return PortPattern(
        text.path,
        keys.get("configuration name", ""),
        *gridding.from_rows(text.path, rows[:, theta], rows[:, phi], components),
        hertz,
        absolute=power is not None,
        incident_power_w=power,
        origin_m=point("origin", (0.0, 0.0, 0.0)),
        why_relative=_NO_POWER,
    )


def read(path: Path) -> Iterator[PortPattern]:
    """Configurations that share a frequency are ports. The requests of one are its cuts."""
    text = PatternText(path)
    text.skip(lambda line: not _is_heading(line))
    blocks = [_block(text)]
    while _is_heading(text.peek() or ""):
        text.skip(lambda line: line.startswith("**"))
        if text.peek() is not None:
            blocks.append(_block(text))
    text.end()
    planes: dict[tuple[float | None, str], list[float]] = defaultdict(list)
    for block in blocks:
        planes[block.frequency_hz, block.name] += block.grid.phi_deg.tolist()
    if any(len(set(phis)) < len(phis) for phis in planes.values()):
        raise InputError(f"{path} holds several far-field requests. Export one request to a file.")
    one_port = len(planes) == len({block.frequency_hz for block in blocks})
    for block in blocks:
        yield replace(block, name=path.stem) if one_port else block
