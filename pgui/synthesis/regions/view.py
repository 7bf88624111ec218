"""One pattern of the array: at one frequency, in one polarization, in front or behind."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, T

_SEPARABLE_FROM = 48
"""Elements of a lattice from which a phasor for each row and column beats a table of F."""


def power_of(field: Complex) -> Real:
    """|field|² of (M,), or summed over the columns of (M, K)."""
    power = field.real**2 + field.imag**2
    return power if power.ndim == 1 else power.sum(axis=1)


class View:
    """The power of a direction is the sum over ``polarizations``, the view's P parts.

    A ``mirrored`` view shows the back hemisphere as if it were the front: its θ is the array's
    180° - θ. ``cut_range_deg`` is the stretch of the cut that the view covers.
    """

    def __init__(
        self,
        radiator: Radiator,
        polarizations: tuple[str | None, ...] | None = None,
        mirrored: bool = False,
        cut_range_deg: tuple[float, float] | None = None,
    ) -> None:
        self.radiator, self.mirrored = radiator, mirrored
        self.polarizations = polarizations or radiator.components
        self.cut_range_deg = cut_range_deg or radiator.cut_range_deg
        self._kept: dict[object, Any] = {}

    def kept(self, build: Callable[[View], T]) -> T:
        """``build(self)``, made once. What is built must not refer back to the view."""
        if build not in self._kept:
            self._kept[build] = build(self)
        return self._kept[build]

    @property
    def is_separable(self) -> bool:
        """Whether F is best held as a phasor for each row and column of a lattice."""
        return self.radiator.count > _SEPARABLE_FROM and self.radiator.lattice is not None

    def true_theta_deg(self, theta_deg: Real) -> Real:
        return 180 - theta_deg if self.mirrored else theta_deg

    def fields(self, theta_deg: Real, phi_deg: Real) -> Complex:
        """F (P, M, N)."""
        theta = self.true_theta_deg(theta_deg)
        return _stacked([self.radiator.fields(theta, phi_deg, name) for name in self.polarizations])

    def table(self, theta_deg: Real, phi_deg: Real) -> Complex:
        """The same in single precision, for very many directions."""
        theta = self.true_theta_deg(theta_deg)
        return _stacked([self.radiator.table(theta, phi_deg, name) for name in self.polarizations])

    def element_power(self, theta_deg: Real, phi_deg: Real) -> Real:
        """The power pattern (M,) that equal elements share."""
        theta = self.true_theta_deg(theta_deg)
        parts = [self.radiator.envelope(theta, phi_deg, name) for name in self.polarizations]
        return power_of(np.hstack(parts))

    def power(self, weights: Complex, theta_deg: Real, phi_deg: Real) -> Real:
        """|F w|² (M,). Weights (N, K) stand for the sum of K patterns' powers."""
        if self.is_separable:
            return Probe(self, theta_deg, phi_deg, single=False).power(weights)
        theta = self.true_theta_deg(theta_deg)
        fields = [self.radiator.field(weights, theta, phi_deg, name) for name in self.polarizations]
        return power_of(np.column_stack(fields))


def _stacked(parts: list[Complex]) -> Complex:
    return parts[0][None] if len(parts) == 1 else np.stack(parts)


class Probe:
    """Fixed directions, at which the power of many weights is wanted."""

    def __init__(self, view: View, theta_deg: Real, phi_deg: Real, single: bool = True) -> None:
        radiator = view.radiator
        self._type = np.complex64 if single else complex
        self._lattice = radiator.lattice if view.is_separable else None
        if self._lattice is None:
            self._fields = (view.table if single else view.fields)(theta_deg, phi_deg)
            return
        self._scale, self._element = radiator.scale, view.element_power(theta_deg, phi_deg)
        vectors = unit_vectors(theta_deg, phi_deg)
        self._along_x, self._along_y = (
            phasors(np.outer(vectors[:, axis], pitch * np.arange(count)), single)
            for axis, (pitch, count) in enumerate(
                zip(self._lattice.pitch_wl, self._lattice.shape, strict=True)
            )
        )

    def power(self, weights: Complex) -> Real:
        """As :meth:`View.power`."""
        if self._lattice is None:
            narrow = weights.astype(self._type)
            powers = [power_of(part @ narrow) for part in self._fields]
            return sum(powers[1:], powers[0]).astype(float)
        total = np.zeros(self._element.size)
        grid = np.zeros(self._lattice.shape, self._type)
        for column in weights.reshape(len(weights), -1).T:
            grid[self._lattice.column, self._lattice.row] = column * self._scale
            total += power_of(np.einsum("mj,mj->m", self._along_x @ grid, self._along_y))
        return total * self._element
