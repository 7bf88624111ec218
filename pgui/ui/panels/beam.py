"""The beam's sliders."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtWidgets import QCheckBox

from pgui.common import InputError
from pgui.design import Design
from pgui.ui.kit.widgets import Choice, SliderRow, column, row, tip
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document


def _shown(design: Design, idle_sll_db: float) -> dict[str, float]:
    """Each slider's value, also where the beam leaves it open."""
    beam = design.beam
    return {
        "beamwidth_deg": beam.beamwidth_deg,
        "height_deg": beam.box_height_deg,
        "center_deg": beam.center_deg,
        "elevation_deg": beam.elevation_deg,
        "sll_db": idle_sll_db if beam.sll_db is None else beam.sll_db,
        "transition_deg": design.transition_deg,
    }


def _up_to_endfire(design: Design, field: str, value: float) -> Design:
    """The value, or the last tenth on the way to it at which the mainlobe is still in view."""
    now = _shown(design, 0.0)[field]
    tenths = math.floor(10 * value) if value > now else math.ceil(10 * value)
    back = -1 if value > now else 1
    for trial in (value, *(t / 10 for t in range(tenths, round(10 * now), back))):
        try:
            return design.with_beam(**{field: trial})
        except InputError:
            continue
    return design


class BeamPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.region = Choice(
            {"cut": "On one cut", "cone": "Cone", "box": "Box (az, el)"},
            "A cut shapes one plane. A cone or a box shapes the whole front hemisphere.",
        )
        self.beamwidth = SliderRow(
            "&Beamwidth",
            "°",
            (0, 120),
            (0, 180),
            "The full width of the mainlobe. G0, the lowest gain within it, is made as high as "
            "it can be.",
        )
        self.box_height = SliderRow(
            "Height", "°", (0, 120), (0, 180), "The box's full size in elevation."
        )
        self.center = SliderRow(
            "&Centre",
            "°",
            (-90, 90),
            (-90, 90),
            "The mainlobe's middle, from broadside along the cut. For a cone or a box, its "
            "azimuth.",
        )
        self.elevation = SliderRow(
            "Elevation", "°", (-90, 90), (-90, 90), "The mainlobe's middle, out of the cut."
        )
        self.sll = SliderRow(
            "&dSLL",
            " dB",
            (-60, -5),
            (-100, 0),
            "The desired sidelobe level, relative to G0. Switch it off to leave the sidelobes "
            "free.",
            switch=True,
        )
        self.transition = SliderRow(
            "T&ransition",
            "°",
            (0.1, 30),
            (0.01, 180),
            "The gap between the mainlobe's edge and the first limited sidelobe. A narrow one "
            "costs gain.",
        )
        self.auto = QCheckBox("Auto")
        tip(
            self.auto, "Let the transition follow the aperture and the dSLL, so that it can be met."
        )
        self.transition.grid.addWidget(self.auto, 0, 1)
        self._rows = {
            "beamwidth_deg": self.beamwidth,
            "height_deg": self.box_height,
            "center_deg": self.center,
            "elevation_deg": self.elevation,
            "sll_db": self.sll,
            "transition_deg": self.transition,
        }
        column(self, row("Region", self.region), *self._rows.values())
        self._last_sll_db = -25.0
        for field, control in self._rows.items():
            control.edited.connect(partial(self._set, field))
            control.slider.sliderPressed.connect(document.begin_drag)
            control.slider.sliderReleased.connect(document.end_drag)
        self.region.edited.connect(
            lambda region: document.edit("Change the region", lambda d: d.with_region(region))
        )
        self.sll.switch.clicked.connect(
            lambda on: self._switch("sll_db", self._last_sll_db if on else None)
        )
        self.auto.clicked.connect(
            lambda on: self._switch(
                "transition_deg", None if on else document.design.transition_deg
            )
        )
        self.follow()

    def _label(self, field: str) -> str:
        return f"Change the {self._rows[field].spin.accessibleName().lower().replace('sll', 'SLL')}"

    def _set(self, field: str, value: float) -> None:
        if self.document.dragging:
            self.document.edit(self._label(field), lambda d: _up_to_endfire(d, field, value))
            self.refresh()
        else:
            self._switch(field, value)

    def _switch(self, field: str, value: float | None) -> None:
        self.document.edit(self._label(field), lambda design: design.with_beam(**{field: value}))

    def refresh(self) -> None:
        design = self.document.design
        beam = design.beam
        self._last_sll_db = self._last_sll_db if beam.sll_db is None else beam.sll_db
        for field, value in _shown(design, self._last_sll_db).items():
            self._rows[field].show_value(value)
        self.region.show_key(beam.region)
        self.box_height.setVisible(beam.region_at().has_height)
        self.elevation.setVisible(not beam.on_cut)
        self.auto.setChecked(beam.transition_deg is None)
        self.sll.switch.setChecked(beam.sll_db is not None)
        for part in (self.sll.slider, self.sll.spin):
            part.setEnabled(beam.sll_db is not None)
