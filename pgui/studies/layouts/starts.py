"""Where a descent of the positions starts: a solved layout, as it is or changed."""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.studies.layouts.board import Board
from pgui.studies.layouts.moving import Placement
from pgui.studies.layouts.study import LayoutPoint

_PER_LOBE = 2
"""Directions to a lobe at which an array factor is fitted: twice as many as determine it."""
_RIDGE = 0.01
"""The fit's penalty on Σ|w|², which keeps it out of the directions that do not radiate."""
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


def concentrated(board: Board, point: LayoutPoint) -> Placement:
    """A solved layout, with the weights that give each array factor's magnitude at a flat phase.

    The usual solve prefers even amplitudes, which do not tell where elements can be spared. These
    weights gather in the middle of the aperture, and pass through zero further out.
    """
    start = placement_of(board, point)
    places = start.places - start.places.mean(axis=0)
    axes = [np.linspace(-1, 1, int(2 * _PER_LOBE * (span + 1))) for span in np.ptp(places, axis=0)]
    cosines = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    steering = np.exp(2j * np.pi * cosines[np.linalg.norm(cosines, axis=1) <= 1] @ places.T)
    factors = start.weights @ steering.T
    strongest = np.abs(factors).sum(axis=1, keepdims=True).argmax(axis=2, keepdims=True)
    # The two ports of a pair keep the phase between them that they have at the beam's peak.
    flat = np.abs(factors) * np.exp(1j * np.angle(np.take_along_axis(factors, strongest, axis=2)))
    gram = steering.conj().T @ steering + _RIDGE * len(steering) * np.eye(len(places))
    return Placement(start.places, flat @ steering.conj() @ np.linalg.inv(gram).T)


def reduced(board: Board, parent: LayoutPoint | Placement, count: int) -> Placement:
    """With the pins, and the strongest other elements up to ``count``, each with its images."""
    start = parent if isinstance(parent, Placement) else placement_of(board, parent)
    start = _with_pins(board, start)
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
