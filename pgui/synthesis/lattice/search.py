"""The default method on a lattice, and its quick forms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Complex, Progress, Steps, finish
from pgui.synthesis.lattice.race import Track, advance, race
from pgui.synthesis.problem import Problem
from pgui.synthesis.settling import Found, best_found, leaders, leap_for_eirp, near_miss, settle
from pgui.synthesis.transition import Transition

_STARTS, _ROUNDS_PER_EFFORT = 4, 2
_FOLLOWING = np.array([20.0, 60.0, 200.0])
"""The stiffness of each round of a preview. After the first, only the better start goes on."""
_TRIAL_ITERATIONS, _FOLLOWING_ITERATIONS = 10, 16
_LOYALTY_DB = 0.05
"""The last weights are kept unless the fresh start is better by this, so the beam does not jump."""
_FREE, _FREE_ITERATIONS = np.geomspace(3, 100, 8), 15
"""Enough to find the objective with no limits to some 0.1 dB."""


def search_lattice(
    problem: Problem, transition: Transition | None, effort: int, step_deg: float | None
) -> Steps[Found]:
    """As ``synthesis.search.search``."""
    candidates = yield from race(problem, _STARTS, None, Progress("Searching", 0.1), step_deg)
    tried = [(yield from settle(problem, transition, leaders(candidates)[:1], step_deg, 0.3))]
    rounds = _ROUNDS_PER_EFFORT * (effort - 1) + (not tried[0].judgement.met)
    for number in range(1, rounds + 1):
        best, fraction = best_found(tried), 0.4 + 0.5 * (number - 1) / rounds
        progress = Progress(f"Searching, round {number + 1}", fraction)
        starts = leaders((yield from race(best.problem, _STARTS, number, progress, step_deg)))[:1]
        tried.append((yield from settle(best.problem, best.transition, starts, step_deg, fraction)))
    best = yield from leap_for_eirp(best_found(tried), transition, step_deg)
    if not best.judgement.met:
        free = yield from race(best.problem.unlimited(), 1, None, Progress("Searching", 0.9))
        best = yield from near_miss(best, free[0].weights, step_deg)
    return replace(best, weights=problem.amplitude.allowed(best.weights))


def preview_lattice(problem: Problem, warm: Complex | None) -> Steps[Complex]:
    """As ``synthesis.preview.preview``."""
    track, progress = Track(problem), Progress("Following", 0.5)
    runs = track.runs([*([] if warm is None else [warm]), *track.starts(1)], rough=True)
    yield from advance(runs, _FOLLOWING[:1], _TRIAL_ITERATIONS, progress)
    run = runs[0] if runs[0].promise_db > runs[-1].promise_db - _LOYALTY_DB else runs[-1]
    yield from advance([run], _FOLLOWING[1:], _FOLLOWING_ITERATIONS, progress)
    return run.allowed


def free_objective_db(problem: Problem) -> float:
    """About the best objective of a problem that has only a floor."""
    track = Track(problem)
    runs = track.runs(track.starts(1), rough=True)
    finish(advance(runs, _FREE, _FREE_ITERATIONS, Progress("")))
    return runs[0].promise_db
