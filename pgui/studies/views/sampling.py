"""The gain of weights towards any directions, for the views that leave the solved cut."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pgui.antenna.directions import spherical_angles
from pgui.antenna.geometry import find_lattice
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, decibels

KEPT_FIELDS = 4_000_000
"""The most entries of F that are kept for the next weights: 32 MB."""


def terms_per_direction(radiator: Radiator) -> int:
    """How many phasors one direction takes: on a lattice, one for each column and row."""
    lattice = find_lattice(radiator.positions_wl) if radiator.array.editable else None
    return min(sum(lattice.shape), radiator.count) if lattice else radiator.count


class Sampler:
    """Fixed directions (..., 3). The gain is NaN where nothing tells it.

    ``components`` are the polarizations whose powers add up; by default, those of the gain.
    """

    def __init__(
        self, radiator: Radiator, vectors: Real, components: tuple[str | None, ...] | None = None
    ) -> None:
        self._radiator, self._components = radiator, components or radiator.components
        self.vectors, array = vectors, radiator.array
        theta, phi = spherical_angles(vectors)
        self._known = np.full(theta.shape, radiator.reaches_behind) | (vectors[..., 2] > -1e-9)
        if array.patterns is not None:
            self._known &= array.patterns.grid.covers(theta, phi)
        self._theta, self._phi = theta[self._known], phi[self._known]
        self._tables: list[Complex] = []
        entries = self._theta.size * radiator.count * len(self._components)
        if 0 < entries <= KEPT_FIELDS:
            self._tables = [radiator.table(self._theta, self._phi, c) for c in self._components]

    def gain_dbi(self, active: Complex) -> Real:
        """For the weights (N,) of the ports that are on."""
        gain = np.full(self._known.shape, np.nan)
        if self._known.any():
            fields = self._fields(active)
            power = sum(np.abs(field).astype(float) ** 2 for field in fields)
            gain[self._known] = decibels(power / self._radiator.radiated(active))
        return gain

    def _fields(self, weights: Complex) -> Iterator[Complex]:
        radiator, theta, phi = self._radiator, self._theta, self._phi
        if self._tables:
            yield from (table @ weights.astype(np.complex64) for table in self._tables)
        else:
            yield from (radiator.field(weights, theta, phi, name) for name in self._components)
