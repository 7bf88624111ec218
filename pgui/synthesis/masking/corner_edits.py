"""Moving, adding and removing the corners of a mask and of a polygon."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pgui.common import InputError, Real, T
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking.outlines import Corner, mask_of, outlines_of
from pgui.synthesis.regions.demands import zones_of

GRID = 0.1
"""A dragged corner moves in these steps, of degrees and of dB."""
_HALVINGS = 9
"""Enough to come within a step of an obstacle from 50° or 50 dB away."""
_HORIZONS_DEG = (90.0, 180.0)
"""The ends of a cut's front half, and of its whole circle."""


@dataclass(frozen=True)
class MaskCorner:
    """Corner number ``place`` of outline number ``outline`` of one of the mask's columns."""

    column: str
    outline: int
    place: int
    angle_deg: float
    level_db: float


@dataclass(frozen=True)
class MaskLine:
    """Outline number ``outline`` of one of the mask's columns, with all of its corners."""

    column: str
    outline: int


def corners_of(mask: Mask) -> list[MaskCorner]:
    return [
        MaskCorner(column, number, place, *corner)
        for column, outlines in outlines_of(mask).items()
        for number, outline in enumerate(outlines)
        for place, corner in enumerate(outline)
    ]


def checked(beam: Beam) -> Beam:
    """The beam, unless it has run into one of its keep-outs."""
    if beam.keep_outs:
        zones_of(beam, 0.0, 1.0)
    return beam


def _within_neighbours(mask: Mask, corner: MaskCorner, angle_deg: float) -> float:
    old_deg = corner.angle_deg
    others = [angle for outline in outlines_of(mask)[corner.column] for angle, _ in outline]
    low = max((angle + GRID for angle in others if angle < old_deg), default=-np.inf)
    high = min((angle - GRID for angle in others if angle > old_deg), default=np.inf)
    return round(min(max(angle_deg, min(low, old_deg)), max(high, old_deg)), 9)


def _moved(mask: Mask, corner: MaskCorner, angle_deg: float, level_db: float) -> Mask:
    outlines = outlines_of(mask)
    own, old_deg = outlines[corner.column][corner.outline], corner.angle_deg
    own[:] = [(angle_deg if angle == old_deg else angle, level) for angle, level in own]
    own[corner.place] = angle_deg, level_db
    return mask_of(outlines, mask.axis)


def added(mask: Mask, column: str, angle_deg: float, level_db: float) -> Mask:
    """On the outline that spans this angle, or else as a new end of the nearest one."""
    outlines = outlines_of(mask)
    outlines[column] = outlines[column] or [[]]
    nearest = min(
        outlines[column],
        key=lambda each: max(each[0][0] - angle_deg, angle_deg - each[-1][0]) if each else 0,
    )
    nearest.insert(sum(angle <= angle_deg for angle, _ in nearest), (angle_deg, level_db))
    return mask_of(outlines, mask.axis)


def with_stretch(mask: Mask, column: str, angle_deg: float, level_db: float, half: float) -> Mask:
    """With a new flat limit in a gap, up to ``half`` degrees either side of this angle."""
    outlines = outlines_of(mask)
    spans = [(outline[0][0], outline[-1][0]) for outline in outlines[column]]
    if any(first - GRID < angle_deg < last + GRID for first, last in spans):
        raise InputError(f"The mask has such a limit at {angle_deg:g}° already.")
    low = max([angle_deg - half, *(last + GRID for _, last in spans if last < angle_deg)])
    high = min([angle_deg + half, *(first - GRID for first, _ in spans if first > angle_deg)])
    outlines[column].append([(round(angle, 9), level_db) for angle in (low, high)])
    return mask_of(outlines, mask.axis)


def removed(mask: Mask, corner: MaskCorner) -> Mask:
    """Its neighbours are joined. The last corner but one takes its outline with it, since a limit
    at one angle alone is seldom meant."""
    outlines = outlines_of(mask)
    own = outlines[corner.column][corner.outline]
    del own[corner.place]
    if len(own) == 1:
        own.clear()
    return mask_of(outlines, mask.axis)


def as_far_as_valid(start: Corner, target: Corner, build: Callable[[float, float], T]) -> T:
    """What ``build`` makes of the target, or of a point on the way that it does not refuse.

    A corner slides along an obstacle: each coordinate in turn goes as far as it can.
    """

    def attempt(point: Real) -> T | None:
        try:
            return build(*point.tolist())
        except InputError:
            return None

    here, goal = np.array(start, float), (np.round(np.divide(target, GRID)) * GRID).round(9) + 0.0
    if (made := attempt(goal)) is not None:
        return made
    for axis in (0, 1):
        refused, trial = goal[axis], here.copy()
        trial[axis] = goal[axis]
        for _ in range(_HALVINGS + 1):
            if attempt(trial) is None:
                refused = trial[axis]
            else:
                here = trial.copy()
            trial[axis] = round(round((here[axis] + refused) / 2 / GRID) * GRID, 9) + 0.0
            if trial[axis] in (here[axis], refused):
                break
    return build(*here.tolist())


def with_mask_corner_at(beam: Beam, corner: MaskCorner, target: Corner) -> tuple[Beam, Corner]:
    """The beam, and where the corner came to rest. It stops short of its neighbours, and takes the
    other end of its step along."""
    mask = beam.mask
    assert mask is not None

    def build(angle_deg: float, level_db: float) -> tuple[Beam, Corner]:
        at = _within_neighbours(mask, corner, angle_deg), level_db
        return checked(replace(beam, mask=_moved(mask, corner, *at))), at

    return as_far_as_valid((corner.angle_deg, corner.level_db), target, build)


def _shifted(mask: Mask, line: MaskLine, by_deg: float, by_db: float) -> Mask:
    """An end at the horizon stays there, or a gap would open in the limit."""
    outlines = outlines_of(mask)
    own = outlines[line.column]
    own[line.outline] = [
        (
            angle if abs(angle) in _HORIZONS_DEG else round(angle + by_deg, 9),
            round(level + by_db, 9),
        )
        for angle, level in own[line.outline]
    ]
    angles = [angle for outline in own for angle, _ in outline]
    if angles != sorted(angles) or any(a[-1][0] == b[0][0] for a, b in pairwise(own)):
        raise InputError("A line of the mask cannot pass its neighbour.")
    return mask_of(outlines, mask.axis)


def with_mask_line_shifted(beam: Beam, line: MaskLine, shift: Corner) -> tuple[Beam, Corner]:
    """The beam with a whole line moved by (degrees, dB), and how far the line could go."""
    mask = beam.mask
    assert mask is not None

    def build(by_deg: float, by_db: float) -> tuple[Beam, Corner]:
        return checked(replace(beam, mask=_shifted(mask, line, by_deg, by_db))), (by_deg, by_db)

    return as_far_as_valid((0.0, 0.0), shift, build)


def with_polygon_corner_at(beam: Beam, number: int, target: Corner) -> Beam:
    def build(azimuth_deg: float, elevation_deg: float) -> Beam:
        corners = list(beam.corners_deg)
        corners[number] = azimuth_deg, elevation_deg
        return checked(replace(beam, corners_deg=tuple(corners)))

    return as_far_as_valid(beam.corners_deg[number], target, build)
