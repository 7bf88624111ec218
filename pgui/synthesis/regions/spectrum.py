"""The array's patterns at each frequency of a request."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.synthesis.beam import Beam, KeepOut
from pgui.synthesis.regions.view import View

_CHECK_LOBES, _SEARCH_LOBES = 1 / 16, 1.0
"""How far the outermost lobes may move, in lobes, from one frequency to the next: in the verdict,
and in the search."""
_SPARSE_LOBES = 0.5
"""Where they move further than this, a lobe can pass unseen between two frequencies."""
_MOST_ON_CUT, _MOST_ON_SKY, _MOST_SEARCHED = 65, 13, 7
_NARROW_COSINES = 0.05
"""A keep-out this narrow in direction cosines can fall between what two frequencies see of it."""
_SPARSE_NARROW_LOBES = 0.1
"""Up to this step, a narrow keep-out is missed between frequencies by under about 0.05 dB."""
_MOST_NARROW_ON_CUT, _MOST_NARROW_ON_SKY = 513, 33
_MOST_APERTURE_TERMS = 1_500_000
"""Frequencies × ports × wavelengths of aperture, which keeps the cuts' tables near 600 MB."""
_SLACK = 1e-6
"""A held frequency within this share of a band's edge lies in the band."""


def has_narrow_limits(beam: Beam) -> bool:
    """Whether a band needs its frequencies close together, however wide it is.

    The pattern stretches with frequency. A wide zone sees all that passes through it from a few
    frequencies, and a narrow one does not. Any mask may have a narrow notch.
    """

    def cosines(keep_out: KeepOut) -> float:
        width = math.radians(keep_out.width_deg)
        if keep_out.horizon:
            return 1 - math.cos(width)
        off_axis = math.radians(keep_out.center_deg), math.radians(keep_out.elevation_deg)
        return width * abs(math.prod(map(math.cos, off_axis)))

    return beam.mask is not None or any(cosines(k) < _NARROW_COSINES for k in beam.keep_outs)


class Spectrum:
    """Views of the array at ``frequencies_hz``, which is (None,) for its own frequency alone.

    The verdict checks them all, and the search works on the ``searched`` ones. Powers at every
    frequency are related to those of ``radiator``, which is at the array's own. ``narrow`` is
    :func:`has_narrow_limits`. With states that were measured over a band, ``drift`` gives the
    factors (N,) by which coded weights change at a frequency.
    """

    def __init__(
        self,
        radiator: Radiator,
        on_cut: bool,
        band_hz: tuple[float, float] | None = None,
        narrow: bool = False,
        drift: Callable[[Complex, float | None], Complex] | None = None,
    ) -> None:
        self.drift = drift
        self.narrow = narrow and radiator.array.held_frequencies_hz is None
        self.radiator, self.on_cut, self.band_hz = radiator, on_cut, band_hz
        self.own = View(radiator)
        self.frequencies_hz: tuple[float | None, ...] = (None,)
        self.searched, self.ratios = (0,), np.ones(1)
        """``ratios`` are the frequencies over the array's own."""
        self._radiators: dict[int, Radiator] = {}
        self._views: dict[object, View] = {}
        self._corrections: tuple[bytes, float, dict[int, float]] = (b"", 0.0, {})
        """Of the last weights, since one judgement asks several times. Replaced whole, as the
        window's threads share it."""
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

    @property
    def sparse_lobes(self) -> float:
        """The step between frequencies, in lobes, beyond which the verdict is in doubt."""
        return _SPARSE_NARROW_LOBES if self.narrow else _SPARSE_LOBES

    @property
    def _most_frequencies(self) -> int:
        """An odd number, so that the band's middle is one of them."""
        if not self.on_cut:
            return _MOST_NARROW_ON_SKY if self.narrow else _MOST_ON_SKY
        terms = self.radiator.count * max(self.lobes_moved(self._own_hz), 1)
        affordable = int(_MOST_APERTURE_TERMS / terms) // 2 * 2 + 1 if self.narrow else 0
        return min(max(affordable, _MOST_ON_CUT), _MOST_NARROW_ON_CUT)

    def _lay_out(self, low_hz: float, high_hz: float) -> None:
        moved, held = self.lobes_moved(high_hz - low_hz), self.radiator.array.held_frequencies_hz
        if held is None:
            count = min(2 * math.ceil(moved / _CHECK_LOBES / 2) + 1, self._most_frequencies)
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
            settings = own.cut_phi_deg, own.polarization, own.gain, self.on_cut, own.whole_sphere
            self._radiators[index] = Radiator(own.array.at_frequency(hz), *settings)
        return self._radiators[index]

    def weights_at(self, index: int, weights: Complex) -> Complex:
        """What the codes of these weights (N,) feed the ports at this frequency."""
        if self.drift is None or weights.ndim > 1:
            return weights
        return weights * self.drift(weights, self.frequencies_hz[index])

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
        return self.band_hz is None or (self.radiator.gain == "realized" and self.drift is None)

    def correction(self, index: int, weights: Complex) -> float:
        """wᴴAw at the array's own frequency over that at this one. A power |F w|² times this has
        the gain that the same power would have at the array's own frequency."""
        if self.shares_power:
            return 1.0
        key, (kept_key, own, found) = weights.tobytes(), self._corrections
        if key != kept_key:
            own, found = float(np.sum(self.radiator.radiated(weights))), {}
            self._corrections = key, own, found
        if index not in found:
            fed = self.weights_at(index, weights)
            found[index] = own / float(np.sum(self.radiator_at(index).radiated(fed)))
        return found[index]

    @property
    def spread(self) -> Real:
        """The lowest and the highest frequency, over the array's own."""
        return self.ratios[[0, -1]]
