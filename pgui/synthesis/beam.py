"""The beam that is asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pgui.common import InputError, require_choice, require_range
from pgui.synthesis.regions.kinds import REGIONS, Region


@dataclass(frozen=True)
class KeepOut:
    """Directions held at or below ``level_db``, relative to G0.

    On a cut this is the interval ``center_deg`` ± ``width_deg`` / 2; otherwise it is a cone of
    that full angle round (azimuth ``center_deg``, ``elevation_deg``). With ``horizon`` it is
    every direction within ``width_deg`` of θ = 90°.
    """

    center_deg: float
    width_deg: float
    level_db: float
    elevation_deg: float = 0.0
    horizon: bool = False

    def __post_init__(self) -> None:
        require_range("A keep-out's centre", self.center_deg, -90, 90, "°")
        require_range("A keep-out's elevation", self.elevation_deg, -90, 90, "°")
        require_range("A keep-out's width", self.width_deg, 0, 90 if self.horizon else 180, "°")
        require_range("A keep-out's level", self.level_db, -100, 0, " dB")


@dataclass(frozen=True)
class Beam:
    """The mainlobe is ``center_deg`` ± ``beamwidth_deg`` / 2, edges included.

    Sidelobes start ``transition_deg`` outside it (None: about as narrow as the aperture allows) and
    are held to ``sll_db`` relative to G0 (None: not limited). For a ``cone`` or ``box`` the
    centre is an azimuth, with ``elevation_deg``; a box is ``height_deg`` high (None: square).
    """

    beamwidth_deg: float
    center_deg: float = 0.0
    sll_db: float | None = None
    transition_deg: float | None = None
    region: str = "cut"
    elevation_deg: float = 0.0
    height_deg: float | None = None
    keep_outs: tuple[KeepOut, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "keep_outs", tuple(self.keep_outs))
        require_choice("The region", self.region, tuple(REGIONS))
        require_range("The beamwidth", self.beamwidth_deg, 0, 180, "°")
        require_range("The beam's centre", self.center_deg, -90, 90, "°")
        require_range("The beam's elevation", self.elevation_deg, -90, 90, "°")
        require_range("The box's height", self.box_height_deg, 0, 180, "°")
        if self.sll_db is not None:
            require_range("The dSLL, relative to G0,", self.sll_db, -100, 0, " dB")
        if self.transition_deg is not None:
            require_range("The transition", self.transition_deg, 0.01, 180, "°")
        if self.on_cut and self.elevation_deg:
            raise InputError("A beam on a cut has no elevation. Choose the region cone or box.")
        if self.reach_deg > 90 + 1e-9:
            raise InputError(
                f"The mainlobe reaches {self.reach_deg:.4g}° from broadside, beyond endfire at "
                "90°. Narrow it, or steer it less."
            )

    @property
    def box_height_deg(self) -> float:
        return self.beamwidth_deg if self.height_deg is None else self.height_deg

    @property
    def on_cut(self) -> bool:
        return REGIONS[self.region].on_cut

    def region_at(self, phi_deg: float = 0.0) -> Region:
        """The mainlobe laid out as directions, with its azimuth along the cut at this φ."""
        size = self.beamwidth_deg, self.box_height_deg
        return REGIONS[self.region](*size, self.center_deg, self.elevation_deg, phi_deg)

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


def widest_transition_deg(beam: Beam, length_wl: float) -> float:
    """The widest that an automatic transition may be, for an aperture this long.

    A Chebyshev pencil beam falls to a ratio 1/R within Δ sin θ = acosh(R) / (π L). A fifth more
    leaves room for uneven spacing and for gain; a round beam needs as much again.
    """
    ratio = 10 ** (-min(-20.0 if beam.sll_db is None else beam.sll_db, -13.0) / 20)
    spare = 1.2 if beam.on_cut else 1.4
    step = spare * math.acosh(ratio) / (math.pi * max(length_wl, 0.25))

    def needed_deg(edge_deg: float) -> float:
        sine = math.sin(math.radians(edge_deg)) + step
        # A skirt that cannot fall before the horizon is not made to.
        return (math.degrees(math.asin(sine)) if sine < 1 else 91) - edge_deg

    outer = min(beam.reach_deg, 90)
    inner = beam.beamwidth_deg / 2 - beam.steering_deg
    width = max(needed_deg(outer), needed_deg(inner), 0.01)
    digits = 10 if width >= 1 else 100
    return math.ceil(width * digits) / digits
