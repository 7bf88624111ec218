"""Where the mainlobe, the sidelobes and the keep-outs lie on a cut and on the map.

Zones have their demands' numbers. ``reach`` is a result's, which draws its transition as solved.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pgui.common import Real, stretches
from pgui.design import Design
from pgui.solving import drawn_zones
from pgui.synthesis.regions.zones import FIRST_KEEP_OUT, Zone

Span = tuple[int, float, float]
"""A zone, and its lowest and highest angle on a cut."""
_SPAN_STEP_DEG = 0.02
_OUTLINE_STEP = 0.02


def _zones(design: Design, reach: Real | None) -> list[Zone]:
    count = FIRST_KEEP_OUT + len(design.beam.keep_outs)
    return [zone for zone in drawn_zones(design, reach).zones if zone.demand < count]


def spans_on_cut(design: Design, reach: Real | None) -> list[Span]:
    """Of a design that is solved on a cut, along that cut."""
    held = [(zone.demand, zone.extent.within(-90, 90)) for zone in _zones(design, reach)]
    return [(number, part.low_deg, part.high_deg) for number, part in held if part]


def spans_along(design: Design, path: Callable[[Real], Real], reach: Real | None) -> list[Span]:
    """Of a design that is solved over the sky. ``path`` turns angles (M,) into unit vectors."""
    even = np.linspace(-90, 90, round(180 / _SPAN_STEP_DEG) + 1)
    # A beam of no width holds its centre alone.
    angles = np.union1d(even, [design.beam.center_deg, design.beam.elevation_deg])
    vectors = path(angles)
    return [
        (zone.demand, float(angles[first]), float(angles[end - 1]))
        for zone in _zones(design, reach)
        for first, end in stretches(zone.extent.holds(vectors))
    ]


def outlines_of(design: Design, reach: Real | None = None) -> list[tuple[int, Real]]:
    """The zones' edges over the sky, as (zone, unit vectors (M, 3)). A cut has none."""
    zones = [] if design.beam.on_cut else _zones(design, reach)
    return [(zone.demand, run) for zone in zones for run in zone.extent.outline(_OUTLINE_STEP)]
