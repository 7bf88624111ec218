"""The weights and codes as they would be exported, to read, copy and edit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QStyledItemDelegate, QTableView, QWidget

from pgui.common import InputError
from pgui.formats.results.weight_edits import EDITABLE, Edit, edited
from pgui.formats.results.weights import columns_of
from pgui.formats.storage.saved import SavedDesign
from pgui.formats.tables.table import guard_text, parse_number
from pgui.result import Result
from pgui.ui.kit import theme
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_UNFINISHED = "These are not the weights of the open design, whose solve is unfinished."
_NONE_YET = "The weights are listed once the solve is finished."
_SAME_WITHIN = 1e-9
"""A pasted number this near its cell's went through a spreadsheet unchanged."""


class WeightModel(QAbstractTableModel):
    """Shows the last finished result, for as long as the design has its ports.

    Cells are formatted only when they come into sight.
    """

    def __init__(self, document: Document, solver: Solver, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._solver = document, solver
        self.result: Result | None = None
        self.names: list[str] = []
        self._columns: list[Any] = []

    @property
    def current(self) -> bool:
        return self.result is not None and self.result is self._solver.final

    def follow(self) -> None:
        result = self._solver.final or self.result
        if result is not None and result.design.array.ports != self._document.design.array.ports:
            result = None
        if result is self.result:
            return
        columns = {} if result is None else columns_of(result)
        rows = 0 if result is None else len(result.weights)
        reshaped = (list(columns), rows) != (self.names, self.rowCount())
        if reshaped:
            self.beginResetModel()
        self.result, self.names, self._columns = result, list(columns), list(columns.values())
        if reshaped:
            self.endResetModel()
        else:  # the selection and the scroll position stay
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or self.result is None else len(self.result.weights)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _Role.DisplayRole:
            return None
        return self.names[section] if orientation == Qt.Orientation.Horizontal else section + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.names[index.column()] in EDITABLE
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag(0))

    def text(self, number: int, place: int) -> str:
        """A cell in full, and safe for a spreadsheet."""
        value = self._columns[place][number]
        return guard_text(value) if isinstance(value, str) else f"{value + 0:.12g}"

    def data(self, index: Index, role: int = 0) -> Any:
        name = self.names[index.column()]
        if role == _Role.DisplayRole:
            value = self._columns[index.column()][index.row()]
            decimals = 2 if name.endswith(("_db", "_deg")) else 4
            return f"{value:z.{decimals}f}" if isinstance(value, float) else str(value)
        if role == _Role.EditRole:
            return self.text(index.row(), index.column())
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _Role.ForegroundRole and not self.current:
            return QColor(theme.GREY)
        return None

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        return self.enter([[str(value)]], index.row(), index.column())

    def enter(self, cells: Sequence[Sequence[str]], top: int, left: int) -> bool:
        """Rows of typed or pasted cells from this corner on, as one step of undo."""
        try:
            before = self._before()
            if edits := self._edits(cells, top, left):
                self._document.push("Edit the weights", edited(before, edits))
        except InputError as error:
            self._document.refused.emit(str(error))
            return False
        return True

    def _before(self) -> SavedDesign:
        """An edit builds on the last one, even while that is still being judged."""
        state = self._document.state
        if self.current:
            return state.with_result(self.result)
        if self.result is None or state.weights is None or state.design != self.result.design:
            raise InputError(_UNFINISHED)
        return state

    def _edits(self, cells: Sequence[Sequence[str]], top: int, left: int) -> list[Edit]:
        """Only the cells that differ: the other forms of a weight follow the one that changed."""
        if top + len(cells) > self.rowCount() or left + max(map(len, cells)) > len(self.names):
            raise InputError("The pasted cells reach beyond the table. Select their first cell.")
        edits, current = [], self.current
        for number, line in enumerate(cells, top):
            for place, text in enumerate(line, left):
                name, old, value = (
                    self.names[place],
                    self._columns[place][number],
                    parse_number(text),
                )
                same = text.strip() == self.text(number, place) or (
                    value is not None
                    and not isinstance(old, str)
                    and abs(value - old) < _SAME_WITHIN
                )
                if same and (current or name not in EDITABLE):
                    continue
                if name not in EDITABLE:
                    raise InputError(
                        f"Element {number + 1}: its {name} cannot be edited here. To match rows "
                        "in another order, use File > Load weights."
                    )
                if value is None:
                    raise InputError(
                        f"Element {number + 1}, {name}: {text[:40]!r} is not a number."
                    )
                edits.append(Edit(number, name, value))
        return edits


class _Typing(QStyledItemDelegate):
    """The verdict on the last edit must not overwrite what is being typed in the next cell."""

    def setEditorData(self, editor: Any, index: Index) -> None:
        if not editor.isModified():
            super().setEditorData(editor, index)


class _Table(QTableView):
    def __init__(self, page: WeightTable) -> None:
        super().__init__(page)
        self._page = page
        self.setAccessibleName("Weights")
        self.setTabKeyNavigation(False)
        self.setItemDelegate(_Typing(self))
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        # A highlighted heading asks about every selected cell, which is slow on long tables.
        self.horizontalHeader().setHighlightSections(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._page.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self._page.paste()
        else:
            super().keyPressEvent(event)


class WeightTable(QWidget):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document = document
        self.model, self.table = WeightModel(document, solver, self), _Table(self)
        self.table.setModel(self.model)
        self.model.modelReset.connect(self._fit_columns)
        self.hint = plain_label(wrap=False)
        self.hint.setMinimumWidth(1)
        about = "Copy the table with its headings. Ctrl+C copies the selected cells."
        self.copy_all = button("Copy all", about, lambda: self.copy(whole=True))
        column(self, self.table, row(self.hint, None, self.copy_all), margin=2, grows=self.table)
        solver.updated.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        self.model.follow()
        result = self.model.result
        hint = _NONE_YET if result is None else _UNFINISHED
        if result is not None and self.model.current:
            rounds = "" if result.states is None else " A weight takes the nearest codes."
            hint = f"Type or paste to edit.{rounds} Edits stay until the design changes."
        if hint != self.hint.text():
            self.hint.setText(hint)
            self.copy_all.setEnabled(self.model.current)
            self.table.viewport().update()

    def _fit_columns(self) -> None:
        width = self.fontMetrics().horizontalAdvance
        for place, name in enumerate(self.model.names):
            ends = (self.model.index(n, place) for n in (0, self.model.rowCount() - 1))
            texts = (name, "-00.0000", *(self.model.data(end) for end in ends))
            self.table.setColumnWidth(place, max(map(width, texts)) + 14)
        # Codes are what is loaded, but come last. The rows' numbers stay in sight beside them.
        coded = self.model.result is not None and self.model.result.states is not None
        self.table.verticalHeader().setVisible(coded)
        self.table.updateGeometries()
        bar = self.table.horizontalScrollBar()
        bar.setValue(bar.maximum() if coded else 0)

    def _selected(self) -> tuple[range, range]:
        """The rows and the columns of the selected block."""
        blocks: Any = self.table.selectionModel().selection()
        if blocks.isEmpty():
            return range(0), range(0)
        corners = np.array([(b.top(), b.left(), b.bottom(), b.right()) for b in blocks])
        (top, left), (bottom, right) = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
        return range(top, bottom + 1), range(left, right + 1)

    def copy(self, whole: bool = False) -> None:
        """Like an export, only ever of the finished result of the open design."""
        model = self.model
        if not model.current:
            self._document.refused.emit(_UNFINISHED)
            return
        everything = range(model.rowCount()), range(model.columnCount())
        numbers, places = everything if whole else self._selected()
        lines = [model.names] * whole + [[model.text(n, p) for p in places] for n in numbers]
        if lines:
            QApplication.clipboard().setText("\n".join(map("\t".join, lines)))

    def paste(self) -> None:
        """From the selection's first cell. One value fills the selection."""
        cells = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
        numbers, places = self._selected()
        if cells[:1] == [self.model.names]:
            cells, numbers, places = cells[1:], range(1), range(1)
        if len(cells) == 1 and len(cells[0]) == 1:
            cells = [cells[0] * len(places)] * len(numbers)
        if cells and numbers:
            self.model.enter(cells, numbers[0], places[0])
