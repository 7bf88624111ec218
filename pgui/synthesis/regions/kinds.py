"""The kinds of region that a beam can cover. Each lays the beam's numbers out as directions."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.common import Real
from pgui.synthesis.regions.extents import Interval, Patch
from pgui.synthesis.regions.shapes import Box, Cone, Shape


@dataclass(frozen=True)
class Region(ABC):
    """A mainlobe of this size and centre. Azimuth is the signed θ of the cut at ``phi_deg``."""

    width_deg: float
    height_deg: float
    azimuth_deg: float
    elevation_deg: float
    phi_deg: float = 0.0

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


class CutRegion(Region):
    on_cut = True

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


class ConeRegion(SkyRegion):
    def __str__(self) -> str:
        return f"A {self.width_deg:g}° cone, {self._centre}"

    def grown(self, extra_deg: float) -> Cone:
        half = self.width_deg / 2 + extra_deg
        return Cone(self.azimuth_deg, self.elevation_deg, half, self.phi_deg)


class BoxRegion(SkyRegion):
    has_height = True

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


REGIONS: dict[str, type[Region]] = {"cut": CutRegion, "cone": ConeRegion, "box": BoxRegion}
