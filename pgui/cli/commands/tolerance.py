"""The command that simulates builds with errors."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pgui.cli.commands import series
from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, result_of, show
from pgui.cli.console import run, warn, write_all
from pgui.formats import figures
from pgui.hardware.tolerance import Errors
from pgui.studies.builds import builds_steps
from pgui.studies.records import ToleranceRecord


def add_tolerance_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--amplitude-error", type=float, default=0.3, metavar="DB", help="rms; default 0.3")
    add("--phase-error", type=float, default=3.0, metavar="DEG", help="rms; default 3")
    add("--dead", type=float, default=0.0, metavar="PERCENT", help="default 0")
    add("--builds", type=int, default=1000, metavar="N")
    add("--seed", type=int, default=0, metavar="N")
    add("--g0-loss", type=float, default=0.5, metavar="DB", help="allowed; default 0.5")
    add("--sll-slack", type=float, default=0.0, metavar="DB", help="allowed; default 0")
    series.add_output_flags(parser, "the band on the cut")


def tolerance(options: Namespace) -> int:
    errors = Errors(
        options.amplitude_error, options.phase_error, options.dead / 100, options.builds,
        options.seed, options.g0_loss, options.sll_slack,
    )  # fmt: skip
    request = request_from(options)
    result = result_of(request)
    warn(*result.warnings)
    builds = run(builds_steps(result, errors))
    spread = builds.spread
    write_all([
        (options.out, lambda file: file.write(figures.spread_csv(spread))),
        (options.save, series.saving(request.with_result(result), ToleranceRecord.of(builds))),
    ])  # fmt: skip
    show(options, figures_of(result) | {"share_met": spread.share_met}, [str(result), str(spread)])
    return MET if result.met else NOT_MET
