"""The elements of an editable array."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.directions import (
    azimuth_elevation,
    gauss_legendre,
    phasors,
    sphere_quadrature,
    unit_vectors,
)
from pgui.antenna.frequencies import HeldFrequency, check_others, frequencies_of, switch_to
from pgui.antenna.patterns import PatternSet
from pgui.antenna.polarization import POLARIZATIONS, TOTAL, project
from pgui.common import Complex, InputError, Real, decibels, require_choice, require_range

_FLOOR_DB = 30.0
"""How far the 3GPP element falls under its peak, at the most."""
NARROWEST_DEG = 10.0
"""The narrowest 3GPP element that the quadrature of its power still follows."""
MAX_EXPONENT = 20.0
"""The highest power of cos θ in an element's power pattern, which is then 30° wide."""
_FEEDS: dict[str, tuple[complex, complex]] = {
    "x": (1, 0),
    "y": (0, 1),
    "rhcp": (math.sqrt(0.5), -1j * math.sqrt(0.5)),
    "lhcp": (math.sqrt(0.5), 1j * math.sqrt(0.5)),
}
"""How a patch's modes along x and y are excited for each polarization, with unit power."""
PATCH_POLARIZATIONS = tuple(_FEEDS)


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

    @property
    def states_gain(self) -> bool:
        """Whether its level is a realized gain, and not scaled to be its directivity."""
        return False

    @property
    def size_wl(self) -> float:
        """The size of an aperture whose pattern changes as fast."""
        return 0.5

    @property
    def polarizations(self) -> tuple[str, ...]:
        """Those that its field can be resolved into; none for a scalar element."""
        return ()

    def at_frequency(self, frequency_hz: float) -> Self:
        return self


@dataclass(frozen=True)
class Isotropic(_Model):
    """Radiates equally over the whole sphere."""

    def __str__(self) -> str:
        return "isotropic"

    def field(self, theta_deg: Real, phi_deg: ArrayLike = 0.0) -> Real:
        return np.ones(theta_deg.shape)

    def mutual_power(self, offsets_wl: Real) -> Real:
        """The mean over the sphere of two elements' fields' product, by their offset (..., 3)."""
        return np.sinc(2 * np.linalg.norm(offsets_wl, axis=-1))


@dataclass(frozen=True)
class Cosine(_Model):
    """Has the power pattern cos^exponent θ in front and radiates nothing behind."""

    exponent: float = 1.0

    def __post_init__(self) -> None:
        require_range("The cosine exponent", self.exponent, 0, MAX_EXPONENT)

    def __str__(self) -> str:
        return f"cos^{self.exponent:g} θ power pattern"

    def field(self, theta_deg: Real, phi_deg: ArrayLike = 0.0) -> Real:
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
            return hyp0f1((self.exponent + 3) / 2, -((np.pi * distinct) ** 2))[
                where.reshape(rho.shape)
            ]
        count = int(3.5 * np.hypot(rho, z).max()) + 40
        total = np.zeros(rho.shape, complex)
        for theta, weight in zip(*gauss_legendre(0, np.pi / 2, count), strict=True):
            level = (self.exponent + 1) * weight * np.cos(theta) ** self.exponent * np.sin(theta)
            total += level * j0(2 * np.pi * np.sin(theta) * rho) * phasors(z * np.cos(theta))
        return total


@dataclass(frozen=True)
class ThreeGpp(_Model):
    """The element of 3GPP TR 38.901 and ITU-R M.2101, facing +z with +y up.

    Its gain is ``gain_dbi`` - min(12 (az / azimuth width)² + 12 (el / elevation width)², 30) dB.
    That is a realized gain: the pattern's own directivity is higher, and
    the difference is the element's loss.
    """

    azimuth_width_deg: float = 65.0
    elevation_width_deg: float = 65.0
    gain_dbi: float = 8.0

    def __post_init__(self) -> None:
        require_range(
            "The element's azimuth width", self.azimuth_width_deg, NARROWEST_DEG, 360, "°"
        )
        require_range(
            "The element's elevation width", self.elevation_width_deg, NARROWEST_DEG, 180, "°"
        )
        require_range("The element's gain", self.gain_dbi, -30, 30, " dBi")

    def __str__(self) -> str:
        widths = f"{self.azimuth_width_deg:g}° by {self.elevation_width_deg:g}°"
        return f"3GPP element, {widths}, {self.gain_dbi:g} dBi"

    @property
    def reaches_behind(self) -> bool:
        return True

    @property
    def states_gain(self) -> bool:
        return True

    @property
    def size_wl(self) -> float:
        return max(
            super().size_wl, 1 / math.radians(min(self.azimuth_width_deg, self.elevation_width_deg))
        )

    @cached_property
    def directivity_dbi(self) -> float:
        theta_deg, phi_deg, shares = sphere_quadrature(60)
        return self.gain_dbi - float(decibels(shares @ self.field(theta_deg, phi_deg) ** 2))

    @property
    def warnings(self) -> tuple[str, ...]:
        if round(self.gain_dbi, 1) <= round(self.directivity_dbi, 1):
            return ()
        return (
            f"The element's gain, {self.gain_dbi:g} dBi, is over the directivity that its widths "
            f"give, {self.directivity_dbi:.1f} dBi. No passive element has that: lower the gain.",
        )

    def field(self, theta_deg: Real, phi_deg: ArrayLike = 0.0) -> Real:
        """The square root of the realized gain."""
        azimuth, elevation = azimuth_elevation(unit_vectors(theta_deg, phi_deg), 0)
        widths = np.hypot(azimuth / self.azimuth_width_deg, elevation / self.elevation_width_deg)
        return 10 ** ((self.gain_dbi - np.minimum(12 * widths**2, _FLOOR_DB)) / 20)


@dataclass(frozen=True)
class Patch(_Model):
    """A patch over a ground plane, with its own widths in the E-plane and the H-plane.

    The power pattern is cos^``e_exponent`` θ in the E-plane and cos^``h_exponent`` θ in the
    H-plane. Polarized along x, Eθ = cos^(QE/2) θ cos φ and Eφ = -cos^(QH/2) θ sin φ, and nothing
    is radiated behind. The ``polarization`` "y" is the same patch turned by 90°, and "rhcp" and
    "lhcp" are the two in quadrature.
    """

    e_exponent: float = 1.0
    h_exponent: float = 2.5
    polarization: str = "x"

    def __post_init__(self) -> None:
        require_range("The patch's E-plane exponent", self.e_exponent, 0, MAX_EXPONENT)
        require_range("The patch's H-plane exponent", self.h_exponent, 0, MAX_EXPONENT)
        require_choice("The patch's polarization", self.polarization, PATCH_POLARIZATIONS)

    def __str__(self) -> str:
        feed = {"rhcp": "RHCP", "lhcp": "LHCP"}.get(self.polarization, f"{self.polarization}-fed")
        planes = f"cos^{self.e_exponent:g} θ (E-plane) and cos^{self.h_exponent:g} θ (H-plane)"
        return f"{feed} patch, {planes}"

    @property
    def polarizations(self) -> tuple[str, ...]:
        return (*POLARIZATIONS, TOTAL)

    def spherical_field(self, theta_deg: Real, phi_deg: ArrayLike) -> tuple[Complex, Complex]:
        """Eθ and Eφ, scaled so that |Eθ|² + |Eφ|² is the directivity."""
        e_plane, h_plane = (
            Cosine(exponent).field(theta_deg) / math.sqrt(2 * (exponent + 1))
            for exponent in (self.e_exponent, self.h_exponent)
        )
        peak = math.sqrt(4 / (1 / (self.e_exponent + 1) + 1 / (self.h_exponent + 1)))
        along_x, along_y = _FEEDS[self.polarization]
        cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
        e_theta = peak * e_plane * (along_x * cos + along_y * sin)
        e_phi = peak * h_plane * (along_y * cos - along_x * sin)
        return e_theta + 0j, e_phi + 0j

    def component(self, theta_deg: Real, phi_deg: Real, polarization: str) -> Complex:
        """The field (M,) in one of ``POLARIZATIONS``."""
        return project(*self.spherical_field(theta_deg, phi_deg), phi_deg, polarization)


@dataclass(frozen=True)
class Tabulated:
    """One imported pattern, used for every element.

    ``warnings`` say what the import's checks found. ``other_frequencies`` holds the rest of what
    was imported.
    """

    patterns: PatternSet
    incident_power_w: float = 1.0
    warnings: tuple[str, ...] = ()
    other_frequencies: tuple[HeldFrequency, ...] = ()

    def __post_init__(self) -> None:
        if len(self.patterns.ports) != 1:
            raise InputError(f"An element needs one pattern, not {len(self.patterns.ports)}.")
        require_range("The incident power", self.incident_power_w, 1e-15, 1e9, " W")
        check_others(self.held[0], self.other_frequencies)

    def __str__(self) -> str:
        return f"pattern of {self.patterns.ports[0]}"

    @property
    def held(self) -> tuple[HeldFrequency, ...]:
        """Every frequency's data, that of the element's own first."""
        own = HeldFrequency(self.patterns, (self.incident_power_w,), self.warnings)
        return own, *self.other_frequencies

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        return frequencies_of(self.held)

    @property
    def reaches_behind(self) -> bool:
        return tells_back(self.patterns)

    @property
    def states_gain(self) -> bool:
        return self.patterns.absolute

    @property
    def polarizations(self) -> tuple[str, ...]:
        return self.patterns.polarizations

    @cached_property
    def turned(self) -> Tabulated:
        """The element turned by 90° about z, at this frequency. It needs Eθ and Eφ."""
        grid = replace(self.patterns.grid, phi_deg=self.patterns.grid.phi_deg + 90)
        return replace(self, patterns=replace(self.patterns, grid=grid), other_frequencies=())

    def at_frequency(self, frequency_hz: float) -> Self:
        chosen, others = switch_to(frequency_hz, self.held)
        return replace(
            self,
            patterns=chosen.patterns,
            incident_power_w=chosen.incident_power_w[0],
            warnings=chosen.warnings,
            other_frequencies=others,
        )


Model: TypeAlias = Isotropic | Cosine | ThreeGpp | Patch
Element: TypeAlias = Isotropic | Cosine | ThreeGpp | Patch | Tabulated
