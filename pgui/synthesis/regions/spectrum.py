"""The array's patterns at each frequency of a request."""

from __future__ import annotations

import math

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.synthesis.regions.view import View

_CHECK_LOBES, _SEARCH_LOBES = 1 / 16, 1.0
"""How far the outermost lobes may move, in lobes, from one frequency to the next: in the verdict,
and in the search."""
SPARSE_LOBES = 0.5
"""Where they move further than this, a lobe can pass unseen between two frequencies."""
_MOST_ON_CUT, _MOST_ON_SKY, _MOST_SEARCHED = 65, 13, 7
_SLACK = 1e-6
"""A held frequency within this share of a band's edge lies in the band."""


class Spectrum:
    """Views of the array at ``frequencies_hz``, which is (None,) for its own frequency alone.

    The verdict checks them all, and the search works on the ``searched`` ones. Powers at every
    frequency are related to those of ``radiator``, which is at the array's own.
    """

    def __init__(
        self, radiator: Radiator, on_cut: bool, band_hz: tuple[float, float] | None = None
    ) -> None:
        self.radiator, self.on_cut, self.band_hz = radiator, on_cut, band_hz
        self.own = View(radiator)
        self.frequencies_hz: tuple[float | None, ...] = (None,)
        self.searched, self.ratios = (0,), np.ones(1)
        """``ratios`` are the frequencies over the array's own."""
        self._radiators: dict[int, Radiator] = {}
        self._views: dict[object, View] = {}
        if band_hz is not None:
            self._lay_out(*band_hz)

    def lobes_moved(self, span_hz: float) -> float:
        """By how many lobes the pattern at the horizon shifts over a span of frequency."""
        turns = (0,) if self.on_cut else (0, 90)
        sizes = [self.radiator.extent_wl(self.radiator.cut_phi_deg + turn) for turn in turns]
        return float(np.hypot(*np.max(sizes, axis=0))) * span_hz / self._own_hz

    @property
    def _own_hz(self) -> float:
        return self.radiator.array.frequency_hz or math.nan

    def _lay_out(self, low_hz: float, high_hz: float) -> None:
        moved, held = self.lobes_moved(high_hz - low_hz), self.radiator.array.held_frequencies_hz
        if held is None:
            most = _MOST_ON_CUT if self.on_cut else _MOST_ON_SKY
            count = min(2 * math.ceil(moved / _CHECK_LOBES / 2) + 1, most)
            chosen = np.linspace(low_hz, high_hz, count).tolist()
        else:
            chosen = [hz for hz in held if low_hz * (1 - _SLACK) <= hz <= high_hz * (1 + _SLACK)]
        if not chosen:
            listed = ", ".join(f"{hz / 1e9:g}" for hz in held or ())
            raise InputError(
                f"The patterns hold no frequency from {low_hz / 1e9:g} to {high_hz / 1e9:g} GHz, "
                f"only {listed} GHz."
            )
        # Simulated patterns change with frequency in more ways than a shift.
        wanted = len(chosen) if held is not None else math.ceil(moved / _SEARCH_LOBES) + 1
        picked = np.linspace(0, len(chosen) - 1, min(wanted, _MOST_SEARCHED)).round().astype(int)
        self.frequencies_hz, self.searched = tuple(chosen), tuple(np.unique(picked).tolist())
        self.ratios = np.array(chosen) / self._own_hz

    def radiator_at(self, index: int) -> Radiator:
        own, hz = self.radiator, self.frequencies_hz[index]
        if hz is None or hz == self._own_hz:
            return own
        if index not in self._radiators:
            self._radiators[index] = Radiator(
                own.array.at_frequency(hz), own.cut_phi_deg, own.polarization, own.gain, self.on_cut
            )
        return self._radiators[index]

    def view(
        self,
        index: int,
        cross_polar: bool = False,
        mirrored: bool = False,
        cut_range_deg: tuple[float, float] | None = None,
    ) -> View:
        radiator, key = self.radiator_at(index), (index, cross_polar, mirrored, cut_range_deg)
        if radiator is self.radiator and not any(key[1:]):
            return self.own
        if key not in self._views:
            polarizations = (radiator.cross_polarization,) if cross_polar else None
            self._views[key] = View(radiator, polarizations, mirrored, cut_range_deg)
        return self._views[key]

    @property
    def shares_power(self) -> bool:
        """Whether one power matrix serves every frequency."""
        return self.band_hz is None or self.radiator.gain == "realized"

    def correction(self, index: int, weights: Complex) -> float:
        """wᴴAw at the array's own frequency over that at this one. A power |F w|² times this has
        the gain that the same power would have at the array's own frequency."""
        if self.shares_power:
            return 1.0
        own, there = self.radiator.radiated(weights), self.radiator_at(index).radiated(weights)
        return float(np.sum(own) / np.sum(there))

    @property
    def spread(self) -> Real:
        """The lowest and the highest frequency, over the array's own."""
        return self.ratios[[0, -1]]
