"""The gain of a result in any direction, at any frequency."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.radiator import Radiator
from pgui.common import InputError, Real, decibels, require_range
from pgui.design import Design
from pgui.result import Result
from pgui.solving import radiator_of


def _radiator(design: Design, frequency_hz: float | None) -> Radiator:
    own = radiator_of(design)
    if frequency_hz is None or frequency_hz == design.array.frequency_hz:
        return own
    require_range("The frequency", frequency_hz, 1, 1e15, " Hz")
    array = design.array.at_frequency(frequency_hz)
    settings = own.cut_phi_deg, own.polarization, own.gain, design.beam.on_cut, own.whole_sphere
    return Radiator(array, *settings)


def gain_dbi(
    result: Result,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike,
    frequency_hz: float | None = None,
    cross_polar: bool = False,
) -> Real:
    """In the shape of the broadcast angles, and NaN where nothing tells the gain."""
    theta, phi = np.broadcast_arrays(np.asarray(theta_deg, float), np.asarray(phi_deg, float))
    if not (np.isfinite(theta).all() and np.isfinite(phi).all()):
        raise InputError("The angles must be finite numbers.")
    shape, radiator = theta.shape, _radiator(result.design, frequency_hz)
    if cross_polar and radiator.cross_polarization is None:
        raise InputError(f"There is no cross-polar gain for this array's {result.gain_label}.")
    array, theta, phi = radiator.array, (theta.ravel() + 180) % 360 - 180, phi.ravel()
    known = (np.abs(theta) <= 90) | radiator.reaches_behind
    if array.patterns is not None:
        known &= array.patterns.grid.covers(theta, phi)
    gain, active = np.full(theta.size, np.nan), result.weights[array.active]
    if known.any():
        names = (radiator.cross_polarization,) if cross_polar else radiator.components
        fields = [radiator.field(active, theta[known], phi[known], name) for name in names]
        gain[known] = decibels((np.abs(fields) ** 2).sum(axis=0) / radiator.radiated(active))
    return gain.reshape(shape)
