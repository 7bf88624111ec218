"""The elements of an editable array."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from pgui.antenna.directions import gauss_legendre, phasors
from pgui.antenna.patterns import PatternSet
from pgui.common import Complex, InputError, Real, require_range


def held_by(sets: Sequence[PatternSet]) -> tuple[float, ...]:
    """The frequencies that these patterns state, ascending."""
    return tuple(sorted({held.frequency_hz for held in sets if held.frequency_hz}))


def pattern_at(sets: Sequence[PatternSet], frequency_hz: float) -> PatternSet:
    """The one of ``sets`` that is for this frequency."""
    for held in sets:
        if math.isclose(held.frequency_hz or 0, frequency_hz, rel_tol=1e-6):
            return held
    raise InputError(f"The patterns hold no data at {frequency_hz / 1e9:g} GHz.")


def tells_back(patterns: PatternSet) -> bool:
    """Whether the patterns hold any direction behind the x-y plane."""
    return bool((np.cos(np.radians(patterns.grid.theta_deg)) < -1e-6).any())


class _Model:
    """An element given by a formula, which holds at any frequency."""

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        return None

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    @property
    def reaches_behind(self) -> bool:
        return False

    def at_frequency(self, frequency_hz: float) -> Self:
        return self


@dataclass(frozen=True)
class Isotropic(_Model):
    """Radiates equally over the whole sphere."""

    def __str__(self) -> str:
        return "isotropic"

    def field(self, theta_deg: Real) -> Real:
        return np.ones(theta_deg.shape)

    def mutual_power(self, offsets_wl: Real) -> Real:
        """The mean over the sphere of two elements' fields' product, by their offset (..., 3)."""
        return np.sinc(2 * np.linalg.norm(offsets_wl, axis=-1))


@dataclass(frozen=True)
class Cosine(_Model):
    """Has the power pattern cos^exponent θ in front and radiates nothing behind."""

    exponent: float = 1.0

    def __post_init__(self) -> None:
        require_range("The cosine exponent", self.exponent, 0, 20)

    def __str__(self) -> str:
        return f"cos^{self.exponent:g} θ power pattern"

    def field(self, theta_deg: Real) -> Real:
        """The square root of the directivity, 2 (exponent + 1) cos^exponent θ."""
        cosine = np.cos(np.radians(theta_deg))
        shape = np.where(cosine > 1e-9, cosine, 0.0) ** self.exponent
        front = np.sqrt(2 * (self.exponent + 1) * shape)
        return np.where(cosine > -1e-9, front, 0.0)

    def mutual_power(self, offsets_wl: Real) -> Real | Complex:
        """(q + 1) ∫ cos^q θ J0(kρ sin θ) e^{jkz cos θ} sin θ dθ over the front hemisphere."""
        from scipy.special import hyp0f1, j0

        rho, z = np.hypot(offsets_wl[..., 0], offsets_wl[..., 1]), offsets_wl[..., 2]
        if not z.any():
            distinct, where = np.unique(rho, return_inverse=True)
            return hyp0f1((self.exponent + 3) / 2, -((np.pi * distinct) ** 2))[where]
        count = int(3.5 * np.hypot(rho, z).max()) + 40
        total = np.zeros(rho.shape, complex)
        for theta, weight in zip(*gauss_legendre(0, np.pi / 2, count), strict=True):
            level = (self.exponent + 1) * weight * np.cos(theta) ** self.exponent * np.sin(theta)
            total += level * j0(2 * np.pi * np.sin(theta) * rho) * phasors(z * np.cos(theta))
        return total


@dataclass(frozen=True)
class Tabulated:
    """One imported pattern, used for every element.

    ``warnings`` say what the import's checks found. ``band`` holds the pattern at every frequency
    that was imported, where there are several.
    """

    patterns: PatternSet
    incident_power_w: float = 1.0
    warnings: tuple[str, ...] = ()
    band: tuple[PatternSet, ...] = ()

    def __post_init__(self) -> None:
        if len(self.patterns.ports) != 1:
            raise InputError(f"An element needs one pattern, not {len(self.patterns.ports)}.")
        require_range("The incident power", self.incident_power_w, 1e-15, 1e9, " W")

    def __str__(self) -> str:
        return f"pattern of {self.patterns.ports[0]}"

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        return held_by([self.patterns, *self.band])

    @property
    def reaches_behind(self) -> bool:
        return tells_back(self.patterns)

    def at_frequency(self, frequency_hz: float) -> Self:
        return replace(self, patterns=pattern_at([self.patterns, *self.band], frequency_hz))


Element: TypeAlias = Isotropic | Cosine | Tabulated
