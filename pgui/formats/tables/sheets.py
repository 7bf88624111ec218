"""Finding the table in a text file or on a sheet, among its titles, units, totals and notes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import TypeAlias

from pgui.common import InputError
from pgui.formats.tables.cells import (
    column_key,
    looks_numeric,
    parse_complex,
    parse_number,
    split_header,
    split_line,
)
from pgui.formats.units import split_quantity, unit_named

Row: TypeAlias = tuple[int, list[str]]
"""A line number, and the cells there."""

HEADER_WITHIN = 200
_WHOLE_LINE = "\n"
"""The delimiter of a table with one column, whose cells may hold blanks and commas."""
_QUOTED_OR_BREAK = re.compile(r'(?<![^\t;,| \n])"(?:[^"]|"")*+"(?= *(?:[\t;,|\n]|\Z))|\n')
_RULE = re.compile(r"[#%!\s|+:]*[-=_]{4}[-=_\s|+:,;]*")
"""A line of dashes, as under a header."""
_TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|σ|∑)(?![\w-])", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(mean|average|avg|median|min(imum)?|max(imum)?|centroid|aperture|span|range|count|"
    r"rms|std\.? ?(dev)?|stdev)\W*",
    re.IGNORECASE,
)
_FOOTNOTE_WORDS = 3
"""A last row with this many words and no number is a remark, and not a row that was cut short."""


class Sheet:
    """The rows that are not empty: text to be split, or the cells of a workbook."""

    def __init__(self, source: str, content: str | Sequence[list[str]]) -> None:
        self.source = source
        self.records: list[tuple[int, str | list[str]]] = []
        if isinstance(content, str):
            lines = (r for r in self._lines(content) if r[1].strip('\t;,|" \0'))
            self.records += [r for r in lines if not _RULE.fullmatch(r[1])]
        else:
            self.records += [(line, cells) for line, cells in enumerate(content, 1) if any(cells)]

    def _lines(self, text: str) -> Iterator[tuple[int, str]]:
        """A line break within quotes belongs to its cell, where it becomes a blank."""
        start, line = 0, 1
        for match in _QUOTED_OR_BREAK.finditer(text + "\n"):
            if match[0] == "\n":
                record = text[start : match.start()]
                yield line, record.replace("\n", " ")
                start, line = match.end(), line + 1 + record.count("\n")
            elif re.search(r"\n(?:[^\s,;]*[\t;,|])?[-+]?[\d.]+[\t;,|]", match[0]):
                raise InputError(
                    f"{self.source}, line {line}: a quotation mark here takes in the next row. "
                    "Remove it."
                )

    def text_before(self, index: int) -> str:
        """The records before this one, a line for each."""
        records = (record for _, record in self.records[: max(index, 0)])
        return "\n".join(each if isinstance(each, str) else " ".join(each) for each in records)

    def header(self, index: int) -> tuple[list[str], str]:
        """The cells of this record as a header, and the delimiter that it sets."""
        record = self.records[index][1]
        if not isinstance(record, str):
            return record, ""
        record = re.sub(r"^[#%!]+ *(?=[^\t;,| ])", "", record)
        cells, delimiter = split_header(record)
        if delimiter == " ":
            below = [cells for _, cells in islice(self.rows(index + 1, " "), 2)]
            lone = below and (len(below[-1]) == 1 or below[-1][1] in ("+", "-"))
            if len(cells) == 1 or (lone and len(below[0]) != len(cells)):
                return [record.strip().strip('"')], _WHOLE_LINE
        return cells, delimiter

    def rows(self, first: int, delimiter: str, most: int | None = None) -> Iterator[Row]:
        """Of the ``most`` records from this one on, but for comments.

        A comment begins with # and a blank: #DIV/0! is none.
        """
        for line, record in islice(self.records, first, most and first + most):
            if not isinstance(record, str):
                yield line, record
            elif not record.startswith("# "):
                whole = delimiter == _WHOLE_LINE
                yield line, [record.strip().strip('"')] if whole else split_line(record, delimiter)


@dataclass(frozen=True)
class Heading:
    """Column titles with their units, and the record at which the rows begin."""

    titles: list[str]
    delimiter: str
    first: int
    fits: bool
    """Whether a row with numbers follows, in as many cells. Nothing fits under a mere title."""


def _width(cells: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def _is_units(cells: list[str]) -> bool:
    known = any(unit_named(cell.strip("[]() ")) or re.fullmatch(r"\[.+\]", cell) for cell in cells)
    dashes = set(cells) - {""} == {"-"}
    return dashes or (known and not any(map(looks_numeric, cells)))


def _heading(sheet: Sheet, index: int) -> Heading:
    titles, delimiter = sheet.header(index)
    first = index + 1
    if first < len(sheet.records):
        record = sheet.records[first][1]
        if isinstance(record, str):  # which may be written as a comment
            record = split_line(record.lstrip("# "), delimiter.replace(_WHOLE_LINE, "\t"))
        units = record
        if _is_units(units) and (delimiter != " " or len(units) == len(titles)):
            bare = [unit.strip("[]()-– ") for unit in units]
            pairs = zip_longest(titles, bare, fillvalue="")
            titles, first = [f"{t} [{unit}]" if unit else t for t, unit in pairs], first + 1
    _, below = next(sheet.rows(first, delimiter), (0, []))
    spans = _width(below) == _width(titles) or (delimiter != " " and _width(below) > 1)
    numbers = [cell for cell in below if looks_numeric(cell)]
    fits = spans and bool(numbers) and _width(below) <= len(titles)
    if delimiter == _WHOLE_LINE and fits:
        fits = parse_complex(below[0]) is not None or split_quantity(below[0]) is not None
    return Heading(titles, delimiter, first, fits)


def find_heading(sheet: Sheet, accepts: Callable[[list[str]], bool]) -> Heading | None:
    """The first accepted header, preferring one of words alone with a fitting row under it."""
    found = []
    for index in range(min(len(sheet.records), HEADER_WITHIN)):
        heading = _heading(sheet, index)
        if any(heading.titles) and accepts(heading.titles):
            if heading.fits and not any(map(looks_numeric, heading.titles)):
                return heading
            found.append(heading)
    return max(found, key=lambda heading: heading.fits, default=None)


def any_heading(sheet: Sheet) -> Heading | None:
    """Whatever stands over the first numbers. With no header, the columns have no titles."""
    heading = find_heading(sheet, lambda titles: not any(map(looks_numeric, titles)))
    if heading is not None and _width(heading.titles) == 1 < len(heading.titles):
        heading = None  # a line of text, which a spreadsheet has padded to the table's width
    for index in range(min(len(sheet.records), HEADER_WITHIN)):
        if heading is not None and heading.fits and index >= heading.first - 1:
            return heading
        cells, delimiter = sheet.header(index)
        after_label = filter(None, cells[len(cells) > 1 :])
        numeric = any(map(looks_numeric, cells)) and all(map(looks_numeric, after_label))
        if numeric and not (heading and heading.fits and _width(cells) != _width(heading.titles)):
            return Heading([""] * _width(cells), delimiter, index, True)
    return None


def _sums_the_rest(rows: list[Row]) -> bool:
    """Whether the last row lacks the label that all others have, and holds a column's sum."""
    *above, last = (cells for _, cells in rows)
    columns = list(zip(*above, strict=False))
    if len(above) < 2 or not columns or last[0] or not all(columns[0]):
        return False
    for column, cell in zip(columns[1:], last[1:], strict=False):
        values, total = [parse_number(each) for each in column], parse_number(cell)
        if total is not None and None not in values and any(values):
            return math.isclose(sum(filter(None, values)), total, rel_tol=1e-4, abs_tol=1e-6)
    return False


def _ends_in_a_name(rows: list[Row]) -> bool:
    """Whether the last rows share a word such as Sum after their numbers: it names a beam."""
    if len(rows) < 2 or not all(looks_numeric(cells[0]) for _, cells in rows[-2:]):
        return False
    pairs = zip(rows[-2][1], rows[-1][1], strict=False)
    return any(above == last and _TOTAL.fullmatch(last) for above, last in pairs)


def _is_remark(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    words = re.findall(r"[^\W\d_]{2,}", " ".join(filled))
    return len(words) >= _FOOTNOTE_WORDS and len(filled) == 1 and not looks_numeric(filled[0])


def _is_summary(cells: list[str], at_end: bool) -> bool:
    """Within the table only a leading "Total" counts: a remark may well say "max"."""
    filled = [cell for cell in cells if cell]
    if _TOTAL.match(filled[0]) and (at_end or _TOTAL.fullmatch(filled[0].rstrip(": "))):
        return True
    return at_end and bool(
        _STATISTIC.fullmatch(filled[0])
        or any(_TOTAL.fullmatch(cell.rstrip(": ")) for cell in filled)
        or _is_remark(cells)
    )


def _squared(sheet: Sheet, heading: Heading, rows: list[Row]) -> list[Row]:
    """Rows as wide as the header. Only remarks in the last columns may be missing or run over."""
    width = _width(heading.titles) or len(heading.titles)
    needed = max(
        (n + 1 for _, cells in rows for n, cell in enumerate(cells[:width]) if looks_numeric(cell)),
        default=width,
    )
    remarks = needed < width and any(len(cells) >= width for _, cells in rows)
    for line, cells in rows:
        extra = cells[len(heading.titles) :]
        short = len(cells) < (needed if remarks and heading.delimiter != " " else width)
        long = any(map(looks_numeric, extra)) or (any(extra) and not remarks)
        if heading.delimiter and (short or long):  # a workbook's cells cannot slip sideways
            hint = " Decimal commas need semicolons between columns." * long
            raise InputError(
                f"{sheet.source}, line {line}: {len(cells)} cells under a header of {width}.{hint}"
            )
    return [(line, (cells + [""] * width)[:width]) for line, cells in rows if any(cells[:width])]


def body(
    sheet: Sheet, heading: Heading, totals: bool = True, gaps: bool = False
) -> tuple[list[Row], list[str]]:
    """The rows of data, and a note for each total or remark that was passed over.

    Without ``totals``, a row such as "Sum" is data, and only a remark at the end is passed over.
    With ``gaps``, a row before the last may end after its first number: a sample was dropped.
    """
    header_rows = min(heading.first, 2)  # the titles, and their units
    repeats = [
        [column_key(cell) for cell in cells]
        for line, cells in islice(sheet.rows(heading.first - header_rows, heading.delimiter), 2)
        if line <= sheet.records[heading.first - 1][0] and header_rows
        if not any(map(looks_numeric, cells))
    ]
    rows = [
        (line, cells)
        for line, cells in sheet.rows(heading.first, heading.delimiter)
        if any(cells) and (looks_numeric(cells[0]) or list(map(column_key, cells)) not in repeats)
    ]
    passed = []
    if totals and not _ends_in_a_name(rows):
        while rows and (_is_summary(rows[-1][1], at_end=True) or _sums_the_rest(rows)):
            passed.append(rows.pop())
        passed += [row for row in rows if _is_summary(row[1], at_end=False)]
        rows = [row for row in rows if not _is_summary(row[1], at_end=False)]
    while rows and _is_remark(rows[-1][1]):
        passed.append(rows.pop())
    if not rows:
        raise InputError(f"{sheet.source} has no rows under its header.")
    notes = [
        f"{sheet.source}, line {line} ({', '.join(filter(None, cells))[:40]}) is taken as a total "
        "or a remark, and is passed over."
        for line, cells in sorted(passed)
    ]
    if gaps:
        blanks = [""] * (_width(heading.titles) - 1)
        for _, cells in rows[:-1]:
            cells += blanks if len(cells) == 1 and looks_numeric(cells[0]) else []
    return _squared(sheet, heading, rows), notes
