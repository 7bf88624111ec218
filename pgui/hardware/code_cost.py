"""What the compiled code searches share: the cost of a set of codes, and a change of one setting.

The rows y = F s of M inequalities, in one part or two, are kept up to date as the settings s
change. Real and imaginary parts are held apart in single precision, so that the loops vectorize.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgui.common import Complex, Real
from pgui.native import compiled, compiled_in_place

_ZERO = np.float32(0)


class CostTables(NamedTuple):
    """A margin is Σₚ ``factors`` |y|² / G + ``offsets``, and the cost the sum of the squares of the
    negative ones.

    ``real`` and ``imag`` (N, P·M) are each setting's share of the rows. ``factors`` (P, M) and
    ``offsets`` (M,) are already times the rows' ``importance`` (M,). The floor's level G is the
    larger of ``gain`` × sᴴ ``power`` s and ``intensity``: one is the aim for the objective, and the
    other the required level of the other quantity, or zero.
    """

    real: Real
    imag: Real
    factors: Real
    offsets: Real
    importance: Real
    power: Complex
    gain: float
    intensity: float


@compiled_in_place
def uniform(state: NDArray[np.uint64]) -> float:
    """The next number in [0, 1) of a 64-bit linear congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(state[0] >> np.uint64(11)) / 2.0**53


@compiled_in_place
def _power(yr: Real, yi: Real, fr: Real, fi: Real, re: Any, im: Any, row: int) -> Any:
    """|y + f·change|² of one row."""
    a, b = yr[row] + fr[row] * re - fi[row] * im, yi[row] + fr[row] * im + fi[row] * re
    return a * a + b * b


@compiled_in_place
def cost_after(
    tables: CostTables, yr: Real, yi: Real, port: int, change: complex, radiated: float
) -> float:
    """The cost once this port's setting has changed so, which leaves this radiated power."""
    fr, fi, factors, offsets = tables.real[port], tables.imag[port], tables.factors, tables.offsets
    re, im = np.float32(change.real), np.float32(change.imag)
    scale = np.float32(1 / max(tables.gain * radiated, tables.intensity))
    total, size, first, second = _ZERO, offsets.size, factors[0], factors[-1]
    if len(factors) == 1:
        for m in range(size):
            margin = first[m] * _power(yr, yi, fr, fi, re, im, m) * scale + offsets[m]
            total += margin * margin if margin < _ZERO else _ZERO
        return np.float64(total)
    zr, zi, gr, gi = yr[size:], yi[size:], fr[size:], fi[size:]
    for m in range(size):
        value = first[m] * _power(yr, yi, fr, fi, re, im, m)
        margin = (value + second[m] * _power(zr, zi, gr, gi, re, im, m)) * scale + offsets[m]
        total += margin * margin if margin < _ZERO else _ZERO
    return np.float64(total)


@compiled_in_place
def power_change(tables: CostTables, pushed: Complex, port: int, change: complex) -> float:
    """By how much sᴴ A s changes with this port's setting, where ``pushed`` (N,) is A s."""
    own = (change.real**2 + change.imag**2) * tables.power[port, port].real
    return float(2 * (change.conjugate() * pushed[port]).real + own)


@compiled_in_place
def apply_change(
    tables: CostTables, yr: Real, yi: Real, pushed: Complex, port: int, change: complex
) -> None:
    """Bring the rows and A s up to date with a change of this port's setting."""
    fr, fi, power_row = tables.real[port], tables.imag[port], tables.power[port]
    re, im = np.float32(change.real), np.float32(change.imag)
    for m in range(yr.size):
        yr[m] += fr[m] * re - fi[m] * im
    for m in range(yi.size):
        yi[m] += fr[m] * im + fi[m] * re
    for k in range(pushed.size):
        pushed[k] += power_row[k].conjugate() * change


@compiled
def pattern_of(tables: CostTables, settings: Complex) -> tuple[Real, Real, Complex, float]:
    """The rows' real and imaginary parts, A s and sᴴ A s, of these settings (N,)."""
    count, size = tables.real.shape
    yr, yi = np.zeros(size, np.float32), np.zeros(size, np.float32)
    pushed, radiated = np.zeros(count, np.complex128), 0.0
    for port in range(count):
        radiated += power_change(tables, pushed, port, settings[port])
        apply_change(tables, yr, yi, pushed, port, settings[port])
    return yr, yi, pushed, radiated
