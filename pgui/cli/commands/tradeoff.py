"""The command that draws the trade-off of gain against EIRP."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags.values import refuse
from pgui.formats.ranges import parse_list
from pgui.formats.results.tradeoff import tradeoff_csv
from pgui.studies.tradeoff.record import TradeoffRecord
from pgui.studies.tradeoff.study import USUAL_POINTS, tradeoff_steps


def add_flags(parser: ArgumentParser) -> None:
    about = f"how many solves, the two ends included; default {USUAL_POINTS}"
    parser.add_argument("--points", type=int, metavar="N", help=about)
    about = "the required levels of G0 in dBi, in place of --points"
    parser.add_argument("--values", metavar="FROM:TO:STEP|A,B,C", help=about)
    series.add_output_flags(parser, "the curve")


def tradeoff(options: Namespace) -> int:
    levels_dbi = None
    if options.values is not None:
        refuse(options, ("points",), "does not go with --values")
        levels_dbi = parse_list(options.values, "--values")
    request = request_from(options)
    points = USUAL_POINTS if options.points is None else options.points
    study = run(tradeoff_steps(request.design, points, levels_dbi), log_stages=True)
    warn(*(study.warnings if options.json else study.cautions))
    write_all([
        (options.out, lambda file: file.write(tradeoff_csv(study))),
        (options.save, series.saving(request, TradeoffRecord.of(study))),
    ])  # fmt: skip
    data = [
        {
            "objective": each.design.hardware.objective,
            "required_g0_dbi": each.design.required_g0_dbi,
        }
        | figures_of(each)
        for each in study.results
    ]
    lines = [*series.table_of(study, "Solved for"), str(study)]
    show(options, {"points": data} | series.verdict_of(study), lines)
    return series.exit_code(study)
