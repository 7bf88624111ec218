"""A result's weights, built many times with random errors."""

from __future__ import annotations

from pgui.common import Steps
from pgui.hardware.tolerance import Errors, Spread, simulate_builds
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import problem_of


def tolerance_steps(result: Result, errors: Errors) -> Steps[Spread]:
    with one_blas_thread():
        weights = result.weights[result.design.array.active]
        return (yield from simulate_builds(problem_of(result.design), weights, errors))
