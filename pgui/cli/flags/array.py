"""The flags that choose the array and its element."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array, ImportedArray
from pgui.antenna.elements import Cosine, Element, Isotropic, Tabulated
from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAINS
from pgui.cli.console import warn
from pgui.cli.flags.patterns import imported_array
from pgui.cli.flags.values import frequency_of, refuse
from pgui.common import LIGHT_SPEED, InputError, require_range
from pgui.formats.positions import read_positions
from pgui.formats.units import METRES, parse_numbers, split_quantity

_ARRAY_FLAGS = ("uniform", "grid", "ring", "rings", "patterns", "positions")


def add_flags(parser: ArgumentParser) -> None:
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


def _element(options: Namespace) -> Element:
    name, _, exponent = options.element.partition(":")
    if name.lower() == "isotropic":
        return Isotropic()
    if name.lower() in ("cos", "cosine"):
        return Cosine(*parse_numbers(exponent or "1", "--element cos:Q", 1))
    array = imported_array(options, [Path(options.element)], with_positions=False)
    warn(*array.notes, prefix="")
    warn(*array.warnings)
    return Tabulated(array.patterns, array.incident_power_w[0])


def _laid_out(options: Namespace, frequency_hz: float | None) -> Array:
    if options.positions:
        refuse(options, ("spacing",), "does not go with --positions")
        return read_positions(options.positions).array(frequency_hz)
    spacing, unit = split_quantity(options.spacing or "0.5") or (0.0, "?")
    if unit in METRES and frequency_hz:
        spacing *= METRES[unit] * frequency_hz / LIGHT_SPEED
    elif unit not in ("", "wl"):
        raise InputError(
            "--spacing takes wavelengths, or a length such as 42.8mm with --frequency."
        )
    if options.grid is not None:
        size = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", options.grid)
        if size is None:
            raise InputError(f"--grid takes a size such as 16x16, not {options.grid!r}.")
        positions = geometry.grid(int(size[1]), int(size[2]), spacing, options.triangular)
    elif options.ring is not None:
        positions = geometry.ring(options.ring, spacing)
    elif options.rings is not None:
        positions = geometry.concentric_rings(options.rings, spacing)
    else:
        require_range("--uniform", options.uniform, 2, geometry.MAX_PORTS)
        positions = geometry.grid(options.uniform, 1, spacing)
    return Array(positions, frequency_hz=frequency_hz, unit="mm" if unit in METRES else "wl")


def array_from(options: Namespace, saved: AnyArray | None) -> AnyArray:
    chosen = [flag for flag in _ARRAY_FLAGS if getattr(options, flag) is not None]
    if len(chosen) > 1 and chosen != ["patterns", "positions"]:
        raise InputError(f"Give one array, not both --{chosen[0]} and --{chosen[1]}.")
    if "grid" not in chosen:
        refuse(options, ("triangular",), "goes with --grid")
    if options.patterns or (not chosen and isinstance(saved, ImportedArray)):
        refuse(options, ("spacing", "element"), "does not go with imported patterns")
    if options.patterns:
        imported = imported_array(options, options.patterns)
        warn(*imported.notes, prefix="")
        return imported
    refuse(options, ("position_phase", "port_kind"), "goes with --patterns")
    if options.element is None:
        refuse(options, ("ports", "incident_power"), "goes with --patterns or --element FILE")
    element, frequency_hz = (
        None if options.element is None else _element(options),
        frequency_of(options),
    )
    if isinstance(element, Tabulated):
        frequency_hz = frequency_hz or element.patterns.frequency_hz
    if chosen:
        array = _laid_out(options, frequency_hz)
        return replace(
            array, element=element or (saved.element if isinstance(saved, Array) else array.element)
        )
    if saved is None:
        raise InputError(
            "Give an array: --uniform, --grid, --positions, --patterns or a .pgui file."
        )
    refuse(options, ("spacing",), "goes with --uniform, --grid, --ring or --rings")
    if isinstance(saved, ImportedArray):
        refuse(options, ("frequency",), "cannot change the patterns in a saved design")
        return saved
    array = saved if frequency_hz is None else saved.with_frequency(frequency_hz)
    return replace(array, element=element or array.element)
