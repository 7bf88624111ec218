"""Regular layouts by their few numbers, and the way back from positions to those numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from pgui.antenna import geometry
from pgui.common import InputError, Real

LAYOUTS = {
    "line": "Line",
    "rectangular": "Rectangular lattice",
    "triangular": "Triangular lattice",
    "ring": "Ring",
    "rings": "Concentric rings",
}
CURVED_LAYOUTS = {"outward": "Ring, facing outward", "cylinder": "Cylinder", "arc": "Arc"}
"""These bend round the y axis, and their elements face outward."""
_SAME_WL = 1e-7


@dataclass(frozen=True)
class Layout:
    """``count`` is the elements along x or round the ring, or the number of concentric rings.

    A lattice is cut to its ``outline``, and its rows may have a spacing of their own. So may those
    of a cylinder, and of an arc, whose first and last columns are ``arc_deg`` apart.
    """

    kind: str
    count: int
    rows: int = 1
    spacing_wl: float = 0.5
    row_spacing_wl: float | None = None
    outline: str = "rectangle"
    arc_deg: float = 90.0

    @property
    def is_lattice(self) -> bool:
        return self.kind in ("rectangular", "triangular")

    @property
    def is_curved(self) -> bool:
        return self.kind in CURVED_LAYOUTS

    @property
    def has_rows(self) -> bool:
        return self.is_lattice or self.kind in ("cylinder", "arc")

    @property
    def _column_step(self) -> float:
        """The angle between neighbouring columns of a curved layout, in radians."""
        if self.kind == "arc":
            return float(np.radians(self.arc_deg)) / max(self.count - 1, 1)
        return 2 * np.pi / max(self.count, 1)

    @property
    def radius_wl(self) -> float | None:
        """Of a ring, a cylinder or an arc, or of the outermost of concentric rings."""
        if self.is_curved:
            return self.spacing_wl / self._column_step
        if self.kind == "ring":
            return self.spacing_wl / geometry.ring_spacing_wl(self.count, 1.0)
        return self.count * self.spacing_wl if self.kind == "rings" else None

    def with_radius(self, radius_wl: float) -> Layout:
        if self.is_curved:
            return replace(self, spacing_wl=radius_wl * self._column_step)
        if self.kind == "ring":
            return Layout("ring", self.count, 1, geometry.ring_spacing_wl(self.count, radius_wl))
        return Layout(self.kind, self.count, 1, radius_wl / max(self.count, 1))

    @property
    def spacings_wl(self) -> float | tuple[float, float]:
        own = self.row_spacing_wl
        return self.spacing_wl if own is None else (self.spacing_wl, own)

    def _cylinder(self) -> tuple[Real, Real]:
        arc_deg = self.arc_deg if self.kind == "arc" else None
        return geometry.cylinder(self.count, self.rows, self.spacings_wl, arc_deg)

    def positions_wl(self) -> Real:
        if self.is_curved:
            return self._cylinder()[0]
        if self.kind == "ring":
            return geometry.ring(self.count, self.spacing_wl)
        if self.kind == "rings":
            return geometry.concentric_rings(self.count, self.spacing_wl)
        triangular = self.kind == "triangular"
        return geometry.grid(self.count, self.rows, self.spacings_wl, triangular, self.outline)

    def normals(self) -> Real:
        """The way (N, 3) that each element faces; empty where all face +z."""
        return self._cylinder()[1] if self.is_curved else np.empty((0, 3))

    def gives(self, positions_wl: Real) -> bool:
        with suppress(InputError):
            own = self.positions_wl()
            return own.shape == positions_wl.shape and np.allclose(own, positions_wl, 0, _SAME_WL)
        return False


def _lattices(positions_wl: Real) -> Iterator[Layout]:
    x, y, _ = positions_wl.T
    in_a_row, heights = np.diff(x)[np.diff(y) == 0], np.unique(y)
    if heights.size < 2:
        return
    up = round(float(heights[1] - heights[0]), 11)
    across = round(float(in_a_row.min()), 11) if in_a_row.size else up
    columns = int(np.unique(y, return_counts=True)[1].max())
    for outline, kind in product(geometry.OUTLINES, ("rectangular", "triangular")):
        usual = across * (geometry.EQUILATERAL if kind == "triangular" else 1)
        own = None if abs(up - usual) < 1e-9 else up
        # An outline may have cut whole columns and rows away.
        cut_away = [(0, 0)] if outline == "rectangle" else product((0, 1, 2), (0, 2, 4))
        for more_columns, more_rows in cut_away:
            yield Layout(
                kind, columns + more_columns, heights.size + more_rows, across, own, outline
            )


def _guesses(positions_wl: Real) -> Iterator[Layout]:
    total = len(positions_wl)
    spacing = round(float(np.linalg.norm(positions_wl[1] - positions_wl[0])), 11)
    yield Layout("line", total, 1, spacing)
    yield Layout("ring", total, 1, spacing)
    yield Layout("rings", round(((12 * total - 3) ** 0.5 - 3) / 6), 1, spacing)
    yield from _lattices(positions_wl)


def _curved_guesses(positions_wl: Real) -> Iterator[Layout]:
    x, y, z = positions_wl.T
    heights = np.unique(y)
    columns, radius_wl = len(y) // heights.size, float(np.hypot(x[0], z[0]))
    arc_deg = round(-2 * float(np.degrees(np.arctan2(x[0], z[0]))), 8)
    for kind in ("cylinder" if heights.size > 1 else "outward", "arc")[: 1 + (arc_deg > 0)]:
        layout = Layout(kind, columns, heights.size, arc_deg=arc_deg if kind == "arc" else 90.0)
        spacing = round(layout.with_radius(radius_wl).spacing_wl, 9)
        up = round(float(heights[1] - heights[0]), 9) if heights.size > 1 else spacing
        yield replace(layout, spacing_wl=spacing, row_spacing_wl=None if up == spacing else up)


def recognize(positions_wl: Real, normals: Real | None = None) -> Layout | None:
    """The regular layout that gives exactly these positions, if there is one.

    ``normals`` (N, 3) are given for elements that do not all face +z, and must be its own too.
    """
    if len(positions_wl) < 2:
        return None
    guesses = _guesses(positions_wl) if normals is None else _curved_guesses(positions_wl)
    layout = next((layout for layout in guesses if layout.gives(positions_wl)), None)
    if layout is None or normals is None or np.allclose(layout.normals(), normals, 0, _SAME_WL):
        return layout
    return None
