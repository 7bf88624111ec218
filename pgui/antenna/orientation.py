"""Which way each element faces: its normal, and its roll about its own axis.

An element is first rolled about its own +z, from +x towards +y. Its +z then goes to the normal by
the shortest turn. With that rotation R, its field is R f(Rᵀu).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna import geometry
from pgui.common import InputError, Ints, Real

BROADSIDE = (0.0, 0.0, 1.0)
_SAME_DIRECTION = 1e-9
"""Unit vectors that differ by less are equal, and a vector this short has no direction."""
_STRAIGHT_BACK = 1e-6
"""A normal this near to -z has no one shortest turn. It takes a half turn about y, as its
neighbours on a cylinder do."""
_QUARTER_TURNS = np.array([[0, 3], [1, 2]])
"""The rolls of a 2 × 2 group, by column and row, which rise counterclockwise."""
_SAME_ROW_WL = 1e-6


def as_normals(values: ArrayLike, count: int) -> tuple[tuple[float, float, float], ...]:
    """``count`` rows of nx, ny, nz, which keep the lengths that were typed; empty if all are +z."""
    given = np.asarray(values, float)
    if not given.size:
        return ()
    if given.shape != (count, 3):
        raise InputError(f"The normals need nx, ny and nz for each of the {count} elements.")
    lengths = np.linalg.norm(given, axis=1, keepdims=True)
    if (bad := np.flatnonzero(~(np.isfinite(lengths) & (lengths > _SAME_DIRECTION)))).size:
        raise InputError(
            f"The normal of element {bad[0] + 1} has no direction. Give nx, ny and nz as numbers "
            "that are not all 0."
        )
    if np.abs(given / lengths - BROADSIDE).max() < _SAME_DIRECTION:
        return ()
    return tuple(map(tuple, (given + 0.0).tolist()))


def as_rolls(values: ArrayLike, count: int) -> tuple[float, ...]:
    """``count`` rolls in degrees; empty if all are 0."""
    given = np.asarray(values, float)
    if given.size and given.shape != (count,):
        raise InputError(f"There are {given.size} rolls for {count} elements.")
    if (bad := np.flatnonzero(~(np.abs(given) <= 1e6))).size:
        raise InputError(f"The roll of element {bad[0] + 1} is not an angle.")
    return tuple((given + 0.0).tolist()) if given.any() else ()


def rotations(normals: Real, rolls_deg: Real) -> Real:
    """R (N, 3, 3) of unit normals (N, 3) and rolls (N,). Its columns are the element's own x, y
    and z in the array's frame."""
    sine = np.hypot(normals[:, 0], normals[:, 1])
    tilt = np.arctan2(sine, normals[:, 2])
    straight_back = (sine < _STRAIGHT_BACK) & (normals[:, 2] < 0)
    heading = np.where(straight_back, 0, np.arctan2(normals[:, 1], normals[:, 0]))
    return _about_z(heading) @ _about_y(tilt) @ _about_z(np.radians(rolls_deg) - heading)


def _about_z(angle: Real) -> Real:
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros(angle.size)
    return np.moveaxis(
        np.array([[cos, -sin, zero], [sin, cos, zero], [zero, zero, zero + 1]]), 2, 0
    )


def _about_y(angle: Real) -> Real:
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros(angle.size)
    return np.moveaxis(
        np.array([[cos, zero, sin], [zero, zero + 1, zero], [-sin, zero, cos]]), 2, 0
    )


def _ranks(values: Real) -> Ints:
    return np.unique(np.rint(values / _SAME_ROW_WL), return_inverse=True)[1]


def sequential_rolls_deg(positions_wl: Real, normals: Real) -> Real:
    """Rolls (N,) for sequential rotation: 0°, 90°, 180° and 270° round each group of 2 × 2.

    Rows are elements of one y. Where there is one row, or the elements form no rows, each is rolled
    by 90° more than the one before it in the list.
    """
    row = _ranks(positions_wl[:, 1])
    if row.max() == 0 or np.median(np.bincount(row)[row]) < min(3, row.max() + 1):
        return 90.0 * (np.arange(row.size) % 4)
    lattice = geometry.find_lattice(positions_wl)
    if lattice is not None and np.isin(lattice.column[row == 0], lattice.column[row == 1]).any():
        column = lattice.column
    else:  # staggered rows, or rows that bend round a cylinder
        along = np.arctan2(normals[:, 0], normals[:, 2])
        along = along if np.ptp(along) > _SAME_DIRECTION else positions_wl[:, 0]
        column = np.zeros(row.size, int)
        for number in range(row.max() + 1):
            column[row == number] = _ranks(along[row == number])
    return 90.0 * _QUARTER_TURNS[column % 2, row % 2]
