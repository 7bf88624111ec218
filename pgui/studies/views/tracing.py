"""Angles at which a cut must be drawn, so that its trace passes through the true dips and peaks.

An even grid steps over a narrow null. The trace then lies far over a keep-out's limit which the
pattern itself meets. So each step is halved until a straight line follows the gain across it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Mask, Real
from pgui.studies.views.sampling import Sampler

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut

GainsAt: TypeAlias = Callable[[Real], Real]
"""From angles (M,) along a cut to gains (P, M) in dBi: co-polar, then cross-polar if it exists."""

_CHORD_ERROR_DB = 0.2
"""A step is halved again if its middle lies this far off the straight line. That is one or two
pixels on the usual axes, and each half then errs by a quarter of it."""
_PEAK_ERROR_DB = 0.005
"""The same beside a dip or a peak, whose level is read against the verdict's two decimals."""
_MOST_HALVINGS = 10
"""They bring a sample within 1/16,000 of a lobe of a null, some 75 dB under the lobes beside it."""
_DEPTH_DB = 125.0
"""No limit lies this far under the peak, and single precision holds little more than rounding."""


def _gains_dbi(cut: Cut, radiator: Radiator, active: Complex, angles_deg: Real) -> Real:
    vectors, other = cut.vectors(angles_deg), radiator.cross_polarization
    samplers = [Sampler(radiator, vectors)]
    if cut.cross_dbi is not None and other is not None:
        samplers.append(Sampler(radiator, vectors, (other,)))
    return np.array([sampler.gain_dbi(active) for sampler in samplers])


def _beside_a_turn(gains_dbi: Real) -> Mask:
    """The steps (P, M - 1) that end at a sample which is higher or lower than both neighbours."""
    rises = np.diff(gains_dbi)
    turns = np.pad(rises[:, :-1] * rises[:, 1:] < 0, ((0, 0), (1, 1)))
    return turns[:, :-1] | turns[:, 1:]


def _with_samples(angles: Real, gains: Real, more: Real, more_gains: Real) -> tuple[Real, Real]:
    joined, first = np.unique(np.concatenate([angles, more]), return_index=True)
    return joined, np.hstack([gains, more_gains])[:, first]


def subdivided(angles_deg: Real, gains_dbi: Real, gains_at: GainsAt) -> tuple[Real, Real]:
    """Rising angles (M,) and their gains (P, M), with samples added wherever the gain bends."""
    lowest_dbi = np.max(gains_dbi, initial=-np.inf, where=np.isfinite(gains_dbi)) - _DEPTH_DB
    steps = np.arange(angles_deg.size - 1)
    for _ in range(_MOST_HALVINGS):
        if not steps.size:
            break
        middles = (angles_deg[steps] + angles_deg[steps + 1]) / 2
        found, shown = gains_at(middles), np.maximum(gains_dbi, lowest_dbi)
        chords = (shown[:, steps] + shown[:, steps + 1]) / 2
        error_db = np.abs(np.maximum(found, lowest_dbi) - chords)
        allowed_db = np.where(_beside_a_turn(shown)[:, steps], _PEAK_ERROR_DB, _CHORD_ERROR_DB)
        bent = (error_db > allowed_db).any(axis=0)
        angles_deg, gains_dbi = _with_samples(angles_deg, gains_dbi, middles[bent], found[:, bent])
        added = np.searchsorted(angles_deg, middles[bent])
        steps = np.union1d(added - 1, added)
    return angles_deg, gains_dbi


def traced(cut: Cut, radiator: Radiator, active: Complex) -> Cut:
    """The cut of the weights ``active``, drawn through its dips, its peaks and each limit's ends.

    A band's envelope is dropped, since it belongs to the old angles. Add it afterwards.
    """
    gains_at = partial(_gains_dbi, cut, radiator, active)
    angles, gains = cut.theta_deg, cut.traces_dbi
    ends = np.array([line.angles_deg[[0, -1]] for line in cut.limits]).ravel()
    if (ends := ends[(angles[0] < ends) & (ends < angles[-1])]).size:
        angles, gains = _with_samples(angles, gains, ends, gains_at(ends))
    return _with_gains(replace(cut, gains_at=gains_at), *subdivided(angles, gains, gains_at))


def _with_gains(cut: Cut, angles_deg: Real, gains_dbi: Real) -> Cut:
    cross_dbi = gains_dbi[1] if len(gains_dbi) > 1 else None
    return replace(
        cut, theta_deg=angles_deg, gain_dbi=gains_dbi[0], cross_dbi=cross_dbi, envelope_dbi=None
    )


def zoomed(cut: Cut, low_deg: float, high_deg: float, count: int) -> Cut:
    """A traced cut with ``count`` more samples between two angles. Any other stays as it is."""
    low_deg, high_deg = np.clip([low_deg, high_deg], *cut.theta_deg[[0, -1]])
    if cut.gains_at is None or low_deg >= high_deg:
        return cut
    more = np.linspace(low_deg, high_deg, count)
    return _with_gains(cut, *_with_samples(cut.theta_deg, cut.traces_dbi, more, cut.gains_at(more)))
