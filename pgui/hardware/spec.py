"""The limits of the hardware behind the ports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pgui.common import Complex, InputError, Ints, require_choice, require_range
from pgui.hardware.measured import FrequencySweep, StateTable

MAX_RANGE_DB = 120.0
_NOTABLE_MISFIT = 0.01
"""An rms error of 1% in the weights moves a -25 dB sidelobe of a small array by tenths of a dB."""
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


def _checked_map(places: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
    ports: dict[tuple[int, int], int] = {}
    for port, (chip, channel) in enumerate(places, 1):
        if not all(0 <= number < 2**31 and number == int(number) for number in (chip, channel)):
            raise InputError(f"The chip and channel of port {port} must be whole numbers from 0.")
        first = ports.setdefault((int(chip), int(channel)), port)
        if first != port:
            raise InputError(
                f"Ports {first} and {port} are both on chip {chip:g}, channel {channel:g}."
            )
    return tuple(ports)


@dataclass(frozen=True)
class Hardware:
    """With the defaults, any weight can be set.

    Amplitudes are set by an attenuator (``attenuator_step_db``) or by codes from 0 to
    ``linear_gain_codes`` that are linear in amplitude. ``code_direction`` says what a larger
    amplitude code gives more of, and ``phase_sign`` is -1 where a phase code removes phase.
    ``calibration`` is each channel's measured (gain in dB, phase in degrees): the port receives
    the setting times that. Limits on amplitude apply to the settings.

    ``amplitude_states`` and ``phase_states`` are measured tables, one for all channels or one for
    each port. A table takes the place of that part's steps, direction and sign, and a setting is
    the product of its two states. ``channel_map`` is each port's (chip, channel) on the board.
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
    amplitude_states: tuple[StateTable, ...] = ()
    phase_states: tuple[StateTable, ...] = ()
    channel_map: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        pairs = tuple((float(gain), float(phase)) for gain, phase in self.calibration)
        object.__setattr__(self, "calibration", pairs)
        for name in ("amplitude_states", "phase_states"):
            tables = tuple(getattr(self, name))
            if not all(isinstance(table, StateTable) for table in tables):
                raise InputError(f"{name} must be a sequence of StateTable.")
            object.__setattr__(self, name, tables)
        object.__setattr__(self, "channel_map", _checked_map(self.channel_map))
        require_choice("The objective", self.objective, OBJECTIVES)
        require_choice("The code direction", self.code_direction, CODE_DIRECTIONS)
        for name, value, low, high, unit in (
            ("The amplitude range", self.amplitude_range_db, 0, MAX_RANGE_DB, " dB"),
            ("The power of an element", self.element_power_dbm, -100, 100, " dBm"),
            ("The number of phase bits", self.phase_bits, 1, 16, ""),
            ("The attenuator step", self.attenuator_step_db, 0.01, 20, " dB"),
            ("The attenuator range", self.attenuator_range_db, 0, MAX_RANGE_DB, " dB"),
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

    def check_ports(self, count: int) -> None:
        """Refuse what was measured or wired for another number of ports."""
        for name, size, shared in (
            ("The calibration has", len(self.calibration), 0),
            ("The measured amplitude states have", len(self.amplitude_states), 1),
            ("The measured phase states have", len(self.phase_states), 1),
            ("The channel map has", len(self.channel_map), 0),
        ):
            if size not in (0, shared, count):
                raise InputError(f"{name} {size} channels, and the array {count} ports.")

    @property
    def sweeps(self) -> tuple[FrequencySweep, ...]:
        """Those of the tables of states that were measured at several frequencies."""
        tables = (*self.amplitude_states, *self.phase_states)
        return tuple(table.sweep for table in tables if table.sweep is not None)

    def at_frequency(
        self, frequency_hz: float | None, band_hz: tuple[float, float] | None = None
    ) -> Hardware:
        """With the states of the array's own frequency. They must reach over ``band_hz`` too."""
        if frequency_hz is None or not self.sweeps:
            return self
        for sweep in self.sweeps:
            for hertz in (frequency_hz, *(band_hz or ())):
                if not sweep.covers(hertz):
                    low, high = sweep.frequencies_hz[[0, -1]] / 1e9
                    raise InputError(
                        f"The states were measured from {low:g} to {high:g} GHz, so they are not "
                        f"known at {hertz / 1e9:g} GHz."
                    )
        return replace(
            self,
            amplitude_states=tuple(t.at_frequency(frequency_hz) for t in self.amplitude_states),
            phase_states=tuple(t.at_frequency(frequency_hz) for t in self.phase_states),
        )

    def for_other_ports(self) -> Hardware:
        """Without what belongs to single ports. Tables for all channels stay."""
        return replace(
            self,
            calibration=(),
            channel_map=(),
            amplitude_states=self.amplitude_states if len(self.amplitude_states) == 1 else (),
            phase_states=self.phase_states if len(self.phase_states) == 1 else (),
        )

    @property
    def measured_by_port(self) -> bool:
        return bool(self.calibration) or self._states_by_port

    @property
    def _states_by_port(self) -> bool:
        return max(len(self.amplitude_states), len(self.phase_states)) > 1

    def moved_to(self, wired: Hardware, count: int) -> Hardware:
        """``wired``, with each of these measurements at the port that its channel feeds there."""
        before, after = self.places(count), wired.places(count)
        if len(before) != len(after) or not before:
            raise InputError("Without chips and channels, the measurements cannot be moved.")
        # By rank, since one map may count from 0 and the other from 1.
        was = dict(zip(sorted(after), sorted(range(count), key=before.__getitem__), strict=True))
        moved: dict[str, Any] = {
            name: tuple(values[was[place]] for place in after)
            for name in ("calibration", "amplitude_states", "phase_states")
            if len(values := getattr(self, name)) == count
        }
        return replace(wired, **moved)

    def with_preset(self, name: str) -> Hardware:
        """The named part's steps and codes; the objective, range, measurements and map stay."""
        require_choice("The hardware preset", name, tuple(PRESETS))
        plain = {field: getattr(Hardware, field) for field in _PART_FIELDS}
        return replace(self, **plain | PRESETS[name])

    @property
    def preset(self) -> str | None:
        return next((name for name in PRESETS if self.with_preset(name) == self), None)

    @property
    def codes_amplitude(self) -> bool:
        stepped = self.attenuator_step_db is not None or self.linear_gain_codes is not None
        return stepped or bool(self.amplitude_states)

    @property
    def codes_phase(self) -> bool:
        return self.phase_bits is not None or bool(self.phase_states)

    @property
    def measured(self) -> bool:
        return bool(self.amplitude_states or self.phase_states)

    @property
    def quantized(self) -> bool:
        return self.codes_amplitude or self.codes_phase

    @property
    def usable_range_db(self) -> float | None:
        """The amplitude range that both the request and every channel's attenuator allow."""
        if self.amplitude_states:
            spans = (t.drops_db(self.amplitude_range_db)[-1] for t in self.amplitude_states)
            return min(float(min(spans)), MAX_RANGE_DB)
        if self.attenuator_step_db is None:
            return self.amplitude_range_db
        asked = np.inf if self.amplitude_range_db is None else self.amplitude_range_db
        steps = int(min(asked, self.attenuator_range_db) / self.attenuator_step_db + 1e-9)
        return steps * self.attenuator_step_db

    def channels(self, active: Ints) -> Complex:
        """What these channels multiply their settings by, the strongest of them at 1.

        That is the calibration, times the nominal gain of each channel's own tables.
        """
        gain_db, phase_deg = np.zeros((2, active.size))
        if self.calibration:
            gain_db, phase_deg = np.array(self.calibration)[active].T
        if len(self.amplitude_states) > 1:
            gain_db = gain_db + [self.amplitude_states[port].top_db for port in active]
        if len(self.phase_states) > 1:
            gain_db = gain_db + [self.phase_states[port].typical_db for port in active]
        return 10 ** ((gain_db - gain_db.max()) / 20) * np.exp(1j * np.radians(phase_deg))

    def places(self, count: int) -> tuple[tuple[int, int], ...]:
        """Each port's (chip, channel): by the map, or in order from (1, 1); () with no chips."""
        if self.channel_map or not self.channels_per_chip:
            return self.channel_map
        size = self.channels_per_chip
        return tuple((port // size + 1, port % size + 1) for port in range(count))

    @property
    def concerns(self) -> tuple[str, ...]:
        """What the codes rest on that the user should check, in sentences."""
        found = []
        if self.linear_gain_codes is not None and not self.amplitude_states:
            found.append(
                "The gain codes are taken as linear in amplitude. On real ADAR1000 boards they "
                "are not, which can lift -25 dB sidelobes by 4 to 9 dB. Load the measured states "
                "(--states)."
            )
        if self.calibration and self._states_by_port:
            found.append(
                "The calibration multiplies each channel's own measured states. If those already "
                "hold the differences between channels, remove it, or they count twice."
            )
        misfit = max((table.misfit for table in self.amplitude_states), default=0)
        if misfit > _NOTABLE_MISFIT:
            found.append(
                f"The measured pairs of codes differ by {misfit:.1%} rms from the product of "
                "two separate states, which is what the pattern shows. Allow for that error."
            )
        return tuple(found)

    def __str__(self) -> str:
        phase = f"{self.phase_bits}-bit phase" if self.phase_bits else ""
        amplitude = f"{self.attenuator_step_db:g} dB steps" if self.attenuator_step_db else ""
        if self.linear_gain_codes:
            amplitude = f"gain codes 0 to {self.linear_gain_codes}"
        parts = [
            "measured phase states" if self.phase_states else phase,
            "measured amplitude states" if self.amplitude_states else amplitude,
            "" if self.usable_range_db is None else f"{self.usable_range_db:g} dB amplitude range",
            "calibrated channels" if self.calibration else "",
            "a channel map" if self.channel_map else "",
            f"EIRP at {self.element_power_dbm:g} dBm an element"
            if self.objective == "eirp"
            else "",
        ]
        return ", ".join(filter(None, parts)) or "ideal weights"
