"""The limits of the hardware."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from pgui.hardware.spec import Hardware
from pgui.ui.kit import dialogs
from pgui.ui.kit.widgets import Choice, Spin, button, form, row
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_PARTS = {"ideal": "Any weight", "generic-6bit": "Generic 6-bit", "adar1000": "ADAR1000"}


class HardwarePanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.part = Choice(
            _PARTS, "A beamformer's steps and codes. The codes are searched, not just rounded."
        )
        rows: dict[str, tuple[str, Spin | Choice]] = {
            "objective": (
                "Maximize",
                Choice(
                    {"gain": "Lowest gain", "eirp": "Lowest EIRP"},
                    "EIRP suits a transmitter whose elements each have a power limit.",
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
                Spin(
                    0,
                    120,
                    1,
                    " dB",
                    "How far under the largest an amplitude may be. 0 dB is phase only.",
                    none="Any",
                    usual=20,
                ),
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
        self.load = button(
            "Load…", "A CSV of each channel's measured gain_db and phase_deg.", self._calibrate
        )
        self.clear = button(
            "Clear", "Remove the calibration.", partial(self._set, "calibration", ())
        )
        self._form = form(self)
        self._form.addRow("Part", self.part)
        for field, (label, control) in rows.items():
            self._form.addRow(label, control)
            control.edited.connect(partial(self._set, field))
        self._form.addRow("Calibration", row(self.load, self.clear))
        self.part.edited.connect(
            lambda name: self._edit(lambda h: h.with_preset(name) if name else h)
        )
        self.follow()

    def _edit(self, change: Callable[[Hardware], Hardware]) -> None:
        self.document.edit("Change the hardware", lambda d: replace(d, hardware=change(d.hardware)))

    def _set(self, field: str, value: Any) -> None:
        self._edit(lambda hardware: replace(hardware, **{field: value}))

    def _calibrate(self) -> None:
        from pgui.formats.ports import read_calibration

        if path := dialogs.ask_open(self, "Load calibration"):
            array = self.document.design.array
            self._edit(
                lambda hardware: replace(hardware, calibration=read_calibration(path, array))
            )

    def refresh(self) -> None:
        hardware = self.document.design.hardware
        preset = hardware.preset
        self.part.set_options(_PARTS if preset else {**_PARTS, None: "Custom"})
        self.part.show_key(preset)
        for field, control in self.fields.items():
            (control.show_key if isinstance(control, Choice) else control.show_value)(
                getattr(hardware, field)
            )
        for field, shown in (
            ("element_power_dbm", hardware.objective == "eirp"),
            ("attenuator_step_db", hardware.linear_gain_codes is None),
            ("attenuator_range_db", hardware.attenuator_step_db is not None),
            ("code_direction", hardware.codes_amplitude),
            ("phase_sign", hardware.phase_bits is not None),
        ):
            self._form.setRowVisible(self.fields[field], shown)
        self.clear.setEnabled(bool(hardware.calibration))
