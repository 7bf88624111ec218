"""Cuts other than the solved one: the full circle, and azimuth and elevation through the beam."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real
from pgui.design import Design
from pgui.solving import radiator_of
from pgui.studies.cuts import Cut, map_of
from pgui.studies.sampling import Sampler

STEP_DEG = 0.1
"""Ten samples or more in each lobe of an aperture of up to 57 λ."""
MAINLOBE, SIDELOBES = 0, 1
"""The zones' numbers in ``Cut.spans`` and ``Map.outlines``."""


def _angles_deg(reach_deg: float) -> Real:
    return np.linspace(-reach_deg, reach_deg, round(2 * reach_deg / STEP_DEG) + 1)


def _gains_dbi(radiator: Radiator, active: Complex, vectors: Real) -> tuple[Real, Real | None]:
    """Co-polar and cross-polar."""
    other = radiator.cross_polarization
    cross = Sampler(radiator, vectors, (other,)).gain_dbi(active) if other else None
    return Sampler(radiator, vectors).gain_dbi(active), cross


def full_circle(design: Design, active: Complex, cut: Cut) -> Cut:
    """The cut from θ = -180° to 180°, NaN where the data has a gap; as it is if it has no back."""
    if not design.array.reaches_behind:
        return cut
    theta = _angles_deg(180)
    gain, cross = _gains_dbi(radiator_of(design), active, unit_vectors(theta, cut.phi_deg))
    if np.isnan(gain[np.abs(theta) > 90 + STEP_DEG]).all():
        return cut
    return replace(cut, theta_deg=theta, gain_dbi=gain, cross_dbi=cross)


def outlines_of(
    design: Design, active: Complex, reach: Real | None = None
) -> list[tuple[int, Real]]:
    """The zones' edges over the sky, as (zone, unit vectors (M, 3)). A cut has none."""
    sky = None if design.beam.on_cut else map_of(design, active, reach)
    return [
        (zone, np.column_stack([uv, np.sqrt(np.maximum(1 - (uv**2).sum(axis=1), 0))]))
        for zone, uv in (sky.outlines if sky else [])
    ]


def _crossings(along: Real, off: Real) -> Real:
    """The values of ``along`` (M,) at which ``off`` (M,) passes through zero."""
    off = off.round(9)  # a closed outline's two ends must fall on the same side
    at = np.flatnonzero((off[:-1] < 0) != (off[1:] < 0))
    return along[at] + (along[at + 1] - along[at]) * off[at] / (off[at] - off[at + 1])


def _spans(
    design: Design, outlines: list[tuple[int, Real]], axis: int
) -> list[tuple[int, float, float]]:
    """Where the cut along azimuth (``axis`` 0) or elevation (1) is mainlobe, and sidelobes."""
    if not outlines:
        return []
    centre = design.beam.center_deg, design.beam.elevation_deg

    def nearest_edges(zone: int) -> tuple[float, float]:
        edges = [-90.0, 90.0]
        for number, vectors in outlines:
            if number == zone:
                angles = azimuth_elevation(vectors, design.phi_deg)
                edges += _crossings(angles[axis], angles[1 - axis] - centre[1 - axis]).tolist()
        below = max(edge for edge in edges if edge <= centre[axis])
        return below, min(edge for edge in edges if edge >= centre[axis])

    low, high = nearest_edges(SIDELOBES)
    beyond = [(SIDELOBES, a, b) for a, b in ((-90.0, low), (high, 90.0)) if a < b]
    point = not design.beam.beamwidth_deg  # its outline crosses nothing
    return [(MAINLOBE, *((centre[axis],) * 2 if point else nearest_edges(MAINLOBE))), *beyond]


def principal_cuts(
    design: Design, active: Complex, solved: Cut, reach: Real | None = None
) -> tuple[Cut, Cut]:
    """Gain against azimuth at the beam's elevation, and against elevation at its azimuth.

    ``theta_deg`` holds that angle. A design on a cut is ``solved`` along its azimuth.
    ``reach`` is the result's transition as solved.
    """
    radiator, beam, angles = radiator_of(design), design.beam, _angles_deg(90)
    outlines = outlines_of(design, active, reach)

    def cut(axis: int, azimuth_deg: Real | float, elevation_deg: Real | float) -> Cut:
        vectors = from_azimuth_elevation(azimuth_deg, elevation_deg, design.phi_deg)
        gain, cross = _gains_dbi(radiator, active, vectors)
        spans = _spans(design, outlines, axis)
        return Cut(design.phi_deg, radiator.gain, angles, gain, cross, spans)

    azimuth = solved if beam.on_cut else cut(0, angles, beam.elevation_deg)
    return azimuth, cut(1, beam.center_deg, angles)
