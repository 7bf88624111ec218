"""A value that the largest eigenvalue of a Hermitian operator does not exceed.

Lanczos's own estimate lies under that eigenvalue λ, so it proves nothing. But after k steps the
next vector is p(H) v, for the start v and a known polynomial p, and has the length 1. If v holds
a share γ of λ's eigenvector, then |γ| p(λ) ≤ 1. Beyond its last root p only rises, so λ lies under
the point at which p reaches 1/δ, unless |γ| < δ (van Dorsselaer, Hochstenbach and van der Vorst).
For a random complex start of N entries, the chance of that is under N δ².
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.linalg

from pgui.common import Complex, Progress, Steps

CHANCE = 1e-14
"""That the start all but misses the top eigenvector: the only way for the value to be too low."""
_BATCH, _MOST_STEPS, _HALVINGS = 50, 2000, 60


def _limits(diagonal: list[float], beside: list[float], least_share: float) -> tuple[float, float]:
    """Lanczos's estimate, and the point beyond it at which p reaches 1 / ``least_share``."""
    roots = scipy.linalg.eigvalsh_tridiagonal(diagonal, beside[:-1])
    target = np.log(beside).sum() - np.log(least_share)
    low, high = roots[-1], roots[-1] + np.exp(target / roots.size)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        reached = np.log(np.maximum(middle - roots, 1e-300)).sum() >= target
        low, high = (low, middle) if reached else (middle, high)
    return float(roots[-1]), float(high)


def above_eigenvalues(
    times: Callable[[Complex], Complex], size: int, tolerance: float, progress: Progress
) -> Steps[float]:
    """It stops once the value is within ``tolerance`` of the eigenvalue."""
    vector = np.random.default_rng(0).standard_normal(2 * size).view(complex)
    vector, before = vector / np.linalg.norm(vector), np.zeros(size, complex)
    diagonal: list[float] = []
    beside: list[float] = []
    while True:
        for _ in range(_BATCH):
            after = times(vector) - (beside[-1] if beside else 0) * before
            diagonal.append(float(np.vdot(vector, after).real))
            after -= diagonal[-1] * vector
            beside.append(max(float(np.linalg.norm(after)), 1e-300))
            before, vector = vector, after / beside[-1]
        low, high = _limits(diagonal, beside, np.sqrt(CHANCE / size))
        if high - low < tolerance or len(diagonal) >= _MOST_STEPS:
            return high
        yield progress
