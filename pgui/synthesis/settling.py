"""From the best starts of a race to an answer: refine them, and move the transition."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.admm.race import Candidate
from pgui.synthesis.lattice.refinement import PER_LOBE, Refinement
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.refinement.polish import NEARLY_MET_DB, Polish
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB
from pgui.synthesis.taper import best_of_equals, taper_loss_db
from pgui.synthesis.transition import Transition

_EQUAL_PROMISE_DB = 0.006
"""Less than ``taper.EQUAL_DB``, since a promise is itself uncertain."""
_MOST_MOVES, _PATIENCE = 8, 2
"""Moves of the transition after one race, and how many in a row may fail to bring a miss nearer."""
_LEAST_GAIN_DB = 0.01
"""A wider transition that wins less than this is not widened again."""
_WORTH_LANDING_DB, _MOST_LANDINGS = 0.05, 2
"""Weights that nearly meet the limits, and would win this much at a dB for a dB, are refined again,
at most so often. For EIRP on a panel, a refinement often runs out of steps just short."""
_WORTH_LEAP_DB = 0.05
"""What a narrower transition may cost. A leap that wins less is not kept."""
_MOST_LEAPS_ON_CUT = 6
"""Off a cut one leap is made: it doubles a solve's time, and further ones seldom win."""
_TWO_THREADS_FROM = 100
"""Elements from which two refinements run side by side. Under that they wait for the GIL."""
_WORSE_THAN_ONE_DB = 3.0
"""Sidelobes this high are worse than those of one element alone, which has no null."""


@dataclass(frozen=True, eq=False)
class Found:
    """Refined weights, judged with every sidelobe on the ``problem`` that they were made for."""

    problem: Problem
    weights: Complex
    judgement: Judgement
    transition: Transition | None


def best_found(options: list[Found]) -> Found:
    standing = max(found.judgement.rank[:2] for found in options)
    rivals = [found for found in options if found.judgement.rank[:2] == standing]
    return best_of_equals(rivals, lambda f: (f.judgement.merit_db, taper_loss_db(f.weights)))


def _refine(
    problem: Problem, starts: list[Complex], step_deg: float | None, progress: Progress
) -> Steps[list[Polish | Refinement]]:
    def begun() -> list[Polish | Refinement]:
        kind, per_lobe = (Refinement, PER_LOBE) if problem.on_lattice else (Polish, None)
        samples = problem.layers.samples(per_lobe, step_deg)
        return [kind(problem, weights, samples) for weights in starts]

    polishes = yield from stoppable(begun, progress, problem.is_large)
    at_once = 2 if problem.radiator.count > _TWO_THREADS_FROM else 1
    while running := [polish for polish in polishes if not polish.done]:
        steps = [polish.step for polish in running[:at_once]]
        yield from stoppable(partial(on_both_cores, steps), progress, problem.is_large)
        yield Iterations(progress.stage, progress.fraction, running[0].record(), running[0].weights)
    return polishes


def _judged(polish: Polish | Refinement, transition: Transition | None) -> Found:
    problem, weights, judgement = polish.problem, polish.best, polish.judgement
    if transition is not None:
        found = problem.with_lobes(weights, *polish.extrema, CAUTIOUS_RISE_DB)
        judgement = problem.judge_at(weights, *found)
    return Found(problem, weights, judgement, transition)


def settle(
    problem: Problem,
    transition: Transition | None,
    starts: list[Complex],
    step_deg: float | None,
    fraction: float,
) -> Steps[Found]:
    """Refine the starts, and move the transition of the best until it is neither too wide nor too
    narrow."""
    polishes = yield from _refine(problem, starts, step_deg, Progress("Refining", fraction))
    tried = [_judged(polish, transition) for polish in polishes]
    latest = best_found(tried)
    polish, may_widen = polishes[tried.index(latest)], True
    for _ in range(_MOST_MOVES):
        if transition is None:
            break
        narrower = transition.narrowed(polish.best, polish.judgement)
        transition = narrower or (
            transition.widened(polish.best, *polish.prices) if may_widen else None
        )
        if transition is None:
            break
        progress, before_db = Progress("Moving the transition", fraction), polish.judgement.merit_db
        (polish,) = yield from _refine(transition.problem, [polish.best], step_deg, progress)
        may_widen &= narrower is not None or polish.judgement.merit_db > before_db + _LEAST_GAIN_DB
        tried.append(_judged(polish, transition))
        best = best_found(tried)
        if not best.judgement.met and best not in tried[-_PATIENCE:]:
            break
    return (yield from _landed(tried, step_deg, Progress("Refining", fraction)))


def _landed(tried: list[Found], step_deg: float | None, progress: Progress) -> Steps[Found]:
    """The best of these, or else of a near miss that is better still once it meets the limits."""

    def hope_db(found: Found) -> float:
        judgement = found.judgement
        is_near = not judgement.met and 0 < judgement.excess_db < NEARLY_MET_DB
        return judgement.objective_db - judgement.excess_db if is_near else -np.inf

    best, near = best_found(tried), max(tried, key=hope_db)
    for _ in range(_MOST_LANDINGS if best.judgement.met else 0):
        if hope_db(near) < best.judgement.objective_db + _WORTH_LANDING_DB:
            break
        (polish,) = yield from _refine(near.problem, [near.weights], step_deg, progress)
        near = _judged(polish, near.transition)
        best = best_found([best, near])
    return best


def leap_for_eirp(best: Found, first: Transition | None, step_deg: float | None) -> Steps[Found]:
    """The weights for a much wider transition, within the ``first``'s widest, if they are better.

    EIRP can stay flat as the transition widens, and then rise by dBs. The duals, which see only
    the flat stretch, stop the edge before that. Gain has shown no such rise.
    """
    if first is None or not (best.problem.amplitude.eirp and best.judgement.met):
        return best
    for _ in range(_MOST_LEAPS_ON_CUT if best.problem.zones.on_cut else 1):
        if (wider := (best.transition or first).leapt(first.widest)) is None:
            break
        found = yield from settle(wider.problem, wider, [best.weights], step_deg, 0.9)
        gain_db = found.judgement.objective_db - best.judgement.objective_db
        if not found.judgement.met or gain_db < _WORTH_LEAP_DB:
            break
        best = found
    return best


def leaders(candidates: list[Candidate]) -> list[Complex]:
    """The most even of the equally promising, and then any others that promise as much."""
    in_order = sorted(candidates, key=lambda candidate: candidate.start)
    first = best_of_equals(in_order, lambda c: (c.promise_db, c.taper_loss_db), _EQUAL_PROMISE_DB)
    least_db = first.promise_db - _EQUAL_PROMISE_DB
    others = [c for c in candidates if c is not first and c.promise_db > least_db]
    return [candidate.weights for candidate in (first, *others)]


def near_miss(found: Found, free: Complex, step_deg: float | None) -> Steps[Found]:
    """Straining for a level that is out of reach gives up the beam, so trade a dB for a dB.

    ``free``, the beam without limits, is one of the starts: the search collapses on a hopeless
    request.
    """
    lenient, progress = replace(found.problem, excess_cost=1.0), Progress("Refining", 0.95)

    def best_from(starts: list[Complex]) -> Steps[Found]:
        polishes = yield from _refine(lenient, starts, step_deg, progress)
        return best_found([_judged(polish, found.transition) for polish in polishes])

    best = yield from best_from([free, found.weights])
    if (best.judgement.sll_db or 0) > _WORSE_THAN_ONE_DB:
        positions = lenient.radiator.positions_wl
        middle = np.linalg.norm(positions - positions.mean(axis=0), axis=1).argmin()
        lone = lenient.amplitude.allowed((np.arange(len(positions)) == middle) + 0j)
        best = yield from best_from([best.weights, lone])
    return replace(best, problem=found.problem)
