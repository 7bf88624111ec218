"""Keeps a result in step with the document."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum, auto
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from pgui.common import Complex, InputError, Progress
from pgui.design import MAX_EFFORT
from pgui.formats.design_file import SavedDesign
from pgui.result import WORTH_SEARCHING_DB, Bound, Offer, Result
from pgui.synthesis.margin import Margin
from pgui.synthesis.progress import Stage
from pgui.ui.state import solver_jobs
from pgui.ui.state.beam_solver import BeamSolver
from pgui.ui.state.document import Document
from pgui.ui.state.solver_jobs import Advising, Bounded, Frame
from pgui.ui.state.worker import Job, Runner

_PAINT_MS = 12


class State(Enum):
    SOLVING = auto()
    PREVIEW = auto()
    SOLVED = auto()
    STOPPED = auto()
    FAILED = auto()


class Solver(QObject):
    """``framed`` gives each picture to draw; ``updated`` follows any other change.

    ``advising`` is the progress of a search for ``offers``; ``no_advice`` says that it found none.
    All of that concerns the selected beam. ``beams`` has the results of the whole list.
    """

    framed = Signal(object)
    updated = Signal()
    crashed = Signal(object)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._runner, self._reviewer = Runner(self), Runner(self)
        self.state = State.SOLVING
        self.frame: Frame | None = None
        self.progress = Progress("Starting the solver")
        self.failure = ""
        self.bound: Bound | None = None
        self.notes: list[str] = []
        self.offers: list[Offer] = []
        self.advising: Progress | None = None
        self.no_advice = ""
        self._outdated = self._just_opened = False
        self._painting = QTimer(self, singleShot=True, interval=_PAINT_MS)
        self._painting.timeout.connect(self._preview)
        self._solving: SavedDesign | None = None
        self._openings = document.openings
        self.beams = BeamSolver(document, lambda: self.final, self)
        self.beams.crashed.connect(self.crashed)
        document.changed.connect(self._follow)

    @property
    def final(self) -> Result | None:
        """The finished result of the very design that is open. Only this may be exported."""
        result = self.frame.result if self.frame and self.state is State.SOLVED else None
        return result if result and result.design == self._document.design else None

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._reviewer.busy

    @property
    def can_search_further(self) -> bool:
        result, bound = self.final, self.bound
        if result is None or bound is None or bound.impossible or result.loaded_from:
            return False
        design = result.design
        near = bound.gap_db is not None and bound.gap_db <= WORTH_SEARCHING_DB
        return design.method == "auto" and design.effort < MAX_EFFORT and not near

    def _warm_weights(self) -> Complex | None:
        if self.frame is None:
            return None
        weights = np.zeros(len(self.frame.design.array), complex)
        weights[self.frame.design.array.active] = self.frame.active
        return weights

    def _follow(self) -> None:
        """An edit of the list that leaves the selected beam as it is starts no new solve."""
        document, before = self._document, self._solving
        now, same_file = document.state, self._openings == document.openings
        if (
            now.beams
            and before is not None
            and same_file
            and self.state in (State.SOLVING, State.SOLVED)
            and now.weights is before.weights
            and now.design == before.design
        ):
            if result := self.final:
                self.beams.keep(now.beams.current, result)
            self.updated.emit()
        else:
            self.start()

    def start(self) -> None:
        """Solve the document: roughly and from the last weights in a drag, or else in full."""
        document = self._document
        self._reviewer.cancel()
        self.bound, self.notes, self.offers, self.failure = None, [], [], ""
        self.advising, self.no_advice = None, ""
        self._just_opened = self._openings != document.openings
        self._solving, self._openings = document.state, document.openings
        if document.dragging:
            if self.state is not State.PREVIEW:
                self._runner.cancel()
            self.state, self._outdated = State.PREVIEW, True
            self._preview()
        else:
            self.state, self.progress = State.SOLVING, Progress("Solving")
            known = document.results.result_of(document.beams.current) if document.beams else None
            work = partial(solver_jobs.solve_frames, document.state, known)
            self._runner.submit(Job(work, self._solved, self._failed, self._progressed))
        self.updated.emit()

    def _preview(self) -> None:
        """Solving and painting take turns: side by side, they only fight over the GIL."""
        if self.state is not State.PREVIEW or not self._outdated:
            return
        if not (self._runner.busy or self._painting.isActive()):
            self._outdated = False
            work = partial(solver_jobs.preview_frames, self._document.design, self._warm_weights())
            self._runner.submit(Job(work, self._previewed, self._failed, self._progressed))

    def _previewed(self, frame: Frame) -> None:
        self._painting.start()
        self._show(frame)

    def solve_again(self) -> None:
        """Solve, also where the weights that are shown were loaded from a file."""
        document = self._document
        if document.beams and document.beams.current.locked:
            document.refused.emit("This beam's weights are locked. Unlock them to solve it.")
        elif document.state.loaded_from:
            document.push("Solve", SavedDesign(document.design))
        elif not document.dragging:
            if document.beams:
                document.results.forget(document.beams.current)
            self.start()
        self.beams.start()

    def stop(self) -> None:
        self._runner.cancel()
        self._reviewer.cancel()
        self.beams.stop()
        self.advising = None
        if self.state in (State.SOLVING, State.PREVIEW):
            self.state = State.STOPPED
        self.updated.emit()

    def search_further(self) -> None:
        self._document.edit(
            "Search further", lambda d: replace(d, effort=min(d.effort + 1, MAX_EFFORT))
        )

    def _progressed(self, progress: Progress) -> None:
        self.progress = progress
        if isinstance(progress, Frame):
            self._show(progress)
        elif self.state is State.SOLVING or progress.stage is Stage.COMPILING:
            self.updated.emit()

    def _show(self, frame: Frame) -> None:
        self.frame = frame
        self.framed.emit(frame)
        self.updated.emit()

    def _solved(self, frame: Frame) -> None:
        assert frame.result is not None
        self.state, self.progress = State.SOLVED, Progress("Computing the bound")
        self._review(frame.result, advise=not (frame.result.met or self._just_opened))
        self._show(frame)
        if self._document.beams and (result := self.final):
            self.beams.keep(self._document.beams.current, result)
        else:
            self.beams.updated.emit()

    def _review(self, result: Result, advise: bool) -> None:
        work = partial(solver_jobs.review_steps, result, self.bound, advise)
        self._reviewer.submit(Job(work, self._reviewed, self._review_failed, self._found))

    def advise(self) -> None:
        """Search for requests that do better. After a miss this starts by itself."""
        if (result := self.final) is not None:
            self.offers, self.no_advice = [], ""
            self.advising = Progress("Looking for requests that do better", 0.0)
            self._review(result, advise=True)
            self.updated.emit()

    def mark(self, margin: Margin) -> None:
        """Ring this place on the plots of the finished result."""
        if self.frame is not None and self.final is not None:
            self._show(replace(self.frame, cut=replace(self.frame.cut, margin=margin)))

    def _found(self, progress: Progress) -> None:
        if isinstance(progress, Bounded):
            self.bound = progress.bound
        elif isinstance(progress, Advising):
            self.advising = progress
            self.offers += [progress.offer] if progress.offer else []
        else:
            return
        self.updated.emit()

    def _reviewed(self, no_advice: str) -> None:
        self.advising, self.no_advice = None, no_advice
        self.updated.emit()

    def _review_failed(self, error: Exception) -> None:
        self.advising = None
        if isinstance(error, InputError):
            self.notes.append(str(error))
        else:
            self.crashed.emit(error)
        self.updated.emit()

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self.crashed.emit(error)
        elif self.state is State.PREVIEW and self._outdated:
            self._preview()
            return
        elif self._document.take_back(str(error)):
            return
        if self._document.beams and self.state is State.SOLVING:
            self.beams.refuse(self._document.beams.current, str(error))
        self.state, self.failure = State.FAILED, str(error)
        self.updated.emit()
