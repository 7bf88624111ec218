"""The commands and their flags."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NoReturn

import pgui
from pgui.cli.commands import band as band_views
from pgui.cli.commands import beams as named_beams
from pgui.cli.commands import (
    codebook,
    compare,
    inspect,
    layout,
    measured,
    monopulse,
    reproduce,
    single,
    sweep,
    tolerance,
    tradeoff,
)
from pgui.cli.commands.failures import add_failure_flags, failures
from pgui.cli.flags import array, band, beam, errors, hardware, method, patterns, tables, terminal
from pgui.common import InputError

_COMMANDS = (
    ("solve", single.add_solve_flags, single.solve, "find the weights"),
    (
        "evaluate",
        single.add_evaluate_flags,
        single.evaluate,
        "judge weights from any of pgui's exports",
    ),
    ("widest", single.add_widest_flags, single.widest, "find the widest beam that keeps a G0"),
    (
        "lowest-sll",
        layout.add_lowest_sll_flags,
        layout.lowest_sll,
        "find the lowest dSLL that keeps a G0",
    ),
    (
        "layout",
        layout.add_layout_flags,
        layout.layout,
        "find the fewest elements: by size, thinning or positions",
    ),
    (
        "sweep",
        sweep.add_sweep_flags,
        sweep.sweep,
        "G0 and oSLL against scan angle, beamwidth or dSLL",
    ),
    ("tradeoff", tradeoff.add_flags, tradeoff.tradeoff, "the highest EIRP at each G0"),
    ("monopulse", monopulse.add_flags, monopulse.monopulse, "a difference beam against a sum beam"),
    ("compare", compare.add_compare_flags, compare.compare, "solve by several methods"),
    ("codebook", codebook.add_codebook_flags, codebook.codebook, "solve a set of beams"),
    ("beams", named_beams.add_flags, named_beams.beams, "solve named beams for a beamformer"),
    (
        "tolerance",
        tolerance.add_tolerance_flags,
        tolerance.tolerance,
        "the share of builds that meet the spec",
    ),
    (
        "measured",
        measured.add_flags,
        measured.measured,
        "judge a measured beam, and fit a calibration to it",
    ),
    ("failures", add_failure_flags, failures, "what failed ports cost, and new weights win back"),
    ("band", band_views.add_flags, band_views.band, "G0 and oSLL of weights against frequency"),
    ("match", band_views.add_flags, band_views.match, "each port's active reflection and VSWR"),
    (
        "inspect",
        inspect.add_inspect_flags,
        inspect.inspect,
        "show what an import finds and assumes",
    ),
    (
        "reproduce",
        reproduce.add_reproduce_flags,
        reproduce.reproduce,
        "the paper's tables beside ours and the bound",
    ),
)
_WITHOUT_DESIGN = ("inspect", "reproduce")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def _design_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", nargs="?", type=Path, help="a .pgui file; flags override it")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    for group in (array, patterns, beam, band, method, hardware, errors, terminal, tables):
        group.add_flags(parser)


def _run(command: Callable[[argparse.Namespace], int], options: argparse.Namespace) -> int:
    with method.logging_stages(options):
        return command(options)


def build() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pgui",
        description=(
            "Wide-beam array synthesis. With no command, or a .pgui file, opens the window."
        ),
        epilog="Exit 0: met. Exit 2: bad input, nothing written. Exit 3: not met.",
    )
    parser.add_argument("--version", action="version", version=f"pgui {pgui.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, add_flags, run, summary in _COMMANDS:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name not in _WITHOUT_DESIGN:
            _design_flags(sub)
        add_flags(sub)
        sub.set_defaults(run=partial(_run, run))
    return parser


def parse(words: list[str]) -> argparse.Namespace:
    """argparse takes a value such as -40,10,-50 for a flag, so it is joined to its own."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return build().parse_args(joined)
