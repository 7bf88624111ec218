"""The pattern along and across the geostationary arc, beside its off-axis envelope."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import spherical_angles
from pgui.common import Complex, InputError, Real, decibels
from pgui.design import Design
from pgui.solving.problems import spectrum_of
from pgui.synthesis.off_axis.wedges import plane_frame
from pgui.synthesis.off_axis.zones import held_planes, is_cross_polar, skew_of

STEP_DEG = 0.1
"""The step of a table of off-axis levels. A large aperture takes a whole fraction of it."""
_STEPS_PER_LOBE = 8


@dataclass(frozen=True, eq=False)
class OffAxisCut:
    """One of the envelope's planes at its nominal skew, against the signed angle (M,) from the
    beam's centre.

    ``level_db`` and ``limit_db`` are in the envelope's unit. Over a band the level is the highest
    of the frequencies that the solve searches. The limit is NaN where there is none.
    """

    plane: str
    off_axis_deg: Real
    level_db: Real
    limit_db: Real


def _directions_deg(design: Design, skew_deg: float, off_axis_deg: Real) -> tuple[Real, Real]:
    beam = design.beam
    if beam.on_cut:
        theta_deg = (beam.center_deg + off_axis_deg + 180) % 360 - 180
        return theta_deg, np.full(theta_deg.size, design.phi_deg)
    centre, tangent, _ = plane_frame(beam.center_deg, beam.elevation_deg, design.phi_deg, skew_deg)
    angle = np.radians(off_axis_deg)[:, None]
    return spherical_angles(np.cos(angle) * centre + np.sin(angle) * tangent)


def off_axis_cuts(design: Design, active: Complex) -> list[OffAxisCut]:
    """For the weights of the ports that are on, a cut for each plane that is judged."""
    if (envelope := design.off_axis) is None:
        raise InputError("The design has no off-axis envelope.")
    spectrum = spectrum_of(design)
    own, patterns = spectrum.radiator, design.array.patterns
    size_wl = max(float(np.hypot(*own.extent_wl(phi_deg))) for phi_deg in (0, 90))
    steps = round(180 / STEP_DEG) * int(np.ceil(np.radians(STEP_DEG) * size_wl * _STEPS_PER_LOBE))
    every_deg, cuts = np.arange(-steps, steps + 1) * 180 / steps, []
    for plane in held_planes(envelope, own, design.beam.on_cut):
        theta_deg, phi_deg = _directions_deg(design, skew_of(envelope, plane), every_deg)
        known = (np.abs(theta_deg) <= 90) | own.reaches_behind
        if patterns is not None:
            known &= patterns.grid.covers(theta_deg, phi_deg)
        gain, off_deg = np.zeros(known.sum()), np.abs(every_deg[known])
        for index in spectrum.searched:
            view, fed = (
                spectrum.view(index, is_cross_polar(plane)),
                spectrum.weights_at(index, active),
            )
            power = view.power(fed, theta_deg[known], phi_deg[known])
            gain = np.maximum(gain, power / view.radiator.radiated(fed))
        limit_db = np.full(off_deg.size, np.nan)
        for segment in (each for each in envelope.held_segments if each.plane == plane):
            held = (off_deg >= segment.from_deg) & (off_deg <= segment.to_deg)
            limit_db[held] = np.fmin(limit_db[held], segment.level_db(off_deg[held]))
        level_db = decibels(gain) + envelope.gain_to_level_db
        cuts.append(OffAxisCut(plane, every_deg[known], level_db, limit_db))
    return cuts
