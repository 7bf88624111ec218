"""The pattern along a difference beam's axis, at each frequency of the request."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, InputError, Real
from pgui.synthesis.difference.axis import Axis
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.spectrum import Spectrum

SLOPE_LOBES = 0.15
"""The solver measures the slope as the field this far to each side of the null. The pattern is
still straight there to 2%, and the field is well clear of what is left in the null."""
_STEPS = 32
"""Samples from the null to the end of each lobe's window. A parabola through three of them places
the peak to 0.001 dB."""
_MOST_SQUINT_LOBES = 0.7
"""A null that squints further than this over the band ends up where a lobe should be."""
_FEWEST_LOBES = 0.4
"""The data must reach this far to both sides of the null, to within 3 dB of the lobes' peaks."""


@dataclass(frozen=True, eq=False)
class Reading:
    """Powers |F w|² along the axis at one frequency.

    ``beside`` (2,) are those at ``SLOPE_LOBES`` below and above the null, ``peaks`` (2,) those of
    the two lobes, at ``peak_places`` (2,), and ``centre`` that in the beam's own direction.
    ``opposite`` tells whether the field changes its sign across the null.
    """

    beside: Real
    peaks: Real
    peak_places: Real
    centre: float
    opposite: bool


class Trace:
    """The fields along the axis at one frequency.

    ``places`` are the centre, the two at which the slope is measured, and then each lobe's window.
    """

    def __init__(self, axis: Axis, spectrum: Spectrum, index: int, places: Real) -> None:
        self.places = places
        self.fields: Complex = spectrum.view(index).fields(*axis.angles_deg(places))
        below, above = self.fields[:, 1], self.fields[:, 2]
        self._common_turn = np.vdot(below, above)
        """The phase that all ports gain alike across the null, which is no change of sign."""

    def read(self, weights: Complex) -> Reading:
        """For weights (N,), or (N, K) whose powers add up."""
        field = self.fields @ weights.reshape(len(weights), -1)
        power = (field.real**2 + field.imag**2).sum(axis=(0, 2))
        windows, places = power[3:].reshape(2, -1), self.places[3:].reshape(2, -1)
        side, top = np.arange(2), windows.argmax(axis=1)
        inner = top.clip(1, windows.shape[1] - 2)
        offset, height = vertex(*(windows[side, inner + step] for step in (-1, 0, 1)))
        peaks = np.where(inner == top, height, windows[side, top])
        step = (places[side, inner + 1] - places[side, inner - 1]) / 2
        at_peaks = places[side, top] + np.where(inner == top, offset * step, 0)
        across = np.vdot(field[:, 1], field[:, 2]) * self._common_turn.conjugate()
        return Reading(power[1:3], peaks, at_peaks, float(power[0]), bool(across.real < 0))


class Traces:
    """A ``Trace`` for each frequency, made when it is first asked for.

    The weights put the null on the beam's centre at the band's ``middle`` frequency. Phase shifters
    then move it with frequency, so each trace follows the null to where it squints. That frequency
    over the array's own is ``aimed_at``, which is given if the spectrum is not the request's.
    """

    def __init__(
        self, axis: Axis, spectrum: Spectrum, window_lobes: float, aimed_at: float | None = None
    ) -> None:
        self.axis, self._spectrum = axis, spectrum
        ratios = spectrum.ratios
        self.middle = int(np.abs(ratios - (aimed_at or ratios[[0, -1]].mean())).argmin())
        self.aimed_at = aimed_at or float(ratios[self.middle])
        window = np.linspace(0, window_lobes, _STEPS + 1)
        lobes = np.concatenate([[0, -SLOPE_LOBES, SLOPE_LOBES], -window, window])
        self._at_middle = axis.places_at(lobes / self.aimed_at)
        self._stretch = self.aimed_at / ratios
        self.place_range = np.array([-axis.horizon, axis.horizon])
        if axis.on_cut:
            self.place_range = np.sin(np.radians(np.clip(spectrum.radiator.cut_range_deg, -90, 90)))
        self._made: dict[int, Trace] = {}
        self._check()

    def _check(self) -> None:
        axis = self.axis
        below, above = axis.lobes_at(self.place_range)
        if min(-below, above) < _FEWEST_LOBES:
            raise InputError(
                "One lobe of this difference beam would lie beyond the horizon or the data. Steer "
                "it less, or use a longer array."
            )
        squinted = axis.centre_place * self._stretch
        if np.abs(axis.lobes_at(squinted)).max() > _MOST_SQUINT_LOBES:
            raise InputError(
                "Over this band the null of a difference beam squints by up to "
                f"{np.abs(axis.offsets_deg(squinted)).max():.1f}°, which is as far as its lobes. "
                "Narrow the band, or steer the beam less."
            )

    def null_place(self, index: int) -> float:
        """Where the null squints to at a frequency of the spectrum."""
        return self.axis.centre_place * float(self._stretch[index])

    def peak_places(self, weights: Complex) -> Real:
        """Where the two lobes peak (2,) at the band's middle."""
        return self[self.middle].read(weights).peak_places

    def __getitem__(self, index: int) -> Trace:
        if index not in self._made:
            places = np.clip(self._at_middle * self._stretch[index], *self.place_range)
            places[0] = self.axis.centre_place
            self._made[index] = Trace(self.axis, self._spectrum, index, places)
        return self._made[index]
