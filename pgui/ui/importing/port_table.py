"""The ports of an import: which to take, in what order, and where they are."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from pgui.common import Real
from pgui.formats.tables.table import parse_number
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class PortModel(QAbstractTableModel):
    """``order`` lists the files' ports as shown; ``taken`` and ``positions_wl`` are in the files'
    order.
    """

    edited = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.load(())

    def load(self, names: tuple[str, ...]) -> None:
        self.beginResetModel()
        self.names, self.order, self.taken = names, list(range(len(names))), [True] * len(names)
        self.positions_wl: Real = np.zeros((len(names), 3))
        self.typed = False
        self.endResetModel()

    @property
    def chosen(self) -> tuple[int, ...]:
        return tuple(port for port in self.order if self.taken[port])

    def redraw(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.names) - 1, 3))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return ("Port", "x (λ)", "y (λ)", "z (λ)")[section]
        return super().headerData(section, orientation, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsEditable if index.column() else Qt.ItemFlag.ItemIsUserCheckable
        )

    def data(self, index: Index, role: int = 0) -> Any:
        port, place = self.order[index.row()], index.column()
        if role == Qt.ItemDataRole.CheckStateRole and not place:
            return Qt.CheckState.Checked if self.taken[port] else Qt.CheckState.Unchecked
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return f"{self.positions_wl[port, place - 1]:.4f}" if place else self.names[port]
        return None

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        port = self.order[index.row()]
        if not index.column():
            self.taken[port] = Qt.CheckState(value) == Qt.CheckState.Checked
        elif value != self.data(index) and (number := parse_number(str(value))) is not None:
            self.positions_wl[port, index.column() - 1], self.typed = number, True
        else:
            return False
        self.redraw()
        self.edited.emit()
        return True


class PortTable(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.model, self.view = PortModel(self), QTableView()
        self.view.setModel(self.model)
        self.view.setTabKeyNavigation(False)
        self.view.setWordWrap(False)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.view.horizontalHeader()
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("-00.0000") + 12)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        column(
            self,
            self.view,
            row(
                button("Up", "Move the selected ports up.", lambda: self.shift(-1)),
                button("Down", "Move the selected ports down.", lambda: self.shift(1)),
                button(
                    "Only selected",
                    "Take only the selected ports, such as one row of a panel.",
                    self.keep_selected,
                ),
                button(
                    "Odd/even",
                    "Take every second port, as for one of two polarizations. Again for the "
                    "others.",
                    self.alternate,
                ),
                button(
                    "All", "Take every port.", lambda: self._take([True] * len(self.model.names))
                ),
            ),
        )

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.view.selectionModel().selectedRows())

    def _take(self, taken: list[bool]) -> None:
        self.model.taken = taken
        self.model.redraw()
        self.model.edited.emit()

    def keep_selected(self) -> None:
        if ports := {self.model.order[number] for number in self.selected_rows()}:
            self._take([port in ports for port in range(len(self.model.names))])

    def alternate(self) -> None:
        odd = [port % 2 == 0 for port in range(len(self.model.names))]
        self._take([not taken for taken in odd] if self.model.taken == odd else odd)

    def shift(self, by: int) -> None:
        rows, order, selection = self.selected_rows(), self.model.order, self.view.selectionModel()
        if not rows or rows[0] + by < 0 or rows[-1] + by >= len(order):
            return
        selection.clearSelection()
        for number in rows[::-by]:
            order[number], order[number + by] = order[number + by], order[number]
            selection.select(
                self.model.index(number + by, 0),
                selection.SelectionFlag.Select | selection.SelectionFlag.Rows,
            )
        self._take(self.model.taken)
