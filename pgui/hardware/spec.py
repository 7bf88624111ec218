"""The limits of the hardware behind the ports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pgui.common import Complex, InputError, Ints, require_choice, require_range

OBJECTIVES = ("gain", "eirp")
CODE_DIRECTIONS = ("attenuation", "gain")
PRESETS: dict[str, dict[str, Any]] = {
    "ideal": {},
    "generic-6bit": {"phase_bits": 6, "attenuator_step_db": 0.5},
    "adar1000": {
        "phase_bits": 7,
        "linear_gain_codes": 127,
        "code_direction": "gain",
        "channels_per_chip": 4,
        "stored_beams": 121,
    },
}
_PART_FIELDS = (
    "phase_bits",
    "attenuator_step_db",
    "attenuator_range_db",
    "linear_gain_codes",
    "code_direction",
    "phase_sign",
    "channels_per_chip",
    "stored_beams",
)


@dataclass(frozen=True)
class Hardware:
    """With the defaults, any weight can be set.

    Amplitudes are set by an attenuator (``attenuator_step_db``) or by codes from 0 to
    ``linear_gain_codes`` that are linear in amplitude. ``code_direction`` says what a larger
    amplitude code gives more of, and ``phase_sign`` is -1 where a phase code removes phase.
    ``calibration`` is each channel's measured (gain in dB, phase in degrees): the port receives
    the setting times that. Limits on amplitude apply to the settings.
    """

    amplitude_range_db: float | None = None
    objective: str = "gain"
    element_power_dbm: float = 0.0
    phase_bits: int | None = None
    attenuator_step_db: float | None = None
    attenuator_range_db: float = 31.5
    linear_gain_codes: int | None = None
    code_direction: str = "attenuation"
    phase_sign: int = 1
    channels_per_chip: int | None = None
    stored_beams: int | None = None
    calibration: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        pairs = tuple((float(gain), float(phase)) for gain, phase in self.calibration)
        object.__setattr__(self, "calibration", pairs)
        require_choice("The objective", self.objective, OBJECTIVES)
        require_choice("The code direction", self.code_direction, CODE_DIRECTIONS)
        for name, value, low, high, unit in (
            ("The amplitude range", self.amplitude_range_db, 0, 120, " dB"),
            ("The power of an element", self.element_power_dbm, -100, 100, " dBm"),
            ("The number of phase bits", self.phase_bits, 1, 16, ""),
            ("The attenuator step", self.attenuator_step_db, 0.01, 20, " dB"),
            ("The attenuator range", self.attenuator_range_db, 0, 120, " dB"),
            ("The highest gain code", self.linear_gain_codes, 1, 65535, ""),
            ("The channels of a chip", self.channels_per_chip, 1, 1024, ""),
        ):
            if value is not None:
                require_range(name, value, low, high, unit)
        if any(
            count != int(count) for count in (self.phase_bits or 0, self.linear_gain_codes or 0)
        ):
            raise InputError("Phase bits and gain codes must be whole numbers.")
        if self.phase_sign not in (1, -1):
            raise InputError(f"The phase sign must be 1 or -1, not {self.phase_sign}.")
        if self.attenuator_step_db is not None and self.linear_gain_codes is not None:
            raise InputError("Give an attenuator step or linear gain codes, not both.")
        for number, (gain, phase) in enumerate(pairs, 1):
            require_range(f"The calibration gain of channel {number}", gain, -100, 100, " dB")
            require_range(f"The calibration phase of channel {number}", phase, -3600, 3600, "°")

    def with_preset(self, name: str) -> Hardware:
        """The named part's steps and codes; the objective, range and calibration stay."""
        require_choice("The hardware preset", name, tuple(PRESETS))
        plain = {field: getattr(Hardware, field) for field in _PART_FIELDS}
        return replace(self, **plain | PRESETS[name])

    @property
    def preset(self) -> str | None:
        return next((name for name in PRESETS if self.with_preset(name) == self), None)

    @property
    def codes_amplitude(self) -> bool:
        return self.attenuator_step_db is not None or self.linear_gain_codes is not None

    @property
    def quantized(self) -> bool:
        return self.codes_amplitude or self.phase_bits is not None

    @property
    def usable_range_db(self) -> float | None:
        """The amplitude range that both the request and the attenuator allow."""
        if self.attenuator_step_db is None:
            return self.amplitude_range_db
        asked = np.inf if self.amplitude_range_db is None else self.amplitude_range_db
        steps = int(min(asked, self.attenuator_range_db) / self.attenuator_step_db + 1e-9)
        return steps * self.attenuator_step_db

    def channels(self, active: Ints) -> Complex:
        """What these channels multiply their settings by, the strongest of them at 1."""
        if not self.calibration:
            return np.ones(active.size, complex)
        gain_db, phase_deg = np.array(self.calibration)[active].T
        return 10 ** ((gain_db - gain_db.max()) / 20) * np.exp(1j * np.radians(phase_deg))

    def __str__(self) -> str:
        parts = [
            f"{self.phase_bits}-bit phase" if self.phase_bits else "",
            f"{self.attenuator_step_db:g} dB steps" if self.attenuator_step_db else "",
            f"gain codes 0 to {self.linear_gain_codes}" if self.linear_gain_codes else "",
            "" if self.usable_range_db is None else f"{self.usable_range_db:g} dB amplitude range",
            "calibrated channels" if self.calibration else "",
            f"EIRP at {self.element_power_dbm:g} dBm an element"
            if self.objective == "eirp"
            else "",
        ]
        return ", ".join(filter(None, parts)) or "ideal weights"
