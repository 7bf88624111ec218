"""Starting points for the ADMM. Each is a fit to the mainlobe with some smooth phase across it.

The slope of that phase in a direction is the place on the aperture that radiates there. A phase
that sweeps the aperture once, a parabola, lights it evenly, and so leads to a low taper loss.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.synthesis.admm.setup import Admm

_GRID = np.linspace(0, 1, 129)
"""Phases are built on this grid across the mainlobe."""
_ARCH = 1 - (2 * _GRID - 1) ** 2
_CUT_PARABOLAS = np.array([
    (1.0, 0.0), (1.0, 0.1), (1.0, 0.03), (1.15, 0.1), (0.85, 0.0), (0.85, 0.1), (-1.0, -0.1),
    (0.85, 0.25), (0.7, 0.03), (-0.85, -0.25),
])  # fmt: skip
_SKY_PARABOLAS = np.array([
    (0.7, 0.7, 0.02), (1.0, 1.0, 0.1), (0.85, 0.85, 0.0), (0.5, 0.5, 0.03), (0.7, -0.7, 0.03),
    (-0.7, -0.7, 0.05), (0.3, 0.3, 0.05),
])  # fmt: skip
"""The share of the aperture that is swept along each axis, and a skew, the most often useful first.
A symmetric start stays symmetric, which lights the aperture most evenly but can cost 0.15 dB."""
_ROUGHNESS = 0.12
"""Of the aperture: how far a random start that is near a parabola strays from it."""
_WANDERING_REACH = (0.3, 0.3, 0.5)
"""How far from the aperture's middle the radiating place wanders, as shares of its length."""
_LOBES_PER_KNOT = 1.5
_RANDOM_EVERY, _SADDLE_EVERY = 6, 4


def _across(offsets: Real) -> Real:
    """Offsets (M,) as places on the grid."""
    return (offsets - offsets.min()) / max(np.ptp(offsets), 1e-300)


def _phases(offsets: Real, place_wl: Real) -> Real:
    """The phases (K, M) at which the aperture's ``place_wl`` (K, grid) radiates to each offset."""
    steps = (place_wl[:, 1:] + place_wl[:, :-1]) * (np.pi * np.ptp(offsets) * _GRID[1])
    phases = np.hstack([np.zeros((len(steps), 1)), np.cumsum(steps, axis=1)])
    at = _across(offsets) / _GRID[1]
    before = np.minimum(at.astype(int), _GRID.size - 2)
    return phases[:, before] + (at - before) * steps[:, before]


def _sweep(offsets: Real, levels: Real) -> Real:
    """A place (grid,) from -1/2 to 1/2 that dwells on each direction as its level asks."""
    if np.ptp(levels) == 0:
        return _GRID - 0.5
    near = np.exp(-(((_across(offsets) - _GRID[:, None]) / 0.05) ** 2)) + 1e-300
    dwell = np.cumsum(near @ levels / near.sum(axis=1))
    return (dwell - dwell[0]) / (dwell[-1] - dwell[0]) - 0.5


def _fitted(admm: Admm, phases: Real, second: Real | None = None) -> Real:
    """Starting points (K, 2N). A second polarization takes other phases, to fill the dips."""
    layers = admm.problem.layers
    centre = layers.centre_phases(admm.mainlobe)
    other = phases if layers.radiator.shared else -phases if second is None else second
    parts = [np.exp(1j * own) * turn for own, turn in zip((phases, other), centre, strict=False)]
    return admm.from_mainlobe(np.hstack(parts))


def _parabolas(admm: Admm, shares: Real, skews: Real) -> Real:
    """Phases (K, M) that sweep these shares (K, 1 or 2) of the aperture, skewed by others (K,)."""
    layers = admm.problem.layers
    offsets, total = layers.offsets(admm.mainlobe), np.zeros(())
    for along, share, length in zip(offsets.T, shares.T, layers.front.lengths_wl, strict=True):
        place = np.outer(share, _sweep(along, admm.mainlobe.level)) + np.outer(skews, _ARCH)
        total = total + _phases(along, length * place)
    return total


def first_starts(admm: Admm, count: int) -> Real:
    """Starting points (K, 2N): the fixed parabolas, and random ones if more are asked for."""
    table = (_CUT_PARABOLAS if admm.problem.zones.on_cut else _SKY_PARABOLAS)[:count]
    points = _fitted(admm, _parabolas(admm, table[:, :-1], table[:, -1]))
    if count == len(table):
        return points
    return np.vstack([points, seeded_starts(admm, count - len(table), 0)])


def _wandering(offsets: Real, length_wl: float, count: int, random: np.random.Generator) -> Real:
    """Phases (K, M) along a cut whose radiating place wanders at random."""
    knots = int(np.ptp(offsets) * length_wl / _LOBES_PER_KNOT) + 2
    hats = np.maximum(1 - np.abs(_GRID * (knots - 1) - np.arange(knots)[:, None]), 0)
    reach = np.resize(_WANDERING_REACH, count)[:, None] * length_wl
    return _phases(offsets, reach * random.uniform(-1, 1, (count, knots)) @ hats)


def _defocused(offsets: Real, lengths_wl: Real, count: int, random: np.random.Generator) -> Real:
    """Phases (K, M) over a region that are bowls or saddles. Rougher ones trap phase vortices."""
    radii = np.maximum(np.abs(offsets).max(axis=0), 1e-9)
    # At a share of 1, the mainlobe's edge is lit by the aperture's edge.
    shares = random.uniform(0.2, 0.8, (count, 1)) * random.uniform(0.9, 1.1, (count, 2))
    shares[_SADDLE_EVERY - 1 :: _SADDLE_EVERY, 1] *= -1
    bowl = np.pi * (shares * lengths_wl / 2 / radii) @ offsets.T**2
    return bowl + 0.2 * random.standard_normal((count, 2)) @ (offsets / radii).T


def seeded_starts(admm: Admm, count: int, seed: int) -> Real:
    """Starting points (K, 2N) with a random smooth phase, and on a cut a few wholly random."""
    random, layers = np.random.default_rng(seed), admm.problem.layers
    offsets, lengths = layers.offsets(admm.mainlobe), layers.front.lengths_wl
    if layers.zones.on_cut:
        phases = _wandering(offsets[:, 0], lengths[0], count, random)
        near = phases[::2]  # every other start is near a parabola
        shares = random.uniform(0.75, 1.15, (len(near), 1)) * np.resize([1, -1], (len(near), 1))
        near *= _ROUGHNESS / _WANDERING_REACH[0]
        near += _parabolas(admm, shares, np.zeros(len(near)))
    else:
        phases = _defocused(offsets, lengths, count, random)
    points = _fitted(admm, phases, np.roll(phases, 1, axis=0))
    if layers.zones.on_cut:
        rough = points[_RANDOM_EVERY - 1 :: _RANDOM_EVERY]
        rough[:] = random.standard_normal(rough.shape)
    elif count > 2:  # one element alone has no null, even where the aperture is a ring
        lone = np.zeros((1, layers.radiator.count), complex)
        lone[0, random.integers(lone.size)] = 1
        points[-1] = admm.from_weights(lone)[0]
    return points
