"""The highest EIRP at each G0, from the weights for gain to those for EIRP.

Importing this module loads no solver.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pgui.common import InputError, Progress, Steps, list_some, report_as, require_range
from pgui.design import Design
from pgui.result import Result
from pgui.studies.series import Series

USUAL_POINTS, MOST_POINTS = 9, 200
_SPACING_POWER = 2
"""The G0 that is given up grows as this power of a point's number. The first hundredths of a dB win
most of the EIRP, so the points must crowd there."""
_NEAR_BEST_DB = 0.5
"""The summary names the point with the most gain that is this near to the highest EIRP."""
_SAME_DB = 0.005
"""Figures that differ by less than this look the same in a table."""


def at_point(design: Design, objective: str, required_g0_dbi: float | None) -> Design:
    """The design with this objective and required G0."""
    hardware = replace(design.hardware, objective=objective)
    return replace(design, hardware=hardware, required_g0_dbi=required_g0_dbi)


def eirp_of(result: Result) -> float:
    """The EIRP in dBm, which every point of a trade-off has."""
    assert result.eirp_dbm is not None
    return result.eirp_dbm


def point_name(design: Design) -> str:
    """What a point of the trade-off is solved for."""
    if design.hardware.objective == "gain":
        return "Most gain"
    required_dbi = design.required_g0_dbi
    return "Most EIRP" if required_dbi is None else f"G0 ≥ {required_dbi:g} dBi"


def _beats(first: Result, second: Result) -> bool:
    """Whether the first has at least as much of both, to the digits that are shown."""
    return first.g0_dbi > second.g0_dbi - _SAME_DB and eirp_of(first) > eirp_of(second) - _SAME_DB


@dataclass(frozen=True, eq=False)
class Tradeoff(Series):
    """``solved`` holds every solve: that for gain, and then those for EIRP by falling required G0.

    ``results`` are those that make the curve: they are met, and no other beats them in both G0 and
    EIRP. Each one's design is an ordinary request, and solving it gives those weights again.
    """

    solved: list[Result]

    @property
    def results(self) -> list[Result]:
        kept: list[Result] = []
        for result in (result for result in self.solved if result.met):
            if not any(_beats(other, result) for other in kept):
                kept = [*(other for other in kept if not _beats(result, other)), result]
        return sorted(kept, key=lambda result: -result.g0_dbi) or self.solved[:1]

    @property
    def names(self) -> list[str]:
        return [point_name(result.design) for result in self.results]

    @property
    def g0_dbi(self) -> list[float]:
        """The G0 of each of ``results``, falling."""
        return [result.g0_dbi for result in self.results]

    @property
    def eirp_dbm(self) -> list[float]:
        """The EIRP of each of ``results``, rising."""
        return [eirp_of(result) for result in self.results]

    @property
    def notes(self) -> tuple[str, ...]:
        shown = self.results
        left_out = [result for result in self.solved if result not in shown]
        own = [
            f"Left off the curve, {why}: {list_some(names)}."
            for met, why in ((False, "as not met"), (True, "as another point has as much of both"))
            if (names := [point_name(result.design) for result in left_out if result.met == met])
        ]
        return (*own, *super().notes)

    def __str__(self) -> str:
        if not self.met:
            return "The request is not met, so there is nothing to trade."
        first, *others = self.results
        text = f"The most gain is {first.g0_dbi:.2f} dBi, with {eirp_of(first):.2f} dBm."
        if not others:
            return f"{text} No weights with more EIRP were found."
        knee = next(r for r in others if eirp_of(r) > eirp_of(others[-1]) - _NEAR_BEST_DB)
        return (
            f"{text} Giving up {first.g0_dbi - knee.g0_dbi:.2f} dB of it wins "
            f"{eirp_of(knee) - eirp_of(first):.2f} dB of EIRP."
        )


@dataclass(frozen=True)
class PointSolved(Progress):
    """The trade-off as far as it has been solved."""

    so_far: Tradeoff | None = None


def _levels_between(highest_dbi: float, lowest_dbi: float, points: int) -> list[float]:
    """The required G0 of the points between the two ends, falling, in whole hundredths of a dB."""
    shares = ((number / (points - 1)) ** _SPACING_POWER for number in range(1, points - 1))
    levels = (highest_dbi - share * (highest_dbi - lowest_dbi) for share in shares)
    rounded = {math.floor(100 * level) / 100 for level in levels}
    return sorted((level for level in rounded if level > lowest_dbi), reverse=True)


def _check(design: Design, points: int, g0_dbi: Sequence[float] | None) -> None:
    if not design.has_eirp:
        raise InputError("These patterns have no absolute level, so they have no EIRP to trade.")
    if design.beam.is_difference:
        raise InputError("A difference beam maximizes its slope, so it has no such trade-off.")
    require_range(
        "The number of points", points if g0_dbi is None else len(g0_dbi) + 2, 2, MOST_POINTS
    )
    if points != int(points):
        raise InputError(f"The number of points must be a whole number, not {points}.")
    for level_dbi in (None, *(g0_dbi or ())):
        at_point(design, "eirp", level_dbi)


def tradeoff_steps(
    design: Design, points: int = USUAL_POINTS, g0_dbi: Sequence[float] | None = None
) -> Steps[Tradeoff]:
    """Solve for gain, for EIRP, and for EIRP with a required G0 at levels between those two.

    Args:
        design: The request. Its own objective, required G0 and required EIRP are set aside.
        points: How many solves to make, the two ends included.
        g0_dbi: The required levels of G0, in place of those that ``points`` would give.
    """
    from pgui.solving import solve_steps

    _check(design, points, g0_dbi)
    design, solved = replace(design, required_eirp_dbm=None), list[Result]()
    count = int(points) if g0_dbi is None else len(g0_dbi) + 2

    def solve(objective: str, level_dbi: float | None = None) -> Steps[Result]:
        stage = f"Solving point {len(solved) + 1} of {count}"
        steps = solve_steps(at_point(design, objective, level_dbi))
        result = yield from report_as(steps, Progress(stage, len(solved) / count))
        # The solve for EIRP alone comes second, and stays last.
        solved.insert(max(len(solved) - 1, 1), result)
        yield PointSolved(stage, len(solved) / count, Tradeoff(list(solved)))
        return result

    if (by_gain := (yield from solve("gain"))).met:
        by_eirp = yield from solve("eirp")
        between = _levels_between(by_gain.g0_dbi, by_eirp.g0_dbi, count)
        for level_dbi in between if g0_dbi is None else sorted(g0_dbi, reverse=True):
            yield from solve("eirp", level_dbi)
    return Tradeoff(solved)
