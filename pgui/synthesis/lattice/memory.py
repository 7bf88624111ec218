"""The limited-memory BFGS direction, from the last steps and the changes of gradient over them."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place

_STEPS = 10
_FIRST_STEP = 0.05
"""With nothing remembered, a step is this share of the weights' size."""
_LEAST_CURVATURE = 1e-4
"""A step is remembered only if its cosine with the change of gradient is over this."""


@compiled_in_place
def _dot(first: Real, second: Real) -> float:
    total = np.float32(0)
    for i in range(first.size):
        total += first[i] * second[i]
    return float(total)


@compiled_in_place
def _add(total: Real, factor: float, other: Real) -> None:
    narrow = np.float32(factor)
    for i in range(total.size):
        total[i] += narrow * other[i]


@compiled_in_place
def _two_loops(
    steps: Real, changes: Real, curvatures: Real, count: int, shares: Real, way: Real
) -> None:
    """Multiply ``way`` by the estimate of the inverse Hessian. Pair n is in row n % the rows."""
    size = len(steps)
    first, last = max(count - size, 0), (count - 1) % size
    for number in range(count - 1, first - 1, -1):
        row = number % size
        shares[row] = _dot(steps[row], way) / curvatures[row]
        _add(way, -shares[row], changes[row])
    scale = np.float32(curvatures[last] / _dot(changes[last], changes[last]))
    for i in range(way.size):
        way[i] *= scale
    for number in range(first, count):
        row = number % size
        _add(way, shares[row] - _dot(changes[row], way) / curvatures[row], steps[row])


def _reals(values: Complex) -> Real:
    return values.view(np.float32).ravel()


class Memory:
    """For ``size`` complex unknowns in single precision."""

    def __init__(self, size: int) -> None:
        self._steps, self._changes = np.empty((2, _STEPS, 2 * size), np.float32)
        self._curvatures, self._shares = np.empty((2, _STEPS))
        self._count = 0

    def forget(self) -> None:
        self._count = 0

    def remember(self, step: Complex, change: Complex) -> None:
        s, y = _reals(step), _reals(change)
        curvature = _dot(s, y)
        if curvature > _LEAST_CURVATURE * (_dot(s, s) * _dot(y, y)) ** 0.5 > 0:
            row = self._count % _STEPS
            self._steps[row], self._changes[row], self._curvatures[row] = s, y, curvature
            self._count += 1

    def direction(self, gradient: Complex, weights: Complex) -> Complex:
        way = -gradient
        if self._count:
            _two_loops(
                self._steps, self._changes, self._curvatures, self._count, self._shares, _reals(way)
            )
        else:
            way *= _FIRST_STEP * np.linalg.norm(weights) / max(np.linalg.norm(way), 1e-20)
        return way
