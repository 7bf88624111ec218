"""The rays that cross the transition all round a cone, a box or a polygon."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Ints, Real
from pgui.synthesis.regions.aperture import apertures_towards, front_aperture, lengths_along_wl
from pgui.synthesis.regions.extents import Patch
from pgui.synthesis.regions.fan import FEWEST_STEPS, STEPS_PER_LOBE, Fan
from pgui.synthesis.regions.kinds import BoxRegion, SkyRegion
from pgui.synthesis.regions.projections import (
    AzimuthElevation,
    DirectionCosines,
    GreatCircles,
    Projection,
)
from pgui.synthesis.regions.shapes import Overlap, Shape, Star
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import Zones

_RAYS_PER_LOBE = 20
"""Rays to a lobe at the transition's far end. A lobe's top is then missed by under 0.03 dB."""
_FEWEST_RAYS, _MOST_RAYS, _MOST_SKY_STEPS = 180, 1440, 160
_PATTERN_STEP_DEG = 1.0
"""Imported patterns have ripples of their own, most of all near the horizon, however small the
array is. So along a ray they are sampled at least this closely."""
_MOST_DIRECTIONS, _MOST_FIELDS = 150_000, 30_000_000
"""Limits on a fan's memory: its directions, and those times the elements where F is held whole."""
_EDGE_PROBES, _PROBE_STEP_LOBES = 12, 1e-3
"""On the whole sphere, the aperture is measured at so many places round the mainlobe's edge, each
along a step of this length."""
_SECANTS, _EXIT_DEG = 24, 1e-3
"""A ray's exit from a shape is found in at most so many steps, to this angle."""
_ON_EDGE_DEG = 0.5
"""A ray that starts this near to the mainlobe starts at its edge, and not at the mouth of a bay."""


def _is_left_once(shape: Shape, projection: GreatCircles) -> bool:
    """Whether no great circle from the centre comes back into a shape that it has left."""
    bearings = np.radians(np.arange(0.5, 360, 1))
    headings = np.column_stack([np.cos(bearings), np.sin(bearings)])
    offsets = np.linspace(0, np.pi, 91)[:, None, None] * headings
    inside = shape.depth_deg(projection.vectors(offsets)) >= 0
    return not (inside[1:] & ~inside[:-1]).any()


def _whole_sphere_projection(region: SkyRegion, transition_deg: float) -> Projection:
    """Great circles, unless they would leave a box or its transition and come back."""
    circles = GreatCircles(region.frame)
    if not isinstance(region, BoxRegion) or (
        region.width_deg / 2 + transition_deg < 180
        and all(_is_left_once(region.grown(extra), circles) for extra in (0, transition_deg))
    ):
        return circles
    return AzimuthElevation(region.azimuth_deg, region.elevation_deg, region.phi_deg)


def _root(matrix: Real) -> Real:
    """The square root of a symmetric matrix."""
    values, axes = np.linalg.eigh(matrix)
    return (axes * np.sqrt(values)) @ axes.T


class SkyFan(Fan):
    """Rays that are evenly spread in lobes: straight lines in (u, v), or on the whole sphere great
    circles. ``_to_lobes`` (2, 2) turns the offsets of their ``Projection`` into lobes."""

    is_ring = True

    def __init__(self, view: View, zones: Zones) -> None:
        super().__init__()
        region = zones.region
        assert isinstance(region, SkyRegion)
        self._region = region
        self._widest, hull = region.grown(zones.transition_deg), region.hull(0)
        farthest = region.hull(zones.transition_deg)
        if region.whole_sphere:
            self._projection = _whole_sphere_projection(region, zones.transition_deg)
            self._scale_all_round(view.radiator, hull)
        else:
            self._projection = DirectionCosines(region.centre)
            self._to_lobes = _root(front_aperture(view.radiator)[:2, :2])
            self.centre = self._to_lobes @ region.centre[:2]

        self._aim(_FEWEST_RAYS // 6)
        edge, limit = self._exit(hull, 3), self._exit(farthest, 3)
        wanted = (limit - edge).max() * STEPS_PER_LOBE
        if view.radiator.array.patterns is not None:
            wanted = max(wanted, self._longest_deg(edge, limit) / _PATTERN_STEP_DEG)
        steps = int(np.clip(wanted, FEWEST_STEPS, _MOST_SKY_STEPS))
        affordable = _MOST_DIRECTIONS if view.lattice else _MOST_FIELDS // view.radiator.count
        rays = min(
            2 * np.pi * limit.max() * _RAYS_PER_LOBE, min(affordable, _MOST_DIRECTIONS) / steps
        )
        self._aim(4 * int(np.clip(rays, _FEWEST_RAYS, _MOST_RAYS) / 4))
        self.radius = self._between(self._exit(hull), self._exit(farthest), steps)
        starts = self._vectors(self.radius[:, :1])[:, 0]
        self.edge_level = zones.floor_at(starts)
        self.far_level = np.full(len(starts), np.inf)
        self.walked = region.grown(0).depth_deg(starts) > -_ON_EDGE_DEG
        self._transition_deg = zones.transition_deg

    @cached_property
    def angles_deg(self) -> tuple[Real, Real]:
        return spherical_angles(self._vectors(self.radius))

    def widths_deg(self, reach: Real) -> Real:
        """The angle (R,) from the mainlobe's edge to this reach."""
        ends = np.column_stack([self.edge, np.clip(reach, self.edge, self.limit)])
        chords = np.linalg.norm(np.diff(self._vectors(ends), axis=1)[:, 0], axis=1)
        return np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1)))

    def _scale_all_round(self, radiator: Radiator, hull: Shape) -> None:
        """Count lobes by the aperture that is seen from the centre, scaled to the size that it has
        from the mainlobe's edge, where the transition lies."""
        tangents = self._region.frame[1:]
        theta_deg, phi_deg = np.array(self._region.centre_deg)[:, None]
        aperture = apertures_towards(radiator, theta_deg, phi_deg)[0]
        self._to_lobes = _root(tangents @ aperture @ tangents.T)
        self._aim(_EDGE_PROBES)
        step = _PROBE_STEP_LOBES
        before, edge = self._vectors(self._exit(hull)[:, None] + [-step, 0]).swapaxes(0, 1)
        apertures = apertures_towards(radiator, *spherical_angles(edge))
        self._to_lobes *= np.mean(lengths_along_wl(apertures, (edge - before) / step))
        self.centre = np.zeros(2)
        if radiator.is_flat:  # only then does a beam squint with frequency as it does in front
            self.centre = self._to_lobes @ tangents[:, :2] @ self._region.centre[:2]

    def _aim(self, count: int) -> None:
        """Spread so many rays evenly."""
        angle = 2 * np.pi * np.arange(count) / count
        self.normals = np.column_stack([np.cos(angle), np.sin(angle)])
        self._headings = np.linalg.solve(self._to_lobes, self.normals.T).T

    def _vectors(self, radius: Real) -> Real:
        return self._projection.vectors(radius[..., None] * self._headings[:, None])

    def _exit(self, shape: Shape, secants: int = _SECANTS) -> Real:
        """The radius at which each ray leaves a shape, or ends within it.

        It is found by false position, in the angle along the ray's arc on the sphere.
        """
        radius = partial(self._projection.radius_at, self._headings)

        def depth_deg(angle: Real) -> Real:
            return shape.depth_deg(self._vectors(radius(angle)))

        end = self._projection.last_arc(self._headings)
        start = self._projection.arc_at(self._headings, np.zeros(end.shape))
        inner, outer = start, end
        deep, shallow = np.hsplit(depth_deg(np.hstack([inner, outer])), 2)
        stays = shallow >= 0
        deep, shallow = np.maximum(deep, 0), np.minimum(shallow, -1e-12)
        was_within = np.full(start.shape, np.nan)
        for _ in range(secants):
            angle = inner + (outer - inner) * deep / (deep - shallow)
            depth = depth_deg(angle)
            if (stays | (np.abs(depth) < _EXIT_DEG)).all():
                break
            within = depth >= 0
            # An end that stays twice in a row counts half, which keeps it from sticking.
            share, was_within = np.where(within == was_within, 0.5, 1), within
            inner, deep = np.where(within, angle, inner), np.where(within, depth, share * deep)
            outer, shallow = (
                np.where(within, outer, angle),
                np.where(within, share * shallow, depth),
            )
        return np.maximum(radius(np.where(stays, end, angle))[:, 0], 0)

    def _longest_deg(self, edge: Real, limit: Real) -> float:
        """The angle between these radii on the longest ray."""
        arcs = self._projection.arc_at(self._headings, np.column_stack([edge, limit]))
        return float(np.degrees(np.ptp(arcs, axis=1).max()))

    def _between(self, edge: Real, limit: Real, steps: int) -> Real:
        """Radii (R, steps) that are evenly spaced on the sphere."""
        first, last = self._projection.arc_at(self._headings, np.column_stack([edge, limit])).T
        arcs = np.linspace(first, np.maximum(first, last), steps, axis=1)
        return self._projection.radius_at(self._headings, arcs)

    def summary_deg(self, reach: Real) -> tuple[float, float]:
        widths = self.widths_deg(reach)[self.walked | ~self.walked.any()]
        return float(widths.min()), float(widths.max())

    def beyond(self, reach: Real) -> list[Patch]:
        shape: Shape = self._widest
        reach = np.where(self.walked, reach, self.limit + 1)
        if (reach < self.limit).any():
            shape = Overlap(shape, Star(self._projection, self._to_lobes, reach))
        return [
            Patch(outside=(shape,), whole_sphere=self._region.whole_sphere),
            *self._region.bays(self.summary_deg(reach)[1], self._transition_deg),
        ]

    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        x, y = self._to_lobes @ self._projection.offsets(unit_vectors(theta_deg, phi_deg)).T
        count = len(self.normals)
        return np.rint(np.arctan2(y, x) * count / (2 * np.pi)).astype(int) % count, np.hypot(x, y)

    @cached_property
    def _cosines(self) -> Real:
        """Of the angle (R, R) between two rays."""
        twice = np.tile(self.normals[:, 0], 2).astype(np.float32)
        return np.lib.stride_tricks.sliding_window_view(twice, len(self.normals))[:0:-1]

    def support(self) -> Real:
        return (self._cosines * self.edge.astype(np.float32)).max(axis=1).astype(float)

    def enclosing(self, support: Real) -> Real:
        return 1 / (self._cosines / support.astype(np.float32)).max(axis=1).astype(float)
