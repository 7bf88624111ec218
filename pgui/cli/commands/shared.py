"""What the commands share: the request, the figures of a result, and the exit codes."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from pgui import solving
from pgui.cli import outputs
from pgui.cli.console import run
from pgui.cli.request import design_from
from pgui.common import require_choice
from pgui.design import METHODS
from pgui.formats.design_file import SavedDesign
from pgui.notices import kind_of
from pgui.result import Result
from pgui.studies import advice
from pgui.studies.comparison.compare import on_grid
from pgui.synthesis.margin import Margin

MET, NOT_MET = 0, 3
_WHERE_KNOWN = (
    *("back_db", "reflection_db", "tarc_db"),
    *("axial_ratio_db", "g_over_t_db", "system_temperature_k", "highest_power_dbw"),
    *("share_met", "share_interval", "g0_kept_dbi", "error_floor_db"),
)


def request_from(options: Namespace, beamwidth_deg: float | None = None) -> SavedDesign:
    outputs.check(options)
    return design_from(options, beamwidth_deg)


def _margin_of(margin: Margin) -> dict[str, Any]:
    place = {key: getattr(margin, key) for key in ("theta_deg", "phi_deg", "frequency_hz", "port")}
    return {
        "margin_db": margin.margin_db,
        "margin_at": {"limit": margin.name} | {k: v for k, v in place.items() if v is not None},
    }


def figures_of(result: Result) -> dict[str, Any]:
    """A result as JSON. A key that has no meaning for this request is left out."""
    design = result.design
    keys = ["met", "g0_dbi", "sll_db", "gain", "solve_seconds", "status", "warnings"]
    keys += ["peak_dbi", "ripple_db", "taper_loss_db", "transition_deg"]
    keys += ["hpbw_deg"] if design.beam.on_cut else ["hpbw_azimuth_deg", "hpbw_elevation_deg"]
    keys += ["keep_out_db"] * bool(design.beam.keep_outs)
    keys += [key for key in _WHERE_KNOWN if getattr(result, key) is not None]
    keys += ["eirp_dbm", "sll_peak_db", "notes"]
    found = {key: getattr(result, key) for key in keys}
    found["requirements"] = [row.as_dict() for row in result.requirements]
    found["warning_kinds"] = [kind_of(text) for text in result.warnings]
    found["note_kinds"] = [kind_of(text) for text in result.notes]
    if result.margin is not None and result.margin.limit_db is not None:
        found |= _margin_of(result.margin)
    if result.difference is not None:
        found |= result.difference.figures()
    if result.ideal is not None:
        found |= {"ideal_g0_dbi": result.ideal.g0_dbi, "ideal_sll_db": result.ideal.sll_db}
    if design.step_deg is not None:
        found |= dict(zip(("grid_g0_dbi", "grid_sll_db"), on_grid(result), strict=True))
    return found


def add_largest_errors(result: Result, data: dict[str, Any], lines: list[str]) -> None:
    """Where only the share of builds is missed, say which errors were found to allow it."""
    offer = run(advice.largest_errors_steps(result))
    if offer is not None and (request := offer.design.yield_request) is not None:
        sizes = {key: getattr(request, key) for key in ("amplitude_db", "phase_deg", "dead_share")}
        data["largest_errors"] = sizes | {"g0_dbi": offer.g0_dbi}
        lines.append(
            f"The largest errors found to allow it: {request.errors_text} "
            f"(G0 {offer.g0_dbi:.2f} dBi)."
        )


def show(options: Namespace, data: object, lines: Sequence[str]) -> None:
    print(json.dumps(data, allow_nan=False) if options.json else "\n".join(lines))


def result_of(request: SavedDesign) -> Result:
    return request.result() or run(solving.solve_steps(request.design))


def methods_in(text: str) -> list[str]:
    names = text.lower().split(",")
    for name in names:
        require_choice("A method", name, METHODS)
    return names
