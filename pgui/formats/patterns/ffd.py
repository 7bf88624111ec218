"""HFSS far-field data: θ and φ ranges, then rows of re Eθ, im Eθ, re Eφ, im Eφ with φ fastest."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from pgui.common import InputError
from pgui.formats.patterns import port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, numbers_in
from pgui.formats.units import HERTZ, split_quantity


def is_title(line: str) -> bool:
    return not re.match(r'[\s"]*[-+.\d]', line) or len(re.findall(r"[^\W\d]{2}", line)) > 0


def recognizes(lines: list[str]) -> bool:
    numeric = next((i for i, line in enumerate(lines[:10]) if not is_title(line)), len(lines))
    head = lines[numeric : numeric + 3]
    if len(head) < 3 or not all(numbers_in(line, 3) for line in head[:2]):
        return False
    return "frequenc" in head[2].lower() or numbers_in(head[2], 4) is not None


def _keyword(text: PatternText, word: str) -> float | None:
    """The number after ``word`` on the next line, which is left unread if it is another line."""
    match = re.fullmatch(rf'[\s"]*{word}[\s,;"]+(.*?)[\s,;"]*', text.peek() or "", re.IGNORECASE)
    if match is None:
        return None
    text.line()
    value, unit = split_quantity(match[1]) or (0.0, "?")
    if (unit or "hz") not in HERTZ:
        raise text.error(f"expected a number after {word}, found {match[1][:40]!r}.")
    return value * HERTZ[unit or "hz"]


def read(path: Path, frequency_hz: float | None) -> list[PortPattern]:
    text = PatternText(path)
    text.skip(is_title)
    ranges = [text.numbers(3, f"start, stop and count of {name}") for name in "θφ"]
    size = port.check_counts(path, ranges[0][2], ranges[1][2])
    theta, phi = (np.linspace(start, stop, int(count)) for start, stop, count in ranges)
    grid = port.checked_grid(path, np.sort(theta), np.sort(phi))
    blocks = _keyword(text, "Frequencies")
    if blocks is not None and not (1 <= blocks <= port.MAX_FREQUENCIES and blocks == int(blocks)):
        raise text.error(f"the number of frequencies must be from 1 to {port.MAX_FREQUENCIES:,}.")
    held: list[float] = []
    kept = None
    for block in range(int(blocks or 1)):
        hertz = _keyword(text, "Frequency")
        if hertz is not None:
            held.append(hertz)
        elif blocks is not None and text.peek() is None:
            raise InputError(
                f"{path} ends after {block} of {blocks:g} frequencies. It is cut short."
            )
        elif blocks is not None:
            raise text.error("expected a line 'Frequency <Hz>'.", text.at)
        rows = text.rows(4, size)
        if kept is None or (
            frequency_hz
            and abs(held[-1] - frequency_hz) < min(abs(np.array(held[:-1]) - frequency_hz))
        ):
            kept = rows
    text.end()
    assert kept is not None
    chosen = port.choose_frequency(path, held, frequency_hz)
    values = kept.reshape(*grid.shape, 4)[:: 1 if theta[0] < theta[-1] else -1]
    components = port.spherical_columns(values[:, :: 1 if phi[0] <= phi[-1] else -1])
    return [PortPattern(path.stem, grid, components, held[chosen] if held else None, tuple(held))]
