"""The gain of weights, sampled for plots and for the pattern export."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.antenna.radiator import covers_hemisphere
from pgui.common import Complex, InputError, Real, decibels, stretches
from pgui.design import Design
from pgui.result import Result
from pgui.solving import drawn_zones, radiator_of, spectrum_of
from pgui.synthesis.regions.chart import Chart
from pgui.synthesis.regions.cut import FineCut
from pgui.synthesis.regions.zones import MAIN


@dataclass(frozen=True, eq=False)
class Cut:
    """Gain against signed θ. ``cross_dbi`` is None where the elements have no cross polarization.

    ``spans`` are (zone, lowest θ, highest θ): where the beam's zones cross this cut.
    """

    phi_deg: float
    gain: str
    theta_deg: Real
    gain_dbi: Real
    cross_dbi: Real | None
    spans: list[tuple[int, float, float]]

    def lowest_in_mainlobe(self) -> float:
        """About G0, for drawing a solve in progress; the peak if the cut misses the mainlobe."""
        for zone, low, high in self.spans:
            if zone == MAIN:
                return float(
                    np.interp(np.linspace(low, high, 200), self.theta_deg, self.gain_dbi).min()
                )
        return float(self.gain_dbi.max())


@dataclass(frozen=True, eq=False)
class Map:
    """Gain (U, V) over even u and v from -1 to 1, NaN beyond the horizon.

    ``outlines`` are (zone, points (M, 2)).
    """

    gain_dbi: Real
    outlines: list[tuple[int, Real]]


def _spans(design: Design, phi_deg: float, reach: Real | None) -> list[tuple[int, float, float]]:
    zones = drawn_zones(design, reach).zones
    if design.beam.on_cut:
        held = [(zone.demand, zone.extent.within(-90, 90)) for zone in zones]
        return [(n, e.low_deg, e.high_deg) for n, e in held if e and phi_deg == design.phi_deg]
    theta = np.linspace(-90, 90, 3601)
    vectors, spans = unit_vectors(theta, phi_deg), []
    for zone in zones:
        runs = stretches(zone.extent.holds(vectors))
        spans += [(zone.demand, float(theta[a]), float(theta[b - 1])) for a, b in runs]
    return spans


def cut_of(
    design: Design,
    active: Complex,
    phi_deg: float | None = None,
    step_deg: float | None = None,
    cross: bool = True,
    reach: Real | None = None,
) -> Cut:
    """The design's own cut, or another. ``active`` are the weights of the elements that are on."""
    radiator = radiator_of(design)
    phi_deg = design.phi_deg if phi_deg is None else phi_deg
    fine = spectrum_of(design).own.kept(FineCut)
    theta = fine.theta_deg
    own = phi_deg == design.phi_deg and step_deg is None
    if not own:
        patterns = design.array.patterns
        held = (-90.0, 90.0) if patterns is None else patterns.grid.cut_range_deg(phi_deg)
        if held is None:
            raise InputError(f"The patterns hold no cut at φ = {phi_deg:g}°.")
        theta = np.linspace(*held, round((held[1] - held[0]) / (step_deg or 0.1)) + 1)
    phi, radiated = np.full(theta.size, phi_deg), radiator.radiated(active)

    co = fine.probe.power(active) if own else radiator.intensity(active, theta, phi)
    other = radiator.cross_polarization if cross else None
    cross_dbi = None
    if other:
        cross_dbi = decibels(np.abs(radiator.field(active, theta, phi, other)) ** 2 / radiated)
    spans = _spans(design, phi_deg, reach)
    return Cut(phi_deg, radiator.gain, theta, decibels(co / radiated), cross_dbi, spans)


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
    outlines = []
    if not design.beam.on_cut:
        for zone in drawn_zones(design, reach).zones:
            outlines += [(zone.demand, run[:, :2]) for run in zone.extent.outline(0.02)]
    return Map(gain, outlines)


def hemisphere_of(result: Result, step_deg: float = 1.0) -> tuple[Real, Real, Real, Real | None]:
    """θ, φ, co-polar and cross-polar gain over the front hemisphere."""
    radiator, active = radiator_of(result.design), result.weights[result.design.array.active]
    grid = np.meshgrid(np.arange(0, 90.001, step_deg), np.arange(0, 360, step_deg))
    theta, phi = (angles.ravel() for angles in grid)

    def gain_dbi(polarization: str | None) -> Real:
        power = np.abs(radiator.field(active, theta, phi, polarization)) ** 2
        return decibels(power / radiator.radiated(active))

    other = radiator.cross_polarization
    return theta, phi, gain_dbi(None), gain_dbi(other) if other else None
