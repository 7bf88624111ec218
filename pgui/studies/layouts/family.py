"""Lines and lattices of any size that are like the user's array."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.layouts import Layout
from pgui.common import InputError, Real
from pgui.studies.layouts.elements import (
    line_heading,
    movable_elements,
    outline_of,
    with_efficiency_of,
    with_new_elements,
)

Size: TypeAlias = tuple[int, int]
"""Columns and rows of ports. A line has one row."""


@dataclass(frozen=True, eq=False)
class LatticeFamily:
    """Lines or lattices like the user's ``array``: its element, kind, outline and subarrays.

    A triangular lattice's second spacing is that of the equilateral one with the same rows.
    ``heading`` (3,) is the direction of a line, and None for a panel.
    """

    array: AnyArray
    elements: Array
    kind: str
    outline: str
    block: Size
    heading: Real | None

    @classmethod
    def like(cls, array: AnyArray) -> Self:
        elements = movable_elements(array, "size")
        layout, heading, subarrays = elements.layout, line_heading(elements), array.subarrays
        if layout is not None and layout.kind in ("ring", "rings"):
            raise InputError("Size is for a line or a lattice. Thin a ring, or move its elements.")
        if elements.rolls_deg and not elements.is_sequentially_rotated:
            raise InputError("Size keeps sequential rotation, but no other rolls. Use thinning.")
        if subarrays is not None and (
            subarrays.block is None or any(subarrays.amplitude_db) or any(subarrays.phase_deg)
        ):
            raise InputError(
                "Subarrays that are listed element by element fit only the present size. Group "
                "the elements in blocks, or use thinning."
            )
        block = subarrays.block if subarrays and subarrays.block else (1, 1)
        if heading is not None:
            return cls(array, elements, "line", "rectangle", (max(block), 1), heading)
        layout = layout or Layout("rectangular", 1)
        return cls(array, elements, layout.kind, outline_of(elements), block, None)

    @property
    def axes(self) -> int:
        return 1 if self.kind == "line" else 2

    @property
    def _row_share(self) -> float:
        return geometry.EQUILATERAL if self.kind == "triangular" else 1.0

    @property
    def present_size(self) -> Size:
        layout, total = self.elements.layout, len(self.elements)
        side = round(math.sqrt(total))
        columns, rows = (
            (total, 1)
            if self.axes == 1
            else (layout.count, layout.rows)
            if layout
            else (side, side)
        )
        return columns // self.block[0], rows // self.block[1]

    @property
    def smallest(self) -> Size:
        """At least two ports along each axis, or one where a subarray spans it."""
        if self.axes == 1:
            return 2, 1
        return 2 if self.block[0] == 1 or self.block[1] > 1 else 1, 2 if self.block[1] == 1 else 1

    def counts(self, size: Size) -> Real:
        """The elements along each axis. A circle has as many rows as fill it."""
        counts = np.multiply(size, self.block)
        if self.outline == "circle":
            counts[1] = math.ceil(counts[0] / self._row_share / self.block[1]) * self.block[1]
        return counts[: self.axes]

    def spans(self, size: Size) -> Real:
        """The aperture along each axis, in spacings."""
        return np.ptp(self._layout(size, np.ones(2)).positions_wl()[:, : self.axes], axis=0)

    def _layout(self, size: Size, spacings_wl: Real) -> Layout:
        counts, across_wl = self.counts(size).tolist(), float(spacings_wl[0])
        if self.axes == 1:
            return Layout("line", counts[0], 1, across_wl)
        is_even = self.outline == "circle" or spacings_wl[1] == across_wl
        up_wl = None if is_even else round(float(spacings_wl[1]) * self._row_share, 9)
        return Layout(self.kind, counts[0], counts[1], across_wl, up_wl, self.outline)

    def element_count(self, size: Size) -> int:
        return len(self._layout(size, np.ones(2)).positions_wl())

    def build(self, size: Size, spacings_wl: Real) -> AnyArray:
        positions = self._layout(size, spacings_wl).positions_wl()
        if self.heading is not None:
            positions = np.outer(positions[:, 0], self.heading)
        elements = with_efficiency_of(self.elements, self.elements.with_positions(positions))
        if self.elements.is_sequentially_rotated:
            elements = elements.sequentially_rotated()
        return with_new_elements(self.array, elements)
