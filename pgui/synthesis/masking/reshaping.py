"""Changes of a beam's shape or mask that carry its other numbers along, so that it stays valid."""

from __future__ import annotations

import math
from dataclasses import replace

from pgui.common import InputError
from pgui.synthesis import shaping
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import Mask, MaskRow

USUAL_ORBIT_KM = 550.0
_USUAL_LOWEST_ELEVATION_DEG = 25.0
_COSECANT_START_DEG, _COSECANT_SPAN_DEG = 5.0, (10.0, 60.0)
"""Where a beam that held 0° is moved to, and the least and the most width that it keeps."""
_USUAL_BEAMWIDTH_DEG = 20.0
"""Of a beam that was a difference beam, which has none."""
_USUAL_CEILING_DB = -20.0
_LEAST_ENVELOPE_DEG = 10


def _furthest_deg(beam: Beam) -> float:
    """How far from the beam's centre the sidelobes count in every direction."""
    return 180 if beam.whole_sphere else 90 - beam.steering_deg


def with_span(beam: Beam, first_deg: float, last_deg: float) -> Beam:
    """With these two ends: along a cut, or in a box's elevation."""
    return beam.changed(**beam.region_at().fitted_to(*sorted((first_deg, last_deg))))


def with_orbit(beam: Beam, height_km: float, lowest_elevation_deg: float) -> Beam:
    """Isoflux, for the ground that sees the satellite at this elevation or over."""
    width_deg = Beam.isoflux(height_km, lowest_elevation_deg).beamwidth_deg
    return beam.changed(shape="isoflux", orbit_height_km=height_km, beamwidth_deg=width_deg)


def without_mask(beam: Beam) -> Beam:
    """If the mask stood for the dSLL, its highest ceiling beside the floor becomes that."""
    if beam.mask is None or (span := beam.mask.floor_span_deg) is None or beam.sll_db is not None:
        return replace(beam, mask=None)
    beside = [row.ceiling_db for row in beam.mask.rows if not span[0] <= row.angle_deg <= span[1]]
    levels = [max(round(db, 1), -100) for db in beside if db is not None and db < 0]
    return replace(beam, mask=None, sll_db=max(levels, default=None))


def with_shape(beam: Beam, shape: str) -> Beam:
    """The beam moves or narrows as far as the shape needs. A floor of the user's own goes."""
    beam = without_mask(beam) if beam.has_own_floor else beam
    flat = replace(beam, shape="flat", orbit_height_km=None)
    if shape == "difference":
        return replace(flat, shape=shape, ripple_db=None, transition_deg=None)
    if beam.is_difference:
        width_deg = min(_USUAL_BEAMWIDTH_DEG, 2 * (_furthest_deg(beam)))
        beam = flat = replace(flat, beamwidth_deg=width_deg, height_deg=None, null_db=None)
    if shape == "isoflux":
        height_km = beam.orbit_height_km or USUAL_ORBIT_KM
        usual_deg = Beam.isoflux(height_km, _USUAL_LOWEST_ELEVATION_DEG).beamwidth_deg
        width_deg = min(beam.beamwidth_deg, usual_deg)
        return flat.changed(shape=shape, orbit_height_km=height_km, beamwidth_deg=width_deg)
    if shape == "csc2":
        _, low, high = beam.region_at().shaped_span_deg()
        if low < shaping.LOWEST_COSECANT_DEG and high > -shaping.LOWEST_COSECANT_DEG:
            side, (least, most) = math.copysign(1, low + high), _COSECANT_SPAN_DEG
            end_deg = _COSECANT_START_DEG + min(max(high - low, least), most)
            flat = with_span(flat, side * _COSECANT_START_DEG, side * end_deg)
    return replace(flat, shape=shape)


def with_mask(beam: Beam, mask: Mask) -> Beam:
    """A floor takes the place of the shape. On a cut, a floor with ceilings is the whole request,
    and takes that of the dSLL and the ripple limit too."""
    if mask.floor_span_deg is None:
        return replace(beam, mask=mask)
    beam = replace(beam, mask=mask, shape="flat", orbit_height_km=None)
    if beam.on_cut and (mask.lines("ceiling_db") or mask.lines("ceiling_dbi")):
        return replace(beam, sll_db=None, transition_deg=None, ripple_db=None)
    return beam


def with_envelope(beam: Beam, transition_deg: float, sll_db: float | None) -> Beam:
    """With a flat ceiling against the angle from the centre, which the beam meets already if its
    transition is no wider than this and its sidelobes are at ``sll_db``."""
    if beam.on_cut or beam.mask is not None:
        raise InputError("An envelope is for a cone, a box or a polygon that has no mask yet.")
    half_deg = beam.beamwidth_deg / 2 + transition_deg
    if beam.region_at().has_height:
        half_deg = math.hypot(half_deg, beam.box_height_deg / 2 + transition_deg)
    level_db = next(db for db in (beam.sll_db, sll_db, _USUAL_CEILING_DB) if db is not None)
    first_deg = min(math.ceil(half_deg), 90)
    last_deg = max(math.floor(_furthest_deg(beam)), first_deg + _LEAST_ENVELOPE_DEG)
    level_db = math.ceil(round(10 * level_db, 6)) / 10
    rows = tuple(MaskRow(angle, None, level_db) for angle in (first_deg, last_deg))
    return replace(beam, mask=Mask(rows))
