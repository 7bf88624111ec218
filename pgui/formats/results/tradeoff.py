"""The trade-off of gain against EIRP as CSV."""

from __future__ import annotations

from pgui.formats.results.weights import VERDICT_COLUMNS, verdict_cells
from pgui.formats.tables.table import csv_bytes
from pgui.studies.tradeoff.study import Tradeoff


def tradeoff_csv(study: Tradeoff) -> bytes:
    """A row for each point of the curve, by falling G0."""
    header = "objective", "required_g0_dbi", "met", "g0_dbi", "sll_db", "gain", *VERDICT_COLUMNS
    rows = [
        (
            result.design.hardware.objective,
            result.design.required_g0_dbi,
            int(result.met),
            round(result.g0_dbi, 4),
            None if result.sll_db is None else round(result.sll_db, 4),
            result.gain,
            *verdict_cells(result),
        )
        for result in study.results
    ]
    return csv_bytes(header, rows)
