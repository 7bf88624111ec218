"""The rows F (P, M, N) of M inequalities in P parts, as the operations that solvers need.

A step of the weights is the 2N reals of its complex view: Re dw₁, Im dw₁, Re dw₂ and so on.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.geometry import Lattice
from pgui.common import Complex, Ints, Real
from pgui.synthesis.regions.view import View


def real_form(hermitian: Complex, symmetric: Complex | None = None) -> Real:
    """The matrix (2N, 2N) of dwᴴ hermitian dw + Re(dwᵀ symmetric dw)."""
    count = len(hermitian)
    matrix = np.empty((count, 2, count), complex)
    matrix[:, 0] = hermitian.conj()
    matrix[:, 1] = 1j * matrix[:, 0]
    if symmetric is not None:
        matrix[:, 0] += symmetric.conj()
        matrix[:, 1] -= 1j * symmetric.conj()
    return matrix.view(float).reshape(2 * count, 2 * count)


def padded(values: np.ndarray, parts: int) -> np.ndarray:
    """Values (P, ...) with parts of zeros added."""
    if len(values) == parts:
        return values
    return np.concatenate(
        [values, np.zeros((parts - len(values), *values.shape[1:]), values.dtype)]
    )


@dataclass(frozen=True, eq=False)
class DenseRows:
    """F, held whole."""

    fields: Complex

    @cached_property
    def _conjugate(self) -> Complex:
        return self.fields.conj()

    def times(self, weights: Complex) -> Complex:
        """F w (P, M)."""
        return self.fields @ weights

    def adjoint(self, values: Complex) -> Complex:
        """Fᴴ v (N,), summed over the parts."""
        return values.ravel() @ self._conjugate.reshape(values.size, -1)

    def curvature(self, rise: Complex, stiffness: Real, bend: Real) -> Real:
        """The matrix of Σₘ stiffness (Σₚ Re(rise* dy))² + Σₘ Σₚ bend |dy|², with dy = F dw."""
        slopes = (rise * np.sqrt(stiffness))[..., None] * self._conjugate
        jacobian = (slopes[0] if len(slopes) == 1 else slopes.sum(axis=0)).view(float)
        flat = bend.size, -1
        bent = (self._conjugate.reshape(flat).T * bend.ravel()) @ self.fields.reshape(flat)
        matrix = real_form(bent)
        matrix += jacobian.T @ jacobian
        return matrix


@lru_cache(maxsize=1)
def _gram_places(lattice: Lattice) -> tuple[Ints, Ints]:
    """For each pair of elements, the place of their indices' difference and of their sum."""
    nx, ny = lattice.shape
    place = lattice.column * (2 * ny - 1) + lattice.row
    return place - place[:, None] + (nx - 1) * (2 * ny - 1) + ny - 1, place[:, None] + place


def _folded(view: View) -> tuple[Lattice, tuple[int, int]]:
    """The view's lattice, and the array's axis along which its columns and its rows count.

    A line is cut into rows that lie end to end. That shrinks its phasors from N a direction to
    2√N, which stay in the cache.
    """
    lattice = view.radiator.lattice
    assert lattice is not None
    if min(lattice.shape) > 1:
        return lattice, (0, 1)
    axis, points = int(np.argmax(lattice.shape)), max(lattice.shape)
    width, pitch_wl = int(np.ceil(np.sqrt(points))), lattice.pitch_wl[axis]
    row, column = np.divmod(lattice.column + lattice.row, width)
    shape = width, int(row.max()) + 1
    return Lattice((pitch_wl, width * pitch_wl), shape, column, row), (axis, axis)


@dataclass(frozen=True, eq=False)
class LatticeRows:
    """The same operations for equal elements on a lattice, in one part and without forming F.

    There F[m, n] = level[m] · scale[n] · x[m, column[n]] · y[m, row[n]], with x and y powers of
    one phasor each. The Gram matrices then depend only on differences and on sums of lattice
    indices: 4N numbers each, not N². The phase of each row is left free.
    """

    lattice: Lattice
    scale: Real
    level: Real
    x: Complex
    y: Complex

    @classmethod
    def at(cls, view: View, theta_deg: Real, phi_deg: Real) -> LatticeRows:
        (lattice, axes), scale = view.kept(_folded), view.radiator.scale
        vectors = unit_vectors(theta_deg, phi_deg)
        x, y = (
            phasors(np.outer(vectors[:, axis], pitch * np.arange(2 * count - 1)))
            for axis, pitch, count in zip(axes, lattice.pitch_wl, lattice.shape, strict=True)
        )
        level = scale[0] * np.sqrt(view.element_power(theta_deg, phi_deg))
        return cls(lattice, scale / scale[0], level, x, y)

    @property
    def fields(self) -> Complex:
        x, y = self.x[:, self.lattice.column], self.y[:, self.lattice.row]
        return (self.level[:, None] * x * y * self.scale)[None]

    def times(self, weights: Complex) -> Complex:
        nx, ny = self.lattice.shape
        grid = np.zeros((nx, ny), complex)
        grid[self.lattice.column, self.lattice.row] = weights * self.scale
        return self.level * np.einsum("mj,mj->m", self.x[:, :nx] @ grid, self.y[:, :ny])[None]

    def adjoint(self, values: Complex) -> Complex:
        nx, ny = self.lattice.shape
        grid = self.x[:, :nx].T @ (self.y[:, :ny] * (values[0].conj() * self.level)[:, None])
        return grid[self.lattice.column, self.lattice.row].conj() * self.scale

    def curvature(self, rise: Complex, stiffness: Real, bend: Real) -> Real:
        # Re(a* dy)² = (|a|² |dy|² + Re(a*² dy²)) / 2
        nx, ny = self.lattice.shape
        hermitian = (stiffness * np.abs(rise[0]) ** 2 / 2 + bend[0]) * self.level**2
        symmetric = stiffness * (rise[0].conj() * self.level) ** 2 / 2
        shift = (self.x[:, nx - 1] * self.y[:, ny - 1]).conj()
        by_difference = self.x.T @ (self.y * (hermitian * shift)[:, None])
        by_sum = self.x.T @ (self.y * symmetric[:, None])
        differences, sums = _gram_places(self.lattice)
        matrix = real_form(by_difference.take(differences), by_sum.take(sums))
        if (self.scale != 1).any():
            matrix *= np.outer(*[np.repeat(self.scale, 2)] * 2)
        return matrix


Rows: TypeAlias = DenseRows | LatticeRows


def rows_at(view: View, theta_deg: Real, phi_deg: Real) -> Rows:
    if view.is_separable:
        return LatticeRows.at(view, theta_deg, phi_deg)
    return DenseRows(view.fields(theta_deg, phi_deg))


def joined_rows(parts: Sequence[Rows]) -> Rows:
    on_lattice = [part for part in parts if isinstance(part, LatticeRows)]
    if len(on_lattice) == len(parts):
        columns = {
            name: np.concatenate([getattr(part, name) for part in on_lattice])
            for name in ("level", "x", "y")
        }
        return replace(on_lattice[0], **columns)  # type: ignore[arg-type]
    fields = [part.fields for part in parts]
    return DenseRows(np.hstack([padded(part, max(map(len, fields))) for part in fields]))
