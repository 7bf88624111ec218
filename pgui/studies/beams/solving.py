"""From a list of named beams to their results. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from pgui.common import InputError, Progress, Steps, report_as
from pgui.result import Result
from pgui.studies.beams.named import BeamList, NamedBeam, naming
from pgui.studies.saving.saved_result import Kept
from pgui.studies.series import Series


@dataclass(frozen=True, eq=False)
class BeamSet(Series):
    """A list of beams, and the result of each in the same order."""

    beams: BeamList
    results: list[Result]

    @property
    def names(self) -> list[str]:
        return self.beams.names

    def __getitem__(self, name: str) -> Result:
        """The result of the beam of this name."""
        return self.results[self.beams.index_of(name)]

    @property
    def with_weights(self) -> BeamList:
        """The list as it is saved: each beam with its weights."""
        pairs = zip(self.beams, self.results, strict=True)
        return replace(self.beams, beams=tuple(replace(b, kept=Kept.of(r)) for b, r in pairs))

    @property
    def own_warnings(self) -> tuple[str, ...]:
        stored = self.results[0].design.hardware.stored_beams
        too_many = stored is not None and len(self.results) > stored
        return (f"The part stores {stored} beams, not {len(self.results)}.",) * too_many

    def __str__(self) -> str:
        return f"{self.tally('beams')}."


@dataclass(frozen=True, eq=False, kw_only=True)
class BeamSolved(Progress):
    """The step at which the beam in place ``index`` has its ``result``."""

    index: int
    result: Result


@dataclass(frozen=True, eq=False, kw_only=True)
class BeamRefused(Progress):
    """The step at which the request in place ``index`` proves to be bad input."""

    index: int
    reason: str


def _result_steps(beam: NamedBeam) -> Steps[Result]:
    from pgui.solving import solve_steps

    if beam.kept is not None:
        return beam.kept.result()
    return (yield from solve_steps(beam.design))


def result_steps(beam: NamedBeam) -> Steps[Result]:
    """One beam's result: the verdict on the weights that it has, or else a solve."""
    with naming(beam.name):
        return (yield from _result_steps(beam))


def outcome_steps(beams: Sequence[NamedBeam]) -> Steps[None]:
    """A ``BeamSolved`` or a ``BeamRefused`` for each beam, in any order, among plain steps."""
    for index, beam in enumerate(beams):
        stage, fraction = f"Beam {index + 1} of {len(beams)}", index / len(beams)
        try:
            result = yield from report_as(_result_steps(beam), Progress(stage, fraction))
        except InputError as error:
            yield BeamRefused(stage, fraction, index=index, reason=str(error))
        else:
            yield BeamSolved(stage, fraction, index=index, result=result)


def each_result_steps(beams: Sequence[NamedBeam]) -> Steps[list[Result]]:
    """Every beam's result, in their order. The first beam that is bad input is refused by name."""
    results: dict[int, Result] = {}
    with closing(outcome_steps(beams)) as steps:
        for progress in steps:
            if isinstance(progress, BeamRefused):
                with naming(beams[progress.index].name):
                    raise InputError(progress.reason)
            if isinstance(progress, BeamSolved):
                results[progress.index] = progress.result
            yield progress
    return [results[index] for index in range(len(beams))]


def beams_steps(beams: BeamList) -> Steps[BeamSet]:
    """Solve the beams that have no weights, and judge those that have."""
    return BeamSet(beams, (yield from each_result_steps(beams.beams)))
