"""The settings of a search for a layout. Each is in sight only for the tools that take it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from pgui.antenna import geometry
from pgui.design import Design
from pgui.formats.ranges import parse_list, parse_ports
from pgui.studies.layouts.elements import line_heading
from pgui.studies.layouts.request import APPLIES_TO, TOOLS, LayoutRequest
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import tip

ONE_BEAM, SCAN, ALL_BEAMS = "one", "scan", "all"
_SCOPES = {ONE_BEAM: "This beam", SCAN: "A scan range", ALL_BEAMS: "All beams"}
_ABOUT_TOOLS = (
    "Size finds the smallest line or lattice. Thinning switches ports of the present array off. "
    "Positions moves the elements."
)


def _text_field(about: str, placeholder: str, text: str = "") -> QLineEdit:
    field = QLineEdit(text, placeholderText=placeholder)
    field.setMinimumWidth(field.fontMetrics().horizontalAdvance("-60:60:30") + 12)
    tip(field, about)
    return field


def _length(about: str, none: str, usual: float, step: float) -> Spin:
    return Spin(0.05, 1000, 2, " λ", about, step=step, none=none, usual=usual)


def _listed(values: Sequence[object]) -> str:
    return ", ".join(f"{value:g}" if isinstance(value, float) else str(value) for value in values)


class LayoutControls(QWidget):
    """``required_g0`` belongs to the design. ``changed`` follows the tool and the pins."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tool = Choice(TOOLS, _ABOUT_TOOLS)
        self.scope = Choice(_SCOPES, "The beams that the layout must serve.")
        self.scan = _text_field("The beam's centres: a list, or FROM:TO:STEP.", "°", "0:30:15")
        self.scan_elevation = _text_field("Elevations, each taken with every centre.", "its own")
        self.required_g0 = Spin(
            -50, 60, 2, " dBi", "The design's required G0.", step=0.1, none="None", usual=6
        )
        self.count = Spin(
            1, geometry.MAX_PORTS, 0, "", "Find the best layout of so many, or the fewest that do.",
            none="Fewest", usual=16,
        )  # fmt: skip
        self.min_spacing = _length("The least distance between elements.", "Usual", 0.5, 0.05)
        self.max_spacing = _length("The largest spacing.", "Any", 0.7, 0.05)
        self.aperture_x = _length("The most from the first element to the last.", "Any", 10, 0.5)
        self.aperture_y = _length("The same along y.", "Same", 10, 0.5)
        shapes = {None: "As now"} | {name: name.capitalize() for name in geometry.OUTLINES}
        self.shape = Choice(shapes, "The outline within which the elements stay.")
        self.symmetric = QCheckBox("Symmetric")
        tip(self.symmetric, "Keep mirror symmetry about the array's middle, in x and in y.")
        self.pinned = _text_field(
            "Ports that stay on, or stay in place. Type them, or click them in the layout.", "none"
        )
        self.pinned_off = _text_field("Ports that must be off. A second click pins off.", "none")
        self._scans = row("at", self.scan), row("el", self.scan_elevation)
        self._rows = {
            "count": row("Number", self.count),
            "min_spacing_wl": row("Spacing from", self.min_spacing),
            "max_spacing_wl": row("to", self.max_spacing),
            "max_aperture_wl": row("Aperture", self.aperture_x, self.aperture_y),
            "aperture_shape": self.shape,
            "symmetric": self.symmetric,
            "pinned": row("Pinned", self.pinned),
            "pinned_off": row("Pinned off", self.pinned_off),
        }
        count, *limits = self._rows.values()
        first = row(
            self.tool, "for", self.scope, *self._scans, "G0 ≥", self.required_g0, count, None
        )
        column(self, first, row(*limits, None))
        self._is_panel = self._on_cut = False
        for choice in (self.tool, self.scope):
            choice.edited.connect(self._fold)
        self.aperture_x.edited.connect(self._fold)
        for signal in (self.tool.edited, self.pinned.textEdited, self.pinned_off.textEdited):
            signal.connect(self.changed)

    def _takes(self, setting: str) -> bool:
        """Whether this tool takes the setting, on this array and with the other settings."""
        has_outline = self._is_panel and self.aperture_x.number is not None
        return self.tool.key in APPLIES_TO[setting] and (setting != "aperture_shape" or has_outline)

    def _fold(self) -> None:
        for setting, widget in self._rows.items():
            widget.setVisible(self._takes(setting))
        self.aperture_y.setVisible(self._is_panel and self.aperture_x.number is not None)
        self._scans[0].setVisible(self.scope.key == SCAN)
        self._scans[1].setVisible(self.scope.key == SCAN and not self._on_cut)

    def follow(self, design: Design, has_beam_list: bool) -> None:
        """Offer what suits this design. A list of beams that is new is served whole."""
        had_beam_list, scope = self.scope.count() == len(_SCOPES), self.scope.key
        self.scope.set_options(
            {k: v for k, v in _SCOPES.items() if has_beam_list or k != ALL_BEAMS}
        )
        self.scope.show_key(ALL_BEAMS if has_beam_list and not had_beam_list else scope)
        self._is_panel = line_heading(design.array.elements) is None
        self._on_cut = design.beam.on_cut
        self.required_g0.show_value(design.required_g0_dbi)
        self._fold()

    def pins(self, ports: Sequence[str]) -> tuple[list[str], list[str]]:
        """The ports that are pinned, and those that are pinned off, if the tool takes them."""
        on, off = (
            parse_ports(field.text(), ports, label) if self._takes(setting) else []
            for setting, label, field in (
                ("pinned", "Pinned", self.pinned),
                ("pinned_off", "Pinned off", self.pinned_off),
            )
        )
        return on, off

    def show_pins(self, on: Sequence[str], off: Sequence[str]) -> None:
        self.pinned.setText(_listed(on))
        self.pinned_off.setText(_listed(off))

    def cycle_pin(self, port: str, ports: Sequence[str]) -> None:
        """From free to pinned, to pinned off where the tool has that, and back."""
        if not self._takes("pinned"):
            return
        on, off = self.pins(ports)
        if port in on:
            on.remove(port)
            off += [port] * self._takes("pinned_off")
        elif port in off:
            off.remove(port)
        else:
            on.append(port)
        self.show_pins(on, off)
        self.changed.emit()

    def request(self, ports: Sequence[str]) -> LayoutRequest:
        """What the controls say, for an array with these ports."""
        width, depth = self.aperture_x.number, self.aperture_y.number if self._is_panel else None
        pinned, pinned_off = self.pins(ports)
        settings: dict[str, Any] = {
            "count": self.count.number,
            "min_spacing_wl": self.min_spacing.number,
            "max_spacing_wl": self.max_spacing.number,
            "max_aperture_wl": width and (width, depth or width),
            "aperture_shape": self.shape.key,
            "symmetric": self.symmetric.isChecked(),
            "pinned": pinned,
            "pinned_off": pinned_off,
        }
        settings = {name: value for name, value in settings.items() if self._takes(name)}
        if self.scope.key == SCAN:
            settings["scan_deg"] = parse_list(self.scan.text(), "The scan range")
            if not self._on_cut and (text := self.scan_elevation.text().strip()):
                settings["scan_elevation_deg"] = parse_list(text, "The scan's elevation")
        return LayoutRequest(self.tool.key, **settings)

    def show_request(self, request: LayoutRequest, beams: int) -> None:
        """Set the controls to a study of so many beams."""
        self.tool.show_key(request.by)
        self.scope.show_key(SCAN if request.is_scanned else ALL_BEAMS if beams > 1 else ONE_BEAM)
        if request.is_scanned:
            self.scan.setText(_listed(request.scan_deg))
            self.scan_elevation.setText(_listed(request.scan_elevation_deg))
        width, depth = request.max_aperture_wl or (None, None)
        for spin, value in (
            (self.count, request.count),
            (self.min_spacing, request.min_spacing_wl),
            (self.max_spacing, request.max_spacing_wl),
            (self.aperture_x, width),
            (self.aperture_y, None if depth == width else depth),
        ):
            spin.show_value(value)
        self.shape.show_key(request.aperture_shape)
        self.symmetric.setChecked(request.symmetric)
        self.show_pins(request.pinned, request.pinned_off)
        self._fold()
