"""Starting points for the ADMM. Each is a fit to the mainlobe with some smooth phase across it.

The slope of that phase in a direction is the place on the aperture that radiates there. A phase
that sweeps the aperture once, a parabola, lights it evenly, and so leads to a low taper loss.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.admm.setup import Admm
from pgui.synthesis.problem import Problem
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
_RANDOM_SHARES, _ROUGHNESS = (0.8, 1.2), 0.12
"""Of the aperture: what a random start that is near a parabola sweeps, and how far it strays."""
_WANDERING_REACH = (0.3, 0.3, 0.5)
"""How far from the aperture's middle the radiating place wanders, as shares of its length."""
_LOBES_PER_KNOT = 1.5
_RANDOM_EVERY, _SADDLE_EVERY = 6, 4
_TWIST_LOBES = (0.15, 0.8)
"""The range of half widths over which a variant's phase takes its extra turn."""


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


def _parabolas(layers: Layers, mainlobe: Samples, shares: Real, skews: Real) -> Real:
    """Phases (K, M) that sweep these shares (K, 1 or 2) of the aperture, skewed by others (K,)."""
    offsets, total = layers.offsets(mainlobe), np.zeros(())
    for along, share, length in zip(offsets.T, shares.T, layers.front.lengths_wl, strict=True):
        place = np.outer(share, _sweep(along, mainlobe.level)) + np.outer(skews, _ARCH)
        total = total + _phases(along, length * place)
    return total


def is_parabola(admm: Admm, start: int) -> bool:
    """Whether the start in this place of ``first_starts`` is one."""
    return start < len(_CUT_PARABOLAS if admm.problem.zones.on_cut else _SKY_PARABOLAS)


def first_phases(layers: Layers, mainlobe: Samples, count: int) -> Real:
    """The phases (K, M) of the fixed parabolas: ``count`` of them, if there are so many."""
    table = (_CUT_PARABOLAS if layers.zones.on_cut else _SKY_PARABOLAS)[:count]
    return _parabolas(layers, mainlobe, table[:, :-1], table[:, -1])


def first_starts(admm: Admm, count: int) -> Real:
    """Starting points (K, 2N): the fixed parabolas, and random ones if more are asked for."""
    points = _fitted(admm, first_phases(admm.problem.layers, admm.mainlobe, count))
    if count == len(points):
        return points
    return np.vstack([points, seeded_starts(admm, count - len(points), 0, parabolic=False)])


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


def seeded_phases(
    problem: Problem,
    mainlobe: Samples,
    count: int,
    random: np.random.Generator,
    parabolic: bool = True,
) -> Real:
    """Random smooth phases (K, M). With ``parabolic``, every other on a cut is near a parabola."""
    layers = problem.layers
    offsets, lengths = layers.offsets(mainlobe), layers.front.lengths_wl
    if not layers.zones.on_cut:
        return _defocused(offsets, lengths, count, random)
    phases = _wandering(offsets[:, 0], lengths[0], count, random)
    if parabolic:
        # Under limits on amplitude the whole aperture must be lit, as by no wandering place.
        near = phases if problem.amplitude.limited else phases[::2]
        signs = np.resize([1, -1], (len(near), 1))
        shares = random.uniform(*_RANDOM_SHARES, signs.shape) * signs
        near *= random.uniform(0, 1, signs.shape) ** 2 * _ROUGHNESS / _WANDERING_REACH[0]
        skews = random.uniform(-_ROUGHNESS, _ROUGHNESS, len(near))
        near += _parabolas(layers, mainlobe, shares, skews)
    return phases


def seeded_starts(admm: Admm, count: int, seed: int, parabolic: bool = True) -> Real:
    """Starting points (K, 2N) with ``seeded_phases``, and on a cut a few wholly random."""
    random, layers = np.random.default_rng(seed), admm.problem.layers
    phases = seeded_phases(admm.problem, admm.mainlobe, count, random, parabolic)
    points = _fitted(admm, phases, np.roll(phases, 1, axis=0))
    if layers.zones.on_cut:
        rough = points[_RANDOM_EVERY - 1 :: _RANDOM_EVERY]
        rough[:] = random.standard_normal(rough.shape)
    elif count > 2:  # one element alone has no null, even where the aperture is a ring
        lone = np.zeros((1, layers.radiator.count), complex)
        lone[0, random.integers(lone.size)] = 1
        points[-1] = admm.from_weights(lone)[0]
    return points


def variants(admm: Admm, parents: list[Complex], count: int, seed: int) -> Real:
    """Starting points (K, 2N) on a cut: the parents (N,) themselves, and then each with a turn of
    phase added at one place of its mainlobe and taken out at another.

    That keeps the gain, and moves a root of the pattern across the real axis. Neighbouring optima
    differ in just that, so these find the best of them sooner than fresh starts do.
    """
    random, layers = np.random.default_rng(seed), admm.problem.layers
    lobes = layers.offsets(admm.mainlobe)[:, 0] * layers.front.lengths_wl[0]
    fields = (admm.mainlobe_table @ np.array(parents).T).transpose(2, 0, 1)
    places = random.uniform(lobes.min() - 0.5, lobes.max() + 0.5, (2, count, 1))
    turns = 2 * np.arctan((lobes - places) / random.uniform(*_TWIST_LOBES, (2, count, 1)))
    twist = random.choice([-1, 1], (count, 1)) * (
        turns[0] - random.integers(2, size=(count, 1)) * turns[1]
    )
    twisted = fields[np.arange(count) % len(parents)] * np.exp(1j * twist)[:, None]
    points = admm.from_mainlobe((twisted / np.sqrt(admm.mainlobe.level)).reshape(count, -1))
    points[: len(parents)] = admm.from_weights(np.array(parents))
    return points
