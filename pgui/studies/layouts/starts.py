"""Where a descent of the positions starts: a solved layout, as it is or changed."""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.studies.layouts.board import Board
from pgui.studies.layouts.moving import Placement
from pgui.studies.layouts.study import LayoutPoint

_FURTHER_WL, _EMPTY_TRIES = 2.0, 30
"""An empty place is the first of so many random ones, up to this far beyond the elements."""


def placement_of(board: Board, point: LayoutPoint) -> Placement:
    """A solved layout as it is."""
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


def reduced(board: Board, point: LayoutPoint, count: int) -> Placement:
    """With the pins, and the strongest other elements up to ``count``, each with its images."""
    start = _with_pins(board, placement_of(board, point))
    groups, kept = _groups(board, start.places), board.is_pinned(start.places)
    for element in np.argsort(-start.strengths, kind="stable"):
        if np.count_nonzero(more := kept | (groups == groups[element])) <= count:
            kept = more
    return start[np.flatnonzero(kept)]


def hopped(board: Board, point: LayoutPoint, random: np.random.Generator) -> Placement:
    """With a weak element, and its images, moved to an empty place."""
    start = placement_of(board, point)
    odds = ~board.is_pinned(start.places) / (start.strengths + 1e-9)
    if not odds.any():
        return start
    mover = random.choice(odds.size, p=odds / odds.sum())
    reach_wl = np.abs(start.places).max(axis=0) + _FURTHER_WL
    tries = random.uniform(-reach_wl, reach_wl, (_EMPTY_TRIES, board.dimensions))
    tries = board.inside(tries) * (np.abs(start.places[mover]) > 1e-6 if board.symmetric else 1)
    room_wl = np.linalg.norm(tries[:, None] - start.places, axis=2).min(axis=1)
    target = tries[np.minimum(room_wl, board.spacing_wl).argmax()]
    places, weights = start.places.copy(), start.weights.copy()
    for images, signs in board.mirrors(start.places) or ():
        places[images[mover]] = target * signs
        weights[..., images[mover]] = 0
    return Placement(places, weights)
