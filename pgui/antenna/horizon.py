"""How much of a beam's power goes to the sky, and how much to the ground."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, gauss_legendre, spherical_angles
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real

_NODES_PER_LOBE = 2.0
"""Gauss nodes for each lobe of the pattern. From π/2 on, the integral converges quickly."""
_SPARE_NODES = 24
"""Further nodes along each axis, for the element's own pattern."""
_MOST_TERMS = 1e9
"""Directions × ports in one integral, which then takes up to a minute."""


def _all_polarizations(radiator: Radiator) -> tuple[str | None, ...]:
    """Those whose powers add up to the whole, or as much of it as is known."""
    array = radiator.array
    if array.patterns is not None and not array.is_paired:
        return array.patterns.power_components or radiator.components
    return ("x", "y") if {"x", "y"} <= set(array.polarizations) else radiator.components


def _lune_power(radiator: Radiator, weights: Complex, low_deg: float, high_deg: float) -> float:
    """The mean of |F w|² over the sphere, counting only the azimuths between these two."""
    phi_deg = radiator.cut_phi_deg
    (length, height), (width, _) = (radiator.extent_wl(phi_deg + turn) for turn in (0, 90))

    def nodes(low: float, high: float, size_wl: float) -> tuple[Real, Real]:
        count = int(_NODES_PER_LOBE * size_wl * np.radians(high - low)) + _SPARE_NODES
        return gauss_legendre(low, high, count)

    azimuth, across = nodes(low_deg, high_deg, float(np.hypot(length, height)))
    elevation, up = nodes(-90, 90, float(np.linalg.norm([length, width, height])))
    if azimuth.size * elevation.size * radiator.count > _MOST_TERMS:
        raise InputError(
            "This array is too large to integrate its pattern over sky and ground. Give the "
            "antenna temperature."
        )
    vectors = from_azimuth_elevation(azimuth[:, None], elevation, phi_deg).reshape(-1, 3)
    angles = spherical_angles(vectors)
    fields = [radiator.field(weights, *angles, name) for name in _all_polarizations(radiator)]
    solid_angles = np.outer(np.radians(across), np.radians(up) * np.cos(np.radians(elevation)))
    return float(solid_angles.ravel() @ (np.abs(fields) ** 2).sum(axis=0)) / (4 * np.pi)


def sky_and_ground(radiator: Radiator, weights: Complex, tilt_deg: float) -> tuple[float, float]:
    """The power that weights (N,) radiate above the horizon and below it, in all polarizations.

    Broadside is ``tilt_deg`` from the zenith, towards positive azimuth. The horizon and the array's
    own plane are then both meridians of azimuth, so no step in the integrand falls between nodes.
    Patterns that do not hold the whole sphere count in front of the array only.
    """
    patterns = radiator.array.patterns
    horizons = [(angle - tilt_deg + 90) % 360 - 90 for angle in (-90, 90)]
    last_deg = 270 if patterns is None or patterns.grid.covers_up_to(180) else 90
    edges = sorted({-90, 90, last_deg, *(angle for angle in horizons if angle < last_deg)})
    sky = ground = 0.0
    for low_deg, high_deg in pairwise(edges):
        power = _lune_power(radiator, weights, low_deg, high_deg)
        if np.cos(np.radians((low_deg + high_deg) / 2 + tilt_deg)) > 0:
            sky += power
        else:
            ground += power
    return sky, ground
