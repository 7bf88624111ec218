"""Regular layouts by their few numbers, and the way back from positions to those numbers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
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
_SAME_WL = 1e-7


@dataclass(frozen=True)
class Layout:
    """``count`` is the elements along x or round the ring, or the number of concentric rings.

    A lattice is cut to its ``outline``, and its rows may have a spacing of their own.
    """

    kind: str
    count: int
    rows: int = 1
    spacing_wl: float = 0.5
    row_spacing_wl: float | None = None
    outline: str = "rectangle"

    @property
    def is_lattice(self) -> bool:
        return self.kind in ("rectangular", "triangular")

    @property
    def radius_wl(self) -> float | None:
        """Of a ring, or of the outermost of concentric ones."""
        if self.kind == "ring":
            return self.spacing_wl / geometry.ring_spacing_wl(self.count, 1.0)
        return self.count * self.spacing_wl if self.kind == "rings" else None

    def with_radius(self, radius_wl: float) -> Layout:
        if self.kind == "ring":
            return Layout("ring", self.count, 1, geometry.ring_spacing_wl(self.count, radius_wl))
        return Layout(self.kind, self.count, 1, radius_wl / max(self.count, 1))

    def positions_wl(self) -> Real:
        if self.kind == "ring":
            return geometry.ring(self.count, self.spacing_wl)
        if self.kind == "rings":
            return geometry.concentric_rings(self.count, self.spacing_wl)
        own = self.row_spacing_wl
        spacing = self.spacing_wl if own is None else (self.spacing_wl, own)
        triangular = self.kind == "triangular"
        return geometry.grid(self.count, self.rows, spacing, triangular, self.outline)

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


def recognize(positions_wl: Real) -> Layout | None:
    """The regular layout that gives exactly these positions, if there is one."""
    guesses = _guesses(positions_wl) if len(positions_wl) > 1 else ()
    return next((layout for layout in guesses if layout.gives(positions_wl)), None)
