"""Each build's worst place in a zone, between the samples too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import spherical_angles
from pgui.common import Complex, Ints, Real
from pgui.hardware.builds.readers import GRID_PER_LOBE, lobe_widths, reader_at
from pgui.synthesis.regions.cut import FineCut
from pgui.synthesis.regions.search_lines import corners_on_cut_deg, lines_on_cut, lines_on_sky
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import MAIN, Zone

_EDGE_PER_LOBE = 10
_RIVAL_PEAK, _RIVAL_DIP = 0.85, 0.98
"""In field: a sample this near to its build's worst may lie beside a worse place still."""
_FEWEST_STEPS = 4
_PRECISE_UNDER_DB = -40.0
"""Under this level, the usual interpolation of the field could err by 0.1 dB."""


@dataclass(frozen=True, eq=False)
class _Piece:
    """M ``places`` of a zone, along a line or on a grid. ``around`` (3, M) or (9, M) holds each
    one's neighbours and itself, or only itself where a neighbour is missing."""

    zone: Zone
    places: Real
    around: Ints


def _with_neighbours(around: Ints) -> Ints:
    return np.where((around >= 0).all(axis=0), around, around[len(around) // 2])


def _line(zone: Zone, places: Real) -> _Piece:
    padded = np.concatenate([[-1], np.arange(len(places)), [-1]])
    return _Piece(zone, places, _with_neighbours(np.stack([padded[:-2], padded[1:-1], padded[2:]])))


def _cut_pieces(view: View, zones: Sequence[Zone]) -> Iterator[_Piece]:
    step_deg, corners_deg = view.kept(FineCut).step_deg, view.kept(corners_on_cut_deg)
    for zone in zones:
        low, high = zone.interval.low_deg, zone.interval.high_deg
        steps = max(int(np.ceil((high - low) / step_deg)), _FEWEST_STEPS)
        runs = lines_on_cut(zone, step_deg, corners_deg) or [np.linspace(low, high, steps + 1)]
        yield from (_line(zone, run) for run in runs)


def _sky_grid(view: View) -> Real:
    """Unit vectors (A, B, 3), NaN beyond the horizon, as a `Chart` lays them out."""
    flat, step = view.radiator.is_flat, lobe_widths(view.radiator) / GRID_PER_LOBE
    radius = 1.0 if flat else np.pi / 2
    if view.radiator.whole_sphere and not flat:  # a peak on the horizon needs samples beyond it
        radius += 2 * step.max()
    axes = [s * np.arange(-(radius // s), radius // s + 1) for s in step]
    places = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    distance = np.linalg.norm(places, axis=-1, keepdims=True)
    distance[distance > radius] = np.nan
    across = places if flat else places * np.sinc(distance / np.pi)
    return np.dstack([across, np.sqrt(1 - distance**2) if flat else np.cos(distance)])


def _on_grid(zone: Zone, grid: Real) -> Iterator[_Piece]:
    held = np.isfinite(grid[..., 2])
    held[held] = zone.extent.holds(grid[held])
    if held.any():
        number = np.full(np.add(held.shape, 2), -1)
        number[1:-1, 1:-1][held] = np.arange(held.sum())
        a, b = np.nonzero(held)
        around = np.array([number[a + i, b + j] for i in range(3) for j in range(3)])
        yield _Piece(zone, grid[held], _with_neighbours(around))


def _sky_pieces(view: View, zones: Sequence[Zone], with_lines: bool) -> Iterator[_Piece]:
    grid, lobe = _sky_grid(view), float(lobe_widths(view.radiator).min())
    for zone in zones:
        yield from _on_grid(zone, grid)
        if zone.patch.whole_sphere:
            yield from _on_grid(zone, grid * [1, 1, -1])
        if with_lines:
            lines = lines_on_sky(view, zone, lobe, _EDGE_PER_LOBE)
            yield from (_line(zone, run) for run in lines.boundary + lines.within)


def parabola_top(before: Real, at: Real, after: Real) -> Real:
    """The highest value of the parabola through three even samples, between the outer two."""
    slope, bend = (after - before) / 2, np.minimum(before - 2 * at + after, -1e-30)
    offset = np.clip(-slope, bend, -bend) / bend
    return at + offset * (slope + bend * offset / 2)


def _highest(heights: Real, around: Ints, rival: float, tops_only: bool) -> Real:
    """The highest (B,) of heights (M, B), from parabolas through the samples that come near it."""
    if tops_only:
        inner = (around[0] != around[-1])[:, None]
        tops = np.where(inner & (heights >= heights[around].max(axis=0)), heights, 0)
    else:
        tops = heights
    highest = tops.max(axis=0)
    place, build = np.divmod(np.flatnonzero(tops > rival * highest), heights.shape[1])
    near = heights[around[:, place], build]
    while len(near) > 1:  # along one axis and then the other, which follows a slanting ridge too
        near = parabola_top(*np.split(near, 3))
    np.maximum.at(highest, build, near[0])
    return highest


class Mesh:
    """Close samples of some zones in one view. With ``tops_only``, their edges do not count."""

    def __init__(
        self, view: View, zones: Sequence[Zone], on_cut: bool, tops_only: bool = False
    ) -> None:
        found = _cut_pieces(view, zones) if on_cut else _sky_pieces(view, zones, not tops_only)
        self._pieces, self._tops_only = list(found), tops_only
        self._scales = [
            (piece.zone.levels(piece.places) ** -0.5).astype(np.float32)[:, None]
            for piece in self._pieces
        ]
        self.width = 1
        if self._pieces:
            places = np.concatenate([piece.places for piece in self._pieces])
            along_cut = places, np.full(len(places), view.radiator.cut_phi_deg)
            angles = along_cut if on_cut else spherical_angles(places)
            precise = any(scale.max() > 10 ** (-_PRECISE_UNDER_DB / 20) for scale in self._scales)
            self._reader = reader_at(view, *angles, on_cut, precise)
            self.width = self._reader.width

    def worst(self, builds: Complex) -> Iterator[tuple[int, Real]]:
        """For each piece of a zone: its demand, and the power (B,) over its level at each build's
        lowest dip under a floor, or its highest peak under a ceiling."""
        if not self._pieces:
            return
        magnitudes, first = self._reader.magnitudes(builds), 0
        for piece, scale in zip(self._pieces, self._scales, strict=True):
            heights = magnitudes[first : first + len(scale)]
            first += len(scale)
            if piece.zone.demand == MAIN:
                heights *= -scale
                worst = -_highest(heights, piece.around, 1 / _RIVAL_DIP, tops_only=False)
            else:
                heights *= scale
                worst = _highest(heights, piece.around, _RIVAL_PEAK, self._tops_only)
            yield piece.zone.demand, np.maximum(worst, 0).astype(float) ** 2
