"""The beam that is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pgui.common import InputError, require_choice, require_range
from pgui.synthesis import shaping
from pgui.synthesis.mask import Mask, MaskError
from pgui.synthesis.regions.extents import Extent
from pgui.synthesis.regions.kinds import REGIONS, PolygonRegion, Region
from pgui.synthesis.regions.polygon import MOST_CORNERS

_ALL_ROUND = "To go further, count sidelobes all round (--whole-sphere, or whole_sphere=True)."
_FURTHEST_DIFFERENCE_DEG = 80.0
"""Beyond this, the outer lobe of a difference beam has no room before the horizon."""
_WIDEST_BROUGHT_IN_FRONT_DEG = 120.0
"""A flat array covers about this much before its gain falls away towards the horizon."""


@dataclass(frozen=True)
class KeepOut:
    """Directions held at or below ``level_db``, relative to G0.

    On a cut this is the interval ``center_deg`` ± ``width_deg`` / 2; otherwise it is a cone of
    that full angle round (azimuth ``center_deg``, ``elevation_deg``). With ``horizon`` it is
    every direction within ``width_deg`` of θ = 90°. Only a beam on the whole sphere may have one
    that is centred beyond ±90°.
    """

    center_deg: float
    width_deg: float
    level_db: float
    elevation_deg: float = 0.0
    horizon: bool = False

    def __post_init__(self) -> None:
        require_range("A keep-out's centre", self.center_deg, -180, 180, "°")
        require_range("A keep-out's elevation", self.elevation_deg, -90, 90, "°")
        require_range("A keep-out's width", self.width_deg, 0, 90 if self.horizon else 180, "°")
        require_range("A keep-out's level", self.level_db, -100, 0, " dB")

    def extents(self, region: Region) -> Sequence[Extent]:
        if self.horizon:
            return region.along_horizon(self.width_deg)
        return region.around(self.center_deg, self.elevation_deg, self.width_deg)


@dataclass(frozen=True)
class Beam:
    """The mainlobe is ``center_deg`` ± ``beamwidth_deg`` / 2, edges included.

    Sidelobes start ``transition_deg`` outside it (None: about as narrow as the aperture allows) and
    are held to ``sll_db`` relative to G0 (None: not limited). For a ``cone`` or ``box`` the
    centre is an azimuth, with ``elevation_deg``; a box is ``height_deg`` high (None: square). A
    ``polygon`` has ``corners_deg`` (azimuth, elevation), from which its centre and width follow.

    ``shape`` is that of the floor; "isoflux" needs ``orbit_height_km``. A ``mask`` adds ceilings,
    and if it has a floor, that is the mainlobe. ``ripple_db`` is a ceiling that far over the floor.
    ``cross_db`` limits the cross-polar gain in front, and ``back_db`` the gain behind the array,
    both relative to G0. ``axial_ratio_db`` is the highest axial ratio allowed over the mainlobe.

    With ``whole_sphere``, sidelobes count in every direction, or on a cut round the whole circle.
    The beam may then point anywhere, and a cut's or a cone's may be up to 360° wide. A design with
    turned elements always has it.

    The shape "difference" has a null at the centre, between two lobes of opposite sign along
    ``difference_axis``, "azimuth" or "elevation". It takes no beamwidth. G0 is then the peak of the
    lower lobe, and ``null_db`` the highest that the null may be, relative to G0.
    """

    beamwidth_deg: float
    center_deg: float = 0.0
    sll_db: float | None = None
    transition_deg: float | None = None
    region: str = "cut"
    elevation_deg: float = 0.0
    height_deg: float | None = None
    keep_outs: tuple[KeepOut, ...] = ()
    shape: str = "flat"
    orbit_height_km: float | None = None
    ripple_db: float | None = None
    mask: Mask | None = None
    corners_deg: tuple[tuple[float, float], ...] = ()
    cross_db: float | None = None
    back_db: float | None = None
    whole_sphere: bool = False
    difference_axis: str = "azimuth"
    null_db: float | None = None
    axial_ratio_db: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "keep_outs", tuple(self.keep_outs))
        require_choice("The region", self.region, tuple(REGIONS))
        self._check_corners()
        self._check_mask()
        for name, value in self.fixed.items():
            object.__setattr__(self, name, value)
        self._check_angles()
        if self.sll_db is not None:
            require_range("The dSLL, relative to G0,", self.sll_db, -100, 0, " dB")
        if self.transition_deg is not None:
            require_range("The transition", self.transition_deg, 0.01, 180, "°")
        if self.on_cut and self.elevation_deg:
            raise InputError("A beam on a cut has no elevation. Choose the region cone or box.")
        if not (self.whole_sphere or self.lies_in_front):
            raise InputError(
                f"The mainlobe reaches {self.reach_deg:.4g}° from broadside, beyond endfire at "
                "90°. Narrow it, or steer it less."
            )
        self._check_shape()
        self._check_difference()
        for name, level_db, low, high in (
            ("The ripple limit", self.ripple_db, 0.01, 60),
            ("The cross-polar ceiling, relative to G0,", self.cross_db, -100, 20),
            ("The ceiling behind the array, relative to G0,", self.back_db, -100, 20),
            ("The limit on the axial ratio", self.axial_ratio_db, 0.01, 40),
        ):
            if level_db is not None:
                require_range(name, level_db, low, high, " dB")

    def _check_angles(self) -> None:
        furthest = self.furthest_azimuth_deg
        for name, angle_deg, low, high in (
            ("The beamwidth", self.beamwidth_deg, 0, 2 * furthest),
            ("The beam's centre", self.center_deg, -furthest, furthest),
            *(("A keep-out's centre", k.center_deg, -furthest, furthest) for k in self.keep_outs),
        ):
            try:
                require_range(name, angle_deg, low, high, "°")
            except InputError as error:
                fits_all_round = not self.whole_sphere and 2 * low <= angle_deg <= 2 * high
                raise InputError(
                    f"{error} {_ALL_ROUND}" if fits_all_round else str(error)
                ) from None
        require_range("The beam's elevation", self.elevation_deg, -90, 90, "°")
        require_range("The box's height", self.box_height_deg, 0, 180, "°")
        top_deg = abs(self.elevation_deg) + self.box_height_deg / 2
        if self.whole_sphere and REGIONS[self.region].has_height and top_deg > 90 + 1e-9:
            raise InputError(
                f"The box reaches an elevation of {top_deg:.4g}°, beyond the pole at 90°. Make it "
                "lower, or choose the region cone."
            )

    def _check_corners(self) -> None:
        corners = tuple((float(azimuth), float(up)) for azimuth, up in self.corners_deg)
        object.__setattr__(self, "corners_deg", corners)
        if not isinstance(region := self.region_at(), PolygonRegion):
            if corners:
                raise InputError("Corners belong to the region polygon.")
            return
        require_range("The number of a polygon's corners", len(corners), 3, MOST_CORNERS)
        furthest = self.furthest_azimuth_deg
        for number, (azimuth, elevation) in enumerate(corners, 1):
            require_range(f"The azimuth of corner {number}", azimuth, -furthest, furthest, "°")
            require_range(f"The elevation of corner {number}", elevation, -90, 90, "°")
        region.polygon.check()

    def _check_mask(self) -> None:
        mask, kind = self.mask, REGIONS[self.region]
        if mask is None:
            return
        if mask.axis == "elevation" and kind.on_cut:
            raise InputError("A mask against elevation is for a box. On a cut, give it against θ.")
        if mask.axis == "theta" and not kind.on_cut and mask.rows[0].angle_deg < 0:
            raise MaskError(0, "off a cut the angle is counted from the beam's centre, from 0°.")
        if mask.axis == "elevation" and max(abs(row.angle_deg) for row in mask.rows) > 90:
            raise InputError("A mask's elevations must be from -90° to 90°.")
        for number, row in enumerate(() if self.whole_sphere else mask.rows):
            if row.floor_db is not None and abs(row.angle_deg) > 90:
                raise MaskError(number, f"a floor at {row.angle_deg:g}° lies behind the array.")
        if self.has_own_floor and mask.axis != kind.floor_axis:
            raise InputError(
                "A mask's floor runs against θ on a cut, against the angle from the centre of a "
                f"cone, or against the elevation of a box. This one does not fit a {self.region}."
            )

    def _check_shape(self) -> None:
        require_choice("The shape", self.shape, tuple(shaping.SHAPES))
        if self.shape != "flat" and self.has_own_floor:
            raise InputError(f"Give the shape {self.shape} or a mask with a floor, not both.")
        if self.shape == "csc2":
            _, low, high = self.region_at().shaped_span_deg()
            least_deg = shaping.LOWEST_COSECANT_DEG
            if low * high <= 0 or min(abs(low), abs(high)) < least_deg:
                raise InputError(
                    f"A cosecant-squared beam must lie at least {least_deg:g}° to one "
                    f"side of 0°, where it would be infinite. This one spans {low:g}° to {high:g}°."
                )
            if max(abs(low), abs(high)) > 90 + 1e-9:
                raise InputError(
                    f"A cosecant-squared beam ends at 90°. This one spans {low:g}° to {high:g}°."
                )
        if self.orbit_height_km is not None:
            require_range("The orbit's height", self.orbit_height_km, 1, 1e6, " km")
        if self.shape == "isoflux":
            if self.orbit_height_km is None:
                raise InputError("An isoflux beam needs the orbit's height.")
            earth_deg = 2 * shaping.half_angle_deg(self.orbit_height_km, 0)
            if self.beamwidth_deg > earth_deg + 1e-6:
                raise InputError(
                    f"From {self.orbit_height_km:g} km the Earth is {earth_deg:.1f}° wide, and the "
                    f"isoflux beam {self.beamwidth_deg:g}°. Narrow it."
                )

    def _check_difference(self) -> None:
        axes = "azimuth", "elevation"
        require_choice("The axis of a difference beam", self.difference_axis, axes)
        if self.null_db is not None:
            require_range("The null's depth, relative to G0,", self.null_db, -100, -10, " dB")
        if not self.is_difference:
            return
        if self.corners_deg or self.ripple_db is not None:
            raise InputError("A difference beam takes no polygon and no ripple limit.")
        if self.on_cut and self.difference_axis == "elevation":
            raise InputError(
                "A cut has no elevation. For a difference beam in elevation, choose the region "
                "box, or turn the cut."
            )
        if self.steering_deg > _FURTHEST_DIFFERENCE_DEG and not self.whole_sphere:
            raise InputError(
                f"A difference beam must be centred within {_FURTHEST_DIFFERENCE_DEG:g}° of "
                "broadside, to leave room for its outer lobe."
            )

    @classmethod
    def from_mask(cls, mask: Mask, **options: Any) -> Self:
        """The beam whose mainlobe is the mask's floor. A box still needs its ``beamwidth_deg``."""
        if mask.floor_span_deg is None:
            raise InputError("The mask has no floor, so it needs a beam: give a beamwidth too.")
        return cls(options.pop("beamwidth_deg", 0.0), mask=mask, **options)

    @classmethod
    def isoflux(cls, orbit_height_km: float, lowest_elevation_deg: float, **options: Any) -> Self:
        """The beam for all the ground that sees the satellite at this elevation or over."""
        require_range("The orbit's height", orbit_height_km, 1, 1e6, " km")
        require_range("The lowest elevation", lowest_elevation_deg, 0, 90, "°")
        width_deg = 2 * shaping.half_angle_deg(orbit_height_km, lowest_elevation_deg)
        return cls(width_deg, shape="isoflux", orbit_height_km=orbit_height_km, **options)

    @property
    def is_difference(self) -> bool:
        return self.shape == "difference"

    @property
    def has_own_floor(self) -> bool:
        return self.mask is not None and self.mask.floor_span_deg is not None

    @property
    def is_masked(self) -> bool:
        """Whether it asks for more than a flat floor and flat ceilings outside it."""
        extras = self.ripple_db, self.mask, self.cross_db, self.back_db
        return self.shape != "flat" or any(extra is not None for extra in extras)

    @property
    def fixed(self) -> dict[str, float]:
        """The fields that follow from the polygon's corners or the mask's floor, by name."""
        if self.is_difference:
            height = {"height_deg": 0.0} if REGIONS[self.region].has_height else {}
            return {"beamwidth_deg": 0.0} | height
        region = self.region_at()
        if isinstance(region, PolygonRegion):
            return region.fitted_to_corners()
        if self.mask is None:
            return {}
        span_deg = self.mask.floor_span_on_circle_deg if self.on_cut else self.mask.floor_span_deg
        return {} if span_deg is None else region.fitted_to(*span_deg)

    def changed(self, **changes: Any) -> Self:
        """As ``dataclasses.replace``, but a change that would have no effect is refused."""
        beam = replace(self, **changes)
        for name, value in beam.fixed.items():
            if name in changes and not np.isclose(changes[name] or 0, value, rtol=0, atol=1e-6):
                if beam.is_difference:
                    raise InputError(
                        "A difference beam takes no beamwidth: the aperture sets the width of its "
                        "lobes."
                    )
                what = name.removesuffix("_deg").replace("center", "centre")
                whose = "polygon's corners set" if beam.corners_deg else "mask's floor sets"
                raise InputError(f"The {whose} the beam's {what}, so it cannot be changed alone.")
        return beam

    def brought_in_front(self) -> Self:
        """The beam with its sidelobes in front only. If it does not fit there, it moves to
        broadside, without the corners, mask and keep-outs that placed it."""
        try:
            return replace(self, whole_sphere=False)
        except InputError:
            changes: dict[str, Any] = {"corners_deg": (), "mask": None, "keep_outs": ()}
            changes |= {"center_deg": 0.0, "elevation_deg": 0.0, "shape": "flat"}
            changes["region"] = "cone" if self.corners_deg else self.region
            changes["beamwidth_deg"] = min(self.beamwidth_deg, _WIDEST_BROUGHT_IN_FRONT_DEG)
            return replace(self, whole_sphere=False, **changes)

    @property
    def edge_db(self) -> float:
        """The highest that the floor is at the mainlobe's edge."""
        if self.mask is not None and (floors := self.mask.lines("floor_db")):
            return float(max(floors[0].levels_db[0], floors[-1].levels_db[-1]))
        if self.shape == "isoflux" and self.orbit_height_km is not None:
            return float(shaping.isoflux_db(self.orbit_height_km, np.array(self.beamwidth_deg / 2)))
        return 0.0

    @property
    def box_height_deg(self) -> float:
        return min(self.beamwidth_deg, 180) if self.height_deg is None else self.height_deg

    @property
    def furthest_azimuth_deg(self) -> float:
        """How far to either side of broadside the beam may lie."""
        return 180.0 if self.whole_sphere else 90.0

    @property
    def lies_in_front(self) -> bool:
        """Whether the whole mainlobe is within 90° of broadside."""
        return self.reach_deg <= 90 + 1e-9

    @property
    def on_cut(self) -> bool:
        return REGIONS[self.region].on_cut

    def region_at(self, phi_deg: float = 0.0) -> Region:
        """The mainlobe laid out as directions, with its azimuth along the cut at this φ."""
        size = self.beamwidth_deg, self.box_height_deg
        return REGIONS[self.region](
            *size, self.center_deg, self.elevation_deg, phi_deg, self.corners_deg, self.whole_sphere
        )

    @property
    def steering_deg(self) -> float:
        """The angle from broadside to the beam's centre."""
        return self.region_at().steering_deg

    @property
    def reach_deg(self) -> float:
        """The angle from broadside to the mainlobe's far edge (for a box, along either axis)."""
        return self.region_at().reach_deg

    @property
    def levels_db(self) -> tuple[float | None, ...]:
        """The limit of each zone outside the mainlobe: the sidelobes, then each keep-out."""
        return (self.sll_db, *(keep_out.level_db for keep_out in self.keep_outs))
