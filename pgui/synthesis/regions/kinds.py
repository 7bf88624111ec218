"""The kinds of region that a beam can cover. Each lays the beam's numbers out as directions."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from pgui.antenna.directions import (
    azimuth_elevation,
    from_azimuth_elevation,
    spherical_angles,
    within_half_turn,
)
from pgui.common import InputError, Real
from pgui.synthesis.regions.extents import Extent, Interval, Patch
from pgui.synthesis.regions.polygon import Polygon
from pgui.synthesis.regions.shapes import Box, Cone, Shape


@dataclass(frozen=True)
class Region(ABC):
    """A mainlobe of this size and centre. Azimuth is the signed θ of the cut at ``phi_deg``.

    Its extents end at the horizon, unless it is on the ``whole_sphere``. An interval may then run
    past ±180°: see :meth:`Interval.wrapped`.
    """

    width_deg: float
    height_deg: float
    azimuth_deg: float
    elevation_deg: float
    phi_deg: float = 0.0
    corners_deg: tuple[tuple[float, float], ...] = ()
    whole_sphere: bool = False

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
        """The width at which the mainlobe reaches endfire, or goes all round."""
        return 360.0 if self.whole_sphere else 2 * (90 - self.steering_deg)

    @property
    def frame(self) -> Real:
        """Unit vectors (3, 3): the centre, and the ways of rising azimuth and elevation there."""
        return Cone(self.azimuth_deg, self.elevation_deg, 0, self.phi_deg).frame

    @abstractmethod
    def __str__(self) -> str:
        """Its size and centre, in words."""

    @abstractmethod
    def mainlobe(self) -> Extent:
        """The mainlobe's extent."""

    @abstractmethod
    def beyond(self, transition_deg: float) -> Sequence[Extent]:
        """The extents that lie further than this outside the mainlobe."""

    @abstractmethod
    def around(
        self, azimuth_deg: float, elevation_deg: float, width_deg: float
    ) -> Sequence[Extent]:
        """The extents within half this width of a direction."""

    @abstractmethod
    def along_horizon(self, width_deg: float) -> Sequence[Extent]:
        """The extents within this angle of θ = 90°."""

    @abstractmethod
    def hemisphere(self, behind: bool = False) -> Sequence[Extent]:
        """The extents of every direction in front of the array, or behind it."""

    @abstractmethod
    def everywhere(self) -> Sequence[Extent]:
        """The extents of every direction in which the beam or a sidelobe may lie."""

    @abstractmethod
    def off_centre_deg(self, places: Real) -> Real:
        """The angle of each place from the centre."""

    @abstractmethod
    def angle_deg(self, axis: str, places: Real) -> Real:
        """Where places lie along a mask's axis."""

    @abstractmethod
    def band(self, axis: str, low_deg: float, high_deg: float, floor: bool) -> Sequence[Extent]:
        """The extents of a mask's floor or ceiling between two of its angles."""

    def shaped_span_deg(self) -> tuple[str, float, float]:
        """The axis that a cosecant-squared floor runs along, and the mainlobe's ends on it."""
        raise InputError("A cosecant-squared beam lies on a cut, or in a box along its elevation.")

    @property
    def azimuth_span_deg(self) -> tuple[float, float]:
        """The mainlobe's lowest and highest θ on a cut, which may lie past ±180°."""
        return self.azimuth_deg - self.width_deg / 2, self.azimuth_deg + self.width_deg / 2

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        """The beam's numbers that follow from a floor between these angles of ``floor_axis``."""
        raise NotImplementedError

    def hexagon_deg(self) -> tuple[tuple[float, float], ...]:
        """Corners that roughly fill the mainlobe's width."""
        half, turns = (
            np.clip(self.width_deg / 2, 1, 80 if self.whole_sphere else 90),
            np.radians(np.arange(0, 360, 60)),
        )
        corners = [self.azimuth_deg, self.elevation_deg] + half * np.column_stack(
            [np.cos(turns), np.sin(turns)]
        )
        if self.whole_sphere:
            corners[:, 0] = within_half_turn(corners[:, 0])
        furthest = np.array([180 if self.whole_sphere else 88, 88])
        return tuple(map(tuple, corners.clip(-furthest, furthest).round(1).tolist()))

    def bays(self, near_deg: float, far_deg: float) -> list[Patch]:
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
        main, middle = self.mainlobe(), self.azimuth_deg
        first, last = (middle - 180, middle + 180) if self.whole_sphere else (-90, 90)
        return [
            Interval(first, main.low_deg - transition_deg),
            Interval(main.high_deg + transition_deg, last),
        ]

    def around(self, azimuth_deg: float, elevation_deg: float, width_deg: float) -> list[Interval]:
        return [Interval(azimuth_deg - width_deg / 2, azimuth_deg + width_deg / 2)]

    def along_horizon(self, width_deg: float) -> list[Interval]:
        end_deg = 90 + width_deg if self.whole_sphere else 90
        return [Interval(-end_deg, width_deg - 90), Interval(90 - width_deg, end_deg)]

    def hemisphere(self, behind: bool = False) -> list[Interval]:
        return [Interval(-180, -90), Interval(90, 180)] if behind else [Interval(-90, 90)]

    def everywhere(self) -> list[Interval]:
        return [Interval(-180, 180)] if self.whole_sphere else self.hemisphere()

    def off_centre_deg(self, places: Real) -> Real:
        return np.abs(within_half_turn(places - self.azimuth_deg))

    def angle_deg(self, axis: str, places: Real) -> Real:
        return places

    def band(self, axis: str, low_deg: float, high_deg: float, floor: bool) -> list[Interval]:
        return [Interval(low_deg, high_deg)]

    def shaped_span_deg(self) -> tuple[str, float, float]:
        return "theta", self.mainlobe().low_deg, self.mainlobe().high_deg

    def fitted_to(self, low_deg: float, high_deg: float) -> dict[str, float]:
        center_deg = float(within_half_turn((low_deg + high_deg) / 2))
        return {"beamwidth_deg": high_deg - low_deg, "center_deg": center_deg}


class SkyRegion(Region):
    """A region with sidelobes over the rest of the front hemisphere, or of the whole sphere."""

    def _patch(self, inside: tuple[Shape, ...] = (), outside: tuple[Shape, ...] = ()) -> Patch:
        return Patch(inside, outside, whole_sphere=self.whole_sphere)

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
        return self._patch(inside=(self.grown(0),))

    def beyond(self, transition_deg: float) -> list[Patch]:
        return [self._patch(outside=(self.grown(transition_deg),))]

    def around(self, azimuth_deg: float, elevation_deg: float, width_deg: float) -> list[Patch]:
        cone = Cone(azimuth_deg, elevation_deg, width_deg / 2, self.phi_deg)
        return [self._patch(inside=(cone,))]

    def along_horizon(self, width_deg: float) -> list[Patch]:
        poles_deg = (0, 180) if self.whole_sphere else (0,)
        return [self._patch(outside=tuple(Cone(pole, 0, 90 - width_deg) for pole in poles_deg))]

    def hemisphere(self, behind: bool = False) -> list[Patch]:
        if self.whole_sphere:
            return [self._patch(outside=(Cone(0 if behind else 180, 0, 90),))]
        return [Patch(behind=behind)]

    def everywhere(self) -> list[Patch]:
        return [self._patch()]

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
            return [self._patch(inside=(Box(across[0], middle, across[1], half, self.phi_deg),))]
        rings = []
        goes_behind = high_deg + self.steering_deg > 90 and not (floor or self.whole_sphere)
        for behind in (False, True) if goes_behind else (False,):
            azimuth = 180 - self.azimuth_deg if behind else self.azimuth_deg
            outer = Cone(azimuth, self.elevation_deg, high_deg, self.phi_deg)
            inner = (replace(outer, half_deg=low_deg),) if low_deg > 0 else ()
            rings.append(Patch((outer,), inner, behind, self.whole_sphere))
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
        return 360.0 if self.whole_sphere else 2 * (90 - abs(self.azimuth_deg))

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
        return [] if convex else [self._patch(inside=(hull,), outside=(self.grown(near_deg),))]


REGIONS: dict[str, type[Region]] = {
    "cut": CutRegion,
    "cone": ConeRegion,
    "box": BoxRegion,
    "polygon": PolygonRegion,
}
