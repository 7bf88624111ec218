"""The few numbers of a regular layout, as rows of the array panel."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout

from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.geometry import EQUILATERAL, MAX_PORTS
from pgui.antenna.layouts import Layout
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import row
from pgui.ui.kit.widgets import tip

_LEAST_COUNT = {"line": 2, "ring": 3, "outward": 3, "cylinder": 3, "arc": 2}


class LayoutRows(QObject):
    """``layout`` is the one shown, or None where the positions are free."""

    edited = Signal(object)
    rolled = Signal(object)
    """A function that gives an ``Array`` other rolls."""

    def __init__(self, form: QFormLayout) -> None:
        super().__init__(form)
        self.layout: Layout | None = None
        self._asked: Layout | None = None
        self._form, self._units_per_wl = form, 1.0
        self.count = Spin(
            1, MAX_PORTS, 0, "", "Elements along x or round the ring, or the number of rings."
        )
        self.rows = Spin(2, MAX_PORTS, 0, "", "Rows of elements along y.")
        self.spacing = self._length(
            "The distance between neighbours: on a lattice along x, and on a cylinder round it."
        )
        self.row_spacing = self._length(
            "The distance between rows, along y. It follows the one along x until you change it."
        )
        self.radius = self._length("The radius of the (outermost) ring. The spacing follows it.")
        self.outline = Choice(
            {"rectangle": "Rectangle", "ellipse": "Ellipse", "circle": "Circle"},
            "Keep only the elements within the largest such shape that fits on the lattice.",
        )
        self.arc = Spin(0.1, 359, 1, "°", "The angle from the first column to the last.", step=5)
        self.sequential = QCheckBox("Sequential rotation")
        tip(
            self.sequential,
            "Roll the elements of each 2 × 2 group by 0°, 90°, 180° and 270°. Their polarization "
            "turns with them, and the weights make up for it.",
        )
        self._counts = row(self.count, self.rows)
        self._spacings = row(self.spacing, self.row_spacing)
        form.addRow("Count", self._counts)
        form.addRow("Spacing", self._spacings)
        form.addRow("Radius", self.radius)
        form.addRow("Arc", self.arc)
        form.addRow("Outline", self.outline)
        form.addRow("", self.sequential)
        self.arc.edited.connect(partial(self._set, "arc_deg"))
        self.sequential.clicked.connect(self._set_sequential)
        for name in ("count", "rows", "outline"):
            getattr(self, name).edited.connect(partial(self._set, name))
        self.spacing.edited.connect(partial(self._set_length, "spacing_wl"))
        self.row_spacing.edited.connect(partial(self._set_length, "row_spacing_wl"))
        self.radius.edited.connect(self._set_radius)

    @staticmethod
    def _length(about: str) -> Spin:
        return Spin(0.01, 1e5, 3, " λ", about, step=0.05)

    def _ask(self, layout: Layout) -> None:
        self._asked = layout
        self.edited.emit(layout)

    def _set(self, name: str, value: Any) -> None:
        if self.layout is not None:
            self._ask(replace(self.layout, **{name: value}))

    def _set_sequential(self, is_on: bool) -> None:
        self.rolled.emit(
            Array.sequentially_rotated if is_on else partial(Array.oriented, rolls_deg=())
        )

    def _set_length(self, name: str, length: float) -> None:
        self._set(name, length / self._units_per_wl)

    def _set_radius(self, radius: float) -> None:
        if self.layout is not None and self.layout.radius_wl is not None:
            self._set_length("spacing_wl", radius * self.layout.spacing_wl / self.layout.radius_wl)

    def show_array(self, array: AnyArray) -> None:
        """Where several layouts give its positions, the one that the user typed stays."""
        elements, asked = array.elements, self._asked
        editable = array.editable
        as_typed = editable and asked and asked.gives(elements.coordinates_wl)
        as_typed = (
            as_typed
            and asked
            and asked.is_curved == bool(elements.layout and elements.layout.is_curved)
        )
        is_sequential = editable is not None and editable.is_sequentially_rotated
        self.sequential.setChecked(is_sequential)
        self.layout = layout = asked if as_typed else elements.layout
        self._units_per_wl = scale = array.units_per_wl
        for field, shown in (
            (self._counts, layout),
            (self._spacings, layout),
            (self.radius, layout and layout.radius_wl),
            (self.outline, layout and layout.is_lattice),
            (self.arc, layout and layout.kind == "arc"),
            (self.sequential, is_sequential or (editable and array.polarizations)),
        ):
            self._form.setRowVisible(field, bool(shown))
        if layout is None:
            return
        with QSignalBlocker(self.count):
            self.count.setMinimum(_LEAST_COUNT.get(layout.kind, 1))
        with QSignalBlocker(self.rows):
            self.rows.setMinimum(1 if layout.is_curved else 2)
        block = (array.subarrays and array.subarrays.block) or (1, 1)
        for spin, value, step in zip(
            (self.count, self.rows), (layout.count, layout.rows), block, strict=True
        ):
            spin.setSingleStep(step)
            spin.show_value(value)
        self.outline.show_key(layout.outline)
        self.arc.show_value(layout.arc_deg)
        self.rows.setVisible(layout.has_rows)
        self.row_spacing.setVisible(layout.has_rows)
        usual_wl = layout.spacing_wl * (EQUILATERAL if layout.kind == "triangular" else 1)
        for spin, length_wl in (
            (self.spacing, layout.spacing_wl),
            (self.row_spacing, layout.row_spacing_wl or usual_wl),
            (self.radius, layout.radius_wl or 1.0),
        ):
            spin.setSuffix(" mm" if array.unit == "mm" else " λ")
            spin.setSingleStep(1 if array.unit == "mm" else 0.05)
            spin.show_value(length_wl * scale)
