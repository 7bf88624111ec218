"""A request solved in full, and whether it is worth offering."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from pgui.common import InputError, Progress, Steps, report_as
from pgui.design import Design
from pgui.hardware.spec import Hardware
from pgui.native import one_blas_thread
from pgui.result import NOTABLE_COST_DB, Result
from pgui.solving import problem_of, solve_steps
from pgui.synthesis.cost_of_limits import cost_of_limits_db
from pgui.synthesis.metric import MAX_SUPERGAIN

LEAST_GAIN_DB = 0.5
"""A request that is already met is not worth changing for less."""
FAIR_COST_DB, COLLAPSED_DB = 3.0, 6.0
"""What the limits of an offer may cost where more of the same change would win it back, and at
most. The very edge of what can be met is no use: G0 falls away there."""
_AS_GOOD_DB = 0.5
"""Within this of the best that a remedy gives, a smaller change is preferred."""


@dataclass(frozen=True)
class Trial:
    """``cost_db`` is what the limits take from the objective; infinite if they are not met."""

    result: Result
    cost_db: float

    @property
    def objective_db(self) -> float:
        result = self.result
        eirp = result.design.hardware.objective == "eirp"
        return result.eirp_dbm if eirp and result.eirp_dbm is not None else result.g0_dbi


def costed(result: Result) -> Trial:
    if not result.met:
        return Trial(result, math.inf)
    if result.design.beam.is_difference:  # its objective, the slope, has no level to compare with
        return Trial(result, 0.0)
    with one_blas_thread():
        problem, weights = problem_of(result.design), result.weights[result.design.array.active]
        objective_db = problem.judge_at(weights, *problem.layers.extrema(weights)).objective_db
        return Trial(result, cost_of_limits_db(problem, objective_db, of_interest_db=0.0))


def trial_steps(design: Design, progress: Progress) -> Steps[Trial | None]:
    """None for a request that is refused, is not met, or takes weights that cannot be built."""
    try:
        result = yield from report_as(solve_steps(design), progress)
    except InputError:
        return None
    return costed(result) if result.met and result.supergain <= MAX_SUPERGAIN else None


def _without_ceilings(design: Design) -> Design:
    beam, floor = design.beam, None
    if beam.mask is not None and beam.has_own_floor:
        rows = (replace(row, ceiling_db=None, ceiling_dbi=None) for row in beam.mask.rows)
        floor = replace(beam.mask, rows=tuple(rows))
    levels = dict.fromkeys(("sll_db", "ripple_db", "cross_db", "back_db", "axial_ratio_db"))
    free = design.with_beam(mask=floor, keep_outs=(), **levels)
    asked = ("max_reflection_db", "yield_request", "required_g0_dbi", "required_eirp_dbm")
    lifted: dict[str, Any] = dict.fromkeys((*asked, "off_axis", "noise"))
    return replace(free, **lifted)


def unavoidable_cost_steps(design: Design, progress: Progress) -> Steps[float]:
    """What the hardware costs with no other limit, and for EIRP the power that any taper
    gives up. Neither is a collapse."""
    taper_db = FAIR_COST_DB if design.hardware.objective == "eirp" else 0.0
    if design.hardware == Hardware():
        return taper_db
    trial = yield from trial_steps(_without_ceilings(design), progress)
    return taper_db + (0.0 if trial is None else max(trial.cost_db, 0.0))


@dataclass(frozen=True)
class Goal:
    """What an offer must do better than the request that was ``asked``."""

    asked: Trial
    unavoidable_db: float = 0.0

    def is_helped_by(self, trial: Trial) -> bool:
        if not self.asked.result.met:
            return trial.cost_db <= self.unavoidable_db + COLLAPSED_DB
        # A narrower beam always has more gain. It helps only if the limits then cost less.
        gain_db = trial.objective_db - self.asked.objective_db
        saved_db = self.asked.cost_db - trial.cost_db
        halved = trial.cost_db < max(NOTABLE_COST_DB, self.asked.cost_db / 2)
        return halved and min(gain_db, saved_db) >= LEAST_GAIN_DB

    def is_enough(self, trial: Trial, best: Trial) -> bool:
        """Whether a smaller change will do, given the ``best`` of its remedy."""
        allowed_db = max(best.cost_db, 0.0) + _AS_GOOD_DB
        if not self.asked.result.met:
            allowed_db = max(allowed_db, self.unavoidable_db + FAIR_COST_DB)
        elif best.cost_db < NOTABLE_COST_DB:
            allowed_db = min(allowed_db, NOTABLE_COST_DB)
        return trial.cost_db < allowed_db and self.is_helped_by(trial)
