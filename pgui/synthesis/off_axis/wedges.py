"""The directions that one segment of an off-axis envelope covers on the sphere."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation
from pgui.common import Real
from pgui.synthesis.regions.shapes import Curve

RIGHT_ANGLE_DEG = 90.0


def plane_frame(azimuth_deg: float, elevation_deg: float, phi_deg: float, skew_deg: float) -> Real:
    """Unit vectors (3, 3): a beam's centre, a plane's direction there, and that plane's normal.

    The plane runs along rising azimuth at a skew of 0°, and along rising elevation at 90°.
    """
    centre, along_azimuth, along_elevation = from_azimuth_elevation(
        [azimuth_deg, azimuth_deg + 90, azimuth_deg],
        [elevation_deg, 0, elevation_deg + 90],
        phi_deg,
    )
    cos, sin = np.cos(np.radians(skew_deg)), np.sin(np.radians(skew_deg))
    tangent = cos * along_azimuth + sin * along_elevation
    return np.array([centre, tangent, cos * along_elevation - sin * along_azimuth])


def off_axis_deg(centre: Real, vectors: Real) -> Real:
    """The angle of unit vectors (..., 3) from a centre, accurate near 0° and 180° too."""
    near = np.linalg.norm(vectors - centre, axis=-1)
    return np.degrees(2 * np.arctan2(near, np.linalg.norm(vectors + centre, axis=-1)))


@dataclass(frozen=True, eq=False)
class Wedges:
    """Two opposite wedges about a beam's centre, as a ``Shape``.

    They run from ``from_deg`` to ``to_deg`` off the centre, and ``half_deg`` to each side of the
    plane of ``frame`` (see :func:`plane_frame`). With 0° they are two arcs, and with 90° a ring.
    """

    frame: Real
    from_deg: float
    to_deg: float
    half_deg: float

    def depth_deg(self, vectors: Real) -> Real:
        off_deg = off_axis_deg(self.frame[0], vectors)
        depth_deg = np.minimum(off_deg - self.from_deg, self.to_deg - off_deg)
        if self.half_deg >= RIGHT_ANGLE_DEG:
            return depth_deg
        along, beside = np.abs(vectors @ self.frame[1]), np.abs(vectors @ self.frame[2])
        half = np.radians(self.half_deg)
        inside_edge = np.clip(along * np.sin(half) - beside * np.cos(half), -1, 1)
        return np.minimum(depth_deg, np.degrees(np.arcsin(inside_edge)))

    def _curve(self, off_deg: tuple[float, float], turn_deg: tuple[float, float]) -> Curve:
        """From the first angle off the centre and turn about it, evenly to the second."""

        def points(t: Real) -> Real:
            off = np.radians(off_deg[0] + t * (off_deg[1] - off_deg[0]))
            turn = np.radians(turn_deg[0] + t * (turn_deg[1] - turn_deg[0]))
            parts = np.cos(off), np.sin(off) * np.cos(turn), np.sin(off) * np.sin(turn)
            return np.column_stack(parts) @ self.frame

        return points

    def outline(self) -> list[Curve]:
        half, span = self.half_deg, (self.from_deg, self.to_deg)
        ends_deg = [angle for angle in span if angle < 180]
        if half >= RIGHT_ANGLE_DEG:
            return [self._curve((end, end), (0, 360)) for end in ends_deg]
        if not half:
            return [self._curve(span, (side, side)) for side in (0, 180)]
        curves = []
        for side in (0, 180):
            turns = side - half, side + half
            curves += [self._curve(span, (turn, turn)) for turn in turns]
            curves += [self._curve((end, end), turns) for end in ends_deg]
        return curves
