"""What broken limits cost, and the gradients of that, compiled.

Each limit is brought to the form ``taken ≤ given``, between two magnitudes. With its scaled
multiplier, the ``shift``, it is pressed by (taken - given + shift)₊, and costs half the square of
that. Costs and slopes here are in units of the stiffness.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place
from pgui.synthesis.admm.kernel import solve_level

_ZERO, _ONE, _TINY = np.float32(0), np.float32(1), np.float32(1e-12)


@compiled_in_place
def magnitudes(
    values: Complex, factors: Real, of_level: Real, of_power: Real, power: float, sides: Real
) -> None:
    """The roots ``sides`` (2, M) of each margin's negative terms and of its positive ones, from
    the rows' ``values`` (P, K, M) at G = 1."""
    taken, given, narrow = sides[0], sides[1], np.float32(power)
    for m in range(taken.size):
        taken[m] = max(-of_level[m], _ZERO)
        given[m] = max(of_level[m], _ZERO) + of_power[m] * narrow
    for p in range(values.shape[0]):
        factor = factors[p]
        for k in range(values.shape[1]):
            row = values[p, k]
            for m in range(taken.size):
                term = factor[m] * (row[m].real * row[m].real + row[m].imag * row[m].imag)
                taken[m] += max(-term, _ZERO)
                given[m] += max(term, _ZERO)
    for m in range(taken.size):
        taken[m], given[m] = np.sqrt(taken[m]) + _TINY, np.sqrt(given[m]) + _TINY


@compiled_in_place
def of_inequalities(
    values: Complex, factors: Real, of_level: Real, of_power: Real, power: float, shifts: Real,
    stretch_slope: float, work: Real, pressed: Real, forces: Complex,
) -> tuple[float, float, float]:  # fmt: skip
    """The cost, its derivative by the power, and the stretch. ``forces`` is that by the values.

    Every limit but the floor is stretched by one factor of at least 1, at ``stretch_slope``: so a
    request that cannot be met ends at a near miss. ``work`` is (4, M).
    """
    magnitudes(values, factors, of_level, of_power, power, work)
    taken, given, loads, ratios = work[0], work[1], work[2], work[3]
    pull = _ZERO
    for m in range(taken.size):
        loads[m], ratios[m] = taken[m] + shifts[m], given[m] if of_level[m] >= _ZERO else _ZERO
        pull += ratios[m] * max(loads[m] - ratios[m], _ZERO)
    stretch = _ONE
    if pull > stretch_slope:
        stretch = np.float32(solve_level(loads[:0], 0.0, loads, ratios, -stretch_slope, 1.0))
    cost, by_power = 2 * stretch_slope * float(stretch - _ONE), _ZERO
    for m in range(taken.size):
        own = stretch if of_level[m] >= _ZERO else _ONE
        pressed[m] = max(loads[m] - own * given[m], _ZERO)
        cost += np.float64(pressed[m] * pressed[m])
        taken[m], given[m] = pressed[m] / taken[m], own * pressed[m] / given[m]
        by_power -= given[m] * of_power[m]
    for p in range(values.shape[0]):
        factor = factors[p]
        for m in range(taken.size):
            loads[m] = -factor[m] * (taken[m] if factor[m] < _ZERO else given[m])
        for k in range(values.shape[1]):
            row, force = values[p, k], forces[p, k]
            for m in range(taken.size):
                force[m] = complex(loads[m] * row[m].real, loads[m] * row[m].imag)
    return cost / 2, float(by_power) / 2, float(stretch)


@compiled_in_place
def of_amplitudes(
    weights: Complex, scales: Real, floor: float, shifts: Real, top_slope: float, top: float,
    work: Real, pressed: Real, forces: Complex,
) -> tuple[float, float]:  # fmt: skip
    """The cost of amplitudes |weights| × ``scales`` (N,) outside ``floor`` × top to top, and that
    top, which goes where it costs least at ``top_slope``. ``top`` is a guess of it, and
    with no slope it stays there.

    ``shifts`` and ``pressed`` (2, N) are of the upper limits and the lower. ``work`` is (2, N).
    """
    high, low, ones = work[0], work[1], pressed[0]
    for n in range(scales.size):
        size = scales[n] * np.sqrt(weights[n].real ** 2 + weights[n].imag ** 2)
        high[n], low[n], ones[n] = size + shifts[0, n], size - shifts[1, n], _ONE
    if top_slope > 0:
        top = solve_level(low, floor, high, ones, -top_slope, top)
    highest, lowest, cost = np.float32(top), np.float32(floor * top), 2 * top_slope * top
    for n in range(scales.size):
        over, under = max(high[n] - highest, _ZERO), max(lowest - low[n], _ZERO)
        pressed[0, n], pressed[1, n] = over, under
        cost += np.float64(over * over + under * under)
        factor = (over - under) * scales[n] * scales[n] / max(high[n] - shifts[0, n], _TINY)
        forces[n] = complex(factor * weights[n].real, factor * weights[n].imag)
    return cost / 2, top
