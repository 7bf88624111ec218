"""The compiled tabu search over the states of coarse phase shifters.

Each step makes the best change of one port by one state, even if that raises the cost. The port may
then not change again for some steps, which keeps the search from falling straight back.
"""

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
from pgui.native import compiled, compiled_in_place

_TENURE_SHARE, _LEAST_TENURE = 0.12, 2
"""A port rests for a random number of steps, from the second up to this share of the ports more."""
_EXCESS_COST = 3.0
"""The dB of the objective that a dB over a ceiling counts for, in choosing the codes to keep."""
_MOST_WORK = 6e8
"""The moves × rows of one search, which take some 0.1 s."""


def affordable_steps(tables: CostTables, states: int, steps_per_port: int) -> int:
    """So many steps for each port, or as many as the work allows with so many phase ``states``."""
    ports, rows = tables.real.shape
    return int(min(_MOST_WORK / max(ports * min(states - 1, 2) * rows, 1), steps_per_port * ports))


@compiled_in_place
def _merit(tables: CostTables, yr: Real, yi: Real, radiated: float, values: Real) -> float:
    """The lowest floor over G, lowered for the worst excess over a ceiling. ``values`` is room."""
    size, lowest = values.size, np.float32(1e30)
    values[:] = 0
    for part in range(len(tables.factors)):
        factors, re, im = tables.factors[part], yr[part * size :], yi[part * size :]
        for m in range(size):
            values[m] += factors[m] * (re[m] * re[m] + im[m] * im[m])
    for m in range(size):
        lowest = min(lowest, values[m] if tables.offsets[m] < 0 else lowest)
    excess, scale = np.float32(0), np.float32(1) / max(lowest, np.float32(1e-20))
    for m in range(size):
        excess = max(excess, -(values[m] * scale + tables.offsets[m]) / tables.importance[m])
    level = max(tables.gain * radiated, tables.intensity)
    return float(lowest / level / (1 + excess) ** _EXCESS_COST)


@compiled
def tabu_search(
    tables: CostTables,
    options: Complex,
    sizes: Ints,
    phases: Ints,
    steps: int,
    random: NDArray[np.uint64],
    best: Ints,
) -> float:
    """Take so many ``steps`` from the states ``phases`` (N,), which change in place.

    Port n has the ``sizes[n]`` settings ``options[n]``, in order round the circle. The states with
    the highest merit are written to ``best`` (N,), and that merit is returned: it is the lowest
    level of the floor as a share of the aim, if no ceiling is passed.
    """
    count = phases.size
    setting = np.empty(count, np.complex128)
    for port in range(count):
        setting[port], best[port] = options[port, phases[port]], phases[port]
    yr, yi, pushed, radiated = pattern_of(tables, setting)
    values, free_from = np.empty(tables.offsets.size, np.float32), np.zeros(count, np.int64)
    highest = _merit(tables, yr, yi, radiated, values)
    record = cost_after(tables, yr, yi, 0, 0j, radiated)
    for step in range(steps):
        chosen, chosen_phase, chosen_cost = -1, 0, 1e300
        for port in range(count):
            for way in range(min(sizes[port] - 1, 2)):
                phase = (phases[port] + 1 - 2 * way) % sizes[port]
                change = options[port, phase] - setting[port]
                after = radiated + power_change(tables, pushed, port, change)
                cost = cost_after(tables, yr, yi, port, change, max(after, 1e-9))
                # A resting port may change after all, if that sets a record.
                if cost < chosen_cost and (free_from[port] <= step or cost < 0.999 * record):
                    chosen, chosen_phase, chosen_cost = port, phase, cost
        if chosen < 0:
            continue
        change = options[chosen, chosen_phase] - setting[chosen]
        radiated += power_change(tables, pushed, chosen, change)
        apply_change(tables, yr, yi, pushed, chosen, change)
        setting[chosen] += change
        phases[chosen], record = chosen_phase, min(record, chosen_cost)
        spread = _LEAST_TENURE + _TENURE_SHARE * count
        free_from[chosen] = step + _LEAST_TENURE + int(uniform(random) * spread)
        merit = _merit(tables, yr, yi, max(radiated, 1e-9), values)
        if merit > highest:
            highest = merit
            for port in range(count):
                best[port] = phases[port]
    return highest
