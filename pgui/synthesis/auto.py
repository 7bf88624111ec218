"""The default method: many short ADMM runs, a polish of the best, and more of both if in doubt."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Real, Steps
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.admm.setup import Admm, Runs
from pgui.synthesis.admm.starts import seeded_starts
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.refinement.polish import Polish
from pgui.synthesis.regions.samples import Samples

_STAGES = ((140, 1), (140, 3), (160, 6))
"""Iterations of each stage, and the share of the starts that runs in it: 1 in so many."""
_BATCH_WORK = 1e8
"""Samples × elements × runs × iterations between two chances to stop: some 20 ms."""
_AGREE_DB = 0.01
_HOPELESS_DB = 2.0


@dataclass(frozen=True, eq=False)
class _Candidate:
    promise_db: float
    weights: Complex


def _on_cut(problem: Problem) -> bool:
    return problem.zones.on_cut


def _samples(problem: Problem, step_deg: float | None, denser: float = 1.0) -> Samples:
    return problem.layers.samples(denser * problem.layers.front.per_lobe, step_deg)


def _set_up(problem: Problem, samples: Samples) -> Steps[Admm]:
    return stoppable(partial(Admm, problem, samples), Progress("Setting up"), problem.is_large)


def _rhos(admm: Admm, iterations: int, first: float = 0.15) -> Real:
    return admm.rho_scale * np.geomspace(first, 0.015, iterations + 1)


def _advance(
    admm: Admm, runs: Runs, rhos: Real, stage: str, fraction: float, cores: int = 2
) -> Steps[Real]:
    """Run the starts in batches, half of them on each core. Returns their promise."""
    halves = [runs[: len(runs) // 2], runs[len(runs) // 2 :]] if cores > 1 else [runs]
    batch = max(2, int(4 * _BATCH_WORK / admm.forward.size / max(len(halves[-1]), 4)))
    for first in range(0, rhos.size - 1, batch):
        part = rhos[first : first + batch + 1]
        history = np.hstack(on_both_cores([partial(admm.advance, half, part) for half in halves]))
        promise = admm.promise_db(runs, history)
        leader = int(promise.argmax())
        yield Iterations(stage, fraction, history[:, leader], admm.weights(runs, leader))
    return promise


def _race(admm: Admm, points: Real, length: int, fraction: float) -> Steps[list[_Candidate]]:
    """The best of these starts, best first. The hopeless are dropped after each stage."""
    runs, done = admm.start(points), 0
    rhos = _rhos(admm, length * sum(count for count, _ in _STAGES))
    promise: Real = np.zeros(len(runs))
    for count, share in _STAGES:
        runs = runs[np.argsort(-promise, kind="stable")[: max(2, len(points) // share)]]
        part = rhos[done : done + length * count + 1]
        promise = yield from _advance(admm, runs, part, "Searching", fraction)
        done += length * count
    order = np.argsort(-promise, kind="stable")
    return [_Candidate(float(promise[i]), admm.weights(runs, int(i))) for i in order[:4]]


def _refine(
    problem: Problem, starts: list[Complex], samples: Samples, fraction: float
) -> Steps[Polish]:
    """Polish each start, and return the best."""
    polishes = [Polish(problem, weights, samples) for weights in starts]
    while running := [polish for polish in polishes if not polish.done]:
        # On a small array, two threads only wait for each other.
        steps = [polish.step for polish in running[: 2 if problem.radiator.count > 100 else 1]]
        progress = Progress("Refining", fraction)
        yield from stoppable(partial(on_both_cores, steps), progress, problem.is_large)
        yield Iterations("Refining", fraction, running[0].record(), running[0].weights)
    return max(polishes, key=lambda polish: polish.judgement.rank)


def _start_count(admm: Admm) -> int:
    work = admm.forward.size / 4
    if _on_cut(admm.problem):
        return 24 if work < 1e5 else 12 if work < 1e6 else 4
    return 12 if work < 5e4 else 4 if work < 1.5e5 else 2


def _in_doubt(problem: Problem, candidates: list[_Candidate], polish: Polish) -> bool:
    """Whether other starts might do better: these disagree, or the samples flattered them.

    Unequal elements give many optima of unequal height, and a few starts can agree on a low one.
    """
    best, third = candidates[0].promise_db, candidates[:3][-1].promise_db
    fall = best - polish.judgement.objective_db
    return not problem.radiator.shared or best - third > _AGREE_DB or fall > 10 * _AGREE_DB


def _near_miss(problem: Problem, samples: Samples, nearest: Complex) -> Steps[Complex]:
    """Straining for a level that is out of reach gives up the beam, so trade a dB for a dB.

    The beam without limits is one of the starts: ADMM collapses on a hopeless request.
    """
    free = problem.unlimited()
    admm = yield from _set_up(free, _samples(free, None))
    found = yield from _race(admm, seeded_starts(admm, 4, 0), 1, 0.9)
    lenient = replace(problem, excess_cost=1.0)
    best = yield from _refine(lenient, [found[0].weights, nearest], samples, 0.95)
    if (best.judgement.sll_db or 0) > 3:  # worse than one element alone, which has no null
        positions = problem.radiator.positions_wl
        middle = np.linalg.norm(positions - positions.mean(axis=0), axis=1).argmin()
        lone = problem.amplitude.allowed((np.arange(len(positions)) == middle) + 0j)
        best = yield from _refine(lenient, [best.best, lone], samples, 0.95)
    return best.best


def search(problem: Problem, effort: int = 1, step_deg: float | None = None) -> Steps[Complex]:
    """The best weights found. Each level of ``effort`` adds starts, and keeps the earlier ones."""
    samples = _samples(problem, step_deg)
    admm = yield from _set_up(problem, samples)
    count, length = _start_count(admm), 2 if problem.amplitude.limited else 1
    candidates = yield from _race(admm, seeded_starts(admm, count, 0), length, 0.1)
    best = yield from _refine(problem, [candidates[0].weights], samples, 0.3)
    cheap = count >= 12
    rounds = 4 * (effort - 1)
    if not best.judgement.met:
        rounds += 1
    elif cheap and _in_doubt(problem, candidates, best):
        rounds += 2 if count > 12 and not problem.amplitude.limited else 1
    if rounds and _on_cut(problem):
        admm = yield from _set_up(problem, _samples(problem, step_deg, denser=1.5))
    for number in range(1, rounds + 1):
        fraction = 0.4 + 0.5 * (number - 1) / rounds
        wide = count > 12 and best.judgement.excess_db < _HOPELESS_DB
        points = seeded_starts(admm, count * (4 if wide else 1), number)
        found = yield from _race(admm, points, 2 * length, fraction)
        starts = [candidate.weights for candidate in found[: 3 if wide else 1]]
        polish = yield from _refine(problem, starts, samples, fraction)
        best = max(best, polish, key=lambda polish: polish.judgement.rank)
    if best.judgement.met:
        return problem.amplitude.allowed(best.best)
    return problem.amplitude.allowed((yield from _near_miss(problem, samples, best.best)))


def preview(problem: Problem, warm: Complex | None) -> Steps[Complex]:
    """A quick, unrefined answer from the last weights, as a drag needs. One fresh start runs
    beside them, in case they have been dragged into a trap."""
    admm = yield from _set_up(problem, _samples(problem, None))
    points = seeded_starts(admm, 2, 0)
    if warm is not None:
        points[0] = admm.from_weights(warm[None])[0]
    runs = admm.start(points)
    small = admm.forward.size < 4e5
    rhos = _rhos(admm, 200 if small else 100, first=0.1)
    cores = 1 if small else 2  # the window needs the other core more than a small array does
    promise = yield from _advance(admm, runs, rhos, "Following", 0.5, cores)
    return admm.weights(runs, 0 if promise[0] > promise[1] - 0.05 else 1)
