"""Regular layouts of any given number of elements, to start from and to compare with."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from pgui.antenna import geometry
from pgui.common import Real
from pgui.studies.layouts.board import Board

_MOST_SKEW = 2.5
"""A full rectangle counts only if its sides' ratio is within this factor of the wanted one."""


def _aspect(board: Board) -> float:
    """Width over height: of the outline, or else of the present array."""
    sides = np.ptp(board.places_in(board.array), axis=0) + board.spacing_wl
    sides = board.half_sides_wl if np.isfinite(board.half_sides_wl).all() else sides
    return float(sides[0] / sides[1])


def _rectangles(count: int, aspect: float, triangular: bool) -> Iterator[Real]:
    """The full lattices of this count, in the two shapes that are nearest to the aspect."""
    height = geometry.EQUILATERAL if triangular else 1.0
    skews = {
        rows: abs(np.log(count / rows**2 / height / aspect))
        for rows in range(2, count // 2 + 1)
        if count % rows == 0
    }
    for rows in sorted(skews, key=skews.__getitem__)[:2]:
        if skews[rows] <= np.log(_MOST_SKEW):
            yield geometry.grid(count // rows, rows, 1.0, triangular)[:, :2]


def _innermost(points: Real, sizes: Real, count: int, symmetric: bool) -> Real:
    """Up to ``count`` points of the least sizes, taken with their mirror images while those fit."""
    quadrant = np.abs(points).round(6)
    _, first, group = np.unique(quadrant, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(sizes[first], kind="stable")
    members, taken = np.bincount(group.ravel()), list[int]()
    for number in order[: count + 1]:
        if len(taken) + members[number] <= count or not symmetric:
            taken += np.flatnonzero(group.ravel() == number).tolist()
        if len(taken) >= count:
            break
    return points[sorted(taken[:count])]


def _rounded(board: Board, count: int, aspect: float, triangular: bool) -> Real:
    """The points of an endless lattice that lie nearest to its middle, or furthest within the
    outline. Of the four middles that have mirror symmetry, the most compact is taken."""
    reach = int(np.sqrt(count * max(aspect, 1 / aspect))) + 2
    row, column = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    height = geometry.EQUILATERAL if triangular else 1.0
    lattice = np.column_stack([column + 0.5 * (row % 2) * triangular, row * height])
    is_boxed = bool(np.isfinite(board.half_sides_wl).all()) and not board.is_round

    def sizes(points: Real) -> Real:
        shares = np.abs(points) / [aspect, 1]
        radii = np.linalg.norm(shares, axis=1)
        return shares.max(axis=1) + 1e-3 * radii if is_boxed else radii

    middles = product((0, 0.5), (0,) if triangular else (0, 0.5))
    shifted = (lattice - middle for middle in middles)
    found = [_innermost(points, sizes(points), count, board.symmetric) for points in shifted]
    return min(
        found, key=lambda points: (-len(points), sizes(points).max(initial=0), sizes(points).sum())
    )


def regular_places(board: Board, count: int) -> list[Real]:
    """Lines or lattices (N, D) at a spacing of 1 that fit the board at its least spacing.

    They have ``count`` elements, or where symmetry does not allow that, as many fewer as it takes.
    """
    if board.dimensions == 1:
        found = [np.arange(count)[:, None] - (count - 1) / 2]
    else:
        aspect, found = _aspect(board), []
        for triangular in (False, True):
            found += [
                *_rectangles(count, aspect, triangular),
                _rounded(board, count, aspect, triangular),
            ]
    distinct = {places.round(6).tobytes(): places + 0.0 for places in found if len(places)}
    return [
        places
        for places in distinct.values()
        if board.fill(places * board.spacing_wl) <= 1 + 1e-9 and board.mirrors(places) is not None
    ]
