"""Figures of a pattern that no limit asks for."""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, decibels
from pgui.synthesis.beam import Beam
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.cut import FineCut

_HALF_POWER_DB = 3.0
_STEPS_PER_LOBE, _COARSEST_STEP_DEG = 12, 0.5
"""Fine enough to interpolate a width to a few hundredths of a degree."""
_LOBES_BEYOND = 6
"""The gain has fallen by 3 dB within so many lobe widths of the mainlobe, even at a wide scan."""


def _width_deg(angles_deg: Real, level_db: Real, low_deg: float, high_deg: float) -> float | None:
    """Between the outermost points that are 3 dB under the peak of a mainlobe which runs from
    ``low_deg`` to ``high_deg``. None where the gain never falls that far."""
    first, last = np.abs(angles_deg - [[low_deg], [high_deg]]).argmin(axis=1)
    top = first + int(level_db[first : last + 1].argmax())
    for way in (-1, 1):  # the peak may lie just outside a narrow mainlobe
        while 0 <= top + way < angles_deg.size and level_db[top + way] > level_db[top]:
            top += way
    peak_db = level_db[top]
    if 0 < top < angles_deg.size - 1:
        peak_db = vertex(*level_db[top - 1 : top + 2])[1]
    over_db = level_db - (peak_db - _HALF_POWER_DB)
    first, last = min(first, top), max(last, top)
    high, low = first + np.flatnonzero(over_db[first : last + 1] >= 0), np.flatnonzero(over_db < 0)
    if not high.size:
        return None
    before, after = low[low < high[0]], low[low > high[-1]]
    if not (before.size and after.size):
        return None
    crossings = [[before[-1], before[-1] + 1], [after[0], after[0] - 1]]
    return float(np.ptp([np.interp(0, over_db[pair], angles_deg[pair]) for pair in crossings]))


def half_power_width_deg(problem: Problem, weights: Complex) -> float | None:
    """The -3 dB width of a beam on a cut, at the array's own frequency."""
    if not problem.zones.on_cut:
        return None
    fine, region = problem.layers.spectrum.own.kept(FineCut), problem.zones.region
    angles_deg, level_db = fine.theta_deg, decibels(fine.probe.power(weights))
    if region.whole_sphere:  # open the circle opposite the beam
        angles_deg = region.azimuth_deg + (angles_deg[1:] - region.azimuth_deg + 180) % 360 - 180
        order = angles_deg.argsort()
        angles_deg, level_db = angles_deg[order], level_db[1:][order]
    return _width_deg(angles_deg, level_db, *region.azimuth_span_deg)


def principal_widths_deg(
    radiator: Radiator, weights: Complex, beam: Beam
) -> tuple[float | None, float | None]:
    """The -3 dB widths along azimuth and along elevation, through the centre of ``beam``."""
    phi_deg = radiator.cut_phi_deg
    length_wl = max(np.hypot(*radiator.extent_wl(phi_deg + turn)) for turn in (0, 90))
    lobe_deg = np.degrees(1 / length_wl)
    step_deg = min(lobe_deg / _STEPS_PER_LOBE, _COARSEST_STEP_DEG)
    height_deg = beam.beamwidth_deg if beam.region == "cone" else beam.box_height_deg

    def width_deg(size_deg: float, along: tuple[int, int]) -> float | None:
        steps = int(min(size_deg / 2 + _LOBES_BEYOND * lobe_deg, 180) / step_deg)
        offsets_deg = step_deg * np.arange(-steps, steps + 1)
        vectors = from_azimuth_elevation(
            beam.center_deg + along[0] * offsets_deg,
            beam.elevation_deg + along[1] * offsets_deg,
            phi_deg,
        )
        known = (vectors[:, 2] > -1e-9) | radiator.reaches_behind
        if not known.any():
            return None
        level_db = decibels(radiator.intensity(weights, *spherical_angles(vectors[known])))
        return _width_deg(offsets_deg[known], level_db, -size_deg / 2, size_deg / 2)

    return width_deg(beam.beamwidth_deg, (1, 0)), width_deg(height_deg, (0, 1))
