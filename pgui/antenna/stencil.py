"""Weights that interpolate by local cubics. Compiled, as a solve makes many small calls."""

from __future__ import annotations

import numpy as np

from pgui.common import Ints, Real
from pgui.native import compiled_in_place

_NODES = 4


@compiled_in_place
def _lagrange(nodes: Real, points: Real, first: Ints, max_gap: float, weights: Real) -> None:
    count = weights.shape[1]
    for m in range(points.size):
        at, point, nearest = nodes[first[m] : first[m] + count], points[m], 0
        for j in range(1, count):
            if abs(at[j] - point) < abs(at[nearest] - point):
                nearest = j
        low = high = nearest
        while low > 0 and at[low] - at[low - 1] <= max_gap:
            low -= 1
        while high < count - 1 and at[high + 1] - at[high] <= max_gap:
            high += 1
        for j in range(low, high + 1):
            weight = 1.0
            for k in range(low, high + 1):
                if k != j:
                    weight *= (point - at[k]) / (at[j] - at[k])
            weights[m, j] = weight


def cubic_stencil(nodes: Real, points: Real, max_gap: float) -> tuple[Ints, Real]:
    """Indices and Lagrange weights (M, 4) of the nodes round each point, not across wide gaps."""
    nodes, points = np.array(nodes, float), np.array(points, float)
    count = min(_NODES, nodes.size)
    first = np.clip(np.searchsorted(nodes, points) - _NODES // 2, 0, nodes.size - count)
    weights = np.zeros((points.size, count))
    _lagrange(nodes, points, first, max_gap, weights)
    return first[:, None] + np.arange(count), weights
