"""The choice among equally good weights: those that drive the elements most evenly."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pgui.common import Complex, T, decibels
from pgui.synthesis.problem import Problem

EQUAL_DB = 0.01
"""Weights whose objectives are this close are equally good."""
TAPER_COST = 0.004
"""The dB of the objective that the search gives for a dB of taper loss. The choice spans two or
three dB, so this stays within ``EQUAL_DB``."""
_SAME_LOSS_DB = 0.15
"""Of weights whose losses are this close, such as mirror images, the first is always taken. So a
nudge of the request seldom leads to other weights."""
_SAME_FIGURES_DB = 0.002


def taper_loss_db(weights: Complex) -> Any:
    """N max|w|² / Σ|w|² of weights (..., N)."""
    power = weights.real**2 + weights.imag**2
    return decibels(power.max(axis=-1) / np.maximum(power.mean(axis=-1), 1e-300))


def best_of_equals(
    options: Sequence[T], figures: Callable[[T], tuple[float, float]], equal_db: float = EQUAL_DB
) -> T:
    """Of the options near the best objective, the first with the lowest taper loss.

    ``figures`` gives an option's objective and taper loss, in dB.
    """
    objective_db, loss_db = np.array([figures(option) for option in options]).T
    loss_db[objective_db < objective_db.max() - equal_db] = np.inf
    return options[int(np.argmax(loss_db <= loss_db.min() + _SAME_LOSS_DB))]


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
