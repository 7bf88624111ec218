"""The limited-memory BFGS direction (Nocedal and Wright, algorithm 7.4), compiled.

Vectors are real and in single precision.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pgui.common import Ints, Real
from pgui.native import compiled_in_place

_FIRST_STEP = 0.05
"""With nothing remembered, a step is this share of the point's length."""
_LEAST_COSINE = 1e-4
"""A step is remembered only if its cosine with the change of gradient is over this."""


class Memory(NamedTuple):
    """The last ``steps`` and the ``changes`` of gradient over them (pairs, size), with their dot
    products. ``total[0]`` pairs have been remembered, and pair n is in row n modulo the rows."""

    steps: Real
    changes: Real
    curvatures: Real
    shares: Real
    total: Ints


def empty_memory(size: int, pairs: int) -> Memory:
    """For so many real unknowns, with room for so many pairs of a step and its change."""
    steps, changes = np.empty((2, pairs, size), np.float32)
    return Memory(steps, changes, np.empty(pairs), np.empty(pairs), np.zeros(1, np.int64))


@compiled_in_place
def dot(first: Real, second: Real) -> float:
    total = np.float32(0)
    for i in range(first.size):
        total += first[i] * second[i]
    return np.float64(total)


@compiled_in_place
def add_multiple(total: Real, factor: float, other: Real) -> None:
    narrow = np.float32(factor)
    for i in range(total.size):
        total[i] += narrow * other[i]


@compiled_in_place
def remember(memory: Memory, step: Real, change: Real) -> None:
    """Keep a step and the change of gradient over it, unless the curvature is not positive."""
    curvature = dot(step, change)
    if curvature > _LEAST_COSINE * np.sqrt(dot(step, step) * dot(change, change)) > 0:
        row = memory.total[0] % len(memory.steps)
        for i in range(step.size):
            memory.steps[row, i] = step[i]
        for i in range(step.size):
            memory.changes[row, i] = change[i]
        memory.curvatures[row] = curvature
        memory.total[0] += 1


@compiled_in_place
def find_direction(memory: Memory, gradient: Real, point: Real, direction: Real) -> None:
    """Write minus the gradient, times the estimate of the inverse Hessian, to ``direction``."""
    steps, changes, curvatures, shares, counts = memory
    count, first = counts[0], max(counts[0] - len(steps), 0)
    for i in range(direction.size):
        direction[i] = -gradient[i]
    for number in range(count - 1, first - 1, -1):
        row = number % len(steps)
        shares[row] = dot(steps[row], direction) / curvatures[row]
        add_multiple(direction, -shares[row], changes[row])
    if count:
        row = (count - 1) % len(steps)
        scale = np.float32(curvatures[row] / dot(changes[row], changes[row]))
    else:
        scale = np.float32(
            _FIRST_STEP * np.sqrt(dot(point, point) / (dot(gradient, gradient) + 1e-40))
        )
    for i in range(direction.size):
        direction[i] *= scale
    for number in range(first, count):
        row = number % len(steps)
        share = shares[row] - dot(changes[row], direction) / curvatures[row]
        add_multiple(direction, share, steps[row])
