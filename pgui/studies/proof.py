"""How far a result is from the best possible."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Complex, Steps, decibels
from pgui.native import one_blas_thread
from pgui.result import Bound, Result
from pgui.solving import drawn_zones, problem_of
from pgui.synthesis.bound.certificate import IMPOSSIBLE_DBI, affordable, upper_bound
from pgui.synthesis.bound.factored import factored_bound_dbi
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.problem import Problem


def _bound_dbi(problem: Problem, weights: Complex) -> Steps[tuple[float, bool]]:
    """The bound, and whether it leaves out weights that are more superdirective than these."""
    if not affordable(problem):
        return (
            yield from factored_bound_dbi(problem, weights)
        ), problem.radiator.gain != "realized"
    certificate, metric = (yield from upper_bound(problem, weights)), problem.metric
    # The proof is for the floored power matrix, which understates the gain of these weights.
    understated = np.vdot(weights, metric.power @ weights).real / problem.radiator.radiated(weights)
    return certificate.bound_dbi + float(decibels(understated)), metric.floored


def bound_steps(result: Result) -> Steps[Bound]:
    design, met = result.design, result.met or result.misses_only_share
    with one_blas_thread():
        problem = problem_of(design)
        # Only the widest transition can prove a request impossible.
        zones = drawn_zones(design, result.reach) if met else problem.zones.to_solve()
        limited = problem.amplitude.limited or design.hardware.quantized
        problem = replace(problem.with_zones(zones), amplitude=Amplitude(problem.amplitude.gains))
        bound_dbi, restricted = yield from _bound_dbi(problem, result.weights[design.array.active])
    if bound_dbi < IMPOSSIBLE_DBI and not met:
        return Bound(None, impossible=True)
    notes = ["The bound leaves out the hardware's limits."] if limited else []
    if not met:
        return Bound(bound_dbi, note=" ".join(notes))
    if restricted:
        notes.insert(0, "It holds for weights no more superdirective than these.")
    if design.yield_request is not None:
        notes.append("The bound is for the limits as asked; the margin for errors costs the rest.")
    # Weights within the tolerance of "met" can pass the bound for the exact limit by a hair.
    bound_dbi = max(bound_dbi, result.g0_dbi)
    return Bound(bound_dbi, bound_dbi - result.g0_dbi, note=" ".join(notes))
