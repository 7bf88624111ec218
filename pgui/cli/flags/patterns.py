"""The flags that import patterns."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.antenna.arrays import ImportedArray
from pgui.cli.console import run
from pgui.cli.flags.band import band_in
from pgui.cli.flags.tables import choices_of
from pgui.cli.flags.values import frequency_of, refuse
from pgui.common import InputError
from pgui.formats.inputs.positions import read_positions
from pgui.formats.patterns.assembly import ImportChoices, import_steps
from pgui.formats.patterns.s_parameters import with_touchstone


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("imported patterns").add_argument
    add("--patterns", nargs="+", type=Path, metavar="PATH", help="a folder, an index, or files")
    add(
        "--positions", type=Path, metavar="FILE", help="a CSV of positions, alone or for --patterns"
    )
    add("--frequency", metavar="3.5GHz")
    add("--ports", metavar="1-16,20", help="which ports to take, and in which order")
    add(
        "--position-phase",
        choices=("included", "absent"),
        help="default: as the files state, or detected",
    )
    add("--incident-power", type=float, metavar="W", help="default: from the files, or 1")
    add(
        "--mirror",
        action="store_true",
        default=None,
        help="complete an element that is given on one quadrant, by its symmetry",
    )
    add("--port-kind", choices=("modal", "terminal"), help="default: from the port names")
    add(
        "--touchstone", type=Path, metavar="FILE", help="S-parameters; default: beside the patterns"
    )


def _ports(text: str) -> tuple[int, ...]:
    ports: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,5})(?:-(\d{1,5}))?\s*", part)
        if match is None:
            raise InputError(f"--ports takes numbers and ranges such as 1-16,20, not {text!r}.")
        first, last = int(match[1]) - 1, int(match[2] or match[1]) - 1
        step = 1 if last >= first else -1
        ports += range(first, last + step, step)
    return tuple(ports)


def imported_array(
    options: Namespace, paths: list[Path], with_positions: bool = True
) -> ImportedArray:
    if not with_positions:
        refuse(options, ("touchstone",), "goes with --patterns")
    choices = ImportChoices(
        None if options.ports is None else _ports(options.ports),
        read_positions(options.positions, choices_of(options))
        if options.positions and with_positions
        else None,
        options.position_phase and options.position_phase == "included",
        options.incident_power,
        frequency_of(options),
        options.port_kind and options.port_kind == "terminal",
        band_in(getattr(options, "band", None), "--band"),
        options.touchstone,
        choices_of(options),
        bool(getattr(options, "mirror", None)),
    )
    return run(import_steps(paths, choices))


def saved_array(options: Namespace, array: ImportedArray) -> ImportedArray:
    """A saved design's patterns, at the frequency and with the S-parameters that the flags give."""
    if (frequency_hz := frequency_of(options)) is not None:
        array = array.at_frequency(frequency_hz)
    return with_touchstone(array, options.touchstone) if options.touchstone else array
