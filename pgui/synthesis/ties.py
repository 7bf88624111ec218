"""The choice among weights of equal gain: those with the highest EIRP."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from pgui.common import Complex, T
from pgui.synthesis.problem import Problem

EQUAL_DB = 0.01
"""Weights whose objectives are this close are equally good."""
EIRP_PRICE = 0.004
"""The dB of gain that the search gives for a dB of EIRP. The choice spans two or three dB, so this
stays within ``EQUAL_DB``."""
_SAME_EIRP_DB = 0.15
"""Of weights whose EIRPs are this close, such as mirror images, the first is always taken. So a
nudge of the request seldom leads to other weights."""
_SAME_FIGURES_DB = 0.002


def best_of_equals(
    options: Sequence[T], figures: Callable[[T], tuple[float, float]], equal_db: float = EQUAL_DB
) -> T:
    """Of the options near the best objective, the first with the highest EIRP.

    ``figures`` gives an option's objective and its EIRP, in dB.
    """
    objective_db, eirp_db = np.array([figures(option) for option in options]).T
    eirp_db[objective_db < objective_db.max() - equal_db] = -np.inf
    return options[int(np.argmax(eirp_db >= eirp_db.max() - _SAME_EIRP_DB))]


def usual_twin(problem: Problem, weights: Complex, model: Complex) -> Complex:
    """Of the weights' mirror images that are as good, the one most like ``model``.

    Conjugation mirrors the pattern of equal elements. So does reversal, if the array is symmetric.
    """
    if not problem.radiator.shared:
        return weights

    def figures_db(twin: Complex) -> tuple[float, float]:
        judgement = problem.judge_at(twin, *problem.layers.extrema(twin))
        return judgement.objective_db, max(judgement.excess_db, 0)

    twins = [weights, weights.conj(), weights[::-1].copy(), weights[::-1].conj()]
    for twin in sorted(twins, key=lambda twin: -float(np.abs(model.conj() @ twin))):
        allowed = np.allclose(problem.amplitude.gains, 1) or np.allclose(abs(twin), abs(weights))
        if twin is weights or (
            allowed and np.allclose(figures_db(twin), figures_db(weights), 0, _SAME_FIGURES_DB)
        ):
            return twin
    return weights
