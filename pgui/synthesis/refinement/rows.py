"""The fields F (M, N) at constraint samples, as the operations that Newton's method needs."""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real
from pgui.synthesis.regions.coverage import Samples


class DenseRows:
    """F, held whole. Row m is the field at sample m times ``scale[m]``."""

    def __init__(self, radiator: Radiator) -> None:
        self._radiator = radiator
        self._fields = np.empty((0, radiator.count), complex)

    def append(self, samples: Samples, scale: Real) -> None:
        added = self._radiator.fields(samples.theta_deg, samples.phi_deg) * scale[:, None]
        self._fields = np.vstack([self._fields, added])

    def times(self, weights: Complex) -> Complex:
        """F w."""
        return self._fields @ weights

    def adjoint(self, values: Complex) -> Complex:
        """Fᴴ v."""
        return (values.conj() @ self._fields).conj()

    def grams(self, hermitian: Real, symmetric: Complex) -> tuple[Complex, Complex]:
        """Fᴴ diag(hermitian) F and Fᵀ diag(symmetric) F."""
        fields = self._fields
        return (fields.conj().T * hermitian) @ fields, (fields.T * symmetric) @ fields


class LatticeRows:
    """The same operations for equal elements on a lattice, without forming F.

    There F[m, n] = level[m] · scale[n] · X[m]^column[n] · Y[m]^row[n], so the two Gram matrices
    depend only on differences and on sums of lattice indices: 4N numbers each, not N².
    """

    def __init__(self, radiator: Radiator) -> None:
        assert radiator.lattice is not None
        self._radiator, self._lattice = radiator, radiator.lattice
        nx, ny = self._lattice.shape
        self._level = np.empty(0, complex)
        self._x, self._y = np.empty((0, 2 * nx - 1), complex), np.empty((0, 2 * ny - 1), complex)
        place = self._lattice.column * (2 * ny - 1) + self._lattice.row
        self._sums = place[:, None] + place
        self._differences = place - place[:, None] + (nx - 1) * (2 * ny - 1) + ny - 1
        self._scales = np.outer(radiator.scale, radiator.scale)

    def append(self, samples: Samples, scale: Real) -> None:
        vectors = unit_vectors(samples.theta_deg, samples.phi_deg)
        envelope = self._radiator.envelope(samples.theta_deg, samples.phi_deg)[:, 0]
        self._level = np.append(self._level, envelope * scale)

        def powers(axis: int, held: Complex) -> Complex:
            pitch = self._lattice.pitch_wl[axis] * np.arange(held.shape[1])
            return np.vstack([held, phasors(np.outer(vectors[:, axis], pitch))])

        self._x, self._y = powers(0, self._x), powers(1, self._y)

    def times(self, weights: Complex) -> Complex:
        nx, ny = self._lattice.shape
        grid = np.zeros((nx, ny), complex)
        grid[self._lattice.column, self._lattice.row] = weights * self._radiator.scale
        return self._level * np.einsum("mj,mj->m", self._x[:, :nx] @ grid, self._y[:, :ny])

    def adjoint(self, values: Complex) -> Complex:
        nx, ny = self._lattice.shape
        grid = self._x[:, :nx].T @ (self._y[:, :ny] * (values.conj() * self._level)[:, None])
        return grid[self._lattice.column, self._lattice.row].conj() * self._radiator.scale

    def grams(self, hermitian: Real, symmetric: Complex) -> tuple[Complex, Complex]:
        nx, ny = self._lattice.shape
        shift = (self._x[:, nx - 1] * self._y[:, ny - 1]).conj()
        by_difference = self._x.T @ (self._y * (hermitian * abs(self._level) ** 2 * shift)[:, None])
        by_sum = self._x.T @ (self._y * (symmetric * self._level**2)[:, None])
        return (
            by_difference.take(self._differences) * self._scales,
            by_sum.take(self._sums) * self._scales,
        )


def rows_for(radiator: Radiator) -> DenseRows | LatticeRows:
    on_lattice = radiator.count > 48 and radiator.lattice is not None
    return LatticeRows(radiator) if on_lattice else DenseRows(radiator)
