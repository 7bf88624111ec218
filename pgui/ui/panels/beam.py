"""The beam's sliders."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtWidgets import QCheckBox

from pgui.common import InputError
from pgui.design import Design
from pgui.synthesis.beam import Beam
from pgui.ui.kit.folds import Fold
from pgui.ui.kit.inputs import Choice, SliderRow
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import plain_label, tip
from pgui.ui.panels.panel import Panel
from pgui.ui.panels.shape import ShapePanel
from pgui.ui.state.document import Document
from pgui.ui.state.solved import Solved

_REGIONS = {"cut": "On one cut", "cone": "Cone", "box": "Box (az, el)", "polygon": "Polygon"}
_LEAST_TRANSITION_DEG = 0.01


def _size_and_centre(beam: Beam) -> dict[str, float]:
    return {
        "beamwidth_deg": beam.beamwidth_deg,
        "height_deg": beam.box_height_deg,
        "center_deg": beam.center_deg,
        "elevation_deg": beam.elevation_deg,
    }


def _up_to_endfire(design: Design, field: str, value: float) -> Design:
    """The value, or the last tenth on the way to it at which the mainlobe is still in view."""
    now = _size_and_centre(design.beam).get(field, value)
    tenths = math.floor(10 * value) if value > now else math.ceil(10 * value)
    back = -1 if value > now else 1
    for trial in (value, *(t / 10 for t in range(tenths, round(10 * now), back))):
        try:
            return design.with_beam(**{field: trial})
        except InputError:
            continue
    return design


def _tick_in(slider: SliderRow, name: str, about: str) -> QCheckBox:
    """A check box between the slider's name and its number."""
    box = QCheckBox(name)
    tip(box, about)
    slider.grid.addWidget(box, 0, 1)
    return box


class BeamPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.region = Choice(
            _REGIONS, "A cut shapes one plane. The others shape the whole front hemisphere."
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
            (_LEAST_TRANSITION_DEG, 180),
            "The gap between the mainlobe's edge and the first limited sidelobe. A narrow one "
            "costs gain.",
        )
        self.auto = _tick_in(
            self.transition, "Auto", "Let each edge's transition be about as narrow as it can be."
        )
        self.square = _tick_in(
            self.box_height, "As the width", "Let the box's height follow its beamwidth."
        )
        self.solved = Solved(document, self)
        self.fixed_note, self.transition_note = plain_label(), plain_label()
        self.shaping = Fold("Shape and mask", lambda: ShapePanel(document, self.solved))
        self._rows = {
            "beamwidth_deg": self.beamwidth,
            "height_deg": self.box_height,
            "center_deg": self.center,
            "elevation_deg": self.elevation,
            "sll_db": self.sll,
            "transition_deg": self.transition,
        }
        *sizes, sll, transition = self._rows.values()
        limits = sll, transition, self.transition_note
        column(self, row("Region", self.region), *sizes, self.fixed_note, *limits, self.shaping)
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
            lambda on: self._switch("transition_deg", None if on else self._widest_solved_deg)
        )
        self.square.clicked.connect(
            lambda on: self._switch(
                "height_deg", None if on else document.design.beam.beamwidth_deg
            )
        )
        self.solved.changed.connect(self._show_transition)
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

    def _show_reach(self, beam: Beam) -> None:
        far_deg = beam.furthest_azimuth_deg
        self.center.set_reach((-far_deg, far_deg), (-far_deg, far_deg))
        self.beamwidth.set_reach((0, 360 if beam.whole_sphere else 120), (0, 2 * far_deg))

    @property
    def _widest_solved_deg(self) -> float:
        """A typed transition holds all round, so it takes the widest to keep the beam."""
        hundredths = math.ceil(round(100 * max(self.solved.transition_deg), 6))
        return min(max(hundredths / 100, _LEAST_TRANSITION_DEG), 180)

    def _show_transition(self) -> None:
        """An automatic one is known only once it is solved. Till then the last one stays."""
        beam = self.document.design.beam
        automatic, known = beam.transition_deg is None, self.solved.result is not None
        free = beam.has_own_floor and beam.sll_db is None
        if known or not automatic:
            self.transition.show_value(beam.transition_deg or self._widest_solved_deg)
            first, last = (f"{width:.1f}°" for width in self.solved.transition_deg)
            both = f"{first} below, {last} above" if beam.on_cut else f"{first} to {last}"
            self.transition_note.setText(f"As solved: {first if first == last else both}")
        self.auto.setChecked(automatic)
        self.transition.setVisible(not (free and automatic))
        self.transition_note.setVisible(automatic and not free)
        if automatic and not known:
            self.transition_note.setText("Not solved yet")

    def _show_fixed(self, beam: Beam) -> None:
        fixed = beam.fixed
        for field in _size_and_centre(beam):
            self._rows[field].setEnabled(field not in fixed)
        self.fixed_note.setVisible(bool(fixed))
        whose = "polygon's corners, on the map, set" if beam.corners_deg else "mask's floor sets"
        whose = "aperture sets" if beam.is_difference else whose
        self.fixed_note.setText(f"The {whose} the sliders that are grey.")

    def refresh(self) -> None:
        beam = self.document.design.beam
        self._show_reach(beam)
        self._last_sll_db = self._last_sll_db if beam.sll_db is None else beam.sll_db
        for field, value in (_size_and_centre(beam) | {"sll_db": self._last_sll_db}).items():
            self._rows[field].show_value(value)
        self.region.show_key(beam.region)
        self.box_height.setVisible(beam.region_at().has_height)
        self.elevation.setVisible(not beam.on_cut)
        self.square.setChecked(beam.height_deg is None)
        self.sll.switch.setChecked(beam.sll_db is not None)
        for part in (self.sll.slider, self.sll.spin):
            part.setEnabled(beam.sll_db is not None)
        self._show_transition()
        self._show_fixed(beam)
        self.shaping.set_in_use(beam.is_masked or beam.axial_ratio_db is not None)
