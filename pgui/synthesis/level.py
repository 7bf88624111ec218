"""The level at which floors and ceilings balance: the one-dimensional step of both solvers."""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.native import compiled_in_place

_ZERO, _ONE = np.float32(0), np.float32(1)


@compiled_in_place
def solve_level(
    floors: Real, floor_ratio: float, ceilings: Real, ratios: Real, rho: float, guess: float
) -> float:
    """The root t of p Σ(p t - floors)₊ - Σ r (ceilings - r t)₊ = ρ, with p the floor ratio.

    The left side rises in straight pieces, so Newton's method ends on the root; a bracket keeps
    it from cycling.
    """
    p = np.float32(floor_ratio)
    low, high, level = 0.0, 1e30, max(guess, 1e-12)
    for _ in range(100):
        t = np.float32(level)
        under, count, over, slope = _ZERO, _ZERO, _ZERO, _ZERO
        for i in range(floors.size):
            gap = p * t - floors[i]
            under += gap if gap > _ZERO else _ZERO
            count += _ONE if gap > _ZERO else _ZERO
        for i in range(ceilings.size):
            gap = ceilings[i] - ratios[i] * t
            ratio = ratios[i] if gap > _ZERO else _ZERO
            over += ratio * gap
            slope += ratio * ratio
        value, rate = np.float64(p * under - over) - rho, np.float64(slope + p * p * count)
        if abs(value) <= 4e-7 * level * rate:
            break
        if value < 0:
            low = level
        else:
            high = level
        level = level - value / rate if rate > 0 else 2 * level + rho
        if not low < level < high:
            level = 0.5 * (low + high)
    return level
