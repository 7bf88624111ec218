"""How coded weights change with frequency, where the states were measured over a band.

Weights are always those at the array's own frequency. They tell which codes gave them, so the same
weights get the same verdict whether they were just solved, saved, or read from a file.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.common import Complex, Ints
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.spec import Hardware

Drift: TypeAlias = Callable[[Complex, float | None], Complex]
_ON_STATE = 1e-5
"""A setting is a state if it is this near it, as a share. Files and single precision keep that."""


class Dispersion:
    """The channels of the ports ``active``, with ``hardware`` at the array's own frequency."""

    def __init__(self, hardware: Hardware, active: Ints) -> None:
        self.space = StateSpace(hardware, active)
        self._tables_at = lru_cache(maxsize=1024)(self.space.tables_at)
        self._last: tuple[bytes, States | None] = (b"", None)
        """Replaced whole, as the window's threads share it."""

    def _scales(self, settings: Complex) -> list[float]:
        """The factors that would put the strongest setting on a state, largest first."""
        space, channel = self.space, int(np.abs(settings).argmax())
        levels = space.levels[channel % len(space.levels)]
        turns = space.turns[channel % len(space.turns)]
        if not space.hardware.amplitude_states and space.hardware.linear_gain_codes is None:
            # Even steps in dB can all be shifted. So only the shifters' own gains can make the
            # strongest setting one that is attenuated.
            sizes = np.abs(space.turns)
            levels = levels[np.abs(levels) >= (1 - _ON_STATE) * sizes.min() / sizes.max()]
        ratios = np.outer(levels, turns).ravel() / settings[channel]
        return np.unique(ratios.real[np.abs(ratios.imag) < _ON_STATE * ratios.real])[::-1].tolist()

    def _find(self, weights: Complex) -> States | None:
        settings = weights / self.space.channels
        for scale in self._scales(settings):
            if (states := self.space.exactly(scale * settings, _ON_STATE)) is not None:
                return states
        return None

    def states_of(self, weights: Complex) -> States | None:
        """The states that give these weights (N,) at some level, or None if no codes do."""
        key, (last_key, states) = weights.tobytes(), self._last
        if key != last_key:
            states = self._find(weights) if weights.any() else None
            self._last = key, states
        return states

    def settings_at(self, states: States, frequency_hz: float) -> Complex:
        """:meth:`StateSpace.settings` at another frequency."""
        return self.space.settings(states, self._tables_at(frequency_hz))

    def factors(self, weights: Complex, frequency_hz: float | None) -> Complex:
        """By what (N,) each weight changes there. Weights that no codes give do not change."""
        states = None if frequency_hz is None else self.states_of(weights)
        if states is None or frequency_hz is None:
            return np.ones(len(weights), complex)
        own = self.space.settings(states)
        return self.settings_at(states, frequency_hz) / np.where(own == 0, 1, own)


@lru_cache(maxsize=2)
def _dispersion(hardware: Hardware, active: tuple[int, ...]) -> Dispersion:
    return Dispersion(hardware, np.array(active))


def dispersion_of(hardware: Hardware, array: AnyArray) -> Dispersion | None:
    """None unless some states were measured at several frequencies."""
    if not hardware.sweeps or array.frequency_hz is None:
        return None
    return _dispersion(hardware, tuple(array.active.tolist()))


def drift_of(hardware: Hardware, array: AnyArray) -> Drift | None:
    """:meth:`Dispersion.factors`, for a ``Spectrum``."""
    dispersion = dispersion_of(hardware, array)
    return dispersion.factors if dispersion else None


def weights_at(
    hardware: Hardware, array: AnyArray, weights: Complex, frequency_hz: float | None
) -> Complex:
    """The weights (N,) of all the array's ports, as their codes give them at this frequency."""
    dispersion = dispersion_of(hardware, array)
    if dispersion is None:
        return weights
    changed = weights.astype(complex)
    changed[array.active] *= dispersion.factors(weights[array.active], frequency_hz)
    return changed
