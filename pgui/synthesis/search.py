"""The default method: a race of short ADMM runs, a refinement of the best, the transition moved
to where it belongs, and more of each if in doubt."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Progress, Steps
from pgui.synthesis.admm.race import Candidate, race, set_up
from pgui.synthesis.admm.setup import Admm
from pgui.synthesis.admm.starts import first_starts, is_parabola, seeded_starts, variants
from pgui.synthesis.lattice.search import search_lattice
from pgui.synthesis.problem import Problem
from pgui.synthesis.settling import Found, best_found, leaders, leap_for_eirp, near_miss, settle
from pgui.synthesis.taper import usual_twin
from pgui.synthesis.transition import Transition

_CUT_STARTS = ((1e5, 12), (1e6, 8), (np.inf, 4))
_SKY_STARTS = ((5e4, 8), (1.5e5, 4), (np.inf, 2))
"""The starts of the first round, by the ADMM's work: rows × elements. Starts on a cut end in more
different places than those of a cone, and are cheaper."""
_CHEAP_CUT_WORK, _CHEAP_SKY_WORK = 1e5, 5e4
"""Under this work, times the length of a race, doubt is worth another round."""
_ROUND_WORK, _MOST_STARTS, _MOST_IF_LIMITED = 9e5, 36, 128
"""A later round on a cut has as many starts as this much work allows, up to so many. Under limits
on amplitude, as few as one start in fifty finds the best optimum."""
_FEW_PHASES = 48
"""With phase alone, up to so many ports have a few optima that stand out, worth more rounds."""
_GENERATIONS, _VARIANTS = 3, 24
"""After such a round, so many races of so many variants of its leaders."""
_ROUNDS_PER_EFFORT, _PHASE_ONLY_ROUNDS = 4, 4
_DENSER = 1.5
"""Later rounds on a cut take this many times the samples, so that they are flattered less."""
_SAME_OPTIMUM = 0.98
"""Weights that correlate this well would be refined to the same place."""
_AGREE_DB, _SURPRISE_DB = 0.015, 0.06
"""There is doubt if the two best starts differ by more than the first, or the refinement ends
further than the second from its promise. Far over it, the race was run on other zones."""
_FEW_UNEVEN = 24
"""Off a lattice, up to so many ports have optima that differ by tenths of a dB, and the parabolic
starts can all agree on a low one."""
_HOPELESS_DB = 2.0
"""A request that is missed by this much gets no wide round."""


def _distinct(candidates: list[Candidate]) -> list[Candidate]:
    """Best first, and without those that would be refined to the same place as a better one."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda candidate: -candidate.promise_db):
        unit = candidate.weights.conj() / np.linalg.norm(candidate.weights)
        if all(abs(unit @ k.weights) < _SAME_OPTIMUM * np.linalg.norm(k.weights) for k in kept):
            kept.append(candidate)
    return kept


def _length(problem: Problem) -> int:
    """Limits on amplitude take twice the iterations to settle."""
    return 2 if problem.amplitude.limited else 1


def _start_count(admm: Admm) -> int:
    counts = _CUT_STARTS if admm.problem.zones.on_cut else _SKY_STARTS
    return next(count for work, count in counts if admm.work < work)


def _rounds_for_doubt(candidates: list[Candidate], found: Found, rough: bool) -> int:
    """Unequal elements and amplitude limits give many optima of unequal height, and a few starts
    can agree on a low one. So do arrays on which only ``rough`` starts do well."""
    problem, best_db = found.problem, candidates[0].promise_db
    if problem.amplitude.range_db == 0:
        return _PHASE_ONLY_ROUNDS if problem.radiator.count <= _FEW_PHASES else 1
    disagree = best_db - candidates[1].promise_db > _AGREE_DB
    surprised = abs(best_db - found.judgement.objective_db) > _SURPRISE_DB
    radiator = problem.radiator
    few_uneven = radiator.count <= _FEW_UNEVEN and radiator.each.lattice is None
    return int(rough or disagree or surprised or few_uneven or not radiator.shared)


def _later_round(
    best: Found, number: int, rough: bool, step_deg: float | None, progress: Progress
) -> Steps[Found]:
    """Random starts, on the zones of the best weights so far. Where they are cheap there are many,
    and then variants of the best."""
    problem, on_cut = best.problem, best.problem.zones.on_cut
    length, limited = _length(problem), problem.amplitude.limited
    samples = problem.layers.samples(
        problem.layers.front.per_lobe * (_DENSER if on_cut else 1), step_deg
    )
    admm = yield from set_up(problem, samples)
    count = _start_count(admm)
    afforded = min(int(_ROUND_WORK / admm.work), _MOST_IF_LIMITED if limited else _MOST_STARTS)
    wide = on_cut and afforded > count and best.judgement.excess_db < _HOPELESS_DB
    parabolic = limited or not rough or number > 1
    points = seeded_starts(admm, afforded if wide else count, number, parabolic)
    candidates = yield from race(admm, points, length if wide else 2 * length, progress)
    for generation in range(_GENERATIONS if wide else 0):
        parents = [candidate.weights for candidate in _distinct(candidates)[:2]]
        parents += [] if generation else [best.weights]
        points = variants(
            admm, parents, min(afforded, _VARIANTS), _GENERATIONS * number + generation
        )
        candidates += yield from race(admm, points, length, progress)
    starts = leaders(_distinct(candidates))[: 2 if wide else 1]
    return (yield from settle(problem, best.transition, starts, step_deg, progress.fraction or 0))


def _from_best_gain(missed: Found, step_deg: float | None) -> Steps[Found]:
    """For EIRP the race can collapse, or end just short. Weights that meet the limits at the best
    gain meet them for EIRP too, so they are a start that needs only to be improved."""

    def aiming(found: Found, eirp: bool) -> tuple[Problem, Transition | None]:
        problem = replace(found.problem, amplitude=replace(found.problem.amplitude, eirp=eirp))
        return problem, found.transition and replace(found.transition, problem=problem)

    problem, transition = aiming(missed, eirp=False)
    admm = yield from set_up(problem, problem.layers.samples(step_deg=step_deg))
    points, progress = first_starts(admm, _start_count(admm)), Progress("Searching", 0.9)
    candidates = yield from race(admm, points, _length(problem), progress)
    found = yield from settle(problem, transition, leaders(candidates)[:1], step_deg, 0.9)
    if not found.judgement.met:
        return missed
    problem, transition = aiming(found, eirp=True)
    improved = yield from settle(problem, transition, [found.weights], step_deg, 0.9)
    start = Found(problem, found.weights, problem.judge(found.weights), transition)
    return best_found([improved, start])


def search(
    problem: Problem, transition: Transition | None, effort: int = 1, step_deg: float | None = None
) -> Steps[Found]:
    """The best weights found. Each level of ``effort`` adds starts, and keeps the earlier ones."""
    if problem.on_lattice:
        return (yield from search_lattice(problem, transition, effort, step_deg))
    admm = yield from set_up(problem, problem.layers.samples(step_deg=step_deg))
    count, length = _start_count(admm), _length(problem)
    points = first_starts(admm, count)
    candidates = yield from race(admm, points, length, Progress("Searching", 0.1))
    model = admm.weights(admm.start(points[1:2]), 0)  # the first start with a skew
    leader = usual_twin(problem, leaders(candidates)[0], model)
    tried = [(yield from settle(problem, transition, [leader], step_deg, 0.3))]
    near = [c for c in candidates if c.promise_db > candidates[0].promise_db - _AGREE_DB]
    rough = not any(is_parabola(admm, candidate.start) for candidate in near)
    rounds = _ROUNDS_PER_EFFORT * (effort - 1)
    if not tried[0].judgement.met:
        rounds += 1
    elif admm.work * length < (_CHEAP_CUT_WORK if problem.zones.on_cut else _CHEAP_SKY_WORK):
        rounds += _rounds_for_doubt(candidates, tried[0], rough)
    for number in range(1, rounds + 1):
        progress = Progress(f"Searching, round {number + 1}", 0.4 + 0.5 * (number - 1) / rounds)
        tried.append(
            (yield from _later_round(best_found(tried), number, rough, step_deg, progress))
        )
    best = best_found(tried)
    if not best.judgement.met and problem.amplitude.eirp:
        best = yield from _from_best_gain(best, step_deg)
    best = yield from leap_for_eirp(best, transition, step_deg)
    if not best.judgement.met:
        free = best.problem.unlimited()
        admm = yield from set_up(free, free.layers.samples())
        candidates = yield from race(admm, first_starts(admm, 4), 1, Progress("Searching", 0.9))
        best = yield from near_miss(best, candidates[0].weights, step_deg)
    return replace(best, weights=problem.amplitude.allowed(best.weights))
