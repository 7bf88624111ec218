"""How far a result is from the best possible."""

from __future__ import annotations

from dataclasses import replace

from pgui.common import Steps
from pgui.native import one_blas_thread
from pgui.result import Bound, Result
from pgui.solving import drawn_zones, problem_of
from pgui.synthesis.bound.certificate import affordable, upper_bound


def bound_steps(result: Result) -> Steps[Bound]:
    design = result.design
    with one_blas_thread():
        problem = problem_of(design)
        # Only the widest transition can prove a request impossible.
        zones = drawn_zones(design, result.reach) if result.met else problem.zones.to_solve()
        amplitude = replace(problem.amplitude, eirp=False)
        problem = replace(problem.with_zones(zones), amplitude=amplitude)
        if not affordable(problem):
            return Bound(
                None, note="No bound: it is too costly to compute for an array this large."
            )
        weights = result.weights[design.array.active]
        certificate = yield from upper_bound(problem, weights)
        verdict = problem.judge_at(weights, *problem.layers.extrema(weights))
    if certificate.impossible and not result.met:
        return Bound(None, impossible=True)
    hardware = design.hardware
    limited = problem.amplitude.limited or hardware.quantized or hardware.objective == "eirp"
    notes = []
    # The proof is for the floored power matrix, which understates the gain of these weights.
    understated_db = verdict.g0_dbi - verdict.objective_db
    if problem.metric.floored:
        notes.append("It holds for weights no more superdirective than these.")
    if limited:
        notes.append(
            "The bound is on gain with ideal weights; the hardware's limits cost the rest."
        )
    bound_dbi = certificate.bound_dbi + understated_db
    if not result.met:
        return Bound(bound_dbi, note="The hardware's limits may be the cause." * limited)
    # Weights within the tolerance of "met" can pass the bound for the exact limit by a hair.
    bound_dbi = max(bound_dbi, result.g0_dbi)
    return Bound(bound_dbi, bound_dbi - result.g0_dbi, note=" ".join(notes))
