"""The gain of weights towards any directions, for the views that leave the solved cut."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pgui.antenna.directions import phasors, spherical_angles
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, decibels

KEPT_FIELDS = 4_000_000
"""The most entries of F that are kept for the next weights: 32 MB."""
_LATTICE_CHUNK = 4096
"""Directions taken at a time, so that their phasors stay in the processor's cache."""


def terms_per_direction(radiator: Radiator) -> int:
    """How many phasors one direction takes, which is what sampling costs."""
    return radiator.count if radiator.lattice is None else sum(radiator.lattice.shape)


class Sampler:
    """Fixed directions (..., 3), in single precision. The gain is NaN where nothing tells it.

    ``components`` are the polarizations whose powers add up; by default, those of the gain.
    """

    def __init__(
        self, radiator: Radiator, vectors: Real, components: tuple[str | None, ...] | None = None
    ) -> None:
        self._radiator, self._components = radiator, components or radiator.components
        self.vectors, array = vectors, radiator.array
        theta, phi = spherical_angles(vectors)
        self._known = np.full(theta.shape, array.reaches_behind) | (vectors[..., 2] > -1e-9)
        if array.patterns is not None:
            self._known &= array.patterns.grid.covers(theta, phi)
        self._theta, self._phi = theta[self._known], phi[self._known]
        self._tables: list[Complex] = []
        entries = self._theta.size * radiator.count * len(self._components)
        if radiator.lattice is None and 0 < entries <= KEPT_FIELDS:
            self._tables = [radiator.table(self._theta, self._phi, c) for c in self._components]

    def gain_dbi(self, active: Complex) -> Real:
        """For the weights (N,) of the ports that are on."""
        gain = np.full(self._known.shape, np.nan)
        if self._known.any():
            fields = self._fields(active.astype(np.complex64))
            power = sum(np.abs(field).astype(float) ** 2 for field in fields)
            gain[self._known] = decibels(power / self._radiator.radiated(active))
        return gain

    def _fields(self, weights: Complex) -> Iterator[Complex]:
        radiator, theta, phi = self._radiator, self._theta, self._phi
        if self._tables:
            yield from (table @ weights for table in self._tables)
        elif radiator.lattice is not None:
            factor = self._array_factor(weights)
            yield from (radiator.envelope(theta, phi, c)[:, 0] * factor for c in self._components)
        else:
            parts = radiator.chunks(theta.size)
            for component in self._components:
                yield np.concatenate(
                    [radiator.table(theta[part], phi[part], component) @ weights for part in parts]
                )

    def _array_factor(self, weights: Complex) -> Complex:
        """Of a lattice, with a phasor for each column and row, and without the common phase."""
        lattice, vectors = self._radiator.lattice, self.vectors[self._known]
        assert lattice is not None
        grid = np.zeros(lattice.shape, np.complex64)
        np.add.at(grid, (lattice.column, lattice.row), weights * self._radiator.scale)
        lines = [p * np.arange(n) for p, n in zip(lattice.pitch_wl, lattice.shape, strict=True)]
        factors = []
        for part in np.array_split(vectors, 1 + len(vectors) // _LATTICE_CHUNK):
            x, y = (phasors(np.outer(part[:, i], lines[i]), single=True) for i in (0, 1))
            factors.append(np.einsum("mr,mr->m", x @ grid, y))
        return np.concatenate(factors)
