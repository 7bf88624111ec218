"""Element positions, as arrays (N, 3) in wavelengths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Ints, Mask, Real, require_choice, require_range

MAX_PORTS = 16_384
"""The most elements or ports that can be listed or imported."""
COINCIDENT_WL = 1e-4
SPACING_RANGE_WL = (0.01, 1000.0)
OUTLINES = ("rectangle", "ellipse", "circle")
EQUILATERAL = 3**0.5 / 2
"""The distance between the rows of an equilateral lattice, in spacings."""


def grid(
    columns: int,
    rows: int,
    spacing_wl: float | tuple[float, float] = 0.5,
    triangular: bool = False,
    outline: str = "rectangle",
) -> Real:
    """A centred lattice with x running fastest, cut to one of the ``OUTLINES``.

    ``spacing_wl`` is one number, or the distances within a row and between rows. With one, a
    triangular lattice is equilateral.
    """
    require_range("The number of elements", min(columns, rows), 1, MAX_PORTS)
    require_range("The number of elements", columns * rows, 1, MAX_PORTS)
    require_choice("The outline", outline, OUTLINES)
    spacings = np.atleast_1d(np.asarray(spacing_wl, float))
    if spacings.shape not in ((1,), (2,)):
        raise InputError("The spacing is one number, or one for x and one for y.")
    for spacing in spacings:
        require_range("The spacing", spacing, *SPACING_RANGE_WL, " λ")
    pitch = spacings * ([1, EQUILATERAL] if triangular and spacings.size == 1 else [1, 1])
    row, column = np.divmod(np.arange(columns * rows), columns)
    points = pitch * np.column_stack([column + (0.5 * (row % 2) if triangular else 0.0), row])
    points -= points.max(axis=0) / 2
    if outline != "rectangle":
        points = points[_within(points, pitch, outline)]
    return np.pad(points, ((0, 0), (0, 1)))


def _within(points_wl: Real, pitch_wl: Real, outline: str) -> Mask:
    """Which points (N, 2) lie in the largest ellipse or circle that fits on their cells."""
    radii_wl = points_wl.max(axis=0) + pitch_wl / 2
    radii_wl = radii_wl.min() if outline == "circle" else radii_wl
    inside = ((points_wl / radii_wl) ** 2).sum(axis=1) <= 1 + 1e-9
    if not inside.any():
        raise InputError(f"No element lies within the {outline}. Add columns or rows.")
    return inside


def ring_spacing_wl(count: int, radius_wl: float) -> float:
    """The distance between neighbours on a ring of this radius."""
    require_range("The number of elements in a ring", count, 3, MAX_PORTS)
    require_range("The radius", radius_wl, 0.01, 1e5, " λ")
    return float(2 * radius_wl * np.sin(np.pi / count))


def ring(count: int, spacing_wl: float = 0.5) -> Real:
    """One ring whose neighbours are ``spacing_wl`` apart."""
    require_range("The number of elements in a ring", count, 3, MAX_PORTS)
    require_range("The spacing", spacing_wl, *SPACING_RANGE_WL, " λ")
    return _circle(count, spacing_wl / (2 * np.sin(np.pi / count)))


def concentric_rings(rings: int, spacing_wl: float = 0.5) -> Real:
    """A centre element and ``rings`` rings, ``spacing_wl`` apart, ring k holding 6k elements."""
    require_range("The number of rings", rings, 1, 70)
    require_range("The spacing", spacing_wl, *SPACING_RANGE_WL, " λ")
    circles = [_circle(6 * k, k * spacing_wl) for k in range(1, rings + 1)]
    return np.vstack([np.zeros((1, 3)), *circles])


def cylinder(
    columns: int,
    rows: int,
    spacing_wl: float | tuple[float, float] = 0.5,
    arc_deg: float | None = None,
) -> tuple[Real, Real]:
    """The positions and outward normals (N, 3) of ``rows`` rings round the y axis.

    ``spacing_wl`` is one number, or the distances along the surface within a ring and between
    rings. A whole ring starts at +z and runs towards +x. With ``arc_deg`` it is an arc about +z,
    whose first and last columns are that far apart.
    """
    y = grid(columns, rows, spacing_wl)[:, 1]
    if arc_deg is None:
        require_range("The number of elements round a cylinder", columns, 3, MAX_PORTS)
        angles = 2 * np.pi * np.arange(columns) / columns
    else:
        require_range("The number of elements along an arc", columns, 2, MAX_PORTS)
        require_range("The arc's angle", arc_deg, 0.1, 360 * (columns - 1) / columns, "°")
        angles = np.radians(np.linspace(-arc_deg / 2, arc_deg / 2, columns))
    radius_wl = np.ravel(spacing_wl)[0] / (angles[1] - angles[0])
    angles = np.tile(angles, rows)
    normals = np.column_stack([np.sin(angles), np.zeros(angles.size), np.cos(angles)])
    positions_wl = radius_wl * normals + np.outer(y, [0, 1, 0])
    return positions_wl.round(12) + 0.0, normals.round(15) + 0.0


def _circle(count: int, radius_wl: float) -> Real:
    angle = 2 * np.pi * np.arange(count) / count
    circle = radius_wl * np.column_stack([np.cos(angle), np.sin(angle), np.zeros(count)])
    return np.round(circle, 12) + 0.0


def check_positions(positions_wl: Real, allow_coincident: bool = False) -> None:
    """Refuse positions that are not numbers, and two elements in one place."""
    bad = np.flatnonzero(~(np.abs(positions_wl) < 1e6).all(axis=1))
    if bad.size:
        raise InputError(f"The position of element {bad[0] + 1} is not a number under 10⁶ λ.")
    if allow_coincident:
        return
    # Sorted along a skew line, close elements are neighbours or nearly so.
    along = positions_wl @ np.array([0.8, 0.5337, 0.2741])
    order = np.argsort(along, kind="stable")
    for gap in range(1, len(order)):
        first, second = order[:-gap], order[gap:]
        if (along[second] - along[first]).min() > COINCIDENT_WL:
            return
        close = np.linalg.norm(positions_wl[first] - positions_wl[second], axis=1) < COINCIDENT_WL
        if close.any():
            a, b = sorted((first[close][0] + 1, second[close][0] + 1))
            raise InputError(f"Elements {a} and {b} are in the same place. Move or remove one.")


def long_axis_deg(positions_wl: Real) -> float:
    """φ in [0°, 180°) along which the array is longest; 0 where no axis stands out."""
    x, y = (positions_wl[:, :2] - positions_wl[:, :2].mean(axis=0)).T
    moment = complex(x @ x - y @ y, 2 * x @ y)
    if abs(moment) <= 0.05 * (x @ x + y @ y):
        return 0.0
    angle = float(np.degrees(np.angle(moment)) / 2)
    square = 90.0 * round(angle / 90)
    return (square if abs(angle - square) < 3 else round(angle, 3)) % 180


def extent_wl(positions_wl: Real, phi_deg: float) -> float:
    """The array's length along the horizontal direction φ."""
    phi = np.radians(phi_deg)
    return float(np.ptp(positions_wl[:, :2] @ np.array([np.cos(phi), np.sin(phi)])))


def typical_spacing(positions: Real) -> float:
    """The median distance to a nearest neighbour, seen from above; 1 if there is none."""
    x, y, _ = positions.T
    gaps = np.hypot(x[:64, None] - x, y[:64, None] - y)
    nearest = float(np.median(np.where(gaps > 1e-6, gaps, np.inf).min(axis=1)))
    return nearest if np.isfinite(nearest) else 1.0


@dataclass(frozen=True, eq=False)
class Lattice:
    """Elements on a flat rectangular grid, some of whose points may be empty."""

    pitch_wl: tuple[float, float]
    shape: tuple[int, int]
    column: Ints
    row: Ints

    @property
    def lags_wl(self) -> tuple[Real, Real]:
        """Every difference between two of its points, ascending: in x, and in y."""
        x, y = (p * np.arange(1 - n, n) for p, n in zip(self.pitch_wl, self.shape, strict=True))
        return x, y


def find_lattice(positions_wl: Real) -> Lattice | None:
    """The grid on which the elements lie, if at least a quarter of its points is filled."""
    if np.ptp(positions_wl[:, 2]) > 1e-9:
        return None
    pitches, indices = [], []
    for coordinate in positions_wl[:, :2].T:
        offset = coordinate - coordinate.min()
        gaps = np.diff(np.sort(offset))
        pitch = float(gaps[gaps > 1e-9].min()) if (gaps > 1e-9).any() else 1.0
        index = np.rint(offset / pitch)
        if np.abs(index * pitch - offset).max() > 1e-8:
            return None
        pitches.append(pitch)
        indices.append(index.astype(int))
    shape = (int(indices[0].max()) + 1, int(indices[1].max()) + 1)
    if shape[0] * shape[1] > 4 * len(positions_wl):
        return None
    return Lattice((pitches[0], pitches[1]), shape, indices[0], indices[1])
