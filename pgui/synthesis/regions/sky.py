"""Zones over a hemisphere or the whole sphere, where they are patches."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pgui.antenna.directions import spherical_angles, spiral_directions, unit_vectors
from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.synthesis.regions.chart import Chart, chart_behind
from pgui.synthesis.regions.coverage import Coverage
from pgui.synthesis.regions.extents import Patch
from pgui.synthesis.regions.kinds import Region
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.search_lines import Runs, lines_on_sky
from pgui.synthesis.regions.view import Probe, View
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone

_STENCIL = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])
_EDGE_PER_LOBE = 12
"""Samples to a lobe along the lines that are searched."""
_EDGE_SAMPLE_STEPS = 0.8
"""The solver's samples along an edge are this much closer than those within the zone."""
_MOST_SAMPLES = 1e6
_SPIRAL_DENSITY = 0.7
"""Of a square grid's. A spiral packs the sphere nearly as hexagons do, and a curved array shows
less than its whole diameter to most directions."""
_CLIMB_STEPS = (0.08, 0.04, 0.015)
"""In lobes. After three such steps a peak's level is right to 0.001 dB."""
_CORNER_STEPS = (0.005, 0.0015)
"""Two more, for the sharp peaks beside the horizons of turned elements."""
_LONGEST_LOBE = 0.2
"""In radians. However small the array, its element's pattern may turn within this angle."""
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


def _unit(vectors: Real, whole_sphere: bool) -> Real:
    """Vectors (..., 3) made unit ones again. Off the whole sphere, any behind are mirrored."""
    vectors = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    if not whole_sphere:
        vectors[..., 2] = np.abs(vectors[..., 2])
    return vectors


class _Lines:
    """Runs of directions in some zones, with the fields there, and the extrema along them."""

    def __init__(
        self, view: View, zones: Sequence[Zone], runs: list[tuple[Real, int]], precise: bool
    ) -> None:
        self._runs, self._signs = Runs(runs), np.array([_sign(zone) for zone in zones])
        self._scale = np.concatenate([_sign(zones[n]) / zones[n].levels(run) for run, n in runs])
        self._probe = Probe(view, *spherical_angles(self._runs.places), single=not precise)
        self._whole_sphere = any(zone.patch.whole_sphere for zone in zones)

    def extrema(self, weights: Complex, every_end: bool) -> tuple[Real, Ints, Real]:
        """Directions, zones, and the power over its level."""
        heights = self._probe.power(weights) * self._scale
        vectors, zone_of, tops = self._runs.peaks(heights, every_end)
        return _unit(vectors, self._whole_sphere), zone_of, self._signs[zone_of] * tops


class SkyCoverage(Coverage):
    """Peaks and dips are found on a ``Chart`` of each hemisphere, and along ``lines_on_sky``."""

    per_lobe = 2

    def __init__(self, view: View, zones: Sequence[Zone], layer: int, region: Region) -> None:
        super().__init__(view, zones, layer, region)
        self._chart = view.kept(Chart)
        self._charts = [self._chart]
        if any(zone.patch.whole_sphere for zone in zones):
            self._charts.append(view.kept(chart_behind))
        self._lobe = float(self._chart.lobe.min())
        self._demands = np.array([zone.demand for zone in zones])
        self._has_corners = len(view.radiator.ground_planes) > 0

    @cached_property
    def _lines(self) -> list[tuple[_Lines, bool]]:
        """The zones' lines in groups, each with whether they are boundaries."""
        groups: dict[tuple[bool, bool], list[tuple[Real, int]]] = {}
        for number, zone in enumerate(self.zones):
            lines = lines_on_sky(self.view, zone, self._lobe, _EDGE_PER_LOBE)
            # A lattice's quick interpolation is too coarse for the ripples of a deep zone.
            precise = lines.is_deep and self.view.lattice is not None
            for is_boundary, runs in ((True, lines.boundary), (False, lines.within)):
                groups.setdefault((is_boundary, precise), []).extend((run, number) for run in runs)
        return [
            (_Lines(self.view, self.zones, runs, precise), is_boundary)
            for (is_boundary, precise), runs in groups.items()
            if runs
        ]

    @cached_property
    def _charted_levels(self) -> dict[int, list[Real]]:
        """The level on each chart of each zone whose level varies."""
        varying = [n for n, zone in enumerate(self.zones) if zone.profile_db is not None]
        grids = [chart.vectors(chart.places()) for chart in self._charts] if varying else []
        return {
            n: [self.zones[n].levels(grid.reshape(-1, 3)).reshape(grid.shape[:2]) for grid in grids]
            for n in varying
        }

    def _at(self, vectors: Real, zone_of: Ints) -> Samples:
        level = np.empty(len(vectors))
        for number, zone in enumerate(self.zones):
            level[zone_of == number] = zone.levels(vectors[zone_of == number])
        layer = np.full(len(vectors), self.layer)
        return Samples(*spherical_angles(vectors), self._demands[zone_of], level, layer)

    def _even_directions(self, step: Real) -> Real:
        """Unit vectors (M, 3) over every chart, about ``step`` (2,) apart on it."""
        chart = self._chart
        if len(self._charts) > 1 and not chart.is_uv:
            return spiral_directions(int(4 * np.pi * _SPIRAL_DENSITY / np.prod(step)))
        axes = [s * np.arange(-(chart.radius // s), chart.radius // s + 1) for s in step]
        places = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        places = places[np.linalg.norm(places, axis=1) < chart.radius]
        return np.vstack([each.vectors(places) for each in self._charts])

    def samples(self, wanted: Mask, per_lobe: float, step_deg: float | None = None) -> Samples:
        chart = self._chart
        step = chart.lobe / per_lobe if step_deg is None else np.radians([step_deg] * 2)
        if np.prod(2 * chart.radius / step) > _MOST_SAMPLES:
            raise InputError(f"A step of {step_deg:g}° gives too many samples. Use a wider one.")
        inner = self._even_directions(step)
        numbers = [number for number, zone in enumerate(self.zones) if wanted[zone.demand]]
        parts, edge_step = [], _EDGE_SAMPLE_STEPS * float(step.min())
        for patch in (self.zones[number].patch for number in numbers):
            runs = patch.edges(edge_step)
            if patch.whole_sphere and chart.is_uv:
                runs += patch.ring(90, edge_step)
            parts.append(np.vstack([inner[patch.holds(inner)], *runs]))
        zone_of = np.repeat(np.array(numbers, int), [len(part) for part in parts])
        return self._at(np.vstack([np.empty((0, 3)), *parts]), zone_of)

    def _power_at(self, weights: Complex, vectors: Real) -> Real:
        return self.view.power(weights, *spherical_angles(vectors))

    def _summits(self, grids: Sequence[Real]) -> tuple[Real, Real]:
        """The directions and heights of the peaks of a grid on each chart."""
        vectors, heights = [], []
        for chart, grid in zip(self._charts, grids, strict=True):
            i, j = _peaks(grid)
            around = grid[i + _STENCIL[:, :1], j + _STENCIL[:, 1:]]
            places = np.column_stack([chart.axes[0][i], chart.axes[1][j]])
            places += chart.step * _summit(around)
            visible = chart.holds(places)
            vectors.append(chart.vectors(places[visible]))
            heights.append(around[4, visible])
        return np.vstack(vectors), np.concatenate(heights)

    def _within(self, weights: Complex) -> tuple[Real, Ints]:
        """The directions and zones of the extrema that the charts show inside the zones."""
        grids = [chart.power(weights) for chart in self._charts]
        signs = {_sign(zone) for zone in self.zones}
        plain = {sign: self._summits([sign * grid for grid in grids]) for sign in signs}
        parts = []
        for number, zone in enumerate(self.zones):
            vectors, height = plain[_sign(zone)]
            if number in self._charted_levels:
                pairs = zip(grids, self._charted_levels[number], strict=True)
                vectors, height = self._summits([_sign(zone) * grid / at for grid, at in pairs])
            mine = zone.extent.holds(vectors)
            if zone.demand != MAIN:  # every dip counts, as a null can hide between grid points
                mine &= height >= _NOTABLE_PEAK * height[mine].max(initial=0)
            parts.append(vectors[mine])
        return np.vstack(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])

    def peaks_in(self, weights: Complex, patch: Patch) -> tuple[Real, Real, Real]:
        """The θ, φ and power of the pattern's peaks within a patch, not on its edge."""
        vectors, _ = self._summits([chart.power(weights) for chart in self._charts])
        vectors = vectors[patch.holds(vectors)]
        return *spherical_angles(vectors), self._power_at(weights, vectors)

    def _climb(self, weights: Complex, vectors: Real, ratio: Real, zone: Zone) -> tuple[Real, Real]:
        """Follow each direction to its peak, or under a floor its dip, without leaving the zone.

        Steps are angles, not places on the chart, where the element's fall to the horizon is
        abrupt.
        """
        sign, lanes, whole_sphere = _sign(zone), np.arange(len(vectors)), zone.patch.whole_sphere

        def height_at(places: Real) -> Real:
            return sign * self._power_at(weights, places) / zone.levels(places)

        # The ripples of a thin zone are no wider than the zone.
        thickness = np.radians(2 * zone.patch.depth_of_middle_deg) if zone.demand > SIDE else 0
        lobe = min(self._lobe, _LONGEST_LOBE, thickness or np.inf)
        for share in _CLIMB_STEPS + (_CORNER_STEPS if self._has_corners else ()):
            theta, phi = spherical_angles(vectors)
            stretch = 1 / np.maximum(np.abs(vectors[:, 2:]), 0.3) if self._chart.is_uv else 1
            axes = np.stack(
                [stretch * unit_vectors(theta + 90, phi), unit_vectors(90, phi + 90)], 1
            )
            axes *= share * lobe
            around = _unit(vectors + np.einsum("sa,kad->skd", _STENCIL, axes), whole_sphere)
            heights = height_at(around.reshape(-1, 3)).reshape(9, -1)
            top = _unit(vectors + np.einsum("ka,kad->kd", _summit(heights), axes), whole_sphere)
            trials = np.concatenate([around, top[None]])
            heights = np.vstack([heights, height_at(top)])
            heights[~zone.extent.holds(trials)] = -np.inf
            heights[4] = sign * ratio
            best = heights.argmax(axis=0)
            vectors, ratio = trials[best, lanes], sign * heights[best, lanes]
        return vectors, ratio

    def _notable(self, zone_of: Ints, ratio: Real) -> Mask:
        """Which extrema are dips under a floor, or peaks high enough in their zone to matter."""
        highest = np.zeros(len(self.zones))
        np.maximum.at(highest, zone_of, ratio)
        return (self._demands[zone_of] == MAIN) | (ratio >= _NOTABLE_PEAK * highest[zone_of])

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        within, inner_zones = self._within(weights)
        inner_ratio = self._power_at(weights, within) / self._at(within, inner_zones).level
        found = [lines.extrema(weights, is_boundary) for lines, is_boundary in self._lines]
        found.append((within, inner_zones, inner_ratio))
        vectors, zone_of, ratio = map(np.concatenate, zip(*found, strict=True))
        on_boundary = [*(is_boundary for _, is_boundary in self._lines), True]
        kept = np.repeat(on_boundary, [len(part[1]) for part in found])
        kept |= self._notable(zone_of, ratio)
        vectors, zone_of = vectors[kept], zone_of[kept]
        if not exact:
            return self._at(vectors, zone_of), np.maximum(ratio[kept], 0)
        ratio = self._power_at(weights, vectors) / self._at(vectors, zone_of).level
        for number in np.unique(zone_of):
            zone, mine = self.zones[number], np.flatnonzero(zone_of == number)
            if zone.demand == MAIN:
                near = mine[ratio[mine] <= _RIVAL_DIP * ratio[mine].min()]
            else:
                near = mine[ratio[mine] >= _RIVAL_PEAK * ratio[mine].max()]
            vectors[near], ratio[near] = self._climb(weights, vectors[near], ratio[near], zone)
        return self._at(vectors, zone_of), ratio
