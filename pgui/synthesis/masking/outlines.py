"""A mask as its user sees it: for each limit, outlines through the corners that shape it.

A mask's rows are shared by its three limits, so a corner of one puts a point on the others too.
Here each limit stands alone, to be edited or combined, and :func:`mask_of` weaves the rows again.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import combinations, groupby, pairwise
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from pgui.common import Real
from pgui.synthesis.mask import COLUMNS, Mask, MaskRow

Corner: TypeAlias = tuple[float, float]
"""An angle in degrees, and a level in dB."""
Outline: TypeAlias = list[Corner]
"""An unbroken limit. Angles never fall, and a repeated one makes a step."""
Outlines: TypeAlias = dict[str, list[Outline]]
"""By the mask's column."""

_DIGITS, _ON_LINE_DB = 9, 1e-6
"""Levels between corners are kept to so many digits, which leaves them this near to the line."""


def _between(first: Corner, last: Corner, angle_deg: float) -> float:
    share = (angle_deg - first[0]) / (last[0] - first[0])
    return round(first[1] + share * (last[1] - first[1]), _DIGITS)


def levels_at(outlines: Iterable[Outline], angle_deg: float) -> list[float]:
    """None where the limit is free, one as a rule, and several on a step."""
    levels: list[float] = []
    for outline in outlines:
        if outline[0][0] <= angle_deg <= outline[-1][0]:
            first = bisect_left(outline, angle_deg, key=itemgetter(0))
            end = bisect_right(outline, angle_deg, key=itemgetter(0))
            own = [level_db for _, level_db in outline[first:end]]
            levels += own or [_between(outline[first - 1], outline[first], angle_deg)]
    return levels


def _bends(outline: Outline, place: int) -> bool:
    if not 0 < place < len(outline) - 1:
        return True
    before, (angle_deg, level_db), after = outline[place - 1 : place + 2]
    if not before[0] < angle_deg < after[0]:
        return True
    return abs(_between(before, after, angle_deg) - level_db) > _ON_LINE_DB


def _without_repeats(corners: Iterable[Corner]) -> Outline:
    return [corner for corner, _ in groupby(corners)]


def outlines_of(mask: Mask) -> Outlines:
    """Without the points that lie on a straight line only because another limit needs their row."""
    found: Outlines = {}
    for column in COLUMNS:
        points = [(row.angle_deg, getattr(row, column)) for row in mask.rows]
        runs = groupby(points, lambda point: point[1] is not None)
        found[column] = [_without_repeats(run) for limited, run in runs if limited]
    every = [outline for outlines in found.values() for outline in outlines]
    needed = {o[place][0] for o in every for place in range(len(o)) if _bends(o, place)}
    needed |= {_middle(*pair) for outlines in found.values() for pair in pairwise(outlines)}
    return {
        column: [
            [corner for n, corner in enumerate(o) if _bends(o, n) or corner[0] not in needed]
            for o in outlines
        ]
        for column, outlines in found.items()
    }


def _middle(before: Outline, after: Outline) -> float:
    """The angle of the row that keeps a gap open."""
    return round((before[-1][0] + after[0][0]) / 2, _DIGITS)


def _cells(outlines: Sequence[Outline], angle_deg: float, count: int) -> list[float | None]:
    """One limit's cells in the ``count`` rows of this angle."""
    levels = levels_at(outlines, angle_deg)
    return [*levels, *(levels[-1:] or [None]) * (count - len(levels))]  # type: ignore[list-item]


def mask_of(outlines: Mapping[str, Sequence[Outline]], axis: str) -> Mask:
    """The inverse of :func:`outlines_of`. Outlines of one limit must not overlap."""
    limits = [sorted(filter(None, outlines.get(column, ()))) for column in COLUMNS]
    angles = {angle for limit in limits for outline in limit for angle, _ in outline}
    for limit in limits:
        for before, after in pairwise(limit):
            if not any(before[-1][0] < angle < after[0][0] for angle in angles):
                angles.add(_middle(before, after))
    rows = []
    for angle in sorted(angles):
        count = max(1, *(len(levels_at(limit, angle)) for limit in limits))
        cells = zip(*(_cells(limit, angle, count) for limit in limits), strict=True)
        rows += [MaskRow(angle, *levels) for levels in cells]
    return Mask(tuple(rows), axis)


def lowest_of(ceilings: Sequence[Outline]) -> list[Outline]:
    """The strictest of ceilings that may overlap, as outlines that do not."""
    sides = [side for outline in ceilings for side in pairwise(outline) if side[0][0] < side[1][0]]
    angles = {angle for outline in ceilings for angle, _ in outline}
    for one, other in combinations(sides, 2):
        low, high = max(one[0][0], other[0][0]), min(one[1][0], other[1][0])
        if low < high:
            first, last = (_between(*one, at) - _between(*other, at) for at in (low, high))
            if first * last < 0:
                angles.add(round(low + (high - low) * first / (first - last), _DIGITS))
    found: list[Outline] = [[]]
    ordered = sorted(angles)
    for angle, following in zip(ordered, [*ordered[1:], np.inf], strict=False):
        found[-1].append((angle, min(levels_at(ceilings, angle))))
        onward = [side for side in sides if side[0][0] <= angle and following <= side[1][0]]
        if onward:
            _, side = min((_between(*each, (angle + following) / 2), each) for each in onward)
            found[-1] += [(at, _between(*side, at)) for at in (angle, following)]
        else:
            found.append([])
    joined = map(_without_repeats, filter(None, found))
    return [[corner for n, corner in enumerate(o) if _bends(o, n)] for o in joined]


def traced(angles_deg: Real, levels_db: Real, within_db: float) -> Outline:
    """Few corners, whose straight lines keep this near to a sampled curve (M,)."""

    def strays(first: int, last: int) -> bool:
        part, ends = slice(first, last + 1), [first, last]
        line_db = np.interp(angles_deg[part], angles_deg[ends], levels_db[ends])
        return bool(np.abs(line_db - levels_db[part]).max() > within_db)

    kept = [0]
    while (first := kept[-1]) < angles_deg.size - 1:  # each line reaches as far as it can
        reach = bisect_left(range(first + 2, angles_deg.size), True, key=partial(strays, first))
        kept.append(first + 1 + reach)
    return _without_repeats((float(angles_deg[n]), float(levels_db[n])) for n in kept)
