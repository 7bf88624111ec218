"""The flags that describe the beam."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from pgui.cli.flags import shape
from pgui.cli.flags.values import given, refuse
from pgui.common import InputError
from pgui.formats.units import parse_numbers
from pgui.synthesis.beam import Beam, KeepOut
from pgui.synthesis.mask import MaskError
from pgui.synthesis.regions.kinds import REGIONS


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("beam").add_argument
    add("--beamwidth", type=float, metavar="DEG")
    add("--center", type=float, metavar="DEG", help="default 0; the azimuth of a cone or box")
    add("--sll", type=float, metavar="DB", help="the dSLL, such as -25; default: none")
    add("--transition", type=float, metavar="DEG", help="default: what the aperture can meet")
    add("--region", choices=tuple(REGIONS))
    add("--elevation", type=float, metavar="DEG", help="of the centre of a cone or box")
    add("--height", type=float, metavar="DEG", help="of a box; default: its beamwidth")
    add(
        "--whole-sphere",
        action=BooleanOptionalAction,
        help="count sidelobes all round, and let the beam point anywhere; default: if elements "
        "are turned",
    )
    add("--keep-out", action="append", metavar="CENTER,WIDTH,DB[,ELEVATION]", help="repeatable")
    add("--horizon", metavar="WIDTH,DB", help="a keep-out along the horizon")
    add("--require-g0", type=float, metavar="DBI", help="the least G0 that meets the request")
    add("--require-eirp", type=float, metavar="DBM", help="the least EIRP that meets the request")
    shape.add_flags(parser)


def _keep_outs(options: Namespace) -> dict[str, Any]:
    keep_outs = [
        KeepOut(*parse_numbers(text, "--keep-out", 3, 4))  # type: ignore[arg-type]
        for text in options.keep_out or ()
    ]
    if options.horizon is not None:
        width_deg, level_db = parse_numbers(options.horizon, "--horizon", 2)
        keep_outs.append(KeepOut(0, width_deg, level_db, horizon=True))
    return {"keep_outs": keep_outs} if keep_outs else {}


def _new_beam(changes: dict[str, Any], beamwidth_deg: float | None) -> Beam:
    mask, kind = changes.get("mask"), REGIONS[changes["region"]]
    has_floor = mask is not None and mask.floor_span_deg is not None
    if "corners_deg" in changes or (has_floor and not kind.has_height):
        beamwidth_deg = 0.0  # it follows from them
    if (beamwidth_deg := changes.get("beamwidth_deg", beamwidth_deg)) is None:
        hint = "" if has_floor or mask is None else " A mask of ceilings alone goes with a beam."
        if changes.get("shape") == "isoflux":
            hint = " Or give --lowest-elevation."
        raise InputError(f"Give the beamwidth, such as --beamwidth 20.{hint}")
    return Beam(**changes | {"beamwidth_deg": beamwidth_deg})


def beam_from(
    options: Namespace,
    saved: Beam | None,
    beamwidth_deg: float | None,
    saved_phi_deg: float = 0.0,
    has_turned_elements: bool = False,
) -> Beam:
    """``saved_phi_deg`` is the cut of the saved design, along which a polygon's azimuth runs."""
    changes = given(
        options, beamwidth_deg="beamwidth", center_deg="center", sll_db="sll", region="region",
        transition_deg="transition", elevation_deg="elevation", height_deg="height",
        whole_sphere="whole_sphere",
    )  # fmt: skip
    if has_turned_elements and not changes.setdefault("whole_sphere", True):
        raise InputError(
            "--no-whole-sphere does not go with turned elements, which face all round."
        )
    phi_deg = saved_phi_deg if options.cut_phi is None else options.cut_phi
    whole_sphere = changes.get("whole_sphere", saved is not None and saved.whole_sphere)
    changes |= _keep_outs(options) | shape.polygon_from(options, phi_deg, whole_sphere)
    loaded, region = shape.mask_from(options), saved.region if saved else "cut"
    if loaded is not None:
        changes["mask"] = loaded.mask
        region = "box" if (loaded.mask.axis, region) == ("elevation", "cut") else region
    region = changes.setdefault("region", region)
    if region != "polygon":
        changes |= {"corners_deg": ()} if saved else {}
    elif options.polygon is None and not (saved and saved.corners_deg):
        raise InputError("--region polygon needs its corners: give --polygon FILE.")
    changes |= shape.changes_from(options, saved, region)
    try:
        if saved is None:
            beam = _new_beam(changes, beamwidth_deg).changed(**changes)
        else:
            beam = shape.cleared(saved, options, loaded, region).changed(**changes)
    except MaskError as error:
        raise error if loaded is None else loaded.placed(error) from None
    if not beam.region_at().has_height:
        refuse(options, ("height",), "goes with --region box")
    return beam
