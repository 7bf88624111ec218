"""The open design, with its history of edits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pgui.common import InputError
from pgui.design import Design
from pgui.formats.design_file import SavedDesign
from pgui.studies.beams.named import BeamList
from pgui.studies.saving.records import Studies
from pgui.ui.state.beam_results import BeamResults

UNDO_LIMIT = 200


@dataclass(eq=False)
class _Step:
    """Selecting another beam changes ``state`` in place, since that is no edit.

    ``edits_selected`` tells that the step changed the request of the beam that is selected now.
    """

    label: str
    state: SavedDesign
    edits_selected: bool = True


class Document(QObject):
    """``changed`` follows every new state. A ``refused`` edit leaves the design as it was.

    The ``studies`` are saved with the design, but stand outside its history: each keeps the
    request that it was run for.

    With named ``beams``, ``design`` is the selected beam's. Edits reach the other beams in what
    they share with it, such as the array.
    """

    changed = Signal()
    refused = Signal(str)
    file_changed = Signal()
    studies_changed = Signal()
    picked_changed = Signal()
    results_changed = Signal()

    def __init__(self, design: Design, parent: QObject) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self._steps, self._at = [_Step("", SavedDesign(design))], 0
        self._clean: _Step | None = self._steps[0]
        self._drag_from: _Step | None = None
        self.studies = self._clean_studies = Studies()
        self.results = BeamResults()
        self.picked: tuple[str, ...] = ()
        """The names of the beams whose rows are highlighted in their table."""
        self.openings = 0
        """Counts the designs opened, so that work begun for one is never kept with another."""

    @property
    def state(self) -> SavedDesign:
        """The design, with its weights if they were loaded and not solved for."""
        return self._steps[self._at].state

    @property
    def whole(self) -> SavedDesign:
        """All that is saved: the state with the studies, and with the weights of every beam."""
        state = replace(self.state, studies=self.studies)
        if not state.beams:
            return state
        solved = tuple(map(self.results.with_weights, state.beams))
        return state.with_beams(replace(state.beams, beams=solved))

    @property
    def design(self) -> Design:
        return self.state.design

    @property
    def beams(self) -> BeamList:
        """The named beams. A design with one unnamed beam has none."""
        return self.state.beams

    @property
    def dragging(self) -> bool:
        return self._drag_from is not None

    @property
    def modified(self) -> bool:
        return self._steps[self._at] is not self._clean or self.studies != self._clean_studies

    @property
    def undo_label(self) -> str | None:
        return self._steps[self._at].label if self._at and not self.dragging else None

    @property
    def redo_label(self) -> str | None:
        more = self._at + 1 < len(self._steps) and not self.dragging
        return self._steps[self._at + 1].label if more else None

    def reset(self, state: SavedDesign, path: Path | None, modified: bool = False) -> None:
        self._steps, self._at, self._drag_from = [_Step("", state)], 0, None
        self.path, self._clean = path, None if modified else self._steps[0]
        self.studies = self._clean_studies = state.studies
        self.results, self.picked = BeamResults(), ()
        self.openings += 1
        self.changed.emit()
        self.studies_changed.emit()

    def keep(self, studies: Studies) -> None:
        self.studies = studies
        self.studies_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._clean = path, self._steps[self._at]
        self._clean_studies = self.studies
        self.file_changed.emit()

    def belong_to(self, path: Path) -> None:
        """Give recovered work the name of its file. It is still unsaved."""
        self.path = path
        self.file_changed.emit()

    def edit(self, label: str, change: Callable[[Design], Design]) -> bool:
        """Apply a change as one step of undo, or as part of the drag in progress."""
        try:
            state = self.state.with_design(change(self.design))
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if state is not self.state:
            self._append(label, state)
        return True

    def edit_beams(self, label: str, change: Callable[[BeamList], BeamList]) -> bool:
        """Change the list of beams as one step of undo. A single beam becomes a list first."""
        before = self.state.beam_list
        try:
            beams = change(before)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if beams is not before:
            self._append(label, self.state.with_beams(beams), edits_selected=False)
        return True

    def select(self, index: int) -> None:
        """Show and edit the beam in this place. That is no step of undo."""
        if self.beams and index != self.beams.selected and not self.dragging:
            step = self._steps[self._at]
            step.state = self.state.with_beams(self.beams.selecting(index))
            step.edits_selected = False
            self.changed.emit()

    def pick(self, names: Iterable[str]) -> None:
        if (picked := tuple(names)) != self.picked:
            self.picked = picked
            self.picked_changed.emit()

    @property
    def picked_places(self) -> list[int]:
        """Those of the highlighted beams, or else of the selected one."""
        names = set(self.picked)
        places = [index for index, beam in enumerate(self.beams) if beam.name in names]
        return places if self.beams.selected in places else [self.beams.selected]

    def push(self, label: str, state: SavedDesign) -> None:
        """Give the selected beam the design and the weights of ``state``, as one step of undo."""
        try:
            state = self.state.with_selected(state)
        except InputError as error:
            self.refused.emit(str(error))
            return
        if state.beams and (beam := state.beams.current).locked:  # new weights need codes too
            locked = {state.beams.selected: beam.with_lock(True)}
            state = state.with_beams(state.beams.replacing(locked))
        self._append(label, state)

    def _append(self, label: str, state: SavedDesign, edits_selected: bool = True) -> None:
        merges = self.dragging and self._steps[self._at] is not self._drag_from
        earlier = self._steps[: self._at + (not merges)][-UNDO_LIMIT:]
        self._steps = [*earlier, _Step(label, state, edits_selected)]
        self._at = len(self._steps) - 1
        self.changed.emit()

    def begin_drag(self) -> None:
        self._drag_from = self._drag_from or self._steps[self._at]

    def end_drag(self) -> None:
        start, self._drag_from = self._drag_from, None
        if start is None or start is self._steps[self._at]:
            return
        if start.state.design == self.design:
            self._drop_last()
        self.changed.emit()

    def _drop_last(self) -> None:
        self._steps, self._at = self._steps[: self._at], self._at - 1

    def take_back(self, reason: str) -> bool:
        """Withdraw the last edit, which proved to be bad input. False if there is none."""
        if not self._at or self.dragging or not self._steps[self._at].edits_selected:
            return False
        self._drop_last()
        self.changed.emit()
        self.refused.emit(reason)
        return True

    def undo(self) -> None:
        if self.undo_label is not None:
            self._at -= 1
            self.changed.emit()

    def redo(self) -> None:
        if self.redo_label is not None:
            self._at += 1
            self.changed.emit()
