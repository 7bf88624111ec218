"""G0 and oSLL against one quantity of the beam, and the widest beam that keeps a G0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Progress, Steps, report_as, require_choice, require_range
from pgui.design import Design
from pgui.result import Result
from pgui.solving import solve_steps

QUANTITIES = {"center": "center_deg", "beamwidth": "beamwidth_deg", "sll": "sll_db"}
MAX_POINTS = 2000


@dataclass(frozen=True)
class Solved(Progress):
    """One more result of a series."""

    result: Result | None = None


def steps_between(first: float, last: float, step: float) -> list[float]:
    """From ``first`` towards ``last``, which is included if a step lands on it."""
    require_range("The step", abs(step), 1e-6, 1e6)
    count = abs(last - first) / abs(step) + 1
    require_range("The number of points", count, 1, MAX_POINTS)
    return (
        (first + np.copysign(step, last - first) * np.arange(int(count + 1e-9))).round(9).tolist()
    )


def sweep_steps(design: Design, quantity: str, values: Sequence[float]) -> Steps[list[Result]]:
    """A full solve at each value. All are checked before the first is solved."""
    require_choice("The swept quantity", quantity, tuple(QUANTITIES))
    designs = []
    for value in values:
        try:
            designs.append(design.with_beam(**{QUANTITIES[quantity]: value}))
        except InputError as error:
            raise InputError(f"At {quantity} {value:g}: {error}") from None
    results = []
    for number, point in enumerate(designs):
        stage = f"Solving point {number + 1} of {len(designs)}"
        result = yield from report_as(solve_steps(point), Progress(stage, number / len(designs)))
        results.append(result)
        yield Solved(stage, (number + 1) / len(designs), result)
    return results


def widest_steps(design: Design, g0_dbi: float) -> Steps[Result | None]:
    """The widest beam, to 0.1°, that meets the request with at least this G0. None if none does."""
    require_range("The G0 to keep", g0_dbi, -100, 100, " dBi")
    kept, lost, best = -1, int(10 * design.beam.region_at().widest_deg + 1e-6) + 1, None
    total = np.log2(lost + 1)
    while lost - kept > 1:
        tenths = (kept + lost) // 2
        progress = Progress(f"Trying {tenths / 10:g}°", 1 - np.log2(lost - kept) / total)
        try:
            trial = design.with_beam(beamwidth_deg=tenths / 10)
            result = yield from report_as(solve_steps(trial), progress)
        except InputError:  # this wide, it runs into a keep-out or off the data
            if tenths == 0:
                raise
            lost = tenths
            continue
        yield Solved(progress.stage, progress.fraction, result)
        if result.met and result.g0_dbi >= g0_dbi:
            kept, best = tenths, result
        else:
            lost = tenths
    return best
