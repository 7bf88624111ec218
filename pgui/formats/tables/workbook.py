"""The sheets of an xlsx workbook, as rows of text."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterable
from typing import Any

from pgui.common import InputError
from pgui.formats import archive
from pgui.formats.units import unit_named

MAX_INFLATED_BYTES = 2**27
MAX_CELLS = 3_000_000
"""Counted with the empty ones, since one far cell in a tiny file stands for billions."""


def _unit_shown(number_format: str) -> str | None:
    """The unit that a format such as ``0.0" dB"`` writes after each number."""
    shown = re.sub(r'.*[0#]|General|["\\ ]', "", number_format.partition(";")[0])
    is_percent = shown == "%" and not re.search(r'["\\] ?%', number_format)
    return shown if unit_named(shown) and not is_percent else None


def _text(saved: Any, written: Any) -> str:
    """A cell's value in full precision. A formula that was never calculated stays a formula."""
    value = written.value if saved.value is None and saved.data_type != "str" else saved.value
    if isinstance(value, int | float):
        unit = _unit_shown(saved.number_format or "")
        if unit is None and "%" in (saved.number_format or ""):
            return f"{100 * value:.15g}%"
        return f"{value}{unit or ''}"
    return "" if value is None else " ".join(str(value).split())


def _rows(saved: Any, written: Any) -> Iterable[list[str]]:
    for sheet in (saved, written):
        sheet.reset_dimensions()  # the stated size may be wrong, and would cut the table short
    for values, formulas in zip(saved.iter_rows(), written.iter_rows(), strict=True):
        yield [_text(*pair) for pair in zip(values, formulas, strict=True)]


def _sheets(plain: bytes) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    saved, written = (
        load_workbook(io.BytesIO(plain), read_only=True, data_only=values, keep_links=False)
        for values in (True, False)
    )
    sheets: dict[str, list[list[str]]] = {}
    count = 0
    for sheet in saved.worksheets:
        if sheet.sheet_state == "visible":
            rows = sheets[sheet.title] = []
            for row in _rows(sheet, written[sheet.title]):
                count += len(row) + 1
                if count > MAX_CELLS:
                    raise ValueError(f"it has more than {MAX_CELLS:,} cells")
                rows.append(row)
    return sheets


def read_sheets(packed: bytes, source: str) -> dict[str, list[list[str]]]:
    """Every visible sheet by name, with all its rows from the first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            return _sheets(archive.inflated(packed, MAX_INFLATED_BYTES).getvalue())
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        cause = "it holds no workbook" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"{source} cannot be read as an xlsx workbook: {cause}. Save the sheet as xlsx or CSV."
        ) from None
