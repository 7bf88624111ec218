"""Patterns laid out as a matrix: an angle down the side, and another or the frequency across.

A matrix is unrolled into an ordinary table with a row for each cell.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import InputError, Real
from pgui.formats.patterns.readers.chamber_columns import LEVELS, SWEEPS, title_of
from pgui.formats.patterns.readers.chamber_mapping import ACROSS, PatternMapping, unclear
from pgui.formats.tables.cells import column_key, looks_numeric
from pgui.formats.tables.sheets import HEADER_WITHIN, Sheet
from pgui.formats.tables.table import Table
from pgui.formats.units import HERTZ, split_quantity, unit_named

_UNTITLED = "cells"
"""A title that says nothing, so that the file's name may say what the values are."""
_BLOCK_ROLES = ("frequency", "polarization", "port")
_MOST_PORT_COLUMNS = 90
"""From so many whole numbers that count up, a header may as well be degrees."""
_WIDEST_SWEEP = 2
"""Numbers within this ratio, and with fractions or beyond a turn, are frequencies."""


@dataclass(frozen=True)
class Matrix:
    """In ``table``, the columns from ``first`` on are titled by numbers.

    ``across`` says what those numbers are and ``cells`` what stands under them, as titles. Either
    is empty where the file does not tell.
    """

    table: Table
    first: int
    across: str
    cells: str

    @property
    def numbers(self) -> Real:
        return np.array(
            [(split_quantity(t) or (0, ""))[0] for t in self.table.titles[self.first :]]
        )

    @property
    def counts_ports(self) -> bool:
        """Whether the header only numbers its columns, from 0 or from 1."""
        numbers = np.sort(self.numbers)
        counts = numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
        return bool(counts) and not self.across and numbers.size < _MOST_PORT_COLUMNS


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((n + 1 for n, cell in enumerate(cells) if cell), default=0)]


def _is_mark(cell: str) -> bool:
    """A bare number, or an angle such as ``30°``."""
    quantity = split_quantity(cell)
    return quantity is not None and (not quantity[1] or unit_named(quantity[1]) == "deg")


def _first_mark(cells: list[str]) -> int:
    """Where the numbers that end this row begin."""
    return max((n + 1 for n, cell in enumerate(cells) if not _is_mark(cell)), default=0)


def _corner(text: str) -> tuple[str, str]:
    r"""What runs down and what runs across, from ``theta\phi``, or the first alone."""
    for mark in re.finditer(r"[\\/]| vs\.? | by ", text):
        down, across = text[: mark.start()].strip(), text[mark.end() :].strip()
        is_unit = unit_named(across.strip("[]()")) is not None
        if title_of(down).role in SWEEPS and title_of(across).role in ACROSS and not is_unit:
            return down, across
    return text, ""


def heads_matrix(cells: list[str]) -> bool:
    """Whether a row is the title of an angle, and then numbers."""
    cells = _trimmed(cells)
    first = _first_mark(cells)
    return 0 < first < len(cells) - 1 and title_of(_corner(cells[first - 1])[0]).role in SWEEPS


def _cells_named_in(above: str) -> str:
    """A line over the matrix that is nothing but a quantity, such as Realized gain (dBi)."""
    for line in reversed(above.split("\n")):
        text = line.strip('#%! \t,;"')
        title = title_of(text)
        if title.role in (*LEVELS, "phase") and not re.search(r"\d", text):
            return text
    return ""


def _rows(
    sheet: Sheet, index: int, delimiter: str, axis: list[str], first: int
) -> tuple[list[str], list[list[str]], list[int]]:
    """The titles before the corner, and the rows with their line numbers.

    Chamber software repeats the matrix in blocks. A block's frequency or polarization stands once,
    to the left and under its title, and holds for the rows that follow.
    """
    titles, held = [""] * (first - 1), [""] * (first - 1)
    rows, lines, start = [], [], sheet.records[index][0]
    for line, cells in sheet.rows(0, delimiter):
        is_data = line > start and len(cells) >= first and looks_numeric(cells[first - 1])
        for place, cell in enumerate(cells[: first - 1]):
            if not is_data and title_of(cell).role in _BLOCK_ROLES:
                titles[place] = cell
            elif cell and titles[place]:
                held[place] = cell
        if is_data and (len(cells) < len(axis) or any(cells[len(axis) :])):
            raise InputError(
                f"{sheet.source}, line {line}: {len(cells)} cells under a header of {len(axis)}."
            )
        if is_data:
            rows.append([*held, *cells[first - 1 : len(axis)]])
            lines.append(line)
        is_header = not is_data and _first_mark(own := _trimmed(cells)) == first < len(own)
        if is_header and line > start and own[first:] != axis[first:]:
            raise InputError(f"{sheet.source}, line {line}: this header is not like the first.")
    return titles, rows, lines


def _matrix_at(sheet: Sheet, index: int, is_said: bool) -> Matrix | None:
    """With ``is_said``, the user has said that there is a matrix, so its corner may be anything."""
    axis, delimiter = sheet.header(index)
    axis = _trimmed(axis)
    below = [_trimmed(cells) for _, cells in list(sheet.rows(index + 1, delimiter, 2))]
    if not below or len(axis) < 2:
        return None
    if delimiter == " " and not _first_mark(axis) and len(below[0]) == len(axis) + 1:
        axis = ["", *axis]
    first = _first_mark(axis) or int(is_said)
    if not first or len(axis) - first < 2 or len(set(axis[first:])) < len(axis) - first:
        return None
    (down, across), cells = _corner(axis[first - 1]), ""
    if len(below[0]) == len(axis) and not any(map(looks_numeric, below[0][first - 1 :])):
        if len(set(below[0][first:])) > 1:
            return None
        across, down, cells = down, below[0][first - 1], below[0][first]
        below = below[1:]
    if not (below and len(below[0]) == len(axis) and looks_numeric(below[0][first - 1])):
        return None
    if down and title_of(down).role not in SWEEPS and not is_said:
        return None
    leading, rows, lines = _rows(sheet, index, delimiter, axis, first)
    titles, above = [*leading, down, *axis[first:]], sheet.text_before(index)
    table = Table(sheet.source, list(map(column_key, titles)), rows, lines, titles, (), above)
    across = across if title_of(across).role in ACROSS else ""
    return Matrix(table, first, across, cells or _cells_named_in(above))


def find_matrix(sheet: Sheet, before: int | None, mapping: PatternMapping) -> Matrix | None:
    """The matrix whose header is among the records ``before`` this one, or anywhere with None."""
    for index in range(min(before or HEADER_WITHIN, len(sheet.records))):
        if matrix := _matrix_at(sheet, index, bool(mapping.across)):
            return None if matrix.counts_ports and not mapping.across else matrix
    return None


def _across(matrix: Matrix) -> tuple[str, tuple[str, ...]]:
    """What the header's numbers are where nothing says so, and a note."""
    numbers, source = matrix.numbers, matrix.table.source
    span = f"{numbers[0]:g} to {numbers[-1]:g}"
    is_narrow = 0 < numbers.max() / _WIDEST_SWEEP < numbers.min()
    if is_narrow and ((numbers % 0.5).any() or numbers.min() > 360):
        return "frequency", (f"The numbers in the header, {span}, are taken as frequencies.",)
    raise unclear(
        f"{source} is a matrix. Are the numbers in its header, {span}, θ, φ, frequencies or ports? "
        "Say which (--columns across=phi)."
    )


def unrolled(matrix: Matrix, mapping: PatternMapping) -> Table:
    """The columns before the numbered ones, then the header's number, and then the cell."""
    table, first = matrix.table, matrix.first
    across, notes = matrix.across or mapping.across, table.notes
    if not across:
        across, notes = _across(matrix)
    elif not title_of(across).unit and title_of(mapping.across).unit in (*HERTZ, "deg", "rad"):
        across = f"{across} {title_of(mapping.across).unit}"
    cells = matrix.cells if title_of(matrix.cells).unit else mapping.cells or matrix.cells
    titles = [*table.titles[:first], across, cells or _UNTITLED]
    marks = [repr(number).removesuffix(".0") for number in matrix.numbers.tolist()]
    rows = [
        [*row[:first], mark, cell]
        for row in table.rows
        for mark, cell in zip(marks, row[first:], strict=True)
    ]
    lines = np.repeat(table.lines, len(marks)).tolist()
    keys = list(map(column_key, titles))
    return replace(table, keys=keys, titles=titles, rows=rows, lines=lines, notes=notes)
