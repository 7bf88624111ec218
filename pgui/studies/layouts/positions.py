"""The places for a given number of elements, or for the fewest, that serve a specification best.

Each descent starts from a solved layout with at least as many elements, less its weakest. Those are
lattices at first, and then the layouts that earlier descents have found.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pgui.common import InputError, Progress, Real, Steps
from pgui.studies.layouts.board import MAX_MOVED, Board
from pgui.studies.layouts.lattices import Lattices
from pgui.studies.layouts.moving import Descent, Placement
from pgui.studies.layouts.size import is_hopeless
from pgui.studies.layouts.starts import concentrated, hopped, placement_of, reduced
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.trials import Trials

_FEWEST = 2
_STEP_SHARE = 0.08
"""The share of the elements that one step takes away, until a step misses the specification."""
_LARGER_LATTICES = (1.15, 1.4)
"""Lattices with so many times the elements are starts too. A wide beam's weights pass through
zero, and the best layouts leave gaps there."""
_HOPS_ON_CUT, _HOPS_ON_SKY = 8, 3
"""Further descents for each level of effort, from the best layout with one element put elsewhere.
No descent carries an element past its neighbours."""
_REPEATS, _WORTH_REPEATING_DB = 3, 0.005
"""A descent can end with weights in a poor optimum, which the usual solve then leaves. So it is
repeated up to so often, while it gains this much on the best layout."""
_NEAR_DB = 0.5
"""Hops are for a layout that is short by less than this."""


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
            start = placement_of(self._board, point)

    def _larger_counts(self, count: int) -> Iterator[int]:
        for factor in _LARGER_LATTICES:
            yield count + 2 * math.ceil(count * (factor - 1) / 2)  # a line keeps its parity

    def _improve(self, count: int, until_met: bool) -> Steps[None]:
        """Descents from larger lattices, and then hops from the best layout so far."""

        def is_done() -> bool:
            return until_met and self._trials.rank_at(count)[0]

        for larger in self._larger_counts(count):
            if not is_done() and (parent := (yield from self._lattices.first_guess(larger))):
                for start in (concentrated(self._board, parent), parent):
                    if not is_done():
                        yield from self._descend(reduced(self._board, start, count))
        for _ in range(self._hops):
            best = self._trials.points.get(count)
            if best is None or is_done() or (until_met and best.shortfall_db > _NEAR_DB):
                return
            yield from self._descend(hopped(self._board, best, self._random))

    def _from_lattices(self, count: int) -> Steps[None]:
        """Find the best lattices of this count, and descend from them."""
        for lattice in (yield from self._lattices.ranked(count))[:2]:
            yield from self._descend(reduced(self._board, lattice, count))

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
            count = max(parent.count - drop, self._fewest)
            yield from self._descend(start := reduced(self._board, parent, count))
            if drop == 1:
                for each in dict.fromkeys((count, len(start.places))):
                    yield from self._improve(each, until_met=True)
            if (fewest := trials.fewest_met) is not None and fewest.count < parent.count:
                parent = fewest
            else:
                longest = drop // 2

    def _present(self) -> Steps[LayoutPoint | None]:
        """The user's own layout, if it keeps the limits."""
        places = self._board.places_in(self._board.array)
        if len(places) > MAX_MOVED or not self._board.allows(places):
            return None
        return (yield from self._trials.attempt(self._board.array_at(places)))

    def _for_count(self, count: int) -> Steps[None]:
        if not self._lattices.searches(count):
            raise InputError(self._no_room(count))
        if self._board.elements.layout is None:
            present = yield from self._present()
            if present is not None and present.count >= count:
                yield from self._descend(reduced(self._board, present, count))
        yield from self._from_lattices(count)
        yield from self._improve(count, until_met=False)

    def _first_parent(self) -> Steps[LayoutPoint | None]:
        """A small layout that is met: a lattice, the user's own, or a lattice once it has moved."""
        count = self._fitting(max(int(self._board.elements.active.size), self._fewest))
        if count is None:
            raise InputError(self._no_room(self._fewest))
        if self._board.elements.layout is None:
            yield from self._present()
        lattice = yield from self._first_met(count)
        found = []
        if lattice is not None and lattice.suffices:
            found.append((yield from self._smaller_lattice(lattice)))
        elif lattice is not None:
            yield from self._descend(reduced(self._board, lattice, lattice.count))
        found += [fewest] if (fewest := self._trials.fewest_met) else []
        return min(found, key=lambda point: point.count, default=None)

    def _for_fewest(self) -> Steps[None]:
        if (parent := (yield from self._first_parent())) is None:
            return
        yield from self._to_fewest(parent)
        for count in (parent.count, *self._larger_counts(parent.count)):
            if self._trials.fewest_met is None:  # the lattice that was met does not hold the pins
                yield from self._improve(count, until_met=True)
        if (fewest := self._trials.fewest_met) is not None:
            yield from self._from_lattices(fewest.count)

    def steps(self) -> Steps[None]:
        count = self._trials.request.count
        return self._for_fewest() if count is None else self._for_count(count)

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
