"""An HFSS report's header and numbers, without the remarks that people add in a spreadsheet."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pgui.common import InputError, Real, list_some
from pgui.formats.patterns.port import SCATTERED
from pgui.formats.patterns.readers.report_columns import GRID_VARIABLES, Column, parse_column
from pgui.formats.patterns.text import PatternText
from pgui.formats.tables.table import parse_number, split_header, split_line

HOW_TO_EXPORT = (
    "In HFSS, make a Far Fields data table of re and im of rETheta and rEPhi against Theta and "
    "Phi, and export it as CSV."
)
_MOST_APPENDED = 10_000
_ROW = re.compile(r"(.*?[,;\t])?[-+\d.\"]+[,;\t][-+\d.\"]+[,;\t]")


@dataclass(frozen=True, eq=False)
class ReportTable:
    """``rows`` (M, columns). A column of ports' names holds indices into its ``labels``."""

    columns: list[Column]
    rows: Real
    labels: dict[str, list[str]] = field(default_factory=dict)

    def setting(self, name: str, value: float) -> str:
        """A variable's value in words."""
        return f"{name}={self.labels[name][int(value)] if name in self.labels else f'{value:g}'}"


def is_header(line: str) -> bool:
    columns = [parse_column(cell) for cell in split_header(line[:5000])[0]]
    return any(c.part or (c.unit and c.name in GRID_VARIABLES) for c in columns)


def _numbers_alone(text: PatternText, header: str, count: int, delimiter: str) -> Real:
    """The rows up to the first that is not ``count`` numbers."""
    blocks = [text.rows(count, delimiter=delimiter)]
    while text.peek() == header and len(blocks) < _MOST_APPENDED:  # reports appended to one file
        text.line()
        blocks.append(text.rows(count, delimiter=delimiter))
    return np.vstack(blocks) if len(blocks) > 1 else blocks[0]


def _whole_record(text: PatternText) -> str:
    """The next line, with those that a quoted remark runs on to. It never takes in a row."""
    record = text.line() or ""
    while record.count('"') % 2 and (more := text.peek()) and not _ROW.match(more):
        record += f" {text.line()}"
    return record


def _with_text(
    text: PatternText, header: str, columns: list[Column], delimiter: str
) -> ReportTable:
    """Cell by cell. Columns that are not needed are left out where they hold more than numbers."""
    first_field = next(i for i, column in enumerate(columns) if column.part)
    needed = [
        bool(c.part or c.name in GRID_VARIABLES or (c.is_variable and c.unit and i < first_field))
        for i, c in enumerate(columns)
    ]
    cells, numbers = [], []
    while text.peek() is not None:
        start = text.at
        line = _whole_record(text)
        row = split_line(line, delimiter)
        overlong = any(row[len(columns) :]) and (needed[-1] or any(map(parse_number, row[-1:])))
        row = (row + [""] * len(columns))[: len(columns)]
        values = [parse_number(cell) for cell in row]
        if line != header:
            if overlong or any(v is None for v, need in zip(values, needed, strict=True) if need):
                text.at = start
                raise text.bad_row(sum(needed))
            cells.append(row)
            numbers.append(values)
    if not cells:
        raise text.bad_row(sum(needed))
    rows, labels = np.array(numbers, float), {}
    for i, column in enumerate(columns):
        if column.names_port and np.isnan(rows[:, i]).any():
            order = {name: n for n, name in enumerate(dict.fromkeys(row[i] for row in cells))}
            rows[:, i], labels[column.name] = [order[row[i]] for row in cells], list(order)
    kept = np.flatnonzero(~np.isnan(rows).any(axis=0))
    return ReportTable([columns[i] for i in kept], rows[:, kept], labels)


def _with_variables(text: PatternText, cells: list[str]) -> list[str]:
    """A .txt export has each trace's variables on a second line, under the last columns."""
    below = text.peek() or ""
    if not re.fullmatch(r"(\s*[\w$]+='[^']*')+\s*", below):
        return cells
    text.line()
    settings = re.findall(r"[\w$]+='[^']*'", below)
    traces = [n for n, cell in enumerate(cells) if not parse_column(cell).is_variable]
    each, rest = divmod(len(settings), max(len(traces), 1))
    if rest or not traces:
        raise text.error("these variables cannot be told apart by column. Export it as CSV.")
    own = {n: " ".join(settings[k * each : (k + 1) * each]) for k, n in enumerate(traces)}
    return [f"{cell} - {own[n]}" if n in own else cell for n, cell in enumerate(cells)]


def read_table(path: Path) -> ReportTable:
    text = PatternText(path)
    text.skip(lambda line: not is_header(line))
    header = text.line()
    if header is None:
        raise InputError(f"{path} has no header of an HFSS report. {HOW_TO_EXPORT}")
    cells, delimiter = split_header(header)
    while not cells[-1]:
        cells.pop()
    columns = [parse_column(cell) for cell in _with_variables(text, cells)]
    if any(re.search(r"rcs(total|theta|phi|[lr]hcp|l3|[xyz]|\)|$)", c.name) for c in columns):
        raise InputError(f"{path} {SCATTERED}")
    if not any(column.part for column in columns):
        raise InputError(
            f"{path} holds no far field, only {list_some([c.text for c in columns])}. "
            f"{HOW_TO_EXPORT} If a column is a pattern after all, say which (--columns gain=3)."
        )
    text.skip(lambda line: not line.strip("-= \t"))
    start = text.at
    rows = _numbers_alone(text, header, len(columns), delimiter)
    if text.peek() is None and len(rows):
        return ReportTable(columns, rows)
    if all(column.part or column.name in GRID_VARIABLES for column in columns):
        raise text.bad_row(len(columns))
    text.at = start
    return _with_text(text, header, columns, delimiter)
