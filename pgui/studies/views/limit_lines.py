"""Every floor and ceiling of a request, as lines to draw along a cut."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pgui.common import Real, stretches
from pgui.synthesis.regions.zones import Demand, Zone, Zones

_STEP_DEG = 0.1
_JOINED_DEG = 0.05
"""Lines of one demand whose ends are this near are drawn as one, so that a step has its riser."""


@dataclass(frozen=True, eq=False)
class LimitLine:
    """``kind`` is "floor", "ceiling", "cross" (on the cross-polar gain) or "cap".

    ``levels_db`` (M,) are relative to G0, but a cap's are in dBi.
    """

    kind: str
    angles_deg: Real
    levels_db: Real

    def gain_dbi(self, g0_dbi: float) -> Real:
        return self.levels_db + (0.0 if self.kind == "cap" else g0_dbi)

    @property
    def behind(self) -> bool:
        return bool(np.abs(self.angles_deg).max() > 90 + _STEP_DEG)


def _kind(demand: Demand) -> str:
    return "cross" if demand.cross_polar else demand.kind


def _lines(zones: Zones, sample: Callable[[Zone], Iterator[tuple[Real, Real]]]) -> list[LimitLine]:
    lines: list[LimitLine] = []
    for number, demand in enumerate(zones.demands):
        own = [zone for zone in zones.zones if zone.demand == number and demand.limited]
        end_deg = math.inf
        for angles, levels in sorted(
            (part for zone in own for part in sample(zone)),
            key=lambda part: tuple(part[0][[0, -1]]),
        ):
            if abs(angles[0] - end_deg) <= _JOINED_DEG:
                last = lines.pop()
                angles, levels = (
                    np.append(last.angles_deg, angles),
                    np.append(last.levels_db, levels),
                )
            lines.append(LimitLine(_kind(demand), angles, levels))
            end_deg = angles[-1]
    return lines


def lines_on_cut(zones: Zones, reach_deg: float) -> list[LimitLine]:
    """Of a design that is solved on a cut, along that cut as far as θ = ± ``reach_deg``."""

    def sample(zone: Zone) -> Iterator[tuple[Real, Real]]:
        if part := zone.interval.within(-reach_deg, reach_deg):
            count = math.ceil((part.high_deg - part.low_deg) / _STEP_DEG) + 1
            angles = np.linspace(part.low_deg, part.high_deg, count)
            yield angles, zone.levels_db(angles)

    return _lines(zones, sample)


def lines_along(zones: Zones, angles_deg: Real, vectors: Real) -> list[LimitLine]:
    """Of a design that is solved over the sky, along a path of angles (M,) and vectors (M, 3)."""

    def sample(zone: Zone) -> Iterator[tuple[Real, Real]]:
        places = zone.extent.true_places(vectors)  # a mirror image, if the zone lies behind
        for first, end in stretches(zone.extent.holds(places)):
            yield angles_deg[first:end], zone.levels_db(places[first:end])

    return _lines(zones, sample)
