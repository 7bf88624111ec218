"""How far a result is from the best possible.

The bound belongs to the request, not to the result. It holds the sidelobes only beyond the widest
transition that the request allows, since that is all that every met pattern has in common.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import problem_of, radiator_of
from pgui.synthesis.bound.certificate import IMPOSSIBLE_DBI, affordable, upper_bound
from pgui.synthesis.bound.factored import factored_bound_dbi
from pgui.synthesis.bound.goal import Goal
from pgui.synthesis.bound.statement import Bound
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.limits.axial_ratio import is_fixed
from pgui.synthesis.margin import MET_TOLERANCE_DB, RequirementKind
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Problem


def why_no_bound(design: Design) -> str | None:
    """Why no bound can be given for this design, or None if one can."""
    if design.beam.is_difference:
        return "No bound is known for a difference beam."
    if design.band_hz is not None and design.hardware.sweeps:
        return "No bound is known where the states change over the band."
    if design.hardware.objective == "eirp" and not design.has_eirp:
        return "These patterns have no absolute level, so their EIRP has no bound."
    return None


def _misses_fixed_axial_ratio(result: Result) -> bool:
    """Whether the axial ratio is over its limit on an array whose weights cannot change it."""
    missed = (row.kind for row in result.requirements if not row.met)
    return RequirementKind.AXIAL_RATIO in missed and is_fixed(radiator_of(result.design))


def _goal(result: Result) -> Goal:
    """A required level of the objective itself limits nothing, and is compared with the bound."""
    design, supergain = result.design, max(result.supergain, MAX_SUPERGAIN)
    if design.hardware.objective == "eirp":
        required_dbi = design.required_g0_dbi
        return Goal(eirp=True, least_gain=0.0 if required_dbi is None else _ratio(required_dbi))
    if design.required_eirp_dbm is None:
        return Goal(supergain=supergain)
    over_element_db = design.required_eirp_dbm - design.hardware.element_power_dbm
    return Goal(least_eirp=_ratio(over_element_db), supergain=supergain)


def _ratio(level_db: float) -> float:
    return float(10 ** (level_db / 10))


def _bound_db(problem: Problem, weights: Complex, goal: Goal) -> Steps[float]:
    if affordable(problem):
        return (yield from upper_bound(problem, weights, goal)).bound_dbi
    return (yield from factored_bound_dbi(problem, weights, goal))


def _conditions(design: Design, problem: Problem, goal: Goal) -> Iterator[str]:
    """The weights that the proof does not cover."""
    has_superdirective_modes = problem.radiator.gain != "realized" and (
        not affordable(problem) or problem.metric.floored
    )
    if has_superdirective_modes and not goal.eirp:
        yield (
            f"It leaves out superdirective weights, whose Σ|w|² is over {goal.supergain:.3g} times "
            "the radiated power."
        )
    if design.max_reflection_db is not None:
        yield "It holds for weights that feed every port."


def _allowances(design: Design, problem: Problem, goal: Goal) -> Iterator[str]:
    """What the request asks for and the bound does not, so that it may lie out of reach."""
    hardware = design.hardware
    if hardware.quantized or hardware.usable_range_db is not None:
        yield "The bound leaves out the hardware's limits."
    if (goal.least_gain or goal.least_eirp) and not affordable(problem):
        what = "G0" if goal.eirp else "EIRP"
        yield f"On an array of this size the bound leaves out the required {what}."
    if design.yield_request is not None:
        yield "The bound is for the limits as asked; the margin for errors costs the rest."


def bound_steps(result: Result) -> Steps[Bound]:
    """The bound on the objective, for all weights that meet the result's request.

    Args:
        result: Any result of the request. Its weights only suggest where to sample the pattern.
    """
    design, met = result.design, result.met or result.misses_only_share
    if reason := why_no_bound(design):
        return Bound(None, note=reason)
    if _misses_fixed_axial_ratio(result):
        return Bound(None, impossible=True, note="The elements alone set the axial ratio.")
    goal = _goal(result)
    with one_blas_thread():
        asked = problem_of(design)
        problem = asked.with_zones(asked.zones.to_solve())
        problem = replace(problem, amplitude=Amplitude(asked.amplitude.gains))
        bound_db = yield from _bound_db(problem, result.weights[design.array.active], goal)
        conditions = list(_conditions(design, problem, goal))
        note = " ".join([*conditions, *_allowances(design, problem, goal)])
    if not math.isfinite(bound_db):
        return Bound(None, note="No bound was found for this request.")
    if bound_db < IMPOSSIBLE_DBI and not met:
        return Bound(None, impossible=True, note=" ".join(conditions))
    level = bound_db + design.hardware.element_power_dbm if goal.eirp else bound_db
    required = design.required_eirp_dbm if goal.eirp else design.required_g0_dbi
    if not met and required is not None and level < required - MET_TOLERANCE_DB:
        name, unit = ("EIRP", "dBm") if goal.eirp else ("G0", "dBi")
        reason = f"Within the other limits, {name} is at most {level:.2f} {unit}."
        return Bound(None, impossible=True, note=" ".join([reason, *conditions]))
    if goal.eirp:
        return Bound(None, note=note, bound_eirp_dbm=level)
    if not met:
        return Bound(level, note=note)
    # G0 is read between the samples to 0.001 dB, so it can pass a tight bound by that much.
    level = max(level, result.g0_dbi)
    return Bound(level, level - result.g0_dbi, note=note)
