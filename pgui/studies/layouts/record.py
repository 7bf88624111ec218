"""A search for a layout as it is saved. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.studies.layouts.request import LayoutRequest
from pgui.studies.layouts.specification import Specification, on_layout
from pgui.studies.layouts.study import LayoutPoint, LayoutStudy, count_of
from pgui.studies.saving import requests
from pgui.studies.saving.record import Record, restored_steps
from pgui.studies.saving.saved_result import Kept

_Points: TypeAlias = tuple[tuple[Kept, ...], ...]
"""For each layout, the weights of each beam."""


@dataclass(frozen=True, eq=False)
class LayoutRecord(Record):
    """The fields are those of ``LayoutStudy``. It still holds once a layout is applied."""

    kind = "layout"

    request: LayoutRequest
    specification: Specification
    points: _Points
    lattices: _Points = ()
    stopped: bool = False

    def __post_init__(self) -> None:
        beams = len(self.specification.designs)
        if not self.points or any(len(point) != beams for point in (*self.points, *self.lattices)):
            raise ValueError("a layout study has no layouts, or one without all its beams")

    @classmethod
    def of(cls, study: LayoutStudy) -> Self:
        points, lattices = (
            tuple(tuple(map(Kept.of, point.results)) for point in each)
            for each in (study.points, study.lattices)
        )
        record = cls(study.request, study.specification, points, lattices, study.stopped)
        return record.knowing(study)

    @property
    def design(self) -> Design:
        return self.specification.design

    @property
    def varied(self) -> tuple[str, ...]:
        return ("center_deg", "elevation_deg") * self.request.is_scanned

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        """Against the beam that is most like it, on the layout that it has."""
        is_applied = any(point[0].design.array == design.array for point in self.points)
        beams = (
            on_layout(each, design.array) if is_applied else each
            for each in ([self.design] if self.request.is_scanned else self.specification.designs)
        )
        return min((requests.differences(each, design, self.varied) for each in beams), key=len)

    def _restored(self, points: _Points) -> Steps[tuple[LayoutPoint, ...]]:
        restored = []
        for point in points:
            count = count_of(point[0].design.array, self.request)
            results = yield from restored_steps(point)
            restored.append(LayoutPoint(self.specification, count, results))
        return tuple(restored)

    def _recompute(self) -> Steps[LayoutStudy]:
        study = LayoutStudy(self.request, self.specification, (), stopped=self.stopped)
        points = yield from self._restored(self.points)
        return replace(study, points=points, lattices=(yield from self._restored(self.lattices)))
