"""A request in words, and how two differ. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from pgui.design import METHOD_LABELS, Design
from pgui.synthesis.beam import Beam
from pgui.synthesis.shaping import SHAPES

_NAMES = {
    "sll_db": "dSLL",
    "center_deg": "centre",
    "cut_phi_deg": "cut",
    "keep_outs": "keep-outs",
    "cross_db": "cross-polar limit",
    "back_db": "back lobe limit",
    "ripple_db": "ripple limit",
    "max_reflection_db": "reflection limit",
    "axial_ratio_db": "axial ratio limit",
    "off_axis": "off-axis envelope",
    "noise": "noise model",
    "yield_request": "yield",
    "required_g0_dbi": "required G0",
    "required_eirp_dbm": "required EIRP",
}
_UNITS = ("deg", "db", "hz", "km")


def name_of(field: str) -> str:
    """What a user calls this field of a design or a beam."""
    return _NAMES.get(field) or " ".join(word for word in field.split("_") if word not in _UNITS)


def _unequal(first: Any, second: Any, free: Collection[str]) -> list[str]:
    names = (field.name for field in fields(first) if field.compare and field.name not in free)
    return [name_of(name) for name in names if getattr(first, name) != getattr(second, name)]


def differences(first: Design, second: Design, free: Collection[str] = ()) -> list[str]:
    """The names of the settings that differ, but for the ``free`` fields of a design or beam."""
    return _unequal(first, second, ("beam", *free)) + _unequal(first.beam, second.beam, free)


def array_text(design: Design) -> str:
    array = design.array
    size = " × ".join(f"{length:.2f}" for length in np.ptp(array.coordinates_wl, axis=0)[:2])
    at = f", at {array.frequency_hz / 1e9:.6g} GHz" if array.frequency_hz else ""
    noun = "elements" if len(array) == len(array.elements) else "ports"
    return f"{array.active.size} of {len(array)} {noun} on, over {size} λ, {array.description}{at}"


def _shaping(beam: Beam) -> Iterator[str]:
    if beam.is_difference:
        depth = "" if beam.null_db is None else f", with a null of {beam.null_db:g} dB"
        yield f"a difference beam along {beam.difference_axis}{depth}"
    elif beam.shape != "flat":
        height = f" from {beam.orbit_height_km:g} km" if beam.shape == "isoflux" else ""
        yield f"floor: {SHAPES[beam.shape]}{height}"
    if beam.mask is not None:
        yield f"a mask of {len(beam.mask.rows)} rows" + ", with its own floor" * beam.has_own_floor
    if beam.keep_outs:
        yield f"{len(beam.keep_outs)} keep-out" + "s" * (len(beam.keep_outs) > 1)


def beam_text(design: Design) -> str:
    """All that is asked of the pattern and the ports."""
    beam = design.beam
    parts = [f"{beam.region_at()}, along the cut φ = {design.phi_deg:g}°"]
    parts += ["no dSLL" if beam.sll_db is None else f"dSLL {beam.sll_db:g} dB"]
    parts += [] if beam.transition_deg is None else [f"transition {beam.transition_deg:g}°"]
    parts += ["sidelobes count all round"] * beam.whole_sphere
    parts += _shaping(beam)
    for name, level_db in (
        ("ripple", beam.ripple_db),
        ("cross-polar gain", beam.cross_db),
        ("axial ratio", beam.axial_ratio_db),
        ("gain behind", beam.back_db),
        ("each port's active reflection", design.max_reflection_db),
    ):
        parts += [] if level_db is None else [f"{name} at most {level_db:g} dB"]
    if design.required_g0_dbi is not None:
        parts += [f"G0 at least {design.required_g0_dbi:g} dBi"]
    if design.required_eirp_dbm is not None:
        parts += [f"EIRP at least {design.required_eirp_dbm:g} dBm"]
    if design.off_axis is not None:
        parts += [f"off-axis envelope: {design.off_axis}"]
    if design.noise is not None:
        parts += [f"noise: {design.noise}"]
    if design.band_hz is not None:
        parts += [f"from {design.band_hz[0] / 1e9:.6g} to {design.band_hz[1] / 1e9:.6g} GHz"]
    if design.yield_request is not None:
        parts += [f"yield: {design.yield_request}"]
    return "; ".join(parts)


def request_text(design: Design) -> str:
    """The whole request, in three short sentences."""
    method = "" if design.method == "auto" else f"; by {METHOD_LABELS[design.method]}"
    return f"{array_text(design)}. {beam_text(design)}. Hardware: {design.hardware}{method}."
