"""The shape of the floor, the user's own mask, and the further ceilings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pgui.antenna.polarization import CROSS, TOTAL
from pgui.design import Design
from pgui.synthesis import shaping
from pgui.synthesis.beam import Beam
from pgui.synthesis.masking import corner_edits, own_mask, reshaping
from pgui.ui.files import masks
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document
from pgui.ui.state.solved import Solved

OWN = "own"
_CEILING_LABELS = ("Null", "Ripple", "Cross-polar", "Behind", "Axial ratio")
_ON_CUT = (
    "Drag a corner or a whole line on the pattern. Double-click a line to add a corner, or a "
    "corner to remove it."
)
_ON_SKY = "Drag a corner or a whole line on the elevation cut, under Az and el."


def _shapes_for(beam: Beam) -> dict[str, str]:
    """Those that suit its region."""
    region = beam.region_at()
    suits = {
        "flat": True,
        "csc2": region.on_cut or region.has_height,
        "isoflux": region.floor_axis == "theta",
        "difference": not beam.corners_deg,
    }
    shapes = {key: name for key, name in shaping.SHAPES.items() if suits[key] or key == beam.shape}
    return shapes | (
        {} if region.floor_axis is None or beam.is_difference else {OWN: "Your own mask"}
    )


def _has_cross_polar(design: Design) -> bool:
    array = design.array
    paired = any(CROSS.get(name) in array.polarizations for name in array.polarizations)
    summed = design.polarization == TOTAL or (array.is_paired and design.polarization is None)
    return paired and not summed


class ShapePanel(Panel):
    def __init__(self, document: Document, solved: Solved) -> None:
        super().__init__(document)
        self._solved = solved
        self.shape = Choice(
            _shapes_for(document.design.beam),
            "How the floor runs over the mainlobe. Your own mask starts from the present request.",
        )
        self.first = Spin(-90, 90, 2, "°", "The beam's lower end.")
        self.last = Spin(-90, 90, 2, "°", "The beam's upper end.")
        self.orbit = Spin(1, 1e6, 0, " km", "The satellite's height over the Earth.", step=50)
        self.lowest = Spin(
            0, 90, 1, "°", "The lowest elevation at which the ground is served. It sets the width."
        )
        self.axis = Choice(
            {"azimuth": "Azimuth", "elevation": "Elevation"},
            "The direction along which the field changes its sign.",
        )
        self.ceilings = {
            "null_db": Spin(
                -100, -10, 1, " dB", "The highest gain at the centre, relative to the lower lobe.",
                none="Automatic", usual=-40,
            ),
            "ripple_db": Spin(
                0.1, 60, 2, " dB", "The most that the gain may rise over its floor.",
                step=0.1, none="No limit", usual=1,
            ),
            "cross_db": Spin(
                -100, 20, 1, " dB", "The highest cross-polar gain in front, relative to G0.",
                none="No limit", usual=-20,
            ),
            "back_db": Spin(
                -100, 20, 1, " dB", "The highest gain behind, in the beam's polarization, over G0.",
                none="No limit", usual=-20,
            ),
            "axial_ratio_db": Spin(
                0.1, 40, 2, " dB", "The highest axial ratio over the mainlobe.",
                step=0.1, none="No limit", usual=3,
            ),
        }  # fmt: skip
        self.envelope = button(
            "Add an envelope", "A ceiling against the angle from the beam's centre.", self._envelop
        )
        self.load = button(
            "Load…",
            "A table of theta_deg (elevation_deg for a box), floor_db, ceiling_db and ceiling_dbi.",
            lambda: masks.load_mask(self, document),
        )
        self.save = button(
            "Save…",
            "Write the request as a mask file.",
            lambda: masks.save_mask(self, document, solved.transition_deg),
        )
        self.remove = button(
            "Remove",
            "Go on without the mask.",
            partial(self._edit, "Remove the mask", reshaping.without_mask),
        )
        self._ends, self._hint = row(self.first, "to", self.last), plain_label()
        self._lay_out()
        self.shape.edited.connect(self._choose)
        self.axis.edited.connect(self._set_axis)
        for spin in (self.first, self.last):
            spin.edited.connect(self._set_ends)
        self.orbit.edited.connect(lambda km: self._set_orbit(km, self._lowest_deg))
        self.lowest.edited.connect(lambda deg: self._set_orbit(self.orbit.number, deg))
        for field, spin in self.ceilings.items():
            spin.edited.connect(partial(self._set_ceiling, field))
        self.follow()

    def _lay_out(self) -> None:
        self._form = form(self)
        for label, widget in (
            ("Shape", self.shape),
            ("From", self._ends),
            ("Orbit", self.orbit),
            ("Lowest el.", self.lowest),
            ("Along", self.axis),
            *zip(_CEILING_LABELS, self.ceilings.values(), strict=True),
        ):
            self._form.addRow(label, widget)
        for each in (self.load, self.save, self.remove):
            each.setMinimumWidth(1)
        self._form.addRow("Mask", row(self.load, self.save, self.remove))
        self._form.addRow(self.envelope)
        self._form.addRow(self._hint)

    def _edit(self, label: str, change: Callable[[Beam], Beam]) -> None:
        self.document.edit(label, lambda d: replace(d, beam=corner_edits.checked(change(d.beam))))

    def _choose(self, shape: str) -> None:
        if shape == OWN:
            skirts_deg = self._solved.skirts_deg
            self._edit("Start your own mask", lambda beam: own_mask.as_own_mask(beam, skirts_deg))
        else:
            self._edit("Change the shape", lambda beam: reshaping.with_shape(beam, shape))

    def _set_axis(self, axis: str) -> None:
        self._edit("Turn the difference", lambda beam: beam.changed(difference_axis=axis))

    def _set_ends(self) -> None:
        ends = self.first.number, self.last.number
        self._edit("Move the beam's ends", lambda beam: reshaping.with_span(beam, *ends))

    @property
    def _lowest_deg(self) -> float:
        beam = self.document.design.beam
        return shaping.lowest_elevation_deg(beam.orbit_height_km or 0, beam.beamwidth_deg / 2)

    def _set_orbit(self, height_km: float, lowest_deg: float) -> None:
        self._edit("Change the orbit", lambda b: reshaping.with_orbit(b, height_km, lowest_deg))

    def _set_ceiling(self, field: str, level_db: float | None) -> None:
        self._edit("Change a ceiling", lambda beam: beam.changed(**{field: level_db}))

    def _envelop(self) -> None:
        result, widest_deg = self._solved.result, max(self._solved.transition_deg)
        sll_db = None if result is None else result.sll_db
        self._edit("Add an envelope", lambda b: reshaping.with_envelope(b, widest_deg, sll_db))

    def refresh(self) -> None:
        design = self.document.design
        beam = design.beam
        self.shape.set_options(_shapes_for(beam))
        self.shape.show_key(OWN if beam.has_own_floor else beam.shape)
        if beam.shape == "csc2":
            _, low, high = beam.region_at().shaped_span_deg()
            self.first.show_value(low)
            self.last.show_value(high)
        if beam.shape == "isoflux":
            self.orbit.show_value(beam.orbit_height_km)
            self.lowest.show_value(self._lowest_deg)
        self.axis.show_key(beam.difference_axis)
        for field, spin in self.ceilings.items():
            spin.show_value(getattr(beam, field))
        self.remove.setEnabled(beam.mask is not None)
        self.save.setEnabled(beam.mask is not None or not (beam.corners_deg or beam.is_difference))
        self._hint.setText(_ON_CUT if beam.on_cut else _ON_SKY)
        for widget, shown in (
            (self.axis, beam.is_difference and not beam.on_cut),
            (self.ceilings["null_db"], beam.is_difference),
            (self.ceilings["ripple_db"], not beam.is_difference),
            (self._ends, beam.shape == "csc2"),
            (self.orbit, beam.shape == "isoflux"),
            (self.lowest, beam.shape == "isoflux"),
            (self.ceilings["cross_db"], beam.cross_db is not None or _has_cross_polar(design)),
            (self.ceilings["back_db"], beam.back_db is not None or design.array.reaches_behind),
            (
                self.ceilings["axial_ratio_db"],
                beam.axial_ratio_db is not None or design.may_be_circular,
            ),
            (self.envelope, beam.mask is None and not (beam.on_cut or beam.is_difference)),
            (self._hint, beam.mask is not None),
        ):
            self._form.setRowVisible(widget, shown)
