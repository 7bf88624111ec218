"""Cutting a line or a lattice into blocks of elements."""

from __future__ import annotations

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.editable import Array
from pgui.antenna.imported import ImportedArray
from pgui.antenna.patterns import PatternSet
from pgui.common import Complex, InputError, Ints, Real

_PLACED_WL = geometry.COINCIDENT_WL
"""Elements that the user placed are in one column or row if they are this close across it."""
_FOUND_WL = 0.15
"""The same for imported ports, whose positions may come from phase slopes or from feed points.

A quarter of it is tried where that would merge close neighbours.
"""
_CO_POLAR = 0.7
"""Ports whose polarizations agree better than this are neighbours, and not one element's pair."""
_LEAST_FILL = 0.5
"""Of the crossings of columns and rows. A round outline fills 0.79, and a ring far less."""
_GIVE_POSITIONS = (
    " Phase slopes place closely coupled ports only roughly: if these do form a line or a lattice, "
    "give their positions (--positions)."
)


def _ranks(values_wl: Real, tolerance_wl: float) -> Ints:
    """For each value, the number of its cluster, from the lowest up."""
    order = np.argsort(values_wl, kind="stable")
    ranks = np.zeros(order.size, int)
    ranks[order[1:]] = np.cumsum(np.diff(values_wl[order]) > tolerance_wl)
    return ranks


def _places(elements: Array | ImportedArray) -> tuple[Ints, Ints, Ints] | None:
    """Each element's column, row and layer, or None if they are not laid out in such."""
    for tolerance_wl in (_PLACED_WL,) if elements.editable else (_FOUND_WL, _FOUND_WL / 4):
        column, row = (_ranks(elements.unrolled_wl[:, axis], tolerance_wl) for axis in (0, 1))
        is_staggered = column.any() and row.any() and not np.ptp((column + row) % 2)
        if is_staggered:
            column = column // 2
        place, crossings = row * (column.max() + 1) + column, (column.max() + 1) * (row.max() + 1)
        layer = _layers(elements, place)
        if layer is not None and np.unique(place).size > _LEAST_FILL * crossings:
            return column, row, layer
    return None


def block_sizes(elements: Array | ImportedArray) -> tuple[list[int], list[int]] | None:
    """The numbers of columns, and of rows, that a block may have; None if there are no blocks."""
    if (found := _places(elements)) is None:
        return None
    across, up = (
        [size for size in range(1, count + 1) if count % size == 0]
        for count in (int(index.max()) + 1 for index in found[:2])
    )
    return across, up


def _polarizations(patterns: PatternSet) -> Complex:
    """Each port's field (N, 2) nearest to broadside, as a unit vector."""
    nearest = int(np.abs(patterns.grid.theta_deg).argmin())
    fields = np.column_stack([patterns.components[c][:, nearest, 0] for c in ("theta", "phi")])
    return fields / np.maximum(np.linalg.norm(fields, axis=1, keepdims=True), 1e-30)


def _layers(elements: Array | ImportedArray, place: Ints) -> Ints | None:
    """1 for the second polarization of a pair in one place, or else 0. None if places are crowded.

    Where the patterns do not tell the polarization, the second is the later port.
    """
    if np.bincount(place).max() > 2:
        return None
    order = np.argsort(place, kind="stable")
    shared = np.flatnonzero(np.diff(place[order]) == 0)
    first, second = order[shared], order[shared + 1]
    if (
        shared.size
        and not elements.editable
        and elements.patterns is not None
        and elements.patterns.is_vector
    ):
        fields = _polarizations(elements.patterns)
        if np.abs((fields[first] * fields[second].conj()).sum(axis=1)).max() > _CO_POLAR:
            return None
        likeness = np.abs(fields @ fields[first[0]].conj())
        second = np.where(likeness[second] > likeness[first], first, second)
    return np.isin(np.arange(place.size), second).astype(int)


def block_groups(elements: Array | ImportedArray, block: tuple[int, int]) -> Ints:
    """Each element's block (E,), counted from 0 with x running fastest."""
    if len(block) != 2 or not all(1 <= n <= geometry.MAX_PORTS and n == int(n) for n in block):
        raise InputError(f"A subarray needs whole numbers of columns and rows, not {block}.")
    found = _places(elements)
    if found is None:
        raise InputError(
            "Blocks need elements in columns and rows. Group these in the table of elements, or "
            "from a file (--groups)." + _GIVE_POSITIONS * (elements.editable is None)
        )
    column, row, layer = found
    columns, rows, (across, up) = column.max() + 1, row.max() + 1, map(int, block)
    if columns % across or rows % up:
        raise InputError(
            f"{columns} × {rows} elements do not divide into subarrays of {across} × {up}. "
            "The layout counts elements, not ports."
        )
    key = (layer * rows + row // up) * columns + column // across
    return np.unique(key, return_inverse=True)[1]
