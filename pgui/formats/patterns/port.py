"""What every pattern reader returns, and the steps they share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.common import Complex, InputError, Ints, Real
from pgui.formats.units import format_frequency

MAX_DIRECTIONS = 7_000_000
"""For each pattern: a little over a 0.1° sphere."""
MAX_FREQUENCIES = 10_000


@dataclass(frozen=True, eq=False)
class PortPattern:
    """One port at one frequency. ``components`` are (T, P); see PatternSet for the rest."""

    name: str
    grid: AngleGrid
    components: dict[str, Complex]
    frequency_hz: float | None = None
    frequencies_hz: tuple[float, ...] = ()
    absolute: bool = True
    has_phase: bool = True
    incident_power_w: float | None = None
    radiated_power_w: float | None = None
    origin_m: tuple[float, ...] | None = None
    notes: tuple[str, ...] = ()


def same_frequency(a_hz: float, b_hz: float) -> bool:
    return abs(a_hz - b_hz) <= 1e-5 * abs(a_hz)


def choose_frequency(path: Path, held_hz: Sequence[float], wanted_hz: float | None) -> int:
    """The index of the wanted frequency; the first if none is wanted or the file names none."""
    for hertz in held_hz:
        if not 1e3 <= hertz <= 1e15:
            raise InputError(f"{path}: {hertz:g} Hz is no frequency of an antenna.")
    if wanted_hz is None or not held_hz:
        return 0
    nearest = int(np.argmin(np.abs(np.array(held_hz) - wanted_hz)))
    if not same_frequency(held_hz[nearest], wanted_hz):
        listed = ", ".join(map(format_frequency, held_hz[:12]))
        raise InputError(
            f"{path} has no data at {format_frequency(wanted_hz)}, only at {listed}. Every port "
            "needs the same frequency: choose one that all the files hold, or export them alike."
        )
    return nearest


def check_counts(path: Path, thetas: float, phis: float) -> int:
    """The number of directions that a header announces, if it is within the limit."""
    if min(thetas, phis) < 1 or thetas != int(thetas) or phis != int(phis):
        raise InputError(f"{path}: {thetas:g} × {phis:g} is not a count of θ and φ samples.")
    if thetas * phis > MAX_DIRECTIONS:
        raise InputError(
            f"{path} announces {thetas:,.0f} × {phis:,.0f} directions; the limit is "
            f"{MAX_DIRECTIONS:,} for each pattern. Export with a wider step."
        )
    return int(thetas * phis)


def checked_grid(path: Path, theta_deg: Real, phi_deg: Real) -> AngleGrid:
    grid = AngleGrid(theta_deg, phi_deg)
    for values in (theta_deg, phi_deg):
        if np.abs(values).max() > 360.001 or np.ptp(values) > 360.001 or 0 in np.diff(values):
            raise InputError(f"{path}: {grid} is not a range of angles within one turn.")
    if theta_deg.size < 3:
        raise InputError(
            f"{path} holds only {grid}. A pattern needs a sweep of θ: export θ from -90° to 90° "
            "on the plane of φ that holds the array's axis, or the whole sphere."
        )
    gaps = np.diff(theta_deg)
    if gaps.max() > max(15, 1.01 * np.median(gaps)) or gaps.max() > 45:
        at = int(gaps.argmax())
        raise InputError(
            f"{path} has no samples between θ = {theta_deg[at]:g}° and {theta_deg[at + 1]:g}°. "
            "Export θ in even steps of 5° or less."
        )
    return grid


def arrange(path: Path, theta_deg: Real, phi_deg: Real) -> tuple[AngleGrid, Ints]:
    """The grid that rows in any order fill, and the row (T, P) of each of its directions."""
    (thetas, row), (phis, column) = (
        np.unique(np.round(angles, 6) + 0.0, return_inverse=True) for angles in (theta_deg, phi_deg)
    )
    if thetas.size * phis.size > 4 * theta_deg.size + 100:
        raise InputError(f"{path}: its {theta_deg.size:,} rows do not lie on a grid of θ and φ.")
    grid = checked_grid(path, thetas, phis)
    check_counts(path, *grid.shape)
    place = row * phis.size + column
    counts = np.bincount(place, minlength=thetas.size * phis.size)
    if (counts != 1).any():
        odd = int(np.flatnonzero(counts != 1)[0])
        where = f"θ = {thetas[odd // phis.size]:g}°, φ = {phis[odd % phis.size]:g}°"
        if counts[odd]:
            raise InputError(f"{path} has {counts[odd]} rows for {where}, where one is expected.")
        raise InputError(f"{path} has no row for {where}. It is cut short or damaged.")
    return grid, np.argsort(place).reshape(grid.shape)


def spherical_columns(values: Real) -> dict[str, Complex]:
    """Components from values (T, P, 4): re Eθ, im Eθ, re Eφ, im Eφ."""
    return {
        "theta": values[..., 0] + 1j * values[..., 1],
        "phi": values[..., 2] + 1j * values[..., 3],
    }
