"""The commands and their flags."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import NoReturn

import pgui
from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAINS
from pgui.common import InputError
from pgui.design import METHODS
from pgui.hardware.spec import CODE_DIRECTIONS, OBJECTIVES, PRESETS
from pgui.synthesis.beam import REGIONS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def _pattern_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("imported patterns").add_argument
    add("--patterns", nargs="+", type=Path, metavar="PATH", help="a folder, an index, or files")
    add(
        "--positions", type=Path, metavar="FILE", help="a CSV of positions, alone or for --patterns"
    )
    add("--frequency", metavar="3.5GHz")
    add("--ports", metavar="1-16,20", help="which ports to take, and in which order")
    add("--position-phase", choices=("included", "absent"), help="default: detected")
    add("--incident-power", type=float, metavar="W", help="default: from the files, or 1")
    add("--port-kind", choices=("modal", "terminal"), help="default: from the port names")


def _design_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", nargs="?", type=Path, help="a .pgui file; flags override it")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add = parser.add_argument_group("array").add_argument
    add("--uniform", type=int, metavar="N", help="a line along x")
    add("--grid", metavar="NXxNY", help="a lattice")
    add("--triangular", action="store_true", help="make the lattice triangular")
    add("--ring", type=int, metavar="N", help="one ring of N elements")
    add("--rings", type=int, metavar="K", help="a centre element and K rings")
    add("--spacing", metavar="WL", help="default 0.5; or such as 42.8mm, with --frequency")
    add("--element", metavar="isotropic|cos:Q|FILE", help="cos:Q is the power pattern cos^Q")
    add("--cut-phi", type=float, metavar="DEG", help="default: the long axis")
    add("--polarization", choices=tuple(LABELS), help="default: the dominant one")
    add("--gain", choices=GAINS)
    _pattern_flags(parser)
    add = parser.add_argument_group("beam").add_argument
    add("--beamwidth", type=float, metavar="DEG")
    add("--center", type=float, metavar="DEG", help="default 0; the azimuth of a cone or box")
    add("--sll", type=float, metavar="DB", help="the dSLL, such as -25; default: none")
    add("--transition", type=float, metavar="DEG", help="default: what the aperture can meet")
    add("--region", choices=REGIONS)
    add("--elevation", type=float, metavar="DEG", help="of the centre of a cone or box")
    add("--height", type=float, metavar="DEG", help="of a box; default: its beamwidth")
    add("--keep-out", action="append", metavar="CENTER,WIDTH,DB[,ELEVATION]", help="repeatable")
    add("--horizon", metavar="WIDTH,DB", help="a keep-out along the horizon")
    add = parser.add_argument_group("method").add_argument
    add("--method", choices=METHODS)
    add("--step", type=float, metavar="DEG", help="the solver's grid; default: by the aperture")
    add("--effort", type=int, metavar="N", help="default 1; more tries more starts")
    add = parser.add_argument_group("hardware").add_argument
    add("--amplitude-range", type=float, metavar="DB", help="0 is phase only")
    add("--objective", choices=OBJECTIVES)
    add("--element-power", type=float, metavar="DBM", help="of the strongest element; default 0")
    add("--preset", choices=tuple(PRESETS))
    add("--phase-bits", type=int, metavar="N")
    add("--attenuator-step", type=float, metavar="DB")
    add("--attenuator-range", type=float, metavar="DB", help="default 31.5")
    add("--code-direction", choices=CODE_DIRECTIONS, help="what a larger code gives more of")
    add("--phase-sign", type=int, choices=(1, -1), help="-1 where a code removes phase")
    add("--calibration", type=Path, metavar="FILE", help="a CSV of gain_db and phase_deg")


def _output_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="FILE", help="the weights, as CSV")
    add("--save", type=Path, metavar="DESIGN.pgui")
    add("--edit-sources", type=Path, metavar="FILE", help="for HFSS; .tab or .txt uses tabs")
    add("--pattern-out", type=Path, metavar="FILE", help="the pattern, as CSV")
    add("--bound", action="store_true", help="also prove how far the best possible can be")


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

    def command(name: str, summary: str, of_design: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if of_design:
            _design_flags(sub)
        return sub

    sub = command("solve", "find the weights")
    _output_flags(sub)
    sub.add_argument("--fresh", action="store_true", help="solve again despite a saved result")
    sub.add_argument("--nearest", action="store_true", help="if not met, find requests that are")

    sub = command("evaluate", "judge weights from any of pgui's exports")
    _output_flags(sub)
    sub.add_argument("--weights", type=Path, required=True, metavar="FILE")
    sub.add_argument("--beam", type=int, metavar="N", help="which beam of a codebook")

    sub = command("widest", "find the widest beam that keeps a G0")
    _output_flags(sub)
    sub.add_argument("--g0", type=float, required=True, metavar="DBI")

    sub = command("sweep", "G0 and oSLL against scan angle, beamwidth or dSLL")
    sub.add_argument("--over", choices=("center", "beamwidth", "sll"), required=True)
    sub.add_argument("--values", required=True, metavar="FROM:TO:STEP|A,B,C")
    sub.add_argument("--out", type=Path, metavar="FILE", help="the table, as CSV")

    sub = command("compare", "solve by several methods")
    sub.add_argument("--methods", default=",".join(METHODS), metavar="A,B")
    sub.add_argument("--out", type=Path, metavar="FILE", help="the table, as CSV")

    sub = command("codebook", "solve a set of beams")
    sub.add_argument("--centers", metavar="FROM:TO:STEP|A,B,C")
    sub.add_argument(
        "--sector", metavar="FROM,TO", help="tiled with beams, unless --centers is given"
    )
    sub.add_argument("--out", type=Path, metavar="FILE", help="every beam's weights, as one CSV")

    add = command("tolerance", "the share of builds that meet the spec").add_argument
    add("--amplitude-error", type=float, default=0.3, metavar="DB", help="rms; default 0.3")
    add("--phase-error", type=float, default=3.0, metavar="DEG", help="rms; default 3")
    add("--dead", type=float, default=0.0, metavar="PERCENT", help="default 0")
    add("--builds", type=int, default=1000, metavar="N")
    add("--seed", type=int, default=0, metavar="N")
    add("--g0-loss", type=float, default=0.5, metavar="DB", help="allowed; default 0.5")
    add("--sll-slack", type=float, default=0.0, metavar="DB", help="allowed; default 0")
    add("--out", type=Path, metavar="FILE", help="the band on the cut, as CSV")

    _pattern_flags(command("inspect", "show what an import finds and assumes", of_design=False))

    sub = command("reproduce", "the paper's tables beside ours and the bound", of_design=False)
    sub.add_argument("--patterns", type=Path, metavar="FOLDER", help="the 41 HFSS element reports")
    sub.add_argument("--methods", default=",".join(METHODS), metavar="A,B")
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
