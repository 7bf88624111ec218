"""The methods that work on a fixed grid: the paper's single run, and its rivals."""

from __future__ import annotations

from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.native import stoppable
from pgui.synthesis.admm.back_end import set_up
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.sizes import check_dense

PAPER_STEP_DEG = 0.5
PAPER_ITERATIONS = 2000
PAPER_TOLERANCE = 1e-4


def fixed_samples(problem: Problem, step_deg: float | None) -> Samples:
    """The grid of the methods that do not refine: the paper's 0.5°, finer for a longer array."""
    radiator = problem.radiator
    if step_deg is None and problem.zones.on_cut:
        step_deg = PAPER_STEP_DEG * min(1, 22 / radiator.extent_wl(radiator.cut_phi_deg)[0])
    return problem.layers.samples(4, step_deg)


def judge_on_grid(problem: Problem, weights: Complex, step_deg: float | None) -> Judgement:
    """The verdict on the method's own samples alone, as the paper's tables give it."""
    samples = fixed_samples(problem, step_deg)
    return problem.judge_at(weights, samples, problem.layers.ratios(weights, samples))


def _pgm(problem: Problem, samples: Samples) -> Steps[Complex]:
    """The paper's single run: x = 0, and ρ from 1000 (2000 with sidelobes) by 0.99 each step."""
    admm = yield from set_up(problem, samples, balanced=False)
    first = 1000 if (samples.demand == MAIN).all() else 2000
    rhos = first * 0.99 ** np.arange(PAPER_ITERATIONS + 1)
    # Those values are for 41 isotropic elements on a 0.5° grid. Other sizes keep their meaning.
    rhos *= admm.rho_scale / np.clip(admm.rho_scale, 60, 160)
    runs = admm.start(np.zeros((1, 2 * problem.radiator.count)))
    batch = int(np.clip(2e8 / admm.forward.size, 2, 100))
    for done in range(0, PAPER_ITERATIONS, batch):
        history = admm.advance(runs, rhos[done : done + batch + 1], PAPER_TOLERANCE)[:, 0]
        yield Iterations("Iterating", done / PAPER_ITERATIONS, history, admm.weights(runs, 0))
        if history[-1, 1:].max() < PAPER_TOLERANCE:
            break
    return admm.weights(runs, 0)


def _rival(problem: Problem, samples: Samples, name: str) -> Steps[Complex]:
    from pgui.synthesis.rivals.methods import Rivals  # Clarabel is loaded only for these

    rivals = Rivals(problem, samples)
    advance = partial(next, rivals.method(name)(), None)
    progress, long = Progress("Solving cone programs"), problem.radiator.count > 64
    while (x := (yield from stoppable(advance, progress, long))) is not None:
        weights = problem.amplitude.allowed(problem.metric.whiten @ x)
        ratio = np.abs(rivals.fields @ weights) ** 2 / samples.level
        g0_dbi = problem.judge_at(weights, samples, ratio).g0_dbi
        yield Iterations("Solving cone programs", None, np.array([[g0_dbi, 0, 0]]), weights)
    return weights


def run_on_grid(problem: Problem, method: str, step_deg: float | None) -> Steps[Complex]:
    check_dense(problem.radiator.count)
    samples = fixed_samples(problem, step_deg)
    return _pgm(problem, samples) if method == "pgm" else _rival(problem, samples, method)
