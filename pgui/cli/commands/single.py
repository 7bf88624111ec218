"""The commands that end in one set of weights."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui import solving
from pgui.cli import outputs
from pgui.cli.commands import series
from pgui.cli.commands.shared import (
    MET,
    NOT_MET,
    add_largest_errors,
    figures_of,
    request_from,
    result_of,
    show,
)
from pgui.cli.console import run, warn
from pgui.cli.flags.tables import choices_of
from pgui.design import Design
from pgui.formats.design_file import SavedDesign
from pgui.formats.files import Writer
from pgui.formats.inputs.ports import read_weights
from pgui.notices import NoticeKind, as_notice
from pgui.result import Result
from pgui.studies import advice, proof
from pgui.studies.sweeping import sweeps
from pgui.wording import pattern_figures, requirement_lines, sentence, weight_facts


def _summary(result: Result, data: dict[str, Any]) -> list[str]:
    design = result.design
    lines = [
        series.headline(result) + ".",
        *(f"  {line}" for line in requirement_lines(result)),
        *filter(None, [result.share_text]),
        sentence(pattern_figures(result)),
        sentence(weight_facts(result)),
        *(f"Note: {note}" for note in result.notes),
    ]
    if design.step_deg is not None:
        lines.append(f"On the {design.step_deg:g}° grid alone: G0 {data['grid_g0_dbi']:.2f} dBi.")
    return lines


def _nearest(offer: advice.Advice) -> dict[str, Any]:
    design = offer.design
    return {
        "method": design.method,
        "sll_db": design.beam.sll_db,
        "transition_deg": design.transition_deg,
        "g0_dbi": offer.g0_dbi,
        **({} if offer.eirp_dbm is None else {"eirp_dbm": offer.eirp_dbm}),
        "label": offer.label,
        "changes": offer.changes,
    }


def deliver(
    options: Namespace,
    result: Result,
    opened: SavedDesign | None = None,
    more_data: Mapping[str, Any] | None = None,
    more_lines: Sequence[str] = (),
    more_files: Sequence[tuple[Path | None, Writer]] = (),
) -> int:
    """Print a result and write its files, with a command's own JSON keys, lines and files."""
    data = figures_of(result) | dict(more_data or {})
    lines = [*_summary(result, data), *more_lines]
    warn(*(result.warnings if options.json else result.cautions))
    if options.bound:
        bound = run(proof.bound_steps(result))
        data |= bound.figures(result.met, result.design.hardware.objective == "eirp")
        lines.append(str(bound))
        if options.json and (bound.note or not result.met):
            warn(str(bound), prefix="")
    if options.command == "solve":
        add_largest_errors(result, data, lines)
    if getattr(options, "nearest", False):
        offers = run(advice.offer_steps(result), log_stages=True)
        data["nearest"] = [_nearest(offer) for offer in offers]
        lines += [f"{'Costs less' if result.met else 'Can be met'}: {offer}." for offer in offers]
        if not offers and advice.needs_advice(result):
            lines.append(advice.NOTHING_HELPS)
    elif options.command == "solve" and advice.needs_advice(result) and result.status != "met":
        warn("--nearest searches for requests that do better.", prefix="")
        if not (result.met or result.misses_only_share or options.bound):
            warn("--bound tests whether this one is impossible.", prefix="")
    outputs.write(options, result, opened, more_files)
    show(options, data, lines)
    return MET if data["met"] else NOT_MET


def add_solve_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--fresh", action="store_true", help="solve again despite a saved result")
    about = "if not met, or if the limits cost 1 dB or more, search for requests that do better"
    parser.add_argument("--nearest", action="store_true", help=about)


def solve(options: Namespace) -> int:
    request = request_from(options)
    result = result_of(SavedDesign(request.design) if options.fresh else request)
    return deliver(options, result, request)


def add_evaluate_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--weights", type=Path, required=True, metavar="FILE")
    parser.add_argument("--beam", type=int, metavar="N", help="which beam of a codebook")


def loaded_result(options: Namespace, design: Design) -> Result:
    """The verdict on the file of --weights."""
    loaded = read_weights(
        options.weights, design.array, options.beam, design.hardware, choices_of(options)
    )
    typed = {"center_deg": options.center, "elevation_deg": options.elevation}
    aim = {name: angle for name, angle in loaded.aim(design.beam).items() if typed[name] is None}
    design = design.with_beam(**aim)
    result = solving.evaluate(design, loaded.weights, options.weights.name)
    # Doubt about the file is the gravest cause, unless a limit is missed.
    doubts = tuple(as_notice(text, NoticeKind.FILE) for text in loaded.warnings)
    warnings = doubts + result.warnings if result.met else result.warnings + doubts
    return replace(result, warnings=warnings)


def evaluate(options: Namespace) -> int:
    request = request_from(options)
    return deliver(options, loaded_result(options, request.design), request)


def add_widest_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--g0", type=float, required=True, metavar="DBI")


def widest(options: Namespace) -> int:
    request = request_from(options, 0.0)
    result = run(sweeps.widest_steps(request.design, options.g0), log_stages=True)
    if result is None:
        show(
            options, {"met": False}, [f"No beam, however narrow, meets this at {options.g0:g} dBi."]
        )
        return NOT_MET
    width_deg = result.design.beam.beamwidth_deg
    line = f"Beamwidth: {width_deg:g}°."
    return deliver(options, result, request, {"beamwidth_deg": width_deg}, [line])
