"""Zones over a hemisphere, where they are patches."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.synthesis.regions.chart import Chart
from pgui.synthesis.regions.coverage import Coverage, vertex
from pgui.synthesis.regions.extents import Patch
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.view import Probe, View
from pgui.synthesis.regions.zones import MAIN, Zone

_STENCIL = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])
_NEAR_HORIZON_DEG = (78, 82, 86)
"""Rings that are searched too, as a grid in (u, v) has few points there."""
_EDGE_PER_LOBE = 12
_MOST_SAMPLES = 1e6
_CLIMB_STEPS = (0.08, 0.04, 0.015)
"""In lobes. After three such steps a peak's level is right to 0.001 dB."""
_RIVAL_PEAK, _RIVAL_DIP = 0.85, 4.0
"""An extremum within these ratios of its zone's worst might prove the worst when followed."""
_NOTABLE_PEAK = 0.5
"""Peaks under this share of their zone's highest constrain nothing."""


def _summit(patch: Real) -> Real:
    """The offsets (K, 2), in steps, of the tops of 3 × 3 patches (9, K); steady on ridges too."""
    p = patch.reshape(3, 3, -1)
    ga, gb = (p[2, 1] - p[0, 1]) / 2, (p[1, 2] - p[1, 0]) / 2
    aa, bb = 2 * p[1, 1] - p[2, 1] - p[0, 1], 2 * p[1, 1] - p[1, 2] - p[1, 0]
    ab = (p[2, 0] + p[0, 2] - p[2, 2] - p[0, 0]) / 4
    least = (aa + bb) / 2 - np.hypot((aa - bb) / 2, ab)
    lift = np.maximum(0.02 * np.abs(aa + bb) - least, 0) + 1e-100
    aa, bb = aa + lift, bb + lift
    offset = np.stack([bb * ga - ab * gb, aa * gb - ab * ga], axis=1)
    offset /= np.maximum(aa * bb - ab**2, 1e-200)[:, None]
    return offset / np.maximum(np.abs(offset).max(axis=1, keepdims=True) / 1.5, 1)


def _sign(zone: Zone) -> float:
    """Times this, what is looked for in the zone is a peak."""
    return -1.0 if zone.demand == MAIN else 1.0


def _peaks(grid: Real) -> tuple[Ints, Ints]:
    """The points of a grid that are higher than their four neighbours."""
    rise_a, rise_b = np.diff(grid, axis=0) > 0, np.diff(grid, axis=1) > 0
    i, j = np.nonzero(rise_a[:-1, 1:-1] & ~rise_a[1:, 1:-1] & rise_b[1:-1, :-1] & ~rise_b[1:-1, 1:])
    return i + 1, j + 1


class _Edges:
    """Every zone's boundary as one string of close points, and the extrema along it."""

    def __init__(self, view: View, zones: Sequence[Zone], step: float, is_uv: bool) -> None:
        runs = [(np.empty((0, 3)), 0)]
        for number, zone in enumerate(zones):
            found = zone.extent.edges(step)
            for theta in _NEAR_HORIZON_DEG if is_uv else ():
                found += zone.extent.ring(theta, 1.5 * step)
            runs += [(run, number) for run in found]
        sizes = np.array([len(run) for run, _ in runs])
        self._points = np.vstack([run for run, _ in runs])
        self._zone = np.repeat([number for _, number in runs], sizes)
        self._scale = np.concatenate([_sign(zones[n]) / zones[n].levels(run) for run, n in runs])
        from_start = np.concatenate([np.arange(size) for size in sizes])
        self._from_end = np.minimum(from_start, np.repeat(sizes, sizes) - 1 - from_start)
        self._probe = Probe(view, *spherical_angles(self._points))

    def extrema(self, weights: Complex) -> tuple[Real, Ints, Real]:
        """Directions, zones, and the power over its level."""
        height, depth = self._probe.power(weights) * self._scale, self._from_end
        turn = (height >= np.roll(height, 1)) & (height > np.roll(height, -1))
        at = np.flatnonzero((turn & (depth > 0)) | (depth == 1))
        offset, top = vertex(height[at - 1], height[at], height[at + 1])
        before, here, after = (self._points[at + k] for k in (-1, 0, 1))
        s = offset[:, None]
        vectors = here + s * (after - before) / 2 + s**2 * (after - 2 * here + before) / 2
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        vectors[:, 2] = np.abs(vectors[:, 2])
        ends = np.flatnonzero(depth == 0)
        both = np.concatenate([at, ends])
        ratio = np.sign(self._scale[both]) * np.concatenate([top, height[ends]])
        return np.vstack([vectors, self._points[ends]]), self._zone[both], ratio


class SkyCoverage(Coverage):
    per_lobe = 2

    def __init__(self, view: View, zones: Sequence[Zone], layer: int) -> None:
        super().__init__(view, zones, layer)
        self.margin_db = 0.08 if view.radiator.count > 100 else 0.03
        self._chart = view.kept(Chart)
        self._lobe = float(self._chart.lobe.min())
        self._demands = np.array([zone.demand for zone in zones])

    @cached_property
    def _edges(self) -> _Edges:
        return _Edges(self.view, self.zones, self._lobe / _EDGE_PER_LOBE, self._chart.is_uv)

    @cached_property
    def _charted_levels(self) -> dict[int, Real]:
        """The level on the chart of each zone whose level varies."""
        varying = [n for n, zone in enumerate(self.zones) if zone.profile_db is not None]
        if not varying:
            return {}
        vectors = self._chart.vectors(self._chart.places())
        flat, shape = vectors.reshape(-1, 3), vectors.shape[:2]
        return {n: self.zones[n].levels(flat).reshape(shape) for n in varying}

    def _at(self, vectors: Real, zone_of: Ints) -> Samples:
        level = np.empty(len(vectors))
        for number, zone in enumerate(self.zones):
            level[zone_of == number] = zone.levels(vectors[zone_of == number])
        layer = np.full(len(vectors), self.layer)
        return Samples(*spherical_angles(vectors), self._demands[zone_of], level, layer)

    def samples(self, wanted: Mask, per_lobe: float, step_deg: float | None = None) -> Samples:
        chart = self._chart
        step = chart.lobe / per_lobe if step_deg is None else np.radians([step_deg] * 2)
        if np.prod(2 * chart.radius / step) > _MOST_SAMPLES:
            raise InputError(f"A step of {step_deg:g}° gives too many samples. Use a wider one.")
        axes = [s * np.arange(-(chart.radius // s), chart.radius // s + 1) for s in step]
        places = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        inner = chart.vectors(places[np.linalg.norm(places, axis=1) < chart.radius])
        numbers = [number for number, zone in enumerate(self.zones) if wanted[zone.demand]]
        parts = [
            np.vstack([inner[patch.holds(inner)], *patch.edges(0.8 * float(step.min()))])
            for patch in (self.zones[number].extent for number in numbers)
        ]
        zone_of = np.repeat(np.array(numbers, int), [len(part) for part in parts])
        return self._at(np.vstack([np.empty((0, 3)), *parts]), zone_of)

    def _power_at(self, weights: Complex, vectors: Real) -> Real:
        return self.view.power(weights, *spherical_angles(vectors))

    def _summits(self, grid: Real) -> tuple[Real, Real]:
        """The directions and heights of the peaks of a grid on the chart that are in view."""
        chart, (i, j) = self._chart, _peaks(grid)
        patch = grid[i + _STENCIL[:, :1], j + _STENCIL[:, 1:]]
        places = np.column_stack([chart.axes[0][i], chart.axes[1][j]]) + chart.step * _summit(patch)
        visible = np.linalg.norm(places, axis=1) <= chart.radius
        return chart.vectors(places[visible]), patch[4, visible]

    def _within(self, weights: Complex) -> tuple[Real, Ints]:
        """The directions and zones of the extrema inside the zones."""
        grid = self._chart.power(weights)
        plain = {sign: self._summits(sign * grid) for sign in {_sign(z) for z in self.zones}}
        parts = []
        for number, zone in enumerate(self.zones):
            vectors, height = plain[_sign(zone)]
            if number in self._charted_levels:
                vectors, height = self._summits(_sign(zone) * grid / self._charted_levels[number])
            mine = zone.extent.holds(vectors)
            if zone.demand != MAIN:  # every dip counts, as a null can hide between grid points
                mine &= height >= _NOTABLE_PEAK * height[mine].max(initial=0)
            parts.append(vectors[mine])
        return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])

    def peaks_in(self, weights: Complex, patch: Patch) -> tuple[Real, Real, Real]:
        """The θ, φ and power of the pattern's peaks within a patch, not on its edge."""
        vectors, _ = self._summits(self._chart.power(weights))
        vectors = vectors[patch.holds(vectors)]
        return *spherical_angles(vectors), self._power_at(weights, vectors)

    def _climb(self, weights: Complex, vectors: Real, ratio: Real, zone: Zone) -> tuple[Real, Real]:
        """Follow each direction to its peak, or under a floor its dip, without leaving the zone.

        Steps are angles, not places on the chart, where the element's fall to the horizon is
        abrupt.
        """
        sign, lanes = _sign(zone), np.arange(len(vectors))

        def height_at(places: Real) -> Real:
            return sign * self._power_at(weights, places) / zone.levels(places)

        for share in _CLIMB_STEPS:
            theta, phi = spherical_angles(vectors)
            stretch = 1 / np.maximum(vectors[:, 2:], 0.3) if self._chart.is_uv else 1
            axes = np.stack(
                [stretch * unit_vectors(theta + 90, phi), unit_vectors(90, phi + 90)], 1
            )
            axes *= share * min(self._lobe, 0.2)
            around = vectors + np.einsum("sa,kad->skd", _STENCIL, axes)
            around /= np.linalg.norm(around, axis=-1, keepdims=True)
            around[..., 2] = np.abs(around[..., 2])
            heights = height_at(around.reshape(-1, 3)).reshape(9, -1)
            top = vectors + np.einsum("ka,kad->kd", _summit(heights), axes)
            top /= np.linalg.norm(top, axis=-1, keepdims=True)
            top[:, 2] = np.abs(top[:, 2])
            trials = np.concatenate([around, top[None]])
            heights = np.vstack([heights, height_at(top)])
            heights[~zone.extent.holds(trials)] = -np.inf
            heights[4] = sign * ratio
            best = heights.argmax(axis=0)
            vectors, ratio = trials[best, lanes], sign * heights[best, lanes]
        return vectors, ratio

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        on_edges, edge_zones, edge_ratio = self._edges.extrema(weights)
        within, inner_zones = self._within(weights)
        vectors, zone_of = np.vstack([on_edges, within]), np.append(edge_zones, inner_zones)
        found = self._at(vectors, zone_of)
        if not exact:
            inner_ratio = self._power_at(weights, within) / found.level[len(on_edges) :]
            return found, np.maximum(np.append(edge_ratio, inner_ratio), 0)
        ratio = self._power_at(weights, vectors) / found.level
        for number in np.unique(zone_of):
            zone, mine = self.zones[number], np.flatnonzero(zone_of == number)
            if zone.demand == MAIN:
                near = mine[ratio[mine] <= _RIVAL_DIP * ratio[mine].min()]
            else:
                near = mine[ratio[mine] >= _RIVAL_PEAK * ratio[mine].max()]
            vectors[near], ratio[near] = self._climb(weights, vectors[near], ratio[near], zone)
        return self._at(vectors, zone_of), ratio

    def cosines(self, samples: Samples) -> Real:
        return unit_vectors(samples.theta_deg, samples.phi_deg)[:, :2]

    @property
    def lengths_wl(self) -> Real:
        return np.array([self.view.radiator.extent_wl(phi)[0] for phi in (0, 90)])
