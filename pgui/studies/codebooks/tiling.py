"""Where to aim beams so that their mainlobes cover a sector. Importing it loads no solver."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

import numpy as np

from pgui.common import InputError, require_range
from pgui.synthesis.beam import Beam

Span: TypeAlias = tuple[float, float]
Aim: TypeAlias = tuple[float, float]
"""A beam's centre: azimuth and elevation in degrees. On a cut, θ and 0."""

MAX_BEAMS = 2000
_ROUNDING = 1e-9


def _check_span(name: str, span_deg: Span, furthest_deg: float) -> None:
    low, high = span_deg
    if not -furthest_deg <= low <= high <= furthest_deg:
        raise InputError(
            f"{name} must run upwards within ±{furthest_deg:g}°, not {low:g}° to {high:g}°."
        )


@dataclass(frozen=True)
class Sector:
    """The directions between two azimuths and two elevations. With equal ends it is a line."""

    azimuth_deg: Span
    elevation_deg: Span = (0.0, 0.0)

    def __post_init__(self) -> None:
        for name in ("azimuth_deg", "elevation_deg"):
            low, high = getattr(self, name)
            object.__setattr__(self, name, (float(low), float(high)))
        _check_span("A sector", self.azimuth_deg, 180)
        _check_span("A sector's elevation", self.elevation_deg, 90)

    @property
    def is_line(self) -> bool:
        return self.elevation_deg[0] == self.elevation_deg[1]


def tile(low_deg: float, high_deg: float, beamwidth_deg: float) -> list[float]:
    """The centres of the fewest evenly spaced beams that cover an interval."""
    if not -180 <= low_deg < high_deg <= 180 or beamwidth_deg <= 0:
        raise InputError("A sector must run upwards, and tiling it needs a beamwidth over 0°.")
    count = _count(high_deg - low_deg, beamwidth_deg)
    require_range("The number of beams", count, 1, MAX_BEAMS)
    if count == 1:
        return [(low_deg + high_deg) / 2]
    half = beamwidth_deg / 2
    return np.linspace(low_deg + half, high_deg - half, count).round(9).tolist()


def _count(length: float, pitch: float) -> int:
    return max(math.ceil(length / pitch - _ROUNDING), 1)


def _widest_cosine(low_deg: float, high_deg: float) -> float:
    """The most that a degree of azimuth is on the sphere, between these elevations."""
    return math.cos(math.radians(min(max(0.0, low_deg), high_deg)))


def _cones_in_cells(sector: Sector, radius_deg: float, rows: int) -> list[Aim]:
    """Equal rows, each cut into the fewest cells whose corners one cone reaches."""
    (left, right), edges = sector.azimuth_deg, np.linspace(*sector.elevation_deg, rows + 1)
    half_height = (edges[1] - edges[0]) / 2
    if half_height >= radius_deg:
        return []
    chord, aims = 2 * math.sqrt(radius_deg**2 - half_height**2), []
    for low in edges[:-1]:
        count = _count((right - left) * _widest_cosine(low, low + 2 * half_height), chord)
        if count > MAX_BEAMS:
            return []
        aims += [
            (left + (right - left) * (n + 0.5) / count, low + half_height) for n in range(count)
        ]
    return aims


def _cones_staggered(sector: Sector, radius_deg: float, rows: int, halves: int) -> list[Aim]:
    """Rows that are ``halves`` half pitches long, each shifted by half a pitch from the last.

    Neighbours in a row cross ``reach`` from its line. The next row's cones lie over those
    crossings, so it may be a whole radius further away.
    """
    (left, right), (low, high) = sector.azimuth_deg, sector.elevation_deg
    half_pitch = (right - left) / halves
    reach_squared = radius_deg**2 - (half_pitch * _widest_cosine(low, high)) ** 2
    if reach_squared <= 0:
        return []
    reach = math.sqrt(reach_squared)
    squeeze = (high - low) / (2 * reach + (rows - 1) * (radius_deg + reach))
    if squeeze > 1:
        return []
    return [
        (left + n * half_pitch, low + squeeze * (reach + row * (radius_deg + reach)))
        for row in range(rows)
        for n in range(1 - row % 2, halves + 1, 2)
    ]


def _cone_layouts(sector: Sector, radius_deg: float) -> Iterator[list[Aim]]:
    """Each covers the sector in the plane of azimuth and elevation. No distance on the sphere is
    longer than it is in that plane, so each covers it on the sphere too."""
    width, height = np.ptp(sector.azimuth_deg), np.ptp(sector.elevation_deg)
    least = width * _widest_cosine(*sector.elevation_deg) * height / (math.pi * radius_deg**2)
    require_range("The number of beams", math.ceil(max(least, height / radius_deg)), 1, MAX_BEAMS)
    # Cells that are over twice as long as wide waste more than they could save.
    row_counts = range(_count(height, 2 * radius_deg), _count(height, 0.8 * radius_deg) + 2)
    for rows in row_counts:
        yield _cones_in_cells(sector, radius_deg, rows)
    for rows in row_counts:
        tried = range(2, _count(width, 0.4 * radius_deg) + 2)
        layouts = (_cones_staggered(sector, radius_deg, rows, halves) for halves in tried)
        yield next(filter(None, layouts), [])


def _tile_with_cones(sector: Sector, beam: Beam) -> list[Aim]:
    radius_deg = beam.beamwidth_deg / 2
    lowest_cosine = (-1 if beam.whole_sphere else math.sin(math.radians(radius_deg))) - _ROUNDING
    in_front = [
        aims
        for aims in _cone_layouts(sector, radius_deg)
        if aims and np.cos(np.radians(aims)).prod(axis=1).min() >= lowest_cosine
    ]
    if not in_front:
        raise InputError(
            f"Cones of {beam.beamwidth_deg:g}° cannot cover this sector without reaching beyond "
            "endfire. Narrow them or the sector, or choose the region box."
        )
    return [(round(float(az), 6), round(float(el), 6)) for az, el in min(in_front, key=len)]


def tile_sector(sector: Sector, beam: Beam) -> list[Aim]:
    """Row by row from the lowest. Every direction of the sector lies in some beam's mainlobe."""
    azimuths = tile(*sector.azimuth_deg, beam.beamwidth_deg)
    if sector.is_line:
        return [(azimuth, sector.elevation_deg[0]) for azimuth in azimuths]
    if not beam.region_at().has_height:
        return _tile_with_cones(sector, beam)
    elevations = tile(*sector.elevation_deg, beam.box_height_deg)
    return [(azimuth, elevation) for elevation, azimuth in product(elevations, azimuths)]


def _spanned(centres_deg: Sequence[float], size_deg: float, furthest_deg: float = 90) -> Span:
    """Beams that reach all the way round span the whole circle, wherever the first one lies."""
    low, high = min(centres_deg) - size_deg / 2, max(centres_deg) + size_deg / 2
    if high - low >= 360 - _ROUNDING:
        return -furthest_deg, furthest_deg
    return max(low, -furthest_deg), min(high, furthest_deg)


def _wrapped(azimuths_deg: Sequence[float]) -> list[float]:
    """All round an array, azimuths may also be given from 0° to 360°."""
    return [azimuth - 360 if 180 < azimuth <= 360 else azimuth for azimuth in azimuths_deg]


def lay_out(
    beam: Beam,
    sector_deg: Span | None = None,
    elevation_sector_deg: Span | None = None,
    centers_deg: Sequence[float] | None = None,
    elevations_deg: Sequence[float] | None = None,
) -> tuple[list[Aim], Sector]:
    """A codebook's beams and the sector that it is judged over.

    An angle with no list is tiled, and one with no sector spans its beams. With no word of
    elevation, both keep to the beam's own.
    """
    if beam.on_cut and (elevation_sector_deg is not None or elevations_deg is not None):
        raise InputError("Beams on a cut have no elevation. Choose the region cone or box.")
    furthest_deg = beam.furthest_azimuth_deg
    if beam.whole_sphere and centers_deg is not None:
        centers_deg = _wrapped(centers_deg)
    for listed, limit_deg in ((centers_deg, furthest_deg), (elevations_deg, 90)):
        if listed is not None:
            require_range("The number of beams", len(listed), 1, MAX_BEAMS)
            for centre in listed:
                require_range("A beam's centre", centre, -limit_deg, limit_deg, "°")
    if sector_deg is None:
        if centers_deg is None:
            raise InputError("Give the beams' centres, or a sector to tile.")
        sector_deg = _spanned(centers_deg, beam.beamwidth_deg, furthest_deg)
    _check_span("A sector", sector_deg, furthest_deg)
    height_deg = beam.box_height_deg if beam.region_at().has_height else beam.beamwidth_deg
    if elevation_sector_deg is None:
        own = beam.elevation_deg, beam.elevation_deg
        elevation_sector_deg = (
            own if elevations_deg is None else _spanned(elevations_deg, height_deg)
        )
    sector = Sector(sector_deg, elevation_sector_deg)
    if centers_deg is None and elevations_deg is None:
        aims = tile_sector(sector, beam)
    else:
        if centers_deg is None:
            centers_deg = tile(*sector_deg, beam.beamwidth_deg)
        if elevations_deg is None:
            low, high = sector.elevation_deg
            elevations_deg = [low] if sector.is_line else tile(low, high, height_deg)
        aims = [(float(az), float(el)) for el, az in product(elevations_deg, centers_deg)]
    require_range("The number of beams", len(aims), 1, MAX_BEAMS)
    return aims, sector
