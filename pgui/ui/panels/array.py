"""The array: its layout, unit and element, or the patterns that it was imported with."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal

from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.elements import Cosine, Isotropic, Tabulated
from pgui.antenna.layouts import LAYOUTS, Layout, recognize
from pgui.antenna.radiator import covers_hemisphere
from pgui.design import MAX_SOLVED_ELEMENTS, Design
from pgui.formats.units import format_frequency
from pgui.ui.kit.widgets import Choice, Spin, button, form, plain_label, row
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_FIRST = {
    "line": (16, 1),
    "rectangular": (8, 8),
    "triangular": (8, 8),
    "ring": (16, 1),
    "rings": (4, 1),
}
_USUAL_HZ = 3.5e9


def _editable(array: AnyArray) -> Array:
    """An imported array's positions, with isotropic elements."""
    return (
        array
        if isinstance(array, Array)
        else Array(array.positions_wl, frequency_hz=array.frequency_hz)
    )


class ArrayPanel(Panel):
    edit_requested = Signal()
    import_requested = Signal()
    element_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._shown: AnyArray | None = None
        self.kind = Choice(
            {}, "How the elements are laid out. Free positions are edited under Elements."
        )
        self.count = Spin(
            1,
            MAX_SOLVED_ELEMENTS,
            0,
            "",
            "Elements along x or round the ring, or the number of rings.",
        )
        self.rows = Spin(2, MAX_SOLVED_ELEMENTS, 0, "", "Rows of elements along y.")
        self.spacing = Spin(0.01, 1e5, 3, " λ", "The distance between neighbours.", step=0.05)
        self.unit = Choice(
            {"wl": "λ", "mm": "mm"}, "Positions in mm stay fixed when the frequency changes."
        )
        self.frequency = Spin(
            1e-4, 1e4, 4, " GHz", "The frequency that turns mm into wavelengths.", step=0.1
        )
        self.element = Choice(
            {Isotropic: "Isotropic", Cosine: "Cosine power", Tabulated: "From a file…"},
            "The pattern of every element.",
        )
        self.exponent = Spin(
            0, 20, 1, "", "q in the power pattern cos^q θ. Nothing radiates behind.", step=0.5
        )
        self.exponent.setPrefix("q = ")
        self.summary = plain_label()
        self._counts, self._elements = row(self.count, self.rows), row(self.element, self.exponent)
        self._units = row(self.unit, self.frequency)
        self._form = form(self)
        self._form.addRow("&Layout", self.kind)
        self._form.addRow("Count", self._counts)
        self._form.addRow("Spacing", self.spacing)
        self._form.addRow("Unit", self._units)
        self._form.addRow("Element", self._elements)
        self._form.addRow(self.summary)
        self._form.addRow(
            row(
                button(
                    "Edit elements",
                    "Move, add, remove or switch off elements.",
                    self.edit_requested.emit,
                ),
                button(
                    "Import patterns…",
                    "Pick a folder of HFSS, CST or FEKO patterns, or drop it on the window.",
                    self.import_requested.emit,
                ),
            )
        )
        self.kind.edited.connect(self._choose_kind)
        self.count.edited.connect(lambda count: self._lay_out(count=count))
        self.rows.edited.connect(lambda rows: self._lay_out(rows=rows))
        self.spacing.edited.connect(
            lambda value: self._lay_out(
                spacing_wl=value / _editable(document.design.array).units_per_wl
            )
        )
        self.unit.edited.connect(
            lambda unit: self._edit(
                "unit", lambda a: replace(a, unit=unit, frequency_hz=a.frequency_hz or _USUAL_HZ)
            )
        )
        self.frequency.edited.connect(
            lambda ghz: self._edit("frequency", lambda a: a.with_frequency(ghz * 1e9))
        )
        self.element.edited.connect(self._choose_element)
        self.exponent.edited.connect(
            lambda q: self._edit("element", lambda a: replace(a, element=Cosine(q)))
        )
        document.refused.connect(self._forget)
        self.follow()

    def _forget(self) -> None:
        self._shown = None

    def _edit(self, what: str, change: Callable[[Array], Array]) -> None:
        self.document.edit(f"Change the {what}", lambda d: d.with_array(change(_editable(d.array))))

    def _choose_kind(self, kind: str) -> None:
        def change(design: Design) -> Design:
            array = design.array
            if kind not in LAYOUTS:
                return design.with_array(_editable(array))
            frequency = array.frequency_hz
            base = array if isinstance(array, Array) else Array([0], frequency_hz=frequency)
            design = design.with_array(
                base.with_positions(Layout(kind, *_FIRST[kind]).positions_wl())
            )
            planar = "cone" if design.beam.region == "cut" else design.beam.region
            flat = kind == "line" or not covers_hemisphere(design.array)
            return design.with_region("cut" if flat else planar).with_beam(transition_deg=None)

        self.document.edit("Change the layout", change)
        if kind == "free":
            self.edit_requested.emit()

    def _lay_out(self, **changes: float) -> None:
        def change(array: Array) -> Array:
            layout = recognize(array.coordinates_wl)
            assert layout is not None
            positions = replace(layout, **changes).positions_wl()  # type: ignore[arg-type]
            same = len(positions) == len(array)
            return (
                replace(array, positions_wl=positions) if same else array.with_positions(positions)
            )

        self._edit("layout", change)

    def _choose_element(self, kind: type) -> None:
        if kind is Tabulated:
            self._forget()
            self.refresh()
            self.element_requested.emit()
        else:
            self._edit("element", lambda array: replace(array, element=kind()))

    def refresh(self) -> None:
        array = self.document.design.array
        if array is self._shown:
            return
        self._shown = array
        editable = isinstance(array, Array)
        layout = recognize(array.coordinates_wl) if editable else None
        options = LAYOUTS | {"free": "Free positions"}
        self.kind.set_options(options if editable else options | {"imported": "Imported patterns"})
        self.kind.show_key(layout.kind if layout else "free" if editable else "imported")
        for field, shown in (
            (self._counts, layout),
            (self.spacing, layout),
            (self._units, editable),
            (self._elements, editable),
        ):
            self._form.setRowVisible(field, bool(shown))
        off = len(array) - array.active.size
        text = f"{len(array)} {'elements' if editable else 'ports'}" + f", {off} off" * bool(off)
        if isinstance(array, Array):
            self._show_editable(array, layout)
            text += f", {array.element}" * isinstance(array.element, Tabulated)
        else:
            text += f" from {array.source}"
            text += f" at {format_frequency(array.frequency_hz)}" if array.frequency_hz else ""
        self.summary.setText(text)

    def _show_editable(self, array: Array, layout: Layout | None) -> None:
        self.unit.show_key(array.unit)
        self.frequency.setVisible(array.unit == "mm")
        self.frequency.show_value((array.frequency_hz or _USUAL_HZ) / 1e9)
        self.element.show_key(type(array.element))
        self.exponent.setVisible(isinstance(array.element, Cosine))
        self.exponent.show_value(getattr(array.element, "exponent", 1.0))
        if layout is not None:
            self.count.blockSignals(True)
            self.count.setMinimum({"rings": 1, "ring": 3}.get(layout.kind, 2))
            self.count.blockSignals(False)
            self.count.show_value(layout.count)
            self.rows.setVisible(layout.rows > 1)
            self.rows.show_value(max(layout.rows, 2))
            self.spacing.setSuffix(" mm" if array.unit == "mm" else " λ")
            self.spacing.setSingleStep(1 if array.unit == "mm" else 0.05)
            self.spacing.show_value(layout.spacing_wl * array.units_per_wl)
