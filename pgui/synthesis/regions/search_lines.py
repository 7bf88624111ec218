"""Lines of close samples along which a zone is searched, where an even grid would miss a peak.

A grid that resolves the array's lobes misses three things:

- the boundary of a zone, where its worst level mostly lies;
- the ripples in a narrow, deep zone, which holds several nulls however narrow it is;
- the corner that the pattern has along the horizon of each turned element.

The verdict and the Monte Carlo trials search the same lines.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pgui.antenna.directions import unit_vectors, within_half_turn
from pgui.common import Ints, Real
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.extents import Patch
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone

_DEEP_DB = -25.0
"""Under this level a ceiling may be held by nulls that lie closer together than the lobes."""
_ROUND_A_ZONE, _ROUND_A_DEEP_ZONE = 64, 144
"""The fewest samples of a boundary, however short. Round a null of order n the power has 2n peaks,
and 12 samples to each place it within 0.001 dB. A deep zone may hold one of order 6."""
_THIN_LOBES = 1.0
"""A deep zone whose middle lies within so many lobes of its edge is searched along contours."""
_CONTOURS = 1 - np.cos(np.linspace(0, np.pi / 2, 8))[1:]
"""Their depths, as shares of the middle's. Ripples crowd towards an edge, as Chebyshev's do."""
_LEAST_FORESHORTENING = 0.05
_NEAR_HORIZON_DEG = (72, 78, 82, 86)
"""Rings that are searched too, as a grid in (u, v) has few points there."""
_RING_STEPS = 1.5
"""Such a ring lies within its zone, so its samples may be this much further apart."""
_BESIDE_POLE_DEG = 0.02
"""Ludwig-3 has no one direction at θ = 180°, nor have Eθ and Eφ at either pole, so the power
jumps there. It is searched on a ring this near."""
_MOST_GROUND_PLANES = 64
"""Where the elements face more ways, each corner is slight, and only so many are searched."""
_NARROW_STEPS = 64
"""On a cut, a deep zone that spans fewer steps of the grid gets this many samples of its own."""
_FEWEST_BETWEEN_CORNERS, _FEWEST_ON_SKIRT = 12, 20
"""Steps between two corners: in a zone, and on a skirt, where a rise of 0.1 dB must be seen."""
_SAME_DEG = 1e-6


def is_deep(zone: Zone, places: Real) -> bool:
    """Whether a zone other than the sidelobes' has a deep ceiling at any of these places in it."""
    is_own_ceiling = zone.demand not in (MAIN, SIDE) and len(places) > 0
    return is_own_ceiling and bool(zone.levels_db(places).min() < _DEEP_DB)


def horizons_of(view: View) -> Real:
    """The normals (K, 3), in the view's frame, of the different horizons of turned elements."""
    normals = view.radiator.ground_planes * [1, 1, -1 if view.mirrored else 1]
    if not len(normals):
        return normals
    # Elements that face opposite ways share a horizon.
    normals = normals * np.where(normals @ [0.3, 0.5, 0.81] < 0, -1, 1)[:, None]
    return normals[np.unique(normals.round(6) + 0.0, axis=0, return_index=True)[1]]


def corners_on_cut_deg(view: View) -> Real:
    """The signed θ, ascending, at which the cut crosses the horizon of a turned element."""
    normals = horizons_of(view)
    along, up = normals @ unit_vectors(90, view.radiator.cut_phi_deg), normals[:, 2]
    facing_deg = np.degrees(np.arctan2(along, up))[np.hypot(along, up) > _SAME_DEG]
    return np.unique(within_half_turn(np.append(facing_deg - 90, facing_deg + 90)).round(9))


def crowded_at_ends(low: float, high: float, steps: int) -> Real:
    """Samples at the extrema of a Chebyshev polynomial. A field that rises from an end as a square
    root, as at an element's horizon, is smooth against their number."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, steps + 1))) / 2


def lines_on_cut(zone: Zone, step_deg: float, corners_deg: Real) -> list[Real]:
    """Runs of θ that cover a zone, or none where an even grid of ``step_deg`` resolves it."""
    low, high = zone.interval.low_deg, zone.interval.high_deg
    steps = (high - low) / step_deg
    is_narrow = steps < _NARROW_STEPS and is_deep(zone, np.array([low, high]))
    if high - low < _SAME_DEG or not (is_narrow or corners_deg.size):
        return []
    within = corners_deg[(corners_deg > low + _SAME_DEG) & (corners_deg < high - _SAME_DEG)]
    fewest = _NARROW_STEPS if is_narrow else _FEWEST_BETWEEN_CORNERS
    return [
        crowded_at_ends(first, last, max(int(np.pi / 2 * (last - first) / step_deg), fewest))
        for first, last in pairwise([low, *within, high])
    ]


def rays_on_cut(starts_deg: Real, stops_deg: Real, count: int, corners_deg: Real) -> Real:
    """The θ (R, K) from each start to its stop: ``count`` even samples, or where a ray crosses the
    horizons of turned elements, more that crowd towards each, as a lobe there is very narrow."""
    if not corners_deg.size:
        return np.linspace(starts_deg, stops_deg, count, axis=1)
    turns_deg = np.concatenate([corners_deg + turn for turn in (-360, 0, 360)])
    rays = []
    for start, stop in zip(starts_deg, stops_deg, strict=True):
        low, high = sorted((start, stop))
        within = turns_deg[(turns_deg > low + _SAME_DEG) & (turns_deg < high - _SAME_DEG)]
        rays.append(np.array([start, *within[:: 1 if start < stop else -1], stop]))
    most = max(len(ends) for ends in rays) - 1
    total, theta_deg = int(np.pi / 2 * count) + most * _FEWEST_ON_SKIRT, []
    for ends in rays:
        pieces = len(ends) - 1
        share = (ends - ends[0]) / (ends[-1] - ends[0]) if pieces > 1 else np.arange(2)
        spare = total - pieces * _FEWEST_ON_SKIRT
        steps = np.diff(np.rint(share * spare)).astype(int) + _FEWEST_ON_SKIRT
        runs = [crowded_at_ends(ends[n], ends[n + 1], steps[n])[1:] for n in range(pieces)]
        theta_deg.append(np.concatenate([ends[:1], *runs]))
    return np.array(theta_deg)


@dataclass(frozen=True, eq=False)
class SkyLines:
    """Runs of unit vectors (M, 3) in one zone: along its ``boundary``, and ``within`` it."""

    boundary: list[Real]
    within: list[Real]
    is_deep: bool


def _contours(patch: Patch, boundary: Real, lobe: float, step: float, is_flat: bool) -> list[Real]:
    """Of a thin zone, whose lobes near the horizon of a flat array are wider than ``lobe``."""
    depth_deg = patch.depth_of_middle_deg
    foreshortening = max(np.abs(boundary[:, 2]).mean(), _LEAST_FORESHORTENING) if is_flat else 1
    if not 0 < np.radians(depth_deg) * foreshortening < _THIN_LOBES * lobe:
        return []
    insets = [patch.inset(share * depth_deg) for share in _CONTOURS]
    return [run for inset in insets for run in inset.outline(step)]


def _rings_deg(view: View, patch: Patch) -> list[float]:
    """The θ of the circles that are searched within a zone."""
    rings = list(map(float, _NEAR_HORIZON_DEG if view.radiator.each.is_flat else ()))
    if patch.whole_sphere:
        rings += [90, *(180 - theta for theta in rings)]
        if view.polarizations in (("x",), ("y",), ("theta",), ("phi",)):
            rings += [_BESIDE_POLE_DEG, 180 - _BESIDE_POLE_DEG]
    return rings


def lines_on_sky(view: View, zone: Zone, lobe: float, per_lobe: float) -> SkyLines:
    """With ``per_lobe`` samples to a ``lobe``, in radians, or as many more as the zone needs."""
    patch, usual_step = zone.patch, lobe / per_lobe
    rough = np.vstack([np.empty((0, 3)), *patch.edges(lobe)])
    deep, perimeter = is_deep(zone, rough), patch.perimeter or np.inf
    step = min(usual_step, perimeter / _ROUND_A_ZONE)
    if deep:
        step = min(usual_step / 2, perimeter / _ROUND_A_DEEP_ZONE)
    within = []
    for theta_deg in _rings_deg(view, patch):
        round_pole = 2 * np.pi * np.sin(np.radians(theta_deg)) / _ROUND_A_ZONE
        within += patch.ring(theta_deg, min(_RING_STEPS * usual_step, round_pole))
    normals = horizons_of(view)
    for normal in normals[:: 1 + (len(normals) - 1) // _MOST_GROUND_PLANES or 1]:
        within += patch.great_circle(normal, usual_step)
    if deep:
        within += _contours(patch, rough, lobe, 2 * step, view.radiator.each.is_flat)
    return SkyLines(patch.edges(step), within, deep)


class Runs:
    """Runs of close places (M,) or (M, 3) as one string, and the peaks of any heights along them.

    ``zone_of`` (M,) is the number that came with each place's run.
    """

    def __init__(self, runs: Sequence[tuple[Real, int]]) -> None:
        sizes = np.array([len(run) for run, _ in runs])
        self.places = np.concatenate([run for run, _ in runs])
        self.zone_of = np.repeat([number for _, number in runs], sizes)
        self._to_start = np.concatenate([np.arange(size) for size in sizes])
        self._to_end = np.repeat(sizes, sizes) - 1 - self._to_start
        self._to_nearer_end = np.minimum(self._to_start, self._to_end)

    def peaks(self, heights: Real, every_end: bool) -> tuple[Real, Ints, Real]:
        """The places, zones and heights of the peaks, each from a parabola through three samples.

        The end of a run is one if the heights rise to it, or with ``every_end`` in any case.
        """
        rises, falls = heights >= np.roll(heights, 1), heights > np.roll(heights, -1)
        is_end = self._to_nearer_end == 0
        # A peak in a run's first or last step has no sample beyond it to show a turn.
        at = np.flatnonzero((rises & falls & ~is_end) | (self._to_nearer_end == 1))
        offset, top = vertex(heights[at - 1], heights[at], heights[at + 1])
        towards_end = np.where(offset < 0, self._to_start[at], self._to_end[at]) == 1
        is_peak = (rises & falls)[at] | (towards_end & (np.abs(offset) < 1))
        at, offset, top = at[is_peak], offset[is_peak], top[is_peak]
        before, here, after = (self.places[at + shift] for shift in (-1, 0, 1))
        s = offset.reshape(-1, *[1] * (here.ndim - 1))
        places = here + s * (after - before) / 2 + s**2 * (after - 2 * here + before) / 2
        if not every_end:
            is_end &= (rises | (self._to_start == 0)) & (falls | (self._to_end == 0))
        ends = np.flatnonzero(is_end)
        return (
            np.concatenate([places, self.places[ends]]),
            self.zone_of[np.concatenate([at, ends])],
            np.concatenate([top, heights[ends]]),
        )
