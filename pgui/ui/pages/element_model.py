"""The elements as a table, and the edits that its cells make."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QWidget

from pgui.antenna.arrays import AnyArray, Array, regrouped, switched
from pgui.antenna.orientation import BROADSIDE
from pgui.common import InputError, Real
from pgui.formats.tables.table import parse_number
from pgui.ui.state.document import Document

Index = QModelIndex | QPersistentModelIndex
FIXED = (
    "Imported patterns belong to the geometry that they were simulated in, so these elements can "
    "only be switched off or grouped. Simulate the new layout, or choose Free positions to drop "
    "the patterns."
)
ON, X, Y, Z, EFFICIENCY, SUBARRAY = range(6)
_FEEDS = {"groups": "Subarray", "amplitude_db": "Inner (dB)", "phase_deg": "Inner (°)"}
"""The fields of Subarrays that the columns from SUBARRAY on show, with their headings."""
_FACING = ("nx", "ny", "nz", "Roll (°)")
"""The headings of the columns that follow all the others, where they are shown."""
_ROOT = QModelIndex()


def editable_of(array: AnyArray) -> Array:
    if array.editable is None:
        raise InputError(FIXED)
    return array.editable


def edit_array(document: Document, label: str, change: Callable[[Array], Array]) -> bool:
    """Change the elements, which stay grouped and paired as they are."""
    return document.edit(
        label, lambda d: d.with_array(d.array.with_elements(change(editable_of(d.array))))
    )


def _with_one(values: tuple[Any, ...], index: int, value: object) -> tuple[Any, ...]:
    return (*values[:index], value, *values[index + 1 :])


def _number_in(text: str, element: int) -> float:
    if (number := parse_number(text)) is None:
        raise InputError(f"Element {element + 1}: {text[:40]!r} is not a number.")
    return number


def with_feeds(array: AnyArray, row: int, column: int, cells: Sequence[Sequence[str]]) -> AnyArray:
    """With rows of ``cells`` put into the subarrays' columns, from this row and column on."""
    subarrays, names = array.subarrays, list(_FEEDS)[column - SUBARRAY :]
    assert subarrays is not None
    if row + len(cells) > len(array.elements) or any(len(line) > len(names) for line in cells):
        raise InputError("The pasted cells reach beyond the table.")
    columns: dict[str, Any] = {name: list(getattr(subarrays, name)) for name in names}
    for element, line in enumerate(cells, row):
        for name, text in zip(names, line, strict=False):
            columns[name][element] = text if name == "groups" else _number_in(text, element)
    block = None if "groups" in names else subarrays.block
    return regrouped(array, replace(subarrays, block=block, **columns))


def _facing_table(array: Array) -> Real:
    """Each element's nx, ny, nz and roll (N, 4), as they were typed."""
    return np.column_stack([array.normals or (BROADSIDE,) * len(array), array.roll_angles_deg])


def with_facing(array: Array, row: int, first: int, cells: Sequence[Sequence[str]]) -> Array:
    """With rows of ``cells`` put into nx, ny, nz and the roll, from this row and the ``first`` of
    those four on."""
    table = _facing_table(array)
    if row + len(cells) > len(array) or any(first + len(line) > len(_FACING) for line in cells):
        raise InputError("The pasted cells reach beyond the table.")
    for element, line in enumerate(cells, row):
        table[element, first : first + len(line)] = [_number_in(text, element) for text in line]
    return array.oriented(table[:, :3], table[:, 3])


class ElementModel(QAbstractTableModel):
    """Columns: on, x, y, z, the efficiency or the imported port's name, and any subarray's feed.

    From ``facing_column`` on come the normal and the roll, once they are in use or asked for.
    """

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self.array = document, document.design.array
        self._wants_facing = False
        self._shape = self._shape_of(self.array)
        document.changed.connect(self._follow)

    def _shape_of(self, array: AnyArray) -> tuple[int, int]:
        editable = array.editable
        has_facing = editable is not None and (self._wants_facing or editable.rotations is not None)
        feeds = len(_FEEDS) if array.subarrays else 0
        return len(array.elements), SUBARRAY + feeds + len(_FACING) * has_facing

    @property
    def facing_column(self) -> int:
        return SUBARRAY + (len(_FEEDS) if self.array.subarrays else 0)

    @property
    def shows_facing(self) -> bool:
        return self._shape[1] > self.facing_column

    def ask_for_facing(self, wanted: bool) -> None:
        """Show the normals and rolls even where every element faces +z."""
        self._wants_facing = wanted
        self._follow()

    def _follow(self) -> None:
        array = self._document.design.array
        if (shape := self._shape_of(array)) != self._shape:
            self.beginResetModel()
            self.array, self._shape = array, shape
            self.endResetModel()
        elif array is not self.array:
            self.array = array
            self.dataChanged.emit(self.index(0, 0), self.index(shape[0] - 1, shape[1] - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, shape[1] - 1)

    @property
    def unit(self) -> tuple[str, float]:
        """The unit shown, and how many of it make a wavelength."""
        return "mm" if self.array.unit == "mm" else "λ", self.array.units_per_wl

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole or orientation == Qt.Orientation.Vertical:
            return super().headerData(section, orientation, role)
        if section >= self.facing_column:
            return _FACING[section - self.facing_column]
        axes = (f"{axis} ({self.unit[0]})" for axis in "xyz")
        return ("On", *axes, "Efficiency" if self.array.editable else "Port", *_FEEDS.values())[
            section
        ]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.column() == ON:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        editable = index.isValid() and (self.array.editable or index.column() >= SUBARRAY)
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def text(self, row: int, column: int, exact: bool = True) -> str:
        """A cell after the first column: as it is edited and copied, or else as it is shown."""
        elements = self.array.elements
        if (place := column - self.facing_column) >= 0:
            array = editable_of(self.array)
            normal = array.normals[row] if array.normals else BROADSIDE
            number = (*normal, array.rolls_deg[row] if array.rolls_deg else 0.0)[place]
            return f"{number:.10g}" if exact else f"{round(number, 4) + 0.0:g}"
        if column >= SUBARRAY:
            value = getattr(self.array.subarrays, list(_FEEDS)[column - SUBARRAY])[row]
            return value if column == SUBARRAY else f"{value:.10g}" if exact else f"{value:.2f}"
        if column == EFFICIENCY:
            return f"{elements.efficiency[row]:g}" if elements.editable else elements.ports[row]
        value = elements.positions_wl[row][column - X] * elements.units_per_wl
        return f"{value:.10g}" if exact else f"{value:.4f}"

    def data(self, index: Index, role: int = 0) -> Any:
        if index.column() == ON and role == Qt.ItemDataRole.CheckStateRole:
            is_on = self.array.elements.enabled[index.row()]
            return Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked
        if index.column() > ON and role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return self.text(index.row(), index.column(), role == Qt.ItemDataRole.EditRole)
        return None

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        row, column = index.row(), index.column()
        if column == ON:
            is_on = Qt.CheckState(value) == Qt.CheckState.Checked
            enabled = _with_one(self.array.elements.enabled, row, is_on)
            return self._document.edit(
                "Switch an element", lambda d: d.with_array(switched(d.array, enabled))
            )
        if value == self.text(row, column):
            return True
        if (place := column - self.facing_column) >= 0:
            return edit_array(
                self._document,
                "Turn an element",
                lambda a: with_facing(a, row, place, [[str(value)]]),
            )
        if column >= SUBARRAY:
            return self._document.edit(
                "Edit a subarray",
                lambda d: d.with_array(with_feeds(d.array, row, column, [[str(value)]])),
            )

        def change(array: Array) -> Array:
            number = _number_in(str(value), row)
            if column == EFFICIENCY:
                return replace(array, efficiency=_with_one(array.efficiency, row, number))
            length_wl = number / array.units_per_wl
            return array.moved(row, _with_one(array.positions_wl[row], column - X, length_wl))

        return edit_array(self._document, "Edit an element", change)
