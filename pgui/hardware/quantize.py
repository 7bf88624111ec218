"""Search the codes for weights that meet the request as the hardware will really set them."""

from __future__ import annotations

from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.hardware.coarse import COARSE_DENSITY, coarse_trials, is_coarse
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.fixing import fix_codes
from pgui.hardware.landscape import Landscape, Trial, best_trial, trial_of
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.sizes import MAX_SOLVED_ELEMENTS

_STAGE = Progress("Searching the codes")
_MOVES_PER_ELEMENT, _MOST_WORK, _WORK_BETWEEN_REPORTS = 3500, 2e9, 1e8
"""The moves of the first round for each port, and the most moves × rows in it and in one call."""
_TEMPERATURES = 24
_FIRST_COOLING, _GENTLE_COOLING, _COOLING_AFTER_MISS = (0.3, 0.003), (0.05, 0.003), (0.5, 0.03)
"""A round's first and last temperature, in the cost for each port that plain rounding leaves. Codes
that miss are stuck, and must be heated until they can move."""
_LEAST_ROUNDS, _MOST_ROUNDS = 4, 16
"""Rounds of annealing: at least the first number, and more until the limits hold."""
_LAST_AIMS_DB, _LAST_TEMPERATURES = (0.15, 0.04), 8
"""The last descents aim so far over the best codes, each through so many temperatures."""
_FINE_DB = 0.08
"""On a lattice, codes that are fixed in turn and lose less than this are as good as annealed ones.
Coarse steps lose more, and annealing then does better, where its tables fit in memory."""


def _annealed(land: Landscape, chains: list[States], cost: float, seed: int) -> Steps[Trial]:
    """Anneal two chains of codes, which leave this cost, and tighten until the limits hold."""
    count, is_large = land.ideal.size, land.problem.is_large
    best = land.judge(chains[0], learn=False)
    schedule = _FIRST_COOLING
    moves = max(20, int(min(_MOVES_PER_ELEMENT * count, _MOST_WORK / len(land)) / _TEMPERATURES))
    chunk = max(1, int(_WORK_BETWEEN_REPORTS / (moves * len(land))))
    for number in range(_MOST_ROUNDS):
        temperatures = max(cost, 1e-12) / count * np.geomspace(*schedule, _TEMPERATURES)
        share, tables = moves // 4 + 1 if number else moves, land.tables
        for first in range(0, _TEMPERATURES, chunk):
            heat = temperatures[first : first + chunk]
            calls = [
                partial(land.annealed, tables, chain, heat, share, seed, number, first, k)
                for k, chain in enumerate(chains)
            ]
            chains = on_both_cores(calls)
            yield Iterations(_STAGE.stage, None, weights=best.weights)
        trials = []
        for chain in chains:
            trials.append((yield from stoppable(partial(land.judge, chain), _STAGE, is_large)))
        best = best_trial([best, *trials])
        history = np.array([[best.judgement.objective_db, 0, 0]])
        yield Iterations(_STAGE.stage, None, history, best.weights)
        if best.judgement.met and number + 1 >= _LEAST_ROUNDS:
            break
        schedule = _GENTLE_COOLING
        if not any(trial.judgement.met for trial in trials):
            land.tighten(trials)
            schedule = _COOLING_AFTER_MISS
            _, cost = yield from stoppable(partial(land.roundings, land.ideal, 1), _STAGE, is_large)
    return (yield from _polished(land, best, moves // 4 + 1, seed)) if best.judgement.met else best


def _polished(land: Landscape, best: Trial, moves: int, seed: int) -> Steps[Trial]:
    """A last descent, with the aim just over what is reached. Under a distant aim the cost weighs
    the whole mainlobe, and under a near one its lowest dips alone."""
    for number, over_db in enumerate(_LAST_AIMS_DB):
        land.aim = land.reached(best) * 10 ** (over_db / 10)
        tables = land.tables
        cost = land.costs(land.space.settings(best.states)[None])[0]
        heat = (
            max(cost, 1e-12) / land.ideal.size * np.geomspace(*_GENTLE_COOLING, _LAST_TEMPERATURES)
        )
        anneal = partial(
            land.annealed, tables, best.states, heat, moves, seed, _MOST_ROUNDS, number
        )
        calls = [partial(anneal, k) for k in (0, 1)]
        for chain in (yield from stoppable(partial(on_both_cores, calls), _STAGE, True)):
            trial = yield from stoppable(partial(land.judge, chain), _STAGE, land.problem.is_large)
            best = best_trial([best, trial])
    return best


def _searched(problem: Problem, space: StateSpace, ideal: Complex, seed: int) -> Steps[Trial]:
    """Anneal the rounded ideal weights, or with coarse phases the best codes of a tabu search."""
    is_large, density = problem.is_large, COARSE_DENSITY if is_coarse(space) else 1.0
    land = yield from stoppable(
        partial(Landscape, problem, space, ideal, density), _STAGE, is_large
    )
    if not is_coarse(space):
        chains, cost = yield from stoppable(partial(land.roundings, ideal, 2), _STAGE, is_large)
        return (yield from _annealed(land, chains, cost, seed))
    found = yield from coarse_trials(land, seed)
    if found[0].judgement.met and space.sizes[0].max() == 1:
        return found[0]
    _, cost = land.roundings(found[0].weights, 1)
    return (yield from _annealed(land, [trial.states for trial in found], cost, seed))


def search_codes(
    problem: Problem, space: StateSpace, ideal: Complex, seed: int = 0
) -> Steps[Trial]:
    """One search for codes that meet the request, with an objective near that of ideal weights.

    Args:
        problem: The request, with its required level if it has one.
        space: What the channels can be set to.
        ideal: Weights (N,) that meet the request without codes, with the largest at 1.
        seed: Another number gives another search.
    """
    trials, can_anneal = [], ideal.size <= MAX_SOLVED_ELEMENTS
    if problem.on_lattice and not (can_anneal and is_coarse(space)):
        states = yield from fix_codes(problem, space, ideal, seed, persist=not can_anneal)
        trials.append(
            (yield from stoppable(partial(trial_of, problem, space, states), _STAGE, True))
        )
        ideal_db = problem.judge_at(ideal, *problem.layers.extrema(ideal)).objective_db
        judgement = trials[0].judgement
        can_anneal &= not (judgement.met and judgement.objective_db > ideal_db - _FINE_DB)
    if can_anneal:
        trials.append((yield from _searched(problem, space, ideal, seed)))
    best = best_trial(trials)
    strongest = space.strongest(best.states)
    return Trial(strongest, space.weights(strongest), best.judgement)
