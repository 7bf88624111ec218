"""How large an array is as an aperture, which sets the width of its lobes.

A size is that of the even aperture that has the elements' spread. It is held as a matrix S (3, 3),
for which the length along a unit vector t is √(tᵀ S t) wavelengths.
"""

from __future__ import annotations

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Real

_ELEMENT_WL = 0.5
"""The aperture of one element."""
_FAINT = 1e-9
"""Added to every port's power, so that a direction in which none radiates has a size too."""


def _squared_lengths(positions_wl: Real) -> Real:
    centred = positions_wl - positions_wl.mean(axis=0)
    return 12 * centred.T @ centred / len(positions_wl)


def _radiating_places_wl(radiator: Radiator) -> Real:
    elements, grouped = radiator.array.elements, radiator.array.subarrays is not None
    return elements.coordinates_wl[elements.active] if grouped else radiator.centres_wl


def front_aperture(radiator: Radiator) -> Real:
    """S (3, 3) of an array whose elements all face +z."""
    return _squared_lengths(_radiating_places_wl(radiator)) + np.diag([1, 1, 0]) * _ELEMENT_WL**2


def apertures_towards(radiator: Radiator, theta_deg: Real, phi_deg: Real) -> Real:
    """S (M, 3, 3) of any array, as seen from M directions.

    Each port counts by its power towards the direction, so the far side of a cylinder does not.
    """
    whole = _squared_lengths(_radiating_places_wl(radiator)) + np.eye(3) * _ELEMENT_WL**2
    if radiator.shared:
        return np.broadcast_to(whole, (theta_deg.size, 3, 3))
    envelopes = np.array([radiator.envelope(theta_deg, phi_deg, c) for c in radiator.components])
    shares = (np.abs(envelopes) ** 2).sum(axis=0)
    shares += _FAINT * max(shares.max(), _FAINT)
    shares /= shares.sum(axis=1, keepdims=True)
    places = radiator.centres_wl - radiator.centres_wl.mean(axis=0)
    middles = shares @ places
    squares = (shares @ np.einsum("ni,nj->nij", places, places).reshape(-1, 9)).reshape(-1, 3, 3)
    lit = 12 * (squares - np.einsum("mi,mj->mij", middles, middles))
    values, axes = np.linalg.eigh(whole - _squared_lengths(places))  # the size of one port
    return lit + (axes * np.maximum(values, _ELEMENT_WL**2)) @ axes.T


def lengths_along_wl(apertures: Real, tangents: Real) -> Real:
    """The lengths (M,) of apertures (M, 3, 3) along unit vectors (M, 3)."""
    return np.sqrt(np.einsum("mi,mij,mj->m", tangents, apertures, tangents))
