"""Patterns and series of results as CSV."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pgui.formats.table import csv_bytes
from pgui.result import Result

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread


def pattern_csv(result: Result) -> bytes:
    """The cut in steps of 0.1°, or for a cone or box the front hemisphere in steps of 1°."""
    from pgui.studies import cuts

    design = result.design
    if design.beam.on_cut:
        cut = cuts.cut_of(design, result.weights[design.array.active], step_deg=0.1)
        theta, co, cross = cut.theta_deg, cut.gain_dbi, cut.cross_dbi
        phi = np.full(theta.size, cut.phi_deg)
    else:
        theta, phi, co, cross = cuts.hemisphere_of(result)
    gain = result.gain.replace("-", "_")
    columns = {"theta_deg": theta, "phi_deg": phi, f"{gain}_dbi": co}
    if cross is not None:
        columns["cross_polar_dbi"] = cross
    return csv_bytes(list(columns), np.column_stack([*columns.values()]).round(6))


def results_csv(results: Sequence[Result]) -> bytes:
    """A row for each result of a sweep or a comparison."""
    header = ["method", "center_deg", "beamwidth_deg", "dsll_db", "transition_deg", "met"]
    header += ["g0_dbi", "sll_db", "gain", "solve_seconds"]
    rows = [
        (
            r.design.method,
            r.design.beam.center_deg,
            r.design.beam.beamwidth_deg,
            r.design.beam.sll_db,
            r.design.transition_deg,
            int(r.met),
            round(r.g0_dbi, 4),
            None if r.sll_db is None else round(r.sll_db, 4),
            r.gain,
            round(r.solve_seconds, 4),
        )
        for r in results
    ]
    return csv_bytes(header, rows)


def spread_csv(spread: Spread) -> bytes:
    band = np.column_stack([spread.theta_deg, spread.low_dbi, spread.mean_dbi, spread.high_dbi])
    return csv_bytes(["theta_deg", "p5_dbi", "mean_dbi", "p95_dbi"], band.round(4))
