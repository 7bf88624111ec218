"""Showing the worst place of a row on the plots."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.requirements import Requirement, RequirementKind
from pgui.result import Result
from pgui.synthesis.margin import Margin
from pgui.ui.state.solver import Solver


def _gain_there_dbi(result: Result, row: Requirement) -> float:
    from pgui.studies.views.gain import gain_dbi

    place, is_cross_polar = row.worst_at, row.kind is RequirementKind.CROSS_POLAR
    phi_deg = result.design.phi_deg if place.phi_deg is None else place.phi_deg
    theta_deg = place.theta_deg or 0.0
    return float(gain_dbi(result, theta_deg, phi_deg, place.frequency_hz, is_cross_polar))


def show_worst_place(solver: Solver, row: Requirement) -> str | None:
    """Ring the worst place of ``row``, and give the name of the page on which it is best seen.

    That is None for a row with no place, such as the yield.
    """
    result, frame, place = solver.final, solver.frame, row.worst_at
    if result is None or frame is None:
        return None
    if row.kind is RequirementKind.REFLECTION:
        return "Match"
    if place.theta_deg is None or not np.isfinite(gain_dbi := _gain_there_dbi(result, row)):
        return None
    where = place.theta_deg, place.phi_deg, place.frequency_hz
    margin = Margin(row.label, gain_dbi, None, "dBi", *where, kind=row.kind)
    solver.mark(margin)
    on_the_cut = replace(frame.cut, margin=margin).margin_angle_deg is not None
    return "Pattern" if on_the_cut or result.design.beam.on_cut else "Map"
