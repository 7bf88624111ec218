"""From a file's samples, in whatever order and ranges of angle, to a grid of θ and φ."""

from __future__ import annotations

from pathlib import Path
from typing import TypeAlias

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.patterns import SIGNED_COMPONENTS
from pgui.common import Complex, InputError, Ints, Real
from pgui.formats.patterns.port import check_counts, in_single_precision

Gridded: TypeAlias = tuple[AngleGrid, dict[str, Complex]]
"""A grid, and components (T, P) on it in single precision."""

_SLACK_DEG = 1e-3
_ORDINARY_GAP_DEG = 15.0
"""In a simulator's export, a wider gap than this among narrower ones means that rows are lost."""
_WIDEST_GAP_DEG = 45.0
_REPEAT_TOLERANCE = 1e-4
"""Two rows for one direction are the same, if they differ by less than this share of the peak."""


def signed_deg(theta_deg: Real) -> Real:
    """The same angles, from over -180° up to 180°."""
    return np.round(180 - (180 - theta_deg) % 360, 6) + 0.0


def _round_broadside(theta_deg: Real) -> tuple[Real, Ints]:
    """Ascending θ with no seam at broadside, and the row of ``theta_deg`` that each one is.

    A sweep to 360° becomes one from -180° to 180°. A whole turn is closed at the back.
    """
    rows = np.arange(theta_deg.size)
    if np.abs(theta_deg).max() > 180 + _SLACK_DEG:
        signed, first = np.unique(signed_deg(theta_deg), return_index=True)
        usual_gap = max(1.01 * np.diff(theta_deg).max(), _ORDINARY_GAP_DEG)
        if np.diff(signed).max() <= usual_gap:
            theta_deg, rows = signed, first
    low, high = theta_deg[0], theta_deg[-1]
    if _SLACK_DEG < 360 - (high - low) <= 1.01 * np.diff(theta_deg).max():
        if low > -180 + _SLACK_DEG:
            theta_deg, rows = np.append(high - 360, theta_deg), np.append(rows[-1], rows)
        if high < 180 - _SLACK_DEG:
            first_row = rows[np.searchsorted(theta_deg, low)]
            theta_deg, rows = np.append(theta_deg, low + 360), np.append(rows, first_row)
    return theta_deg, rows


def on_axes(
    path: Path,
    theta_deg: Real,
    phi_deg: Real,
    components: dict[str, Complex],
    uneven: bool = False,
) -> Gridded:
    """From components (T, P) along these axes, which may run either way."""
    rows, columns = np.argsort(theta_deg), np.argsort(phi_deg)
    grid = AngleGrid(theta_deg[rows], phi_deg[columns])
    for values in (grid.theta_deg, grid.phi_deg):
        beyond = max(np.abs(values).max(), np.ptp(values)) > 360 + _SLACK_DEG
        if beyond or 0 in np.diff(values):
            raise InputError(f"{path}: {grid} is not a range of angles within one turn.")
    if theta_deg.size < 3:
        raise InputError(
            f"{path} holds only {grid}. A pattern needs a sweep of θ: export θ from -90° to 90° "
            "on the plane of φ that holds the array's axis, or the whole sphere."
        )
    theta_deg, taken = _round_broadside(grid.theta_deg)
    gaps = np.diff(theta_deg)
    widest = _WIDEST_GAP_DEG if uneven else max(_ORDINARY_GAP_DEG, 1.01 * float(np.median(gaps)))
    if gaps.max() > min(widest, _WIDEST_GAP_DEG):
        at = int(gaps.argmax())
        raise InputError(
            f"{path} has no samples between θ = {theta_deg[at]:g}° and {theta_deg[at + 1]:g}°. "
            "Export θ in even steps of 5° or less."
        )
    return AngleGrid(theta_deg, grid.phi_deg), {
        name: in_single_precision(path, data).take(rows[taken], axis=0).take(columns, axis=1)
        for name, data in components.items()
    }


def _fill_poles(thetas: Real, phis: Real, source: Ints) -> Real:
    """Give a pole that a plane lacks the row of the opposite plane, as in a polar cut.

    ``source`` (T, P) holds each direction's row, or -1. Returns the sign (T, P) of Eθ and Eφ.
    """
    sign = np.ones(source.shape)
    for pole in np.flatnonzero(thetas % 180 == 0):
        held = source[pole] >= 0
        for column in np.flatnonzero(~held):
            opposite = held & (np.abs((phis - phis[column]) % 360 - 180) < _SLACK_DEG)
            if opposite.any():
                source[pole, column], sign[pole, column] = source[pole, opposite.argmax()], -1
    return sign


def _contradicting(columns: dict[str, Complex], taken: Ints) -> Ints:
    """The rows that differ from the row that is ``taken`` (M,) for their direction."""
    repeats = np.flatnonzero(taken != np.arange(taken.size))
    if not repeats.size:
        return repeats
    values = np.array([*columns.values()])
    apart = np.abs(values[:, repeats] - values[:, taken[repeats]]).max(axis=0)
    return repeats[apart > _REPEAT_TOLERANCE * np.abs(values).max()]


def from_rows(
    path: Path, theta_deg: Real, phi_deg: Real, columns: dict[str, Complex], signed: bool = True
) -> Gridded:
    """From a row (M,) for each direction. ``signed`` is false for magnitudes."""
    (thetas, row), (phis, column) = (
        np.unique(np.round(angles, 6) + 0.0, return_inverse=True) for angles in (theta_deg, phi_deg)
    )
    if thetas.size * phis.size > 4 * theta_deg.size + 100:
        raise InputError(f"{path}: its {theta_deg.size:,} rows do not lie on a grid of θ and φ.")
    check_counts(path, thetas.size, phis.size)
    source = np.full((thetas.size, phis.size), -1)
    source[row, column] = np.arange(row.size)
    taken = source[row, column]
    sign = _fill_poles(thetas, phis, source)
    components = {
        name: data[source] * sign if signed and name in SIGNED_COMPONENTS else data[source]
        for name, data in columns.items()
    }
    gridded = on_axes(path, thetas, phis, components)
    for at in _contradicting(columns, taken)[:1]:
        raise InputError(
            f"{path} has rows that differ for θ = {theta_deg[at]:g}°, φ = {phi_deg[at]:g}°, where "
            "one is expected."
        )
    for at, plane in np.argwhere(source < 0)[:1]:
        raise InputError(
            f"{path} has no row for θ = {thetas[at]:g}°, φ = {phis[plane]:g}°. It is cut short "
            "or damaged."
        )
    return gridded
