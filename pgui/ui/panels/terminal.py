"""What a satellite terminal is reviewed on: its off-axis envelope and its G/T."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial
from typing import Any

from pgui.antenna.radiator import covers_hemisphere
from pgui.design import Design
from pgui.hardware.noise import NoiseModel
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import RULES, SMALLEST_ANGLE_DEG, EnvelopeSegment
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.panel import Panel
from pgui.ui.panels.segments_dialog import SegmentsDialog
from pgui.ui.state.document import Document

_OWN = "own"
_SOURCES = dict(
    [(None, "None"), *((name, RULES[name].label) for name in RULES), (_OWN, "Own segments")]
)
_UNITS = {None: "dBi", 4e3: "dBW/4 kHz", 40e3: "dBW/40 kHz", 1e6: "dBW/MHz"}
_FIRST_SEGMENTS = (EnvelopeSegment(3, 19.1, 32, 25), EnvelopeSegment(19.1, 180, 0))
_FIRST_CARRIER = {"power_dbw": 0.0, "bandwidth_hz": 5e6}
_FIRST_ANTENNA_K = 50.0
"""What a new envelope or noise model starts from, until the user types the real values."""


def _with_envelope(design: Design, **changes: Any) -> Design:
    """A density is given a carrier if it has none, and a gain loses its carrier."""
    before = design.off_axis
    values: dict[str, Any] = (vars(before) if before else {}) | changes
    rule = RULES.get(values.get("rule") or "")
    is_density = rule.reference_bandwidth_hz if rule else values.get("reference_bandwidth_hz")
    for name, first in _FIRST_CARRIER.items():
        typed = values.get(name)
        values[name] = (first if typed is None else typed) if is_density else None
    return replace(design, off_axis=OffAxisEnvelope(**values))


def _with_source(design: Design, source: str | None) -> Design:
    """Own segments start as a copy of the rule that was chosen."""
    before = design.off_axis
    if source is None:
        return replace(design, off_axis=None)
    if source != _OWN:
        return _with_envelope(design, rule=source, segments=(), reference_bandwidth_hz=None)
    segments = before.all_segments if before else _FIRST_SEGMENTS
    reference_hz = before.reference_hz if before else None
    return _with_envelope(design, rule=None, segments=segments, reference_bandwidth_hz=reference_hz)


def _with_noise(design: Design, **changes: Any) -> Design:
    if changes.get("noise_figure_db", 0) is None:
        return replace(design, noise=None)
    if design.noise is not None:
        return replace(design, noise=replace(design.noise, **changes))
    antenna_k = None if covers_hemisphere(design.array) else _FIRST_ANTENNA_K
    return replace(design, noise=NoiseModel(**changes, antenna_k=antenna_k))


def _envelope_spins() -> dict[str, tuple[str, Spin]]:
    """The label and the box of each field of ``OffAxisEnvelope``."""
    power = "The carrier's power into the whole array. The notes give the highest that complies."
    skew = "The direction of the geostationary arc: along azimuth at 0°, along elevation at 90°."
    spread = "The envelope holds at every skew within this much. With 90° it holds at any skew."
    start = "Nothing is limited nearer to the beam's centre. Starting late departs from a rule."
    width = "The bandwidth over which the carrier's power is spread."
    return {
        "power_dbw": ("Power", Spin(-60, 60, 2, " dBW", power, step=0.5)),
        "bandwidth_hz": ("Bandwidth", Spin(0.001, 1e4, 3, " MHz", width)),
        "skew_deg": ("Skew", Spin(-180, 180, 1, "°", skew, step=5)),
        "skew_tolerance_deg": ("Skew ±", Spin(0, 90, 1, "°", spread)),
        "start_deg": (
            "Start at",
            Spin(SMALLEST_ANGLE_DEG, 180, 2, "°", start, step=0.5, none="As given", usual=3),
        ),
    }


def _noise_spins() -> dict[str, tuple[str, Spin]]:
    """The label and the box of each field of ``NoiseModel``."""
    figure = "The noise figure of the amplifier behind each port. With it, G/T is worked out."
    loss = "The loss between each port and its amplifier, at 290 K."
    antenna = "A fixed antenna temperature, in place of the pattern's over sky and ground."
    tilt = "The angle from the zenith to broadside. A positive one lowers positive azimuths."
    least = "The least G/T over the mainlobe. It is checked, and the solve does not aim for it."
    return {
        "noise_figure_db": (
            "Noise figure",
            Spin(0, 30, 2, " dB", figure, step=0.1, none="No G/T", usual=1.5),
        ),
        "loss_db": ("Feed loss", Spin(0, 30, 2, " dB", loss, step=0.1)),
        "antenna_k": (
            "Antenna",
            Spin(1, 1e5, 0, " K", antenna, none="From the pattern", usual=_FIRST_ANTENNA_K),
        ),
        "sky_k": ("Sky", Spin(1, 1e5, 0, " K", "The temperature above the horizon.")),
        "ground_k": ("Ground", Spin(1, 1e5, 0, " K", "The temperature below the horizon.")),
        "tilt_deg": ("From zenith", Spin(-180, 180, 1, "°", tilt, step=5)),
        "required_g_over_t_db": (
            "Required G/T",
            Spin(-100, 100, 2, " dB/K", least, step=0.5, none="None", usual=0),
        ),
    }


class TerminalPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.source = Choice(
            _SOURCES,
            "A ceiling against the angle from the beam's centre, along the geostationary arc and "
            "across it. It follows the scan, and the solve holds it.",
        )
        self.citation = plain_label()
        self.unit = Choice(_UNITS, "Whether your segments are a gain or an EIRP density.")
        self.edit_segments = button("Edit…", "Type the segments A - B log θ.", self._edit)
        self._own = row(self.unit, self.edit_segments)
        self._form = form(self)
        self._form.addRow("Off-axis", self.source)
        self._form.addRow(self.citation)
        self._form.addRow("Segments", self._own)
        self.spins: dict[str, Spin] = {}
        for spins, edit in ((_envelope_spins(), self._set), (_noise_spins(), self._set_noise)):
            for name, (label, spin) in spins.items():
                self._form.addRow(label, spin)
                spin.edited.connect(partial(edit, name))
                self.spins[name] = spin
        self.source.edited.connect(self._set_source)
        self.unit.edited.connect(partial(self._set, "reference_bandwidth_hz"))
        self.follow()

    def _set_source(self, source: str | None) -> None:
        self.document.edit("Change the off-axis envelope", partial(_with_source, source=source))

    def _set(self, name: str, value: Any) -> None:
        value = value * 1e6 if name == "bandwidth_hz" else value
        self.document.edit("Change the off-axis envelope", partial(_with_envelope, **{name: value}))

    def _set_noise(self, name: str, value: Any) -> None:
        self.document.edit("Change the noise model", partial(_with_noise, **{name: value}))

    def _edit(self) -> None:
        envelope = self.document.design.off_axis
        assert envelope is not None
        self.dialog = SegmentsDialog(self, envelope.segments, envelope.unit)
        self.dialog.accepted.connect(lambda: self._set("segments", self.dialog.segments))
        self.dialog.finished.connect(self.dialog.deleteLater)
        self.dialog.open()

    def _shown_values(self) -> dict[str, float | None]:
        """Those of the boxes that apply to the design."""
        envelope, noise = self.document.design.off_axis, self.document.design.noise
        values: dict[str, float | None] = asdict(noise) if noise else {"noise_figure_db": None}
        if noise is not None and noise.antenna_k is not None:
            del values["sky_k"], values["ground_k"], values["tilt_deg"]
        if envelope is not None:
            names = "skew_deg", "skew_tolerance_deg", "start_deg"
            values |= {name: getattr(envelope, name) for name in names}
            if envelope.bandwidth_hz is not None:
                values["power_dbw"] = envelope.power_dbw
                values["bandwidth_hz"] = envelope.bandwidth_hz / 1e6
        return values

    def refresh(self) -> None:
        envelope, values = self.document.design.off_axis, self._shown_values()
        for name, spin in self.spins.items():
            self._form.setRowVisible(spin, name in values)
            if name in values:
                spin.show_value(values[name])
        self.source.show_key(envelope and (envelope.rule or _OWN))
        self._form.setRowVisible(self._own, envelope is not None and envelope.rule is None)
        self._form.setRowVisible(self.citation, envelope is not None and envelope.rule is not None)
        if envelope is None:
            return
        self.unit.set_options(_UNITS | {envelope.reference_hz: envelope.unit})
        self.unit.show_key(envelope.reference_hz)
        if envelope.rule is not None:
            departs = " The later start departs from it." * envelope.departs_from_rule
            citation = RULES[envelope.rule].citation
            self.citation.setText(f"{citation}.{departs} This is no certification.")
