"""A cone or a box, with sidelobes over the rest of the front hemisphere."""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Ints, Real
from pgui.synthesis.beam import Beam
from pgui.synthesis.regions.chart import chart_of
from pgui.synthesis.regions.coverage import MAIN, SIDE, Coverage, Samples, power_of, vertex
from pgui.synthesis.regions.shapes import Cone, zones_of

_STENCIL = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)])
_NEAR_HORIZON_DEG = (78, 82, 86)
"""Rings that are searched too, as a grid in (u, v) has few points there."""


def _samples(vectors: Real, zone: int | Ints) -> Samples:
    return Samples(*spherical_angles(vectors), np.broadcast_to(zone, len(vectors)))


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


class SkyCoverage(Coverage):
    def __init__(self, radiator: Radiator, beam: Beam, transition_deg: float) -> None:
        super().__init__(radiator, beam, transition_deg)
        self.margin_db = 0.08 if radiator.count > 100 else 0.03
        self.zones = zones_of(beam, transition_deg, radiator.cut_phi_deg)
        self._chart = chart_of(radiator)
        self._lobe = float(self._chart.lobe.min())
        runs = []
        for number, zone in enumerate(self.zones):
            step = self._lobe / 12
            found = zone.edges(step)
            for theta in _NEAR_HORIZON_DEG if self._chart.is_uv else ():
                found += zone.along(Cone(0, 0, theta).outline()[0], 1.5 * step)
            runs += [(number, run) for run in found]
        self._curve = np.vstack([run for _, run in runs])
        sizes = np.array([len(run) for _, run in runs])
        self._curve_zone = np.repeat([number for number, _ in runs], sizes)
        self._from_start = np.concatenate([np.arange(size) for size in sizes])
        self._from_end = np.repeat(sizes, sizes) - 1 - self._from_start
        mainlobe = self._curve[self._curve_zone == MAIN]
        for number, zone in enumerate(self.zones[2:], 2):
            own = self._curve[self._curve_zone == number]
            if zone.holds(mainlobe).any() or self.zones[MAIN].holds(own).any():
                raise self.refuse_overlap(number)
        self._curve_fields = radiator.table(*spherical_angles(self._curve))

    def samples(self, per_lobe: float, step_deg: float | None = None) -> Samples:
        chart, parts = self._chart, []
        for number, zone in enumerate(self.zones):
            if not np.isfinite(self.limits[number]):
                continue
            step = chart.lobe / per_lobe if step_deg is None else np.radians([step_deg] * 2)
            if np.prod(2 * chart.radius / step) > 1e6:
                raise InputError(
                    f"A step of {step_deg:g}° gives too many samples. Use a wider one."
                )
            axes = [s * np.arange(-(chart.radius // s), chart.radius // s + 1) for s in step]
            places = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
            inner = chart.vectors(places[np.linalg.norm(places, axis=1) < chart.radius])
            edges = zone.edges(0.8 * float(step.min()))
            parts.append(_samples(np.vstack([inner[zone.holds(inner)], *edges]), number))
        return Samples.joined(parts)

    def _power_at(self, weights: Complex, vectors: Real) -> Real:
        return power_of(self.radiator.field(weights, *spherical_angles(vectors)))

    def _on_edges(self, weights: Complex) -> tuple[Real, Ints, Real]:
        sign = np.where(self._curve_zone == MAIN, -1.0, 1.0)
        height = sign * power_of(self._curve_fields @ weights.astype(np.complex64))
        depth = np.minimum(self._from_start, self._from_end)
        turn = (height >= np.roll(height, 1)) & (height > np.roll(height, -1))
        at = np.flatnonzero((turn & (depth > 0)) | (depth == 1))
        offset, top = vertex(height[at - 1], height[at], height[at + 1])
        before, here, after = (self._curve[at + k] for k in (-1, 0, 1))
        s = offset[:, None]
        vectors = here + s * (after - before) / 2 + s**2 * (after - 2 * here + before) / 2
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        vectors[:, 2] = np.abs(vectors[:, 2])
        ends = np.flatnonzero(depth == 0)
        both = np.concatenate([at, ends])
        power = sign[both] * np.concatenate([top, height[ends]])
        return np.vstack([vectors, self._curve[ends]]), self._curve_zone[both], power

    def _turns(self, weights: Complex) -> tuple[Real, Real, Real]:
        """The chart's peaks (sign 1) and dips (-1) in view: directions, signs, and sign · power."""
        chart = self._chart
        grid = chart.power(weights)
        rise_a, rise_b = np.diff(grid, axis=0) > 0, np.diff(grid, axis=1) > 0
        before, after = rise_a[:-1, 1:-1], rise_a[1:, 1:-1]
        turn = (before != after) & (rise_b[1:-1, :-1] == before) & (rise_b[1:-1, 1:] == after)
        i, j = np.nonzero(turn)
        sign = np.where(before[i, j], 1.0, -1.0)
        patch = sign * grid[i + 1 + _STENCIL[:, :1], j + 1 + _STENCIL[:, 1:]]
        places = np.column_stack([chart.axes[0][i + 1], chart.axes[1][j + 1]])
        places += chart.step * _summit(patch)
        visible = np.linalg.norm(places, axis=1) <= chart.radius
        return chart.vectors(places[visible]), sign[visible], patch[4, visible]

    def _within(self, weights: Complex) -> tuple[Real, Ints, Real]:
        vectors, sign, height = self._turns(weights)
        chosen, zones = [], []
        for number, zone in enumerate(self.zones):
            mine = np.flatnonzero(((sign < 0) == (number == MAIN)) & zone.holds(vectors))
            if number != MAIN:  # every dip counts, as a null can hide between grid points
                mine = mine[height[mine] >= 0.5 * height[mine].max(initial=0)]
            chosen.append(mine)
            zones.append(np.full(mine.size, number))
        vectors = vectors[np.concatenate(chosen)]
        return vectors, np.concatenate(zones), self._power_at(weights, vectors)

    def _climb(
        self, weights: Complex, vectors: Real, power: Real, number: int
    ) -> tuple[Real, Real]:
        """Follow each direction to its peak, or in the mainlobe its dip, without leaving the zone.

        Steps are angles, not places on the chart, where the element's fall to the horizon is
        abrupt.
        """
        sign, lanes = -1.0 if number == MAIN else 1.0, np.arange(len(vectors))
        for share in (0.08, 0.04, 0.015):
            theta, phi = spherical_angles(vectors)
            stretch = 1 / np.maximum(vectors[:, 2:], 0.3) if self._chart.is_uv else 1
            axes = np.stack(
                [stretch * unit_vectors(theta + 90, phi), unit_vectors(90, phi + 90)], 1
            )
            axes *= share * min(self._lobe, 0.2)
            around = vectors + np.einsum("sa,kad->skd", _STENCIL, axes)
            around /= np.linalg.norm(around, axis=-1, keepdims=True)
            around[..., 2] = np.abs(around[..., 2])
            heights = sign * self._power_at(weights, around.reshape(-1, 3)).reshape(9, -1)
            top = vectors + np.einsum("ka,kad->kd", _summit(heights), axes)
            top /= np.linalg.norm(top, axis=-1, keepdims=True)
            top[:, 2] = np.abs(top[:, 2])
            trials = np.concatenate([around, top[None]])
            heights = np.vstack([heights, sign * self._power_at(weights, top)])
            heights[~self.zones[number].holds(trials)] = -np.inf
            heights[4] = sign * power
            best = heights.argmax(axis=0)
            vectors, power = trials[best, lanes], sign * heights[best, lanes]
        return vectors, power

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        on_edges = self._on_edges(weights)
        if exact:
            on_edges = (*on_edges[:2], self._power_at(weights, on_edges[0]))
        vectors, zones, power = map(
            np.concatenate, zip(on_edges, self._within(weights), strict=True)
        )
        for number in np.unique(zones) if exact else ():
            mine = np.flatnonzero(zones == number)
            worst = power[mine].min() if number == MAIN else power[mine].max()
            near = mine[power[mine] <= 4 * worst if number == MAIN else power[mine] >= 0.85 * worst]
            vectors[near], power[near] = self._climb(weights, vectors[near], power[near], number)
        return _samples(vectors, zones), np.maximum(power, 0)

    def transition_lobes(self, weights: Complex) -> Samples:
        vectors, sign, _ = self._turns(weights)
        apart = self.zones[MAIN].shape.depth_deg(vectors) < -np.degrees(0.5 * self._lobe)
        return _samples(vectors[(sign > 0) & apart & ~self.zones[SIDE].holds(vectors)], SIDE)

    def offsets(self, mainlobe: Samples) -> Real:
        uv = unit_vectors(mainlobe.theta_deg, mainlobe.phi_deg)[:, :2]
        return uv - (uv.max(axis=0) + uv.min(axis=0)) / 2
