"""A request solved along one quantity of the beam, and the widest beam that keeps a G0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Progress, Steps, report_as, require_choice, require_range
from pgui.design import Design
from pgui.result import Result
from pgui.solving import solve_steps
from pgui.studies.series import Series
from pgui.studies.sweeping.quantities import MAX_POINTS, QUANTITIES
from pgui.studies.sweeping.quantities import steps_between as steps_between


@dataclass(frozen=True)
class Solved(Progress):
    """One more result of a series."""

    result: Result | None = None


@dataclass(frozen=True, eq=False)
class Sweep(Series):
    """A result for each of the ``values`` of one of ``QUANTITIES``."""

    quantity: str
    results: list[Result]

    @property
    def values(self) -> list[float]:
        field = QUANTITIES[self.quantity].field
        return [getattr(result.design.beam, field) for result in self.results]

    @property
    def names(self) -> list[str]:
        return [f"{value:g}{QUANTITIES[self.quantity].unit}" for value in self.values]

    def __str__(self) -> str:
        return f"{self.tally('points')}."


def solve_each(
    design: Design, changes: Sequence[tuple[str, dict[str, float]]], noun: str
) -> Steps[list[Result]]:
    """A full solve for each named change of the beam. All are checked before any is solved."""
    designs = []
    for name, change in changes:
        try:
            designs.append(design.with_beam(**change))
        except InputError as error:
            raise InputError(f"At {name}: {error}") from None
    results = []
    for number, point in enumerate(designs):
        stage = f"Solving {noun} {number + 1} of {len(designs)}"
        try:
            result = yield from report_as(
                solve_steps(point), Progress(stage, number / len(designs))
            )
        except InputError as error:
            raise InputError(f"At {changes[number][0]}: {error}") from None
        results.append(result)
        yield Solved(stage, (number + 1) / len(designs), result)
    return results


def _require_width(design: Design) -> None:
    if design.beam.is_difference:
        raise InputError("A difference beam has no beamwidth to vary.")


def sweep_steps(design: Design, quantity: str, values: Sequence[float]) -> Steps[list[Result]]:
    require_choice("The swept quantity", quantity, tuple(QUANTITIES))
    require_range("The number of points", len(values), 1, MAX_POINTS)
    field = QUANTITIES[quantity].field
    if field == "beamwidth_deg":
        _require_width(design)
    changes = [(f"{quantity} {value:g}", {field: float(value)}) for value in values]
    return (yield from solve_each(design, changes, "point"))


def widest_steps(
    design: Design, g0_dbi: float, tried: list[Result] | None = None
) -> Steps[Result | None]:
    """The widest beam, to 0.1°, that meets the request with at least this G0. None if none does.

    Every result on the way is added to ``tried``.
    """
    _require_width(design)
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
        if tried is not None:
            tried.append(result)
        yield Solved(progress.stage, progress.fraction, result)
        if result.met and result.g0_dbi >= g0_dbi:
            kept, best = tenths, result
        else:
            lost = tenths
    return best
