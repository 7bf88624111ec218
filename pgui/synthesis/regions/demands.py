"""From a beam to its zones: each of its limits, laid out by its region."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pgui.common import InputError, Real
from pgui.synthesis import shaping
from pgui.synthesis.beam import Beam
from pgui.synthesis.margin import RequirementKind
from pgui.synthesis.mask import Mask
from pgui.synthesis.regions.extents import Extent
from pgui.synthesis.regions.kinds import Region
from pgui.synthesis.regions.zones import BACK, PEAK, RIPPLE, Demand, Zone, Zones

MASK_CEILING, MASK_CAP = (
    "the gain under the mask's ceiling",
    "the gain under the mask's dBi ceiling",
)
_UNNUMBERED = -1
"""A zone's demand, until the demands are listed."""
_SHARP_BEND, _MOST_ON_CUT, _MOST_ON_SKY = 0.1, 24, 6
"""A mask's line is cut into zones where its slope changes by this many dB a degree, since the
pattern is most likely to touch it there; but into no more than so many."""


def _composed(
    outer: Callable[[Real], Real], inner: Callable[[Real], Real]
) -> Callable[[Real], Real]:
    return lambda places: outer(inner(places))


def _mask_zones(mask: Mask | None, column: str, region: Region) -> Iterator[Zone]:
    if mask is None:
        return
    angle_of = partial(region.angle_deg, mask.axis)
    for whole in mask.lines(column):
        for line in whole.pieces(_SHARP_BEND, _MOST_ON_CUT if region.on_cut else _MOST_ON_SKY):
            for extent in region.band(mask.axis, *line.span_deg, floor=column == "floor_db"):
                if np.ptp(line.levels_db) == 0:
                    yield Zone(_UNNUMBERED, extent, float(line.levels_db[0]))
                else:
                    yield Zone(_UNNUMBERED, extent, 0.0, _composed(line.at, angle_of))


def _floors(beam: Beam, region: Region) -> list[Zone]:
    if beam.has_own_floor:
        return list(_mask_zones(beam.mask, "floor_db", region))
    profile = None
    if beam.shape == "csc2":
        axis, *span = region.shaped_span_deg()
        level = partial(shaping.cosecant_squared_db, min(span, key=abs))
        profile = _composed(level, partial(region.angle_deg, axis))
    elif beam.orbit_height_km is not None and beam.shape == "isoflux":
        profile = _composed(
            partial(shaping.isoflux_db, beam.orbit_height_km), region.off_centre_deg
        )
    return [Zone(_UNNUMBERED, region.mainlobe(), 0.0, profile)]


def _flat(extents: Sequence[Extent], level_db: float | None) -> list[Zone]:
    return [] if level_db is None else [Zone(_UNNUMBERED, extent, level_db) for extent in extents]


def _keep_outs(
    beam: Beam, region: Region, floors: list[Zone]
) -> Iterator[tuple[Demand, list[Zone]]]:
    for number, keep in enumerate(beam.keep_outs, 1):
        parts = keep.extents(region)
        if any(part.overlaps(floor.extent) for part in parts for floor in floors):
            raise InputError(
                f"Keep-out {number} overlaps the mainlobe. Move or narrow one of them."
            )
        demand = Demand(f"keep-out {number}", needed=True, requirement=RequirementKind.KEEP_OUT)
        yield demand, _flat(parts, keep.level_db)


def _behind(beam: Beam, region: Region) -> Sequence[Extent]:
    """What lies behind the array. A beam that reaches there has no back lobe."""
    if beam.lies_in_front:
        return region.hemisphere(behind=True)
    if beam.back_db is not None:
        raise InputError(
            "The mainlobe reaches behind the array, θ over 90°, so the gain there cannot be "
            "limited as a whole. Use a keep-out."
        )
    return []


def zones_of(beam: Beam, phi_deg: float, transition_deg: float) -> Zones:
    """The beam's limits, with its azimuth along the cut at ``phi_deg``, and its sidelobes beginning
    ``transition_deg`` outside its mainlobe."""
    region = beam.region_at(phi_deg)
    floors, side_db = _floors(beam, region), beam.sll_db or 0.0
    front, back = region.everywhere(), _behind(beam, region)
    always = [
        (Demand("the mainlobe", "floor", needed=True), floors),
        (
            Demand(
                "the sidelobes", limited=beam.sll_db is not None, requirement=RequirementKind.SLL
            ),
            _flat(region.beyond(transition_deg), side_db),
        ),
        *_keep_outs(beam, region, floors),
    ]
    rippled = [] if beam.ripple_db is None else floors
    if_asked = [
        (
            Demand("the gain within the ripple limit", requirement=RequirementKind.RIPPLE),
            [replace(zone, level_db=zone.level_db + (beam.ripple_db or 0)) for zone in rippled],
        ),
        (
            Demand(MASK_CEILING, requirement=RequirementKind.MASK),
            list(_mask_zones(beam.mask, "ceiling_db", region)),
        ),
        (
            Demand(MASK_CAP, "cap", requirement=RequirementKind.MASK_DBI),
            list(_mask_zones(beam.mask, "ceiling_dbi", region)),
        ),
        (
            Demand(
                "the cross-polar gain", cross_polar=True, requirement=RequirementKind.CROSS_POLAR
            ),
            _flat(front, beam.cross_db),
        ),
        (
            Demand("the gain behind the array", needed=True, requirement=RequirementKind.BACK),
            _flat(back, beam.back_db),
        ),
    ]
    measured = [
        (Demand(RIPPLE, limited=False), floors),
        (Demand(PEAK, limited=False), _flat(front, 0.0)),
        (Demand(BACK, limited=False), _flat(back, 0.0)),
    ]
    listed = [*always, *(entry for entry in if_asked if entry[1]), *measured]
    zones = (
        replace(zone, demand=number, extent=part)
        for number, (_, own) in enumerate(listed)
        for zone in own
        for part in zone.extent.wrapped()
    )
    return Zones(
        tuple(demand for demand, _ in listed), tuple(zones), region, transition_deg, side_db
    )
