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
from pgui.formats.units import parse_numbers
from pgui.result import Result
from pgui.studies import sweeps
from pgui.studies.compare import on_grid

MET, NOT_MET = 0, 3


def request_from(options: Namespace, beamwidth_deg: float | None = None) -> SavedDesign:
    outputs.check(options)
    return design_from(options, beamwidth_deg)


def figures_of(result: Result) -> dict[str, Any]:
    design = result.design
    keys = ["met", "g0_dbi", "sll_db", "gain", "solve_seconds"]
    keys += ["keep_out_db"] * bool(design.beam.keep_outs)
    if design.hardware.objective == "eirp" or design.hardware.usable_range_db is not None:
        keys += ["eirp_dbm", "taper_loss_db"]
    found = {key: getattr(result, key) for key in keys}
    if result.ideal is not None:
        found |= {"ideal_g0_dbi": result.ideal.g0_dbi, "ideal_sll_db": result.ideal.sll_db}
    if design.step_deg is not None:
        found |= dict(zip(("grid_g0_dbi", "grid_sll_db"), on_grid(result), strict=True))
    return found


def show(options: Namespace, data: object, lines: Sequence[str]) -> None:
    print(json.dumps(data, allow_nan=False) if options.json else "\n".join(lines))


def result_of(request: SavedDesign) -> Result:
    return request.result() or run(solving.solve_steps(request.design))


def values_in(text: str, flag: str) -> list[float]:
    if ":" in text:
        return sweeps.steps_between(*parse_numbers(text, flag, 3))
    return parse_numbers(text, flag)


def methods_in(text: str) -> list[str]:
    names = text.lower().split(",")
    for name in names:
        require_choice("A method", name, METHODS)
    return names
