"""A beam's request, written out as a mask."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pgui.common import InputError
from pgui.synthesis import shaping
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking.outlines import (
    Outline,
    Outlines,
    lowest_of,
    mask_of,
    outlines_of,
    traced,
)
from pgui.synthesis.regions.extents import Interval

_TO_DRAG_DB, _TO_FILE_DB = 0.3, 0.004
"""How near a curved floor is followed: with about five corners to drag for a cosecant-squared beam,
or in a file to the verdict's last digit."""
_CURVE_STEP_DEG = 0.05


def _floor_span_deg(beam: Beam) -> tuple[float, float]:
    region = beam.region_at()
    if region.on_cut or region.floor_axis == "elevation":
        _, low, high = region.shaped_span_deg()
        return round(low, 9), round(high, 9)
    return 0.0, beam.beamwidth_deg / 2


def _floor(beam: Beam, within_db: float) -> Outline:
    low, high = _floor_span_deg(beam)
    inner = np.arange(math.ceil(low / _CURVE_STEP_DEG), high / _CURVE_STEP_DEG) * _CURVE_STEP_DEG
    angles = np.union1d([low, high], inner.round(2).clip(low, high))
    levels = np.zeros(angles.size)
    if beam.shape == "csc2":
        levels = shaping.cosecant_squared_db(min(low, high, key=abs), angles)
    elif beam.shape == "isoflux" and beam.orbit_height_km is not None:
        if beam.region_at().has_height:
            raise InputError("An isoflux floor is round, so a box's mask cannot hold it.")
        off_nadir_deg = np.abs(angles - beam.center_deg * beam.on_cut)
        levels = shaping.isoflux_db(beam.orbit_height_km, off_nadir_deg)
    return traced(angles, levels.round(3) + 0.0, within_db)


def _wrapped(outline: Outline) -> list[Outline]:
    """Within ±180°: two outlines if it runs through the back of a whole circle."""
    angles, levels = np.array(outline).T
    if np.abs(angles).max() <= 180:
        return [outline]
    seam_deg = math.copysign(180, angles[np.abs(angles).argmax()])
    level_db = round(float(np.interp(seam_deg, angles, levels)), 9)
    near = [(at, db) for at, db in outline if abs(at) < 180] + [(seam_deg, level_db)]
    far = [(round(at - 2 * seam_deg, 9), db) for at, db in outline if abs(at) > 180]
    parts = sorted(near), sorted([*far, (-seam_deg, level_db)])
    return sorted(part for part in parts if len(part) > 1)


def _flat(beam: Beam, low_deg: float, high_deg: float, level_db: float) -> list[Outline]:
    """Within that part of the cut on which sidelobes count."""
    far_deg = float(beam.furthest_azimuth_deg)
    low_deg, high_deg = round(max(low_deg, -far_deg), 9), round(min(high_deg, far_deg), 9)
    return [[(low_deg, level_db), (high_deg, level_db)]] if low_deg <= high_deg else []


def _sidelobes(beam: Beam, transition_deg: tuple[float, float]) -> list[Outline]:
    if beam.sll_db is None:
        return []
    low, high = _floor_span_deg(beam)
    below, above = (math.ceil(round(100 * width, 6)) / 100 for width in transition_deg)
    # An automatic transition that ends at the horizon has no sidelobes beyond it.
    first_deg, last_deg = high + above - 360, low - below + 360  # the skirts, a turn further on
    ends = (first_deg, low - below), (high + above, last_deg)
    sides = [_flat(beam, *pair, beam.sll_db) for pair in ends]
    return [side[0] for side in sides if side and side[0][0] != side[0][1]]


def _keep_outs(beam: Beam) -> list[Outline]:
    region = beam.region_at()
    return [
        outline
        for keep in beam.keep_outs
        for whole in keep.extents(region)
        for part in whole.wrapped()
        if isinstance(part, Interval)
        for outline in _flat(beam, part.low_deg, part.high_deg, keep.level_db)
    ]


def _written_out(beam: Beam, transition_deg: tuple[float, float], within_db: float) -> Outlines:
    """The floor and the beam's mask, with the ripple limit and the dSLL if it is on a cut."""
    axis = beam.region_at().floor_axis
    if axis is None:
        raise InputError("A polygon's corners are its outline, so it has no mask with a floor.")
    if beam.mask is not None and beam.mask.axis != axis:
        raise InputError(
            "A beam has one mask, and this one's runs along another angle than its floor. Remove "
            "it first."
        )
    found = {"ceiling_db": []} if beam.mask is None else outlines_of(beam.mask)
    if not beam.has_own_floor:
        found["floor_db"] = _wrapped(_floor(beam, within_db))
    if beam.on_cut:
        found["ceiling_db"] += _sidelobes(beam, transition_deg)
    if beam.on_cut and (ripple_db := beam.ripple_db) is not None:
        over = [[(at, round(db + ripple_db, 9)) for at, db in each] for each in found["floor_db"]]
        found["ceiling_db"] += over
    return found


def _woven(beam: Beam, found: Outlines) -> Mask:
    axis = beam.region_at().floor_axis
    assert axis is not None
    return mask_of(found | {"ceiling_db": lowest_of(found["ceiling_db"])}, axis)


def as_own_mask(beam: Beam, transition_deg: tuple[float, float]) -> Beam:
    """The same request, with a mask of few corners for its floor.

    On a cut the mask takes over the ripple limit and the dSLL too, which begins ``transition_deg``
    below and above the floor. Elsewhere they stay, as they do not follow one angle.
    """
    mask = _woven(beam, _written_out(beam, transition_deg, _TO_DRAG_DB))
    beam = replace(beam, mask=mask, shape="flat", orbit_height_km=None)
    return replace(beam, sll_db=None, transition_deg=None, ripple_db=None) if beam.on_cut else beam


def mask_for_file(
    beam: Beam, transition_deg: tuple[float, float], has_envelope: bool = False
) -> tuple[Mask, list[str]]:
    """All of the request that a mask can hold, and a note on the limits that it cannot."""
    if beam.is_difference:
        raise InputError("A difference beam has a null and no floor, so it has no mask to write.")
    left_out = {"the cross-polar ceiling": beam.cross_db, "the ceiling behind": beam.back_db}
    left_out |= {"the limit on the axial ratio": beam.axial_ratio_db}
    left_out |= {"the off-axis envelope": has_envelope or None}
    if not beam.on_cut:
        left_out |= {"the dSLL": beam.sll_db, "the ripple limit": beam.ripple_db}
        envelope_alone = beam.mask is not None and not beam.has_own_floor
        left_out |= {"the mainlobe": envelope_alone or None}
        left_out |= {"the keep-outs": len(beam.keep_outs) or None}
    names = [name for name, value in left_out.items() if value is not None]
    notes = [f"The mask file leaves out {', '.join(names)}."] * bool(names)
    whole = beam.has_own_floor and (beam.sll_db, beam.ripple_db, beam.keep_outs) == (None, None, ())
    if beam.mask is not None and (whole or not beam.on_cut):
        return beam.mask, notes
    found = _written_out(beam, transition_deg, _TO_FILE_DB)
    found["ceiling_db"] += _keep_outs(beam) if beam.on_cut else []
    return _woven(beam, found), notes
