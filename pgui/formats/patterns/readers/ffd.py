"""HFSS far-field data: θ and φ ranges, then rows of re Eθ, im Eθ, re Eφ, im Eφ with φ fastest."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pgui.common import InputError
from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText, numbers_in, without_comment
from pgui.formats.units import HERTZ, split_quantity

NAME = "HFSS ffd"


def is_title(line: str) -> bool:
    line = without_comment(line)
    return not re.match(r'[\s"]*[-+.\d]', line) or len(re.findall(r"[^\W\d]{2}", line)) > 0


def recognizes(lines: list[str]) -> bool:
    numeric = next((i for i, line in enumerate(lines[:10]) if not is_title(line)), len(lines))
    head = lines[numeric : numeric + 3]
    if len(head) < 3 or not all(numbers_in(line, 3) for line in head[:2]):
        return False
    return "frequenc" in head[2].lower() or numbers_in(head[2], 4) is not None


def _keyword(text: PatternText, word: str) -> float | None:
    """The number after ``word`` on the next line, which is left unread if it is another line."""
    line = without_comment(text.peek() or "")
    match = re.fullmatch(rf'[\s"]*{word}[\s,;"]+(.*?)[\s,;"]*', line, re.IGNORECASE)
    if match is None:
        return None
    text.line()
    value, unit = split_quantity(match[1]) or (0.0, "?")
    if (unit or "hz") not in HERTZ:
        raise text.error(f"expected a number after {word}, found {match[1][:40]!r}.")
    return value * HERTZ[unit or "hz"]


def read(path: Path) -> Iterator[PortPattern]:
    text = PatternText(path)
    text.skip(is_title)
    ranges = [text.numbers(3, f"start, stop and count of {name}") for name in "θφ"]
    size = port.check_counts(path, ranges[0][2], ranges[1][2])
    theta, phi = (np.linspace(start, stop, int(count)) for start, stop, count in ranges)
    blocks = _keyword(text, "Frequencies")
    if blocks is not None and not (1 <= blocks <= port.MAX_FREQUENCIES and blocks == int(blocks)):
        raise text.error(f"the number of frequencies must be from 1 to {port.MAX_FREQUENCIES:,}.")
    for block in range(int(blocks or 1)):
        hertz = _keyword(text, "Frequency")
        if hertz is None and blocks is not None and text.peek() is None:
            raise InputError(
                f"{path} ends after {block} of {blocks:g} frequencies. It is cut short."
            )
        if hertz is None and blocks is not None:
            raise text.error("expected a line 'Frequency <Hz>'.", text.at)
        fields = port.spherical_columns(text.rows(4, size).reshape(theta.size, phi.size, 4))
        yield PortPattern(path, path.stem, *gridding.on_axes(path, theta, phi, fields), hertz)
    text.end()
