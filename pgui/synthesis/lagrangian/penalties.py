"""The quadratic penalties on broken limits, and their gradients, compiled.

Each limit is brought to the form ``taken ≤ given``, between two magnitudes. With its scaled
multiplier, the ``shift``, its violation is (taken - given + shift)₊, and it costs half the square
of that. Costs and prices here are in units of the penalty parameter ρ. Complex vectors are stored
as pairs of reals.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pgui.common import Real
from pgui.native import compiled_in_place
from pgui.synthesis.level import solve_level

_ZERO, _ONE, _TINY = np.float32(0), np.float32(1), np.float32(1e-12)
_RISE = np.float32(2)
"""Where a skirt is still over its knee, it may rise by this many times its height over the knee."""


class Terms(NamedTuple):
    """M inequalities in the form of ``limits/model.py`` at G = 1, in single precision.

    ``factors`` is (P, M), and the others (M,). A ceiling whose ``decay`` is not zero lies on a
    skirt, and may instead stay under that share of the field at the sample before it. ``knee`` is
    the field there, relative to the ceiling, over which the skirt has not yet begun to fall.
    """

    factors: Real
    of_level: Real
    of_power: Real
    decay: Real
    knee: Real


@compiled_in_place
def magnitudes(fields: Real, terms: Terms, power: float, taken: Real, given: Real) -> None:
    """Write the roots (M,) of each inequality's negative terms and of its positive ones.

    ``fields`` (P, K, 2M) are the rows times K sets of weights, and ``power`` is wᴴAw.
    """
    of_level, of_power, narrow = terms.of_level, terms.of_power, np.float32(power)
    for m in range(taken.size):
        taken[m] = max(-of_level[m], _ZERO)
        given[m] = max(of_level[m], _ZERO) + of_power[m] * narrow
    for p in range(fields.shape[0]):
        factor = terms.factors[p]
        for k in range(fields.shape[1]):
            row = fields[p, k]
            for m in range(taken.size):
                term = factor[m] * (row[2 * m] * row[2 * m] + row[2 * m + 1] * row[2 * m + 1])
                taken[m] += max(-term, _ZERO)
                given[m] += max(term, _ZERO)
    for m in range(taken.size):
        taken[m], given[m] = np.sqrt(taken[m]) + _TINY, np.sqrt(given[m]) + _TINY


@compiled_in_place
def skirt_limits(terms: Terms, taken: Real, given: Real, least: float, limits: Real) -> None:
    """Write the multiple (M,) of its ceiling that each sample may reach: at ``least`` this."""
    decay, knee, after, narrow = terms.decay[1:], terms.knee[1:], limits[1:], np.float32(least)
    limits[0] = narrow
    for m in range(after.size):
        before = taken[m] / given[m]
        limit = decay[m] * before + _RISE * max(before - knee[m], _ZERO)
        after[m] = max(limit, narrow) if decay[m] > _ZERO else narrow


@compiled_in_place
def of_inequalities(
    fields: Real, terms: Terms, power: float, shifts: Real, relaxation_price: float,
    last_relaxation: float, work: Real, violations: Real, gradient: Real,
) -> tuple[float, float, float]:  # fmt: skip
    """The cost, its derivative by the power, and the relaxation. ``gradient`` is by the fields.

    Every limit but the floor may be relaxed by one factor of at least 1, at a price, so that an
    infeasible request ends at a near miss. Skirts take the last round's factor. ``work`` is (5, M).
    """
    taken, given, loads, elastic, limits = work[0], work[1], work[2], work[3], work[4]
    of_level, of_power, decay, knee = terms.of_level, terms.of_power, terms.decay, terms.knee
    magnitudes(fields, terms, power, taken, given)
    skirt_limits(terms, taken, given, last_relaxation, limits)
    strain = _ZERO
    for m in range(taken.size):
        loads[m] = taken[m] + shifts[m]
        elastic[m] = given[m] if (of_level[m] >= _ZERO) & (decay[m] == _ZERO) else _ZERO
        strain += elastic[m] * max(loads[m] - elastic[m], _ZERO)
    relaxation = _ONE
    if strain > relaxation_price:
        relaxation = np.float32(solve_level(loads[:0], 0.0, loads, elastic, -relaxation_price, 1.0))
    squares = by_power = _ZERO
    for m in range(taken.size):
        own = limits[m] if decay[m] > _ZERO else _ONE
        limits[m] = relaxation if elastic[m] > _ZERO else own
    for m in range(taken.size):
        violations[m] = loads[m] = max(loads[m] - limits[m] * given[m], _ZERO)
        squares += loads[m] * loads[m]
    # A skirt that rises also lifts the sample before it, unless its limit is the ceiling itself.
    ceiling = np.float32(last_relaxation)
    for m in range(taken.size - 1):
        slope = decay[m + 1] + (_RISE if taken[m] > knee[m + 1] * given[m] else _ZERO)
        lifts = (decay[m + 1] > _ZERO) & (limits[m + 1] > ceiling)
        loads[m] -= slope * violations[m + 1] * given[m + 1] / given[m] if lifts else _ZERO
    for m in range(taken.size):
        taken[m], given[m] = loads[m] / taken[m], limits[m] * violations[m] / given[m]
        by_power -= given[m] * of_power[m]
    for p in range(fields.shape[0]):
        factor = terms.factors[p]
        for m in range(taken.size):
            loads[m] = -factor[m] * (taken[m] if factor[m] < _ZERO else given[m])
        for k in range(fields.shape[1]):
            row, slopes = fields[p, k], gradient[p, k]
            for m in range(taken.size):
                slopes[2 * m], slopes[2 * m + 1] = loads[m] * row[2 * m], loads[m] * row[2 * m + 1]
    cost = relaxation_price * np.float64(relaxation - _ONE) + np.float64(squares) / 2
    return cost, np.float64(by_power) / 2, np.float64(relaxation)


@compiled_in_place
def of_amplitudes(
    weights: Real, scales: Real, floor: float, shifts: Real, peak_price: float, peak: float,
    highest_peak: float, work: Real, violations: Real, gradient: Real,
) -> tuple[float, float]:  # fmt: skip
    """The cost of amplitudes |weights| × ``scales`` (N,) outside ``floor`` × peak to peak, and
    that peak, which goes where it costs least at its price, up to ``highest_peak``.

    ``peak`` is a guess. ``shifts`` and ``violations`` (2, N) are of the upper limits and the lower.
    ``work`` is (3, N).
    """
    size, high, low, over, under = work[0], work[1], work[2], violations[0], violations[1]
    for n in range(scales.size):
        size[n] = scales[n] * np.sqrt(weights[2 * n] ** 2 + weights[2 * n + 1] ** 2)
    for n in range(scales.size):
        high[n], low[n], over[n] = size[n] + shifts[0, n], size[n] - shifts[1, n], _ONE
    peak = solve_level(low, floor, high, over, -peak_price, peak) if peak_price else highest_peak
    peak = min(peak, highest_peak)
    highest, lowest, squares = np.float32(peak), np.float32(floor * peak), _ZERO
    for n in range(scales.size):
        over[n], under[n] = max(high[n] - highest, _ZERO), max(lowest - low[n], _ZERO)
        squares += over[n] * over[n] + under[n] * under[n]
    for n in range(scales.size):
        factor = (over[n] - under[n]) * scales[n] * scales[n] / max(size[n], _TINY)
        gradient[2 * n], gradient[2 * n + 1] = factor * weights[2 * n], factor * weights[2 * n + 1]
    return peak_price * peak + np.float64(squares) / 2, peak
