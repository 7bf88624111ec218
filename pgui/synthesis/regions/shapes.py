"""Shapes on the sphere. Each tells how deep a direction lies in it, and gives its outline."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation, within_half_turn
from pgui.common import Real
from pgui.synthesis.regions.projections import Projection

Curve: TypeAlias = Callable[[Real], Real]
"""Maps t in [0, 1] (M,) to unit vectors (M, 3)."""


class Shape(Protocol):
    def depth_deg(self, vectors: Real) -> Real:
        """How far inside each direction (..., 3) lies; negative outside."""

    def outline(self) -> list[Curve]:
        """Curves that hold the whole edge. Stretches of them may lie off it."""


@dataclass(frozen=True)
class Cone:
    azimuth_deg: float
    elevation_deg: float
    half_deg: float
    phi_deg: float = 0.0

    @cached_property
    def frame(self) -> Real:
        """The axis, and the directions of rising azimuth and elevation there."""
        azimuth, elevation = self.azimuth_deg, self.elevation_deg
        return from_azimuth_elevation(
            [azimuth, azimuth + 90, azimuth], [elevation, 0, elevation + 90], self.phi_deg
        )

    @property
    def axis(self) -> Real:
        return self.frame[0]

    def depth_deg(self, vectors: Real) -> Real:
        x, y, z = (vectors[..., i] - self.axis[i] for i in range(3))
        chord = np.sqrt(x * x + y * y + z * z)
        return self.half_deg - np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))

    def outline(self) -> list[Curve]:
        half = np.radians(self.half_deg)
        frame = self.frame * [[np.cos(half)], [np.sin(half)], [np.sin(half)]]

        def circle(t: Real) -> Real:
            parts = np.ones((3, t.size))
            parts[1], parts[2] = np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)
            return parts.T @ frame

        return [circle]

    def grown(self, extra_deg: float) -> Cone:
        return replace(self, half_deg=max(self.half_deg + extra_deg, 0.0))


@dataclass(frozen=True)
class Box:
    azimuth_deg: float
    elevation_deg: float
    half_width_deg: float
    half_height_deg: float
    phi_deg: float = 0.0

    def depth_deg(self, vectors: Real) -> Real:
        azimuth, elevation = azimuth_elevation(vectors, self.phi_deg)
        # At the poles of elevation every azimuth is the same direction.
        off = np.abs(within_half_turn(azimuth - self.azimuth_deg))
        off = np.where(np.abs(elevation) > 90 - 1e-5, 0, off)
        depth_deg = self.half_height_deg - np.abs(elevation - self.elevation_deg)
        # A box that goes all round has no sides.
        has_sides = self.half_width_deg < 180
        return np.minimum(self.half_width_deg - off, depth_deg) if has_sides else depth_deg

    def grown(self, extra_deg: float) -> Box:
        """Higher by this much at the top and at the bottom."""
        return replace(self, half_height_deg=max(self.half_height_deg + extra_deg, 0.0))

    def outline(self) -> list[Curve]:
        half_width_deg = min(self.half_width_deg, 180)

        def side(start: tuple[int, int], end: tuple[int, int]) -> Curve:
            return lambda t: from_azimuth_elevation(
                self.azimuth_deg + half_width_deg * (start[0] + (end[0] - start[0]) * t),
                self.elevation_deg + self.half_height_deg * (start[1] + (end[1] - start[1]) * t),
                self.phi_deg,
            )

        corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        return [side(corners[i - 1], corners[i]) for i in range(4)]


@dataclass(frozen=True, eq=False)
class Star:
    """What lies within ``radii`` (R,) of a projection's centre, along evenly spread rays.

    The radii and the rays' angles are those of the projection's offsets times ``scale`` (2, 2).
    """

    projection: Projection
    scale: Real
    radii: Real

    def _radius(self, angle: Real) -> Real:
        at = angle * (self.radii.size / (2 * np.pi))
        before = np.floor(at).astype(int)
        near, far = self.radii.take(before, mode="wrap"), self.radii.take(before + 1, mode="wrap")
        return near + (at - before) * (far - near)

    def depth_deg(self, vectors: Real) -> Real:
        (a, b), (c, d) = self.scale
        u, v = np.moveaxis(self.projection.offsets(vectors), -1, 0)
        x, y = a * u + c * v, b * u + d * v
        return np.degrees(self._radius(np.arctan2(y, x)) - np.sqrt(x * x + y * y)) / (a + d)

    def _point(self, angle: Real) -> Real:
        """A point beyond the projection's rim lands on it, where it is off the edge."""
        offset = self._radius(angle)[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
        return self.projection.vectors(offset @ self._unscale)

    @cached_property
    def _unscale(self) -> Real:
        return np.linalg.inv(self.scale)

    def outline(self) -> list[Curve]:
        angles = np.linspace(0, 2 * np.pi, self.radii.size + 1)
        steps = np.linalg.norm(np.diff(self._point(angles), axis=0), axis=1) + 1e-12
        along = np.append(0, np.cumsum(steps)) / steps.sum()
        return [lambda t: self._point(np.interp(t, along, angles))]


@dataclass(frozen=True)
class Overlap:
    """What lies inside both shapes."""

    first: Shape
    second: Shape

    def depth_deg(self, vectors: Real) -> Real:
        return np.minimum(self.first.depth_deg(vectors), self.second.depth_deg(vectors))

    def outline(self) -> list[Curve]:
        return [*self.first.outline(), *self.second.outline()]
