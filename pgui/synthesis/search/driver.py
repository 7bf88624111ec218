"""The default method: multistart, refinement of the best, and what to do if the request is missed.

The ADMM searches first wherever gain is maximized and the fields fit in a matrix. The method of
multipliers searches for EIRP, on large lattices, and wherever the ADMM leaves doubt. It also does
every refinement.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from pgui.common import Complex, Progress, Steps
from pgui.native import stoppable
from pgui.synthesis.admm.back_end import AdmmBackEnd
from pgui.synthesis.lagrangian.back_end import LagrangianBackEnd
from pgui.synthesis.lagrangian.refinement import judged, refine
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Stage, StageEnded, StageRecord
from pgui.synthesis.search.back_end import BackEnd, Found, Multistart, best_found
from pgui.synthesis.search.settings import SETTINGS, Settings
from pgui.synthesis.transition import Transition


def ended(
    stage: Stage, detail: str, problem: Problem, objective_db: float, met: bool | None, since: float
) -> StageEnded:
    """The end of a stage that began at the ``time.perf_counter`` of ``since``."""
    objective, seconds = "eirp" if problem.amplitude.eirp else "gain", time.perf_counter() - since
    record = StageRecord(stage, detail, objective, objective_db, met, seconds)
    return StageEnded(stage, record=record)


def _better(best: Found, other: Found) -> Found:
    return other if other.judgement.rank > best.judgement.rank else best


class _Search:
    """The stages of the search for one problem, whose sidelobes begin at its ``first`` transition.

    A stage's ``fraction`` is the share of the whole solve that its progress shows.
    """

    def __init__(
        self, problem: Problem, first: Transition | None, step_deg: float | None, settings: Settings
    ) -> None:
        self.problem, self.first, self.step_deg, self.settings = problem, first, step_deg, settings
        self._other_best: dict[int, Found] = {}

    def of(self, **changes: Any) -> _Search:
        """The same for a changed problem."""
        problem = replace(self.problem, **changes)
        first = None if self.first is None else replace(self.first, problem=problem)
        return _Search(problem, first, self.step_deg, self.settings)

    @cached_property
    def _with_skirts(self) -> tuple[Problem, Transition | None]:
        """The problem as the method of multipliers takes it, with a wide transition."""
        if self.first is None:
            return self.problem, None
        settings = self.settings
        lobes = settings.steep_skirt_lobes if self.problem.steep_skirts else settings.skirt_lobes
        wide = self.first.at(self.first.needed + lobes)
        return wide.problem, wide

    def _set_up(self, build: Callable[[], BackEnd]) -> Steps[BackEnd]:
        return stoppable(build, Progress(Stage.SETTING_UP), self.problem.is_large)

    def refined(self, weights: Complex, why: str, fraction: float) -> Steps[Found]:
        """The refinement of these weights (N,). ``why`` names them in the record."""
        since, progress = time.perf_counter(), Progress(Stage.REFINEMENT, fraction)
        found = yield from refine(
            *self._with_skirts, weights, self.step_deg, self.settings.refinement, progress
        )
        judgement = found.judgement
        yield ended(
            Stage.REFINEMENT, why, self.problem, judgement.objective_db, judgement.met, since
        )
        return found

    def improved(self, weights: Complex, why: str, fraction: float) -> Steps[Found]:
        """These weights, or their refinement if that is better."""
        found = yield from self.refined(weights, why, fraction)
        return _better(found, judged(*self._with_skirts, weights))

    def _multistart(self, back_end: BackEnd, seed: int, fraction: float) -> Steps[Multistart]:
        since = time.perf_counter()
        multistart = yield from back_end.multistart(seed, Progress(Stage.MULTISTART, fraction))
        detail, best = f"{back_end.name}, {multistart.starts} starts", multistart.candidates[0]
        yield ended(Stage.MULTISTART, detail, self.problem, best.estimate_db, None, since)
        return multistart

    def _best_of(self, multistart: Multistart, best: Found | None, fraction: float) -> Steps[Found]:
        """Refine the candidates that may beat the ``best`` so far."""
        candidates = multistart.candidates[: self.settings.most_refined]
        for place, candidate in enumerate(candidates):
            if best is not None:
                lead_db = candidate.estimate_db - best.judgement.objective_db
                needed_db = self.settings.rival_db if place else 0.0
                if best.judgement.met and best.judgement.buildable and lead_db < needed_db:
                    break
                if place and best.judgement.excess_db > self.settings.hopeless_db:
                    break
            found = yield from self.refined(candidate.weights, f"candidate {place + 1}", fraction)
            best = found if best is None else best_found([best, found])
        assert best is not None
        return best

    def _searched(self, seed: int, best: Found | None, fraction: float) -> Steps[Found]:
        """A multistart by the method of multipliers, and the refinement of its best."""
        build = partial(LagrangianBackEnd, *self._with_skirts, self.step_deg, self.settings)
        back_end = yield from self._set_up(build)
        multistart = yield from self._multistart(back_end, seed, fraction)
        return (yield from self._best_of(multistart, best, fraction + 0.2))

    def _by_admm(self) -> Steps[Found]:
        """The ADMM's best, and then that of the method of multipliers if there is doubt."""
        problem, settings, radiator = self.problem, self.settings, self.problem.radiator
        back_end = yield from self._set_up(partial(AdmmBackEnd, problem, self.step_deg, settings))
        multistart = yield from self._multistart(back_end, 0, 0.1)
        found = yield from self._best_of(multistart, None, 0.3)
        surprise_db = abs(multistart.candidates[0].estimate_db - found.judgement.objective_db)
        # Unequal elements, and a few at uneven places, give many optima, and the parabolic starts
        # can all agree on a low one.
        few_uneven = radiator.count <= settings.few_uneven_ports and radiator.each.lattice is None
        in_doubt = surprise_db > settings.surprise_db or not radiator.shared or few_uneven
        is_cheap = back_end.work < settings.cheap_work
        range_db = problem.amplitude.range_db
        is_narrow = range_db is not None and range_db < settings.narrow_range_db
        if not found.judgement.met or is_narrow or (in_doubt and is_cheap):
            return (yield from self._searched(1, found, 0.5))
        return found

    def _at_first_effort(self) -> Steps[Found]:
        """A required EIRP binds only if the best gain falls short of it, so that is found first."""
        problem = self.problem
        if problem.required is not None and not problem.amplitude.eirp:
            plain = yield from self.of(required=None)._at_first_effort()
            best = judged(*self._with_skirts, plain.weights)
            return best if best.judgement.met else (yield from self._searched(0, best, 0.5))
        if problem.amplitude.eirp or problem.on_lattice:
            best = yield from self._searched(0, None, 0.1)
        else:
            best = yield from self._by_admm()
        for weights in problem.known_starts():
            known = judged(*self._with_skirts, weights)
            if known.judgement.rank > best.judgement.rank:
                best = yield from self.improved(weights, "a known start", 0.7)
        return best

    def other_best(self, effort: int) -> Steps[Found]:
        """The best weights for the other of gain and EIRP, with no level required."""
        if effort not in self._other_best:
            amplitude = self.problem.amplitude
            other = self.of(amplitude=replace(amplitude, eirp=not amplitude.eirp), required=None)
            self._other_best[effort] = yield from other.best(effort)
        return self._other_best[effort]

    def _from_other_objective(self, missed: Found, effort: int) -> Steps[Found]:
        """Weights that meet the limits for gain meet them for EIRP too, and have the most G0 that
        can be required. So they are a feasible start, and the same holds the other way round."""
        if not (self.problem.amplitude.eirp or self.problem.required):
            return missed
        weights = (yield from self.other_best(effort)).weights
        if not judged(*self._with_skirts, weights).judgement.met:
            return missed
        return (yield from self.improved(weights, "the other objective's best", 0.9))

    def best(self, effort: int) -> Steps[Found]:
        """Each level of effort goes on from the one before, and keeps its result unless it wins."""
        best = yield from self._at_first_effort()
        if not best.judgement.met:
            best = yield from self._from_other_objective(best, 1)
        for number in range(self.settings.multistarts_per_effort * (effort - 1)):
            best = _better(best, (yield from self._searched(2 + number, best, 0.6)))
        if not best.judgement.met and effort > 1:
            best = yield from self._from_other_objective(best, effort)
        return best

    def near_miss(self, missed: Found) -> Steps[Found]:
        """The request is infeasible: solve again with a dB of the objective for a dB of excess."""
        lenient = self.of(excess_cost=1.0, required=None)
        best = yield from lenient.improved(missed.weights, "a near miss", 0.9)
        best = yield from lenient._searched(0, best, 0.75)
        return replace(best, problem=replace(best.problem, excess_cost=self.problem.excess_cost))


def search(
    problem: Problem,
    transition: Transition | None,
    effort: int = 1,
    step_deg: float | None = None,
    settings: Settings = SETTINGS,
) -> Steps[Found]:
    """The best weights found; else the most of a required level, or else a near miss.

    Args:
        problem: As ``solving.problems.at_start`` gives it.
        transition: Its first transition, or None if the sidelobes are not limited.
        effort: Each level over 1 adds starts. The result is never worse for it.
        step_deg: The step of the samples; by default it follows the aperture.
        settings: Those of the search.
    """
    stages = _Search(problem, transition, step_deg, settings)
    best = yield from stages.best(effort)
    if problem.steep_skirts and transition is not None and not best.judgement.met:
        stages = stages.of(steep_skirts=False)
        best = _better(best, (yield from stages.best(effort)))
    if best.judgement.met:
        return best
    if problem.required is not None:  # out of reach, it is no reason to miss the other limits too
        other = yield from stages.other_best(effort)
        if other.judgement.met:
            return other
    return (yield from stages.near_miss(best))


def search_from(
    problem: Problem,
    transition: Transition | None,
    weights: Complex,
    step_deg: float | None = None,
    settings: Settings = SETTINGS,
) -> Steps[Found]:
    """The refinement alone, of ``weights`` (N,) that were found for a similar problem."""
    return _Search(problem, transition, step_deg, settings).refined(weights, "earlier weights", 0.9)
