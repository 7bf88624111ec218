"""Patterns and series of results as CSV."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pgui.formats.results import band_tables
from pgui.formats.results.calibration import calibration_csv
from pgui.formats.results.layouts import layouts_csv
from pgui.formats.results.monopulse import monopulse_csv
from pgui.formats.results.tradeoff import tradeoff_csv
from pgui.formats.results.weights import VERDICT_COLUMNS, codebook_csv, verdict_cells
from pgui.formats.tables.table import csv_bytes
from pgui.result import Result
from pgui.studies.saving.records import record_of
from pgui.studies.tables import requirement_labels

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread
    from pgui.studies.codebooks.codebook import Codebook
    from pgui.studies.comparison.compare import Comparison
    from pgui.studies.failures.study import Failures


def _rounded(cells: Sequence[Any]) -> list[Any]:
    return [round(cell, 4) if isinstance(cell, float) else cell for cell in cells]


def _gain_column(result: Result) -> str:
    return f"{result.gain.replace('-', '_')}_dbi"


def pattern_csv(result: Result) -> bytes:
    """The cut in steps of 0.1°, or for a cone or box the front hemisphere in steps of 1°."""
    from pgui.studies.views import cuts, maps

    design = result.design
    if design.beam.on_cut:
        cut = cuts.cut_of(design, result.weights[design.array.active], step_deg=0.1)
        theta, co, cross = cut.theta_deg, cut.gain_dbi, cut.cross_dbi
        phi = np.full(theta.size, cut.phi_deg)
    else:
        theta, phi, co, cross = maps.hemisphere_of(result)
    columns = {"theta_deg": theta, "phi_deg": phi, _gain_column(result): co}
    if cross is not None:
        columns["cross_polar_dbi"] = cross
    return csv_bytes(list(columns), np.column_stack([*columns.values()]).round(6))


_HEADER = (
    *("method", "center_deg", "beamwidth_deg", "dsll_db", "transition_deg", "met"),
    *("g0_dbi", "sll_db", "gain", "solve_seconds", *VERDICT_COLUMNS),
)


def _row(result: Result, method: str) -> tuple[Any, ...]:
    """The transition is the widest as solved; the verdict's columns have both sides."""
    beam = result.design.beam
    return (
        method,
        beam.center_deg,
        beam.beamwidth_deg,
        beam.sll_db,
        result.transition_deg and round(max(result.transition_deg), 4),
        int(result.met),
        round(result.g0_dbi, 4),
        None if result.sll_db is None else round(result.sll_db, 4),
        result.gain,
        round(result.solve_seconds, 4),
        *verdict_cells(result),
    )


_WHERE_KNOWN = ("axial_ratio_db", "g_over_t_db", "highest_power_dbw", "null_db", "slope_ratio")


def _further_columns(results: Sequence[Result]) -> dict[str, list[float | None]]:
    """The figures that only some requests have, and the margin of every row."""
    columns = {name: [getattr(result, name) for result in results] for name in _WHERE_KNOWN}
    margins = [{row.label: row.margin_db for row in result.requirements} for result in results]
    for label in requirement_labels(results):
        name = "_".join(re.findall(r"[a-z0-9]+", label.lower()))
        columns[f"margin_{name}_db"] = [each.get(label) for each in margins]
    return {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}


def _results_csv(
    header: Sequence[str], rows: Sequence[Sequence[Any]], of: Sequence[Result]
) -> bytes:
    further = _further_columns(of)
    more = [_rounded([cells[n] for cells in further.values()]) for n in range(len(rows))]
    return csv_bytes([*header, *further], [(*a, *b) for a, b in zip(rows, more, strict=True)])


def results_csv(results: Sequence[Result]) -> bytes:
    """A row for each result of a sweep."""
    return _results_csv(_HEADER, [_row(each, each.design.method) for each in results], results)


def comparison_csv(comparison: Comparison) -> bytes:
    """A row for each method that gave weights."""
    rows = [(*_row(row.result, row.method), row.settings) for row in comparison.rows if row.result]
    return _results_csv([*_HEADER, "settings"], rows, comparison.results)


def coverage_csv(book: Codebook) -> bytes:
    """The best beam, from 1, and its gain, at each sample of the sector."""
    coverage, first = book.coverage, book.results[0]
    azimuth, elevation = np.meshgrid(coverage.azimuth_deg, coverage.elevation_deg, indexing="ij")
    columns = {"theta_deg": azimuth}
    if not first.design.beam.on_cut:
        columns = {"azimuth_deg": azimuth, "elevation_deg": elevation}
    columns |= {_gain_column(first): coverage.gain_dbi, "beam": coverage.beam + 1}
    values = (column.round(4).ravel().tolist() for column in columns.values())
    return csv_bytes(list(columns), zip(*values, strict=True))


def distribution_csv(book: Codebook) -> bytes:
    """The gain that each share of the sector is under, from the worst to the best."""
    percent = np.linspace(0, 100, 201)
    rows = np.column_stack([percent, book.coverage.percentile_dbi(percent)]).round(4)
    return csv_bytes(["percent_under", _gain_column(book.results[0])], rows)


def spread_csv(spread: Spread) -> bytes:
    """Along the cut through the beam: for a beam with an elevation, the angle is an azimuth."""
    columns = {"theta_deg": spread.theta_deg, "p5_dbi": spread.low_dbi, "mean_dbi": spread.mean_dbi}
    columns |= {"p95_dbi": spread.high_dbi, "floor_dbi": spread.floor_dbi}
    return csv_bytes(list(columns), np.column_stack([*columns.values()]).round(4))


def failures_csv(study: Failures) -> bytes:
    """A row for each single failure, the costliest first."""
    header = ["port", "cost_db", "beam", "worst_requirement", "margin_db"]
    header += ["g0_loss_db", "eirp_loss_db", "beams_missed"]
    rows = []
    for each in study.ranking:
        label, margin_db = (each.worst.label, each.worst.margin_db) if each.worst else (None, None)
        cells = each.port, each.cost_db, each.beam, label, margin_db
        rows.append(_rounded((*cells, each.g0_loss_db, each.eirp_loss_db, each.beams_missed)))
    return csv_bytes(header, rows)


def failure_patterns_csv(study: Failures) -> bytes:
    """The three patterns along the cut through the beam, in steps of 0.1°."""
    from pgui.studies.views.cuts import cut_of

    cuts = [
        cut_of(each.design, each.weights[each.design.array.active], step_deg=0.1, cross=False)
        for each in study.results
    ]
    columns = np.column_stack([cuts[0].theta_deg, *(cut.gain_dbi for cut in cuts)])
    return csv_bytes(
        ["theta_deg", "healthy_dbi", "failed_dbi", "reoptimized_dbi"], columns.round(6)
    )


def study_csv(study: Any) -> bytes:
    """The main table of any finished study."""
    from pgui.studies.band.ports import PortMatch
    from pgui.studies.band.response import BandResponse

    if isinstance(study, BandResponse):
        return band_tables.rows_csv(band_tables.response_rows(study))
    if isinstance(study, PortMatch):
        return band_tables.rows_csv(band_tables.port_rows(study))
    tables: dict[str, Callable[[], bytes]] = {
        "sweep": lambda: results_csv(study.results),
        "codebook": lambda: codebook_csv(study.results),
        "compare": lambda: comparison_csv(study),
        "tolerance": lambda: spread_csv(study.spread),
        "tradeoff": lambda: tradeoff_csv(study),
        "monopulse": lambda: monopulse_csv(study),
        "layout": lambda: layouts_csv(study),
        "failures": lambda: failures_csv(study),
        "measured": lambda: calibration_csv(study.require_fit()),
    }
    return tables[record_of(study).kind]()
