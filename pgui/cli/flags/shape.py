"""The flags that shape a beam: its floor, its mask or polygon, and its further ceilings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.cli.console import warn
from pgui.cli.flags.tables import choices_of
from pgui.cli.flags.values import given, refuse
from pgui.common import InputError
from pgui.formats.inputs.masks import LoadedMask, read_mask
from pgui.formats.inputs.polygons import read_polygon
from pgui.formats.units import parse_numbers
from pgui.synthesis.beam import Beam
from pgui.synthesis.masking import reshaping
from pgui.synthesis.regions.kinds import REGIONS
from pgui.synthesis.shaping import SHAPES


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("shaped beams and masks").add_argument
    add("--mask", type=Path, metavar="FILE", help="with a floor, in place of the beam flags")
    add("--shape", choices=tuple(SHAPES), help="of the floor; default flat")
    along = "for --shape difference; default azimuth"
    add("--difference-axis", choices=("azimuth", "elevation"), help=along)
    add("--null-depth", type=float, metavar="DB", help="the highest that its null may be, over G0")
    add("--span", metavar="LOW,HIGH", help="the mainlobe's ends on a cut, or a box's in elevation")
    add("--orbit-height", type=float, metavar="KM", help="for --shape isoflux")
    add("--lowest-elevation", type=float, metavar="DEG", help="on the ground; sets the beamwidth")
    add("--ripple", type=float, metavar="DB", help="the most that the gain may rise over its floor")
    add("--polygon", type=Path, metavar="FILE", help="the corners of the area to cover")
    add("--cross-polar", type=float, metavar="DB", help="a ceiling in front, relative to G0")
    add(
        "--axial-ratio", type=float, metavar="DB", help="the highest over the mainlobe, if circular"
    )
    add("--back", type=float, metavar="DB", help="a ceiling behind the array, relative to G0")


def mask_from(options: Namespace) -> LoadedMask | None:
    if options.mask is None:
        return None
    loaded = read_mask(options.mask, choices_of(options))
    warn(*loaded.notes, prefix="")
    return loaded


def polygon_from(options: Namespace, phi_deg: float, whole_sphere: bool) -> dict[str, Any]:
    if options.polygon is None:
        return {}
    if options.region not in (None, "polygon"):
        raise InputError(f"--polygon does not go with --region {options.region}.")
    loaded = read_polygon(options.polygon, phi_deg, choices_of(options), whole_sphere)
    warn(*loaded.notes, prefix="")
    return {"region": "polygon", "corners_deg": loaded.corners_deg}


def _span(options: Namespace, region: str) -> dict[str, float]:
    if options.span is None:
        return {}
    kind = REGIONS[region]
    if not (kind.on_cut or kind.has_height):
        raise InputError("--span is for a cut, or for the elevation of a box.")
    taken = ("beamwidth", "center") if kind.on_cut else ("height", "elevation")
    refuse(options, (*taken, "lowest_elevation"), "does not go with --span, which sets the ends")
    return kind(0, 0, 0, 0).fitted_to(*sorted(parse_numbers(options.span, "--span", 2)))


def _orbit(options: Namespace, saved: Beam | None) -> dict[str, Any]:
    if (options.shape or (saved and saved.shape)) != "isoflux":
        refuse(options, ("orbit_height", "lowest_elevation"), "goes with --shape isoflux")
        return {"orbit_height_km": None} if options.shape else {}
    changes = given(options, orbit_height_km="orbit_height")
    height_km = changes.get("orbit_height_km", saved and saved.orbit_height_km)
    if height_km is None:
        raise InputError("--shape isoflux needs --orbit-height KM.")
    if options.lowest_elevation is not None:
        refuse(options, ("beamwidth",), "does not go with --lowest-elevation, which sets it")
        changes["beamwidth_deg"] = Beam.isoflux(height_km, options.lowest_elevation).beamwidth_deg
    return changes


def _difference(options: Namespace, saved: Beam | None, region: str) -> dict[str, Any]:
    if (options.shape or (saved and saved.shape)) != "difference":
        refuse(options, ("difference_axis", "null_depth"), "goes with --shape difference")
        if saved and saved.is_difference and options.beamwidth is None and options.span is None:
            raise InputError(f"--shape {options.shape} needs a beamwidth: give --beamwidth.")
        was_one = saved is not None and saved.is_difference
        return {"null_db": None, "height_deg": options.height} if was_one else {}
    changes = given(options, difference_axis="difference_axis", null_db="null_depth")
    if options.beamwidth or options.height:
        warn("The aperture sets the width of a difference beam. The one given is not used.")
    if options.difference_axis == "elevation" and options.region is None and region == "cut":
        changes["region"] = "box"
    return changes | {"beamwidth_deg": 0.0} | ({"height_deg": 0.0} if options.height else {})


def changes_from(options: Namespace, saved: Beam | None, region: str) -> dict[str, Any]:
    """The beam's fields, but for its mask and corners."""
    changes = given(
        options, shape="shape", ripple_db="ripple", cross_db="cross_polar", back_db="back",
        axial_ratio_db="axial_ratio",
    )  # fmt: skip
    changes |= _difference(options, saved, region)
    return changes | _span(options, region) | _orbit(options, saved)


def cleared(saved: Beam, options: Namespace, loaded: LoadedMask | None, region: str) -> Beam:
    """A saved beam, without what the flags take the place of."""
    if loaded is None:
        return reshaping.without_mask(saved) if options.shape and saved.has_own_floor else saved
    if region == saved.region:
        return reshaping.with_mask(saved, loaded.mask)
    floor: dict[str, Any] = {"shape": "flat"} if loaded.mask.floor_span_deg else {}
    return replace(saved, mask=None, **floor)
