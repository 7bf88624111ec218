"""Extra regions with their own level."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from pgui.design import Design
from pgui.synthesis.beam import KeepOut
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_USUAL_TRANSITION_DEG = 20.0
"""A new keep-out lies beyond the transition, whose automatic limit may be far wider than this."""


def with_keep_out(design: Design, index: int, **changes: Any) -> Design:
    keeps = list(design.beam.keep_outs)
    keeps[index] = replace(keeps[index], **changes)
    return design.with_beam(keep_outs=keeps)


class KeepOutPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.which = Choice({}, "The keep-out to edit.")
        self.fields = {
            "center_deg": Spin(-180, 180, 1, "°", "Its middle along the cut, or its azimuth."),
            "elevation_deg": Spin(-90, 90, 1, "°", "Its middle, out of the cut."),
            "width_deg": Spin(
                0, 180, 1, "°", "Its full width, or how far it reaches up from the horizon."
            ),
            "level_db": Spin(-100, 0, 1, " dB", "The highest level allowed in it, relative to G0."),
        }
        self.add = button("Add", "Add a null towards an interferer.", partial(self._add, False))
        self.add_horizon = button(
            "Horizon", "Add a band along the horizon.", partial(self._add, True)
        )
        self.remove = button("Remove", "Remove this keep-out.", self._remove)
        self._hint = plain_label("On a cut, drag it or its edges on the pattern.")
        self._form = form(self)
        self._form.addRow(row(self.add, self.add_horizon, self.remove))
        self._form.addRow("Keep-out", self.which)
        for label, (field, spin) in zip(
            ("Centre", "Elevation", "Width", "Level"), self.fields.items(), strict=True
        ):
            self._form.addRow(label, spin)
            spin.edited.connect(partial(self._set, field))
        self._form.addRow(self._hint)
        self.which.edited.connect(self.refresh)
        self.follow()

    def _set(self, field: str, value: float) -> None:
        self.document.edit(
            "Change a keep-out", lambda d: with_keep_out(d, self.which.key, **{field: value})
        )

    def _add(self, horizon: bool) -> None:
        design = self.document.design
        beam = design.beam
        side = -1 if beam.center_deg > 0 else 1
        transition_deg = min(design.transition_deg, _USUAL_TRANSITION_DEG)
        clear = beam.beamwidth_deg / 2 + transition_deg + 15 + 10 * len(beam.keep_outs)
        center = round(min(max(beam.center_deg + side * clear, -87), 87))
        level = max((beam.sll_db or -20) - 15, -100)
        keep = KeepOut(0, 10, level, horizon=True) if horizon else KeepOut(center, 6, level)
        if self.document.edit(
            "Add a keep-out", lambda d: d.with_beam(keep_outs=(*beam.keep_outs, keep))
        ):
            self.which.pick(len(beam.keep_outs))

    def _remove(self) -> None:
        keeps = [
            k for i, k in enumerate(self.document.design.beam.keep_outs) if i != self.which.key
        ]
        self.document.edit("Remove a keep-out", lambda design: design.with_beam(keep_outs=keeps))

    def refresh(self) -> None:
        beam = self.document.design.beam
        index = min(self.which.key or 0, len(beam.keep_outs) - 1)
        self.which.set_options(
            {i: f"{i + 1}" + " (horizon)" * k.horizon for i, k in enumerate(beam.keep_outs)}
        )
        keep = beam.keep_outs[index] if beam.keep_outs else None
        self.remove.setEnabled(keep is not None)
        self._form.setRowVisible(self.which, keep is not None)
        self._form.setRowVisible(self._hint, keep is not None and beam.on_cut)
        for field, spin in self.fields.items():
            placed = field in ("center_deg", "elevation_deg")
            hidden = (
                keep is None
                or (placed and keep.horizon)
                or (field == "elevation_deg" and beam.on_cut)
            )
            self._form.setRowVisible(spin, not hidden)
            if keep is not None:
                spin.show_value(getattr(keep, field))
        if keep is not None:
            self.which.show_key(index)
