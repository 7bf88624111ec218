"""A result's weights, built many times with random errors."""

from __future__ import annotations

from pgui.common import InputError, Steps
from pgui.hardware.tolerance import Errors, Spread, simulate_builds
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import problem_of, spectrum_of
from pgui.studies.views.cuts import directions_through_beam
from pgui.synthesis.regions.cut import FineCut

_MOST_ANGLES = 4000


def tolerance_steps(result: Result, errors: Errors) -> Steps[Spread]:
    design = result.design
    if design.beam.is_difference:
        raise InputError("Builds with random errors cannot be judged for a difference beam.")
    with one_blas_thread():
        angles_deg = spectrum_of(design).own.kept(FineCut).theta_deg
        angles_deg = angles_deg[:: 1 + angles_deg.size // _MOST_ANGLES]
        cut = angles_deg, directions_through_beam(design, angles_deg)
        weights = result.weights[design.array.active]
        return (yield from simulate_builds(problem_of(design), weights, errors, *cut))
