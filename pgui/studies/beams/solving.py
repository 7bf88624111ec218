"""From a list of named beams to their results. Importing it loads no solver."""

from __future__ import annotations

import queue
import statistics
import time
from collections.abc import Hashable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from pgui.common import InputError, Progress, Steps, report_as
from pgui.design import Design
from pgui.notices import Notice, NoticeKind
from pgui.requirements import Requirement
from pgui.result import Result
from pgui.studies.beams import workers
from pgui.studies.beams.named import BeamList, NamedBeam, naming
from pgui.studies.saving.saved_result import Kept
from pgui.studies.series import Series

WORTH_WORKERS_SECONDS = 5.0
"""A worker takes a second or two to start, which less work than this would not repay."""
_POLL_SECONDS = 0.05
"""How long a stop may go unnoticed while the workers solve."""


def axes_of(result: Result) -> Hashable:
    """Equal for results whose angles are counted alike, so that they can share a plot."""
    return result.design.phi_deg, result.design.beam.on_cut, result.design.beam.whole_sphere


def compliance_of(named: Iterable[tuple[str, Result]]) -> list[tuple[str, Requirement]]:
    """The requirements of these results, each after its beam's name, worst first."""
    rows = [(name, row) for name, result in named for row in result.requirements]
    return sorted(rows, key=lambda pair: pair[1].rank)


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

    def place_of(self, design: Design) -> int:
        """The place of the first beam that has this request."""
        for index, beam in enumerate(self.beams):
            if beam.design == design:
                return index
        raise InputError("With named beams, the design must be that of one of them.")

    @property
    def with_weights(self) -> BeamList:
        """The list as it is saved: each beam with its weights."""
        pairs = zip(self.beams, self.results, strict=True)
        return replace(self.beams, beams=tuple(replace(b, kept=Kept.of(r)) for b, r in pairs))

    @property
    def unmet(self) -> list[str]:
        """The names of the beams that do not meet their requests."""
        return [beam.name for beam, r in zip(self.beams, self.results, strict=True) if not r.met]

    @property
    def compliance(self) -> list[tuple[str, Requirement]]:
        """Every requirement of every beam, after the beam's name, worst first."""
        return compliance_of(zip(self.names, self.results, strict=True))

    @property
    def own_warnings(self) -> tuple[str, ...]:
        stored = self.results[0].design.hardware.stored_beams
        too_many = stored is not None and len(self.results) > stored
        text = f"The part stores {stored} beams, not {len(self.results)}."
        return (Notice(text, NoticeKind.HARDWARE),) * too_many

    def __str__(self) -> str:
        worst = "".join(f" Least margin: {name}, {row}." for name, row in self.compliance[:1])
        return f"{self.tally('beams')}.{worst}"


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


def result_steps(beam: NamedBeam) -> Steps[Result]:
    """One beam's result: the verdict on the weights that it has, or else a solve."""
    with naming(beam.name):
        return (yield from workers.result_steps(beam.kept or beam.design))


def _distinct(beams: Sequence[NamedBeam]) -> list[list[int]]:
    """The places of the beams that have one result, for each result. Those that share a set-up
    of patterns and factorizations follow one another, so that it is made once."""
    set_ups: dict[Hashable, dict[Hashable, list[int]]] = {}
    for index, beam in enumerate(beams):
        design = beam.design
        set_up = design.phi_deg, design.polarization, design.gain, design.band_hz
        alike = set_ups.setdefault((*set_up, design.beam.on_cut), {})
        alike.setdefault(beam.key, []).append(index)
    return [places for alike in set_ups.values() for places in alike.values()]


class _Batch:
    """Tasks that are done here one by one, until workers are worth starting and have started."""

    def __init__(self, tasks: Sequence[Design | Kept]) -> None:
        self._tasks, self._seconds = tasks, list[float]()
        self._waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
        for place in range(len(tasks)):
            self._waiting.put(place)
        self.workers = workers.Workers(tasks, self._waiting)

    def _here(self, place: int, progress: Progress) -> Steps[tuple[int, Result | str]]:
        began = time.perf_counter()
        try:
            result = yield from report_as(workers.result_steps(self._tasks[place]), progress)
        except InputError as error:
            return place, str(error)
        self._seconds.append(time.perf_counter() - began)
        return place, result

    def _start_workers_if_worthwhile(self) -> None:
        if len(self._seconds) > 1 and not self.workers.started:  # the first also loads the solver
            ahead_seconds = statistics.fmean(self._seconds[1:]) * self._waiting.qsize()
            if ahead_seconds > WORTH_WORKERS_SECONDS:
                self.workers.start()

    def next_steps(self, progress: Progress) -> Steps[tuple[int, Result | str]]:
        """The place of a task that is done, and its result or the reason for its refusal."""
        self._start_workers_if_worthwhile()
        while True:
            yield progress
            if not self.workers.is_ready and self.workers.answers.empty():
                with suppress(queue.Empty):
                    return (yield from self._here(self._waiting.get_nowait(), progress))
            with suppress(queue.Empty):
                answer = self.workers.answers.get(timeout=_POLL_SECONDS)
                if answer.outcome is None:
                    return (yield from self._here(answer.place, progress))
                return answer.place, answer.outcome


def outcome_steps(beams: Sequence[NamedBeam]) -> Steps[None]:
    """A ``BeamSolved`` or a ``BeamRefused`` for each beam, in any order, among plain steps.

    Each beam gets the very weights that a solve of it alone would give.
    """
    groups, done = _distinct(beams), 0
    batch = _Batch([beams[first].kept or beams[first].design for first, *_ in groups])
    with closing(batch.workers):
        for _ in groups:
            stage, fraction = f"Beam {done + 1} of {len(beams)}", done / len(beams)
            place, outcome = yield from batch.next_steps(Progress(stage, fraction))
            for index in groups[place]:
                if isinstance(outcome, str):
                    yield BeamRefused(stage, fraction, index=index, reason=outcome)
                else:
                    yield BeamSolved(stage, fraction, index=index, result=outcome)
            done += len(groups[place])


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
