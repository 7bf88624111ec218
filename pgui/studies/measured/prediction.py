"""The pattern that a measurement should have shown."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Mask, Real
from pgui.hardware.dispersion import weights_at
from pgui.result import Result
from pgui.solving import evaluate, radiator_of
from pgui.studies.measured.measurement import MeasuredPattern
from pgui.synthesis.widest import NO_LIMIT_DEG


def at_measured_frequency(result: Result, pattern: MeasuredPattern) -> Result:
    """The same weights, judged at the measurement's one frequency and without random errors."""
    design, hertz = result.design, pattern.patterns.frequency_hz
    array, own_hz = design.array, design.array.frequency_hz
    weights = result.weights
    if hertz is not None and own_hz is not None and not same_frequency(hertz, own_hz):
        weights = weights_at(design.hardware, array, weights, hertz)
        try:
            array = array.at_frequency(hertz)
        except InputError as error:
            raise InputError(f"{pattern.name} is at {hertz / 1e9:g} GHz. {error}") from None
    elif design.band_hz is None and design.yield_request is None:
        return result
    if design.transition_deg < NO_LIMIT_DEG:  # a band and a yield widen an automatic transition
        design = design.with_beam(transition_deg=design.transition_deg)
    reflection_db = None if array.scattering is None else design.max_reflection_db
    single = replace(
        design,
        array=array,
        cut_phi_deg=design.phi_deg,
        polarization=result.polarization,
        band_hz=None,
        yield_request=None,
        max_reflection_db=reflection_db,
    )
    return evaluate(single, weights)


class Prediction:
    """The far field of a result's weights, scaled so that its power is the result's own gain."""

    def __init__(self, result: Result) -> None:
        self.result, self.radiator = result, radiator_of(result.design)
        active = result.weights[result.design.array.active]
        self.weights: Complex = active / np.sqrt(self.radiator.radiated(active))

    def reaches(self, theta_deg: Real, phi_deg: Real) -> Mask:
        """Whether the array's data or model tells the field in these directions."""
        array = self.radiator.array
        known = (np.cos(np.radians(theta_deg)) > -1e-9) | self.radiator.reaches_behind
        if array.patterns is not None:
            known &= array.patterns.grid.covers(theta_deg, phi_deg)
        return known

    def fields(self, theta_deg: Real, phi_deg: Real) -> Complex:
        """The radiator's components (C, M), and NaN where they are not known."""
        radiator = self.radiator
        known = self.reaches(theta_deg, phi_deg)
        fields = np.full((len(radiator.components), known.size), np.nan, complex)
        for field, name in zip(fields, radiator.components, strict=True):
            if known.any():
                field[known] = radiator.field(self.weights, theta_deg[known], phi_deg[known], name)
        return fields

    def power(self, theta_deg: Real, phi_deg: Real) -> Real:
        return (np.abs(self.fields(theta_deg, phi_deg)) ** 2).sum(axis=0)
