"""Cuts other than the solved one: the full circle, and azimuth and elevation through the beam."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real
from pgui.design import Design
from pgui.solving import radiator_of
from pgui.studies.band.patterns import with_envelope
from pgui.studies.views.cuts import Cut
from pgui.studies.views.sampling import Sampler
from pgui.studies.views.tracing import traced
from pgui.studies.views.zone_outlines import laid_along

STEP_DEG = 0.1
"""Ten samples or more in each lobe of an aperture of up to 57 λ."""


def _angles_deg(reach_deg: float) -> Real:
    return np.linspace(-reach_deg, reach_deg, round(2 * reach_deg / STEP_DEG) + 1)


def _gains_dbi(radiator: Radiator, active: Complex, vectors: Real) -> tuple[Real, Real | None]:
    """Co-polar and cross-polar."""
    other = radiator.cross_polarization
    cross = Sampler(radiator, vectors, (other,)).gain_dbi(active) if other else None
    return Sampler(radiator, vectors).gain_dbi(active), cross


def full_circle(design: Design, active: Complex, cut: Cut) -> Cut:
    """The cut from θ = -180° to 180°, NaN where the data has a gap; as it is if it has no back."""
    if not design.array.reaches_behind or cut.reach_deg > 90:
        return cut
    theta = _angles_deg(180)
    gain, cross = _gains_dbi(radiator_of(design), active, cut.vectors(theta))
    if np.isnan(gain[np.abs(theta) > 90 + STEP_DEG]).all():
        return cut
    circle = replace(cut, theta_deg=theta, gain_dbi=gain, cross_dbi=cross)
    if cut.gains_at is not None:
        circle = traced(circle, radiator_of(design), active)
    return circle if cut.envelope_dbi is None else with_envelope(design, active, circle)


def as_far_as_limited(design: Design, active: Complex, cut: Cut) -> Cut:
    """The full circle if a limit lies behind the array, and otherwise the cut as it is."""
    return full_circle(design, active, cut) if any(line.behind for line in cut.limits) else cut


def principal_cuts(
    design: Design, active: Complex, solved: Cut, reach: Real | None = None
) -> tuple[Cut, Cut]:
    """Gain against azimuth at the beam's elevation, and against elevation at its azimuth.

    ``theta_deg`` holds that angle. The first is ``solved``, the cut through the beam. On the
    whole sphere, the second runs on over the poles, round the whole circle.
    """
    radiator, angles = radiator_of(design), _angles_deg(design.beam.furthest_azimuth_deg)
    path = partial(from_azimuth_elevation, design.beam.center_deg, phi_deg=design.phi_deg)
    gain, cross = _gains_dbi(radiator, active, path(angles))
    spans, limits = (
        ([], [])
        if design.beam.on_cut
        else laid_along(design, path, reach, design.beam.whole_sphere)
    )
    across = Cut(design.phi_deg, radiator.gain, angles, gain, cross, spans, limits=limits)
    across = replace(across, margin=solved.margin, azimuth_deg=design.beam.center_deg)
    if solved.gains_at is not None:
        across = traced(across, radiator, active)
    return solved, with_envelope(design, active, across)
