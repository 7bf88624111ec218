"""A trade-off of gain against EIRP as it is saved with a design. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.studies.saving.record import Record, restored_steps
from pgui.studies.saving.saved_result import Kept
from pgui.studies.tradeoff.study import Tradeoff


@dataclass(frozen=True, eq=False)
class TradeoffRecord(Record):
    """Every solve of the study. Loading one of them leaves the study valid."""

    kind = "tradeoff"

    points: tuple[Kept, ...]

    def __post_init__(self) -> None:
        if not self.points or not all(point.design.has_eirp for point in self.points):
            raise ValueError("a trade-off has no points, or one without an EIRP")

    @classmethod
    def of(cls, study: Tradeoff) -> Self:
        return cls(tuple(map(Kept.of, study.solved))).knowing(study)

    @property
    def design(self) -> Design:
        return self.points[0].design

    @property
    def varied(self) -> tuple[str, ...]:
        return "objective", "required_g0_dbi", "required_eirp_dbm"

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        hardware = replace(design.hardware, objective=self.design.hardware.objective)
        return super().differences(replace(design, hardware=hardware), weights)

    def _recompute(self) -> Steps[Tradeoff]:
        return Tradeoff((yield from restored_steps(self.points)))
