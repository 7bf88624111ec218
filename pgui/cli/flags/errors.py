"""The flags for the errors of a build, and for the share of builds that must meet the limits."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from pgui.cli.flags.values import given
from pgui.common import InputError
from pgui.hardware.errors import Yield


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("errors of a build").add_argument
    add(
        "--yield",
        dest="yield_percent",
        type=float,
        metavar="PERCENT",
        help="the share of builds that must meet the limits; 0 drops a saved one",
    )
    add("--amplitude-error", type=float, metavar="DB", help="rms; default 0.3")
    add("--phase-error", type=float, metavar="DEG", help="rms; default 3")
    add("--dead", type=float, metavar="PERCENT", help="of the ports; default 0")


def _share(percent: float) -> float:
    return round(percent / 100, 9)


def sizes_from(options: Namespace) -> dict[str, Any]:
    """The errors that were given, by their names in ``Yield`` and ``Errors``."""
    sizes = given(options, amplitude_db="amplitude_error", phase_deg="phase_error")
    return sizes if options.dead is None else sizes | {"dead_share": _share(options.dead)}


def yield_from(options: Namespace, before: Yield | None) -> Yield | None:
    """Without --yield, the errors of a tolerance run are tried on the weights as they are."""
    sizes, percent = sizes_from(options), options.yield_percent
    if percent:
        return replace(before or Yield(), share=_share(percent), **sizes)
    kept = before if percent is None else None
    if options.command == "tolerance" or not sizes:
        return kept
    if kept is None:
        raise InputError("--amplitude-error, --phase-error and --dead need --yield PERCENT.")
    return replace(kept, **sizes)
