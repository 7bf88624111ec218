"""Seeded starting points for ADMM."""

from __future__ import annotations

import numpy as np

from pgui.common import Real
from pgui.synthesis.admm.setup import Admm


def _wandering(offsets: Real, length_wl: float, count: int, random: np.random.Generator) -> Real:
    """Phases (K, M) along a cut whose slope, the place that radiates there, wanders at random."""
    knots = max(2, int(np.ptp(offsets) * length_wl / 1.5) + 2)
    at = (offsets - offsets[0]) / max(np.ptp(offsets), 1e-300) * (knots - 1)
    hats = np.maximum(1 - np.abs(at - np.arange(knots)[:, None]), 0)
    reach = np.resize([0.3, 0.3, 0.5], count)[:, None] * length_wl
    place_wl = reach * random.uniform(-1, 1, (count, knots)) @ hats
    return 2 * np.pi * np.cumsum(place_wl * np.diff(offsets, prepend=offsets[0]), axis=1)


def _defocused(offsets: Real, lengths_wl: Real, count: int, random: np.random.Generator) -> Real:
    """Phases (K, M) over a region that are bowls or saddles. Rougher ones trap phase vortices."""
    radii = np.maximum(np.abs(offsets).max(axis=0), 1e-9)
    # At a share of 1, the mainlobe's edge is lit by the aperture's edge.
    shares = random.uniform(0.2, 0.8, (count, 1)) * random.uniform(0.9, 1.1, (count, 2))
    shares[3::4, 1] *= -1
    bowl = np.pi * (shares * lengths_wl / 2 / radii) @ offsets.T**2
    return bowl + 0.2 * random.standard_normal((count, 2)) @ (offsets / radii).T


def seeded_starts(admm: Admm, count: int, seed: int) -> Real:
    """Starting points (K, 2N) with a smooth mainlobe phase, and on a cut a few wholly random."""
    random = np.random.default_rng(seed)
    layers = admm.problem.layers
    radiator, offsets, lengths = (
        layers.radiator,
        layers.offsets(admm.mainlobe),
        layers.front.lengths_wl,
    )
    on_cut = layers.zones.on_cut
    if on_cut:
        phases = _wandering(offsets[:, 0], lengths[0], count, random)
    else:
        phases = _defocused(offsets, lengths, count, random)
    centre = layers.centre_phase(admm.mainlobe)
    points = admm.from_mainlobe(np.exp(1j * phases) * centre)
    if on_cut:
        points[5::6] = random.standard_normal(points[5::6].shape)
    elif count > 2:  # one element alone has no null, even where the aperture is a ring
        lone = np.zeros((1, radiator.count), complex)
        lone[0, random.integers(radiator.count)] = 1
        points[-1] = admm.from_weights(lone)[0]
    return points
