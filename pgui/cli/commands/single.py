"""The commands that end in one set of weights."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui import solving
from pgui.cli import outputs
from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, result_of, show
from pgui.cli.console import run, warn
from pgui.cli.flags.tables import choices_of
from pgui.formats.design_file import SavedDesign
from pgui.formats.ports import read_weights
from pgui.result import Result
from pgui.studies import advice, proof, sweeps


def _summary(result: Result, data: dict[str, Any]) -> list[str]:
    design = result.design
    widths = " and ".join(dict.fromkeys(f"{width:.3g}°" for width in result.transition_deg))
    lines = [f"{result}, transition {widths}."]
    lines += [f"Keep-out {n}: {db:.2f} dB." for n, db in enumerate(result.keep_out_db, 1)]
    if result.ideal is not None:
        lines.append(f"Before quantization: G0 {result.ideal.g0_dbi:.2f} dBi.")
    if design.hardware.objective == "eirp" and result.eirp_dbm is not None:
        lines.append(f"EIRP {result.eirp_dbm:.2f} dBm, taper loss {result.taper_loss_db:.2f} dB.")
    if result.efficiency_loss_db > 0.005:
        lines.append(f"Element efficiency loses {result.efficiency_loss_db:.2f} dB more.")
    if design.step_deg is not None:
        lines.append(f"On the {design.step_deg:g}° grid alone: G0 {data['grid_g0_dbi']:.2f} dBi.")
    return lines


def _deliver(
    options: Namespace, result: Result, opened: SavedDesign | None = None, **extra: float
) -> int:
    data = figures_of(result) | extra
    lines = _summary(result, data)
    lines += [f"{name.removesuffix('_deg').title()}: {value:g}°." for name, value in extra.items()]
    warn(*result.warnings)
    if options.bound:
        bound = run(proof.bound_steps(result))
        data |= {"bound_dbi": bound.bound_dbi} | (
            {} if result.met else {"impossible": bound.impossible}
        )
        lines.append(str(bound))
        if options.json and (bound.note or not result.met):
            warn(str(bound), prefix="")
    if getattr(options, "nearest", False):
        offers = run(advice.offer_steps(result))
        data["nearest"] = [
            {"method": o.design.method, "sll_db": o.design.beam.sll_db,
             "transition_deg": o.design.transition_deg, "g0_dbi": o.g0_dbi}
            for o in offers
        ]  # fmt: skip
        lines += [f"Can be met: {offer}." for offer in offers]
    elif options.command == "solve" and not result.met:
        warn(
            "Add --bound to learn if it is impossible, and --nearest for what can be met.",
            prefix="",
        )
    outputs.write(options, result, opened)
    show(options, data, lines)
    return MET if result.met else NOT_MET


def add_solve_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--fresh", action="store_true", help="solve again despite a saved result")
    parser.add_argument("--nearest", action="store_true", help="if not met, find requests that are")


def solve(options: Namespace) -> int:
    request = request_from(options)
    result = result_of(SavedDesign(request.design) if options.fresh else request)
    return _deliver(options, result, request)


def add_evaluate_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--weights", type=Path, required=True, metavar="FILE")
    parser.add_argument("--beam", type=int, metavar="N", help="which beam of a codebook")


def evaluate(options: Namespace) -> int:
    design = request_from(options).design
    loaded = read_weights(
        options.weights, design.array, options.beam, design.hardware, choices_of(options)
    )
    if loaded.center_deg is not None and options.center is None:
        design = design.with_beam(center_deg=loaded.center_deg)
    result = solving.evaluate(design, loaded.weights, options.weights.name)
    return _deliver(options, replace(result, warnings=(*loaded.warnings, *result.warnings)))


def add_widest_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--g0", type=float, required=True, metavar="DBI")


def widest(options: Namespace) -> int:
    result = run(
        sweeps.widest_steps(request_from(options, 0.0).design, options.g0), log_stages=True
    )
    if result is None:
        show(
            options, {"met": False}, [f"No beam, however narrow, meets this at {options.g0:g} dBi."]
        )
        return NOT_MET
    return _deliver(options, result, beamwidth_deg=result.design.beam.beamwidth_deg)
