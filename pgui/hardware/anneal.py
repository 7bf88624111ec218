"""The compiled inner loop of the code search: simulated annealing over single code changes."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pgui.common import Complex, Ints, Real
from pgui.hardware.code_cost import (
    CostTables,
    apply_change,
    cost_after,
    pattern_of,
    power_change,
    uniform,
)
from pgui.native import compiled

_HOPELESS_RISE = 12.0
"""A rise of the cost by so many temperatures is accepted too seldom to be worth a random number."""


@compiled
def anneal(
    tables: CostTables, levels: Complex, turns: Complex, sizes: Ints, shifts: Ints, strides: Ints,
    states: Ints, temperatures: Real, moves: int, random: NDArray[np.uint64], best: Ints,
) -> float:  # fmt: skip
    """Try ``moves`` changes at each temperature. Returns the lowest cost met, at ``best``.

    ``states`` (2, N), amplitude and phase, change in place, by at most ``strides`` at a time.
    ``levels`` to ``strides`` are ``StateSpace.kernel_tables``.
    """
    count = states.shape[1]
    setting = np.empty(count, np.complex128)
    for n in range(count):
        setting[n] = levels[n % len(levels), states[0, n]] * turns[n % len(turns), states[1, n]]
        best[0, n], best[1, n] = states[0, n], states[1, n]
    yr, yi, pushed, radiated = pattern_of(tables, setting)
    cost = lowest = cost_after(tables, yr, yi, 0, 0j, radiated)
    for move in range(moves * temperatures.size):
        n = int(uniform(random) * count)
        kind = int(uniform(random) * 12)  # mostly one of amplitude and phase, sometimes both
        amplitude, phase = states[0, n], states[1, n]
        if kind % 6 < 2 or kind >= 8:
            amplitude += (1 - 2 * (kind & 1)) * (1 + int(uniform(random) ** 2 * strides[0]))
        if 2 <= kind % 6 <= 5 or kind >= 8:
            sign = 1 if uniform(random) < 0.5 else -1
            phase += sign * (1 + int(uniform(random) ** 2 * strides[1]))
        if not 0 <= amplitude < sizes[0, n]:
            continue
        row = n % len(levels)
        # The phase shifter takes back what the attenuator's new state does to the phase.
        phase = (phase + shifts[row, states[0, n]] - shifts[row, amplitude]) % sizes[1, n]
        change = levels[row, amplitude] * turns[n % len(turns), phase] - setting[n]
        after = radiated + power_change(tables, pushed, n, change)
        if after < 1e-9:
            continue
        trial = cost_after(tables, yr, yi, n, change, after)
        rise = (trial - cost) / temperatures[move // moves]
        if rise > 0 and (rise > _HOPELESS_RISE or uniform(random) > np.exp(-rise)):
            continue
        apply_change(tables, yr, yi, pushed, n, change)
        setting[n] += change
        states[0, n], states[1, n], radiated, cost = amplitude, phase, after, trial
        if cost < lowest:
            lowest = cost
            for k in range(count):
                best[0, k], best[1, k] = states[0, k], states[1, k]
    return lowest
