"""What a beam demands of the pattern, and the zones in which each demand holds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pgui.common import Real
from pgui.synthesis.margin import RequirementKind
from pgui.synthesis.regions.extents import Extent, Interval, Patch
from pgui.synthesis.regions.kinds import Region

MAIN, SIDE, FIRST_KEEP_OUT = 0, 1, 2
"""The numbers of the demands that every beam has, or may have."""
RIPPLE, PEAK, BACK = "the ripple", "the peak", "the back lobe"
"""The names of the demands that only measure a figure."""


@dataclass(frozen=True)
class Demand:
    """One line of the verdict. ``kind`` names its limit, in ``synthesis/limits``.

    A demand that is not ``limited`` is only measured. One that is ``needed`` must lie within the
    data. ``requirement`` is the kind of its row in the compliance table.
    """

    name: str
    kind: Literal["floor", "ceiling", "cap"] = "ceiling"
    limited: bool = True
    needed: bool = False
    cross_polar: bool = False
    requirement: RequirementKind | None = None


@dataclass(frozen=True)
class Zone:
    """Where a demand holds: in an ``Interval`` or a ``Patch``.

    Its level is ``level_db``, plus ``profile_db`` of the extent's places if that is given.
    """

    demand: int
    extent: Extent
    level_db: float = 0.0
    profile_db: Callable[[Real], Real] | None = None

    @property
    def interval(self) -> Interval:
        """The extent of a zone on a cut."""
        assert isinstance(self.extent, Interval)
        return self.extent

    @property
    def patch(self) -> Patch:
        """The extent of a zone off a cut."""
        assert isinstance(self.extent, Patch)
        return self.extent

    def levels_db(self, places: Real) -> Real:
        if self.profile_db is None:
            return np.full(len(places), self.level_db)
        return self.level_db + self.profile_db(self.extent.true_places(places))

    def levels(self, places: Real) -> Real:
        """As ratios of power."""
        return 10 ** (self.levels_db(places) / 10)


@dataclass(frozen=True)
class Zones:
    """``region`` is the mainlobe's, ``transition_deg`` the widest that its transition may be, and
    ``side_db`` the level of the sidelobes' zones."""

    demands: tuple[Demand, ...]
    zones: tuple[Zone, ...]
    region: Region
    transition_deg: float
    side_db: float

    @property
    def on_cut(self) -> bool:
        return self.region.on_cut

    @property
    def side_level(self) -> float:
        return float(10 ** (self.side_db / 10))

    def floor_at(self, places: Real) -> Real:
        """The floor's level at places on or beside the mainlobe's edge."""
        floors = [zone for zone in self.zones if zone.demand == MAIN]
        levels = np.array([zone.levels(places) for zone in floors])
        held = np.array([zone.extent.holds(places) for zone in floors])
        return np.where(held.any(axis=0), (levels * held).max(axis=0), levels.min(axis=0))

    def with_sidelobes(self, extents: Sequence[Extent]) -> Zones:
        """With the sidelobes' zones replaced by these."""
        parts = (part for extent in extents for part in extent.wrapped())
        others = [zone for zone in self.zones if zone.demand != SIDE]
        zones = [*others, *(Zone(SIDE, extent, self.side_db) for extent in parts)]
        return replace(self, zones=tuple(sorted(zones, key=lambda zone: zone.demand)))

    def with_sidelobes_of(self, other: Zones) -> Zones:
        """At its own level, but beginning where the other's sidelobes do."""
        return self.with_sidelobes([zone.extent for zone in other.zones if zone.demand == SIDE])

    def to_solve(self) -> Zones:
        """Without the zones that only measure a figure, but for the sidelobes'."""
        kept = (z for z in self.zones if z.demand == SIDE or self.demands[z.demand].limited)
        return replace(self, zones=tuple(kept))

    def unlimited(self) -> Zones:
        """The same floors, with every ceiling only measured."""
        demands = (replace(demand, limited=demand.kind == "floor") for demand in self.demands)
        return replace(self, demands=tuple(demands))
