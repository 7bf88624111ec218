"""The command that simulates builds with errors."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, result_of, show
from pgui.cli.console import run, warn, write_all
from pgui.formats import figures
from pgui.hardware.tolerance import Errors
from pgui.studies.tolerance import tolerance_steps


def add_tolerance_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--amplitude-error", type=float, default=0.3, metavar="DB", help="rms; default 0.3")
    add("--phase-error", type=float, default=3.0, metavar="DEG", help="rms; default 3")
    add("--dead", type=float, default=0.0, metavar="PERCENT", help="default 0")
    add("--builds", type=int, default=1000, metavar="N")
    add("--seed", type=int, default=0, metavar="N")
    add("--g0-loss", type=float, default=0.5, metavar="DB", help="allowed; default 0.5")
    add("--sll-slack", type=float, default=0.0, metavar="DB", help="allowed; default 0")
    add("--out", type=Path, metavar="FILE", help="the band on the cut, as CSV")


def tolerance(options: Namespace) -> int:
    errors = Errors(
        options.amplitude_error, options.phase_error, options.dead / 100, options.builds,
        options.seed, options.g0_loss, options.sll_slack,
    )  # fmt: skip
    result = result_of(request_from(options))
    warn(*result.warnings)
    spread = run(tolerance_steps(result, errors))
    write_all([(options.out, lambda file: file.write(figures.spread_csv(spread)))])
    show(options, figures_of(result) | {"share_met": spread.share_met}, [str(result), str(spread)])
    return MET if result.met else NOT_MET
