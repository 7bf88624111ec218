"""The smallest line or lattice that meets a specification, over count and spacing.

A larger lattice can do all that a smaller one can. So the search grows a lattice until it meets
the specification, bisects back, and then tries each shape that has just fewer elements.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import Array
from pgui.common import InputError, Real, Steps
from pgui.studies.layouts.family import LatticeFamily, Size
from pgui.studies.layouts.request import USUAL_SPACING_WL, LayoutRequest
from pgui.studies.layouts.spacing import SpacingSearch, beam_reach, grating_spacing_wl
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.trials import Rank, Trials

_LONGEST_LINE, _LARGEST_SIDE = 512, 64
"""Ports of a line, and elements along the side of a lattice, up to which the search grows."""
_LINE_GROWTH, _SIDE_GROWTH = 2.0, 1.5
"""Each step of growth about doubles the number of elements."""
_OPTIMISM = 1.5
"""Growth ends if the steps that are left would fall short at this multiple of the last gain."""
_STALLED_DB, _STALLED_STEPS = 0.1, 3
"""Growth also ends if a missed limit has come no nearer than this in so many steps."""
_OTHER_ROWS = (0, -1, 1, -2, 2)
"""Beside the best lattice so far, shapes with so many more rows are tried."""
_WORTH_REFINING_DB = 1.5
"""A size that a quick search of spacings leaves further short than this is given up."""


def least_spacing_wl(request: LayoutRequest, elements: Array) -> float:
    """As asked; or else the usual one, unless the present lattice or the largest is closer."""
    if request.min_spacing_wl is not None:
        return request.min_spacing_wl
    layout = elements.layout if request.by == "size" else None
    others = request.max_spacing_wl, layout and layout.spacing_wl
    return min(USUAL_SPACING_WL, *(each or math.inf for each in others))


class SizeSearch:
    """One search. ``best`` is the smallest size that has been met."""

    def __init__(self, trials: Trials, family: LatticeFamily) -> None:
        self._trials, self._family, request = trials, family, trials.request
        self._least_wl = least_spacing_wl(request, family.elements)
        self._most_wl = request.max_spacing_wl or math.inf
        self._aperture_wl = np.array(request.max_aperture_wl or (math.inf, math.inf))[: family.axes]
        self._reach, self._ratio = beam_reach(trials.specification)
        if family.heading is not None:
            self._reach = np.array([np.abs(family.heading[:2]) @ self._reach]).clip(0, 1)
        self._searches: dict[Size, SpacingSearch] = {}
        self._given_up: list[Size] = []
        self.best: Size | None = None
        if not self._fits(family.smallest):
            raise InputError(
                f"Not even the smallest lattice fits the aperture at the least spacing, "
                f"{self._least_wl:g} λ. Allow a larger aperture or a closer spacing."
            )

    def _widest_spacings_wl(self, size: Size) -> Real:
        widest = np.minimum(
            self._aperture_wl / np.maximum(self._family.spans(size), 1e-9), self._most_wl
        )
        return np.full(widest.size, widest.min()) if self._family.outline == "circle" else widest

    def _fits(self, size: Size) -> bool:
        family = self._family
        most = _LONGEST_LINE * family.block[0] if family.axes == 1 else _LARGEST_SIDE
        most = max(most, *family.counts(family.present_size))
        is_within = (
            bool((np.array(size) >= family.smallest).all()) and family.counts(size)[0] <= most
        )
        is_within = is_within and (family.outline == "circle" or family.counts(size).max() <= most)
        return is_within and bool((self._widest_spacings_wl(size) >= self._least_wl - 1e-9).all())

    def _attempt(self, size: Size, spacings_wl: Real, to_beat: Rank) -> Steps[LayoutPoint | None]:
        try:
            array = self._family.build(size, spacings_wl)
        except InputError as error:  # such as an outline that cuts through the subarrays
            self._trials.refusal = error
            return None
        return (yield from self._trials.attempt(array, to_beat))

    def _search_of(self, size: Size) -> SpacingSearch:
        if size not in self._searches:
            family = self._family
            grating_wl = grating_spacing_wl(self._reach, self._ratio, family.counts(size))
            grating_wl /= geometry.EQUILATERAL if family.kind == "triangular" else 1
            is_round = family.outline == "circle"
            self._searches[size] = SpacingSearch(
                partial(self._attempt, size),
                self._least_wl,
                np.maximum(self._widest_spacings_wl(size), self._least_wl),
                np.full(2, grating_wl.min()) if is_round else grating_wl,
                tied=is_round,
            )
        return self._searches[size]

    def _try(self, size: Size, thorough: bool = False) -> Steps[LayoutPoint | None]:
        self._trials.advance(1 / 10)
        search = self._search_of(size)
        point = yield from search.steps(thorough=False, until_met=True)
        if (
            thorough
            and point is not None
            and not search.met
            and point.shortfall_db < _WORTH_REFINING_DB
        ):
            point = yield from search.steps(thorough=True, until_met=True)
        if search.met:
            self.best = size
        return point

    def _clipped(self, size: Size) -> Size:
        """The largest size that fits, and is no larger along either axis."""
        fewest_columns, fewest_rows = self._family.smallest
        columns, rows = max(size[0], fewest_columns), max(size[1], fewest_rows)
        while not self._fits((columns, fewest_rows)):
            columns -= 1
        while not self._fits((columns, rows)):
            rows -= 1
        return columns, rows

    def _growth(self) -> list[Size]:
        """From the present size up to the largest that is allowed."""
        sizes = [self._clipped(self._family.present_size)]
        factors = (_LINE_GROWTH, 1) if self._family.axes == 1 else (_SIDE_GROWTH, _SIDE_GROWTH)
        while True:
            columns, rows = np.ceil(np.multiply(sizes[-1], factors)).astype(int).tolist()
            if (larger := self._clipped((columns, rows)))[0] == sizes[-1][0] and (
                larger[1] == sizes[-1][1] or self._family.outline == "circle"
            ):
                return sizes
            sizes.append(larger)

    def _grow(self) -> Steps[Size]:
        """Grow until the specification is met, or cannot be. Returns the last size that failed."""
        sizes, failed, shortfalls_db = self._growth(), (0, 0), list[float]()
        for number, size in enumerate(sizes, 1):
            point = yield from self._try(size, thorough=number == len(sizes))
            if self.best is not None or (point is None and shortfalls_db):
                break
            failed = size
            if point is not None:
                shortfalls_db.append(point.shortfall_db)
                if is_hopeless(shortfalls_db, len(sizes) - number, point.meets_limits):
                    break
        return failed

    def _shrink(self, failed: Size) -> Steps[None]:
        """Bisect between the best size and one that is too small."""
        while self.best is not None:
            columns, rows = (
                (low + high + 1) // 2 for low, high in zip(failed, self.best, strict=True)
            )
            middle = self._clipped((columns, rows))
            if middle in (self.best, failed):
                return
            yield from self._try(middle)
            failed = failed if self.best == middle else middle

    def _just_smaller(self, best: Size) -> list[Size]:
        """For each number of rows near the best's, the largest size with fewer elements."""
        family, found = self._family, []
        fewer_than = family.element_count(best)
        for more_rows in _OTHER_ROWS if family.axes == 2 and family.outline != "circle" else (0,):
            rows = best[1] + more_rows
            most = math.ceil(best[0] * best[1] / max(rows, 1)) + 1
            sizes = ((columns, rows) for columns in range(most, 0, -1))
            fitting = (s for s in sizes if self._fits(s) and family.element_count(s) < fewer_than)
            found += [size] if (size := next(fitting, None)) else []
        return found

    def _is_ruled_out(self, size: Size) -> bool:
        return any(size[0] <= columns and size[1] <= rows for columns, rows in self._given_up)

    def _try_smaller(self, best: Size) -> Steps[None]:
        for size in self._just_smaller(best):
            if self._is_ruled_out(size):
                continue
            yield from self._try(size, thorough=True)
            if self.best != best:
                return
            self._given_up.append(size)

    def steps(self) -> Steps[None]:
        yield from self._shrink((yield from self._grow()))
        settled = None
        while self.best is not None and self.best != settled:
            yield from self._try_smaller(settled := self.best)
        if self.best is not None:
            yield from self._search_of(self.best).steps(thorough=True, until_met=False)


def is_hopeless(shortfalls_db: list[float], steps_left: int, meets_limits: bool) -> bool:
    """Whether more growth cannot help. A level rises by less with each step, as the beam fills its
    region; a limit can stay far off until the aperture is large enough."""
    if meets_limits and len(shortfalls_db) > 2:
        last_gain_db = float(np.max(-np.diff(shortfalls_db[-3:])))
        return shortfalls_db[-1] > _OPTIMISM * steps_left * max(last_gain_db, 0.0)
    recent_db = shortfalls_db[-_STALLED_STEPS - 1 :]
    return len(recent_db) > _STALLED_STEPS and recent_db[0] - min(recent_db) < _STALLED_DB


def size_steps(trials: Trials) -> Steps[None]:
    """Fill ``trials`` with the lattices of a search for the smallest."""
    yield from SizeSearch(trials, LatticeFamily.like(trials.specification.array)).steps()
