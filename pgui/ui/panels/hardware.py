"""The limits of the hardware."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel

from pgui.formats.inputs.ports import LoadedHardware, load_calibration, load_channel_map
from pgui.formats.inputs.states import load_states
from pgui.hardware.dead_channels import without_dead_channels
from pgui.hardware.spec import Hardware
from pgui.ui.files.table_dialog import STATE_FILES, TABLES, ask_table, show_notes
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_PARTS = {"ideal": "Any weight", "generic-6bit": "Generic 6-bit", "adar1000": "ADAR1000"}
_AMPLITUDES = {"any": "Any amplitude", "range": "Within a range", "equal": "Phase only"}
_USUAL_RANGE_DB = 20.0
"""The range that is offered first. Most gain-controlled channels reach it."""


@dataclass(frozen=True)
class _File:
    """A table that the hardware takes, and the fields that it fills."""

    label: str
    tip: str
    load: Callable[..., LoadedHardware]
    fields: tuple[str, ...]
    kinds: str = TABLES


_FILES = {
    "states": _File(
        "Measured states",
        "A table of amplitude_code or phase_code against gain_db and phase_deg, for all channels "
        "or for each; or any one of a set of Touchstone files, one for each state. The codes are "
        "searched and judged on it.",
        load_states,
        ("amplitude_states", "phase_states"),
        STATE_FILES,
    ),
    "calibration": _File(
        "Calibration",
        "A table of each channel's measured gain_db and phase_deg.",
        load_calibration,
        ("calibration",),
    ),
    "channel_map": _File(
        "Channel map",
        "A table of each element's chip and channel, for a board that is not wired in order.",
        load_channel_map,
        ("channel_map",),
    ),
}


def _summary(hardware: Hardware) -> str:
    """What the loaded states are, a line for each part."""
    lines = []
    for part, tables in (
        ("Amplitude", hardware.amplitude_states),
        ("Phase", hardware.phase_states),
    ):
        if tables:
            counts = sorted({len(table.codes) for table in tables})
            count = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
            whose = "each channel" if len(tables) > 1 else "all channels"
            lines.append(f"{part}: {count} states for {whose}")
    if hardware.amplitude_states:
        lines.append(f"Usable range: {hardware.usable_range_db:.1f} dB")
    return "\n".join(lines)


class HardwarePanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.part = Choice(
            _PARTS, "A beamformer's steps and codes. The codes are searched, not just rounded."
        )
        rows: dict[str, tuple[str, Spin | Choice]] = {
            "objective": (
                "Objective",
                Choice(
                    {"gain": "Gain (G0)", "eirp": "EIRP"},
                    "What is made as high as it can be at the mainlobe's weakest point. EIRP suits "
                    "a transmitter, whose amplifiers each have a power limit.",
                ),
            ),
            "element_power_dbm": (
                "Element power",
                Spin(
                    -100,
                    100,
                    1,
                    " dBm",
                    "The power into the strongest element, from which EIRP is worked out.",
                ),
            ),
            "amplitude_range_db": (
                "Amplitude range",
                Spin(0.1, 120, 1, " dB", "How far under the largest an amplitude may be."),
            ),
            "phase_bits": (
                "Phase bits",
                Spin(1, 16, 0, "", "The phase shifter's resolution.", none="Any phase", usual=6),
            ),
            "attenuator_step_db": (
                "Attenuator step",
                Spin(
                    0.25,
                    20,
                    3,
                    " dB",
                    "The attenuator's smallest step.",
                    step=0.25,
                    none="No steps",
                    usual=0.5,
                ),
            ),
            "attenuator_range_db": (
                "Attenuator range",
                Spin(0, 120, 2, " dB", "The most that it attenuates.", step=0.5),
            ),
            "code_direction": (
                "Larger code",
                Choice(
                    {"attenuation": "Attenuates more", "gain": "Gives more gain"},
                    "What a larger amplitude code does.",
                ),
            ),
            "phase_sign": (
                "Phase code",
                Choice(
                    {1: "Adds phase", -1: "Removes phase"},
                    "A wrong sign mirrors every steered beam: check the data sheet.",
                ),
            ),
        }
        self.fields = {field: control for field, (_, control) in rows.items()}
        self.amplitudes = Choice(_AMPLITUDES, "Which amplitudes the channels can be set to.")
        self.amplitudes.edited.connect(self._choose_amplitudes)
        self._last_range_db = _USUAL_RANGE_DB
        self._form = form(self)
        self._form.addRow("Part", self.part)
        for field, (label, control) in rows.items():
            if field == "amplitude_range_db":
                self._form.addRow("Amplitudes", self.amplitudes)
            self._form.addRow(label, control)
            control.edited.connect(partial(self._set, field))
        self.load, self.clear = {}, {}
        for key, file in _FILES.items():
            self.load[key] = button("Load…", file.tip, partial(self._load, file))
            tip = f"Remove the {file.label.lower()}."
            self.clear[key] = button("Clear", tip, partial(self._clear, file))
            self._form.addRow(file.label, row(self.load[key], self.clear[key]))
        self.summary = QLabel(wordWrap=True)
        self._form.addRow(self.summary)
        self.part.edited.connect(
            lambda name: self._edit(lambda h: h.with_preset(name) if name else h)
        )
        self.follow()

    def _edit(self, change: Callable[[Hardware], Hardware]) -> None:
        self.document.edit("Change the hardware", lambda d: replace(d, hardware=change(d.hardware)))

    def _set(self, field: str, value: Any) -> None:
        self._edit(lambda hardware: replace(hardware, **{field: value}))

    def _choose_amplitudes(self, choice: str) -> None:
        ranges_db = {"any": None, "range": self._last_range_db, "equal": 0.0}
        self._set("amplitude_range_db", ranges_db[choice])

    def _load(self, file: _File) -> None:
        title = f"Load the {file.label.lower()}"
        if (path := dialogs.ask_open(self, title, file.kinds)) is None:
            return
        design = self.document.design
        with dialogs.reporting(self, title):
            read = partial(file.load, path, design.array, design.hardware)
            if (loaded := ask_table(self, title, read)) and self._take(title, loaded.hardware):
                _, switched_off = without_dead_channels(design.array, loaded.hardware)
                show_notes(self, title, (*loaded.notes, *switched_off))

    def _clear(self, file: _File) -> None:
        cleared: dict[str, Any] = dict.fromkeys(file.fields, ())
        title = f"Remove the {file.label.lower()}"
        self._take(title, replace(self.document.design.hardware, **cleared))

    def _take(self, title: str, hardware: Hardware) -> bool:
        """Measurements belong either to ports or to channels, which a new wiring tells apart."""
        before, count = self.document.design.hardware, len(self.document.design.array)
        old, new = before.places(count), hardware.places(count)
        if before.measured_by_port and old and new and old != new:
            text = (
                "The wiring changes, and measurements of each channel are loaded. Were they "
                "listed by chip and channel, or by element?"
            )
            answer = dialogs.choose(self, title, text, "By chip and channel", "By element")
            if answer is None:
                return False
            if answer != "By element":
                hardware = before.moved_to(hardware, count)
        array, _ = without_dead_channels(self.document.design.array, hardware)
        self.document.edit(title, lambda design: replace(design, array=array, hardware=hardware))
        return True

    def refresh(self) -> None:
        hardware = self.document.design.hardware
        preset = hardware.preset
        self.part.set_options(_PARTS if preset else {**_PARTS, None: "Custom"})
        self.part.show_key(preset)
        for field, control in self.fields.items():
            (control.show_key if isinstance(control, Choice) else control.show_value)(
                getattr(hardware, field)
            )
        range_db = hardware.amplitude_range_db
        self._last_range_db = range_db or self._last_range_db
        self.amplitudes.show_key("any" if range_db is None else "range" if range_db else "equal")
        ideal_steps = not hardware.amplitude_states
        for field, shown in (
            ("element_power_dbm", self.document.design.has_eirp),
            ("amplitude_range_db", bool(range_db)),
            ("attenuator_step_db", ideal_steps and hardware.linear_gain_codes is None),
            ("attenuator_range_db", ideal_steps and hardware.attenuator_step_db is not None),
            ("code_direction", ideal_steps and hardware.codes_amplitude),
            ("phase_bits", not hardware.phase_states),
            ("phase_sign", not hardware.phase_states and hardware.phase_bits is not None),
        ):
            self._form.setRowVisible(self.fields[field], shown)
        for key, file in _FILES.items():
            self.clear[key].setEnabled(any(getattr(hardware, field) for field in file.fields))
        self.summary.setText(_summary(hardware))
        self._form.setRowVisible(self.summary, hardware.measured)
