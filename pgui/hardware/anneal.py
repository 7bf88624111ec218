"""The compiled inner loop of the code search: simulated annealing over single code changes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgui.common import Complex, Ints, Real
from pgui.native import compiled

_ZERO = np.float32(0)


@compiled
def _uniform(state: NDArray[np.uint64]) -> float:
    """The next number in [0, 1) of a 64-bit linear congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(state[0] >> np.uint64(11)) / 2.0**53


@compiled
def _power(yr: Real, yi: Real, fr: Real, fi: Real, re: Any, im: Any, row: int) -> Any:
    """|y + f·change|² of one row."""
    a, b = yr[row] + fr[row] * re - fi[row] * im, yi[row] + fr[row] * im + fi[row] * re
    return a * a + b * b


@compiled
def _cost(
    yr: Real, yi: Real, fr: Real, fi: Real, change: complex, level: float, factors: Real,
    offsets: Real,
) -> float:  # fmt: skip
    """The sum of the squares of the margins that are negative after the change."""
    re, im, scale = np.float32(change.real), np.float32(change.imag), np.float32(1 / level)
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


@compiled
def anneal(
    real: Real, imag: Real, factors: Real, offsets: Real, power: Complex, target: float,
    levels: Complex, turns: Complex, sizes: Ints, shifts: Ints, strides: Ints, states: Ints,
    temperatures: Real, moves: int, random: NDArray[np.uint64], best: Ints,
) -> float:  # fmt: skip
    """Try ``moves`` changes at each temperature. Returns the lowest cost met, at ``best``.

    ``real`` and ``imag`` (N, P·M) are each setting's share of the rows y of M inequalities, in one
    part or two. A margin is Σₚ ``factors`` |y|² / G + ``offsets``, where G is ``target`` ×
    sᴴ ``power`` s, or ``target`` alone where ``power`` is zero.
    ``states`` (2, N), amplitude and phase, change in place, by at most ``strides`` at a time.
    ``levels`` to ``strides`` are ``StateSpace.kernel_tables``.
    """
    count, size = real.shape
    setting = np.empty(count, np.complex128)
    pushed = np.zeros(count, np.complex128)
    yr, yi = np.zeros(size, np.float32), np.zeros(size, np.float32)
    radiated = 0.0 if power[0, 0].real > 0 else 1.0
    for n in range(count):
        setting[n] = levels[n % len(levels), states[0, n]] * turns[n % len(turns), states[1, n]]
        radiated += 2 * (setting[n].conjugate() * pushed[n]).real
        radiated += abs(setting[n]) ** 2 * power[n, n].real
        _apply(yr, yi, real[n], imag[n], pushed, power[n], setting[n])
    cost = lowest = _cost(yr, yi, real[0], imag[0], 0j, target * radiated, factors, offsets)
    for n in range(count):
        best[0, n], best[1, n] = states[0, n], states[1, n]
    for move in range(moves * temperatures.size):
        n = int(_uniform(random) * count)
        kind = int(_uniform(random) * 12)  # mostly one of amplitude and phase, sometimes both
        amplitude, phase = states[0, n], states[1, n]
        if kind % 6 < 2 or kind >= 8:
            amplitude += (1 - 2 * (kind & 1)) * (1 + int(_uniform(random) ** 2 * strides[0]))
        if 2 <= kind % 6 <= 5 or kind >= 8:
            sign = 1 if _uniform(random) < 0.5 else -1
            phase += sign * (1 + int(_uniform(random) ** 2 * strides[1]))
        if not 0 <= amplitude < sizes[0, n]:
            continue
        row = n % len(levels)
        # The phase shifter takes back what the attenuator's new state does to the phase.
        phase = (phase + shifts[row, states[0, n]] - shifts[row, amplitude]) % sizes[1, n]
        change = levels[row, amplitude] * turns[n % len(turns), phase] - setting[n]
        after = radiated + 2 * (change.conjugate() * pushed[n]).real
        after += (change.real**2 + change.imag**2) * power[n, n].real
        if after < 1e-9:
            continue
        trial = _cost(yr, yi, real[n], imag[n], change, target * after, factors, offsets)
        rise = (trial - cost) / temperatures[move // moves]
        if rise > 0 and (rise > 12 or _uniform(random) > np.exp(-rise)):
            continue
        _apply(yr, yi, real[n], imag[n], pushed, power[n], change)
        setting[n] += change
        states[0, n], states[1, n], radiated, cost = amplitude, phase, after, trial
        if cost < lowest:
            lowest = cost
            for k in range(count):
                best[0, k], best[1, k] = states[0, k], states[1, k]
    return lowest


@compiled
def _apply(
    yr: Real, yi: Real, fr: Real, fi: Real, pushed: Complex, power_row: Complex, change: complex
) -> None:
    re, im = np.float32(change.real), np.float32(change.imag)
    for m in range(yr.size):
        yr[m] += fr[m] * re - fi[m] * im
    for m in range(yi.size):
        yi[m] += fr[m] * im + fi[m] * re
    for k in range(pushed.size):
        pushed[k] += power_row[k].conjugate() * change
