"""The table of elements beside their layout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QSplitter, QTableView, QWidget

from pgui.antenna.arrays import AnyArray, Array, switched
from pgui.common import InputError
from pgui.formats.positions import with_pasted
from pgui.formats.table import guard_text, parse_number
from pgui.ui.kit.widgets import button, column, plain_label, row
from pgui.ui.plots.layout import LayoutPlot
from pgui.ui.state.document import Document

Index = QModelIndex | QPersistentModelIndex
FIXED = (
    "Imported patterns belong to the geometry that they were simulated in, so these elements can "
    "only be switched off. Simulate the new layout, or choose Free positions to drop the patterns."
)
_ROOT = QModelIndex()


def edit_array(document: Document, label: str, change: Callable[[Array], Array]) -> bool:
    def changed(array: AnyArray) -> Array:
        if not isinstance(array, Array):
            raise InputError(FIXED)
        return change(array)

    return document.edit(label, lambda design: design.with_array(changed(design.array)))


def _with_one(values: tuple[Any, ...], index: int, value: object) -> tuple[Any, ...]:
    return (*values[:index], value, *values[index + 1 :])


class ElementModel(QAbstractTableModel):
    """Columns: on, x, y, z, and the efficiency or the imported port's name."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self.array = document, document.design.array
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        array, before = self._document.design.array, self.array
        if len(array) != len(before):
            self.beginResetModel()
            self.array = array
            self.endResetModel()
        elif array is not before:
            self.array = array
            self.dataChanged.emit(self.index(0, 0), self.index(len(array) - 1, 4))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, 4)

    @property
    def unit(self) -> tuple[str, float]:
        """The unit shown, and how many of it make a wavelength."""
        if isinstance(self.array, Array) and self.array.unit == "mm":
            return "mm", self.array.units_per_wl
        return "λ", 1.0

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.array)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 5

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole or orientation == Qt.Orientation.Vertical:
            return super().headerData(section, orientation, role)
        last = "Efficiency" if isinstance(self.array, Array) else "Port"
        return ("On", *(f"{axis} ({self.unit[0]})" for axis in "xyz"), last)[section]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() == 0:
            return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable
        editable = index.isValid() and isinstance(self.array, Array)
        return super().flags(index) | (
            Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags
        )

    def data(self, index: Index, role: int = 0) -> Any:
        array, number, place = self.array, index.row(), index.column()
        if place == 0 and role == Qt.ItemDataRole.CheckStateRole:
            return Qt.CheckState.Checked if array.enabled[number] else Qt.CheckState.Unchecked
        if place <= 0 or role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        if place == 4:
            return (
                f"{array.efficiency[number]:g}" if isinstance(array, Array) else array.ports[number]
            )
        value = array.positions_wl[number][place - 1] * self.unit[1]
        return f"{value:.4f}" if role == Qt.ItemDataRole.DisplayRole else f"{value:.10g}"

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        number, place = index.row(), index.column()
        if place == 0:
            enabled = _with_one(
                self.array.enabled, number, Qt.CheckState(value) == Qt.CheckState.Checked
            )
            return self._document.edit(
                "Switch an element", lambda d: d.with_array(switched(d.array, enabled))
            )

        def change(array: Array) -> Array:
            parsed = parse_number(str(value))
            if parsed is None:
                raise InputError(f"Element {number + 1}: {str(value)[:40]!r} is not a number.")
            if place == 4:
                return replace(array, efficiency=_with_one(array.efficiency, number, parsed))
            return array.moved(
                number, _with_one(array.positions_wl[number], place - 1, parsed / self.unit[1])
            )

        unchanged = value == self.data(index, Qt.ItemDataRole.EditRole)
        return unchanged or edit_array(self._document, "Edit an element", change)


class _Table(QTableView):
    def __init__(self, editor: ElementEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Elements")
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        for key, action in (
            (QKeySequence.StandardKey.Paste, self._editor.paste),
            (QKeySequence.StandardKey.Copy, self._editor.copy),
            (QKeySequence.StandardKey.Delete, self._editor.remove),
        ):
            if event.matches(key):
                action()
                return
        super().keyPressEvent(event)


class ElementEditor(QSplitter):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.model, self.table, self.plot = ElementModel(document, self), _Table(self), LayoutPlot()
        self.table.setModel(self.model)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.buttons = [
            button(
                "Add",
                "Add an element at the end.",
                lambda: edit_array(document, "Add an element", Array.extended),
            ),
            button("Remove", "Remove the selected elements (Delete).", self.remove),
            button(
                "Mirror",
                "Make the array symmetric about x = 0, keeping the + side.",
                lambda: edit_array(document, "Mirror", Array.mirrored),
            ),
            button(
                "Paste all",
                "Replace all positions by the clipboard's columns x, y, z. Ctrl+V pastes at a "
                "cell.",
                lambda: self.paste(whole=True),
            ),
        ]
        self.hint = plain_label()
        left, right = QWidget(), QWidget()
        column(left, self.table, row(*self.buttons), margin=2)
        column(right, self.plot, self.hint, margin=2, grows=self.plot)
        self.addWidget(left)
        self.addWidget(right)
        self.setSizes([420, 600])
        self.setChildrenCollapsible(False)
        self._on_line = False
        self.plot.picked.connect(self.table.selectRow)
        self.plot.grabbed.connect(self._grab)
        self.plot.dragged.connect(self._drag)
        self.plot.released.connect(document.end_drag)
        self.table.doubleClicked.connect(self._explain)
        self.table.selectionModel().selectionChanged.connect(self._draw)
        self._drawn: tuple[AnyArray, bool] | None = None
        document.changed.connect(self._follow)
        self._follow()

    def _selected(self) -> set[int]:
        return {index.row() for index in self.table.selectionModel().selectedIndexes()}

    def _follow(self) -> None:
        array, dragging = self._document.design.array, self._document.dragging
        if self._drawn is None or self._drawn[0] is not array or self._drawn[1] > dragging:
            self._drawn = array, dragging
            self._draw()

    def _draw(self) -> None:
        array, (unit, scale) = self.model.array, self.model.unit
        rescale = not self._document.dragging
        self.plot.show_elements(
            array.coordinates_wl * scale, array.enabled, unit, self._selected(), rescale
        )
        editable = isinstance(array, Array)
        self.hint.setText(
            "Drag an element to move it. Shift lets it leave a line." if editable else FIXED
        )
        for each in self.buttons:
            each.setEnabled(editable)

    def _explain(self, index: QModelIndex) -> None:
        if index.column():
            edit_array(self._document, "", lambda array: array)

    def _grab(self, index: int) -> None:
        self._on_line = not np.ptp(self.model.array.coordinates_wl[:, 1])
        self._document.begin_drag()
        self.table.selectRow(index)

    def _drag(self, index: int, x: float, y: float, free: bool) -> None:
        scale = self.model.unit[1]
        place = [
            round(value, 3) / scale for value in ((x,) if self._on_line and not free else (x, y))
        ]
        edit_array(self._document, "Move an element", lambda array: array.moved(index, place))

    def remove(self) -> None:
        edit_array(self._document, "Remove elements", lambda array: array.without(self._selected()))

    def copy(self) -> None:
        cells: dict[int, list[str]] = {}
        for index in sorted(
            self.table.selectionModel().selectedIndexes(), key=lambda i: (i.row(), i.column())
        ):
            if index.column():
                cells.setdefault(index.row(), []).append(
                    self.model.data(index, Qt.ItemDataRole.EditRole)
                )
        lines = [
            "\t".join(c if parse_number(c) is not None else guard_text(c) for c in line)
            for line in cells.values()
        ]
        QApplication.clipboard().setText("\n".join(lines))

    def paste(self, whole: bool = False) -> None:
        text, chosen = (
            QApplication.clipboard().text(),
            self.table.selectionModel().selectedIndexes(),
        )
        whole = whole or len(chosen) in (0, 5 * len(self.model.array))
        first = None if whole else min(index.row() for index in chosen)
        place = 0 if whole else max(min(index.column() for index in chosen) - 1, 0)
        edit_array(
            self._document, "Paste positions", lambda array: with_pasted(array, text, first, place)
        )
