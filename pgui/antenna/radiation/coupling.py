"""The power matrix A, held in the form that is cheapest for each kind of array.

A[m, n] is the mean of conj(fₘ) fₙ over all directions, so weights w radiate wᴴ A w.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, Protocol

import numpy as np

from pgui.antenna.geometry import Lattice
from pgui.common import Complex, Real

DENSE_UP_TO = 256
"""Elements up to which a product with the matrix itself is as quick as FFTs."""
_COLUMNS_AT_ONCE = 32
"""Weight sets per pass, which keeps a pass over 64 × 64 elements under 10 MB."""


class Coupling(Protocol):
    @property
    def matrix(self) -> Complex:
        """A (N, N)."""

    def times(self, weights: Complex) -> Complex:
        """A w, for weights (N,) or (N, K)."""


class Dense:
    def __init__(self, matrix: Complex) -> None:
        self.matrix = matrix

    def times(self, weights: Complex) -> Complex:
        return self.matrix @ weights


class Uncoupled:
    """A = I: the power that is fed to the ports."""

    def __init__(self, count: int) -> None:
        self._count = count

    @cached_property
    def matrix(self) -> Complex:
        return np.eye(self._count, dtype=complex)

    def times(self, weights: Complex) -> Complex:
        return weights.astype(complex)


class OnLattice:
    """Equal elements: A[m, n] = scaleₘ scaleₙ kernel(rₙ - rₘ), so A w is a convolution.

    ``kernel`` (2 columns - 1, 2 rows - 1) is given at the lattice's ``lags_wl``.
    """

    def __init__(self, kernel: Complex, lattice: Lattice, scale: Real) -> None:
        self.kernel, self._lattice, self._scale = kernel, lattice, scale

    @cached_property
    def matrix(self) -> Complex:
        lattice = self._lattice
        across = lattice.column - lattice.column[:, None] + lattice.shape[0] - 1
        up = lattice.row - lattice.row[:, None] + lattice.shape[1] - 1
        return self.kernel[across, up] * np.outer(self._scale, self._scale)

    @cached_property
    def _spectrum(self) -> Complex:
        """Of the reversed kernel, on a grid so large that the convolution cannot wrap round."""
        from scipy import fft

        return fft.fft2(self.kernel[::-1, ::-1], [fft.next_fast_len(n) for n in self.kernel.shape])

    def times(self, weights: Complex) -> Complex:
        if self._scale.size <= DENSE_UP_TO:
            return self.matrix @ weights
        sets = weights.reshape(len(weights), -1).T
        parts = [
            self._convolved(sets[first : first + _COLUMNS_AT_ONCE])
            for first in range(0, len(sets), _COLUMNS_AT_ONCE)
        ]
        return np.concatenate(parts).T.reshape(weights.shape)

    def _convolved(self, sets: Complex) -> Complex:
        from scipy import fft

        column, row, (columns, rows) = self._lattice.column, self._lattice.row, self._lattice.shape
        grids = np.zeros((len(sets), columns, rows), complex)
        grids[:, column, row] = sets * self._scale
        product = fft.ifft2(fft.fft2(grids, self._spectrum.shape) * self._spectrum)
        return product[:, column + columns - 1, row + rows - 1] * self._scale


class Divided:
    """Tᴴ A T: ports that feed the elements through the sparse ``divider`` T (E, N)."""

    def __init__(self, elements: Coupling, divider: Any) -> None:
        self._elements, self._divider = elements, divider

    @cached_property
    def matrix(self) -> Complex:
        count = self._divider.shape[1]
        parts = [
            self.times(np.eye(count, min(_COLUMNS_AT_ONCE, count - first), -first))
            for first in range(0, count, _COLUMNS_AT_ONCE)
        ]
        return np.hstack(parts)

    def times(self, weights: Complex) -> Complex:
        return self._divider.conj().T @ self._elements.times(self._divider @ weights)


class Orthogonal:
    """Two equal sets of ports in orthogonal polarizations, which share no power."""

    def __init__(self, each: Coupling) -> None:
        self._each = each

    @cached_property
    def matrix(self) -> Complex:
        return np.kron(np.eye(2), self._each.matrix)

    def times(self, weights: Complex) -> Complex:
        return np.concatenate([self._each.times(half) for half in np.split(weights, 2)])
