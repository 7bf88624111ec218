"""Starts for both back ends: mainlobes with a smooth phase across them.

The slope of the mainlobe's phase in a direction is the place on the aperture that radiates there.
A phase that sweeps the aperture once, a parabola, lights it evenly, and so gives a high EIRP.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.samples import Samples

_GRID = np.linspace(0, 1, 129)
"""Phases are built on this grid across the mainlobe."""
_ARCH = 1 - (2 * _GRID - 1) ** 2
_CUT_PARABOLAS = np.array([
    (1.0, 0.0), (1.0, 0.1), (1.0, 0.03), (1.15, 0.1), (0.85, 0.0), (0.85, 0.1), (-1.0, -0.1),
])  # fmt: skip
_SKY_PARABOLAS = np.array([
    (0.7, 0.7, 0.02), (1.0, 1.0, 0.1), (0.85, 0.85, 0.0), (0.5, 0.5, 0.03), (0.7, -0.7, 0.03),
    (-0.7, -0.7, 0.05), (0.3, 0.3, 0.05),
])  # fmt: skip
"""The share of the aperture that is swept along each axis, and a skew, the most often useful first.
A symmetric start stays symmetric, which lights the aperture most evenly but can cost 0.15 dB."""
_SHARES, _UNEQUAL_AXES, _SKEW = (0.5, 1.4), 0.1, 0.1
"""A random start sweeps a share in this range, with either sign on each axis. The axes differ by
up to the second, and it is skewed by up to the third."""
_TWIST_LOBES = (0.15, 0.8)
"""The range of half widths over which a twist takes its turn of phase."""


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


def _parabolas(layers: Layers, mainlobe: Samples, shares: Real, skews: Real) -> Real:
    """Phases (K, M) that sweep these shares (K, 1 or 2) of the aperture, skewed by others (K,)."""
    offsets, total = layers.offsets(mainlobe), np.zeros(())
    for along, share, length in zip(offsets.T, shares.T, layers.front.lengths_wl, strict=True):
        place = np.outer(share, _sweep(along, mainlobe.level)) + np.outer(skews, _ARCH)
        total = total + _phases(along, length * place)
    return total


def first_phases(layers: Layers, mainlobe: Samples, count: int) -> Real:
    """The phases (K, M) of the fixed parabolas: ``count`` of them, if there are so many."""
    table = (_CUT_PARABOLAS if layers.zones.on_cut else _SKY_PARABOLAS)[:count]
    return _parabolas(layers, mainlobe, table[:, :-1], table[:, -1])


def random_phases(
    layers: Layers, mainlobe: Samples, count: int, random: np.random.Generator
) -> Real:
    """The phases (K, M) of random parabolas: bowls and saddles, of many depths."""
    shape = count, layers.front.lengths_wl.size
    shares = np.exp(
        random.uniform(np.log(_SHARES[0]), np.log(_SHARES[1]), (count, 1))
    ) * random.choice([-1, 1], shape)
    shares *= 1 + random.uniform(-_UNEQUAL_AXES, _UNEQUAL_AXES, shape)
    return _parabolas(layers, mainlobe, shares, random.uniform(-_SKEW, _SKEW, count))


def twists(layers: Layers, mainlobe: Samples, count: int, random: np.random.Generator) -> Real:
    """Phases (K, M) along a cut that add a whole turn at one place, and may take it out at another.

    That keeps the gain, and moves a root of the pattern across the real axis. Neighbouring optima
    differ in just that, so a twist of a good one finds the best sooner than fresh starts do.
    """
    lobes = layers.offsets(mainlobe)[:, 0] * layers.front.lengths_wl[0]
    places = random.uniform(lobes.min() - 0.5, lobes.max() + 0.5, (2, count, 1))
    turns = 2 * np.arctan((lobes - places) / random.uniform(*_TWIST_LOBES, (2, count, 1)))
    taken_out = random.integers(2, size=(count, 1))
    return random.choice([-1, 1], (count, 1)) * (turns[0] - taken_out * turns[1])


def with_phase_noise(
    layers: Layers, weights: Complex, range_rad: tuple[float, float], random: np.random.Generator
) -> Complex:
    """Weights (K, N), each with noise of an rms in this range.

    The noise goes to the ports in the order of their places, so their numbering does not matter.
    """
    order = np.lexsort(layers.radiator.positions_wl.round(6).T).argsort()
    noise = random.uniform(*range_rad, (len(weights), 1)) * random.standard_normal(weights.shape)
    return weights * np.exp(1j * noise[:, order])
