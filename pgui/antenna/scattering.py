"""S-parameters over frequency, and what comes back out of the ports for given weights.

The weights w are the incident waves, and S w are the waves that leave the ports. A port that is
switched off or left out is fed nothing, and ends in a matched load.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Real, decibels

UNFED_AMPLITUDE = 1e-9
"""A weight this far under the largest is a zero that rounding has touched."""


@dataclass(frozen=True, eq=False)
class Scattering:
    """``matrices`` (F, N, N) at rising ``frequencies_hz`` (F,), from the file ``source``."""

    frequencies_hz: Real
    matrices: Complex
    source: str = ""

    def __post_init__(self) -> None:
        hertz, matrices = np.asarray(self.frequencies_hz, float), np.asarray(self.matrices, complex)
        object.__setattr__(self, "frequencies_hz", hertz)
        object.__setattr__(self, "matrices", matrices)
        ports = matrices.shape[-1:]
        if not matrices.size or hertz.ndim != 1 or matrices.shape != (hertz.size, *ports, *ports):
            raise InputError("S-parameters need one square matrix for each frequency.")
        if not (np.isfinite(matrices).all() and np.isfinite(hertz).all()):
            raise InputError("The S-parameters hold values that are not numbers.")
        if hertz[0] < 0 or (np.diff(hertz) <= 0).any():
            raise InputError("The frequencies of S-parameters must rise, from zero or above.")

    @property
    def port_count(self) -> int:
        return self.matrices.shape[1]

    def select(self, indices: Sequence[int]) -> Self:
        """These ports, in this order. The others' loads become a loss inside the antenna."""
        return replace(self, matrices=self.matrices[:, list(indices)][:, :, list(indices)])

    def covers(self, frequency_hz: float) -> bool:
        low, high = self.frequencies_hz[[0, -1]]
        return bool(same_frequency(frequency_hz, min(max(frequency_hz, low), high)))

    def neighbours(self, frequency_hz: float) -> tuple[int, int]:
        """The samples below and above a frequency: the same one twice, if it is a sample."""
        if not self.covers(frequency_hz):
            low, high = self.frequencies_hz[[0, -1]] / 1e9
            raise InputError(
                f"{self.source or 'The S-parameters'}: {frequency_hz / 1e9:.9g} GHz lies outside "
                f"the range of the S-parameters, {low:.9g} to {high:.9g} GHz."
            )
        nearest = int(np.abs(self.frequencies_hz - frequency_hz).argmin())
        if same_frequency(frequency_hz, self.frequencies_hz[nearest]):
            return nearest, nearest
        above = int(np.searchsorted(self.frequencies_hz, frequency_hz))
        return above - 1, above

    def at(self, frequency_hz: float) -> Complex:
        """S (N, N), on a straight line between samples, which keeps a passive network passive."""
        below, above = self.neighbours(frequency_hz)
        if below == above:
            return self.matrices[below]
        low, high = self.frequencies_hz[[below, above]]
        share = (frequency_hz - low) / (high - low)
        return (1 - share) * self.matrices[below] + share * self.matrices[above]

    def resampled(self, frequencies_hz: Sequence[float]) -> Self:
        """At these rising frequencies alone."""
        matrices = np.array([self.at(hertz) for hertz in frequencies_hz])
        return replace(self, frequencies_hz=np.array(frequencies_hz), matrices=matrices)


def accepted_share(matrix: Complex) -> Real:
    """Of the power fed to each port alone (N,), the share that leaves by no port."""
    return 1 - np.sum(np.abs(matrix) ** 2, axis=0)


@dataclass(frozen=True, eq=False)
class ActiveMatch:
    """How the ports are matched while all are fed. ``matrix`` is S (N, N), ``weights`` (N,)."""

    matrix: Complex
    weights: Complex

    @property
    def returned(self) -> Complex:
        """The wave (N,) that leaves each port."""
        return self.matrix @ self.weights

    @property
    def reflection(self) -> Complex:
        """Active Γₙ = (S w)ₙ / wₙ (N,). A port with a weight of zero has none, and gives NaN."""
        size = np.abs(self.weights)
        fed = size > UNFED_AMPLITUDE * size.max()
        return np.divide(self.returned, self.weights, np.full(fed.size, np.nan, complex), where=fed)

    @property
    def reflection_db(self) -> Real:
        """20 log10 |Γ| (N,). Over 0 dB, a port gets back more than it is fed."""
        return decibels(np.abs(self.reflection) ** 2)

    @property
    def worst_port(self) -> int:
        """The index of the fed port with the highest reflection."""
        return int(np.nanargmax(self.reflection_db))

    @property
    def worst_db(self) -> float:
        return float(self.reflection_db[self.worst_port])

    @property
    def vswr(self) -> Real:
        """(1 + |Γ|) / (1 - |Γ|) (N,): infinite from |Γ| = 1 up, and NaN where there is no Γ."""
        size = np.abs(self.reflection)
        return np.divide(1 + size, 1 - size, np.full(size.size, np.inf), where=~(size >= 1))

    @property
    def returned_power_db(self) -> Real:
        """The power (N,) that leaves each port, fed or not, against the strongest port's feed."""
        return decibels(np.abs(self.returned) ** 2 / np.abs(self.weights).max() ** 2)

    @property
    def tarc_db(self) -> float:
        """The total active reflection coefficient ‖S w‖ / ‖w‖. Ports that are not fed count."""
        return float(decibels((np.linalg.norm(self.returned) / np.linalg.norm(self.weights)) ** 2))
