"""Telling whether a lobe is the fault of the subarrays."""

from __future__ import annotations

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.antenna.directions import phasors, unit_vectors
from pgui.common import Real

_ALIKE = 0.7
"""Two directions whose position phases agree this well are one to the weights."""
_APART = 0.35
"""They are two where the phases agree less than this: beyond a uniform array's own mainlobe."""
_MOST_DIRECTIONS = 200
"""Of the mainlobe, which is plenty to find the one that a lobe repeats."""


def _likeness(positions_wl: Real, steps: Real) -> Real:
    """From 0 to 1, how well the position phases agree in directions ``steps`` (K, 3) apart."""
    return np.abs(phasors(steps @ positions_wl.T, single=True).mean(axis=1))


def grouping_lobe(
    array: AnyArray, theta_deg: float, phi_deg: float, main_theta_deg: Real, main_phi_deg: Real
) -> str | None:
    """A sentence that names the lobe at θ, φ, if the grouping causes it.

    It does if the ports cannot tell that direction from one of the mainlobe's (K,), while the
    elements could if each had a port.
    """
    if array.subarrays is None:
        return None
    mainlobe = unit_vectors(main_theta_deg, main_phi_deg).reshape(-1, 3)
    steps = unit_vectors(theta_deg, phi_deg) - mainlobe[:: 1 + len(mainlobe) // _MOST_DIRECTIONS]
    by_ports, by_elements = (
        _likeness(each.coordinates_wl[each.active], steps) for each in (array, array.elements)
    )
    if not ((by_ports > _ALIKE) & (by_elements < _APART)).any():
        return None
    return (
        f"The subarrays cause the lobe at θ = {theta_deg:.0f}°, φ = {phi_deg % 360:.0f}°: their "
        "ports cannot tell it from the mainlobe, so only a subarray's own pattern holds it down. "
        "Use smaller subarrays, or keep the beam narrow and near their tilt."
    )
