"""The table of beams: a row for each, with its name, how it stands, and its request."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from pgui.common import InputError
from pgui.formats.beam_tables.cells import Files, Number
from pgui.formats.beam_tables.columns import COLUMNS, Column, columns_in_use
from pgui.formats.beam_tables.rows import NAME, beam_with_cells
from pgui.result import Result
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam, naming, unused_name
from pgui.ui.beams import status
from pgui.ui.kit import theme
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver

Index = QModelIndex | QPersistentModelIndex
Edits = Mapping[int, Mapping[str, str]]
"""For each row, the new texts of its cells by their columns' keys."""
_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
_LOCK, _VERDICT = "Lock", "Verdict"
_SHOWN_DECIMALS = 4


def _least_margin(result: Result) -> str:
    row = result.worst_requirement
    return "" if row is None or not row.margin_text else f"{row.margin_text}, {row.label}"


_FIGURES: dict[str, Callable[[Result], str]] = {
    "Achieved G0": lambda result: f"{result.g0_dbi:.2f} dBi",
    "Least margin": _least_margin,
}
_OUTCOMES = (_VERDICT, *_FIGURES, _LOCK)
"""The columns after the request. They are last so that a spreadsheet's rows can be pasted whole."""


class BeamModel(QAbstractTableModel):
    """``shown`` are the request's columns. One that has been in use stays, so that none jumps.

    ``lock_asked`` gives the row whose box was clicked, and whether to lock it.
    """

    lock_asked = Signal(int, bool)

    def __init__(self, document: Document, solver: Solver, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._solver, self._view = document, solver, parent
        self.beams, self._openings = document.state.beam_list, document.openings
        self.shown: list[Column] = columns_in_use(self.beams)

    def follow(self) -> bool:
        """Show the document as it is now. True if the rows or the columns had to be made anew."""
        document, shown = self._document, self.shown
        beams = document.state.beam_list
        if not document.dragging and beams.beams is not self.beams.beams:
            stay = shown if self._openings == document.openings else []
            wanted, self._openings = {*stay, *columns_in_use(beams)}, document.openings
            shown = [column for column in COLUMNS.values() if column in wanted]
        if len(beams) == len(self.beams) and shown == self.shown:
            self.beams = beams
            return False
        self.beginResetModel()
        self.beams, self.shown = beams, shown
        self.endResetModel()
        return True

    def show_column(self, column: Column, is_shown: bool) -> None:
        self.beginResetModel()
        wanted = {*self.shown, column} if is_shown else set(self.shown) - {column}
        self.shown = [each for each in COLUMNS.values() if each in wanted]
        self.endResetModel()

    @property
    def keys(self) -> list[str]:
        """Of the columns that can be typed in, which come first."""
        return [NAME, *(column.key for column in self.shown)]

    @property
    def titles(self) -> list[str]:
        return ["Name", *(column.title for column in self.shown), *_OUTCOMES]

    def column_at(self, place: int) -> Column | None:
        return self.shown[place - 1] if 0 < place <= len(self.shown) else None

    def _outcome_at(self, place: int) -> str:
        return _OUTCOMES[place - len(self.shown) - 1] if place > len(self.shown) else ""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.beams)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 1 + len(self.shown) + len(_OUTCOMES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.titles[section]
        mark = status.LABELS[status.status_of(self.beams[section], self._solver)][0]
        return f"{mark} {section + 1}"  # in sight however far the table is scrolled

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual, outcome = super().flags(index), self._outcome_at(index.column())
        if outcome == _LOCK:
            return usual | Qt.ItemFlag.ItemIsUserCheckable
        return usual if outcome else usual | Qt.ItemFlag.ItemIsEditable

    def text(self, row: int, place: int) -> str:
        """A cell in full, as it is edited and copied."""
        beam, outcome = self.beams[row], self._outcome_at(place)
        if (column := self.column_at(place)) is not None:
            return column.text_of(beam)
        if outcome == _VERDICT:
            return status.LABELS[status.status_of(beam, self._solver)]
        if outcome in _FIGURES:
            result = self._solver.beams.result_of(beam)
            return "" if result is None else _FIGURES[outcome](result)
        return "" if outcome else beam.name

    def _shortened(self, row: int, place: int) -> str:
        text, column = self.text(row, place), self.column_at(place)
        if column is not None and isinstance(column.cell, Number) and text != column.no_value:
            return f"{round(float(text), _SHOWN_DECIMALS):zg}"
        return text

    def _tip(self, beam: NamedBeam, place: int) -> str:
        column, outcome = self.column_at(place), self._outcome_at(place)
        if column is not None and column.setting in settings.COMMON:
            whose = "This beam's own" if column.setting in beam.own else "The design's"
            return f"{whose}. Type a value to give this beam its own, or clear it for the design's."
        if outcome == _LOCK:
            return "Locked weights stay when the request changes, and are judged against it."
        if not outcome:
            return ""
        if (result := self._solver.beams.result_of(beam)) is None:
            return self._solver.beams.refusal_of(beam) or "It has not been solved for this request."
        source = [f"The weights are from {result.loaded_from}."] * bool(result.loaded_from)
        return " ".join([*(f"{row}." for row in result.requirements), *result.cautions, *source])

    def _colour(self, beam: NamedBeam, place: int) -> QColor | None:
        column = self.column_at(place)
        if column is not None:
            follows = column.setting in settings.COMMON and column.setting not in beam.own
            is_unset = column.text_of(beam) == column.no_value
            return QColor(theme.GREY) if follows or is_unset else None
        if self._outcome_at(place) != _VERDICT:
            return None
        state = status.status_of(beam, self._solver)
        if state == status.STALE:
            return QColor(theme.GREY)
        return QColor(theme.verdict_colour(self._view, state in ("met", "check")))

    def data(self, index: Index, role: int = 0) -> Any:
        row, place = index.row(), index.column()
        if role == _ROLE.DisplayRole:
            return self._shortened(row, place)
        if role == _ROLE.EditRole:
            return self.text(row, place)
        if role == _ROLE.ToolTipRole:
            about = self._tip(self.beams[row], place)
            return f"<p>{html.escape(about)}</p>" if about else None
        if role == _ROLE.ForegroundRole:
            return self._colour(self.beams[row], place)
        if role == _ROLE.CheckStateRole and self._outcome_at(place) == _LOCK:
            return Qt.CheckState.Checked if self.beams[row].locked else Qt.CheckState.Unchecked
        column = self.column_at(place)
        if role == _ROLE.TextAlignmentRole and column and isinstance(column.cell, Number):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        if role == _ROLE.CheckStateRole:
            self.lock_asked.emit(index.row(), Qt.CheckState(value) == Qt.CheckState.Checked)
            return True
        return self.enter({index.row(): {self.keys[index.column()]: str(value)}})

    def enter(self, edits: Edits, label: str = "Edit the beams") -> bool:
        """All of these edits as one step of undo, or none. Rows beyond the last add beams."""
        path = self._document.path
        files = Files(Path() if path is None else path.parent)
        return self._document.edit_beams(label, lambda beams: _edited(beams, edits, files))

    def paste(self, cells: Sequence[Sequence[str]], top: int, left: int) -> bool:
        """Rows of cells from this corner on. An empty cell leaves its beam's value as it is."""
        keys = self.keys[left:]
        if any(any(row[len(keys) + len(_OUTCOMES) :]) for row in cells) or not keys:
            self._document.refused.emit("The pasted cells reach beyond the beams' requests.")
            return False
        if any(row[len(keys) :] and row[len(keys)] not in _OWN_OUTCOMES for row in cells):
            self._document.refused.emit(
                "The pasted cells have more columns than the table. Paste them with their header, "
                "or first show the others under Columns."
            )
            return False
        edits = {
            top + number: {key: text for key, text in zip(keys, row, strict=False) if text.strip()}
            for number, row in enumerate(cells)
        }
        return self.enter(edits, "Paste")


_OWN_OUTCOMES = ("", *status.LABELS.values())
"""What follows the request in a row that was copied from this table."""


def _edited(beams: BeamList, edits: Edits, files: Files) -> BeamList:
    changed, added = {}, []
    taken = {name.casefold() for name in beams.names}
    for row, texts in sorted(edits.items()):
        if row < len(beams):
            beam = beams[row]
        else:
            beam = NamedBeam(unused_name(f"Beam {row + 1}", taken), beams.common_design)
        try:
            with naming(texts.get(NAME) or beam.name):
                after = beam_with_cells(beams, beam, texts, files)
        except InputError as error:
            raise InputError(f"Row {row + 1}. {error}") from None
        if row >= len(beams):
            added.append(after)
        elif (after.name, after.design, after.own) != (beam.name, beam.design, beam.own):
            changed[row] = after
    return beams.replacing(changed).adding(added) if changed or added else beams
