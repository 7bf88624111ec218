"""Many short ADMM runs side by side, of which the weakest are dropped along the way."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pgui.common import Complex, Ints, Progress, Real, Steps
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.admm.setup import Admm, Runs
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.taper import TAPER_COST, taper_loss_db

_STAGES = ((100, 1), (100, 3), (80, 3))
"""Iterations of each stage, and the share of the starts that runs in it: 1 in so many."""
_WIDE_STAGES, _WIDE_FROM = ((70, 1), (80, 3), (100, 8)), 24
"""The same for a race of at least so many starts, which can afford to drop more."""
_FIRST_RHO, _LAST_RHO = 0.15, 0.015
"""ρ falls between these multiples of its scale: from roaming to settling."""
_EIRP_RHO = 0.35
"""For EIRP the largest weight is fixed, not the norm. A taper then lowers g0, and ρ must follow, or
the runs shake nulls into the mainlobe."""
_SENIORITY_DB = 0.0004
"""Of runs that tie, the earlier starts survive, so that the same ones do for a similar request."""
_HIDDEN_DIP_DB = 1.0
"""A promise is cut to this much over the true lowest gain, which a null between samples lowers."""
_BATCH_WORK = 1e8
"""Samples × elements × runs × iterations between two chances to stop: some 20 ms."""
_TWO_CORES_FROM = 2e7
"""The same product, from which handing half of the runs to another core pays."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """Unrefined weights, with the objective that they promise. ``start`` is their start's place."""

    promise_db: float
    taper_loss_db: float
    weights: Complex
    start: int


def set_up(problem: Problem, samples: Samples, balanced: bool = True) -> Steps[Admm]:
    build = partial(Admm, problem, samples, balanced)
    return stoppable(build, Progress("Setting up"), problem.is_large)


def rhos_for(admm: Admm, iterations: int, first: float = _FIRST_RHO) -> Real:
    scale = admm.rho_scale * (_EIRP_RHO if admm.problem.amplitude.eirp else 1)
    return scale * first * (_LAST_RHO / first) ** np.linspace(0, 1, iterations + 1)


def advance(
    admm: Admm, runs: Runs, rhos: Real, progress: Progress, two_cores: bool = True
) -> Steps[Real]:
    """Run the starts in batches, half of them on each core. Returns their promise."""
    halves = [runs]
    if two_cores and len(runs) > 1 and admm.work * len(runs) * rhos.size > _TWO_CORES_FROM:
        halves = [runs[: len(runs) // 2], runs[len(runs) // 2 :]]
    batch = max(2, int(_BATCH_WORK / admm.work / max(len(halves[-1]), 4)))
    for first in range(0, rhos.size - 1, batch):
        part = rhos[first : first + batch + 1]
        history = np.hstack(on_both_cores([partial(admm.advance, half, part) for half in halves]))
        promise = admm.promise_db(runs, history)
        leader = int(promise.argmax())
        weights = admm.weights(runs, leader)
        yield Iterations(progress.stage, progress.fraction, history[:, leader], weights)
    return promise


def race(admm: Admm, points: Real, length: int, progress: Progress) -> Steps[list[Candidate]]:
    """The survivors of these starts, best first. ``length`` multiplies the iterations."""
    stages = _WIDE_STAGES if len(points) >= _WIDE_FROM else _STAGES
    runs, starts, done = admm.start(points), np.arange(len(points)), 0
    rhos = rhos_for(admm, length * sum(count for count, _ in stages))
    score = np.zeros(len(runs))
    for count, share in stages:
        kept = np.argsort(-score, kind="stable")[: max(2, len(points) // share)]
        runs, starts = runs[kept], starts[kept]
        promise = yield from advance(admm, runs, rhos[done : done + length * count + 1], progress)
        done += length * count
        loss_db = taper_loss_db(admm.unlimited_weights(runs))
        score = promise - TAPER_COST * loss_db - _SENIORITY_DB * np.minimum(starts, 10)
    weights = [admm.weights(runs, i) for i in range(len(runs))]
    return ranked(admm.problem, weights, promise, loss_db, starts)


def ranked(
    problem: Problem, weights: list[Complex], promise: Real, loss_db: Real, starts: Ints
) -> list[Candidate]:
    """The runs at the end of a race, best first."""
    if not problem.zones.on_cut:  # a point of a surface hides between samples; on a cut, seldom
        true_db = [problem.judge_at(w, *problem.layers.extrema(w)).objective_db for w in weights]
        promise = np.minimum(promise, np.add(true_db, _HIDDEN_DIP_DB))
    return [
        Candidate(float(promise[i]), float(loss_db[i]), weights[i], int(starts[i]))
        for i in np.argsort(-promise, kind="stable").tolist()
    ]
