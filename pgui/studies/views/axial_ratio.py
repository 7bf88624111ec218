"""The axial ratio along cuts through the beam."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles, unit_vectors
from pgui.antenna.polarization import axial_ratio_db
from pgui.common import Complex, InputError, Mask, Real
from pgui.design import Design
from pgui.solving import problem_of
from pgui.synthesis.limits.axial_ratio import (
    axial_ratio_of,
    cross_over_co,
    has_axial_ratio,
    is_fixed,
)
from pgui.synthesis.margin import Margin
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.zones import MAIN

_POINTS = 601
_BEYOND_MAINLOBE, _LEAST_SPAN_DEG = 1.5, 5.0
"""A cut reaches this multiple of the mainlobe's half width from its centre, and at least so far."""


@dataclass(frozen=True, eq=False)
class RatioCut:
    """The axial ratio (M,) at angles (M,), and which of them lie in the mainlobe.

    It is NaN where the array has no field or no data, and over a band it is the band's worst.
    """

    name: str
    angle_deg: Real
    ratio_db: Real
    in_mainlobe: Mask


@dataclass(frozen=True, eq=False)
class RatioCuts:
    """``worst`` is the mainlobe's highest axial ratio, which lies at ``worst_deg`` on the last cut.

    With ``is_fixed``, no weights can change it.
    """

    cuts: list[RatioCut]
    worst: Margin
    worst_deg: float
    is_fixed: bool


def _ratios_db(layers: Layers, weights: Complex, theta_deg: Real, phi_deg: Real) -> Real:
    array, spectrum = layers.radiator.array, layers.spectrum
    known = (np.cos(np.radians(theta_deg)) > 1e-6) | array.reaches_behind
    if array.patterns is not None and not array.has_turned_elements:
        known &= array.patterns.grid.covers(theta_deg, phi_deg)
    ratios_db, angles = np.full(theta_deg.size, np.nan), (theta_deg[known], phi_deg[known])
    if known.any():
        ratios = [
            cross_over_co(spectrum.radiator_at(index), spectrum.weights_at(index, weights), *angles)
            for index in range(len(spectrum.frequencies_hz))
        ]
        ratios_db[known] = axial_ratio_db(np.max(ratios, axis=0))
    return ratios_db


def _in_mainlobe(layers: Layers, places: Real) -> Mask:
    floors = (zone.extent for zone in layers.zones.zones if zone.demand == MAIN)
    return np.any([extent.holds(places) for extent in floors], axis=0)


def _offsets_deg(half_width_deg: float) -> Real:
    span_deg = min(max(_BEYOND_MAINLOBE * half_width_deg, _LEAST_SPAN_DEG), 180)
    return np.linspace(-span_deg, span_deg, _POINTS)


def _on_sky(design: Design, weights: Complex, worst: Margin) -> tuple[list[RatioCut], float]:
    """Great circles through the beam's centre, and the angle from there to the worst direction."""
    layers, beam = problem_of(design).layers, design.beam
    centre = from_azimuth_elevation(beam.center_deg, beam.elevation_deg, design.phi_deg)
    headings = {
        "Along azimuth": from_azimuth_elevation(beam.center_deg + 90, 0, design.phi_deg),
        "Along elevation": from_azimuth_elevation(
            beam.center_deg, beam.elevation_deg + 90, design.phi_deg
        ),
    }
    target = unit_vectors(worst.theta_deg or 0.0, worst.phi_deg or 0.0)
    aside = target - (target @ centre) * centre
    worst_deg = float(np.degrees(np.arctan2(np.linalg.norm(aside), target @ centre)))
    if np.linalg.norm(aside) > 1e-9:
        headings["Towards the worst"] = aside / np.linalg.norm(aside)
    offsets_deg = _offsets_deg(max(beam.beamwidth_deg / 2, beam.box_height_deg / 2, worst_deg))
    offsets_deg = np.union1d(offsets_deg, worst_deg)
    turns, cuts = np.radians(offsets_deg)[:, None], []
    for name, heading in headings.items():
        vectors = np.cos(turns) * centre + np.sin(turns) * heading
        ratios_db = _ratios_db(layers, weights, *spherical_angles(vectors))
        cuts.append(RatioCut(name, offsets_deg, ratios_db, _in_mainlobe(layers, vectors)))
    return cuts, worst_deg


def ratio_cuts(design: Design, weights: Complex) -> RatioCuts:
    """For the weights (N,) of the ports that are on. The angle is θ for a beam on a cut, and
    otherwise that from the beam's centre."""
    layers, beam = problem_of(design).layers, design.beam
    if not has_axial_ratio(layers.radiator):
        raise InputError("The axial ratio is for a beam in RHCP or LHCP.")
    worst = axial_ratio_of(layers, weights, beam.axial_ratio_db)
    if worst is None:
        raise InputError("A difference beam has no axial ratio in its null.")
    if not beam.on_cut:
        cuts, worst_deg = _on_sky(design, weights, worst)
        return RatioCuts(cuts, worst, worst_deg, is_fixed(layers.radiator))
    worst_deg = beam.center_deg + ((worst.theta_deg or 0.0) - beam.center_deg + 180) % 360 - 180
    theta_deg = np.union1d(beam.center_deg + _offsets_deg(beam.beamwidth_deg / 2), worst_deg)
    wrapped_deg = (theta_deg + 180) % 360 - 180
    ratios_db = _ratios_db(layers, weights, wrapped_deg, np.full(theta_deg.size, design.phi_deg))
    cut = RatioCut("Along the cut", theta_deg, ratios_db, _in_mainlobe(layers, wrapped_deg))
    return RatioCuts([cut], worst, worst_deg, is_fixed(layers.radiator))
