"""Trying layouts by the usual solve, and keeping the best for each number of elements."""

from __future__ import annotations

from collections.abc import Sequence

from pgui.antenna.arrays import AnyArray
from pgui.common import InputError, Real, Steps, report_as
from pgui.result import Result
from pgui.solving import solve_steps
from pgui.studies.layouts.request import LayoutRequest
from pgui.studies.layouts.specification import Specification, on_layout
from pgui.studies.layouts.study import (
    LayoutPoint,
    LayoutProgress,
    LayoutStudy,
    count_of,
    has_required_level,
    rank_of,
)

Rank = tuple[bool, float]
REFUSED: Rank = (False, -1e9)
"""The rank of a layout that the solver does not take."""


def keep_best(kept: dict[int, LayoutPoint], point: LayoutPoint) -> None:
    """Add the point to those ``kept`` by count, unless a better one is there."""
    if point.count not in kept or point.rank > kept[point.count].rank:
        kept[point.count] = point


class Trials:
    """The layouts that a search has tried. ``lattices`` are only for comparison."""

    def __init__(self, request: LayoutRequest, specification: Specification) -> None:
        self.request, self.specification = request, specification
        self.points: dict[int, LayoutPoint] = {}
        self.lattices: dict[int, LayoutPoint] = {}
        self.fraction = 0.0
        self.refusal: InputError | None = None
        """Why the last layout that could not be solved was refused."""
        self._order = list(range(len(specification.designs)))
        """The beams, with the one that was last found hardest first."""

    @property
    def study(self) -> LayoutStudy:
        """A layout that is met only by the tolerance is left out, once another one suffices."""
        points, lattices = (
            tuple(kept[count] for count in sorted(kept)) for kept in (self.points, self.lattices)
        )
        if self.request.count is None and self.fewest_met is not None:
            points = tuple(point for point in points if point.suffices or not point.met)
        return LayoutStudy(self.request, self.specification, points, lattices)

    @property
    def fewest_met(self) -> LayoutPoint | None:
        counts = [count for count, point in self.points.items() if point.suffices]
        return self.points[min(counts)] if counts else None

    def advance(self, share: float) -> None:
        """Move the progress on by this share of what is left, as a search's length is not known."""
        self.fraction += share * (1 - self.fraction)

    def progress(
        self, stage: str, array: AnyArray | None = None, positions_wl: Real | None = None
    ) -> LayoutProgress:
        return LayoutProgress(
            stage, self.fraction, study=self.study, array=array, positions_wl=positions_wl
        )

    def _cannot_win(self, results: Sequence[Result], to_beat: Rank) -> bool:
        """More beams can only lower a rank, once a beam with a required level is among them."""
        return any(map(has_required_level, results)) and rank_of(results) <= to_beat

    def solve(self, array: AnyArray, to_beat: Rank = REFUSED) -> Steps[LayoutPoint | None]:
        """Every beam on this array. None if it is refused, or proves no better than ``to_beat``
        before all its beams are solved. The point is not kept."""
        count, results = count_of(array, self.request), dict[int, Result]()
        progress = self.progress(f"Trying {count} {self.request.noun}", array)
        for index in tuple(self._order):
            if results and self._cannot_win(list(results.values()), to_beat):
                self._order.sort(
                    key=lambda i: rank_of([results[i]]) if i in results else (True, 1e9)
                )
                return None
            try:
                design = on_layout(self.specification.designs[index], array)
                results[index] = yield from report_as(solve_steps(design), progress)
            except InputError as error:
                name = f"{self.specification.names[index]}: " * (len(self._order) > 1)
                self.refusal = InputError(f"{name}{error}")
                return None
        self._order.sort(key=lambda index: rank_of([results[index]]))
        return LayoutPoint(self.specification, count, [results[i] for i in sorted(results)])

    def attempt(self, array: AnyArray, to_beat: Rank = REFUSED) -> Steps[LayoutPoint | None]:
        """``solve``, and offer the point unless a better one of the same count is known."""
        point = yield from self.solve(array, to_beat)
        if point is not None:
            keep_best(self.points, point)
        return point

    def rank_at(self, count: int) -> Rank:
        """That of the best layout of this count so far."""
        return self.points[count].rank if count in self.points else REFUSED
