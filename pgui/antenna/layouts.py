"""Regular layouts by their few numbers, and the way back from positions to those numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pgui.antenna import geometry
from pgui.common import Real

LAYOUTS = {
    "line": "Line",
    "rectangular": "Rectangular lattice",
    "triangular": "Triangular lattice",
    "ring": "Ring",
    "rings": "Concentric rings",
}


@dataclass(frozen=True)
class Layout:
    """``count`` is the elements along x or round the ring, or the number of concentric rings."""

    kind: str
    count: int
    rows: int = 1
    spacing_wl: float = 0.5

    def positions_wl(self) -> Real:
        if self.kind == "ring":
            return geometry.ring(self.count, self.spacing_wl)
        if self.kind == "rings":
            return geometry.concentric_rings(self.count, self.spacing_wl)
        return geometry.grid(self.count, self.rows, self.spacing_wl, self.kind == "triangular")


def _guesses(positions_wl: Real) -> Iterator[Layout]:
    total = len(positions_wl)
    spacing = round(float(np.linalg.norm(positions_wl[1] - positions_wl[0])), 11)
    if not 0.01 <= spacing <= 1000:
        return
    yield Layout("line", total, 1, spacing)
    columns = int((positions_wl[:, 1] == positions_wl[0, 1]).sum())
    if total % columns == 0:
        yield Layout("rectangular", columns, total // columns, spacing)
        yield Layout("triangular", columns, total // columns, spacing)
    if total > 2:
        yield Layout("ring", total, 1, spacing)
    rings = round(((12 * total - 3) ** 0.5 - 3) / 6)
    if 1 + 3 * rings * (rings + 1) == total:
        yield Layout("rings", rings, 1, spacing)


def recognize(positions_wl: Real) -> Layout | None:
    """The regular layout that gives exactly these positions, if there is one."""
    for layout in _guesses(positions_wl) if len(positions_wl) > 1 else ():
        if np.allclose(layout.positions_wl(), positions_wl, rtol=0, atol=1e-7):
            return layout
    return None
