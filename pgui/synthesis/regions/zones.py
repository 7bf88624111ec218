"""What a beam demands of the pattern, and the zones in which each demand holds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from pgui.common import InputError, Real
from pgui.synthesis.beam import Beam

MAIN, SIDE, FIRST_KEEP_OUT = 0, 1, 2
"""The numbers of the demands that every beam has, or may have."""


@dataclass(frozen=True)
class Demand:
    """One line of the verdict. ``kind`` names its limit, in ``synthesis/limits``.

    A demand that is not ``limited`` is only measured. One that is ``needed`` must lie within the
    data.
    """

    name: str
    kind: Literal["floor", "ceiling", "cap"] = "ceiling"
    limited: bool = True
    needed: bool = False
    cross_polar: bool = False


@dataclass(frozen=True)
class Zone:
    """Where a demand holds: in an ``Interval`` or a ``Patch``.

    Its level is ``level_db``, plus ``profile_db`` of the extent's places if that is given.
    """

    demand: int
    extent: Any
    level_db: float = 0.0
    profile_db: Callable[[Real], Real] | None = None

    def levels_db(self, places: Real) -> Real:
        if self.profile_db is None:
            return np.full(len(places), self.level_db)
        return self.level_db + self.profile_db(places)

    def levels(self, places: Real) -> Real:
        """As ratios of power."""
        return 10 ** (self.levels_db(places) / 10)


@dataclass(frozen=True)
class Zones:
    demands: tuple[Demand, ...]
    zones: tuple[Zone, ...]
    on_cut: bool

    def unlimited(self) -> Zones:
        """The same floors, with every ceiling only measured."""
        demands = (replace(demand, limited=demand.kind == "floor") for demand in self.demands)
        return replace(self, demands=tuple(demands))


def zones_of(beam: Beam, phi_deg: float, transition_deg: float) -> Zones:
    region = beam.region_at(phi_deg)
    mainlobe = region.mainlobe()
    demands = [
        Demand("the mainlobe", "floor", needed=True),
        Demand("the sidelobes", limited=beam.sll_db is not None),
    ]
    zones = [Zone(MAIN, mainlobe)]
    zones += [Zone(SIDE, part, beam.sll_db or 0.0) for part in region.beyond(transition_deg)]
    for number, keep in enumerate(beam.keep_outs, 1):
        if keep.horizon:
            parts = region.along_horizon(keep.width_deg)
        else:
            parts = region.around(keep.center_deg, keep.elevation_deg, keep.width_deg)
        if any(part.overlaps(mainlobe) for part in parts):
            raise InputError(
                f"Keep-out {number} overlaps the mainlobe. Move or narrow one of them."
            )
        zones += [Zone(len(demands), part, keep.level_db) for part in parts]
        demands.append(Demand(f"keep-out {number}", needed=True))
    return Zones(tuple(demands), tuple(zones), region.on_cut)
