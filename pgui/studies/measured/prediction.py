"""The pattern that a measurement should have shown, and the offsets that bring the two together."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles, unit_vectors
from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Mask, Real, decibels
from pgui.hardware.dispersion import weights_at
from pgui.result import Result
from pgui.solving import evaluate, radiator_of
from pgui.studies.measured.measurement import MeasuredPattern
from pgui.studies.measured.samples import MeasuredSamples
from pgui.synthesis.widest import NO_LIMIT_DEG

LARGEST_POINTING_DEG = 10.0
"""A mount that is further out than this was set up wrongly, and is not searched for."""
_TRIED_POINTINGS = 41
"""Offsets along each axis from which the best is refined, so that no lobe is taken for the next."""
_MOST_ALIGNED = 1500
"""The strongest samples, at most this many, decide the pointing."""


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


@dataclass(frozen=True)
class Pointing:
    """How far the measured pattern is turned from the predicted one.

    It is turned by ``along_deg`` in the plane ``phi_deg``, towards rising θ, and by ``across_deg``
    out of that plane, which is None where one cut cannot tell it.
    """

    phi_deg: float = 0.0
    along_deg: float = 0.0
    across_deg: float | None = None

    def _turned(self, theta_deg: Real, phi_deg: Real, back: bool) -> tuple[Real, Real]:
        if self.across_deg is None:
            in_plane = np.cos(np.radians(phi_deg - self.phi_deg))
            return theta_deg + (-1 if back else 1) * self.along_deg * in_plane, phi_deg
        along, across = self.along_deg, self.across_deg
        before = from_azimuth_elevation([90, 0, 0], [0, 90, 0], self.phi_deg)
        after = from_azimuth_elevation(
            [along + 90, along, along], [0, across + 90, across], self.phi_deg
        )
        rotation = after.T @ before if back else before.T @ after
        return spherical_angles(unit_vectors(theta_deg, phi_deg) @ rotation)

    def to_array(self, theta_deg: Real, phi_deg: Real) -> tuple[Real, Real]:
        """The array's own angles, for those of the measurement."""
        return self._turned(theta_deg, phi_deg, back=True)

    def to_range(self, theta_deg: Real, phi_deg: Real) -> tuple[Real, Real]:
        """The measurement's angles, for the array's own."""
        return self._turned(theta_deg, phi_deg, back=False)

    def __str__(self) -> str:
        if self.across_deg is None:
            return f"{self.along_deg:+z.2f}°"
        return f"{self.along_deg:+z.2f}° in azimuth and {self.across_deg:+z.2f}° in elevation"


def level_offset_db(measured_power: Real, predicted_power: Real) -> float:
    """How far the measurement lies over the prediction: the ratio of the powers that they hold."""
    known = np.isfinite(predicted_power)
    return float(decibels(measured_power[known].sum()) - decibels(predicted_power[known].sum()))


def fit_pointing(samples: MeasuredSamples, prediction: Prediction) -> Pointing:
    """The turn that matches the magnitudes best, by least squares and at any level."""
    from scipy.optimize import minimize

    magnitudes = np.sqrt(samples.power)
    strong = np.argsort(-magnitudes)[: 8 * _MOST_ALIGNED]
    strong = strong[:: -(-strong.size // _MOST_ALIGNED)]
    measured, angles_deg = magnitudes[strong], [each[strong] for each in samples.directions_deg]
    patterns = prediction.radiator.array.patterns
    both_axes = len(samples.cuts) > 1 and (patterns is None or patterns.grid.covers_up_to(60))
    phi_deg = prediction.radiator.cut_phi_deg if len(samples.cuts) > 1 else samples.cuts[0].phi_deg

    def misfit(offsets_deg: Real) -> float:
        power = prediction.power(*Pointing(phi_deg, *offsets_deg).to_array(*angles_deg))
        predicted, seen = np.sqrt(power[np.isfinite(power)]), measured[np.isfinite(power)]
        return float(
            1 - (seen @ predicted) ** 2 / max((seen @ seen) * (predicted @ predicted), 1e-300)
        )

    best = np.zeros(1 + both_axes)
    # Sorted by size, so that of offsets that fit alike, as across a line, the smallest is kept.
    tried = np.array(sorted(np.linspace(-1, 1, _TRIED_POINTINGS) * LARGEST_POINTING_DEG, key=abs))
    for axis in range(best.size):
        trials = [np.where(np.arange(best.size) == axis, offset, best) for offset in tried]
        best = min(trials, key=lambda trial: round(misfit(trial), 9))
    simplex = best + np.vstack([np.zeros(best.size), abs(tried[1]) / 2 * np.eye(best.size)])
    options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-12}
    bounds = [(-LARGEST_POINTING_DEG, LARGEST_POINTING_DEG)] * best.size
    found = minimize(misfit, best, method="Nelder-Mead", bounds=bounds, options=options)
    return Pointing(phi_deg, *found.x.tolist())
