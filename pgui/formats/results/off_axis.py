"""The table of a terminal's off-axis levels."""

from __future__ import annotations

import math

from pgui.formats.tables.table import csv_bytes
from pgui.result import Result


def off_axis_csv(result: Result) -> bytes:
    """A row for each angle in each of the envelope's planes, with the level and its limit."""
    from pgui.studies.views.off_axis_cuts import off_axis_cuts

    design, rows = result.design, []
    for cut in off_axis_cuts(design, result.weights[design.array.active]):
        assert design.off_axis is not None
        columns = cut.off_axis_deg, cut.level_db, cut.limit_db, cut.limit_db - cut.level_db
        for numbers in zip(*(column.round(4).tolist() for column in columns), strict=True):
            known = (None if math.isnan(number) else number for number in numbers)
            rows.append([cut.plane, *known, design.off_axis.unit])
    return csv_bytes(["plane", "off_axis_deg", "level", "limit", "margin_db", "unit"], rows)
