"""Regions of the front hemisphere, and their edges."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation
from pgui.common import Mask, Real, stretches
from pgui.synthesis.beam import Beam

Curve: TypeAlias = Callable[[Real], Real]
"""Maps t in [0, 1] (M,) to unit vectors (M, 3)."""
_EDGE_DEG = 1e-6


@dataclass(frozen=True)
class Cone:
    azimuth_deg: float
    elevation_deg: float
    half_deg: float
    phi_deg: float = 0.0

    @property
    def axis(self) -> Real:
        return from_azimuth_elevation(self.azimuth_deg, self.elevation_deg, self.phi_deg)

    def depth_deg(self, vectors: Real) -> Real:
        """How far inside each direction lies; negative outside."""
        chord = np.linalg.norm(vectors - self.axis, axis=-1)
        return self.half_deg - np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1)))

    def outline(self) -> list[Curve]:
        axis, half = self.axis, np.radians(self.half_deg)
        across = from_azimuth_elevation(self.azimuth_deg + 90, 0, self.phi_deg)
        up = np.cross(axis, across)

        def circle(t: Real) -> Real:
            angle = 2 * np.pi * t[:, None]
            return np.cos(half) * axis + np.sin(half) * (
                np.cos(angle) * across + np.sin(angle) * up
            )

        return [circle]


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
        off = np.where(np.abs(elevation) > 90 - 1e-5, 0, np.abs(azimuth - self.azimuth_deg))
        return np.minimum(
            self.half_width_deg - off,
            self.half_height_deg - np.abs(elevation - self.elevation_deg),
        )

    def outline(self) -> list[Curve]:
        def side(start: tuple[int, int], end: tuple[int, int]) -> Curve:
            return lambda t: from_azimuth_elevation(
                self.azimuth_deg + self.half_width_deg * (start[0] + (end[0] - start[0]) * t),
                self.elevation_deg + self.half_height_deg * (start[1] + (end[1] - start[1]) * t),
                self.phi_deg,
            )

        corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        return [side(corners[i - 1], corners[i]) for i in range(4)]


@dataclass(frozen=True)
class Zone:
    """The front hemisphere inside a shape, or outside it. Edges belong to it."""

    shape: Cone | Box
    inside: bool = True

    def holds(self, vectors: Real) -> Mask:
        depth = self.shape.depth_deg(vectors)
        return ((depth if self.inside else -depth) >= -_EDGE_DEG) & (vectors[..., 2] >= -1e-9)

    def along(self, curve: Curve, step: float) -> list[Real]:
        """A curve's stretches in the zone, as even samples under ``step`` radians apart."""
        t = np.linspace(0, 1, 721)
        points = curve(t)
        length = float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
        held = self.holds(points)
        change = stretches(held)
        inner = t[change - np.array([0, 1])].ravel()
        outer = t[np.clip(change - [1, 0], 0, t.size - 1)].ravel()
        for _ in range(0 if held.all() or not held.any() else 16):
            middle = (inner + outer) / 2
            within = self.holds(curve(middle))
            inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
        return [
            curve(np.linspace(first, last, max(int((last - first) * length / step) + 2, 5)))
            if length > 1e-9
            else points[:1]
            for first, last in inner.reshape(-1, 2)
        ]

    def edges(self, step: float) -> list[Real]:
        """The zone's whole boundary: its shape's outline and its share of the horizon."""
        curves = [*self.shape.outline(), *Cone(0, 0, 90).outline()]
        return [run for curve in curves for run in self.along(curve, step)]


def zones_of(beam: Beam, transition_deg: float, phi_deg: float) -> list[Zone]:
    """The mainlobe, the sidelobes and each keep-out of a cone or box."""

    def grown(extra_deg: float) -> Cone | Box:
        half = beam.beamwidth_deg / 2 + extra_deg
        if beam.region == "cone":
            return Cone(beam.center_deg, beam.elevation_deg, half, phi_deg)
        high = beam.box_height_deg / 2 + extra_deg
        return Box(beam.center_deg, beam.elevation_deg, half, high, phi_deg)

    keep_outs = [
        Zone(Cone(0, 0, 90 - keep.width_deg), inside=False)
        if keep.horizon
        else Zone(Cone(keep.center_deg, keep.elevation_deg, keep.width_deg / 2, phi_deg))
        for keep in beam.keep_outs
    ]
    return [Zone(grown(0)), Zone(grown(transition_deg), inside=False), *keep_outs]
