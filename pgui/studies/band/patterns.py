"""The gain along one cut at several frequencies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.design import Design
from pgui.solving import spectrum_of
from pgui.studies.views.cuts import Cut
from pgui.studies.views.sampling import Sampler
from pgui.synthesis.regions.cut import FineCut
from pgui.synthesis.regions.spectrum import Spectrum


def _gain_dbi(spectrum: Spectrum, index: int, active: Complex, cut: Cut) -> Real:
    radiator, active = spectrum.radiator_at(index), spectrum.weights_at(index, active)
    is_plane = not cut.elevation_deg and cut.azimuth_deg is None and cut.reach_deg == 90
    is_rough = cut.gains_at is None
    if not (is_rough and is_plane and spectrum.on_cut and cut.phi_deg == radiator.cut_phi_deg):
        return Sampler(radiator, cut.vectors(cut.theta_deg)).gain_dbi(active)
    fine = spectrum.view(index).kept(FineCut)  # whose table the verdict has made already
    amplitude = np.interp(cut.theta_deg, fine.theta_deg, np.sqrt(fine.probe.power(active)))
    return decibels(amplitude**2 / radiator.radiated(active))


def gains_dbi(spectrum: Spectrum, indices: Iterable[int], active: Complex, cut: Cut) -> Real:
    """(F, M), at these of the spectrum's frequencies and at the cut's angles."""
    return np.array([_gain_dbi(spectrum, index, active, cut) for index in indices])


def spread_evenly(count: int, most: int) -> list[int]:
    """At most so many of ``count`` places, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def with_envelope(design: Design, active: Complex, cut: Cut, rough: bool = False) -> Cut:
    """With the lowest and the highest gain of the design's band, if it has one.

    A ``rough`` one, for weights that still move, is of the frequencies that are searched.
    """
    if design.band_hz is None:
        return cut
    spectrum = spectrum_of(design)
    indices = spectrum.searched if rough else range(len(spectrum.frequencies_hz))
    gains = gains_dbi(spectrum, indices, active, cut)
    return replace(cut, envelope_dbi=np.array([gains.min(axis=0), gains.max(axis=0)]))
