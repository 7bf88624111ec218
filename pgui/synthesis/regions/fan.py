"""Rays that lead outward from the mainlobe, across the transition.

Along them, distance is counted in lobes: direction cosines times the aperture's length. In that
unit the fall that an aperture needs is nearly the same at every edge and in every direction.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Ints, Mask, Real
from pgui.synthesis.regions.extents import Interval, Patch
from pgui.synthesis.regions.shapes import Overlap, Shape, Star
from pgui.synthesis.regions.view import Probe, View
from pgui.synthesis.regions.zones import MAIN, Zones

_ALONG_PER_LOBE, _ACROSS_PER_LOBE = 24, 20
"""Samples along a ray, and rays, to a lobe: a lobe's top is then missed by under 0.03 dB."""
_FEWEST_STEPS, _MOST_SKY_STEPS = 12, 160
_FEWEST_RAYS, _MOST_RAYS = 180, 1440
_MOST_DIRECTIONS, _MOST_FIELDS = 150_000, 30_000_000
"""Limits on a fan's memory: its directions, and those times the elements where F is held whole."""
_ELEMENT_WL = 0.5
"""The aperture of one element."""
_SECANTS, _EXIT_DEG = 24, 1e-3
"""A ray's exit from a shape is found in at most so many steps, to this angle."""
_ON_EDGE_DEG = 0.5
_SMOOTHING_LOBES = 0.4
"""A change of the transition at one ray spreads this far to its neighbours."""


def _aperture(radiator: Radiator) -> Real:
    """The square (3, 3) of the lengths of the even aperture that has the elements' spread."""
    elements = radiator.array.elements
    grouped = radiator.array.subarrays is not None
    places = elements.coordinates_wl[elements.active] if grouped else radiator.centres_wl
    centred = places - places.mean(axis=0)
    return 12 * centred.T @ centred / len(places) + np.diag([1, 1, 0]) * _ELEMENT_WL**2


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
    def beyond(self, reach: Real) -> list[Any]:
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

    def spread(self, change: Real) -> Real:
        """A change (R,) that is nowhere negative, widened so that the reach stays smooth."""
        return change

    def density(self, shares: Real) -> Real:
        """Shares (R,) of a total, as the total that there would be if all rays were like each."""
        return 2 * shares


class CutFan(Fan):
    """The first two rays leave the beam downward and upward. Two more enter each gap in it."""

    def __init__(self, radiator: Radiator, zones: Zones) -> None:
        super().__init__()
        first, last = self._range_deg = radiator.cut_range_deg
        aperture, heading = _aperture(radiator), unit_vectors(90, radiator.cut_phi_deg)
        self._theta = np.linspace(-90, 90, 721)
        along, up = (
            np.diff(np.sin(np.radians(self._theta))),
            np.diff(np.cos(np.radians(self._theta))),
        )
        steps = np.sqrt(heading @ aperture @ heading * along**2 + aperture[2, 2] * up**2)
        self._lobes = np.append(0, np.cumsum(steps)) - steps.sum() / 2

        floors = sorted(
            (z for z in zones.zones if z.demand == MAIN), key=lambda z: z.extent.low_deg
        )
        low, high = floors[0].extent.low_deg, max(zone.extent.high_deg for zone in floors)
        self._widest = zones.region.beyond(zones.transition_deg)
        ends = [
            (low, max(self._widest[0].high_deg, first)),
            (high, min(self._widest[1].low_deg, last)),
        ]
        for below, above in pairwise(floors):
            if (gap := (below.extent.high_deg, above.extent.low_deg))[0] < gap[1]:
                ends += [gap, gap[::-1]]
        starts, stops = np.array(ends, float).T
        count = np.abs(stops - starts).max() * steps.max() / 0.25 * _ALONG_PER_LOBE
        theta_deg = np.linspace(starts, stops, max(int(count) + 1, _FEWEST_STEPS), axis=1)
        self._angles_deg = theta_deg, np.full(theta_deg.shape, radiator.cut_phi_deg)
        self.centre = np.array([self._lobes_at(np.array([low, high])).mean()])
        self.normals = np.array([[-1.0], [1.0], *([[1.0], [-1.0]] * (len(ends) // 2 - 1))])
        self.radius = (self._lobes_at(self.theta_deg) - self.centre) * self.normals
        self.edge_level = zones.floor_at(starts)
        self.far_level = np.append([np.inf] * 2, zones.floor_at(stops[2:]))
        self.walked = np.ones(starts.size, bool)

    @property
    def angles_deg(self) -> tuple[Real, Real]:
        return self._angles_deg

    def _lobes_at(self, theta_deg: Real) -> Real:
        return np.interp(theta_deg, self._theta, self._lobes)

    def summary_deg(self, reach: Real) -> tuple[float, float]:
        below, above = self.widths_deg(reach)[:2]
        return float(below), float(above)

    def beyond(self, reach: Real) -> list[Interval]:
        low, high = self.at_reach(self.theta_deg, reach)[:2]
        below, above = self._widest
        return [
            replace(below, high_deg=float(low)) if reach[0] < self.limit[0] else below,
            replace(above, low_deg=float(high)) if reach[1] < self.limit[1] else above,
        ]

    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        offset = self._lobes_at(theta_deg) - self.centre
        return (offset > 0).astype(int), np.abs(offset)


class SkyFan(Fan):
    """Straight lines in (u, v), evenly spread in lobes."""

    is_ring = True

    def __init__(self, view: View, zones: Zones) -> None:
        super().__init__()
        self._region = region = zones.region
        values, axes = np.linalg.eigh(_aperture(view.radiator)[:2, :2])
        self._to_lobes = (axes * np.sqrt(values)) @ axes.T
        self._middle = region.centre[:2]
        self.centre = self._to_lobes @ self._middle
        self._widest, hull = region.grown(zones.transition_deg), region.hull(0)
        farthest = region.hull(zones.transition_deg)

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

    def _aim(self, count: int) -> None:
        """Set the rays' headings, and where each line crosses the horizon."""
        angle = 2 * np.pi * np.arange(count) / count
        self.normals = np.column_stack([np.cos(angle), np.sin(angle)])
        self._headings = np.linalg.solve(self._to_lobes, self.normals.T).T
        speed = (self._headings**2).sum(axis=1)
        self._mid_chord = -(self._headings @ self._middle) / speed
        room = max(1 - self._middle @ self._middle, 0)
        self._half_chord = np.maximum(np.sqrt(self._mid_chord**2 + room / speed), 1e-12)

    def _vectors(self, radius: Real) -> Real:
        u, v = (self._middle[i] + radius * self._headings[:, i, None] for i in (0, 1))
        return np.stack([u, v, np.sqrt(np.maximum(1 - u * u - v * v, 0))], axis=-1)

    def _exit(self, shape: Shape, secants: int = _SECANTS) -> Real:
        """The radius at which each ray leaves a shape, or reaches the horizon within it.

        It is found by false position, in the angle along the ray's arc on the sphere.
        """

        def radius(angle: Real) -> Real:
            return self._mid_chord[:, None] + self._half_chord[:, None] * np.sin(angle)

        def depth_deg(angle: Real) -> Real:
            return shape.depth_deg(self._vectors(radius(angle)))

        start = np.arcsin(np.clip(-self._mid_chord / self._half_chord, -1, 1))[:, None]
        inner, outer = start, np.full(start.shape, np.pi / 2)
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
        return np.maximum(radius(np.where(stays, np.pi / 2, angle))[:, 0], 0)

    def _between(self, edge: Real, limit: Real, steps: int) -> Real:
        """Radii that are evenly spaced on the sphere, and so crowd towards the horizon."""
        ends = [
            np.arcsin(np.clip((r - self._mid_chord) / self._half_chord, -1, 1))
            for r in (edge, limit)
        ]
        angles = np.linspace(ends[0], np.maximum(*ends), steps, axis=1)
        return self._mid_chord[:, None] + self._half_chord[:, None] * np.sin(angles)

    def summary_deg(self, reach: Real) -> tuple[float, float]:
        widths = self.widths_deg(reach)[self.walked | ~self.walked.any()]
        return float(widths.min()), float(widths.max())

    def beyond(self, reach: Real) -> list[Patch]:
        shape: Shape = self._widest
        reach = np.where(self.walked, reach, self.limit + 1)
        if (reach < self.limit).any():
            shape = Overlap(shape, Star(self._middle, self._to_lobes, reach))
        return [
            Patch(outside=(shape,)),
            *self._region.bays(self.summary_deg(reach)[1], self._transition_deg),
        ]

    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        x, y = self._to_lobes @ (unit_vectors(theta_deg, phi_deg)[:, :2] - self._middle).T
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

    @cached_property
    def _bell(self) -> Real:
        """How much (R, R) each ray is each other's neighbour."""
        width = _SMOOTHING_LOBES / max(float(self.edge.mean()) + 1, 1)
        return np.exp((self._cosines - 1) / np.float32(width**2))

    def spread(self, change: Real) -> Real:
        return (self._bell * change.astype(np.float32)).max(axis=1).astype(float)

    def density(self, shares: Real) -> Real:
        return self._bell @ shares / self._bell[0].mean()
