"""From a request to its codes: which ideal weights the code search starts from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.design import Design
from pgui.hardware.band_codes import codes_for_band
from pgui.hardware.coarse import is_coarse
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.dispersion import dispersion_of
from pgui.hardware.landscape import Trial, best_trial, trial_of
from pgui.hardware.quantize import search_codes
from pgui.native import stoppable
from pgui.solving.yields.tuning import Solved
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.zones import SIDE

IdealSolver = Callable[[Design, Problem, Solved | None], Steps[Solved]]
"""Solves a design's problem without codes, from an answer to one with other levels if given."""

_STAGE = Progress("Searching the codes")
_HEADROOMS_DB = (1.5, 4.0)
"""Ideal weights touch their ceilings, so the errors of rounding have no room. After a miss the
ceilings that were missed are lowered by each of these in turn, for new ideal weights."""
_HOPELESS_DB = 3.0
"""Codes that miss by more than this are too coarse for the request, and no headroom helps."""
_LARGE_LOSS_DB = 1.0
"""Fine codes that lose this much EIRP may have less of it than the codes for gain."""


def _lowered(problem: Problem, demands: set[int], by_db: float) -> Problem:
    """The problem with the ceilings of these demands lower."""
    zones = problem.zones
    lowered = (
        replace(zone, level_db=zone.level_db - by_db) if zone.demand in demands else zone
        for zone in zones.zones
    )
    side_db = zones.side_db - by_db * (SIDE in demands)
    return problem.with_zones(replace(zones, zones=tuple(lowered), side_db=side_db))


def _at_full_scale(weights: Complex) -> Complex:
    """The weights over their strongest, which leaves that one at 1."""
    return weights / weights[np.abs(weights).round(9).argmax()]


class _Coder:
    """Code searches for one design. ``problem`` gives the verdict, at any levels."""

    def __init__(self, design: Design, solve_ideal: IdealSolver, problem: Problem) -> None:
        self._design, self._solve_ideal, self._problem = design, solve_ideal, problem
        self.space = StateSpace(design.hardware, design.array.active)

    def to_search(self, solved: Solved) -> Problem:
        """The limits as asked, with the sidelobes beginning a little beyond the ideal skirt."""
        zones, skirts = self._problem.zones.to_solve(), solved.problem.zones
        if solved.transition is not None:
            skirts = solved.transition.for_codes(solved.weights).problem.zones
        return solved.problem.with_zones(zones.with_sidelobes_of(skirts))

    def _verdict(self, solved: Solved, states: States) -> Steps[Trial]:
        problem = solved.problem.with_zones(self._problem.zones.to_solve())
        judge = partial(trial_of, problem, self.space, states, RISE_DB)
        return stoppable(judge, _STAGE, problem.is_large)

    def _from_ideal(self, solved: Solved, seed: int) -> Steps[Trial]:
        ideal = _at_full_scale(solved.weights)
        found = yield from search_codes(self.to_search(solved), self.space, ideal, seed)
        return (yield from self._verdict(solved, found.states))

    def _with_headroom(self, solved: Solved, best: Trial, seed: int) -> Steps[Trial]:
        """The best of these codes and of those from ideal weights with lower ceilings."""
        missed: set[int] = set()
        for headroom_db in _HEADROOMS_DB:
            margins = best.judgement.margins[: len(self._problem.zones.demands)]
            missed |= {n for n, margin in enumerate(margins) if margin and not margin.met}
            if best.judgement.met or not missed or best.judgement.excess_db > _HOPELESS_DB:
                break
            lowered = _lowered(self._problem, missed, headroom_db)
            stricter = yield from self._solve_ideal(
                replace(self._design, effort=1), lowered, solved
            )
            if stricter.problem.judge(stricter.weights).excess_db > headroom_db / 2:
                break
            best = best_trial([best, (yield from self._from_ideal(stricter, seed))])
        return best

    def _for_gain(self, solved: Solved, seed: int) -> Steps[Trial]:
        """The codes that the same request gets for gain, judged for EIRP."""
        hardware = replace(self._design.hardware, objective="gain")
        design = replace(self._design, hardware=hardware, effort=_ideal_effort(seed))
        problem = replace(self._problem, amplitude=replace(self._problem.amplitude, eirp=False))
        by_gain = yield from self._solve_ideal(design, problem, None)
        found = yield from _Coder(design, self._solve_ideal, problem).attempt(by_gain, seed)
        return (yield from self._verdict(solved, found.states))

    def attempt(self, solved: Solved, seed: int) -> Steps[Trial]:
        """Codes from these ideal weights; or if those miss, from others with more room."""
        best = yield from self._from_ideal(solved, seed)
        if self._design.yield_request is not None:  # its search lowers the ceilings itself
            return best
        ideal = solved.problem.judge(solved.weights) if self._problem.amplitude.eirp else None
        best = yield from self._with_headroom(solved, best, seed)
        if ideal is None or ideal.excess_db > _HOPELESS_DB:
            return best
        loss_db = ideal.objective_db - best.judgement.objective_db
        if not best.judgement.met or (loss_db > _LARGE_LOSS_DB and not is_coarse(self.space)):
            best = best_trial([best, (yield from self._for_gain(solved, seed))])
        return best


def _ideal_effort(seed: int) -> int:
    """The effort of the ideal weights that an attempt starts from: 1, 2, 2, 4, 4, 4, 4, 8…

    It depends on the attempt's number alone, so a higher effort repeats every attempt of a lower
    one and is never worse. Doubling keeps the time for ideal weights in proportion to the effort.
    """
    return 1 << int(np.log2(seed + 1))


def coded_steps(
    design: Design, solve_ideal: IdealSolver, problem: Problem, solved: Solved | None
) -> Steps[Solved]:
    """The best codes found, in one attempt for each level of the design's effort.

    Args:
        design: The request, whose hardware has codes.
        solve_ideal: The solver for weights without codes.
        problem: The design's problem, at any levels.
        solved: Ideal weights for this problem, which are then the only start; or codes for other
            levels, whose ideal weights are refined first; or None.
    """
    coder, trials = _Coder(design, solve_ideal, problem), []
    ideals: dict[int, Solved] = {}
    for seed in range(design.effort):
        effort = _ideal_effort(seed) if solved is None else design.effort
        if solved is not None and solved.states is None:
            ideals[effort] = solved
        elif effort not in ideals:
            ideals[effort] = yield from solve_ideal(replace(design, effort=effort), problem, solved)
        trials.append((yield from coder.attempt(ideals[effort], seed)))
    ideal, states = ideals[max(ideals)], best_trial(trials).states
    if design.band_hz and (dispersion := dispersion_of(design.hardware, design.array)):
        searched, top = coder.to_search(ideal), _at_full_scale(ideal.weights)
        states = yield from codes_for_band(searched, dispersion, top, states, design.effort)
    return replace(ideal, weights=coder.space.weights(states), ideal=ideal.weights, states=states)
