"""The paper's ADMM as a back end: many short runs side by side."""

from __future__ import annotations

from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Real, Steps
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.admm.setup import Admm, Runs
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations, Stage
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.search.back_end import LOYALTY_DB, Candidate, Multistart
from pgui.synthesis.search.settings import Settings
from pgui.synthesis.starts import first_phases
from pgui.synthesis.ties import EIRP_PRICE, best_of_equals, usual_twin

_EIRP_PENALTY = 0.35
"""For EIRP the largest weight is fixed, not the norm. A taper then lowers g0, and ρ must follow, or
the runs shake nulls into the mainlobe."""
_SENIORITY_DB = 0.0004
"""Of runs that tie, the earlier starts survive, so that the same ones do for a similar request."""
_EQUAL_ESTIMATE_DB = 0.006
"""Less than ``ties.EQUAL_DB``, since an estimate is itself uncertain."""
_BATCH_WORK = 1e8
"""Samples × elements × runs × iterations between two chances to stop: some 20 ms."""
_TWO_CORES_FROM = 2e7
"""The same product, from which handing half of the runs to another core pays."""
_SMALL_WORK = 1e5
"""Work under which a preview takes more iterations, and leaves a core to the window."""
_SMALL_PREVIEW_ITERATIONS, _PREVIEW_ITERATIONS, _PREVIEW_PENALTY = 200, 100, 0.1


def set_up(problem: Problem, samples: Samples, balanced: bool = True) -> Steps[Admm]:
    build = partial(Admm, problem, samples, balanced)
    return stoppable(build, Progress(Stage.SETTING_UP), problem.is_large)


class AdmmBackEnd:
    """A ``BackEnd`` on the problem's own zones. Its starts are fixed, so it takes no seed."""

    name = "ADMM"

    def __init__(self, problem: Problem, step_deg: float | None, settings: Settings) -> None:
        self._problem, self._settings = problem, settings.admm
        self._admm = Admm(problem, problem.layers.samples(step_deg=step_deg))

    @property
    def work(self) -> int:
        return self._admm.work

    def _starts(self, count: int) -> Real:
        admm = self._admm
        return admm.from_phases(first_phases(self._problem.layers, admm.mainlobe, count))

    def _penalties(self, iterations: int, first: float) -> Real:
        scale = self._admm.rho_scale * (_EIRP_PENALTY if self._problem.amplitude.eirp else 1)
        last = self._settings.penalties[1]
        return scale * first * (last / first) ** np.linspace(0, 1, iterations + 1)

    def _advance(
        self, runs: Runs, penalties: Real, progress: Progress, two_cores: bool = True
    ) -> Steps[Real]:
        """Run the starts in batches, half of them on each core. Returns their estimates."""
        admm, halves = self._admm, [runs]
        if two_cores and len(runs) > 1 and admm.work * len(runs) * penalties.size > _TWO_CORES_FROM:
            halves = [runs[: len(runs) // 2], runs[len(runs) // 2 :]]
        batch = max(2, int(_BATCH_WORK / admm.work / max(len(halves[-1]), 4)))
        for first in range(0, penalties.size - 1, batch):
            part = penalties[first : first + batch + 1]
            history = np.hstack(on_both_cores([partial(admm.advance, h, part) for h in halves]))
            estimates = admm.estimate_db(runs, history)
            leader = int(estimates.argmax())
            weights = admm.weights(runs, leader)
            yield Iterations(progress.stage, progress.fraction, history[:, leader], weights)
        return estimates

    def multistart(self, seed: int, progress: Progress) -> Steps[Multistart]:
        admm, problem, own = self._admm, self._problem, self._settings
        counts = own.starts_on_cut if problem.zones.on_cut else own.starts_on_sky
        points = self._starts(next(count for work, count in counts if admm.work < work))
        runs, starts, scores = admm.start(points), np.arange(len(points)), np.zeros(len(points))
        penalties = self._penalties(sum(count for count, _ in own.heats), own.penalties[0])
        for count, share in own.heats:
            kept = np.sort(np.argsort(-scores, kind="stable")[: max(2, -(-len(points) // share))])
            runs, starts = runs[kept], starts[kept]
            estimates = yield from self._advance(runs, penalties[: count + 1], progress)
            penalties, eirp_db = penalties[count:], estimates - admm.peak_db(runs)
            scores = estimates + EIRP_PRICE * eirp_db - _SENIORITY_DB * starts
        first = best_of_equals(
            range(len(runs)), lambda i: (estimates[i], eirp_db[i]), _EQUAL_ESTIMATE_DB
        )
        model = admm.weights(admm.start(points[1:2]), 0)  # the first start with a skew
        weights = usual_twin(problem, admm.weights(runs, first), model)
        return Multistart([Candidate(float(estimates[first]), weights)], len(points))

    def follow(self, warm: Complex | None, progress: Progress) -> Steps[Complex]:
        admm, points = self._admm, self._starts(2)[::-1].copy()
        if warm is not None:
            points[0] = admm.from_weights(warm[None])[0]
        runs, is_small = admm.start(points), admm.work < _SMALL_WORK
        iterations = _SMALL_PREVIEW_ITERATIONS if is_small else _PREVIEW_ITERATIONS
        penalties = self._penalties(iterations, _PREVIEW_PENALTY)
        estimates = yield from self._advance(runs, penalties, progress, two_cores=not is_small)
        return admm.weights(runs, 0 if estimates[0] > estimates[1] - LOYALTY_DB else 1)
