"""Where the range's centre of rotation lies, seen from the array's origin.

A measured phase refers to the centre of rotation, which is seldom the origin of the array's own
patterns. Left in, that shift would be fitted as errors of the channels, or move them by whole
elements.
"""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import phasors
from pgui.common import Complex, Progress, Real, Steps

_SEARCHING = Progress("Finding the phase reference")
_SCAN_STEP_WL = 0.125
"""Shifts are tried this far apart, which turns no phase by more than 45°."""
_SPARE_WL = 6.0
"""The centre is sought within this distance of the elements, and of their mirror images."""
_MOST_TRIED = 600
_SCANS, _NEWTON_STEPS = 2, 8
_UNSEEN = 1e-2
"""An axis with less than this share of the largest spread of the directions cannot be told."""
_SIGNIFICANT = 30.0
"""A shift is kept if it removes this many noise variances, which noise alone does once in 10¹²."""
_DAMPING = 1e-6
"""The ridge, relative to the strongest channel, that keeps the projection stable."""


def _basis(model: Complex) -> Complex:
    """Orthonormal patterns (M, K) that span what the channels (M, N) can make."""
    values, vectors = np.linalg.eigh(model.conj().T @ model)
    kept = values > _DAMPING * values[-1]
    return model @ (vectors[:, kept] / np.sqrt(values[kept]))


def _seen_axes(vectors: Real) -> Real:
    """The axes (K, 3) along which a shift changes the phase of these directions unequally."""
    _, spreads, axes = np.linalg.svd(vectors - vectors.mean(axis=0), full_matrices=False)
    return axes[spreads > _UNSEEN * spreads[0]]


def shift_steps(model: Complex, measured: Complex, vectors: Real, centres_wl: Real) -> Steps[Real]:
    """The shift d (3,), in λ, for which the channels best explain ``measured`` · exp(-j 2π d·u).

    ``model`` (M, N) holds each channel's share of the prediction in the directions ``vectors``
    (M, 3). It is zero where no shift explains the measurement better than noise would.
    """
    yield _SEARCHING
    basis, axes = _basis(model), _seen_axes(vectors)
    spare_samples = measured.size - basis.shape[1] - len(axes)
    if spare_samples < basis.shape[1] / 2 or not len(axes):
        return np.zeros(3)
    adjoint, predicted = basis.conj().T, model.sum(axis=1)
    predicted /= np.linalg.norm(predicted)

    def shifted(shifts_wl: Real) -> Complex:
        return measured[:, None] * phasors(-vectors @ np.atleast_2d(shifts_wl).T, single=True)

    def unexplained(patterns: Complex) -> Complex:
        return patterns - basis @ (adjoint @ patterns)

    def misfit(shift_wl: Real) -> float:
        return float(np.linalg.norm(unexplained(shifted(shift_wl))) ** 2)

    def scanned(shift_wl: Real, onto: Complex) -> Steps[Real]:
        """Along one axis after another, the shift that leaves most power in these patterns."""
        for axis in np.tile(axes, (_SCANS, 1)):
            yield _SEARCHING
            reach_wl = 2 * np.abs(centres_wl @ axis).max() + _SPARE_WL
            count = min(int(reach_wl / _SCAN_STEP_WL), _MOST_TRIED // 2)
            steps = np.linspace(-reach_wl, reach_wl, 2 * count + 1) - shift_wl @ axis
            trials = shift_wl + np.outer(steps, axis)
            shift_wl = trials[(np.abs(onto @ shifted(trials)) ** 2).sum(axis=0).argmax()]
        return shift_wl

    def refined(shift_wl: Real) -> Real:
        for _ in range(_NEWTON_STEPS):
            pattern = shifted(shift_wl)
            slopes = unexplained(-2j * np.pi * (vectors @ axes.T) * pattern)
            normal, pull = (slopes.conj().T @ slopes).real, (slopes.conj().T @ pattern).real
            step_wl = -np.linalg.lstsq(normal, pull[:, 0], rcond=_DAMPING)[0] @ axes
            shift_wl = shift_wl + step_wl / max(np.linalg.norm(step_wl) / _SCAN_STEP_WL, 1)
        return shift_wl

    none = np.zeros(3)
    like_prediction = yield from scanned(none, predicted.conj()[None])
    within_reach = yield from scanned(like_prediction, adjoint)
    candidates = [none, *map(refined, (none, like_prediction, within_reach))]
    misfits = np.array([misfit(each) for each in candidates])
    # A floor of -100 dB keeps the rounding of a noiseless file from counting as evidence.
    variance = misfits.min() / spare_samples + 1e-10 * float(np.abs(measured).max()) ** 2
    return candidates[int(np.argmax(misfits <= misfits.min() + _SIGNIFICANT * variance))]
