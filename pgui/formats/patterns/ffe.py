"""FEKO far fields: blocks of ``#Key: value`` lines, a line of column names, and rows."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError
from pgui.formats.patterns import port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, numbers_in

_NEEDED = ("theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)")
_NO_POWER = (
    "The FEKO files hold no realized gain, so the incident power is unknown. "
    "Request realized gain in FEKO to use it here."
)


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
            columns = [name.replace(" ", "") for name in re.findall(r'"([^"]+)"', line)]
        key, _, value = line.lstrip('"#').partition(":")
        keys[key.strip()] = value.strip(' ",;')

    def number(key: str) -> float:
        values = numbers_in(keys.get(key, ""), 1)
        if values is None:
            raise text.error(f"the block's header lacks a number for '#{key}'.")
        return values[0]

    if keys.get("coordinate system", "spherical") != "spherical" or not set(_NEEDED) <= {*columns}:
        raise text.error("expected a spherical far field with Re and Im of Etheta and Ephi.")
    if "u-vector" in keys or "v-vector" in keys:
        raise text.error("the far field has its own workplane. Request it in global coordinates.")
    hertz = number("frequency")
    size = port.check_counts(
        text.path, number("no. of theta samples"), number("no. of phi samples")
    )
    rows = text.rows(len(columns), size)
    theta, phi, *fields = (columns.index(name) for name in _NEEDED)
    grid, order = port.arrange(text.path, rows[:, theta], rows[:, phi])
    power = None
    if "realisedgain(total)" in columns:
        gain = 10 ** (np.minimum(rows[:, columns.index("realisedgain(total)")], 400) / 10)
        power = float((rows[:, fields] ** 2).sum() / gain.sum() / REALIZED_GAIN_OHMS)
    origin = numbers_in(keys.get("origin", "0 0 0").strip("()"), 3)
    return PortPattern(
        keys.get("configuration name", ""),
        grid,
        port.spherical_columns(rows[order][..., fields]),
        hertz,
        absolute=power is not None,
        incident_power_w=power,
        origin_m=tuple(origin) if origin else None,
        notes=() if power is not None else (_NO_POWER,),
    )


def read(path: Path, frequency_hz: float | None) -> list[PortPattern]:
    """Blocks at one frequency are ports, one for each configuration."""
    text = PatternText(path)
    text.skip(lambda line: not _is_heading(line))
    blocks = [_block(text)]
    while _is_heading(text.peek() or ""):
        text.skip(lambda line: line.startswith("**"))
        if text.peek() is not None:
            blocks.append(_block(text))
    text.end()
    held = tuple(dict.fromkeys(block.frequency_hz or 0.0 for block in blocks))
    hertz = held[port.choose_frequency(path, held, frequency_hz)]
    ports = [replace(block, frequencies_hz=held) for block in blocks if block.frequency_hz == hertz]
    if len(ports) == 1:
        return [replace(ports[0], name=path.stem)]
    if len({block.name for block in ports}) < len(ports):
        raise InputError(f"{path} holds several far-field requests. Export one request to a file.")
    return ports
