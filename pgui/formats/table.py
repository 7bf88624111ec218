"""Small tables as people save them, and CSV as we write it."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.common import InputError, Real
from pgui.formats import files

DELIMITERS = "\t;,|"
MAX_TABLE_BYTES = 2**28
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def split_line(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line. The delimiter " " stands for any run of blanks."""
    line = line.replace("\0", "")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells if cell or delimiter != " "]


def split_header(line: str) -> tuple[list[str], str]:
    """A header's cells, and the delimiter that gives the most of them."""
    bare = re.sub(r'"[^"]*"', "", line)
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|'[^']*'", "", bare)
    delimiter = next((d for d in DELIMITERS if d in bare), " ")
    if delimiter == " " and '"' not in line:  # a blank before a unit joins, not separates
        return re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])*", line), " "
    return split_line(line, delimiter), delimiter


def column_key(cell: str) -> str:
    """``X [mm]``, ``x (mm)`` and ``x_mm`` all as ``x_mm``."""
    return "_".join(re.findall(r"[^\W_]+|[°%]", cell.casefold()))


def parse_number(text: str, decimal_comma: bool = True) -> float | None:
    """A finite number, or None."""
    plain = text.strip().replace("−", "-")
    plain = plain.replace(",", ".") if decimal_comma else plain
    value = float(plain) if _NUMBER.fullmatch(plain) else math.nan
    return value if math.isfinite(value) else None


@dataclass(frozen=True)
class Table:
    """Rows under a header. ``lines`` holds each row's line number in the source."""

    source: str
    keys: list[str]
    rows: list[list[str]]
    lines: list[int]

    def texts(self, key: str) -> list[str]:
        column = self.keys.index(key)
        return [row[column] for row in self.rows]

    def numbers(self, key: str) -> Real:
        cells = self.texts(key)
        self._refuse_thousands(key, cells)
        values = [parse_number(cell) for cell in cells]
        for line, cell, value in zip(self.lines, cells, values, strict=True):
            if value is None:
                found = f"{cell[:40]!r} is not a number" if cell else "the cell is empty"
                raise InputError(f"{self.source}, line {line}, column {key}: {found}.")
        return np.array(values, float)

    def _refuse_thousands(self, key: str, cells: list[str]) -> None:
        """1,234 and 1.234 are decimals only where the table's other numbers agree."""
        doubtful = re.compile(r"[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}")
        found = [i for i, cell in enumerate(cells) if doubtful.fullmatch(cell)]
        numbers = (
            [c for row in self.rows for c in row if parse_number(c) is not None] if found else []
        )
        commas = [cell for cell in numbers if "," in cell]
        if commas and (
            any("." in cell for cell in numbers) or all(map(doubtful.fullmatch, commas))
        ):
            raise InputError(
                f"{self.source}, line {self.lines[found[0]]}, column {key}: the mark in "
                f"{cells[found[0]]!r} could be for decimals or thousands. Save all numbers with a "
                "decimal point and no other mark."
            )


def parse_table(
    text: str, source: str, is_header: Callable[[list[str]], bool], expected: str
) -> Table:
    """The table under the first line whose column keys satisfy ``is_header``.

    Titles above it, empty rows and repeats of the header are passed over. So are comments, which
    begin with # and a blank: #DIV/0! is no comment.
    """
    lines = text.split("\n")
    for first in range(min(len(lines), 200)):
        line = lines[first]
        cells, delimiter = split_header(line.strip("# ") if line.startswith("#") else line)
        keys = [column_key(cell) for cell in cells]
        if is_header(keys):
            break
    else:
        raise InputError(f"{source} has no header with {expected}.")
    for key in keys:
        if key and keys.count(key) > 1:
            raise InputError(f"{source}, line {first + 1}: the column {key} appears twice.")
    width = max(i for i, key in enumerate(keys) if key) + 1
    rows, numbers = [], []
    for number, line in enumerate(lines[first + 1 :], first + 2):
        cells = split_line(line, delimiter)
        if not any(cells) or line.startswith("# ") or [column_key(c) for c in cells] == keys:
            continue
        if len(cells) < width or any(cells[len(keys) :]):
            hint = " Decimal commas need semicolons between columns." * (len(cells) > width)
            raise InputError(
                f"{source}, line {number}: {len(cells)} cells under a header of {width}.{hint}"
            )
        rows.append(cells[:width])
        numbers.append(number)
    if not rows:
        raise InputError(f"{source} has no rows under its header.")
    return Table(source, keys[:width], rows, numbers)


def read_table(path: Path, is_header: Callable[[list[str]], bool], expected: str) -> Table:
    data = files.read_text(path, MAX_TABLE_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive. Save the sheet as CSV.")
    if len(data) >= MAX_TABLE_BYTES // 2:
        raise InputError(f"{path} is larger than 128 MiB, the limit for a table.")
    return parse_table(files.decode(data), str(path), is_header, expected)


def guard_text(text: str) -> str:
    """Text that a spreadsheet will not run: a leading apostrophe marks it as text."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def unguard_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and guard_text(cell[1:]) == cell else cell


def _cell(value: object) -> str:
    if isinstance(value, str):
        return guard_text(value)
    if value is None:
        return ""
    return f"{value + 0.0:.12g}" if isinstance(value, float | np.floating) else str(value)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue().encode()


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    files.write_bytes(path, csv_bytes(header, rows))
