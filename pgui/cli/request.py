"""From flags, over a saved design if there is one, to a Design."""

from __future__ import annotations

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array, ImportedArray
from pgui.antenna.elements import Cosine, Element, Isotropic, Tabulated
from pgui.cli.console import run, warn
from pgui.common import LIGHT_SPEED, InputError, require_range
from pgui.design import Design
from pgui.formats.design_file import SavedDesign, read_design
from pgui.formats.patterns.assembly import ImportChoices, import_steps
from pgui.formats.ports import read_calibration
from pgui.formats.positions import read_positions
from pgui.formats.units import METRES, parse_frequency, parse_numbers, split_quantity
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam, KeepOut

_ARRAY_FLAGS = ("uniform", "grid", "ring", "rings", "patterns", "positions")


def _given(options: Namespace, **flags: str) -> dict[str, Any]:
    values = {field: getattr(options, flag) for field, flag in flags.items()}
    return {field: value for field, value in values.items() if value is not None}


def _refuse(options: Namespace, flags: tuple[str, ...], reason: str) -> None:
    for flag in flags:
        if getattr(options, flag) not in (None, False):
            raise InputError(f"--{flag.replace('_', '-')} {reason}.")


def _frequency_hz(options: Namespace) -> float | None:
    return None if options.frequency is None else parse_frequency(options.frequency)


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
    choices = ImportChoices(
        None if options.ports is None else _ports(options.ports),
        read_positions(options.positions) if options.positions and with_positions else None,
        options.position_phase and options.position_phase == "included",
        options.incident_power,
        _frequency_hz(options),
        options.port_kind and options.port_kind == "terminal",
    )
    return run(import_steps(paths, choices))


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
        _refuse(options, ("spacing",), "does not go with --positions")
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


def _array(options: Namespace, saved: AnyArray | None) -> AnyArray:
    chosen = [flag for flag in _ARRAY_FLAGS if getattr(options, flag) is not None]
    if len(chosen) > 1 and chosen != ["patterns", "positions"]:
        raise InputError(f"Give one array, not both --{chosen[0]} and --{chosen[1]}.")
    if "grid" not in chosen:
        _refuse(options, ("triangular",), "goes with --grid")
    if options.patterns or (not chosen and isinstance(saved, ImportedArray)):
        _refuse(options, ("spacing", "element"), "does not go with imported patterns")
    if options.patterns:
        imported = imported_array(options, options.patterns)
        warn(*imported.notes, prefix="")
        return imported
    _refuse(options, ("position_phase", "port_kind"), "goes with --patterns")
    if options.element is None:
        _refuse(options, ("ports", "incident_power"), "goes with --patterns or --element FILE")
    element, frequency_hz = (
        None if options.element is None else _element(options),
        _frequency_hz(options),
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
    _refuse(options, ("spacing",), "goes with --uniform, --grid, --ring or --rings")
    if isinstance(saved, ImportedArray):
        _refuse(options, ("frequency",), "cannot change the patterns in a saved design")
        return saved
    array = saved if frequency_hz is None else saved.with_frequency(frequency_hz)
    return replace(array, element=element or array.element)


def _beam(options: Namespace, saved: Beam | None, beamwidth_deg: float | None) -> Beam:
    changes = _given(
        options, beamwidth_deg="beamwidth", center_deg="center", sll_db="sll", region="region",
        transition_deg="transition", elevation_deg="elevation", height_deg="height",
    )  # fmt: skip
    keep_outs = [
        KeepOut(*parse_numbers(text, "--keep-out", 3, 4))  # type: ignore[arg-type]
        for text in options.keep_out or ()
    ]
    if options.horizon is not None:
        width_deg, level_db = parse_numbers(options.horizon, "--horizon", 2)
        keep_outs.append(KeepOut(0, width_deg, level_db, horizon=True))
    if keep_outs:
        changes["keep_outs"] = keep_outs
    if saved is None and changes.setdefault("beamwidth_deg", beamwidth_deg) is None:
        raise InputError("Give the beamwidth, such as --beamwidth 20.")
    beam = Beam(**changes) if saved is None else replace(saved, **changes)
    if beam.region != "box":
        _refuse(options, ("height",), "goes with --region box")
    return beam


def _hardware(options: Namespace, saved: Hardware, array: AnyArray) -> Hardware:
    hardware = saved if options.preset is None else saved.with_preset(options.preset)
    changes = _given(
        options, amplitude_range_db="amplitude_range", objective="objective",
        element_power_dbm="element_power", phase_bits="phase_bits", phase_sign="phase_sign",
        attenuator_step_db="attenuator_step", attenuator_range_db="attenuator_range",
        code_direction="code_direction",
    )  # fmt: skip
    if options.attenuator_step is not None and options.amplitude_range is not None:
        changes.setdefault(
            "attenuator_range_db", max(hardware.attenuator_range_db, options.amplitude_range)
        )
    if options.calibration is not None:
        changes["calibration"] = read_calibration(options.calibration, array)
    hardware = replace(hardware, **changes)
    if hardware.attenuator_step_db is None:
        _refuse(options, ("attenuator_range",), "goes with --attenuator-step")
    return hardware


def design_from(options: Namespace, beamwidth_deg: float | None = None) -> SavedDesign:
    """The design asked for, with its saved weights if no flag changed it.

    ``beamwidth_deg`` stands in where the command finds the beamwidth itself.
    """
    saved = read_design(options.design) if options.design else None
    before = saved.design if saved else None
    beam = _beam(options, before.beam if before else None, beamwidth_deg)
    array = _array(options, before.array if before else None)
    hardware = _hardware(options, before.hardware if before else Hardware(), array)
    changes = _given(
        options, cut_phi_deg="cut_phi", polarization="polarization", gain="gain", method="method",
        step_deg="step", effort="effort",
    )  # fmt: skip
    changes |= {"array": array, "beam": beam, "hardware": hardware}
    design = Design(**changes) if before is None else replace(before, **changes)
    if isinstance(array, ImportedArray):
        warn(*array.warnings)
    return saved if saved is not None and design == before else SavedDesign(design)
