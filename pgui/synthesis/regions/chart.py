"""A hemisphere as a flat grid, with the pattern on it."""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import phasors, spherical_angles
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Mask, Real
from pgui.synthesis.regions.view import Probe, View, sets_of

MAX_POINTS = 2_000_000
MAX_FIELDS = 200_000_000
"""Limits on a chart's memory: its points, and those times the ports where F is held whole."""
_PER_LOBE_IN_UV, _PER_LOBE, _PER_LOBE_ALL_ROUND = 10, 8, 6
"""Points to a lobe. A grid that holds F is dearer, and on the whole sphere its lobes are those of
the array's diameter, which few directions see."""
_FEWEST_HALF_STEPS, _LEAST_SIZE_WL = 45, 3.0
"""However small the array, its element's pattern is resolved too."""


def grid_sizes_wl(radiator: Radiator) -> Real:
    """The aperture's size (2,) along each axis of a grid over a hemisphere."""
    extents = np.array([radiator.extent_wl(phi) for phi in (0, 90)])
    if radiator.is_flat:
        return extents[:, 0]
    return np.full(2, radiator.diameter_wl) if radiator.whole_sphere else np.hypot(*extents.T)


class Chart:
    """A grid that resolves every lobe.

    Equal elements on a plane use (u, v), where the pattern is two small matrix products. Other
    arrays use (θ cos φ, θ sin φ), which stays fine at the horizon, and keep F on the grid.
    The grid lies in front, or with ``behind`` is its mirror image.
    """

    def __init__(self, view: View, behind: bool = False) -> None:
        view = view.each if view.radiator.each.is_flat else view
        radiator = view.radiator
        self._radiator, self.is_uv = radiator, radiator.is_flat
        self._side = -1.0 if behind else 1.0
        self._runs_on = radiator.whole_sphere and not self.is_uv
        """Whether the grid goes on past the horizon, so that a peak on the horizon shows as one."""
        self.radius = 1.0 if self.is_uv else np.pi / 2
        sizes = grid_sizes_wl(radiator)
        self.lobe = 1 / np.maximum(sizes, _LEAST_SIZE_WL)
        """The width of a lobe along each axis."""
        per_lobe = (
            _PER_LOBE_IN_UV if self.is_uv else _PER_LOBE_ALL_ROUND if self._runs_on else _PER_LOBE
        )
        halves = np.maximum(np.ceil(self.radius * per_lobe / self.lobe), _FEWEST_HALF_STEPS).astype(
            int
        )
        count = int(np.prod(2 * halves + 5))
        if count > MAX_POINTS or (not self.is_uv and count * radiator.count > MAX_FIELDS):
            raise InputError(
                f"{radiator.count} elements over {sizes[0]:.0f} λ × {sizes[1]:.0f} λ are too large "
                "to solve over the hemisphere. Solve on a cut, or switch some elements off."
            )
        self.step = self.radius / halves
        self.axes = [s * np.arange(-n - 2, n + 3) for s, n in zip(self.step, halves, strict=True)]
        places = self.places()
        self._visible = np.linalg.norm(places, axis=-1) <= self.radius + 2.5 * self.step.max()
        theta, phi = spherical_angles(self.vectors(places[self._visible]))
        if self.is_uv:
            self._element = np.zeros(self._visible.shape)
            self._element[self._visible] = view.element_power(theta, phi)
            lines = list(radiator.positions_wl[:, :2].T)
            if (lattice := radiator.lattice) is not None:
                lines = [
                    p * np.arange(n) for p, n in zip(lattice.pitch_wl, lattice.shape, strict=True)
                ]
            self._phasors = [phasors(np.outer(self.axes[i], lines[i]), single=True) for i in (0, 1)]
        else:
            self._probe = Probe(view, theta, phi)

    def places(self) -> Real:
        """The grid's points (A, B, 2)."""
        return np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1)

    def vectors(self, places: Real) -> Real:
        """Unit vectors of chart places (..., 2). Places beyond the horizon land on it,
        unless the grid runs on."""
        distance = np.maximum(np.linalg.norm(places, axis=-1, keepdims=True), 1e-300)
        within = distance if self._runs_on else np.minimum(distance, self.radius)
        sine = within if self.is_uv else np.sin(within)
        cosine = np.cos(within) if self._runs_on else np.sqrt(1 - sine**2)
        return np.concatenate([places / distance * sine, self._side * cosine], axis=-1)

    def indices_of(self, vectors: Real) -> Real:
        """Where unit vectors (M, 3) of its hemisphere lie on the grid (M, 2), in steps."""
        sine = np.clip(np.hypot(vectors[:, :1], vectors[:, 1:2]), 1e-12, 1)
        places = vectors[:, :2] * (1 if self.is_uv else np.arcsin(sine) / sine)
        return (places - [axis[0] for axis in self.axes]) / self.step

    def holds(self, places: Real) -> Mask:
        """Whether places (M, 2) lie in the hemisphere. Where the grid runs on, those within a step
        of it do too, as each of two charts may put a peak on the other's side."""
        return np.linalg.norm(places, axis=1) <= self.radius + self._runs_on * self.step.max()

    def power(self, weights: Complex) -> Real:
        """|F w|² on the grid, summed over the columns of weights (N, K)."""
        columns = sets_of(weights, self._radiator.count).T.astype(np.complex64)
        total = np.zeros(self._visible.shape)
        if not self.is_uv:
            total[self._visible] = self._probe.power(columns)
            return total
        along_u, along_v = self._phasors
        for column in columns.T * self._radiator.scale.astype(np.float32):
            if (lattice := self._radiator.lattice) is None:
                field = (along_u * column) @ along_v.T
            else:
                grid = np.zeros(lattice.shape, np.complex64)
                grid[lattice.column, lattice.row] = column
                field = along_u @ grid @ along_v.T
            total += field.real**2 + field.imag**2
        return total * self._element


def chart_behind(view: View) -> Chart:
    """The chart of the back hemisphere, for :meth:`View.kept`."""
    return Chart(view, behind=True)
