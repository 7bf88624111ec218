"""From flags, over a saved design if there is one, to a Design."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from typing import Any

from pgui.antenna.arrays import AnyArray
from pgui.cli.console import warn
from pgui.cli.flags import band, terminal
from pgui.cli.flags.array import array_from
from pgui.cli.flags.beam import beam_from
from pgui.cli.flags.errors import yield_from
from pgui.cli.flags.hardware import hardware_from
from pgui.cli.flags.values import given
from pgui.common import InputError
from pgui.design import Design
from pgui.formats.design_file import SavedDesign, read_design
from pgui.hardware.dead_channels import without_dead_channels
from pgui.hardware.spec import Hardware


def request_changes(
    options: Namespace, before: Design | None, array: AnyArray, beamwidth_deg: float | None = None
) -> dict[str, Any]:
    """The fields of Design as the flags set or keep them, but for the array and the hardware."""
    turned = array.has_turned_elements
    saved_cut_deg = (before.cut_phi_deg or 0.0) if before else 0.0
    saved_beam = before.beam if before else None
    if before and before.array.has_turned_elements and not turned:
        saved_beam = before.beam if options.whole_sphere else before.beam.brought_in_front()
        if saved_beam.center_deg != before.beam.center_deg and options.center is None:
            raise InputError(
                "The saved beam does not lie in front of this array. Give --center, or "
                "--whole-sphere."
            )
    beam = beam_from(options, saved_beam, beamwidth_deg, saved_cut_deg, turned)
    changes = given(
        options, cut_phi_deg="cut_phi", polarization="polarization", gain="gain", method="method",
        step_deg="step", effort="effort", required_g0_dbi="require_g0",
        required_eirp_dbm="require_eirp",
    )  # fmt: skip
    changes |= {"beam": beam} | band.changes_from(options)
    changes["yield_request"] = yield_from(options, before.yield_request if before else None)
    changes |= terminal.changes_from(options, before)
    return changes


def design_from(options: Namespace, beamwidth_deg: float | None = None) -> SavedDesign:
    """The design asked for, with its saved weights if no flag changed it, and its studies.

    ``beamwidth_deg`` stands in where the command finds the beamwidth itself.
    """
    saved = read_design(options.design) if options.design else None
    before = saved.design if saved else None
    array = array_from(band.for_array(options, before), before.array if before else None)
    changes = request_changes(options, before, array, beamwidth_deg)
    hardware = hardware_from(options, before.hardware if before else Hardware(), array)
    array, notes = without_dead_channels(array, hardware)
    warn(*notes, prefix="")
    changes |= {"array": array, "hardware": hardware}
    design = Design(**changes) if before is None else replace(before, **changes)
    if saved is None:
        return SavedDesign(design)
    return saved.with_design(design)
