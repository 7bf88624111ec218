"""Short runs on a lattice from several starts, of which the weaker are dropped half way."""

from __future__ import annotations

from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Real, Steps
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.admm.race import Candidate, ranked
from pgui.synthesis.admm.starts import first_phases, seeded_phases
from pgui.synthesis.lattice.lagrangian import Lagrangian
from pgui.synthesis.lattice.system import LatticeLimits
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.taper import TAPER_COST, taper_loss_db

_FIRST_STIFFNESS, _LAST_STIFFNESS = 3.0, 30.0
_ROUNDS, _ITERATIONS = 12, 20
_LONGER_IF_TIGHT, _TIGHT_DB = 3, 12.0
"""Within a range of amplitude that is this tight, weights take more rounds to find their phases."""
_TWO_CORES_FROM = 1000
"""Ports from which two runs side by side do not wait for the GIL."""
_SURVIVORS = 2
_PER_LOBE_IF_LIMITED = 3
"""Such weights fill the aperture to its edges, and so ripple too fast for the usual samples."""


class Track:
    """A problem's samples, on which any number of runs can start."""

    def __init__(self, problem: Problem, step_deg: float | None = None) -> None:
        per_lobe = _PER_LOBE_IF_LIMITED if problem.amplitude.limited else None
        self.problem, self._samples = problem, problem.layers.samples(per_lobe, step_deg)
        self._limits = LatticeLimits(problem, self._samples)

    def starts(self, count: int, seed: int | None = None) -> list[Complex]:
        """The weights of the fixed parabolas, or of random ones."""
        layers, mainlobe = self.problem.layers, self._limits.mainlobe
        if seed is None:
            phases = first_phases(layers, mainlobe, count)
        else:
            phases = seeded_phases(self.problem, mainlobe, count, np.random.default_rng(seed))
        # A second polarization takes the opposite phases, to fill the dips.
        signs = [1, -1][: layers.radiator.count // layers.radiator.each.count]
        return list(np.hstack([self._limits.fitted(sign * phases) for sign in signs]))

    def runs(self, starts: list[Complex], rough: bool = False) -> list[Lagrangian]:
        """``rough`` ones are a little quicker, as they do not care for the taper loss."""
        limits, problem = self._limits, self.problem
        sets = [limits.at_floor(start.reshape(-1, problem.radiator.each.count)) for start in starts]
        system = limits.system(self._samples, limits.balance(sets[0]))
        system = system.times_factors(problem.layers.corrections(starts[0], self._samples))
        relaxed = rough and not problem.amplitude.limited
        return [Lagrangian(problem, system, each, relaxed) for each in sets]


def advance(
    runs: list[Lagrangian], stiffnesses: Real, iterations: int, progress: Progress
) -> Steps[None]:
    """A round of every run at each stiffness."""
    at_once = 2 if runs[0].weights.size >= _TWO_CORES_FROM else 1
    for stiffness in stiffnesses:
        for first in range(0, len(runs), at_once):
            rounds = [partial(run.round, stiffness, iterations) for run in runs[first:][:at_once]]
            on_both_cores(rounds)
            yield progress
        leader = max(runs, key=lambda run: run.promise_db)
        yield Iterations(progress.stage, progress.fraction, leader.record(), leader.allowed)


def race(
    problem: Problem,
    count: int,
    seed: int | None,
    progress: Progress,
    step_deg: float | None = None,
) -> Steps[list[Candidate]]:
    """The survivors of ``count`` starts, best first."""
    track = yield from stoppable(partial(Track, problem, step_deg), progress, problem.is_large)
    runs = track.runs(track.starts(count, seed))
    tight = problem.amplitude.range_db is not None and problem.amplitude.range_db <= _TIGHT_DB
    rounds = _ROUNDS * (_LONGER_IF_TIGHT if tight else 1)
    early, late = np.split(np.geomspace(_FIRST_STIFFNESS, _LAST_STIFFNESS, rounds), 2)
    yield from advance(runs, early, _ITERATIONS, progress)
    scores = [run.promise_db - TAPER_COST * taper_loss_db(run.allowed) for run in runs]
    starts = np.argsort(np.negative(scores), kind="stable")[:_SURVIVORS]
    runs = [runs[start] for start in starts]
    yield from advance(runs, late, _ITERATIONS, progress)
    weights, promise = [run.allowed for run in runs], np.array([run.promise_db for run in runs])
    return ranked(problem, weights, promise, taper_loss_db(np.array(weights)), starts)
