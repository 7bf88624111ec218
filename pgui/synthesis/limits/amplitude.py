"""Limits on amplitude: a range under the largest, and for EIRP the largest itself.

The ADMM projects onto them, the method of multipliers has a penalty for them, and the code search
keeps them by its choice of codes.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place
from pgui.synthesis.limits.model import AMPLITUDE, TINY, Block, Units

_SHARE = 0.3
"""The weight of the amplitude limits in the x-step, against the floor's."""


@dataclass(frozen=True, eq=False)
class Amplitude:
    """Amplitudes are those of the settings: the weights over the channels' ``gains`` (N,).

    With ``eirp`` the largest setting is what the lowest |F w|² is divided by.
    """

    gains: Real
    range_db: float | None = None
    eirp: bool = False

    @property
    def limited(self) -> bool:
        return self.eirp or self.range_db is not None

    @property
    def floor(self) -> float:
        """The lowest amplitude, as a share of the largest."""
        return 0.0 if self.range_db is None else 10 ** (-self.range_db / 20)

    def largest(self, weights: Complex) -> float:
        return float(np.abs(weights / self.gains).max())

    def peak_power(self, weights: Complex) -> float:
        """The square of the largest setting, kept above zero."""
        return max(self.largest(weights) ** 2, 1e-300)

    def allowed(self, weights: Complex, largest: float | None = None) -> Complex:
        """The nearest weights within the range, scaled to a largest amplitude of 1."""
        largest = largest or self.largest(weights)
        if not largest > 0:
            return self.gains + 0j
        amplitude = np.clip(np.abs(weights) / self.gains / largest, self.floor, 1)
        return self.gains * amplitude / amplitude.max() * np.exp(1j * np.angle(weights))

    def scale(self, units: Units) -> float:
        """The ADMM's rows give the settings times this."""
        return units.weighed(units.whiten / self.gains[:, None], _SHARE)

    def typical(self, units: Units) -> float:
        """The size of those rows' values at ‖x‖ = 1."""
        return float(np.sqrt(_SHARE * units.floor_power / self.gains.size))

    def block(self, units: Units) -> Block:
        rows = self.scale(units) * units.whiten / self.gains[:, None]
        ones = np.ones(self.gains.size)
        return Block(
            AMPLITUDE, rows[None].astype(np.complex64), ones, ones * units.floor_power**0.5
        )


@compiled_in_place
def project(size: Real, floor: float, largest: float) -> None:
    """Replace each magnitude by the factor that brings it within the range."""
    top, bottom = np.float32(largest), np.float32(floor * largest)
    for i in range(size.size):
        size[i] = min(max(size[i], bottom), top) / max(size[i], TINY)
