"""One pattern of the array: at one frequency, in one polarization, in front or behind."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.geometry import Lattice
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, T
from pgui.synthesis.lattice.fourier import FourierRows, transform_of

_SEPARABLE_FROM = 48
"""Elements of a lattice from which a phasor for each row and column beats a table of F."""
_INTERPOLATED_FROM = 12
"""Columns and rows from which interpolating on the FFT's grid beats those phasors."""


def sets_of(weights: Complex, count: int) -> Complex:
    """Weights (N,) or (N, K) as rows of ``count``: see :attr:`Radiator.each`."""
    return weights.T.reshape(-1, count)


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

    @property
    def each(self) -> View:
        """The same view of :attr:`Radiator.each`."""
        each = self.radiator.each
        return self if each is self.radiator else View(each, None, self.mirrored)

    @property
    def lattice(self) -> Lattice | None:
        """That of ``each``, if it is separable."""
        return self.radiator.each.lattice if self.each.is_separable else None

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
        if self.lattice is not None:
            return Probe(self, theta_deg, phi_deg, single=False).power(weights)
        theta = self.true_theta_deg(theta_deg)
        fields = [self.radiator.field(weights, theta, phi_deg, name) for name in self.polarizations]
        return power_of(np.column_stack(fields))


def _stacked(parts: list[Complex]) -> Complex:
    return parts[0][None] if len(parts) == 1 else np.stack(parts)


def _powers(turns: Real, count: int, single: bool) -> Complex:
    """The phasors (M, count) of 0, 1, 2… times these turns."""
    table = np.empty((count, turns.size), complex)
    table[0], step, done = 1, phasors(turns), 1
    while done < count:
        more = min(done, count - done)
        np.multiply(table[:more], step, out=table[done : done + more])
        step, done = step * step, done + more
    return (table.astype(np.complex64) if single else table).T


class Probe:
    """Fixed directions, at which the power of many weights is wanted.

    ``single`` precision is good to some 100 dB under the mean gain.
    """

    def __init__(self, view: View, theta_deg: Real, phi_deg: Real, single: bool = True) -> None:
        self._type = np.complex64 if single else complex
        self._lattice = lattice = view.lattice
        if lattice is None:
            self._fields = (view.table if single else view.fields)(theta_deg, phi_deg)
            return
        self._each, self._element = view.each.radiator, view.each.element_power(theta_deg, phi_deg)
        turns = unit_vectors(theta_deg, phi_deg)[:, :2] * lattice.pitch_wl
        self._rows = None
        if single and min(lattice.shape) >= _INTERPOLATED_FROM:
            self._rows = FourierRows.at(transform_of(self._each), turns)
        else:
            self._along = [_powers(turns[:, i], lattice.shape[i], single) for i in (0, 1)]

    def power(self, weights: Complex) -> Real:
        """As :meth:`View.power`."""
        if self._lattice is None:
            narrow = weights.astype(self._type)
            powers = [power_of(part @ narrow) for part in self._fields]
            return sum(powers[1:], powers[0]).astype(float)
        sets = sets_of(weights, self._each.count)
        if self._rows is not None:
            return power_of(self._rows.times(sets.astype(np.complex64))[0].T) * self._element
        total, (along_x, along_y) = np.zeros(self._element.size), self._along
        grid = np.zeros(self._lattice.shape, self._type)
        for each in sets:
            grid[self._lattice.column, self._lattice.row] = each * self._each.scale
            total += power_of(((grid.T @ along_x.T) * along_y.T).sum(axis=0))
        return total * self._element
