"""Floors that vary with angle, in dB over G0."""

from __future__ import annotations

import math

import numpy as np

from pgui.common import Real

SHAPES = {
    "flat": "Flat",
    "csc2": "Cosecant squared",
    "isoflux": "Isoflux",
    "difference": "Difference",
}
EARTH_RADIUS_KM = 6371.0
LOWEST_COSECANT_DEG = 0.1
"""A cosecant-squared beam keeps this far from 0°, where it would be infinite."""


def cosecant_squared_db(start_deg: float, angle_deg: Real) -> Real:
    """(sin start / sin angle)²: a target at one height gives the same echo at every range."""
    sine = np.maximum(np.abs(np.sin(np.radians(angle_deg))), 1e-6)
    return 20 * np.log10(abs(math.sin(math.radians(start_deg))) / sine)


def isoflux_db(height_km: float, off_nadir_deg: Real) -> Real:
    """The slant range over the height, squared: the ground then gets one flux everywhere.

    r = (R + h) cos t - √(R² - (R + h)² sin² t). Beyond the limb it keeps the limb's level.
    """
    orbit_km = EARTH_RADIUS_KM + height_km
    angle = np.radians(np.minimum(off_nadir_deg, half_angle_deg(height_km, 0)))
    inside = np.maximum(EARTH_RADIUS_KM**2 - (orbit_km * np.sin(angle)) ** 2, 0)
    return 20 * np.log10((orbit_km * np.cos(angle) - np.sqrt(inside)) / height_km)


def half_angle_deg(height_km: float, lowest_elevation_deg: float) -> float:
    """The angle from nadir at which the ground sees the satellite at this elevation."""
    cosine = math.cos(math.radians(lowest_elevation_deg))
    return math.degrees(math.asin(cosine * EARTH_RADIUS_KM / (EARTH_RADIUS_KM + height_km)))


def lowest_elevation_deg(height_km: float, off_nadir_deg: float) -> float:
    """The inverse of :func:`half_angle_deg`."""
    sine = math.sin(math.radians(off_nadir_deg))
    return math.degrees(math.acos(min(sine * (EARTH_RADIUS_KM + height_km) / EARTH_RADIUS_KM, 1)))
