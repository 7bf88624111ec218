"""The gain over the sphere, on a mesh that resolves every lobe, for the 3-D pattern."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, unit_vectors
from pgui.antenna.geometry import long_axis_deg
from pgui.antenna.radiator import Radiator, covers_hemisphere
from pgui.common import Complex, InputError, Real
from pgui.design import Design
from pgui.solving import radiator_of
from pgui.studies.views.cuts import Cut
from pgui.studies.views.sampling import KEPT_FIELDS, Sampler, terms_per_direction
from pgui.studies.views.zone_outlines import outlines_of
from pgui.synthesis.regions.zones import MAIN

SAMPLES_PER_LOBE = 10
"""A sample then lies within 0.11 dB of a lobe's top along each axis."""
LONGEST_STEP_DEG = 1.5
"""However small the array, its pattern looks round."""
FINE, ROUGH = (260_000, 70_000_000), (40_000, KEPT_FIELDS)
"""The most directions and phasors: at rest, where 64 × 64 at 0.5 λ keeps five samples in a lobe,
and in a drag, where speed counts for more."""


@dataclass(frozen=True, eq=False)
class Surface:
    """``gain_dbi`` (A, B) towards the unit ``vectors`` (A, B, 3), NaN where nothing tells it.

    ``mainlobe`` holds (vectors (M, 3), gain (M,)) along its edge, or along it on a cut.
    ``positions_wl`` (N, 3) are those of the elements that are on.
    """

    gain: str
    vectors: Real
    gain_dbi: Real
    mainlobe: list[tuple[Real, Real]]
    positions_wl: Real


@lru_cache(maxsize=2)
def _mesh(radiator: Radiator, limits: tuple[int, int]) -> Sampler:
    """Its poles lie on the array's long axis, round which a line's lobes run as rings.

    So a line needs few samples round it, and neither pole is in the beam.
    """
    axis_deg = long_axis_deg(radiator.positions_wl)
    (length, height), (width, _) = (radiator.extent_wl(axis_deg + turn) for turn in (0, 90))
    reach_deg = np.array([90, 180 if radiator.reaches_behind else 90])
    lobe_deg = np.degrees(1 / np.hypot([max(length, width), width], height))
    halves = reach_deg / np.minimum(lobe_deg / SAMPLES_PER_LOBE, LONGEST_STEP_DEG)
    most = min(limits[0], limits[1] / (terms_per_direction(radiator) * len(radiator.components)))
    halves *= min(1, np.sqrt(most / np.prod(2 * halves + 2)))
    elevation, azimuth = (
        np.linspace(-reach, reach, 4 * int(half / 2) + 1)  # with samples on the horizon
        for reach, half in zip(reach_deg, halves, strict=True)
    )
    return Sampler(radiator, from_azimuth_elevation(azimuth, elevation[:, None], axis_deg - 90))


def surface_of(design: Design, active: Complex, cut: Cut, rough: bool = False) -> Surface:
    """``cut`` is the solved cut of the same weights. A ``rough`` surface is quick, for a drag."""
    if not covers_hemisphere(design.array):
        raise InputError("No 3-D pattern: the patterns do not cover the front hemisphere.")
    radiator = radiator_of(design)
    mesh = _mesh(radiator, ROUGH if rough else FINE)
    if design.beam.on_cut:
        angles = [np.linspace(low, high, 181) for zone, low, high in cut.spans if zone == MAIN]
        paths = [unit_vectors(theta, cut.phi_deg) for theta in angles]
    else:
        paths = [vectors for zone, vectors in outlines_of(design) if zone == MAIN]
    mainlobe = [(path, Sampler(radiator, path).gain_dbi(active)) for path in paths]
    elements = design.array.elements
    positions = elements.coordinates_wl[elements.active]
    return Surface(radiator.gain, mesh.vectors, mesh.gain_dbi(active), mainlobe, positions)
