"""Codes for a large lattice. The ports are rounded a share at a time, and those that are still
free make up for it: they move the rounding's errors to directions that can take them."""

from __future__ import annotations

from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.hardware.codes import States, StateSpace
from pgui.native import stoppable
from pgui.synthesis.lagrangian.exchange import Exchange
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB

_STAGE = Progress("Searching the codes")
_PER_LOBE = 3
"""Samples to a lobe. Only those near their limits cost anything, so they can be close."""
_SHARE = 0.2
"""Of the free ports: those that are rounded in one stage."""
_STIFFNESS, _FIRST_ROUNDS, _ROUNDS, _ITERATIONS = 100.0, 8, 2, 15
_EXCHANGE_EVERY = 3
"""Stages between two looks at the true pattern."""
_FIRST_MARGIN_DB, _MARGIN_PER_EXCESS, _MOST_MARGIN_DB = 0.4, 1.5, 4.0
"""The limits are lowered by a margin, for the last errors. A miss adds a multiple of itself."""
_ATTEMPTS, _MOST_ATTEMPTS = 2, 5
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
"""Multiples of this angle never repeat, whatever the phase shifter's step."""


def _fixed_in_turn(
    problem: Problem, space: StateSpace, ideal: Complex, margin_db: float
) -> Steps[States]:
    exchange = yield from stoppable(
        lambda: Exchange(problem, ideal, problem.layers.samples(_PER_LOBE)),
        _STAGE,
        problem.is_large,
    )
    exchange.aim(margin_db)
    run, active = exchange.run, problem.radiator.array.active
    for number in range(_FIRST_ROUNDS):
        run.round(_STIFFNESS, _ITERATIONS)
        if not number % _EXCHANGE_EVERY:
            exchange.add(problem.layers.to_hold(run.allowed, exact=False, with_lobes=False)[0])
        yield _STAGE
    places, free = np.zeros((2, ideal.size), np.int64), np.arange(ideal.size)
    weights, full_scale = run.weights.ravel().astype(complex), run.largest
    for stage in range(ideal.size):
        wanted = weights[free] / space.channels[free] / full_scale
        own = StateSpace(space.hardware, active[free])
        nearest = yield from stoppable(partial(own.nearest, wanted), _STAGE, problem.is_large)
        rounded = own.settings(nearest)
        # The strong ports go first, as their errors are large, and of those the luckiest.
        order = np.argsort(np.abs(rounded - wanted) / (np.abs(wanted) ** 2 + 1e-12), kind="stable")
        now, later = np.split(order, [int(np.ceil(_SHARE * free.size))])
        places[:, free[now]] = nearest.amplitude[now], nearest.phase[now]
        weights[free[now]] = rounded[now] * space.channels[free[now]] * full_scale
        if not (free := free[later]).size:
            break
        run.hold(weights, free, full_scale)
        for _ in range(_ROUNDS):
            run.round(_STIFFNESS, _ITERATIONS)
        if not stage % _EXCHANGE_EVERY:
            exchange.add(problem.layers.to_hold(run.allowed, exact=False, with_lobes=True)[0])
        # The full scale follows the floor, which the errors lower.
        lift = run.lift
        weights, full_scale = run.weights.ravel().astype(complex) * lift, full_scale * lift
        yield Iterations(_STAGE.stage, None, run.record(), run.allowed)
    return States(*places)


def fix_codes(
    problem: Problem, space: StateSpace, ideal: Complex, seed: int, persist: bool
) -> Steps[States]:
    """The best codes of some attempts, each with a wider margin than the last if that one missed.

    Args:
        problem: The request.
        space: What the channels can be set to.
        ideal: Weights (N,) that meet the request without codes.
        seed: Another number turns the common phase, and so gives other roundings.
        persist: Whether to make more attempts, as when no other search can follow.
    """
    tried: list[tuple[Judgement, States]] = []
    margin_db, turned = _FIRST_MARGIN_DB, ideal * np.exp(1j * _GOLDEN_ANGLE * seed)
    for _ in range(_MOST_ATTEMPTS if persist else _ATTEMPTS):
        states = yield from _fixed_in_turn(problem, space, turned, margin_db)
        judge = partial(problem.judge, space.weights(states), rise_db=CAUTIOUS_RISE_DB)
        judgement = yield from stoppable(judge, _STAGE, problem.is_large)
        tried.append((judgement, states))
        if judgement.met or margin_db >= _MOST_MARGIN_DB:
            break
        margin_db = min(margin_db + _MARGIN_PER_EXCESS * judgement.excess_db, _MOST_MARGIN_DB)
    return max(tried, key=lambda trial: trial[0].rank)[1]
