"""The grid of the table of beams: picking rows, typing into many cells, copying and pasting."""

from __future__ import annotations

import csv
import io
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from pgui.formats.beam_tables.cells import Choice
from pgui.formats.beam_tables.reader import has_header
from pgui.formats.beam_tables.rows import NAME
from pgui.formats.tables.cells import guard_text, parse_number, unguard_text
from pgui.ui.beams.model import BeamModel, Edits, Index
from pgui.ui.state.document import Document

_SAMPLED_ROWS = 40
"""A column is as wide as these first rows need."""
_WIDEST_LETTERS = 24
_LEAST_TEXTS = {
    "Name": "Beam 0000",
    "Verdict": "⚠ Met, check",
    "Least margin": "+00.00 dB, Sidelobes",
}
"""Room for what these columns will hold once the beams are solved."""


class _Typing(QStyledItemDelegate):
    """What is typed goes into every picked cell of that column."""

    def __init__(self, grid: BeamGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor, column = QLineEdit(parent, frame=False), self._grid.beams.column_at(index.column())
        if column is not None and isinstance(column.cell, Choice):
            completer = QCompleter(list(column.cell.labels), editor)
            completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
            editor.setCompleter(completer)
        return editor

    def setModelData(self, editor: Any, model: Any, index: Index) -> None:
        """A cell that was only looked at changes nothing."""
        grid, place = self._grid, index.column()
        if editor.isModified() or editor.text() != grid.beams.text(index.row(), place):
            key = grid.beams.keys[place]
            picked = [row for row, keys in grid.filled("").items() if key in keys]
            rows = picked if index.row() in picked else [index.row()]
            editor.setModified(False)
            grid.beams.enter({row: {key: editor.text()} for row in rows})


class BeamGrid(QTableView):
    """The current row is the document's selected beam. ``table_pasted`` gives text that was pasted
    with a header."""

    table_pasted = Signal(str)

    def __init__(self, document: Document, beams: BeamModel) -> None:
        super().__init__()
        self._document, self.beams, self._following = document, beams, False
        self._place = 0
        self.setModel(beams)
        self.setAccessibleName("Beams")
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setItemDelegate(_Typing(self))
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setHighlightSections(False)  # which would ask about every selected cell
        self.selectionModel().currentChanged.connect(self._went_to)
        self.selectionModel().selectionChanged.connect(self._pick)
        beams.modelReset.connect(self._fit_columns)
        self._fit_columns()

    def _fit_columns(self) -> None:
        width, model = self.fontMetrics().horizontalAdvance, self.beams
        rows = range(min(model.rowCount(), _SAMPLED_ROWS))
        for place, title in enumerate(model.titles):
            texts = [model.data(model.index(row, place))[:_WIDEST_LETTERS] for row in rows]
            texts += [title, _LEAST_TEXTS.get(title, "")]
            self.setColumnWidth(place, max(map(width, texts)) + 18)
        self.verticalHeader().setFixedWidth(width(f"⚠ {model.rowCount()}") + 16)

    def _blocks(self) -> list[Any]:
        selection: Any = self.selectionModel().selection()
        return list(selection)

    def _rows(self) -> list[int]:
        return sorted({row for b in self._blocks() for row in range(b.top(), b.bottom() + 1)})

    def _went_to(self, current: Index) -> None:
        if current.isValid() and not self._following:
            self._place = current.column()
            self._select(current.row())

    def _select(self, row: int) -> None:
        self._following = True  # the view sets its own highlight
        try:
            self._document.select(row)
        finally:
            self._following = False

    def _pick(self) -> None:
        """A Ctrl+click may take the highlight off the selected beam, which then moves too."""
        if self._following:
            return
        rows, current = self._rows(), self.currentIndex().row()
        self._document.pick(self.beams.beams[row].name for row in rows)
        if rows:
            self._select(min(rows, key=lambda row: abs(row - current)))

    def follow(self) -> None:
        """Show the document, with the highlight on its picked beams wherever they now are."""
        was_following, self._following = self._following, True
        try:
            self.beams.follow()
            if not was_following:
                self._show_picked()
        finally:
            self._following = was_following
        self.repaint_outcomes()

    def _show_picked(self) -> None:
        model, selected = self.beams, self.beams.beams.selected
        places, flag = self._document.picked_places, QItemSelectionModel.SelectionFlag
        if self.currentIndex().isValid() and self._rows() == places:
            return
        place, picked = min(self._place, model.columnCount() - 1), QItemSelection()
        for row in places:
            picked.select(model.index(row, place), model.index(row, place))
        self.selectionModel().setCurrentIndex(model.index(selected, place), flag.NoUpdate)
        self.selectionModel().select(picked, flag.ClearAndSelect)
        self.scrollTo(self.currentIndex())
        self._document.pick(model.beams[row].name for row in places)

    def repaint_outcomes(self) -> None:
        """Without telling an open editor, which would lose what is being typed."""
        self.viewport().update()
        self.verticalHeader().viewport().update()

    def filled(self, text: str) -> Edits:
        """The edits that put this text into every picked cell of a request."""
        keys, edits = self.beams.keys, dict[int, dict[str, str]]()
        for block in self._blocks():
            cells = {key: text for key in keys[block.left() : block.right() + 1] if key != NAME}
            for row in range(block.top(), block.bottom() + 1):
                edits.setdefault(row, {}).update(cells)
        return edits

    def _places(self) -> list[int]:
        return sorted({n for b in self._blocks() for n in range(b.left(), b.right() + 1)})

    def copy(self, whole: bool = False) -> None:
        """The picked cells, or every request with the header. Text stays text in a spreadsheet."""
        model, text = self.beams, io.StringIO()
        rows = range(model.rowCount()) if whole else self._rows()
        places = range(len(model.keys)) if whole else self._places()
        lines = [model.titles[: len(places)]] * whole
        lines += [[model.text(row, place) for place in places] for row in rows]
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
            [guard_text(cell) if parse_number(cell) is None else cell for cell in line]
            for line in lines
        )
        QApplication.clipboard().setText(text.getvalue())

    def paste(self) -> None:
        """From the first picked cell. One value fills them all, and a header names its columns."""
        text = QApplication.clipboard().text()
        if has_header(text):
            self.table_pasted.emit(text)
            return
        try:
            lines = list(csv.reader(text.rstrip("\r\n").splitlines(), delimiter="\t"))
        except csv.Error as error:
            self._document.refused.emit(f"The pasted text is no table: {error}.")
            return
        cells = [[unguard_text(cell) for cell in line] for line in lines]
        rows, places = self._rows(), self._places()
        if len(cells) == 1 and len(cells[0]) == 1 and places != [0]:
            self.beams.enter(self.filled(cells[0][0]), "Paste")
        elif cells and rows:
            self.beams.paste(cells, rows[0], places[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.beams.enter(self.filled(""), "Clear cells")
        else:
            super().keyPressEvent(event)
