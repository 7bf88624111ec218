"""The frequencies at which weights are viewed."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from pgui.antenna.radiator import Radiator
from pgui.common import InputError
from pgui.design import WIDEST_BAND, Design
from pgui.hardware.dispersion import Drift, drift_of
from pgui.solving import spectrum_of
from pgui.synthesis.regions.spectrum import Spectrum, has_narrow_limits

SpanHz = tuple[float, float]
USUAL_PERCENT = 5.0
"""With no band, an editable array is viewed this far to each side of its frequency."""
_NOMINAL_HZ = 1e9
"""Stands in for the frequency of an array that has none. Only the ratios to it are shown."""


def _own_hz(design: Design) -> float:
    array = design.array
    if array.frequency_hz is None and array.patterns is not None:
        raise InputError(
            "The patterns state no frequency. Give theirs when you import them (--frequency)."
        )
    return array.frequency_hz or _NOMINAL_HZ


def span_around(design: Design, percent: float) -> SpanHz:
    """So far to each side of the array's own frequency."""
    return _own_hz(design) * (1 - percent / 100), _own_hz(design) * (1 + percent / 100)


def usual_span(design: Design) -> SpanHz:
    """The design's band; or else all that the patterns hold, or a little to each side."""
    if design.band_hz is not None:
        return design.band_hz
    own_hz, held = _own_hz(design), design.array.held_frequencies_hz
    if held is None:
        low_hz, high_hz = span_around(design, USUAL_PERCENT)
        for sweep in design.hardware.sweeps:  # no further than the states were measured
            low_hz = max(low_hz, float(sweep.frequencies_hz[0]))
            high_hz = min(high_hz, float(sweep.frequencies_hz[-1]))
        return low_hz, high_hz
    near = [hz for hz in held if max(hz / own_hz, own_hz / hz) <= WIDEST_BAND]
    return min(near, default=own_hz), max(near, default=own_hz)


def checked_span(design: Design, span_hz: SpanHz) -> SpanHz:
    """A span that the user gave, refused wherever a band would be."""
    band_hz = replace(design, band_hz=span_hz, method="auto").band_hz
    assert band_hz is not None
    return band_hz


@lru_cache(maxsize=1)
def _spectrum(
    radiator: Radiator, on_cut: bool, span_hz: SpanHz, narrow: bool, drift: Drift | None
) -> Spectrum:
    array = radiator.array
    if array.frequency_hz is None and array.editable is not None:
        array = array.with_elements(array.editable.with_frequency(_NOMINAL_HZ))
        settings = radiator.cut_phi_deg, radiator.polarization, radiator.gain
        radiator = Radiator(array, *settings, on_cut, radiator.whole_sphere)
    return Spectrum(radiator, on_cut, span_hz, narrow, drift)


def spectrum_over(design: Design, span_hz: SpanHz | None) -> Spectrum:
    """At the frequencies at which a band of this span is judged. None is the design's own."""
    own = spectrum_of(design)
    if span_hz is None or span_hz == design.band_hz:
        return own
    narrow, drift = has_narrow_limits(design.beam), drift_of(design.hardware, design.array)
    return _spectrum(own.radiator, own.on_cut, span_hz, narrow, drift)
