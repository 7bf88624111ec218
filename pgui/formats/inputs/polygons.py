"""Polygon files: a row for each corner, as azimuth and elevation, u and v, or θ and φ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_cosines, unit_vectors
from pgui.common import InputError, Mask, Real
from pgui.formats.tables.columns import Columns, Layout, TableChoices, read_columns
from pgui.formats.tables.labels import numbers_in
from pgui.formats.tables.quantities import Quantity
from pgui.formats.tables.table import csv_bytes
from pgui.formats.units import ANGLE_UNITS
from pgui.synthesis.beam import Beam

_AZIMUTH = Quantity("azimuth", "azimuth azim az azimuth_angle", ANGLE_UNITS)
_ELEVATION = Quantity("elevation", "elevation elev el elevation_angle", ANGLE_UNITS)
_U, _V = Quantity("u", "u", exact=True), Quantity("v", "v", exact=True)
_THETA, _PHI = Quantity("theta", "theta θ", ANGLE_UNITS), Quantity("phi", "phi φ ϕ", ANGLE_UNITS)
_PAIRS = ((_AZIMUTH, _ELEVATION), (_U, _V), (_THETA, _PHI))
_CORNER = Quantity("corner", "corner vertex point order", exact=True)
_AREA = Quantity("polygon", "polygon beam region area zone contour", exact=True)
_LAYOUT = Layout(
    (*(quantity for pair in _PAIRS for quantity in pair), _CORNER, _AREA),
    lambda found: any({first.name, second.name} <= found for first, second in _PAIRS),
    "azimuth_deg and elevation_deg, u and v, or theta_deg and phi_deg",
)
_ROUNDING = 1e-6


@dataclass(frozen=True)
class LoadedPolygon:
    """``corners_deg`` are azimuths and elevations."""

    corners_deg: tuple[tuple[float, float], ...]
    notes: tuple[str, ...]


def _refuse_rows(columns: Columns, bad: Mask, cause: str) -> None:
    if bad.any():
        raise InputError(f"{columns.source}, line {columns.table.lines[bad.argmax()]}: {cause}.")


def _corners_deg(columns: Columns, phi_deg: float, whole_sphere: bool) -> Real:
    """(K, 2)."""
    furthest = 180 if whole_sphere else 90
    pair, *others = (pair for pair in _PAIRS if all(quantity in columns for quantity in pair))
    if others:
        columns.notes.append(f"{columns.source}: read by {pair[0].name} and {pair[1].name}.")
    if pair[0] is _U:
        uv = np.column_stack([columns.values(quantity)[0] for quantity in pair])
        _refuse_rows(columns, np.hypot(*uv.T) > 1 + _ROUNDING, "u² + v² is over 1")
        return np.column_stack(azimuth_elevation(from_cosines(uv), phi_deg))
    first, second = (columns.degrees(quantity) for quantity in pair)
    if pair[0] is _THETA:
        _refuse_rows(columns, np.abs(first) > furthest, "the corner lies behind the array")
        return np.column_stack(azimuth_elevation(unit_vectors(first, second), phi_deg))
    corners = np.column_stack([np.where(first > 180, first - 360, first), second])
    what = "the elevation" if whole_sphere else "the angles"
    beyond = (np.abs(corners) > [furthest, 90]).any(axis=1)
    _refuse_rows(columns, beyond, f"{what} must be from -90° to 90°")
    return corners


def _put_in_order(columns: Columns) -> None:
    """The corners of one polygon, by their numbers where they have any."""
    table = columns.table
    if _AREA in columns:
        areas = np.array(table.texts(columns.place(_AREA)))
        _refuse_rows(
            columns, (areas != areas[0]) & (areas != ""), "a second polygon begins. Keep one"
        )
    if _CORNER in columns:
        numbers = numbers_in(table.texts(columns.place(_CORNER)))
        if numbers is not None and len(set(numbers)) == len(numbers):
            columns.table = table.only(np.argsort(numbers))


def read_polygon(
    path: Path,
    phi_deg: float = 0.0,
    choices: TableChoices | None = None,
    whole_sphere: bool = False,
) -> LoadedPolygon:
    """u, v, θ and φ are the array's own. Azimuth runs along the design's cut, at ``phi_deg``.

    Only for a beam on the ``whole_sphere`` may corners lie behind the array.
    """
    columns = read_columns(path, _LAYOUT, choices)
    _put_in_order(columns)
    corners = _corners_deg(columns, phi_deg, whole_sphere).round(9) + 0.0
    if len(corners) > 1 and np.abs(corners[-1] - corners[0]).max() <= _ROUNDING:
        corners = corners[:-1]
    try:
        beam = Beam(
            0.0, region="polygon", corners_deg=tuple(map(tuple, corners)), whole_sphere=whole_sphere
        )
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    return LoadedPolygon(beam.corners_deg, tuple(dict.fromkeys(columns.notes)))


def polygon_csv(corners_deg: Sequence[tuple[float, float]]) -> bytes:
    return csv_bytes(["azimuth_deg", "elevation_deg"], corners_deg)
