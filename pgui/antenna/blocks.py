"""Cutting a line or a lattice into blocks of elements."""

from __future__ import annotations

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.editable import Array
from pgui.antenna.imported import ImportedArray
from pgui.antenna.patterns import PatternSet
from pgui.common import InputError, Ints, Real

_PLACED_WL = geometry.COINCIDENT_WL
"""Elements that the user placed are in one column or row if they are this close across it."""
_FOUND_WL = 0.15
"""The same for imported ports, whose positions may come from phase slopes or from feed points."""
_LEAST_FILL = 0.5
"""Of the crossings of columns and rows. A round outline fills 0.79, and a ring far less."""


def _ranks(values_wl: Real, tolerance_wl: float) -> Ints:
    """For each value, the number of its cluster, from the lowest up."""
    order = np.argsort(values_wl, kind="stable")
    ranks = np.zeros(order.size, int)
    ranks[order[1:]] = np.cumsum(np.diff(values_wl[order]) > tolerance_wl)
    return ranks


def columns_and_rows(elements: Array | ImportedArray) -> tuple[Ints, Ints] | None:
    """Each element's column and row, or None if the elements are not laid out in them."""
    tolerance_wl = _PLACED_WL if elements.editable else _FOUND_WL
    column, row = (_ranks(elements.coordinates_wl[:, axis], tolerance_wl) for axis in (0, 1))
    is_staggered = column.any() and row.any() and not np.ptp((column + row) % 2)
    if is_staggered:
        column = column // 2
    filled = len(set(zip(column.tolist(), row.tolist(), strict=True)))
    return (column, row) if filled > _LEAST_FILL * (column.max() + 1) * (row.max() + 1) else None


def block_sizes(elements: Array | ImportedArray) -> tuple[list[int], list[int]] | None:
    """The numbers of columns, and of rows, that a block may have; None if there are no blocks."""
    if (found := columns_and_rows(elements)) is None:
        return None
    across, up = (
        [size for size in range(1, count + 1) if count % size == 0]
        for count in (int(index.max()) + 1 for index in found)
    )
    return across, up


def _likeness(patterns: PatternSet | None, count: int) -> Real:
    """How alike each port's polarization is to the first port's, from 0 to 1, near broadside."""
    if patterns is None or not patterns.is_vector:
        return np.zeros(count)
    nearest = int(np.abs(patterns.grid.theta_deg).argmin())
    fields = np.column_stack([patterns.components[c][:, nearest, 0] for c in ("theta", "phi")])
    fields = fields / np.maximum(np.linalg.norm(fields, axis=1, keepdims=True), 1e-30)
    return np.abs(fields @ fields[0].conj())


def _layers(elements: Array | ImportedArray, place: Ints) -> Ints:
    """Ports in one place, as a dual-polarized element has, are layers 0, 1… by polarization."""
    likeness = _likeness(None if elements.editable else elements.patterns, place.size)
    order = np.lexsort((-likeness.round(1), place))
    layer = np.empty(place.size, int)
    layer[order] = np.arange(place.size) - np.searchsorted(place[order], place[order])
    return layer


def block_groups(elements: Array | ImportedArray, block: tuple[int, int]) -> Ints:
    """Each element's block (E,), counted from 0 with x running fastest."""
    if len(block) != 2 or not all(1 <= n <= geometry.MAX_PORTS and n == int(n) for n in block):
        raise InputError(f"A subarray needs whole numbers of columns and rows, not {block}.")
    found = columns_and_rows(elements)
    if found is None:
        raise InputError(
            "Blocks need elements in columns and rows. Group these in the table of elements, or "
            "from a file (--groups)."
        )
    column, row = found
    columns, rows, (across, up) = column.max() + 1, row.max() + 1, map(int, block)
    if columns % across or rows % up:
        raise InputError(
            f"{columns} × {rows} elements do not divide into subarrays of {across} × {up}. "
            "The layout counts elements, not ports."
        )
    layer = _layers(elements, row * columns + column)
    key = (layer * rows + row // up) * columns + column // across
    return np.unique(key, return_inverse=True)[1]
