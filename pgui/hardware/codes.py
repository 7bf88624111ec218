"""The states that a channel can take, and the codes that select them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Ints, Real
from pgui.hardware.spec import Hardware

_FINE_PHASES = 4096
_FINE_STEP_DB = 0.02
"""An amplitude or phase that has no codes is searched in these steps."""


@dataclass(frozen=True, eq=False)
class States:
    """Each channel's place (N,) in :func:`amplitude_levels`, and its phase in steps from zero."""

    amplitude: Ints
    phase: Ints


def amplitude_levels(hardware: Hardware) -> Real:
    """The amplitudes that may be used, falling from 1."""
    range_db = hardware.usable_range_db
    if hardware.linear_gain_codes is not None:
        levels = np.linspace(1, 0, int(hardware.linear_gain_codes) + 1)
        return levels if range_db is None else levels[levels >= 10 ** (-range_db / 20) - 1e-12]
    step_db = hardware.attenuator_step_db or _FINE_STEP_DB
    count = int((80 if range_db is None else range_db) / step_db + 1e-6) + 1
    return 10 ** (-step_db * np.arange(count) / 20)


def phase_states(hardware: Hardware) -> int:
    return _FINE_PHASES if hardware.phase_bits is None else 2 ** int(hardware.phase_bits)


def settings_of(hardware: Hardware, states: States) -> Complex:
    turn = np.exp(2j * np.pi * states.phase / phase_states(hardware))
    return amplitude_levels(hardware)[states.amplitude] * turn


def nearest_states(hardware: Hardware, settings: Complex) -> States:
    levels, count = amplitude_levels(hardware), phase_states(hardware)
    amplitude = np.searchsorted(-(levels[:-1] + levels[1:]) / 2, -np.abs(settings))
    return States(amplitude, np.rint(np.angle(settings) / (2 * np.pi) * count).astype(int) % count)


def last_amplitude_state(hardware: Hardware) -> int:
    """The part's weakest state, whether or not the amplitude range lets the search use it."""
    if hardware.attenuator_step_db is not None:
        return int(hardware.attenuator_range_db / hardware.attenuator_step_db + 1e-9)
    return int(hardware.linear_gain_codes or 0)


def amplitude_codes(hardware: Hardware, amplitude: Ints) -> Ints:
    """States to codes, and codes back to states."""
    rising = hardware.code_direction == "gain"
    return last_amplitude_state(hardware) - amplitude if rising else amplitude


def phase_codes(hardware: Hardware, phase: Ints) -> Ints:
    """States to codes, and codes back to states."""
    return hardware.phase_sign * phase % phase_states(hardware)
