"""Keeps the results of the beams that are not selected in step with the document."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from pgui.common import Progress
from pgui.result import Result
from pgui.studies.beams.named import NamedBeam
from pgui.studies.beams.solving import BeamRefused, BeamSet, BeamSolved, outcome_steps
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner

_UPDATE_MS = 100
"""Results may come by the hundred in a second. They are announced at most this often."""


class BeamSolver(QObject):
    """Solves the stale beams in the background. ``updated`` follows new results and progress.

    The selected beam is left to the ``Solver``, whose finished result ``selected_result`` gives.
    """

    updated = Signal()
    crashed = Signal(object)

    def __init__(
        self, document: Document, selected_result: Callable[[], Result | None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._document, self._selected_result = document, selected_result
        self._runner = Runner(self)
        self._refusals: dict[Hashable, str] = {}
        self._pending: set[Hashable] = set()
        self._stopped_for: set[Hashable] = set()
        self._announcer = QTimer(self, singleShot=True, interval=_UPDATE_MS)
        self._announcer.timeout.connect(self.updated)
        self._openings = document.openings
        self.updated.connect(document.results_changed)
        document.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._runner.busy

    def result_of(self, beam: NamedBeam) -> Result | None:
        """The finished result of this very request. None for a stale beam."""
        if not self._document.beams:
            result = self._selected_result()
            return result if result and result.design == beam.design else None
        return self._document.results.result_of(beam)

    def refusal_of(self, beam: NamedBeam) -> str:
        """Why the solver refused this beam's request, if it did."""
        return self._refusals.get(beam.key, "")

    @property
    def stale(self) -> list[NamedBeam]:
        return [beam for beam in self._document.state.beam_list if self.result_of(beam) is None]

    @property
    def final(self) -> BeamSet | None:
        """Every beam's result, or None while any is stale. Only this may be exported."""
        beams = self._document.state.beam_list
        results = [result for beam in beams if (result := self.result_of(beam))]
        complete = len(results) == len(beams) and not self._document.dragging
        return BeamSet(beams, results) if complete else None

    def keep(self, beam: NamedBeam, result: Result) -> None:
        """Take a result that was found elsewhere."""
        self._document.results.keep(beam, result)
        self._refusals.pop(beam.key, None)
        self.updated.emit()

    def refuse(self, beam: NamedBeam, reason: str) -> None:
        self._refusals[beam.key] = reason
        self.updated.emit()

    def start(self) -> None:
        """Go on after a stop."""
        self._stopped_for = set()
        self._follow()

    def stop(self) -> None:
        """The stale beams stay so, until ``start`` or until another becomes stale."""
        self._stopped_for = {beam.key for beam in self._document.beams}
        self._cancel()
        self.updated.emit()

    def _cancel(self) -> None:
        self._runner.cancel()
        self._pending = set()

    def _follow(self) -> None:
        document = self._document
        if self._openings != document.openings:
            self._openings, self._stopped_for, self._refusals = document.openings, set(), {}
        if document.dragging:  # a preview needs the cores
            self._cancel()
        if document.dragging or not (document.beams or self.busy):
            return
        beams = document.beams
        document.results.trim(beams)
        wanted = {
            beam.key: beam
            for beam in beams
            if self.result_of(beam) is None and beam.key not in self._refusals
        }
        is_wasted = not self._pending <= {beam.key for beam in beams}
        if beams:
            wanted.pop(beams.current.key, None)
        if wanted.keys() <= self._stopped_for:
            self._cancel()
        elif is_wasted or not wanted.keys() <= self._pending:
            self._submit(list(wanted.values()))
        self.updated.emit()

    def _submit(self, beams: list[NamedBeam]) -> None:
        self._pending, self._stopped_for = {beam.key for beam in beams}, set()
        work, take = partial(outcome_steps, beams), partial(self._take, beams)
        self._runner.submit(Job(work, self._ended, self._failed, take))

    def _take(self, beams: list[NamedBeam], progress: Progress) -> None:
        if isinstance(progress, BeamSolved):
            self._document.results.keep(beams[progress.index], progress.result)
        elif isinstance(progress, BeamRefused):
            self._refusals[beams[progress.index].key] = progress.reason
        else:
            return
        self._pending.discard(beams[progress.index].key)
        if not self._announcer.isActive():
            self._announcer.start()

    def _ended(self, _: None) -> None:
        self._pending = set()
        self.updated.emit()

    def _failed(self, error: Exception) -> None:
        self.stop()
        self.crashed.emit(error)
