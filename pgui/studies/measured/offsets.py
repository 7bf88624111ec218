"""The offsets in level and pointing that bring a measurement onto its prediction."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles, unit_vectors
from pgui.common import Real, decibels
from pgui.studies.measured.prediction import Prediction
from pgui.studies.measured.samples import MeasuredSamples

LARGEST_POINTING_DEG = 10.0
"""A mount that is further out than this was set up wrongly, and is not searched for."""
_TRIED_POINTINGS = 41
"""Offsets along each axis from which the best is refined, so that no lobe is taken for the next."""
_MOST_ALIGNED = 1500
"""The strongest samples, at most this many, decide the pointing."""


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
