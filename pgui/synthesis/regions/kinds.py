"""The kinds of region that a beam can cover. Each lays the beam's numbers out as directions."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation, spherical_angles
from pgui.common import InputError, Real
from pgui.synthesis.regions.extents import Interval, Patch
from pgui.synthesis.regions.polygon import Polygon
from pgui.synthesis.regions.shapes import Box, Cone, Shape


@dataclass(frozen=True)
class Region(ABC):
    """A mainlobe of this size and centre. Azimuth is the signed θ of the cut at ``phi_deg``."""

    width_deg: float
    height_deg: float
    azimuth_deg: float
    elevation_deg: float
    phi_deg: float = 0.0
    corners_deg: tuple[tuple[float, float], ...] = ()

    label: ClassVar[str]
    floor_axis: ClassVar[str | None]
    """The axis along which a mask may give this region its floor."""
    on_cut: ClassVar[bool] = False
    has_height: ClassVar[bool] = False

    @property
    def steering_deg(self) -> float:
        """The angle from broadside to the centre."""
        if not self.elevation_deg:
            return abs(self.azimuth_deg)
        azimuth, elevation = math.radians(self.azimuth_deg), math.radians(self.elevation_deg)
        return math.degrees(math.acos(math.cos(azimuth) * math.cos(elevation)))

    @property
    def centre(self) -> Real:
        """As a unit vector."""
        return from_azimuth_elevation(self.azimuth_deg, self.elevation_deg, self.phi_deg)

    @property
    def centre_deg(self) -> tuple[float, float]:
        """The θ and φ of the centre, on the cut if it lies there."""
        if not self.elevation_deg:
            return self.azimuth_deg, self.phi_deg
        theta_deg, phi_deg = spherical_angles(self.centre)
        return float(theta_deg), float(phi_deg)

    @property
    def reach_deg(self) -> float:
        """The angle from broadside to the far edge."""
        return self.steering_deg + self.width_deg / 2

    @property
    def widest_deg(self) -> float:
        """The width at which the mainlobe reaches endfire."""
        return 2 * (90 - self.steering_deg)

    @abstractmethod
    def __str__(self) -> str:
        """Its size and centre, in words."""

    @abstractmethod
    def mainlobe(self) -> Any:
        """The mainlobe's extent."""

    @abstractmethod
    def beyond(self, transition_deg: float) -> list[Any]:
        """The extents that lie further than this outside the mainlobe."""

    @abstractmethod
    def around(self, azimuth_deg: float, elevation_deg: float, width_deg: float) -> list[Any]:
        """The extents within half this width of a direction."""

    @abstractmethod
    def along_horizon(self, width_deg: float) -> list[Any]:
        """The extents within this angle of θ = 90°."""

    @abstractmethod
    def hemisphere(self, behind: bool = False) -> list[Any]:
        """The extents of every direction in front of the array, or behind it."""

    @abstractmethod
    def off_centre_deg(self, places: Real) -> Real: ...

    @abstractmethod
    def angle_deg(self, axis: str, places: Real) -> Real:
        """Where places lie along a mask's axis."""

    @abstractmethod
    def band(self, axis: str, low_deg: float, high_deg: float, floor: bool) -> list[Any]:
        """The extents of a mask's floor or ceiling between two of its angles."""

    def shaped_span_deg(self) -> tuple[str, float, float]:
        """The axis that a cosecant-squared floor runs along, and the mainlobe's ends on it."""
        raise InputError("A cosecant-squared beam lies on a cut, or in a box along its elevation.")

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        """The beam's numbers that follow from a floor between these angles of ``floor_axis``."""
        raise NotImplementedError

    def hexagon_deg(self) -> tuple[tuple[float, float], ...]:
        """Corners that roughly fill the mainlobe's width."""
        half, turns = max(self.width_deg / 2, 1), np.radians(np.arange(0, 360, 60))
        corners = [self.azimuth_deg, self.elevation_deg] + half * np.column_stack(
            [np.cos(turns), np.sin(turns)]
        )
        return tuple(map(tuple, corners.clip(-88, 88).round(1).tolist()))

    def bays(self, near_deg: float, far_deg: float) -> list[Any]:
        """Where the mainlobe has bays, which rays from its centre do not lead out of: the extents
        from ``near_deg`` outside it to ``far_deg`` outside its hull."""
        return []


class CutRegion(Region):
    label, floor_axis, on_cut = "Cut", "theta", True

    def __str__(self) -> str:
        return f"A {self.width_deg:g}° beam, centred on {self.azimuth_deg:g}°"

    def mainlobe(self) -> Interval:
        return self.around(self.azimuth_deg, 0, self.width_deg)[0]

    def beyond(self, transition_deg: float) -> list[Interval]:
        main = self.mainlobe()
        return [
            Interval(-90, main.low_deg - transition_deg),
            Interval(main.high_deg + transition_deg, 90),
        ]

    def around(self, azimuth_deg: float, elevation_deg: float, width_deg: float) -> list[Interval]:
        return [Interval(azimuth_deg - width_deg / 2, azimuth_deg + width_deg / 2)]

    def along_horizon(self, width_deg: float) -> list[Interval]:
        return [Interval(-90, width_deg - 90), Interval(90 - width_deg, 90)]

    def hemisphere(self, behind: bool = False) -> list[Interval]:
        return [Interval(-180, -90), Interval(90, 180)] if behind else [Interval(-90, 90)]

    def off_centre_deg(self, places: Real) -> Real:
        return np.abs(places - self.azimuth_deg)

    def angle_deg(self, axis: str, places: Real) -> Real:
        return places

    def band(self, axis: str, low_deg: float, high_deg: float, floor: bool) -> list[Interval]:
        return [Interval(low_deg, high_deg)]

    def shaped_span_deg(self) -> tuple[str, float, float]:
        return "theta", self.mainlobe().low_deg, self.mainlobe().high_deg

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        return {"beamwidth_deg": high_deg - low_deg, "center_deg": (low_deg + high_deg) / 2}


class SkyRegion(Region):
    """A region with sidelobes over the rest of the front hemisphere."""

    @abstractmethod
    def grown(self, extra_deg: float) -> Shape:
        """The mainlobe's shape, with this much added all round."""

    def hull(self, extra_deg: float) -> Shape:
        """The same, with any bays filled in."""
        return self.grown(extra_deg)

    @property
    def _centre(self) -> str:
        return f"centred on azimuth {self.azimuth_deg:g}°, elevation {self.elevation_deg:g}°"

    def mainlobe(self) -> Patch:
        return Patch(inside=(self.grown(0),))

    def beyond(self, transition_deg: float) -> list[Patch]:
        return [Patch(outside=(self.grown(transition_deg),))]

    def around(self, azimuth_deg: float, elevation_deg: float, width_deg: float) -> list[Patch]:
        return [Patch(inside=(Cone(azimuth_deg, elevation_deg, width_deg / 2, self.phi_deg),))]

    def along_horizon(self, width_deg: float) -> list[Patch]:
        return [Patch(outside=(Cone(0, 0, 90 - width_deg),))]

    def hemisphere(self, behind: bool = False) -> list[Patch]:
        return [Patch(behind=behind)]

    def off_centre_deg(self, places: Real) -> Real:
        return -Cone(self.azimuth_deg, self.elevation_deg, 0, self.phi_deg).depth_deg(places)

    def angle_deg(self, axis: str, places: Real) -> Real:
        if axis == "elevation":
            return azimuth_elevation(places, self.phi_deg)[1]
        return self.off_centre_deg(places)

    def band(self, axis: str, low_deg: float, high_deg: float, floor: bool) -> list[Patch]:
        if axis == "elevation":  # a floor spans the mainlobe's azimuths, and a ceiling all
            across = (self.azimuth_deg, self.width_deg / 2) if floor else (0, 180)
            middle, half = (low_deg + high_deg) / 2, (high_deg - low_deg) / 2
            return [Patch(inside=(Box(across[0], middle, across[1], half, self.phi_deg),))]
        rings = []
        for behind in (False, True)[: 2 if high_deg + self.steering_deg > 90 and not floor else 1]:
            azimuth = 180 - self.azimuth_deg if behind else self.azimuth_deg
            outer = Cone(azimuth, self.elevation_deg, high_deg, self.phi_deg)
            inner = (replace(outer, half_deg=low_deg),) if low_deg > 0 else ()
            rings.append(Patch((outer,), inner, behind))
        return rings


class ConeRegion(SkyRegion):
    label, floor_axis = "Cone", "theta"

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        return {"beamwidth_deg": 2 * high_deg}

    def __str__(self) -> str:
        return f"A {self.width_deg:g}° cone, {self._centre}"

    def grown(self, extra_deg: float) -> Cone:
        half = self.width_deg / 2 + extra_deg
        return Cone(self.azimuth_deg, self.elevation_deg, half, self.phi_deg)


class BoxRegion(SkyRegion):
    label, floor_axis, has_height = "Box", "elevation", True

    def shaped_span_deg(self) -> tuple[str, float, float]:
        half = self.height_deg / 2
        return "elevation", self.elevation_deg - half, self.elevation_deg + half

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        return {"height_deg": high_deg - low_deg, "elevation_deg": (low_deg + high_deg) / 2}

    def __str__(self) -> str:
        return f"A {self.width_deg:g}° by {self.height_deg:g}° box, {self._centre}"

    @property
    def reach_deg(self) -> float:
        """Along either axis."""
        return max(
            abs(self.azimuth_deg) + self.width_deg / 2,
            abs(self.elevation_deg) + self.height_deg / 2,
        )

    @property
    def widest_deg(self) -> float:
        return 2 * (90 - abs(self.azimuth_deg))

    def grown(self, extra_deg: float) -> Box:
        halves = self.width_deg / 2 + extra_deg, self.height_deg / 2 + extra_deg
        return Box(self.azimuth_deg, self.elevation_deg, *halves, self.phi_deg)


class PolygonRegion(SkyRegion):
    """``corners_deg`` are azimuths and elevations. Its centre and width follow from them."""

    label, floor_axis = "Polygon", None

    def __str__(self) -> str:
        return f"A polygon of {len(self.corners_deg)} corners, {self._centre}"

    @cached_property
    def polygon(self) -> Polygon:
        azimuth, elevation = np.array(self.corners_deg).T
        return Polygon(from_azimuth_elevation(azimuth, elevation, self.phi_deg))

    def fitted_to_corners(self) -> dict[str, float]:
        corners, centre = self.polygon.corners, self.polygon.centre
        azimuth, elevation = azimuth_elevation(centre, self.phi_deg)
        width = 2 * np.degrees(np.arccos(np.clip(corners @ centre, -1, 1))).max()
        numbers = {"beamwidth_deg": width, "center_deg": azimuth, "elevation_deg": elevation}
        return {name: round(float(value), 9) + 0.0 for name, value in numbers.items()}

    @property
    def reach_deg(self) -> float:
        return float(spherical_angles(self.polygon.corners)[0].max())

    def grown(self, extra_deg: float) -> Polygon:
        return replace(self.polygon, margin_deg=min(extra_deg, 89))

    def hull(self, extra_deg: float) -> Polygon:
        return self.grown(extra_deg).hull()

    def bays(self, near_deg: float, far_deg: float) -> list[Patch]:
        hull = self.hull(far_deg)
        convex = len(hull.corners) == len(self.corners_deg)
        return [] if convex else [Patch(inside=(hull,), outside=(self.grown(near_deg),))]


REGIONS: dict[str, type[Region]] = {
    "cut": CutRegion,
    "cone": ConeRegion,
    "box": BoxRegion,
    "polygon": PolygonRegion,
}
