"""Regular layouts of any given number of elements, to start from and to compare with."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from pgui.antenna import geometry
from pgui.common import Real, Steps
from pgui.studies.layouts.board import MAX_MOVED, Board
from pgui.studies.layouts.spacing import SpacingSearch, beam_reach, grating_spacing_wl
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.trials import Rank, Trials, keep_best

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


class Lattices:
    """The best regular layouts by count, with no regard to pins."""

    def __init__(self, trials: Trials, board: Board) -> None:
        self._trials, self._board = trials, board
        reach, self._ratio = beam_reach(trials.specification)
        self._reach = (np.abs(board.axes[:, :2]) @ reach).clip(0, 1)
        self._searches: dict[int, list[SpacingSearch]] = {}

    def _attempt(self, places: Real, spacings_wl: Real, to_beat: Rank) -> Steps[LayoutPoint | None]:
        places = places * spacings_wl
        point = yield from self._trials.solve(self._board.array_at(places), to_beat)
        if point is not None:
            keep_best(self._trials.lattices, point)
            if self._board.allows(places):
                keep_best(self._trials.points, point)
        return point

    def _search_of(self, places: Real) -> SpacingSearch:
        board, spans = self._board, np.ptp(places, axis=0)
        is_staggered = np.ptp(np.modf(places[:, -1] - places[0, -1])[0]) > 1e-6
        grating_wl = grating_spacing_wl(self._reach, self._ratio, spans + 1)
        grating_wl /= geometry.EQUILATERAL if is_staggered else 1
        if board.is_round:
            most_wl = np.full(spans.size, 1 / max(board.fill(places), 1e-9))
        else:
            most_wl = board.half_sides_wl / np.maximum(np.abs(places).max(axis=0), 1e-9)
        most_wl = np.maximum(most_wl, board.spacing_wl)
        return SpacingSearch(partial(self._attempt, places), board.spacing_wl, most_wl, grating_wl)

    def searches(self, count: int) -> list[SpacingSearch]:
        """One for each kind of lattice of this count that fits the board."""
        if count not in self._searches:
            fitting = regular_places(self._board, count) if count <= MAX_MOVED else []
            self._searches[count] = [self._search_of(places) for places in fitting]
        return self._searches[count]

    def first_guess(self, count: int) -> Steps[LayoutPoint | None]:
        """One lattice of this count, at the spacing that the grating lobe suggests."""
        searches = self.searches(count)
        return (yield from searches[-1].first_steps()) if searches else None

    def ranked(self, count: int) -> Steps[list[LayoutPoint]]:
        """Each kind of lattice at its best spacing, the best first."""
        searches = self.searches(count)
        for search in searches:
            yield from search.steps(thorough=False, until_met=False)
        leaders = sorted((s for s in searches if s.best), key=lambda s: s.rank, reverse=True)
        for search in leaders[:2]:
            yield from search.steps(thorough=True, until_met=False)
        leaders.sort(key=lambda search: search.rank, reverse=True)
        return [search.best for search in leaders if search.best]
