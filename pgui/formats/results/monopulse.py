"""The monopulse ratio as CSV."""

from __future__ import annotations

import math

from pgui.formats.tables.table import csv_bytes
from pgui.studies.monopulse.study import Monopulse

_HEADER = "frequency_hz", "offset_deg", "sum_dbi", "difference_dbi", "ratio", "quadrature"


def monopulse_csv(study: Monopulse) -> bytes:
    """A row for each frequency and offset. The ratio is empty where the sum beam is too weak."""
    rows = []
    for curve in study.curves:
        columns = curve.sum_dbi, curve.difference_dbi, curve.ratio, curve.quadrature
        for values in zip(study.offsets_deg, *columns, strict=True):
            cells = (
                None if math.isnan(value) else round(float(value), 6) + 0.0 for value in values
            )
            rows.append((curve.frequency_hz, *cells))
    return csv_bytes(_HEADER, rows)
