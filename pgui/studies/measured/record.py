"""Measured beams as they are saved with a design. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from pgui.common import Steps
from pgui.design import Design
from pgui.studies.measured.measurement import Measurement
from pgui.studies.saving.record import Record

if TYPE_CHECKING:
    from pgui.studies.measured.study import MeasuredBeams


@dataclass(frozen=True, eq=False)
class MeasuredRecord(Record):
    """Measured patterns. Each keeps its own beam, so an edit of the design leaves them valid."""

    kind = "measured"

    measurements: tuple[Measurement, ...]
    fit_level: bool = False
    fit_pointing: bool = False

    def __post_init__(self) -> None:
        if not self.measurements:
            raise ValueError("a study of measured beams has none")

    @classmethod
    def of(cls, study: MeasuredBeams) -> Self:
        measurements = tuple(beam.measurement for beam in study.beams)
        return cls(measurements, study.fit_level, study.fit_pointing).knowing(study)

    @property
    def design(self) -> Design:
        return self.measurements[-1].beam.design

    def _recompute(self) -> Steps[MeasuredBeams]:
        from pgui.studies.measured.study import measured_steps

        return (yield from measured_steps(self.measurements, self.fit_level, self.fit_pointing))
