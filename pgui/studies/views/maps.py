"""The gain of weights over the front hemisphere, for the map and for the pattern export."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.radiator import covers_hemisphere
from pgui.common import Complex, InputError, Real, decibels
from pgui.design import Design
from pgui.result import Result
from pgui.solving import radiator_of, spectrum_of
from pgui.studies.views.zone_outlines import outlines_of
from pgui.synthesis.regions.chart import Chart


@dataclass(frozen=True, eq=False)
class Map:
    """Gain (U, V) over even u and v from -1 to 1, NaN beyond the horizon.

    ``outlines`` are (zone, points (M, 2)).
    """

    gain_dbi: Real
    outlines: list[tuple[int, Real]]


def map_of(design: Design, active: Complex, reach: Real | None = None) -> Map | None:
    """The front hemisphere, or None where the patterns do not cover it or it is too large."""
    from scipy.ndimage import map_coordinates

    if not covers_hemisphere(design.array):
        return None
    radiator = radiator_of(design)
    try:
        chart = spectrum_of(design).own.kept(Chart)
    except InputError:
        return None
    power = chart.power(active) / radiator.radiated(active)
    u, v = np.meshgrid(*[np.linspace(-1, 1, min(max(*power.shape, 201), 401))] * 2, indexing="ij")
    sine = np.maximum(np.hypot(u, v), 1e-12)
    stretch = 1 if chart.is_uv else np.arcsin(np.minimum(sine, 1)) / sine
    places = [
        (x * stretch - axis[0]) / step
        for x, axis, step in zip((u, v), chart.axes, chart.step, strict=True)
    ]
    gain = np.where(
        sine <= 1, 2 * decibels(map_coordinates(np.sqrt(power), places, order=1)), np.nan
    )
    return Map(gain, [(zone, run[:, :2]) for zone, run in outlines_of(design, reach)])


def hemisphere_of(result: Result, step_deg: float = 1.0) -> tuple[Real, Real, Real, Real | None]:
    """θ, φ, co-polar and cross-polar gain over the front hemisphere."""
    radiator, active = radiator_of(result.design), result.weights[result.design.array.active]
    grid = np.meshgrid(np.arange(0, 90.001, step_deg), np.arange(0, 360, step_deg))
    theta, phi = (angles.ravel() for angles in grid)

    radiated, other = radiator.radiated(active), radiator.cross_polarization
    gain_dbi = decibels(radiator.intensity(active, theta, phi) / radiated)
    if other is None:
        return theta, phi, gain_dbi, None
    cross = np.abs(radiator.field(active, theta, phi, other)) ** 2
    return theta, phi, gain_dbi, decibels(cross / radiated)
