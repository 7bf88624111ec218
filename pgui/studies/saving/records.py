"""Studies as they are saved: weights and settings, each with the request that it was run for.

Figures are worked out again when they are first wanted. Importing this loads no solver.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from pgui.common import Complex, InputError, Progress, Real, Steps, require_choice, require_range
from pgui.design import Design
from pgui.studies.codebooks.tiling import MAX_BEAMS, Sector
from pgui.studies.comparison.methods import LABELS, ideal_of
from pgui.studies.failures.record import FailureRecord
from pgui.studies.layouts.record import LayoutRecord
from pgui.studies.layouts.study import LayoutStudy
from pgui.studies.measured.record import MeasuredRecord
from pgui.studies.monopulse.record import MonopulseRecord
from pgui.studies.monopulse.study import Monopulse
from pgui.studies.saving import requests
from pgui.studies.saving.record import CHECKING, Record, restored_steps
from pgui.studies.saving.saved_result import Kept
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.studies.tradeoff.record import TradeoffRecord
from pgui.studies.tradeoff.study import Tradeoff

if TYPE_CHECKING:
    from pgui.studies.builds import Builds
    from pgui.studies.codebooks.codebook import Codebook
    from pgui.studies.comparison.compare import Compared, Comparison
    from pgui.studies.sweeping.sweeps import Sweep


@dataclass(frozen=True, eq=False)
class SweepRecord(Record):
    kind = "sweep"

    quantity: str
    points: tuple[Kept, ...]

    def __post_init__(self) -> None:
        require_choice("The swept quantity", self.quantity, tuple(QUANTITIES))
        if not self.points or None in map(self._value_of, self.points):
            raise ValueError("a sweep has no points, or one without its value")

    def _value_of(self, point: Kept) -> object:
        return getattr(point.design.beam, QUANTITIES[self.quantity].field)

    @classmethod
    def of(cls, sweep: Sweep) -> Self:
        return cls(sweep.quantity, tuple(map(Kept.of, sweep.results))).knowing(sweep)

    @property
    def design(self) -> Design:
        return self.points[0].design

    @property
    def varied(self) -> tuple[str, ...]:
        return (QUANTITIES[self.quantity].field,)

    def _recompute(self) -> Steps[Sweep]:
        from pgui.studies.sweeping.sweeps import Sweep

        return Sweep(self.quantity, (yield from restored_steps(self.points)))


@dataclass(frozen=True, eq=False)
class CodebookRecord(Record):
    kind = "codebook"

    sector: Sector
    beams: tuple[Kept, ...]
    tiled: bool = False

    def __post_init__(self) -> None:
        require_range("The number of beams", len(self.beams), 1, MAX_BEAMS)
        varied = self.varied
        if any(requests.differences(self.design, beam.design, varied) for beam in self.beams):
            raise ValueError("a codebook's beams belong to different requests")

    @classmethod
    def of(cls, book: Codebook) -> Self:
        return cls(book.sector, tuple(map(Kept.of, book.results)), book.tiled).knowing(book)

    @property
    def design(self) -> Design:
        return self.beams[0].design

    @property
    def varied(self) -> tuple[str, ...]:
        return ("center_deg",) if self.design.beam.on_cut else ("center_deg", "elevation_deg")

    def _recompute(self) -> Steps[Codebook]:
        from pgui.studies.codebooks.codebook import judge_steps

        return (
            yield from judge_steps((yield from restored_steps(self.beams)), self.sector, self.tiled)
        )


@dataclass(frozen=True, eq=False)
class MethodRecord:
    method: str
    kept: Kept | None
    refusal: str = ""
    settings: str = ""

    def __post_init__(self) -> None:
        require_choice("A method", self.method, tuple(LABELS))

    @classmethod
    def of(cls, row: Compared) -> Self:
        kept = None if row.result is None else Kept.of(row.result)
        return cls(row.method, kept, row.refusal, row.settings)

    def row(self) -> Compared:
        from pgui.studies.comparison.compare import Compared

        result = None if self.kept is None else self.kept.result()
        return Compared("", None, self.method, result, self.refusal, self.settings).with_cut()


@dataclass(frozen=True, eq=False)
class ComparisonRecord(Record):
    kind = "compare"

    request: Design
    rows: tuple[MethodRecord, ...]

    @classmethod
    def of(cls, comparison: Comparison) -> Self:
        return cls(comparison.design, tuple(map(MethodRecord.of, comparison.rows))).knowing(
            comparison
        )

    @property
    def design(self) -> Design:
        return ideal_of(self.request)

    @property
    def varied(self) -> tuple[str, ...]:
        return "method", "hardware", "yield_request"

    def _recompute(self) -> Steps[Comparison]:
        from pgui.studies.comparison.compare import Comparison

        rows = []
        for number, row in enumerate(self.rows):
            yield Progress(CHECKING, number / len(self.rows))
            rows.append(row.row())
        return Comparison(self.request, rows)


@dataclass(frozen=True, eq=False)
class ToleranceRecord(Record):
    """``errors`` are the fields of `Errors`. Their seed gives the same builds again."""

    kind = "tolerance"

    nominal: Kept
    errors: Mapping[str, float | None]

    @classmethod
    def of(cls, builds: Builds) -> Self:
        return cls(Kept.of(builds.nominal), asdict(builds.spread.errors)).knowing(builds)

    @property
    def design(self) -> Design:
        return self.nominal.design

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        if found := super().differences(design):
            return found
        same = weights is not None and np.allclose(self.nominal.weights, weights, rtol=0, atol=1e-9)
        return [] if same else ["weights"]

    def _recompute(self) -> Steps[Builds]:
        from pgui.hardware.tolerance import Errors
        from pgui.studies.builds import builds_steps

        given: dict[str, Any] = dict(self.errors)
        if unknown := given.keys() - {field.name for field in fields(Errors)}:
            raise InputError(f"The saved tolerance study has an unknown setting, {min(unknown)}.")
        (result,) = yield from restored_steps([self.nominal])
        return (yield from builds_steps(result, Errors(**given)))


def record_of(study: object) -> Record:
    """The record of any finished study."""
    from pgui.studies import builds
    from pgui.studies.codebooks import codebook
    from pgui.studies.comparison import compare
    from pgui.studies.failures.study import Failures
    from pgui.studies.measured.study import MeasuredBeams
    from pgui.studies.sweeping import sweeps

    match study:
        case sweeps.Sweep():
            return SweepRecord.of(study)
        case codebook.Codebook():
            return CodebookRecord.of(study)
        case compare.Comparison():
            return ComparisonRecord.of(study)
        case builds.Builds():
            return ToleranceRecord.of(study)
        case Tradeoff():
            return TradeoffRecord.of(study)
        case Monopulse():
            return MonopulseRecord.of(study)
        case Failures():
            return FailureRecord.of(study)
        case LayoutStudy():
            return LayoutRecord.of(study)
        case MeasuredBeams():
            return MeasuredRecord.of(study)
    raise InputError(f"A {type(study).__name__} is no study that can be saved with a design.")


@dataclass(frozen=True, eq=False)
class Pin:
    """A trace (M,) that stays on the pattern. ``request`` says in words what it was solved for."""

    label: str
    theta_deg: Real
    gain_dbi: Real
    request: str = ""

    def __post_init__(self) -> None:
        shape, kinds = self.theta_deg.shape, {self.theta_deg.dtype.kind, self.gain_dbi.dtype.kind}
        if len(shape) != 1 or not shape[0] or self.gain_dbi.shape != shape or kinds != {"f"}:
            raise ValueError("a pinned trace has the wrong type or size")


@dataclass(frozen=True)
class Studies:
    """The last study of each kind, and the pinned traces."""

    compare: ComparisonRecord | None = None
    sweep: SweepRecord | None = None
    codebook: CodebookRecord | None = None
    tolerance: ToleranceRecord | None = None
    pins: tuple[Pin, ...] = ()
    measured: MeasuredRecord | None = None
    layout: LayoutRecord | None = None
    failures: FailureRecord | None = None
    tradeoff: TradeoffRecord | None = None
    monopulse: MonopulseRecord | None = None

    @property
    def records(self) -> dict[str, Record]:
        """Those that there are, by their field's name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, Record)}

    def outcome_steps(self) -> Steps[dict[str, Any]]:
        """Each study with all its figures, by kind."""
        outcomes = {}
        for kind, record in self.records.items():
            outcomes[kind] = yield from record.outcome_steps()
        return outcomes

    def keeping(self, record: Record) -> Studies:
        """With this in place of the last of its kind."""
        changes: dict[str, Any] = {record.kind: record}
        return replace(self, **changes)

    def without(self, kind: str) -> Studies:
        changes: dict[str, Any] = {kind: None}
        return replace(self, **changes)
