"""The fewest ports of an array that meet a specification, or the best ones for a given count.

Ports are switched off a few at a time, and the array is solved again after each step. The steps
shrink as the specification comes to be missed. Last, ports that are on are swapped for ones that
are off.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Ints, Mask, Real, Steps
from pgui.studies.layouts import sparsity
from pgui.studies.layouts.study import LayoutPoint, has_required_level
from pgui.studies.layouts.switches import Switches
from pgui.studies.layouts.trials import Trials

_STEP_SHARE = 0.15
"""The share of the ports that one step switches off, until a step misses the specification."""
_FADED = 0.1
"""A step also takes all ports whose amplitude has faded to this share of the mean."""
_LONGEST_STEP_SHARE = 0.5
_LEAST_SPARE_DB, _MOST_SPARE_DB = 0.03, 0.5
"""The G0 that the ranking of ports may give up: what there is to spare, within these."""
_SPARE_WITHOUT_LEVEL_DB = 0.15
"""The same where no level is required, or the count is given."""
_EVEN = 0.15
"""Amplitudes that spread by less than this share tell nothing, so the outermost ports go first."""
_THINNEST_SHARE = 0.3
"""Where the whole array misses a limit, it is thinned down to this share in search of one that
does not. With a narrow range of amplitudes, switching ports off is the only taper there is."""
_SWAPS, _SWAP_SHARE = 6, 0.25
"""Rounds of swapping for each level of effort, and the share of further ports that each takes."""
_MOST_SWAPPED = 256
"""With more ports than this, no single one matters enough to be worth a swap."""


def _centrality(point: LayoutPoint, groups: Ints) -> Real:
    """For each group (G,), from 1 in the middle of the array to a half at its rim."""
    positions = point.array.coordinates_wl[point.array.active]
    radii = np.linalg.norm(positions - positions.mean(axis=0), axis=1)
    return 1 - 0.5 * np.bincount(groups, radii) / np.bincount(groups) / max(radii.max(), 1e-9)


class Thinning:
    """One search."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._switches = trials, Switches(trials)
        self._target = trials.request.count
        self._random = np.random.default_rng(0)
        self._tried: set[bytes] = set()
        self._rankings: dict[LayoutPoint, list[Real]] = {}

    def _attempt(self, on: Mask) -> Steps[LayoutPoint | None]:
        if on.tobytes() in self._tried:
            return None
        self._tried.add(on.tobytes())
        self._trials.advance(1 / 15)
        return (yield from self._trials.attempt(self._switches.array(on)))

    def _spare_db(self, point: LayoutPoint) -> float:
        if self._target is None and any(map(has_required_level, point.results)):
            return float(np.clip(point.merit_db, _LEAST_SPARE_DB, _MOST_SPARE_DB))
        return _SPARE_WITHOUT_LEVEL_DB

    def _strengths(self, point: LayoutPoint) -> Steps[list[Real]]:
        """Ways to rank the groups that are on, the most promising first."""
        if point not in self._rankings:
            groups, on = self._switches.groups_in(point), self._switches.on_in(point)
            progress = self._trials.progress(f"Ranking {point.count} ports", point.array)
            faded = yield from sparsity.sparse_amplitudes_steps(
                point.results, groups, ~self._switches.pinned[on], self._spare_db(point), progress
            )
            solved = sparsity.amplitudes(point.results, groups)
            if solved.std() < _EVEN * solved.mean():
                solved = _centrality(point, groups)
            self._rankings[point] = [solved] if faded is None else [faded, solved]
        return self._rankings[point]

    def _step(self, point: LayoutPoint, drop: int, takes_faded: bool) -> Steps[LayoutPoint | None]:
        """The best layout with at least ``drop`` ports fewer, by each ranking in turn."""
        switches, on = self._switches, self._switches.on_in(point)
        rankings = yield from self._strengths(point)
        if takes_faded:
            faded = switches.sizes[on] @ (rankings[0] < _FADED * rankings[0].mean())
            drop = max(drop, min(int(faded), int(_LONGEST_STEP_SHARE * point.count)))
        count, found = max(point.count - drop, self._target or 0), list[LayoutPoint]()
        for strengths in rankings:
            kept = switches.without_weakest(on, strengths, count)
            if (thinner := (yield from self._attempt(kept))) is not None:
                found.append(thinner)
        return max(found, key=lambda each: each.rank, default=None)

    def _to_count(self, point: LayoutPoint, count: int) -> Steps[None]:
        while point.count > count:
            thinner = yield from self._step(point, max(round(_STEP_SHARE * point.count), 1), True)
            if thinner is None:
                return
            point = thinner

    def _to_fewest(self, point: LayoutPoint, longest: int) -> Steps[None]:
        """Thin a layout that suffices for as long as it does, in steps of at most ``longest``."""
        while longest:
            drop = max(min(round(_STEP_SHARE * point.count), longest), 1)
            thinner = yield from self._step(point, drop, takes_faded=longest >= point.count)
            if thinner is not None and thinner.suffices:
                point = thinner
            else:
                dropped = drop if thinner is None else point.count - thinner.count
                longest = min(dropped, longest) // 2

    def _first_sufficient(self, whole: LayoutPoint) -> Steps[LayoutPoint | None]:
        """The whole array, or if its amplitudes cannot fall to zero a thinner one, that is met."""
        designs = self._trials.specification.designs
        point: LayoutPoint | None = whole
        if not whole.suffices and all(d.hardware.usable_range_db is None for d in designs):
            return None
        while point is not None and not point.suffices:
            if point.meets_limits or point.count < _THINNEST_SHARE * whole.count:
                return None
            point = yield from self._step(point, max(round(_STEP_SHARE * point.count), 1), False)
        return point

    def _with_more(self, point: LayoutPoint, promise: Real) -> Mask:
        """With some groups that are off drawn at random, by their ``promise`` (G,)."""
        on = self._switches.on_in(point)
        off = np.flatnonzero(self._switches.usable & ~on)
        more = min(max(round(_SWAP_SHARE * np.count_nonzero(on)), 2), (off.size + 1) // 2)
        odds = promise[off] + 1e-9
        if more:
            on[self._random.choice(off, more, replace=False, p=odds / odds.sum())] = True
        return on

    def _swap(self, whole: LayoutPoint) -> Steps[None]:
        """Switch some ports on again beside the best layout's, and thin that anew."""
        trials, promise = self._trials, np.zeros(self._switches.usable.size)
        solved = sparsity.amplitudes(whole.results, self._switches.groups_in(whole))
        promise[self._switches.usable] = solved
        rounds = _SWAPS * max(design.effort for design in trials.specification.designs)
        for _ in range(rounds):
            if (best := trials.study.best) is None or best.count > _MOST_SWAPPED:
                return
            if (wider := (yield from self._attempt(self._with_more(best, promise)))) is None:
                continue
            if self._target is not None:
                yield from self._to_count(wider, self._target)
                continue
            thinner = yield from self._step(wider, wider.count - best.count + 1, takes_faded=False)
            if thinner is not None and thinner.suffices:
                yield from self._to_fewest(thinner, longest=1)

    def steps(self) -> Steps[None]:
        whole = yield from self._attempt(self._switches.usable)
        if whole is None:
            return
        if self._target is not None:
            yield from self._to_count(whole, self._target)
        elif (first := (yield from self._first_sufficient(whole))) is not None:
            yield from self._to_fewest(first, first.count)
        yield from self._swap(whole)


def thinning_steps(trials: Trials) -> Steps[None]:
    """Fill ``trials`` with the thinned arrays of one search."""
    yield from Thinning(trials).steps()
