"""Whether S-parameters describe the same ports, with the same loads, as the patterns do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.antenna.scattering import Scattering, accepted_share
from pgui.common import Real
from pgui.formats.units import format_frequency

ACCEPTED_TOLERANCE = 0.05
"""Of the incident power. An interpolating sweep and the field solution differ by less."""
RADIATED_TOLERANCE = 0.1
"""Of the incident power. Radiated power, summed from sampled fields, can read some percent high."""
MAX_PASSIVE_GAIN = 1.02
"""The largest singular value of a passive S is 1; solvers and analysers err by about 1%."""
MAX_STEP = 0.15
"""A straight line across a step of this size in S misses a resonance's arc by about 0.01."""


@dataclass(frozen=True, eq=False)
class PortPowers:
    """The share (N,) of its incident power that each pattern's port accepts, as its files state,
    and that it radiates. NaN where it is not known."""

    frequency_hz: float
    accepted: Real
    radiated: Real


@dataclass(frozen=True, eq=False)
class PowerBalance:
    """Shares (F, N) of the incident power, by frequency and pattern. NaN compares as no fault."""

    frequencies_hz: tuple[float, ...]
    by_s: Real
    unreflected: Real
    stated: Real
    radiated: Real

    @classmethod
    def of(
        cls, scattering: Scattering, indices: list[int], powers: Sequence[PortPowers]
    ) -> PowerBalance:
        matrices = [scattering.at(power.frequency_hz) for power in powers]
        return cls(
            tuple(power.frequency_hz for power in powers),
            np.array([accepted_share(matrix)[indices] for matrix in matrices]),
            np.array([1 - np.abs(matrix.diagonal()[indices]) ** 2 for matrix in matrices]),
            np.array([power.accepted for power in powers], float),
            np.array([power.radiated for power in powers], float),
        )

    @property
    def _misfit(self) -> Real:
        """Some programs count as accepted the power that leaves by the other ports."""
        return np.minimum(abs(self.stated - self.by_s), abs(self.stated - self.unreflected))

    @property
    def confirmed(self) -> bool:
        """Whether every port's accepted power is borne out, as stated or else as radiated."""
        misfit = np.where(np.isnan(self.stated), abs(self.radiated - self.by_s), self._misfit)
        known = misfit[~np.isnan(misfit)]
        return bool(known.size and known.max() <= ACCEPTED_TOLERANCE)

    def contradiction(self, ports: Sequence[str]) -> str:
        """The worst disagreement in words, or nothing."""
        excess = np.where(np.isnan(self.stated), self.radiated - self.by_s, np.nan)
        for fault, tolerance, theirs, words in (
            (self._misfit, ACCEPTED_TOLERANCE, self.stated, "the patterns' files state"),
            (excess, RADIATED_TOLERANCE, self.radiated, "its pattern radiates"),
        ):
            if (fault > tolerance).any():
                at = divmod(int(np.nanargmax(fault)), len(ports))
                return (
                    f"at {format_frequency(self.frequencies_hz[at[0]])}, {ports[at[1]]} accepts "
                    f"{self.by_s[at]:.0%} of its incident power, but {words} {theirs[at]:.0%}"
                )
        return ""


def passivity(scattering: Scattering) -> list[str]:
    gains = np.linalg.norm(scattering.matrices, 2, axis=(1, 2))
    if gains.max() <= MAX_PASSIVE_GAIN:
        return []
    where = format_frequency(scattering.frequencies_hz[gains.argmax()])
    return [
        f"{scattering.source} is not passive: at {where}, up to {20 * np.log10(gains.max()):.1f} "
        "dB more can come out of the ports than goes in. Check its option line and its numbers."
    ]


def sampling(scattering: Scattering, frequencies_hz: Sequence[float]) -> list[str]:
    """Samples too far apart to interpolate at the patterns' frequencies."""
    for hertz in frequencies_hz:
        below, above = scattering.matrices[list(scattering.neighbours(hertz))]
        if (step := np.abs(above - below).max()) > MAX_STEP:
            return [
                f"{scattering.source} has no sample at {format_frequency(hertz)}, and S changes by "
                f"{step:.2f} between the two beside it, so the reflections there are rough. "
                "Export it at the patterns' frequencies."
            ]
    return []
