"""The command that simulates builds with errors."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace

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
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags import errors as error_flags
from pgui.cli.flags.values import given
from pgui.formats.results import figures
from pgui.hardware.errors import Errors, Yield
from pgui.studies.builds import builds_steps
from pgui.studies.saving.records import ToleranceRecord


def add_tolerance_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--builds", type=int, default=1000, metavar="N")
    add("--seed", type=int, default=0, metavar="N")
    add("--g0-loss", type=float, metavar="DB", help="allowed; default 0.5, or any with a yield")
    add("--sll-slack", type=float, default=0.0, metavar="DB", help="allowed; default 0")
    series.add_output_flags(parser, "the band on the cut")


def _errors_from(options: Namespace, asked: Yield | None) -> Errors:
    """What no flag gives is as in the design's yield request."""
    settings = given(
        options, builds="builds", seed="seed", g0_loss_db="g0_loss", sll_slack_db="sll_slack"
    )
    return replace(
        asked.errors if asked else Errors(), **error_flags.sizes_from(options), **settings
    )


def tolerance(options: Namespace) -> int:
    request = request_from(options)
    errors = _errors_from(options, request.design.yield_request)
    result = result_of(request)
    warn(*result.warnings)
    builds = run(builds_steps(result, errors))
    spread = builds.spread
    write_all([
        (options.out, lambda file: file.write(figures.spread_csv(spread))),
        (options.save, series.saving(request.with_result(result), ToleranceRecord.of(builds))),
    ])  # fmt: skip
    shares = {"share_met": spread.share_met, "share_interval": spread.share_interval}
    data, lines = figures_of(result) | shares, [str(result), str(spread)]
    add_largest_errors(result, data, lines)
    if result.met and result.design.yield_request is None and spread.share_met < Yield.share:
        warn("--yield PERCENT designs for a share of builds.", prefix="")
    show(options, data, lines)
    return MET if result.met else NOT_MET
