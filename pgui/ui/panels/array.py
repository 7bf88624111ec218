"""The array: its layout, unit and element, or the patterns that it was imported with."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal

from pgui.antenna.arrays import AnyArray, Array, regrouped
from pgui.antenna.elements import (
    MAX_EXPONENT,
    NARROWEST_DEG,
    Cosine,
    Isotropic,
    Patch,
    Tabulated,
    ThreeGpp,
)
from pgui.antenna.layouts import CURVED_LAYOUTS, LAYOUTS, Layout
from pgui.antenna.polarization import CIRCULAR
from pgui.antenna.radiator import covers_hemisphere
from pgui.design import Design
from pgui.formats.units import format_frequency
from pgui.ui.kit.folds import Fold
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.array_layout import LayoutRows
from pgui.ui.panels.feeds import FeedsPanel
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_FIRST = {
    "line": (16, 1),
    "rectangular": (8, 8),
    "triangular": (8, 8),
    "ring": (16, 1),
    "rings": (4, 1),
    "outward": (24, 1),
    "cylinder": (24, 6),
    "arc": (12, 6),
}
_ELEMENTS = {
    Isotropic: "Isotropic",
    Cosine: "Cosine power",
    Patch: "Patch",
    ThreeGpp: "3GPP",
    Tabulated: "From a file…",
}
_FEEDS = {"x": "Linear x", "y": "Linear y", "rhcp": "RHCP", "lhcp": "LHCP"}
_NEEDS_FREQUENCY = "Type the frequency, and the positions are shown in mm."


def _editable(array: AnyArray) -> Array:
    """The elements; for an imported array, isotropic ones at its positions."""
    return array.editable or Array(array.elements.positions_wl, frequency_hz=array.frequency_hz)


def _with_suited_region(design: Design, is_line: bool) -> Design:
    """A line shapes one cut. A panel shapes the sky: in a cone, unless it has another region."""
    if is_line or not covers_hemisphere(design.array):
        design = design.with_region("cut")
    elif design.beam.on_cut:
        design = design.with_region("cone")
    return design.with_beam(transition_deg=None)


def _summary(array: AnyArray) -> str:
    elements, editable = array.elements, array.editable
    off = len(elements) - elements.active.size
    text = f"{len(elements)} {'elements' if editable else 'ports'}" + f", {off} off" * bool(off)
    if editable is None:
        text += f" from {array.source}"
        text += f" at {format_frequency(array.frequency_hz)}" if array.frequency_hz else ""
    elif editable.patterns is not None:
        text += f", {editable.element}"
    if subarrays := array.subarrays:
        text += f", in {len(subarrays)} subarrays"
    return text + f", dual-polarized: {len(array)} ports" * array.is_paired


def _element_numbers() -> dict[str, Spin]:
    """By the field of an element that each sets."""
    return {
        "exponent": Spin(
            0,
            MAX_EXPONENT,
            1,
            "",
            "q in the power pattern cos^q θ. Nothing radiates behind.",
            step=0.5,
        ),
        **{
            f"{plane.lower()}_exponent": Spin(
                0, MAX_EXPONENT, 1, "", f"q in the {plane}-plane's power pattern cos^q θ.", step=0.5
            )
            for plane in "EH"
        },
        "azimuth_width_deg": Spin(
            NARROWEST_DEG, 360, 1, "°", "The element's 3 dB width in azimuth, along x.", step=5
        ),
        "elevation_width_deg": Spin(
            NARROWEST_DEG, 180, 1, "°", "The element's 3 dB width in elevation, along y.", step=5
        ),
        "gain_dbi": Spin(
            -30,
            30,
            1,
            " dBi",
            "The element's realized gain at its peak, with its losses. It is not its directivity.",
            step=0.1,
        ),
    }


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
        self.unit = Choice(
            {"wl": "λ", "mm": "mm"}, "Positions in mm stay fixed when the frequency changes."
        )
        self.frequency = Spin(
            1e-4,
            1e4,
            4,
            " GHz",
            "The frequency that turns mm into wavelengths.",
            step=0.1,
            none="GHz?",
            usual=1,
        )
        self.element = Choice(_ELEMENTS, "The pattern of every element.")
        self.element.setMinimumContentsLength(6)  # it shares its row with a number
        self.numbers = numbers = _element_numbers()
        for name, prefix in (("exponent", "q = "), ("e_exponent", "E: "), ("h_exponent", "H: ")):
            numbers[name].setPrefix(prefix)
        self.polarization = Choice(_FEEDS, "How the patch is fed.")
        self.polarization.setMinimumContentsLength(6)
        self.summary = plain_label()
        self.feeds = Fold("Subarrays, dual polarization", lambda: FeedsPanel(document))
        self._units = row(self.unit, self.frequency)
        self._elements = row(
            self.element, numbers["exponent"], numbers["gain_dbi"], self.polarization
        )
        self._widths = row(numbers["azimuth_width_deg"], numbers["elevation_width_deg"])
        self._planes = row(numbers["e_exponent"], numbers["h_exponent"])
        self._form = form(self)
        self._form.addRow("&Layout", self.kind)
        self.regular = LayoutRows(self._form)
        self._form.addRow("Unit", self._units)
        self._form.addRow("Element", self._elements)
        self._form.addRow("Widths", self._widths)
        self._form.addRow("cos^q θ", self._planes)
        self._form.addRow(self.summary)
        self._form.addRow(
            row(
                button(
                    "Edit elements",
                    "Move, add, remove, group or switch off elements.",
                    self.edit_requested.emit,
                ),
                button(
                    "Import patterns…",
                    "Pick a folder of HFSS, CST or FEKO patterns, or drop it on the window.",
                    self.import_requested.emit,
                ),
            )
        )
        self._form.addRow(self.feeds)
        self.kind.edited.connect(self._choose_kind)
        self.regular.edited.connect(self._lay_out)
        self.regular.rolled.connect(lambda change: self._edit("rolls", change))
        self.unit.edited.connect(self._choose_unit)
        self.frequency.edited.connect(self._set_frequency)
        self.element.edited.connect(self._choose_element)
        self.polarization.edited.connect(self._choose_polarization)
        for name, spin in numbers.items():
            spin.edited.connect(partial(self._set_element_number, name))
        document.refused.connect(self._forget)
        self.follow()

    def _forget(self) -> None:
        self._shown = None

    def _show_again(self) -> None:
        self._forget()
        self.refresh()

    def _edit(self, what: str, change: Callable[[Array], Array]) -> None:
        self.document.edit(
            f"Change the {what}",
            lambda d: d.with_array(d.array.with_elements(change(_editable(d.array)))),
        )

    def _choose_kind(self, kind: str) -> None:
        def change(design: Design) -> Design:
            array = design.array
            if kind not in _FIRST:
                return design.with_array(array.with_elements(_editable(array)))
            base = array.editable or Array([0], frequency_hz=array.frequency_hz)
            elements = base.with_positions([0]).with_layout(Layout(kind, *_FIRST[kind]))
            if kind in CURVED_LAYOUTS and isinstance(elements.element, Isotropic):
                elements = replace(elements, element=Cosine())  # which has a side to face with
            design = design.with_array(regrouped(array, elements))
            return _with_suited_region(design, is_line=kind in ("line", "outward"))

        self.document.edit("Change the layout", change)
        if kind == "free":
            self.edit_requested.emit()

    def _lay_out(self, layout: Layout) -> None:
        self._edit("layout", lambda array: array.with_layout(layout))
        self.regular.show_array(self.document.design.array)  # an outline may cut nothing away

    def _choose_unit(self, unit: str) -> None:
        """Without a frequency, millimetres wait until one is typed."""
        if unit == "mm" and self.document.design.array.frequency_hz is None:
            self.summary.setText(_NEEDS_FREQUENCY)
            self.frequency.show()
            self.frequency.setFocus()
            self.frequency.selectAll()
        else:
            self._edit("unit", lambda array: replace(array, unit=unit))
            self._show_again()

    def _set_frequency(self, ghz: float | None) -> None:
        if ghz is None:
            self._show_again()
        else:
            unit = self.unit.key
            self._edit("frequency", lambda a: replace(a.with_frequency(ghz * 1e9), unit=unit))

    def _choose_element(self, kind: type) -> None:
        if kind is Tabulated:
            self._show_again()
            self.element_requested.emit()
        else:
            self._edit("element", lambda array: replace(array, element=kind()))

    def _choose_polarization(self, polarization: str) -> None:
        """The beam follows the patch, so that it is not left in the cross-polar field."""

        def change(design: Design) -> Design:
            elements = _editable(design.array)
            if not isinstance(patch := elements.element, Patch):
                return design
            fed = replace(elements, element=replace(patch, polarization=polarization))
            limit_db = design.beam.axial_ratio_db if polarization in CIRCULAR else None
            design = design.with_beam(axial_ratio_db=limit_db)
            return replace(design.with_array(design.array.with_elements(fed)), polarization=None)

        self.document.edit("Change the element's polarization", change)

    def _set_element_number(self, name: str, value: Any) -> None:
        if hasattr(_editable(self.document.design.array).element, name):
            self._edit("element", lambda a: replace(a, element=replace(a.element, **{name: value})))

    def refresh(self) -> None:
        array = self.document.design.array
        if array is self._shown:
            return
        self._shown, editable = array, array.editable
        self.regular.show_array(array)
        layout, options = self.regular.layout, LAYOUTS | CURVED_LAYOUTS | {"free": "Free positions"}
        self.kind.set_options(options if editable else options | {"imported": "Imported patterns"})
        self.kind.show_key(layout.kind if layout else "free" if editable else "imported")
        for field in (self._units, self._elements):
            self._form.setRowVisible(field, editable is not None)
        element = editable.element if editable else None
        self._form.setRowVisible(self._widths, hasattr(element, "azimuth_width_deg"))
        self._form.setRowVisible(self._planes, isinstance(element, Patch))
        self.polarization.setVisible(isinstance(element, Patch) and not array.is_paired)
        self.polarization.show_key(getattr(element, "polarization", None))
        self.element.show_key(type(element))
        for name, spin in self.numbers.items():
            spin.setVisible(hasattr(element, name))
            spin.show_value(getattr(element, name, None))
        self.unit.show_key(array.unit)
        self.frequency.setVisible(array.frequency_hz is not None)
        self.frequency.show_value(array.frequency_hz and array.frequency_hz / 1e9)
        self.summary.setText(_summary(array))
        self.feeds.set_in_use(array is not array.elements)
