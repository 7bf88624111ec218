"""Codes for phase shifters of one or two bits, or of three with no control of amplitude.

So few states cannot follow the phase of the ideal weights: rounding them leaves nulls in the
mainlobe. The search therefore works on the codes themselves, by tabu search. That stalls among the
scattered dips off a cut, and moves no amplitude, so in those cases it also anneals from hot.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pgui.common import Progress, Steps, decibels
from pgui.hardware.coarse_starts import coarse_starts
from pgui.hardware.code_cost import CostTables
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.landscape import Landscape, Trial, best_trial, generator_state
from pgui.hardware.tabu import affordable_steps, tabu_search
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.progress import Iterations

COARSE_DENSITY = 1.5
"""A pattern of coarse codes has sharp dips, so off a cut it is sampled this much more closely."""
_STAGE = Progress("Searching the codes")
_MOST_PHASE_STATES, _MOST_IF_PHASE_ONLY = 4, 8
"""With more phase states than this, annealing the rounded weights does as well."""
_CLOSE_ENOUGH_DB = 0.05
"""Codes that are met, and lose no more than this against the ideal weights, end the search."""
_ROUNDS, _STEPS_PER_PORT = 3, 400
"""Each round searches from two fresh starts, and then from the better of them and the best."""
_MELT_WORK, _MOST_MOVES_PER_PORT = 8e9, 20_000
"""One fresh annealing makes as many moves as this many moves × rows allow, up to so many."""
_MELT = np.geomspace(6, 0.5, 24)
"""Its temperatures, in the cost for each port that plain rounding leaves."""
_NEAR_AIM_DB, _FAR_AIM_DB, _DEEPEST_AIM_DB = 1.0, 1.8, 5.0
"""The aim lies this far over the best objective so far, so that the cost sees every dip that could
become the lowest: the first figure to improve codes, and the second to search from fresh ones. It
lies at most the last figure under the objective of the ideal weights."""


def is_coarse(space: StateSpace) -> bool:
    """Whether the phase shifters have so few states that rounding is no good start."""
    amplitudes, phases = space.sizes.max(axis=1).tolist()
    return bool(phases <= (_MOST_IF_PHASE_ONLY if amplitudes == 1 else _MOST_PHASE_STATES))


def _searched(land: Landscape, tables: CostTables, start: States, *seed: int) -> States:
    """The best phase states that a tabu search meets, at the amplitudes of the start."""
    space, count = land.space, start.phase.size
    options = space.parts(start)[0][:, None] * space.turns[np.arange(count) % len(space.turns)]
    phases, best = start.phase.astype(np.int64), np.empty(count, np.int64)
    steps = affordable_steps(tables, options.shape[1], _STEPS_PER_PORT)
    tabu_search(tables, options, space.sizes[1], phases, steps, generator_state(*seed), best)
    return States(start.amplitude, best)


def _ranked(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda trial: trial.rank, reverse=True)


class _Search:
    """The trials so far. Its searches run in pairs, one on each core."""

    def __init__(self, land: Landscape, seed: int) -> None:
        self._land, self._seed, self._ideal_aim = land, seed, land.aim
        self.trials: list[Trial] = []

    def aim(self, over_best_db: float) -> CostTables:
        land, wanted = self._land, 0.0
        if self.trials:
            wanted = land.reached(best_trial(self.trials)) * 10 ** (over_best_db / 10)
        lowest = self._ideal_aim * 10 ** (-_DEEPEST_AIM_DB / 10)
        land.aim = float(np.clip(wanted, lowest, self._ideal_aim))
        return land.tables

    @property
    def is_close_enough(self) -> bool:
        best = best_trial(self.trials)
        loss_db = float(decibels(self._ideal_aim / self._land.reached(best)))
        return best.judgement.met and loss_db < _CLOSE_ENOUGH_DB

    def _run(self, calls: list[Callable[[], States]]) -> Steps[list[Trial]]:
        found = yield from stoppable(partial(on_both_cores, calls), _STAGE, True)
        self.trials += [self._land.judge(states) for states in found]
        best = best_trial(self.trials)
        history = np.array([[best.judgement.objective_db, 0, 0]])
        yield Iterations(_STAGE.stage, None, history, best.weights)
        return self.trials[-len(calls) :]

    def started(self) -> Steps[list[Trial]]:
        """The rounded starts, best first."""
        land = self._land
        land.aim = self._ideal_aim * 10 ** (-_FAR_AIM_DB / 10)
        starts = yield from coarse_starts(land, self._seed)
        self.trials += [land.judge(land.roundings(each, 1)[0][0], learn=False) for each in starts]
        return _ranked(self.trials)

    def tabu_from(self, starts: list[Trial], over_best_db: float) -> Steps[list[Trial]]:
        search, seed = partial(_searched, self._land, self.aim(over_best_db)), len(self.trials)
        calls = [partial(search, each.states, self._seed, seed, k) for k, each in enumerate(starts)]
        return self._run(list(calls))

    def melted(self) -> Steps[list[Trial]]:
        """Two sets of codes, annealed from so hot that they forget the rounded ideal weights."""
        land, tables, count = self._land, self.aim(_FAR_AIM_DB), self._land.ideal.size
        (start,), cost = land.roundings(land.ideal, 1)
        moves = int(min(_MELT_WORK / len(land), _MOST_MOVES_PER_PORT * count) / _MELT.size) + 1
        anneal = partial(land.annealed, tables, start, max(cost, 1e-12) / count * _MELT, moves)
        return self._run([partial(anneal, self._seed, len(self.trials), k) for k in (0, 1)])


def coarse_trials(land: Landscape, seed: int) -> Steps[list[Trial]]:
    """The best two sets of codes that are found. The aim is left a little over the best.

    Args:
        land: The cost of codes, with the ideal weights' objective as its aim.
        seed: Another number gives another search.
    """
    search = _Search(land, seed)
    starts = yield from search.started()
    if not search.is_close_enough:
        yield from search.tabu_from(starts[:2], _NEAR_AIM_DB)
    for number in range(_ROUNDS):
        if search.is_close_enough:
            break
        if land.problem.zones.on_cut and land.space.sizes[0].max() == 1:
            fresh = [starts[(2 * number + k) % len(starts)] for k in (0, 1)]
            latest = yield from search.tabu_from(fresh, _FAR_AIM_DB)
            latest = yield from search.tabu_from(latest, _FAR_AIM_DB)
        else:
            latest = yield from search.tabu_from((yield from search.melted()), _NEAR_AIM_DB)
        yield from search.tabu_from([best_trial(search.trials), best_trial(latest)], _NEAR_AIM_DB)
    search.aim(_NEAR_AIM_DB)
    return _ranked(search.trials)[:2]
