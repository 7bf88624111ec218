"""The command that shows what an import finds."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import numpy as np

from pgui.antenna.radiator import default_cut_deg
from pgui.cli.commands.shared import MET
from pgui.cli.console import warn
from pgui.cli.flags import patterns, tables
from pgui.cli.flags.patterns import imported_array
from pgui.common import InputError
from pgui.formats.units import format_frequency


def add_inspect_flags(parser: ArgumentParser) -> None:
    patterns.add_flags(parser)
    tables.add_flags(parser)


def inspect(options: Namespace) -> int:
    if not options.patterns:
        raise InputError("Give the --patterns to inspect.")
    array = imported_array(options, options.patterns)
    print(*array.notes, f"The default cut is φ = {default_cut_deg(array):g}°.", sep="\n")
    print(f"{'x_wl':>9}{'y_wl':>9}{'z_wl':>9}{'peak':>12}  port")
    peaks = np.max(
        [np.abs(data).max(axis=(1, 2)) for data in array.patterns.components.values()], 0
    )
    for (x, y, z), peak, port in zip(array.positions_wl, peaks, array.ports, strict=True):
        print(f"{x:9.3f}{y:9.3f}{z:9.3f}{peak:12.5g}  {port}")
    warn(*array.warnings)
    for other in array.other_frequencies:
        at = f"At {format_frequency(other.frequency_hz)}"
        print(*(f"{at}: {w}\n" for w in other.warnings if w not in array.warnings), sep="", end="")
    return MET
