"""What an attenuator or a phase shifter was measured to do at each of its codes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, Real, require_range

MAX_CODE = 2**32 - 1
"""A code may be a whole control word."""
_SAME_DB = 1e-9
_SAME_FREQUENCY = 1e-6
"""A frequency within this share of a sweep's end lies in the sweep."""


@dataclass(frozen=True, eq=False)
class FrequencySweep:
    """C states at F rising frequencies: ``gain_db`` and ``phase_deg`` are (F, C).

    The phases are unwrapped along the frequencies, so both can be interpolated in a straight line.
    """

    frequencies_hz: Real
    gain_db: Real
    phase_deg: Real

    def __post_init__(self) -> None:
        hertz, shape = self.frequencies_hz, self.gain_db.shape
        fits = len(shape) == 2 and shape == self.phase_deg.shape and hertz.shape == shape[:1]
        if not (fits and hertz.size > 1 and (np.diff(hertz) > 0).all()):
            raise InputError("A sweep needs rising frequencies, with every state at each.")
        if not all(np.isfinite(each).all() for each in (hertz, self.gain_db, self.phase_deg)):
            raise InputError("A sweep of states must hold finite numbers.")

    @classmethod
    def of(cls, frequencies_hz: Real, gain_db: Real, phase_deg: Real) -> FrequencySweep:
        """From wrapped phases (F, C). A long cable can turn them all by half a turn between two
        frequencies, so each state is unwrapped against the strongest one."""
        reference = phase_deg[:, [gain_db.mean(axis=0).argmax()]]
        relative = np.unwrap(phase_deg - reference, period=360, axis=0)
        return cls(frequencies_hz, gain_db, relative + np.unwrap(reference, period=360, axis=0))

    def covers(self, frequency_hz: float) -> bool:
        low, high = self.frequencies_hz[[0, -1]]
        return bool(low * (1 - _SAME_FREQUENCY) <= frequency_hz <= high * (1 + _SAME_FREQUENCY))

    def at(self, frequency_hz: float) -> tuple[Real, Real]:
        """The gains and the phases (C,). Beyond the sweep they are those of its nearer end."""
        count = self.frequencies_hz.size
        place = float(np.interp(frequency_hz, self.frequencies_hz, np.arange(count)))
        below = min(int(place), count - 2)
        shares = np.array([below + 1 - place, place - below])
        return shares @ self.gain_db[below : below + 2], shares @ self.phase_deg[below : below + 2]


@dataclass(frozen=True)
class StateTable:
    """A signal that passes the part at ``codes[i]`` gains ``gain_db[i]`` and ``phase_deg[i]``.

    Codes may come in any order, and those that are not listed are never used. Where a step
    attenuator has a bit of its own, ``switched_in`` tells for each row whether it was set.
    ``misfit`` is the rms error with which this table gives what was measured at every phase code.

    A part that is set by a control voltage has ``volts`` for each row, and its codes only count
    them. With a ``sweep`` of the same rows, a design takes each frequency's own states from it,
    and ``frequency_hz`` is the one that ``gain_db`` and ``phase_deg`` were taken at.
    """

    codes: tuple[int, ...]
    gain_db: tuple[float, ...]
    phase_deg: tuple[float, ...]
    switched_in: tuple[bool, ...] = ()
    misfit: float = 0.0
    volts: tuple[float, ...] = ()
    sweep: FrequencySweep | None = None
    frequency_hz: float | None = None

    def __post_init__(self) -> None:
        if not 0 < len(self.codes) == len(self.gain_db) == len(self.phase_deg):
            raise InputError("A table of states needs codes, with a gain and a phase for each.")
        for code, gain_db, phase_deg in zip(self.codes, self.gain_db, self.phase_deg, strict=True):
            if not (0 <= code <= MAX_CODE and code == int(code)):
                raise InputError(f"A code must be a whole number from 0 up, not {code:g}.")
            require_range(f"The gain of code {int(code)}", gain_db, -300, 100, " dB")
            require_range(f"The phase of code {int(code)}", phase_deg, -36000, 36000, "°")
        object.__setattr__(self, "codes", tuple(map(int, self.codes)))
        object.__setattr__(self, "gain_db", tuple(map(float, self.gain_db)))
        object.__setattr__(self, "phase_deg", tuple(map(float, self.phase_deg)))
        object.__setattr__(self, "switched_in", tuple(map(bool, self.switched_in)))
        if len(self.switched_in) not in (0, len(self.codes)):
            raise InputError("A table of states needs switched_in for every code, or for none.")
        object.__setattr__(self, "volts", tuple(map(float, self.volts)))
        if len(self.volts) not in (0, len(self.codes)) or not np.isfinite(self.volts).all():
            raise InputError("A table of states needs a voltage for every code, or for none.")
        if self.sweep is not None and self.sweep.gain_db.shape[1] != len(self.codes):
            raise InputError("The sweep of a table of states needs a column for every code.")
        require_range("The misfit of a table of states", self.misfit, 0, 10)
        (code, _), count = Counter(self.keys).most_common(1)[0]
        if count > 1:
            raise InputError(f"The code {code} is listed {count} times.")

    @property
    def keys(self) -> list[tuple[int, bool]]:
        """What selects each state: its code, and the step attenuator's bit."""
        return list(zip(self.codes, self.switched_in or (False,) * len(self.codes), strict=True))

    def at_frequency(self, frequency_hz: float) -> StateTable:
        """With the states of this frequency, if there is a sweep."""
        if self.sweep is None or frequency_hz == self.frequency_hz:
            return self
        gain_db, phase_deg = self.sweep.at(frequency_hz)
        wrapped_deg = 180 - (180 - phase_deg) % 360
        gains, phases = tuple(gain_db.round(9)), tuple(wrapped_deg.round(9))
        return replace(self, gain_db=gains, phase_deg=phases, frequency_hz=frequency_hz)

    def factors(self, reference_db: float) -> Complex:
        """What each code multiplies the signal by, relative to this gain."""
        level = 10 ** ((np.array(self.gain_db) - reference_db) / 20)
        return level * np.exp(1j * np.radians(self.phase_deg))

    @property
    def top_db(self) -> float:
        """An attenuator's nominal gain: that of its strongest state."""
        return max(self.gain_db)

    @property
    def typical_db(self) -> float:
        """A phase shifter's nominal gain. The median is not moved by a dead state."""
        return float(np.median(self.gain_db))

    def drops_db(self, range_db: float | None) -> Real:
        """How far the states within this range lie under the strongest one, rising from 0."""
        drops = np.sort(self.top_db - np.array(self.gain_db))
        return drops if range_db is None else drops[drops <= range_db + _SAME_DB]
