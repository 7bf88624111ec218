"""Rays that lead outward from the mainlobe, across the transition.

Along them, distance is counted in lobes: direction cosines times the aperture's length. In that
unit the fall that an aperture needs is nearly the same at every edge and in every direction. On the
whole sphere, where rays are great circles, it is the angle times the length as seen from there.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors, within_half_turn
from pgui.antenna.radiator import Radiator
from pgui.common import Ints, Mask, Real
from pgui.synthesis.regions.aperture import apertures_towards, front_aperture, lengths_along_wl
from pgui.synthesis.regions.extents import Extent, Interval, Patch
from pgui.synthesis.regions.kinds import BoxRegion, CutRegion, SkyRegion
from pgui.synthesis.regions.projections import (
    AzimuthElevation,
    DirectionCosines,
    GreatCircles,
    Projection,
)
from pgui.synthesis.regions.search_lines import corners_on_cut_deg, rays_on_cut
from pgui.synthesis.regions.shapes import Overlap, Shape, Star
from pgui.synthesis.regions.view import Probe, View
from pgui.synthesis.regions.zones import MAIN, Zones

if TYPE_CHECKING:
    from pgui.synthesis.regions.skirt_corners import SkirtCorners

_ALONG_PER_LOBE, _ACROSS_PER_LOBE = 24, 20
"""Samples along a ray, and rays, to a lobe: a lobe's top is then missed by under 0.03 dB."""
_FEWEST_STEPS, _MOST_SKY_STEPS = 12, 160
_FEWEST_RAYS, _MOST_RAYS = 180, 1440
_MOST_DIRECTIONS, _MOST_FIELDS = 150_000, 30_000_000
"""Limits on a fan's memory: its directions, and those times the elements where F is held whole."""
_CUT_STEP_DEG = 0.25
"""Lobes are counted along a cut in steps of this angle."""
_EDGE_PROBES = 12
"""Directions round the mainlobe's edge at which the aperture is measured, on the whole sphere."""
_SECANTS, _EXIT_DEG = 24, 1e-3
"""A ray's exit from a shape is found in at most so many steps, to this angle."""
_ON_EDGE_DEG = 0.5
"""A ray that starts this near to the mainlobe starts at its edge, and not at the mouth of a bay."""
_SEAM_DEG = 1e-9
"""Floors that are closer than this have no gap between them."""


def _apart_deg(vectors: Real) -> Real:
    """The angle of each direction (R, K, 3) from the first of its ray."""
    chords = np.linalg.norm(vectors - vectors[:, :1], axis=-1)
    return np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1)))


class Fan(ABC):
    """R rays of K directions, from the mainlobe's edge to the widest that the transition may be.

    ``radius`` (R, K) is their distance from the beam's centre, and a *reach* (R,) is the radius at
    which the sidelobes begin. ``normals`` (R, D) are the rays' headings, and ``centre`` (D,) is the
    beam's from broadside. ``edge_level`` (R,) is the floor where a ray starts, and ``far_level``
    the floor of another mainlobe where it ends in one, or else infinity. A ray that is not
    ``walked`` starts at the mouth of a bay, not at the mainlobe. Where the fan ``is_ring``, each
    ray lies beside the next, and the last beside the first.
    """

    is_ring = False
    radius: Real
    normals: Real
    centre: Real
    edge_level: Real
    far_level: Real
    walked: Mask
    corners: SkirtCorners | None = None

    def __init__(self) -> None:
        self._probes: dict[View, Probe] = {}

    def probe(self, view: View) -> Probe:
        if view not in self._probes:
            self._probes[view] = Probe(view, self.theta_deg.ravel(), self.phi_deg.ravel())
        return self._probes[view]

    @property
    @abstractmethod
    def angles_deg(self) -> tuple[Real, Real]:
        """The θ and φ (R, K) of the directions."""

    @property
    def theta_deg(self) -> Real:
        return self.angles_deg[0]

    @property
    def phi_deg(self) -> Real:
        return self.angles_deg[1]

    @property
    def edge(self) -> Real:
        return self.radius[:, 0]

    @property
    def limit(self) -> Real:
        return self.radius[:, -1]

    def at_reach(self, values: Real, reach: Real) -> Real:
        """Values (R, K, ...) along the rays, interpolated at a reach."""
        rays = np.arange(len(reach))
        after = np.clip((self.radius < reach[:, None]).sum(axis=1), 1, self.radius.shape[1] - 1)
        near, far = self.radius[rays, after - 1], self.radius[rays, after]
        share = np.clip((reach - near) / np.maximum(far - near, 1e-12), 0, 1)
        share = share.reshape(-1, *[1] * (values.ndim - 2))
        return values[rays, after - 1] * (1 - share) + values[rays, after] * share

    def widths_deg(self, reach: Real) -> Real:
        """The angle (R,) from the mainlobe's edge to this reach."""
        return self.at_reach(_apart_deg(unit_vectors(*self.angles_deg)), reach)

    @abstractmethod
    def summary_deg(self, reach: Real) -> tuple[float, float]:
        """The transition below and above a beam on a cut; otherwise its narrowest and widest."""

    @abstractmethod
    def beyond(self, reach: Real) -> Sequence[Extent]:
        """The extents of the sidelobes that begin at this reach, or at the limit if sooner."""

    @abstractmethod
    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        """The nearest ray of each direction, and the direction's radius."""

    def enclosing(self, support: Real) -> Real:
        """The reach of the convex region that extends this far along each normal."""
        return support

    def support(self) -> Real:
        """How far the mainlobe extends along each normal."""
        return self.edge


def _lobes_along_cut(radiator: Radiator, theta_deg: Real) -> Real:
    """The lobes (M - 1,) between each of these angles on the cut and the next."""
    phi_deg, theta = radiator.cut_phi_deg, np.radians(theta_deg)
    if radiator.whole_sphere:
        middles_deg = within_half_turn((theta_deg[:-1] + theta_deg[1:]) / 2)
        apertures = apertures_towards(radiator, middles_deg, np.full(middles_deg.size, phi_deg))
        return lengths_along_wl(apertures, unit_vectors(middles_deg + 90, phi_deg)) * np.diff(theta)
    aperture, heading = front_aperture(radiator), unit_vectors(90, phi_deg)
    along, up = np.diff(np.sin(theta)), np.diff(np.cos(theta))
    return np.sqrt(heading @ aperture @ heading * along**2 + aperture[2, 2] * up**2)


class CutFan(Fan):
    """The first two rays leave the beam downward and upward. Two more enter each gap in it.

    On the whole circle the rays' θ runs on past ±180°. If their transitions would overlap behind
    the beam, each runs on to the mainlobe's other edge, as across a gap.
    """

    def __init__(self, radiator: Radiator, zones: Zones) -> None:
        super().__init__()
        region = zones.region
        assert isinstance(region, CutRegion)
        self._transition_deg = zones.transition_deg
        self._middle_deg: float = region.azimuth_deg if region.whole_sphere else 0.0
        half_deg = 360 if region.whole_sphere else 90
        count = round(2 * half_deg / _CUT_STEP_DEG) + 1
        self._theta = self._middle_deg + np.linspace(-half_deg, half_deg, count)
        steps = _lobes_along_cut(radiator, self._theta)
        self._lobes = np.append(0, np.cumsum(steps)) - steps.sum() / 2

        floors = self._floors(zones)
        low, high = floors[0].low_deg, max(floor.high_deg for floor in floors)
        below, above = self._widest = region.beyond(zones.transition_deg)
        first, last = (
            (below.low_deg, above.high_deg) if region.whole_sphere else radiator.cut_range_deg
        )
        ends = [(low, max(below.high_deg, first)), (high, min(above.low_deg, last))]
        rays_meet = region.whole_sphere and above.low_deg > last
        if rays_meet:
            ends = [(low, min(high - 360, low)), (high, max(low + 360, high))]
        for before, after in pairwise(floors):
            if (gap := (before.high_deg, after.low_deg))[0] < gap[1] - _SEAM_DEG:
                ends += [gap, gap[::-1]]
        starts, stops = np.array(ends, float).T
        lobes = np.abs(stops - starts).max() * steps.max() / _CUT_STEP_DEG
        count = max(int(lobes * _ALONG_PER_LOBE) + 1, _FEWEST_STEPS)
        theta_deg = rays_on_cut(starts, stops, count, corners_on_cut_deg(View(radiator)))
        self._angles_deg = theta_deg, np.full(theta_deg.shape, radiator.cut_phi_deg)
        self.centre = np.array([self._lobes_at(np.array([low, high])).mean()])
        self.normals = np.array([[-1.0], [1.0], *([[1.0], [-1.0]] * (len(ends) // 2 - 1))])
        self.radius = (self._lobes_at(self.theta_deg) - self.centre) * self.normals
        self.edge_level = zones.floor_at(within_half_turn(starts))
        self.far_level = zones.floor_at(within_half_turn(stops))
        if not rays_meet:
            self.far_level[:2] = np.inf
        self.walked = np.ones(starts.size, bool)

    def _floors(self, zones: Zones) -> list[Interval]:
        """The mainlobe's intervals in order, each on the turn that is nearest to the centre."""
        floors = []
        for floor in (zone.interval for zone in zones.zones if zone.demand == MAIN):
            turn_deg = 360 * round((self._middle_deg - (floor.low_deg + floor.high_deg) / 2) / 360)
            floors.append(Interval(floor.low_deg + turn_deg, floor.high_deg + turn_deg))
        return sorted(floors, key=lambda floor: floor.low_deg)

    @property
    def angles_deg(self) -> tuple[Real, Real]:
        return self._angles_deg

    def _lobes_at(self, theta_deg: Real) -> Real:
        return np.interp(theta_deg, self._theta, self._lobes)

    def summary_deg(self, reach: Real) -> tuple[float, float]:
        widths_deg = np.abs(self.at_reach(self.theta_deg, reach) - self.theta_deg[:, 0])
        below, above = np.minimum(widths_deg[:2], self._transition_deg)
        return float(below), float(above)

    def beyond(self, reach: Real) -> list[Interval]:
        low, high = self.at_reach(self.theta_deg, reach)[:2]
        below, above = self._widest
        return [
            replace(below, high_deg=float(low)) if reach[0] < self.limit[0] else below,
            replace(above, low_deg=float(high)) if reach[1] < self.limit[1] else above,
        ]

    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        unwrapped_deg = self._middle_deg + within_half_turn(theta_deg - self._middle_deg)
        offset = self._lobes_at(unwrapped_deg) - self.centre
        return (offset > 0).astype(int), np.abs(offset)


def _is_left_once(shape: Shape, projection: GreatCircles) -> bool:
    """Whether no great circle from the centre comes back into a shape that it has left."""
    bearings = np.radians(np.arange(0.5, 360, 1))
    headings = np.column_stack([np.cos(bearings), np.sin(bearings)])
    offsets = np.linspace(0, np.pi, 91)[:, None, None] * headings
    inside = shape.depth_deg(projection.vectors(offsets)) >= 0
    return not (inside[1:] & ~inside[:-1]).any()


def _whole_sphere_projection(region: SkyRegion, transition_deg: float) -> Projection:
    circles = GreatCircles(region.frame)
    if not isinstance(region, BoxRegion) or (
        region.width_deg / 2 + transition_deg < 180
        and all(_is_left_once(region.grown(extra), circles) for extra in (0, transition_deg))
    ):
        return circles
    return AzimuthElevation(region.azimuth_deg, region.elevation_deg, region.phi_deg)


def _root(matrix: Real) -> Real:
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
        steps = int(np.clip((limit - edge).max() * _ALONG_PER_LOBE, _FEWEST_STEPS, _MOST_SKY_STEPS))
        affordable = _MOST_DIRECTIONS if view.lattice else _MOST_FIELDS // view.radiator.count
        rays = min(
            2 * np.pi * limit.max() * _ACROSS_PER_LOBE, min(affordable, _MOST_DIRECTIONS) / steps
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
        ends = np.column_stack([self.edge, np.clip(reach, self.edge, self.limit)])
        return _apart_deg(self._vectors(ends))[:, 1]

    def _scale_all_round(self, radiator: Radiator, hull: Shape) -> None:
        """Count lobes by the aperture that is seen from the centre, scaled to the size that it has
        from the mainlobe's edge, where the transition lies."""
        tangents = self._region.frame[1:]
        theta_deg, phi_deg = np.array(self._region.centre_deg)[:, None]
        aperture = apertures_towards(radiator, theta_deg, phi_deg)[0]
        self._to_lobes = _root(tangents @ aperture @ tangents.T)
        self._aim(_EDGE_PROBES)
        step = 1e-3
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
