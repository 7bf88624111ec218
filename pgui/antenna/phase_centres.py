"""Positions from phase slopes: a source at r turns the phase by 2π r·Δu between two samples."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.patterns import PatternSet
from pgui.common import Complex, Ints, Real

FLAT_WL = 0.2
"""Phase centres that scatter less than this along an axis are taken to lie at one place on it."""
_MOST_SLOPES = 4000
_LEAST_ARRAY_WL = 0.35
"""Coupling alone scatters the centres sideways by some 0.2 λ; any real array is larger."""
_LEAST_HEIGHT_WL = 0.45
"""Up and down it scatters them more, so an array along z must be nearly two elements high."""
_LEAST_OFFSET_WL = 0.6
"""Centres that spread this much about their references are more than coupling, in any array."""
_PAIR_WL = 0.25
"""The phase centres of one element's two polarizations lie closer together than this."""
_ORTHOGONAL = 0.5
"""Patterns that correlate less than this are orthogonal: alike ones, 0.25 λ apart, reach 0.64."""


class Slopes:
    """The phase steps between neighbouring samples of a pattern set."""

    def __init__(self, patterns: PatternSet) -> None:
        self._patterns = patterns
        grid = patterns.grid
        index = np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape)
        close = np.diff(grid.phi_deg) <= 15
        first = np.append(index[:-1], index[:, :-1][:, close])
        second = np.append(index[1:], index[:, 1:][:, close])
        if first.size > _MOST_SLOPES:
            some = np.sort(np.random.default_rng(0).choice(first.size, _MOST_SLOPES, replace=False))
            first, second = first[some], second[some]
        vectors = unit_vectors(grid.theta_deg[:, None], grid.phi_deg).reshape(-1, 3)
        self._first, self._second = first, second
        self._steps = vectors[second] - vectors[first]
        self._mean = np.zeros(first.size)
        for port in range(0, len(patterns.ports), max(1, len(patterns.ports) // 32)):
            strength = np.abs(self._turns(port))
            self._mean += strength / max(strength.max(), 1e-300)

    def _turns(self, port: int) -> Complex:
        total = np.zeros(self._first.size, complex)
        for data in self._patterns.components.values():
            samples = data[port].ravel()
            total += samples[self._second].astype(complex) * samples[self._first].conj()
        return total

    @property
    def seen(self) -> Real:
        """The projector (3, 3) on the axes along which the data can tell positions apart."""
        return np.linalg.pinv(self._steps, rcond=1e-3) @ self._steps

    def centres_wl(self, guess_wl: Real | None = None) -> Real:
        """Each port's phase centre (N, 3), by weighted least squares.

        A guess that is near the truth keeps steps of more than half a turn from aliasing.
        """
        count = len(self._patterns.ports)
        centres = np.zeros((count, 3)) if guess_wl is None else np.array(guess_wl, float)
        for port in range(count if self._patterns.has_phase else 0):
            turns = self._turns(port)
            weight = np.sqrt(np.abs(turns) * self._mean)
            weighted = self._steps.T * weight
            inverse = np.linalg.pinv(weighted @ self._steps, rcond=1e-6, hermitian=True)
            for _ in range(2):
                left = np.angle(turns * phasors(-self._steps @ centres[port])) / (2 * np.pi)
                centres[port] += inverse @ (weighted @ left)
        return centres

    @cached_property
    def relative_centres_wl(self) -> Real:
        """The phase centres (N, 3) about their mean, found with no guess."""
        return _centred(self.centres_wl())

    def roughness_deg(self, centres_wl: Real) -> Real:
        """Each port's typical phase step (N,) that its centre does not explain."""
        rough = np.zeros(len(centres_wl))
        for port, centre in enumerate(centres_wl):
            turns = self._turns(port) * phasors(-self._steps @ centre)
            rough[port] = np.abs(np.angle(turns)) @ np.abs(turns) / max(np.abs(turns).sum(), 1e-300)
        return np.degrees(rough)


@dataclass(frozen=True, eq=False)
class PositionFinding:
    """What the slopes between elements say.

    ``positions_wl`` (N, 3) are the given positions, or else estimates centred on the origin.
    ``mismatch_wl`` (N,) is how far each port's slopes put it from where ``includes_phase`` and
    the positions expect it.
    """

    includes_phase: bool
    positions_wl: Real
    mismatch_wl: Real


def _centred(positions: Real) -> Real:
    return positions - positions.mean(axis=0)


def _estimate(centres_wl: Real) -> PositionFinding:
    """From the centres alone, about their mean."""
    spread = np.ptp(centres_wl, axis=0)
    flat = spread < np.maximum(FLAT_WL, 0.04 * spread.max())
    flat[2] |= spread[2] < min(0.5, 0.5 * spread[:2].max())
    least_wl = max(_LEAST_ARRAY_WL, 0.15 * np.sqrt(len(centres_wl)))
    along_z = spread[2] > max(least_wl, _LEAST_HEIGHT_WL, 3 * spread[:2].max())
    includes = bool(spread[:2].max() > least_wl or along_z)
    estimate = np.where(flat, 0.0, np.round(centres_wl, 4))
    return PositionFinding(includes, estimate, np.zeros(len(centres_wl)))


def find_positions(slopes: Slopes, given_wl: Real | None) -> PositionFinding:
    """Decide whether the fields hold e^{+jk r·u}, and estimate r where it is not given."""
    found = slopes.relative_centres_wl
    if given_wl is None:
        return _estimate(found)
    expected = _centred(given_wl) @ slopes.seen
    # Coupling moves phase centres up and down far more than sideways.
    axes = np.array([1, 1, float(np.ptp(given_wl[:, 2]) > FLAT_WL)])
    if_absent = np.linalg.norm(found * axes, axis=1)
    guided = _centred(slopes.centres_wl(given_wl @ slopes.seen))
    if_present = np.linalg.norm((guided - expected) * axes, axis=1)
    # Centres spread far apart hold a position phase, even if not that of the given positions.
    includes = bool(if_present.mean() < if_absent.mean() or np.median(if_absent) > 2 * FLAT_WL)
    return PositionFinding(includes, given_wl, if_present if includes else if_absent)


def offsets_from_references(slopes: Slopes, references_wl: Real) -> Real:
    """Where the elements lie (N, 3) from their phase references; zero if coupling explains it."""
    offsets = _estimate(slopes.relative_centres_wl).positions_wl
    is_real = (
        np.ptp(offsets[:, :2], axis=0).max() > _LEAST_OFFSET_WL
        or find_positions(slopes, references_wl).includes_phase
    )
    return offsets if is_real else np.zeros_like(offsets)


def dual_polarized_pairs(patterns: PatternSet, positions_wl: Real) -> Ints:
    """The ports (K, 2) of each element, if all form pairs at one place, orthogonally polarized."""
    from scipy.spatial import KDTree

    count, none = len(positions_wl), np.empty((0, 2), int)
    if count % 2 or len(patterns.components) < 2:
        return none
    distances, near = KDTree(positions_wl).query(positions_wl, 2)
    own = np.arange(count)
    partner = np.where(near[:, 0] == own, near[:, 1], near[:, 0])
    if distances.max() > _PAIR_WL or (partner[partner] != own).any():
        return none
    pairs = np.column_stack([own, partner])[own < partner]
    for pair in pairs:
        a, b = np.hstack(
            [d[pair].reshape(2, -1) for d in patterns.components.values()], dtype=complex
        )
        if not abs(np.vdot(a, b)) < _ORTHOGONAL * np.linalg.norm(a) * np.linalg.norm(b):
            return none
    return pairs
