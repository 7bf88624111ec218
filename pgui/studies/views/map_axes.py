"""The two axes of a gain map: u and v in front, or azimuth and elevation over the whole sphere."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation, from_cosines
from pgui.common import Mask, Real
from pgui.design import Design


@dataclass(frozen=True)
class MapAxes:
    """On the ``whole_sphere``, azimuth runs along the cut at ``phi_deg``."""

    whole_sphere: bool = False
    phi_deg: float = 0.0

    @classmethod
    def of(cls, design: Design) -> MapAxes:
        return cls(True, design.phi_deg) if design.beam.whole_sphere else cls()

    @property
    def labels(self) -> tuple[str, str]:
        if self.whole_sphere:
            return "Azimuth (°)", "Elevation (°)"
        return "u = sin θ cos φ", "v = sin θ sin φ"

    @property
    def ends(self) -> Real:
        """How far (2,) each axis runs to either side of zero."""
        return np.array([180.0, 90.0] if self.whole_sphere else [1.0, 1.0])

    def points(self, vectors: Real) -> Real:
        """Where unit vectors (M, 3) lie on the map (M, 2); NaN for those that it does not show."""
        if self.whole_sphere:
            return np.column_stack(azimuth_elevation(vectors, self.phi_deg))
        return np.where(vectors[:, 2:] > -1e-9, vectors[:, :2], np.nan)

    def line(self, vectors: Real) -> Real:
        """The points of a curve, with a row of NaN wherever it leaves one side for the other."""
        points = self.points(vectors)
        jumps = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180) + 1
        return np.insert(points, jumps, np.nan, axis=0)

    def vectors(self, points: Real) -> Real:
        """The unit vectors at points (..., 2). Those off the map land on its rim."""
        if self.whole_sphere:
            points = np.clip(points, -self.ends, self.ends)
            return from_azimuth_elevation(points[..., 0], points[..., 1], self.phi_deg)
        return from_cosines(points)

    def shows(self, points: Real) -> Mask:
        """Whether points (..., 2) are directions."""
        if self.whole_sphere:
            return np.asarray((np.abs(points) <= self.ends).all(axis=-1))
        return np.linalg.norm(points, axis=-1) <= 1
