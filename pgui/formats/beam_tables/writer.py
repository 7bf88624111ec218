"""The table of beams as CSV or xlsx, and the compliance table over all of them."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from pgui.common import InputError
from pgui.formats.beam_tables.cells import NONE_WORDS, Number
from pgui.formats.beam_tables.columns import Column, columns_in_use
from pgui.formats.beam_tables.rows import NAME
from pgui.formats.tables.table import csv_bytes
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.studies.beams.solving import BeamSet

_LONGEST_XLSX_CELL = 32_767
"""Excel's own limit, in characters."""


def _cell(column: Column, beam: NamedBeam) -> str | Decimal:
    """A number as a Decimal, which is written with all of its digits."""
    text = column.text_of(beam)
    return Decimal(text) if isinstance(column.cell, Number) and text not in NONE_WORDS else text


def _workbook(header: list[str], rows: list[list[str | Decimal]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Beams", "B2"
    lines: list[Sequence[str | Decimal]] = [header, *rows]
    for line, row in enumerate(lines, 1):
        for place, value in enumerate(row, 1):
            if isinstance(value, Decimal):
                sheet.cell(line, place, str(value)).data_type = "n"  # a float would lose a digit
            elif len(value) > _LONGEST_XLSX_CELL:
                raise InputError(
                    f"The {header[place - 1]} of “{row[0]}” is too long for a cell of a workbook. "
                    "Save the table as CSV."
                )
            elif value:  # a leading apostrophe is doubled, as in CSV, since reading takes one off
                text = f"'{value}" if value.startswith("'") else value
                sheet.cell(line, place, text).data_type = "s"  # text, even if it begins with =
    for place, title in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(place)].width = max(len(title) + 3, 14)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def table_bytes(beams: BeamList, path: Path) -> bytes:
    """A row for each beam's request: a workbook if ``path`` ends in .xlsx, and otherwise CSV."""
    columns = columns_in_use(beams)
    header = [NAME, *(column.key for column in columns)]
    rows = [[beam.name, *(_cell(column, beam) for column in columns)] for beam in beams]
    if path.suffix.lower() == ".xlsx":
        return _workbook(header, rows)
    # Quotes keep a name that begins with # from making its line a comment.
    return re.sub(rb"(?m)^#[^,\n]*", rb'"\g<0>"', csv_bytes(header, rows))


def compliance_csv(solved: BeamSet) -> bytes:
    """A row for each requirement of each beam, worst first."""
    header = ["name", "kind", "requirement", "asked", "achieved", "unit", "margin_db", "met"]
    rows = [
        (name, row.kind.value, row.label, row.asked, row.achieved, row.unit, row.margin_db,
         int(row.met), str(row.worst_at))
        for name, row in solved.compliance
    ]  # fmt: skip
    return csv_bytes([*header, "worst_at"], rows)
