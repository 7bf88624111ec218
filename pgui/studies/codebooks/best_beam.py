"""The gain that the best of a set of beams gives in each direction of a sector."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.common import Ints, Progress, Real, Steps, decibels
from pgui.result import Result
from pgui.solving import spectrum_of
from pgui.studies.codebooks.tiling import Aim, Sector

_PER_LOBE = 8
_ALONG_LINE, _ALONG_SIDE = (1801, 20_001), (91, 361)
"""The fewest and the most samples of a line, and of each side of an area."""
_HALVINGS = 12
"""From an eighth of a lobe, these end where even a steep skirt falls by under 0.001 dB a step."""
_FOLLOWED = 300
"""How many of the places that may hold the lowest gain are followed at each halving."""
_GAINS_AT_ONCE = 200_000
_JUDGING = "Finding the worst gain"


@dataclass(frozen=True, eq=False)
class Coverage:
    """``gain_dbi`` (A, E) is that of the best ``beam`` (A, E), counted from 0, at the even
    ``azimuth_deg`` (A,) and ``elevation_deg`` (E,). A line has one elevation.

    ``worst_dbi`` is the lowest gain, between these samples too.
    """

    azimuth_deg: Real
    elevation_deg: Real
    gain_dbi: Real
    beam: Ints
    worst_dbi: float
    worst_at_deg: Aim

    def distribution(self) -> tuple[Real, Real]:
        """Rising gains (K,), and the share (K,) of the solid angle that has no more than each.

        On a line it is the share of its length.
        """
        size = np.ones(self.gain_dbi.shape) * np.cos(np.radians(self.elevation_deg))
        size[[0, -1], :] /= 2
        size[:, [0, -1]] /= 2
        order = np.argsort(self.gain_dbi, axis=None)
        size = size.ravel()[order] / size.sum()
        gains = np.concatenate([[self.worst_dbi], self.gain_dbi.ravel()[order]])
        shares = np.concatenate([[0], np.cumsum(size) - size / 2])
        return np.append(gains, gains[-1]), np.append(shares, 1)

    def percentile_dbi(self, percent: float | Real) -> Real:
        """The gain that this much of the sector is under."""
        gains, shares = self.distribution()
        return np.asarray(np.interp(np.divide(percent, 100), shares, gains))


class Beams:
    """The weights of results that differ only in where they aim."""

    def __init__(self, results: Sequence[Result]) -> None:
        self._design = design = results[0].design
        spectrum = spectrum_of(design)
        self.own = spectrum.radiator
        self._weights = np.array([result.weights[design.array.active] for result in results]).T
        radiators = map(spectrum.radiator_at, range(len(spectrum.frequencies_hz)))
        self._sources = [(each, each.radiated(self._weights)) for each in radiators]

    def gains_dbi(self, places_deg: Real) -> Real:
        """(M, beams), at azimuths and elevations (M, 2). Over a band, each beam's lowest."""
        phi_deg = self._design.phi_deg
        theta, phi = places_deg[:, 0], np.full(len(places_deg), phi_deg)
        if not self._design.beam.on_cut:
            theta, phi = spherical_angles(from_azimuth_elevation(theta, places_deg[:, 1], phi_deg))
        lowest = np.full((theta.size, self._weights.shape[1]), np.inf)
        for radiator, radiated in self._sources:
            lowest = np.minimum(lowest, radiator.intensity(self._weights, theta, phi) / radiated)
        return np.asarray(decibels(lowest))

    def best_steps(self, places_deg: Real) -> Steps[tuple[Real, Ints]]:
        """The highest gain (M,), and the beam (M,) that has it."""
        gain_dbi, beam = np.empty(len(places_deg)), np.empty(len(places_deg), int)
        size = _GAINS_AT_ONCE // (self._weights.shape[1] * len(self._sources)) + 1
        for first in range(0, len(places_deg), size):
            yield Progress(_JUDGING)
            part = slice(first, first + size)
            gains = self.gains_dbi(places_deg[part])
            gain_dbi[part], beam[part] = gains.max(axis=1), gains.argmax(axis=1)
        return gain_dbi, beam


def _axes(beams: Beams, sector: Sector) -> list[Real]:
    radiator = beams.own
    size_wl = max(math.hypot(*radiator.extent_wl(radiator.cut_phi_deg + t)) for t in (0, 90))
    fewest, most = _ALONG_LINE if sector.is_line else _ALONG_SIDE
    axes = []
    for low, high in (sector.azimuth_deg, sector.elevation_deg):
        wanted = math.ceil(math.radians(high - low) * size_wl * _PER_LOBE)
        axes.append(np.linspace(low, high, min(max(wanted, fewest), most) if high > low else 1))
    return axes


def _lowest_steps(
    beams: Beams, axes: list[Real], places: Real, gain_dbi: Real
) -> Steps[tuple[float, Aim]]:
    """Where beams hand over, the gain has creases that would stall a descent. So every place is
    kept that could be the lowest, by how much the gain varies round it, and sampled ever finer."""
    from scipy.ndimage import maximum_filter, minimum_filter

    low, high = np.array([axis[[0, -1]] for axis in axes]).T
    step = (high - low) / [max(axis.size - 1, 1) for axis in axes]
    ways = [(-1, 0, 1) if axis.size > 1 else (0,) for axis in axes]
    stencil = np.array([(across, up) for across in ways[0] for up in ways[1]])
    variation = (maximum_filter(gain_dbi, 3) - minimum_filter(gain_dbi, 3)).ravel()
    gain_dbi = gain_dbi.ravel()
    worst, at = gain_dbi.min(), places[gain_dbi.argmin()]
    for _ in range(_HALVINGS):
        could_reach = gain_dbi - variation / 2
        followed = np.union1d(np.argsort(could_reach)[:_FOLLOWED], np.argsort(gain_dbi)[:_FOLLOWED])
        followed = followed[could_reach[followed] <= worst]
        if not followed.size:
            break
        step = step / 2
        around = np.clip(places[followed, None] + stencil * step, low, high).reshape(-1, 2)
        places, first, back = np.unique(
            around.round(10), axis=0, return_index=True, return_inverse=True
        )
        gain_dbi, _beam = yield from beams.best_steps(places)
        variation = np.ptp(gain_dbi[back].reshape(-1, len(stencil)), axis=1)[first // len(stencil)]
        if gain_dbi.min() < worst:
            worst, at = gain_dbi.min(), places[gain_dbi.argmin()]
    return float(worst), (float(at[0]), float(at[1]))


def coverage_steps(beams: Beams, sector: Sector) -> Steps[Coverage]:
    axes = _axes(beams, sector)
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    places = grid.reshape(-1, 2)
    gain_dbi, beam = (a.reshape(grid.shape[:2]) for a in (yield from beams.best_steps(places)))
    worst = yield from _lowest_steps(beams, axes, places, gain_dbi)
    return Coverage(axes[0], axes[1], gain_dbi, beam, *worst)
