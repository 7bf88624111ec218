"""A lattice's array factor at any directions, and its power matrix, through FFTs.

Weights are rows (K, n) in single precision: K sets for the lattice's n ports.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pgui.antenna.geometry import Lattice
from pgui.antenna.radiation.coupling import OnLattice
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Ints, Real
from pgui.native import compiled_in_place

_TAPS = 6
"""Grid points along each axis from which a direction is interpolated. The error is that of weights
that are wrong by 1e-5."""
_BELL = 2.3 * _TAPS
"""The steepness of the interpolating bell that suits a grid of twice the lattice's size."""
_BY_MATRIX_UP_TO = 48
"""Points along an axis up to which a product with the transform's matrix beats the FFT."""
_QUADRATURE_POINTS = 200


def _bell(steps: Real) -> Real:
    """The exponential of a semicircle (Barnett, Magland and af Klinteberg), ``_TAPS`` wide."""
    return np.exp(_BELL * (np.sqrt(np.maximum(1 - (2 * steps / _TAPS) ** 2, 0)) - 1))


class _Axis:
    """From ``count`` points, counted from their middle, to ``size`` even steps of one period."""

    def __init__(self, count: int, axis: int) -> None:
        from scipy import fft

        self._fft, self._axis = fft, axis
        self.size = fft.next_fast_len(max(2 * count, _TAPS))
        index = np.arange(count) - count // 2
        self._places = (..., index % self.size, *[slice(None)] * (-1 - axis))
        steps = _TAPS * ((np.arange(_QUADRATURE_POINTS) + 0.5) / _QUADRATURE_POINTS - 0.5)
        waves = np.cos(2 * np.pi * np.outer(index, steps) / self.size)
        self.taper = waves @ _bell(steps) * (_TAPS / _QUADRATURE_POINTS)
        """What interpolating with the bell does to each point's weight."""
        self._matrices = None
        if count <= _BY_MATRIX_UP_TO:
            matrix = np.exp(2j * np.pi * np.outer(index, np.arange(self.size)) / self.size)
            both = (matrix, matrix.conj().T) if axis == -1 else (matrix.T, matrix.conj())
            self._matrices = [np.ascontiguousarray(each, np.complex64) for each in both]

    def forward(self, values: Complex) -> Complex:
        if self._matrices:
            return values @ self._matrices[0] if self._axis == -1 else self._matrices[0] @ values
        shape = list(values.shape)
        shape[self._axis] = self.size
        padded = np.zeros(shape, np.complex64)
        padded[self._places] = values
        return self._fft.ifft(padded, axis=self._axis, norm="forward", overwrite_x=True)

    def adjoint(self, values: Complex) -> Complex:
        """It may overwrite the values."""
        if self._matrices:
            return values @ self._matrices[1] if self._axis == -1 else self._matrices[1] @ values
        return self._fft.fft(values, axis=self._axis, overwrite_x=True)[self._places]

    def taps(self, turns: Real) -> tuple[Ints, Real]:
        """The grid points (M, taps) round these phases between neighbours, and their shares."""
        at = turns * self.size
        first = np.ceil(at - _TAPS / 2)
        points = first.astype(np.int32)[:, None] + np.arange(_TAPS, dtype=np.int32)
        steps = (first - at).astype(np.float32)[:, None] + np.arange(_TAPS, dtype=np.float32)
        return (points % self.size).astype(np.uint16), _bell(steps).astype(np.float32)


class Transform:
    """The array factor on an even grid over one whole period in u and v."""

    def __init__(self, radiator: Radiator) -> None:
        assert radiator.lattice is not None
        self._radiator, self.lattice = radiator, radiator.lattice
        lattice: Lattice = self.lattice
        self.x, self.y = _Axis(lattice.shape[0], -2), _Axis(lattice.shape[1], -1)
        self._places = lattice.column * lattice.shape[1] + lattice.row
        self.scale = radiator.scale.astype(np.float32)
        tapers = self.x.taper[lattice.column] * self.y.taper[lattice.row]
        self.sharpened = (radiator.scale / tapers).astype(np.float32)
        """The ports' scales, with what undoes the interpolation's taper."""

    @cached_property
    def _spectrum(self) -> Complex | None:
        """The weight of each point of the grid in the power, where A is held as a kernel."""
        if not isinstance(coupling := self._radiator.coupling, OnLattice):
            return None
        wrapped = np.zeros((self.x.size, self.y.size), complex)
        wrapped[np.ix_(*(np.arange(1 - n, n) for n in self.lattice.shape))] = coupling.kernel
        return (np.fft.fft2(wrapped).real / wrapped.size).astype(np.complex64)

    def forward(self, weights: Complex) -> Complex:
        """The grids (K, U, V)."""
        shape = self.lattice.shape
        filled = np.zeros((len(weights), shape[0] * shape[1]), np.complex64)
        filled[:, self._places] = weights
        return self.y.forward(self.x.forward(filled.reshape(-1, *shape)))

    def adjoint(self, grids: Complex) -> Complex:
        filled = self.x.adjoint(self.y.adjoint(grids))
        return filled.reshape(len(grids), -1).take(self._places, axis=1)

    def power_times(self, weights: Complex) -> Complex:
        """A w."""
        if self._spectrum is None:
            return self._radiator.power_times(weights.T).T.astype(np.complex64, order="C")
        grids = self.forward(weights * self.scale)
        grids *= self._spectrum
        return self.adjoint(grids) * self.scale


@lru_cache(maxsize=2)
def transform_of(radiator: Radiator) -> Transform:
    return Transform(radiator)


@compiled_in_place
def _gather(grids: Real, points: Ints, shares: Real, values: Real) -> None:
    """Complex numbers are pairs of reals: ``grids`` (K, U, V, 2) and ``values`` (K, M, 2)."""
    for k in range(len(grids)):
        for m in range(len(points)):
            real = imag = np.float32(0)
            for a in range(_TAPS):
                row, row_real, row_imag = points[m, 0, a], np.float32(0), np.float32(0)
                for b in range(_TAPS):
                    row_real += shares[m, 1, b] * grids[k, row, points[m, 1, b], 0]
                    row_imag += shares[m, 1, b] * grids[k, row, points[m, 1, b], 1]
                real += shares[m, 0, a] * row_real
                imag += shares[m, 0, a] * row_imag
            values[k, m, 0], values[k, m, 1] = real, imag


@compiled_in_place
def _scatter(grids: Real, points: Ints, shares: Real, values: Real) -> None:
    """The adjoint of ``_gather``, added to the grids."""
    for k in range(len(grids)):
        for m in range(len(points)):
            if values[k, m, 0] == 0 and values[k, m, 1] == 0:
                continue
            for a in range(_TAPS):
                row, share = points[m, 0, a], shares[m, 0, a]
                real, imag = share * values[k, m, 0], share * values[k, m, 1]
                for b in range(_TAPS):
                    grids[k, row, points[m, 1, b], 0] += shares[m, 1, b] * real
                    grids[k, row, points[m, 1, b], 1] += shares[m, 1, b] * imag


def _pairs(values: Complex) -> Real:
    return values.view(np.float32).reshape(*values.shape, 2)


@dataclass(frozen=True, eq=False)
class FourierRows:
    """The array factor at M directions, about the lattice's point of index ``shape // 2``.

    ``points`` and ``shares`` (M, 2, taps) interpolate it from the transform's grid.
    """

    transform: Transform
    points: Ints
    shares: Real

    @classmethod
    def at(cls, transform: Transform, turns: Real) -> FourierRows:
        """``turns`` (M, 2) is the phase from one column to the next, and from one row."""
        x, y = transform.x.taps(turns[:, 0]), transform.y.taps(turns[:, 1])
        return cls(transform, np.stack([x[0], y[0]], axis=1), np.stack([x[1], y[1]], axis=1))

    def times(self, weights: Complex) -> Complex:
        """F w (1, K, M)."""
        grids = self.transform.forward(weights * self.transform.sharpened)
        values = np.empty((len(weights), len(self.points)), np.complex64)
        _gather(_pairs(grids), self.points, self.shares, _pairs(values))
        return values[None]

    def adjoint(self, values: Complex) -> Complex:
        """Fᴴ v (K, n)."""
        transform = self.transform
        grids = np.zeros((values.shape[1], transform.x.size, transform.y.size), np.complex64)
        _scatter(_pairs(grids), self.points, self.shares, _pairs(values[0]))
        return transform.adjoint(grids) * transform.sharpened

    def taken(self, which: Ints) -> FourierRows:
        return replace(self, points=self.points.take(which, 0), shares=self.shares.take(which, 0))

    def joined(self, other: FourierRows) -> FourierRows:
        points, shares = (self.points, other.points), (self.shares, other.shares)
        return replace(self, points=np.concatenate(points), shares=np.concatenate(shares))
