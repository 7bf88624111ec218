"""Flat pictures of the sphere in which the rays from a beam's centre are straight lines."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from pgui.antenna.directions import (
    azimuth_elevation,
    from_azimuth_elevation,
    from_cosines,
    within_half_turn,
)
from pgui.common import Real

_TINY = 1e-12


class Projection(ABC):
    """Places directions at offsets (..., 2) from the beam's centre.

    A ray is the offsets ``radius × heading``. Its *arc* is the angle travelled along it on the
    sphere, in radians, from any origin.
    """

    @abstractmethod
    def offsets(self, vectors: Real) -> Real:
        """The offsets (..., 2) of unit vectors (..., 3)."""

    @abstractmethod
    def vectors(self, offsets: Real) -> Real:
        """The unit vectors (..., 3) at offsets. Those beyond the picture's rim land on it."""

    @abstractmethod
    def last_arc(self, headings: Real) -> Real:
        """The arc (R, 1) at which each ray (R, 2) reaches the picture's rim."""

    def radius_at(self, headings: Real, arc: Real) -> Real:
        """The radii (R, K) of arcs (R, K) along the rays."""
        return arc / np.linalg.norm(headings, axis=1, keepdims=True)

    def arc_at(self, headings: Real, radius: Real) -> Real:
        """The inverse of ``radius_at``."""
        return radius * np.linalg.norm(headings, axis=1, keepdims=True)


class DirectionCosines(Projection):
    """The front hemisphere in (u, v), where the lobes of a flat array are all one size."""

    def __init__(self, centre: Real) -> None:
        self._middle = centre[:2]

    def offsets(self, vectors: Real) -> Real:
        return vectors[..., :2] - self._middle

    def vectors(self, offsets: Real) -> Real:
        return from_cosines(self._middle + offsets)

    def _chords(self, headings: Real) -> tuple[Real, Real]:
        """The middle (R, 1) of each line's chord across the horizon, and half its length."""
        speed = (headings**2).sum(axis=1, keepdims=True)
        middle = -(headings @ self._middle)[:, None] / speed
        room = max(1 - self._middle @ self._middle, 0)
        return middle, np.maximum(np.sqrt(middle**2 + room / speed), _TINY)

    def last_arc(self, headings: Real) -> Real:
        return np.full((len(headings), 1), np.pi / 2)

    def radius_at(self, headings: Real, arc: Real) -> Real:
        middle, half = self._chords(headings)
        return middle + half * np.sin(arc)

    def arc_at(self, headings: Real, radius: Real) -> Real:
        middle, half = self._chords(headings)
        return np.arcsin(np.clip((radius - middle) / half, -1, 1))


class GreatCircles(Projection):
    """The whole sphere, by the angle from the centre and the bearing: azimuthal equidistant.

    ``frame`` (3, 3) holds the centre, and the directions of the two offsets there.
    """

    def __init__(self, frame: Real) -> None:
        self._frame = frame

    def offsets(self, vectors: Real) -> Real:
        local = vectors @ self._frame.T
        across = local[..., 1:] + _TINY  # so that the opposite direction has a bearing
        sine = np.linalg.norm(across, axis=-1, keepdims=True)
        return across * (np.arctan2(sine, local[..., :1]) / sine)

    def vectors(self, offsets: Real) -> Real:
        length = np.maximum(np.linalg.norm(offsets, axis=-1, keepdims=True), _TINY)
        angle = np.minimum(length, np.pi)
        return np.concatenate([np.cos(angle), offsets * (np.sin(angle) / length)], -1) @ self._frame

    def last_arc(self, headings: Real) -> Real:
        return np.full((len(headings), 1), np.pi)


class AzimuthElevation(Projection):
    """The whole sphere, by azimuth and elevation in radians. It serves a box that is so wide that
    great circles from its centre would leave it and come back."""

    def __init__(self, azimuth_deg: float, elevation_deg: float, phi_deg: float) -> None:
        self._azimuth_deg, self._elevation_deg, self._phi_deg = azimuth_deg, elevation_deg, phi_deg

    def offsets(self, vectors: Real) -> Real:
        azimuth_deg, elevation_deg = azimuth_elevation(vectors, self._phi_deg)
        across_deg = within_half_turn(azimuth_deg - self._azimuth_deg)
        return np.radians(np.stack([across_deg, elevation_deg - self._elevation_deg], axis=-1))

    def vectors(self, offsets: Real) -> Real:
        across_deg, up_deg = np.degrees(offsets[..., 0]), np.degrees(offsets[..., 1])
        return from_azimuth_elevation(
            self._azimuth_deg + across_deg.clip(-180, 180),
            (self._elevation_deg + up_deg).clip(-90, 90),
            self._phi_deg,
        )

    def last_arc(self, headings: Real) -> Real:
        across, up = (headings / np.linalg.norm(headings, axis=1, keepdims=True)).T
        to_pole = np.pi / 2 - np.sign(up) * np.radians(self._elevation_deg)
        arcs = np.pi / np.maximum(np.abs(across), _TINY), to_pole / np.maximum(np.abs(up), _TINY)
        return np.minimum(*arcs)[:, None]
