"""Several named beams drawn together, and the gain that the best of them gives."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Real, Steps, list_some
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.studies.beams.solving import axes_of
from pgui.studies.codebooks.best_beam import Beams, coverage_steps
from pgui.studies.codebooks.codebook import Codebook
from pgui.studies.codebooks.tiling import Sector

_DRAWN_ANGLES = 1801
"""A sample every 0.1°."""


class _MixedBeams(Beams):
    """Beams in one frame of angles, each in its own polarization, kind of gain and band."""

    def __init__(self, results: Sequence[Result]) -> None:
        super().__init__(results)
        alike: dict[Hashable, list[int]] = {}
        for index, result in enumerate(results):
            design = result.design
            alike.setdefault((design.polarization, design.gain, design.band_hz), []).append(index)
        self._count = len(results)
        self._parts = [(places, Beams([results[i] for i in places])) for places in alike.values()]

    def gains_dbi(self, places_deg: Real) -> Real:
        gains = np.empty((len(places_deg), self._count))
        for places, beams in self._parts:
            gains[:, places] = beams.gains_dbi(places_deg)
        return gains


@dataclass(frozen=True, eq=False)
class Overlay:
    """``book`` holds the beams of these ``names``, judged together as a codebook's are.
    ``covering`` counts those that the coverage is of.

    ``left_out`` names those that are asked along another cut, or on a cut where these are not.
    """

    names: list[str]
    book: Codebook
    covering: int
    left_out: list[str]

    def __str__(self) -> str:
        book, count = self.book, self.covering
        (low, high), (bottom, top) = book.sector.azimuth_deg, book.sector.elevation_deg
        over, at = f"from {low:.4g}° to {high:.4g}°", f"{book.worst_at_deg:.1f}°"
        if not book.sector.is_line:
            over = f"over azimuth {low:.4g}° to {high:.4g}°, elevation {bottom:.4g}° to {top:.4g}°"
            at = f"({at}, {book.worst_elevation_deg:.1f}°)"
        whose = f"The best of {count} beams" if count > 1 else "The beam"
        text = f"{whose} gives at least {book.worst_dbi:.2f} dBi {over}, lowest at {at}."
        others = f" Not drawn, being on other axes: {list_some(self.left_out)}."
        text += " Difference beams do not count." * (count < len(self.names))
        return text + others * bool(self.left_out)


def _sector_of(results: Sequence[Result], held_deg: tuple[float, float]) -> Sector:
    """Beams in one row cover the line between their outer edges. Several rows are judged between
    their centres, since the corners beyond them are no beam's."""
    beams = [result.design.beam for result in results]
    elevations = np.clip([beam.elevation_deg for beam in beams], -90, 90)
    is_row = np.ptp(elevations) == 0 or np.ptp([beam.center_deg for beam in beams]) == 0
    edges = [b.center_deg + side * is_row * b.beamwidth_deg / 2 for b in beams for side in (-1, 1)]
    all_round = np.ptp(edges) >= 360  # wherever the first beam lies
    azimuths = np.clip([-180, 180] if all_round else edges, *held_deg)
    return Sector((azimuths.min(), azimuths.max()), (elevations.min(), elevations.max()))


def overlay_steps(
    results: Mapping[str, Result], like: Result, listed: Sequence[str]
) -> Steps[Overlay]:
    """Of these ``results`` by name, those whose angles are counted as those of ``like``, which is
    one of them. The coverage numbers a beam by the place of its name in ``listed``.

    A difference beam is drawn, but covers nothing while any other beam is there.
    """

    shown = {name: each for name, each in results.items() if axes_of(each) == axes_of(like)}
    with one_blas_thread():
        beams = _MixedBeams(drawn := list(shown.values()))
        held_deg = (-180, 180) if like.design.beam.whole_sphere else beams.own.cut_range_deg
        sums = {n: each for n, each in shown.items() if not each.design.beam.is_difference} or shown
        covering = list(sums.values())
        sector = _sector_of(covering, held_deg)
        coverage = yield from coverage_steps(_MixedBeams(covering), sector)
        places = {name: place for place, name in enumerate(listed)}
        coverage = replace(coverage, beam=np.array([places[name] for name in sums])[coverage.beam])
        angles, gains = np.empty(0), np.empty((len(drawn), 0))
        if sector.is_line:
            angles = np.linspace(held_deg[0], held_deg[1], _DRAWN_ANGLES)
            elevations = np.full(angles.size, sector.elevation_deg[0])
            gains = beams.gains_dbi(np.column_stack([angles, elevations])).T
    book = Codebook(drawn, sector, coverage, angles, gains, tiled=False)
    return Overlay(list(shown), book, len(sums), [name for name in results if name not in shown])
