"""The flags that describe the hardware behind the ports."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from pgui.antenna.arrays import AnyArray
from pgui.cli.console import warn
from pgui.cli.flags import tables
from pgui.cli.flags.values import given, refuse
from pgui.formats.inputs.hardware_files import load_hardware
from pgui.hardware.spec import CODE_DIRECTIONS, OBJECTIVES, PRESETS, Hardware


def add_flags(parser: ArgumentParser) -> None:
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
    add("--calibration", type=Path, metavar="FILE", help="a table of gain_db and phase_deg")
    add(
        "--states",
        type=Path,
        action="append",
        metavar="FILE",
        help="a table of gain and phase at each code or voltage, or a folder with a Touchstone "
        "file for each state; once for both parts, or once for each",
    )
    add("--channel-map", type=Path, metavar="FILE", help="each element's chip and channel")


def hardware_from(options: Namespace, saved: Hardware, array: AnyArray) -> Hardware:
    hardware = saved if options.preset is None else saved.with_preset(options.preset)
    changes = given(
        options, amplitude_range_db="amplitude_range", objective="objective",
        element_power_dbm="element_power", phase_bits="phase_bits", phase_sign="phase_sign",
        attenuator_step_db="attenuator_step", attenuator_range_db="attenuator_range",
        code_direction="code_direction",
    )  # fmt: skip
    if options.attenuator_step is not None and options.amplitude_range is not None:
        changes.setdefault(
            "attenuator_range_db", max(hardware.attenuator_range_db, options.amplitude_range)
        )
    files = options.channel_map, options.states or (), options.calibration
    loaded = load_hardware(replace(hardware, **changes), array, *files, tables.choices_of(options))
    hardware = loaded.hardware
    warn(*loaded.notes, prefix="")
    if hardware.amplitude_states:
        flags = ("attenuator_step", "attenuator_range", "code_direction")
        refuse(options, flags, "has no effect on measured amplitude states")
    if hardware.phase_states:
        refuse(options, ("phase_sign",), "has no effect on measured phase states")
    if hardware.attenuator_step_db is None:
        refuse(options, ("attenuator_range",), "goes with --attenuator-step")
    return hardware
