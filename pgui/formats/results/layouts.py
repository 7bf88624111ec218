"""The gain against the number of elements, as CSV."""

from __future__ import annotations

from pgui.formats.tables.table import csv_bytes
from pgui.studies.layouts.study import LayoutStudy
from pgui.studies.layouts.tables import point_figures


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    return round(value, 4) if isinstance(value, float) else value


def layouts_csv(study: LayoutStudy) -> bytes:
    """A row for each layout of the study, the fewest elements first."""
    rows = [point_figures(point) for point in study.points]
    return csv_bytes(list(rows[0]), [list(map(_cell, row.values())) for row in rows])
