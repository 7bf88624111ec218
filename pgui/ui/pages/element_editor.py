"""The table of elements beside their layout."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QItemSelectionRange, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QHeaderView, QSplitter, QTableView, QWidget

from pgui.antenna.arrays import AnyArray, Array, Subarrays, regrouped
from pgui.formats.inputs.positions import with_pasted
from pgui.formats.tables.table import guard_text, parse_number, unguard_text
from pgui.ui.kit.inputs import Choice
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.pages.element_model import (
    FIXED,
    ON,
    SUBARRAY,
    ElementModel,
    X,
    edit_array,
    editable_of,
    with_facing,
    with_feeds,
)
from pgui.ui.plots.facing import PLANES, FacingPlot, best_plane
from pgui.ui.state.document import Document


def _with_count_changed(array: AnyArray, elements: Array, origins: list[int | None]) -> AnyArray:
    """With other elements, each of which is the old one at its place in ``origins``, or new."""
    subarrays = array.subarrays
    return regrouped(array, subarrays.picked(elements, origins) if subarrays else elements)


def _extended(array: AnyArray) -> AnyArray:
    elements = editable_of(array)
    return _with_count_changed(array, elements.extended(), [*range(len(elements)), None])


def _without(array: AnyArray, rows: set[int]) -> AnyArray:
    elements = editable_of(array)
    kept: list[int | None] = [n for n in range(len(elements)) if n not in rows]
    return _with_count_changed(array, elements.without(rows), kept) if rows else array


def _joined(array: AnyArray, rows: set[int]) -> AnyArray:
    apart = tuple(str(number) for number in range(1, len(array.elements) + 1))
    subarrays = array.subarrays or Subarrays(array.elements, groups=apart)
    return regrouped(array, subarrays.joined(rows))


class _Table(QTableView):
    def __init__(self, editor: ElementEditor) -> None:
        super().__init__(editor)
        self._editor = editor
        self.setTabKeyNavigation(False)
        self.setAccessibleName("Elements")
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # ports' names differ at either end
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
        self.model, self.table, self.plot = ElementModel(document, self), _Table(self), FacingPlot()
        self.table.setModel(self.model)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(ON, QHeaderView.ResizeMode.Fixed)
        self.mirror = button(
            "Mirror",
            "Make the array symmetric about x = 0, keeping the + side.",
            lambda: edit_array(document, "Mirror", Array.mirrored),
        )
        self.group = button(
            "Group",
            "Feed the selected elements from one port, as a subarray.",
            lambda: self._edit("Group elements", lambda array: _joined(array, self._selected())),
        )
        self.buttons = [
            button(
                "Add",
                "Add an element at the end.",
                lambda: self._edit("Add an element", _extended),
            ),
            button("Remove", "Remove the selected elements (Delete).", self.remove),
            self.mirror,
            button(
                "Paste all",
                "Replace all positions by the clipboard's columns x, y, z. Ctrl+V pastes at a "
                "cell.",
                lambda: self.paste(whole=True),
            ),
        ]
        self.hint = plain_label()
        self.facing = QCheckBox("Normals, rolls")
        tip(self.facing, "Show the way that each element faces, and its roll about its own axis.")
        self.plane = Choice(PLANES, "The side from which the layout is seen.")
        self._best_plane = "xy"
        left, right = QWidget(), QWidget()
        column(left, self.table, row(*self.buttons, self.group), margin=2)
        column(right, self.plot, self.hint, row(self.facing, self.plane), margin=2, grows=self.plot)
        self.addWidget(left)
        self.addWidget(right)
        self._columns = 0
        self._fit_columns()
        self.model.modelReset.connect(self._fit_columns)
        self.setChildrenCollapsible(False)
        self._held_axis: int | None = None
        self.facing.clicked.connect(self._ask_for_facing)
        self.plane.edited.connect(self._choose_plane)
        self.plot.picked.connect(self.table.selectRow)
        self.plot.grabbed.connect(self._grab)
        self.plot.dragged.connect(self._drag)
        self.plot.released.connect(document.end_drag)
        self.table.doubleClicked.connect(self._explain)
        self.table.selectionModel().selectionChanged.connect(self._draw)
        self._drawn: tuple[AnyArray, bool] | None = None
        document.changed.connect(self._follow)
        self._follow()

    def _edit(self, label: str, change: Callable[[AnyArray], AnyArray]) -> None:
        self._document.edit(label, lambda design: design.with_array(change(design.array)))

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.table.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def _selected_cells(self) -> list[tuple[int, int]]:
        """Rows and columns, ascending. Read from the ranges, as Qt's own list is slow to make."""
        return sorted(
            {
                (number, place)
                for part in self._ranges()
                for number in range(part.top(), part.bottom() + 1)
                for place in range(part.left(), part.right() + 1)
            }
        )

    def _selected(self) -> set[int]:
        parts = self._ranges()
        return {number for part in parts for number in range(part.top(), part.bottom() + 1)}

    def _follow(self) -> None:
        array, dragging = self._document.design.array, self._document.dragging
        if self._drawn is None or self._drawn[0] is not array or self._drawn[1] > dragging:
            self._drawn = array, dragging
            self._draw()

    def _draw(self) -> None:
        array, dragging = self.model.array, self._document.dragging
        subarrays, editable = array.subarrays, array.editable is not None
        if not dragging and (best := best_plane(array)) != self._best_plane:
            self._best_plane = self.plot.plane = best
        self.plot.show_array(array, self._selected(), rescale=not dragging)
        is_in_use = array.editable is not None and array.editable.rotations is not None
        hint = "Drag an element to move it. Shift lets it leave a line." if editable else FIXED
        self.hint.setText(hint)
        self.hint.setVisible(not is_in_use)  # a ring needs the height, and its tip says the same
        lines = " A green line is its normal, and a purple one its own x axis."
        self.plot.setStatusTip(hint + lines * is_in_use)
        self.facing.setChecked(self.model.shows_facing)
        self.facing.setEnabled(editable and not is_in_use)
        self.plane.show_key(self.plot.plane)
        has_depth = bool(np.ptp(array.elements.coordinates_wl[:, 2]))
        self.plane.setVisible(has_depth or self.model.shows_facing or self.plot.plane != "xy")
        for each in self.buttons:
            each.setEnabled(editable)
        self.mirror.setEnabled(editable and subarrays is None)

    def _ask_for_facing(self, wanted: bool) -> None:
        self.model.ask_for_facing(wanted)
        self._draw()

    def _choose_plane(self, plane: str) -> None:
        self.plot.plane = plane
        self._draw()

    def _fit_columns(self) -> None:
        """Five columns share the width. With more of them, the table takes more."""
        self.table.setColumnWidth(ON, self.fontMetrics().horizontalAdvance("On") + 16)
        if (count := self.model.columnCount()) != self._columns:
            self._columns = count
            self.setSizes([420, 600] if count == SUBARRAY else [640, 380])

    def _explain(self, index: QModelIndex) -> None:
        if ON < index.column() < SUBARRAY:
            edit_array(self._document, "", lambda array: array)

    def _grab(self, index: int) -> None:
        spans = np.ptp(self.model.array.elements.coordinates_wl, axis=0)
        self._held_axis = next((axis for axis in self.plot.axes[::-1] if not spans[axis]), None)
        self._document.begin_drag()
        self.table.selectRow(index)

    def _drag(self, index: int, x: float, y: float, free: bool) -> None:
        place = list(self.model.array.elements.positions_wl[index])
        for axis, value in zip(self.plot.axes, (x, y), strict=True):
            if free or axis != self._held_axis:
                place[axis] = round(value, 3) / self.model.unit[1]
        edit_array(self._document, "Move an element", lambda array: array.moved(index, place))

    def remove(self) -> None:
        self._edit("Remove elements", lambda array: _without(array, self._selected()))

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for number, place in self._selected_cells():
            if place != ON:
                text = self.model.text(number, place)
                is_number = parse_number(text) is not None
                lines.setdefault(number, []).append(text if is_number else guard_text(text))
        QApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))

    def paste(self, whole: bool = False) -> None:
        text, cells = QApplication.clipboard().text(), self._selected_cells()
        whole = whole or len(cells) in (0, self.model.rowCount() * self.model.columnCount())
        first = None if whole else cells[0][0]
        place = X if whole else max(min(place for _, place in cells), X)
        if first is not None and (facing := place - self.model.facing_column) >= 0:
            lines = [line.split("\t") for line in text.splitlines()]
            edit_array(
                self._document, "Paste normals", lambda a: with_facing(a, first, facing, lines)
            )
        elif first is not None and place >= SUBARRAY:
            lines = [list(map(unguard_text, line.split("\t"))) for line in text.splitlines()]
            self._edit("Paste subarrays", lambda array: with_feeds(array, first, place, lines))
        else:
            edit_array(
                self._document, "Paste positions", lambda a: with_pasted(a, text, first, place - X)
            )
