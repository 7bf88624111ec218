"""Small tables as people save them, in text or xlsx, and CSV as we write it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from pgui.common import InputError, Real, list_some
from pgui.formats import files
from pgui.formats.tables.cells import (
    DELIMITERS,
    column_key,
    guard_text,
    parse_number,
    split_header,
    split_line,
    unguard_text,
)
from pgui.formats.tables.sheets import Heading, Sheet, body, find_heading

__all__ = [
    "DELIMITERS", "Table", "column_key", "csv_bytes", "guard_text", "parse_number", "parse_table",
    "read_sheets", "read_table", "split_header", "split_line", "table_under", "unguard_text",
    "write_csv",
]  # fmt: skip

MAX_TABLE_BYTES = 2**27
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Table:
    """Rows under a header. ``lines`` holds each row's line number in the source.

    ``titles`` are the header's cells as written, and ``keys`` their plain forms. ``notes`` name
    the rows that were passed over, and ``above`` is the text over the header. A column is given by
    its key, or by its place from 0.
    """

    source: str
    keys: list[str]
    rows: list[list[str]]
    lines: list[int]
    titles: list[str] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    above: str = ""

    def place(self, column: str | int) -> int:
        if isinstance(column, str) and self.keys.count(column) > 1:
            raise InputError(f"{self.source}: the column {column} appears twice.")
        return self.keys.index(column) if isinstance(column, str) else column

    def title(self, column: str | int) -> str:
        place = self.place(column)
        return (self.titles or self.keys)[place][:40] or str(place + 1)

    @property
    def listed_titles(self) -> str:
        return list_some([self.title(place) for place in range(len(self.keys))], 12)

    def texts(self, column: str | int) -> list[str]:
        place = self.place(column)
        return [row[place] for row in self.rows]

    def parsed(
        self, column: str | int, parse: Callable[[str], Value | None], kind: str
    ) -> list[Value]:
        """Every cell through ``parse``, which gives None for what is not ``kind``."""
        self._refuse_thousands(column)
        values = []
        for line, cell in zip(self.lines, self.texts(column), strict=True):
            if (value := parse(cell)) is None:
                found = f"{cell[:40]!r} is not {kind}" if cell else "the cell is empty"
                raise InputError(
                    f"{self.source}, line {line}, column {self.title(column)}: {found}."
                )
            values.append(value)
        return values

    def numbers(self, column: str | int) -> Real:
        return np.array(self.parsed(column, parse_number, "a number"), float)

    def only(self, kept: Iterable[int]) -> Table:
        """With these rows alone."""
        kept = list(kept)
        return replace(self, rows=[self.rows[i] for i in kept], lines=[self.lines[i] for i in kept])

    def _refuse_thousands(self, column: str | int) -> None:
        """1,234 and 1.234 are decimals only where the table's other numbers agree."""

        def bare(cell: str) -> str:
            return re.sub(r"[^\d.,]+$", "", cell)

        cells = self.texts(column)
        found = next((i for i, cell in enumerate(cells) if _DOUBTFUL.fullmatch(bare(cell))), None)
        if found is None:
            return
        numbers = [c for row in self.rows for c in map(bare, row) if parse_number(c) is not None]
        commas = [cell for cell in numbers if "," in cell]
        if commas and (any("." in c for c in numbers) or all(map(_DOUBTFUL.fullmatch, commas))):
            raise InputError(
                f"{self.source}, line {self.lines[found]}, column {self.title(column)}: the mark "
                f"in {cells[found]!r} could be for decimals or thousands. Save all numbers with a "
                "decimal point and no other mark."
            )


def table_under(sheet: Sheet, heading: Heading, totals: bool = True, gaps: bool = False) -> Table:
    """``totals`` and ``gaps`` are as for :func:`sheets.body`."""
    rows, notes = body(sheet, heading, totals, gaps)
    lines, cells = [line for line, _ in rows], [cells for _, cells in rows]
    titles = heading.titles[: len(cells[0])]
    keys, above = list(map(column_key, titles)), sheet.text_before(heading.first - 1)
    return Table(sheet.source, keys, cells, lines, titles, tuple(notes), above)


def read_sheets(path: Path) -> dict[str, Sheet]:
    """The sheets of a workbook by name. A text file is one sheet, with an empty name."""
    start = files.read_bytes(path, 4) if path.is_file() else b""
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path} is an old or protected workbook. Save it as xlsx or CSV.")
    read = files.read_bytes if start == b"PK\x03\x04" else files.read_text
    if path.is_file() and path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(f"{path} is larger than 128 MiB, the limit for a table.")
    data = read(path, MAX_TABLE_BYTES)
    if not data.startswith(b"PK\x03\x04"):
        return {"": Sheet(str(path), files.decode(data))}
    from pgui.formats.tables import workbook

    sheets = workbook.read_sheets(data, str(path))
    return {name: Sheet(f"{path}, sheet {name}", rows) for name, rows in sheets.items()}


def _one_table(
    sheets: Iterable[Sheet], source: str, is_header: Callable[[list[str]], bool], expected: str
) -> Table:
    def accepts(titles: list[str]) -> bool:
        return is_header([column_key(title) for title in titles])

    found = [(sheet, heading) for sheet in sheets if (heading := find_heading(sheet, accepts))]
    if not found:
        raise InputError(f"{source} has no header with {expected}.")
    if len(found) > 1:
        raise InputError(f"{source} has {expected} on several sheets. Save one of them alone.")
    return table_under(*found[0])


def parse_table(
    text: str, source: str, is_header: Callable[[list[str]], bool], expected: str
) -> Table:
    """The table under the line whose column keys satisfy ``is_header``.

    A row of units joins the keys. Titles, empty rows, comments, totals and repeats of the header
    are passed over. For headers that people spell in many ways, use ``columns.read_columns``.
    """
    return _one_table([Sheet(source, text)], source, is_header, expected)


def read_table(path: Path, is_header: Callable[[list[str]], bool], expected: str) -> Table:
    return _one_table(read_sheets(path).values(), str(path), is_header, expected)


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
