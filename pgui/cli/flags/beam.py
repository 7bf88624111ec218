"""The flags that describe the beam."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from pgui.cli.flags.values import given, refuse
from pgui.common import InputError
from pgui.formats.units import parse_numbers
from pgui.synthesis.beam import Beam, KeepOut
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
    add("--keep-out", action="append", metavar="CENTER,WIDTH,DB[,ELEVATION]", help="repeatable")
    add("--horizon", metavar="WIDTH,DB", help="a keep-out along the horizon")


def beam_from(options: Namespace, saved: Beam | None, beamwidth_deg: float | None) -> Beam:
    changes = given(
        options, beamwidth_deg="beamwidth", center_deg="center", sll_db="sll", region="region",
        transition_deg="transition", elevation_deg="elevation", height_deg="height",
    )  # fmt: skip
    keep_outs = [
        KeepOut(*parse_numbers(text, "--keep-out", 3, 4))  # type: ignore[arg-type]
        for text in options.keep_out or ()
    ]
    if options.horizon is not None:
        width_deg, level_db = parse_numbers(options.horizon, "--horizon", 2)
        keep_outs.append(KeepOut(0, width_deg, level_db, horizon=True))
    if keep_outs:
        changes["keep_outs"] = keep_outs
    if saved is None and changes.setdefault("beamwidth_deg", beamwidth_deg) is None:
        raise InputError("Give the beamwidth, such as --beamwidth 20.")
    beam = Beam(**changes) if saved is None else replace(saved, **changes)
    if not beam.region_at().has_height:
        refuse(options, ("height",), "goes with --region box")
    return beam
