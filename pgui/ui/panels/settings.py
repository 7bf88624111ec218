"""Which cut, polarization and gain are meant, and how the solver works."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from pgui.antenna.arrays import AnyArray
from pgui.antenna.polarization import LABELS, TOTAL
from pgui.antenna.radiator import GAIN_LABELS, GAINS, default_gain, why_no_gain
from pgui.design import MAX_EFFORT, METHOD_LABELS, Design
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form
from pgui.ui.panels.feeds import with_pairs
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document


def observation_controls() -> dict[str, tuple[str, Spin | Choice]]:
    """By the field of Design that each sets, with its label."""
    return {
        "cut_phi_deg": (
            "Cut at φ",
            Spin(
                0,
                359.9,
                1,
                "°",
                "The plane of the cut, and of a cone's or box's azimuth. "
                "Auto is the array's long axis, or 0° for a cone or box.",
                step=5,
                none="Auto",
            ),
        ),
        "polarization": (
            "Polarization",
            Choice(
                {None: "Dominant"},
                "The component that the beam is shaped in. Total is the power of both, which needs "
                "a receiver of both. It makes a built-in element dual-polarized.",
            ),
        ),
        "gain": (
            "Gain",
            Choice(
                {None: "Usual"},
                "Directivity is against the radiated power. Realized gain is against the incident "
                "power. Cut directivity takes the cut as if turned round the array's axis, as "
                "the paper does.",
            ),
        ),
    }


def offer_choices(controls: dict[str, Any], array: AnyArray) -> None:
    """List the polarizations and gains that this array has."""
    held = {name: LABELS[name] for name in array.polarizations} or {TOTAL: "total, in pairs"}
    usual = "Auto: total" if array.is_paired else "Dominant"
    controls["polarization"].set_options({None: usual} | held)
    gains = {
        gain: GAIN_LABELS[gain].capitalize() for gain in GAINS if why_no_gain(array, gain) is None
    }
    controls["gain"].set_options({None: f"Auto: {GAIN_LABELS[default_gain(array)]}"} | gains)


class _FieldsPanel(Panel):
    def __init__(self, document: Document, rows: dict[str, tuple[str, Spin | Choice]]) -> None:
        super().__init__(document)
        self.fields = {field: control for field, (_, control) in rows.items()}
        self.form = form(self)
        for field, (label, control) in rows.items():
            self.form.addRow(label, control)
            control.edited.connect(partial(self._set, label, field))
        self.follow()

    def _set(self, label: str, field: str, value: Any) -> None:
        self.document.edit(f"Change the {label.lower()}", lambda d: replace(d, **{field: value}))

    def refresh(self) -> None:
        for field, control in self.fields.items():
            value = getattr(self.document.design, field)
            if isinstance(control, Choice):
                control.show_key(value)
            else:
                control.show_value(value % 360 if value and field == "cut_phi_deg" else value)


class ObservationPanel(_FieldsPanel):
    def __init__(self, document: Document) -> None:
        self._shown: AnyArray | None = None
        self.all_round = Choice(
            {False: "In front", True: "All round"},
            "All round, sidelobes count over the whole sphere, or the whole circle of a cut, and "
            "the beam may point anywhere. Turned elements always count them all round.",
        )
        super().__init__(document, observation_controls())
        self.form.addRow("Sidelobes", self.all_round)
        self.all_round.edited.connect(self._count_sidelobes)

    def _count_sidelobes(self, all_round: bool) -> None:
        def change(design: Design) -> Design:
            if all_round:
                return design.with_beam(whole_sphere=True)
            return replace(design, beam=design.beam.brought_in_front())

        self.document.edit("Change where sidelobes count", change)

    def _set(self, label: str, field: str, value: Any) -> None:
        if value == TOTAL and not self.document.design.array.polarizations:
            self.document.edit("Change the polarizations", partial(with_pairs, dual=True))
        else:
            super()._set(label, field, value)

    def refresh(self) -> None:
        if (array := self.document.design.array) is not self._shown:
            self._shown = array
            offer_choices(self.fields, array)
        all_round = self.document.design.beam.whole_sphere
        self.all_round.show_key(all_round)
        self.all_round.setEnabled(
            not array.has_turned_elements and (all_round or array.reaches_behind)
        )
        super().refresh()


class SolverPanel(_FieldsPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(
            document,
            {
                "method": (
                    "Method",
                    Choice(
                        METHOD_LABELS,
                        "Auto runs ADMM from many starts and refines between the samples. "
                        "The others run once on a fixed grid.",
                    ),
                ),
                "step_deg": (
                    "Grid step",
                    Spin(
                        0.1,
                        30,
                        2,
                        "°",
                        "The spacing of the solver's samples. Figures are always checked between "
                        "them.",
                        step=0.1,
                        none="Auto",
                        usual=0.5,
                    ),
                ),
                "effort": (
                    "Effort",
                    Spin(
                        1, MAX_EFFORT, 0, "", "Each level adds starts, and keeps the earlier ones."
                    ),
                ),
            },
        )
