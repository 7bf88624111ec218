"""The places for a given number of elements, or for the fewest, that serve a specification best.

Each descent starts from a solved layout with at least as many elements, less its weakest. Those are
lattices at first, and then the layouts that earlier descents have found.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from pgui.antenna import geometry
from pgui.common import InputError, Progress, Real, Steps
from pgui.studies.layouts.board import MAX_MOVED, Board
from pgui.studies.layouts.lattices import regular_places
from pgui.studies.layouts.moving import Descent, Placement
from pgui.studies.layouts.size import is_hopeless
from pgui.studies.layouts.spacing import SpacingSearch, beam_reach, grating_spacing_wl
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.trials import Rank, Trials, keep_best

_FEWEST = 2
_STEP_SHARE = 0.08
"""The share of the elements that one step takes away, until a step misses the specification."""
_LARGER_LATTICES = (1.15, 1.4)
"""Lattices with so many times the elements are starts too. A wide beam's weights pass through
zero, and the best layouts leave gaps there."""
_HOPS_ON_CUT, _HOPS_ON_SKY = 8, 3
"""Further descents for each level of effort, from the best layout with one element put elsewhere.
No descent carries an element past its neighbours."""
_FURTHER_WL, _EMPTY_TRIES = 2.0, 30
"""An empty place is the first of so many random ones, up to this far beyond the elements."""
_REPEATS, _WORTH_REPEATING_DB = 3, 0.005
"""A descent can end with weights in a poor optimum, which the usual solve then leaves. So it is
repeated up to so often, while it gains this much on the best layout."""
_NEAR_DB = 0.5
"""Hops are for a layout that is short by less than this."""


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


def _placement(board: Board, point: LayoutPoint) -> Placement:
    places = board.places_in(point.array)
    weights = [(r.ideal or r).weights[point.array.active] for r in point.results]
    return Placement(places, np.reshape(weights, (len(weights), -1, len(places))))


def _groups(board: Board, places: Real) -> Real:
    """For each place, the lowest index among its mirror images."""
    return np.min([images for images, _ in board.mirrors(places) or ()], axis=0)


def _with_pins(board: Board, start: Placement) -> Placement:
    """Each pin takes the weights of the element nearest to it, which gives way."""
    if not len(board.pins):
        return start
    nearest = np.linalg.norm(board.pins[:, None] - start.places, axis=2).argmin(axis=1)
    groups = _groups(board, start.places)
    kept = start[np.flatnonzero(~np.isin(groups, groups[nearest]))]
    weights = np.concatenate([start.weights[..., nearest], kept.weights], axis=2)
    return Placement(np.vstack([board.pins, kept.places]), weights)


def _reduced(board: Board, start: Placement, count: int) -> Placement:
    """With the pins, and the strongest other elements up to ``count``, each with its images."""
    start = _with_pins(board, start)
    groups, kept = _groups(board, start.places), board.is_pinned(start.places)
    for element in np.argsort(-start.strengths, kind="stable"):
        if np.count_nonzero(more := kept | (groups == groups[element])) <= count:
            kept = more
    return start[np.flatnonzero(kept)]


class PositionSearch:
    """One search."""

    def __init__(self, trials: Trials, board: Board) -> None:
        self._trials, self._board, self._lattices = trials, board, Lattices(trials, board)
        self._random = np.random.default_rng(0)
        designs = trials.specification.designs
        hops = _HOPS_ON_CUT if all(design.beam.on_cut for design in designs) else _HOPS_ON_SKY
        self._hops = hops * max(design.effort for design in designs)
        self._fewest = max(_FEWEST, len(board.pins))

    def _report(self, places: Real) -> Progress:
        stage = f"Moving {len(places)} elements"
        return self._trials.progress(stage, positions_wl=self._board.positions_wl(places))

    def _descend_once(self, start: Placement) -> Steps[LayoutPoint | None]:
        trials = self._trials
        trials.advance(1 / 30)
        if len(start.places) < _FEWEST:
            return None
        try:
            descent = Descent(self._board, trials.specification, start)
        except InputError as error:
            trials.refusal = error
            return None
        places = yield from descent.steps(self._report)
        if places is None:
            return None
        array = self._board.array_at(places)
        return (yield from trials.attempt(array, trials.rank_at(len(places))))

    def _descend(self, start: Placement) -> Steps[None]:
        """Descend, and again from the usual solve's weights for as long as that leads."""
        for _ in range(_REPEATS):
            _, best_db = self._trials.rank_at(len(start.places))
            point = yield from self._descend_once(start)
            if point is None or point.merit_db < best_db + _WORTH_REPEATING_DB:
                return
            if point.suffices and self._trials.request.count is None:
                return
            start = _placement(self._board, point)

    def _hopped(self, point: LayoutPoint) -> Placement:
        """With a weak element, and its images, moved to an empty place."""
        board, start = self._board, _placement(self._board, point)
        odds = ~board.is_pinned(start.places) / (start.strengths + 1e-9)
        if not odds.any():
            return start
        mover = self._random.choice(odds.size, p=odds / odds.sum())
        reach_wl = np.abs(start.places).max(axis=0) + _FURTHER_WL
        tries = self._random.uniform(-reach_wl, reach_wl, (_EMPTY_TRIES, board.dimensions))
        tries = board.inside(tries) * (np.abs(start.places[mover]) > 1e-6 if board.symmetric else 1)
        room_wl = np.linalg.norm(tries[:, None] - start.places, axis=2).min(axis=1)
        target = tries[np.minimum(room_wl, board.spacing_wl).argmax()]
        places, weights = start.places.copy(), start.weights.copy()
        for images, signs in board.mirrors(start.places) or ():
            places[images[mover]] = target * signs
            weights[..., images[mover]] = 0
        return Placement(places, weights)

    def _larger_counts(self, count: int) -> Iterator[int]:
        for factor in _LARGER_LATTICES:
            yield count + 2 * math.ceil(count * (factor - 1) / 2)  # a line keeps its parity

    def _best_at(self, count: int) -> LayoutPoint | None:
        return self._trials.points.get(count)

    def _improve(self, count: int, until_met: bool) -> Steps[None]:
        """Descents from larger lattices, and then hops from the best layout so far."""

        def is_done() -> bool:
            return until_met and self._trials.rank_at(count)[0]

        for larger in self._larger_counts(count):
            if not is_done() and (parent := (yield from self._lattices.first_guess(larger))):
                yield from self._descend(
                    _reduced(self._board, _placement(self._board, parent), count)
                )
        for _ in range(self._hops):
            best = self._best_at(count)
            if best is None or is_done() or (until_met and best.shortfall_db > _NEAR_DB):
                return
            yield from self._descend(self._hopped(best))

    def _from_lattices(self, count: int) -> Steps[None]:
        """Find the best lattices of this count, and descend from them."""
        for lattice in (yield from self._lattices.ranked(count))[:2]:
            yield from self._descend(_reduced(self._board, _placement(self._board, lattice), count))

    def _fitting(self, count: int) -> int | None:
        """The largest count up to this one of which a lattice fits the board."""
        counts = range(min(count, MAX_MOVED), self._fewest - 1, -1)
        return next((each for each in counts if self._lattices.searches(each)), None)

    def _first_met(self, count: int) -> Steps[LayoutPoint | None]:
        """Grow a lattice from this count until it meets the specification, or cannot."""
        shortfalls_db, point = list[float](), None
        while True:
            found = yield from self._lattices.searches(count)[-1].steps(False, until_met=True)
            if (point := found or point) is None or point.suffices:
                return point
            shortfalls_db.append(point.shortfall_db)
            steps_left = math.ceil(math.log2(MAX_MOVED / count))
            larger = self._fitting(2 * count) or count
            if larger == count or is_hopeless(shortfalls_db, steps_left, point.meets_limits):
                return point
            count = larger

    def _smaller_lattice(self, point: LayoutPoint) -> Steps[LayoutPoint]:
        """Bisect roughly towards the smallest lattice that is met, which is cheaper than moving."""
        failed = self._fewest - 1
        while point.count - failed > max(2 * _STEP_SHARE * point.count, 1):
            count = (failed + point.count) // 2
            found = yield from self._lattices.first_guess(count)
            point, failed = (found, failed) if found and found.suffices else (point, count)
        return point

    def _to_fewest(self, parent: LayoutPoint) -> Steps[None]:
        longest, trials = parent.count, self._trials
        while longest and parent.count > self._fewest:
            drop = max(min(round(_STEP_SHARE * parent.count), longest), 1)
            start = _placement(self._board, parent)
            count = max(parent.count - drop, self._fewest)
            yield from self._descend(start := _reduced(self._board, start, count))
            if drop == 1:
                for each in dict.fromkeys((count, len(start.places))):
                    yield from self._improve(each, until_met=True)
            if (fewest := trials.fewest_met) is not None and fewest.count < parent.count:
                parent = fewest
            else:
                longest = drop // 2

    def _for_count(self, count: int) -> Steps[None]:
        present = self._board.places_in(self._board.array)
        if len(present) == count and self._board.allows(present):
            point = yield from self._trials.attempt(self._board.array_at(present))
            if point is not None and self._board.elements.layout is None:
                yield from self._descend(_placement(self._board, point))
        yield from self._from_lattices(count)
        yield from self._improve(count, until_met=False)

    def steps(self) -> Steps[None]:
        trials, present = self._trials, int(self._board.elements.active.size)
        if (count := trials.request.count) is not None:
            if not self._lattices.searches(count):
                raise InputError(self._no_room(count))
            yield from self._for_count(count)
            return
        if (count := self._fitting(max(present, self._fewest))) is None:
            raise InputError(self._no_room(self._fewest))
        if (parent := (yield from self._first_met(count))) is None:
            return
        if not parent.suffices:
            yield from self._descend(
                _reduced(self._board, _placement(self._board, parent), parent.count)
            )
        if (parent := parent if parent.suffices else trials.fewest_met) is not None:
            parent = yield from self._smaller_lattice(parent)
            yield from self._to_fewest(parent)
            if trials.fewest_met is None:  # the lattice that was met does not hold the pins
                yield from self._improve(parent.count, until_met=True)
        if (fewest := trials.fewest_met) is not None:
            yield from self._from_lattices(fewest.count)

    def _no_room(self, count: int) -> str:
        if count > MAX_MOVED:
            return (
                f"Positions moves at most {MAX_MOVED} elements, not {count}. Use size or thinning."
            )
        return (
            f"No lattice of {count} elements fits the aperture at the least spacing, "
            f"{self._board.spacing_wl:g} λ. Allow a larger aperture or a closer spacing."
        )


def positions_steps(trials: Trials) -> Steps[None]:
    """Fill ``trials`` with the layouts of one search, and the lattices to compare them with."""
    board = Board.of(trials.specification.array, trials.request)
    yield from PositionSearch(trials, board).steps()
