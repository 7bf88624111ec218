"""One round of the method of multipliers, compiled but for the products with the rows.

The floor is held at G = 1. A round takes L-BFGS steps on

    power_price · P / P₀  +  2 · peak_price · peak / peak₀  +  ρ · (the costs of ``penalties.py``),

where P is the power, ``peak`` the largest amplitude, and ₀ marks a value at the round's start. The
first term is the objective for gain, and the second for EIRP. Then each multiplier becomes ρ times
its limit's violation. Complex vectors are stored as pairs of reals, in single precision.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pgui.common import Real
from pgui.native import compiled, compiled_in_place
from pgui.synthesis.lagrangian import lbfgs, penalties
from pgui.synthesis.lagrangian.lbfgs import Memory, add_multiple, dot
from pgui.synthesis.lagrangian.penalties import Terms

SCALARS = np.dtype([
    (name, float) for name in (
        # Given: the prices, and the limits on the peak, the power and the supergain.
        "power_price", "peak_price", "excess_cost", "amplitude_floor", "highest_peak",
        "highest_power", "highest_supergain",
        # At the current weights, with the objective's derivatives by the power and by Σ|w|².
        "objective", "power", "peak", "relaxation", "by_power", "by_norm",
        "power_violation", "supergain_violation",
        # Fixed during a round: its ρ, its first values, and two multipliers.
        "penalty", "first_power", "first_peak", "first_relaxation", "power_dual", "supergain_dual",
        # After a round: see ``Lagrangian``.
        "lowest", "excess", "lift", "owed",
    )
])  # fmt: skip
UNLIMITED = 1e30
_LOADING = 1e-3
"""Σ|w|² is added to the power at this rate, which keeps out the modes that do not radiate."""
_SUPERGAIN_SCALE = 0.2
"""The limit on supergain is strongly curved and holds little force, so it is scaled down."""
_LEAST_PRICE = 0.003
"""Beside a required level, the objective keeps at least this price."""
_ARMIJO, _MOST_TRIALS = 1e-4, 8
"""A step must bring this share of the fall that its slope predicts. It is shortened so often."""
_ROUNDING = 2e-7
"""A rise of the objective by less than this is single precision's."""


class State(NamedTuple):
    """What a run keeps between rounds. It has N weights, of which the ``free`` ones move.

    ``norms`` (2N,) weigh Σ|w|². Amplitudes are |w| times ``scales`` (N,), which is empty if they
    are not limited, and ``amplitude_duals`` (2, N) belong to their upper and lower limits.
    """

    weights: Real
    free: Real
    norms: Real
    scales: Real
    amplitude_duals: Real
    memory: Memory
    scalars: np.ndarray


class Round(NamedTuple):
    """The arrays of one round. ``fields`` (P, K, 2M) and ``radiated`` (2N,) are the rows and the
    power matrix times the weights, and ``by_fields`` is the penalties' gradient by them."""

    terms: Terms
    fields: Real
    radiated: Real
    shifts: Real
    violations: Real
    by_fields: Real
    work: Real
    amplitude_shifts: Real
    amplitude_violations: Real
    by_weights: Real
    amplitude_work: Real
    gradient: Real
    direction: Real


@compiled_in_place
def _evaluate(state: State, at: Round) -> None:
    """The objective at the current weights, and its derivatives."""
    s = state.scalars[0]
    s.power = max(dot(state.weights, at.radiated), 1e-30)
    cost, by_power, s.relaxation = penalties.of_inequalities(
        at.fields, at.terms, s.power, at.shifts, 2 * s.excess_cost / s.first_relaxation / s.penalty,
        s.first_relaxation, at.work, at.violations, at.by_fields,
    )  # fmt: skip
    if state.scales.size:
        more, s.peak = penalties.of_amplitudes(
            state.weights, state.scales, s.amplitude_floor, at.amplitude_shifts,
            2 * s.peak_price / s.first_peak / s.penalty, s.peak, s.highest_peak,
            at.amplitude_work, at.amplitude_violations, at.by_weights,
        )  # fmt: skip
        cost += more
    norm = 0.0
    for i in range(state.weights.size):
        norm += state.norms[i] * state.weights[i] ** 2
    root = np.sqrt(s.power / s.highest_power)
    s.power_violation = max(root - 1 + s.power_dual / s.penalty, 0)
    by_power += s.power_violation * root / (2 * s.power)
    root = _SUPERGAIN_SCALE * np.sqrt(norm / s.power / s.highest_supergain)
    s.supergain_violation = max(root - _SUPERGAIN_SCALE + s.supergain_dual / s.penalty, 0)
    by_power -= s.supergain_violation * root / (2 * s.power)
    cost += (s.power_violation**2 + s.supergain_violation**2) / 2
    price = s.power_price / s.first_power
    s.objective = s.penalty * cost + price * (s.power + _LOADING * norm)
    s.by_power = s.penalty * by_power + price
    s.by_norm = s.penalty * s.supergain_violation * root / (2 * norm) + price * _LOADING


@compiled
def begin_round(
    state: State, terms: Terms, duals: Real, fields: Real, radiated: Real, penalty: float
) -> Round:
    """From the rows and the power matrix times the weights, which the round goes on to change."""
    s, weights, count, ports = state.scalars[0], state.weights, duals.size, state.scales.size
    at = Round(
        terms, fields, radiated, np.empty_like(duals), np.empty_like(duals), np.empty_like(fields),
        np.empty((5, count), np.float32), np.empty((2, ports), np.float32),
        np.empty((2, ports), np.float32), np.zeros_like(weights), np.empty((3, ports), np.float32),
        np.zeros_like(weights), np.zeros_like(weights),
    )  # fmt: skip
    for m in range(count):
        at.shifts[m] = duals[m] / penalty
    mean = 1e-30
    for n in range(ports):
        mean += state.scales[n] * np.sqrt(weights[2 * n] ** 2 + weights[2 * n + 1] ** 2) / ports
        for side in range(2):
            at.amplitude_shifts[side, n] = state.amplitude_duals[side, n] / penalty
    s.penalty, s.first_relaxation = penalty, s.relaxation
    s.first_power = max(dot(weights, radiated), 1e-30)
    # A peak under the mean amplitude is still on its way: priced as it is, it would collapse.
    s.first_peak = max(s.peak, mean)
    _evaluate(state, at)
    return at


@compiled_in_place
def next_direction(state: State, at: Round, pulled: Real) -> None:
    """Write the next direction. ``pulled`` (2N,) is the rows' adjoint times ``by_fields``."""
    s, gradient = state.scalars[0], at.gradient
    penalty = np.float32(s.penalty)
    by_power, by_norm = np.float32(2 * s.by_power), np.float32(2 * s.by_norm)
    for i in range(gradient.size):
        new = penalty * (pulled[i] + at.by_weights[i]) + by_power * at.radiated[i]
        new = state.free[i] * (new + by_norm * state.norms[i] * state.weights[i])
        gradient[i], pulled[i] = new, new - gradient[i]
    lbfgs.remember(state.memory, at.direction, pulled)
    lbfgs.find_direction(state.memory, gradient, state.weights, at.direction)


@compiled_in_place
def _move(state: State, at: Round, fields: Real, radiated: Real, length: float) -> None:
    add_multiple(state.weights, length, at.direction)
    add_multiple(at.radiated, length, radiated)
    for p in range(fields.shape[0]):
        for k in range(fields.shape[1]):
            add_multiple(at.fields[p, k], length, fields[p, k])
    _evaluate(state, at)


@compiled_in_place
def line_search(state: State, at: Round, fields: Real, radiated: Real) -> bool:
    """Step along the direction, given its products with the rows and the power matrix. Those are
    linear, so a shorter trial takes no product. False if no step lowers the objective."""
    s = state.scalars[0]
    before, slope, length, gone = s.objective, dot(at.gradient, at.direction), 1.0, 0.0
    for _ in range(_MOST_TRIALS if slope < 0 else 0):
        _move(state, at, fields, radiated, length - gone)
        gone, rise = length, s.objective - before
        if rise <= _ARMIJO * length * slope + _ROUNDING:
            add_multiple(at.direction, length - 1, at.direction)
            return True
        length *= min(max(length * slope / (2 * (length * slope - rise)), 0.1), 0.5)
    _move(state, at, fields, radiated, -gone)
    state.memory.total[0] = 0
    return False


@compiled_in_place
def _take_up(duals: Real, violations: Real, shifts: Real, penalty: float) -> float:
    """Update multipliers. Returns them times what their limits are still broken by."""
    for m in range(duals.size):
        duals[m] = penalty * violations[m]
    return dot(duals, violations) - dot(duals, shifts)


@compiled_in_place
def end_round(state: State, at: Round, duals: Real) -> None:
    """Update the multipliers, and the prices, and note the figures of the weights."""
    s, terms = state.scalars[0], at.terms
    s.owed = _take_up(duals, at.violations, at.shifts, s.penalty)
    on_peak = 0.0
    for side in range(2):
        own = state.amplitude_duals[side]
        s.owed += _take_up(own, at.amplitude_violations[side], at.amplitude_shifts[side], s.penalty)
        for n in range(own.size):
            on_peak += own[n] * s.peak * (-s.amplitude_floor if side else 1)
    s.owed += s.power_violation * (s.penalty * s.power_violation - s.power_dual)
    s.owed += s.supergain_violation * (s.penalty * s.supergain_violation - s.supergain_dual)
    s.power_dual = min(s.penalty * s.power_violation, 2)
    s.supergain_dual = s.penalty * s.supergain_violation
    # A required level takes its share of the price from the objective, so that ρ keeps its scale.
    if s.highest_power < UNLIMITED:
        s.owed /= s.peak_price
        s.peak_price = max(s.peak_price / (s.peak_price + s.power_dual / 2), _LEAST_PRICE)
    elif s.highest_peak < UNLIMITED and s.peak_price:
        s.owed /= s.power_price
        s.power_price = max(s.power_price / (s.power_price + max(on_peak, 0) / 2), _LEAST_PRICE)

    taken, given, limits = at.work[0], at.work[1], at.work[2]
    penalties.magnitudes(at.fields, terms, s.power, taken, given)
    penalties.skirt_limits(terms, taken, given, 1.0, limits)
    on_floor, elsewhere, lifted, held = 1e-30, 1.0, 0.0, 0.0
    for m in range(taken.size):
        ratio = taken[m] / (given[m] * limits[m])
        if terms.of_level[m] < 0:
            on_floor, held = max(on_floor, ratio), held + at.violations[m] + 1e-12
            lifted += ratio * (at.violations[m] + 1e-12)
        else:
            elsewhere = max(elsewhere, ratio)
    s.lowest, s.excess, s.lift = 1 / on_floor, elsewhere - 1, lifted / held
