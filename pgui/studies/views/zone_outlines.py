"""Where the zones and their limits lie on a cut and on the map.

Zones have their demands' numbers. ``reach`` is a result's, which draws its transition as solved.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pgui.common import Real, stretches
from pgui.design import Design
from pgui.solving import drawn_zones
from pgui.studies.views.limit_lines import LimitLine, lines_along, lines_on_cut
from pgui.synthesis.regions.zones import FIRST_KEEP_OUT, Zone, Zones

Span = tuple[int, float, float]
"""A zone, and its lowest and highest angle on a cut."""
_SPAN_STEP_DEG = 0.02
_OUTLINE_STEP = 0.02


def _spanned(design: Design, zones: Zones) -> list[Zone]:
    """Those of the mainlobe, the sidelobes and the keep-outs."""
    count = FIRST_KEEP_OUT + len(design.beam.keep_outs)
    return [zone for zone in zones.zones if zone.demand < count]


def laid_on_cut(design: Design, reach: Real | None) -> tuple[list[Span], list[LimitLine]]:
    """Of a design that is solved on a cut, along that cut."""
    zones = drawn_zones(design, reach)
    end_deg = design.beam.furthest_azimuth_deg
    held = [
        (zone.demand, zone.interval.within(-end_deg, end_deg)) for zone in _spanned(design, zones)
    ]
    spans = [(number, part.low_deg, part.high_deg) for number, part in held if part]
    return spans, lines_on_cut(zones, 180 if design.array.reaches_behind else end_deg)


def laid_along(
    design: Design, path: Callable[[Real], Real], reach: Real | None, round_back: bool = False
) -> tuple[list[Span], list[LimitLine]]:
    """Of a design that is solved over the sky. ``path`` turns angles (M,) into unit vectors.

    With ``round_back`` the limits go on behind the array, if its data does.
    """
    zones = drawn_zones(design, reach)
    behind = design.array.reaches_behind and any(zone.extent.behind for zone in zones.zones)
    end_deg = 180 if round_back and (behind or design.beam.whole_sphere) else 90
    even = np.linspace(-end_deg, end_deg, round(2 * end_deg / _SPAN_STEP_DEG) + 1)
    # A beam of no width holds its centre alone.
    angles = np.union1d(even, [design.beam.center_deg, design.beam.elevation_deg])
    vectors = path(angles)
    spans = [
        (zone.demand, float(angles[first]), float(angles[end - 1]))
        for zone in _spanned(design, zones)
        for first, end in stretches(zone.extent.holds(vectors))
    ]
    return spans, lines_along(zones, angles, vectors)


def outlines_of(design: Design, reach: Real | None = None) -> list[tuple[int, Real]]:
    """The edges of the zones that the map shows, as (zone, unit vectors (M, 3)). A cut has none."""
    zones = () if design.beam.on_cut else drawn_zones(design, reach).zones
    front = [zone for zone in zones if zone.extent.in_front]
    return [(zone.demand, run) for zone in front for run in zone.patch.outline(_OUTLINE_STEP)]
