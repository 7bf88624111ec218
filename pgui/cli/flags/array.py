"""The flags that choose the array: its elements, and how ports feed them."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.antenna.arrays import AnyArray, Array, DualPolarized, ImportedArray, Subarrays
from pgui.antenna.elements import (
    PATCH_POLARIZATIONS,
    Cosine,
    Element,
    Isotropic,
    Patch,
    Tabulated,
    ThreeGpp,
)
from pgui.antenna.polarization import LABELS, TOTAL
from pgui.antenna.radiator import GAINS
from pgui.cli.console import warn
from pgui.cli.flags import layout
from pgui.cli.flags.patterns import imported_array, saved_array
from pgui.cli.flags.tables import choices_of
from pgui.cli.flags.values import frequency_of, given, refuse
from pgui.common import InputError
from pgui.formats.inputs.groups import load_groups
from pgui.formats.inputs.positions import read_positions
from pgui.formats.units import parse_numbers

_ARRAY_FLAGS = (*layout.LAYOUT_FLAGS, "patterns", "positions")


def add_flags(parser: ArgumentParser) -> None:
    layout.add_flags(parser)
    add = parser.add_argument_group("element and gain").add_argument
    add(
        "--element",
        metavar="isotropic|cos:Q|patch:QE,QH|3gpp|FILE",
        help="cos:Q is the power pattern cos^Q; a patch has one Q in its E-plane and one in its "
        "H-plane; 3gpp:AZ,EL,DBI sets the widths and the gain",
    )
    add("--element-polarization", choices=PATCH_POLARIZATIONS, help="of a patch; default x")
    add("--dual-polarized", action=BooleanOptionalAction, help="give each element two ports")
    add("--second-element", type=Path, metavar="FILE", help="the pattern of each second port")
    add("--cut-phi", type=float, metavar="DEG", help="default: the long axis")
    add(
        "--polarization",
        choices=tuple(LABELS),
        help="default: the dominant one; total makes scalar elements dual-polarized",
    )
    add("--gain", choices=GAINS)
    add = parser.add_argument_group("subarrays").add_argument
    add("--subarray", metavar="NXxNY", help="one port feeds each block of so many elements")
    add("--groups", type=Path, metavar="FILE", help="a CSV that gives each element's subarray")
    add("--subarray-tilt", type=float, metavar="DEG", help="towards +y, or +x for single rows")
    add(
        "--subarray-delays",
        action=BooleanOptionalAction,
        help="the inner phases are delays, which grow with frequency",
    )


def _element_in(options: Namespace, path: Path) -> Tabulated:
    array = imported_array(options, [path], with_positions=False)
    warn(*array.notes, prefix="")
    return array.as_element()


def _element(options: Namespace) -> Element:
    name, _, numbers = options.element.partition(":")
    if name.lower() == "isotropic":
        return Isotropic()
    if name.lower() in ("cos", "cosine"):
        return Cosine(*parse_numbers(numbers or "1", "--element cos:Q", 1))
    if name.lower() == "3gpp":
        return ThreeGpp(*(parse_numbers(numbers, "--element 3gpp:AZ,EL,DBI", 3) if numbers else ()))
    if name.lower() == "patch":
        e_plane, h_plane = parse_numbers(numbers or "1,2.5", "--element patch:QE,QH", 2)
        return Patch(e_plane, h_plane)
    return _element_in(options, Path(options.element))


def _polarized(options: Namespace, element: Element) -> Element:
    if isinstance(element, Patch):
        return replace(element, **given(options, polarization="element_polarization"))
    refuse(options, ("element_polarization",), "goes with --element patch:QE,QH")
    return element


def _editable(options: Namespace, is_new: bool, saved: Array | None) -> Array:
    element = None if options.element is None else _element(options)
    frequency_hz = frequency_of(options)
    if isinstance(element, Tabulated):
        frequency_hz = frequency_hz or element.patterns.frequency_hz
    if options.positions:
        read = read_positions(options.positions, choices_of(options)).ordered()
        warn(*read.notes, prefix="")
        array = read.array(frequency_hz)
    elif is_new:
        array = layout.laid_out(options, frequency_hz)
    elif saved is not None:
        array = saved if frequency_hz is None else saved.with_frequency(frequency_hz)
    else:
        raise InputError(
            "Give an array: --uniform, --grid, --positions, --patterns or a .pgui file."
        )
    array = replace(array, element=_polarized(options, element or (saved or array).element))
    return layout.rolled(options, array)


def _elements(options: Namespace, saved: AnyArray | None) -> Array | ImportedArray:
    chosen = [flag for flag in _ARRAY_FLAGS if getattr(options, flag) is not None]
    if len(chosen) > 1 and chosen != ["patterns", "positions"]:
        raise InputError(f"Give one array, not both --{chosen[0]} and --{chosen[1]}.")
    kept = saved.elements if saved and not chosen and saved.editable is None else None
    if options.patterns or kept:
        built_in = "spacing", "element", "element_polarization"
        refuse(options, built_in, "does not go with imported patterns")
    layout.refuse_misplaced(options)
    if options.patterns:
        imported = imported_array(options, options.patterns)
        warn(*imported.notes, prefix="")
        return imported
    refuse(options, ("position_phase", "port_kind"), "goes with --patterns")
    if options.element is None:
        refuse(options, ("ports", "incident_power"), "goes with --patterns or --element FILE")
        if options.second_element is None:
            refuse(options, ("mirror",), "goes with --patterns or an element from a file")
    if kept:
        assert isinstance(kept, ImportedArray)
        return saved_array(options, kept)
    refuse(options, ("touchstone",), "goes with imported patterns")
    return _editable(options, bool(chosen), saved.editable if saved else None)


def _grouped(
    options: Namespace, elements: Array | ImportedArray, saved: Subarrays | None
) -> Array | ImportedArray | Subarrays:
    """Subarrays as the flags give them, or else as saved. ``--subarray 1x1`` undoes them."""
    feed: dict[str, Any] = {"tilt_deg": saved.tilt_deg, "delays": saved.delays} if saved else {}
    feed |= given(options, tilt_deg="subarray_tilt", delays="subarray_delays")
    if options.groups is not None:
        refuse(options, ("subarray",), "does not go with --groups")
        groups = load_groups(options.groups, elements, choices_of(options))
        warn(*groups.notes, prefix="")
        return replace(groups.subarrays, **feed)
    if options.subarray is None and saved is not None:
        return replace(saved.with_elements(elements), **feed)
    if (block := layout.size_in(options.subarray or "1x1", "--subarray", "1x3")) != (1, 1):
        return Subarrays(elements, block, **feed)
    refuse(options, ("subarray_tilt", "subarray_delays"), "goes with --subarray or --groups")
    return elements


def _paired(
    options: Namespace, single: Array | ImportedArray | Subarrays, saved: AnyArray | None
) -> AnyArray:
    if options.dual_polarized is False:
        refuse(options, ("second_element",), "does not go with --no-dual-polarized")
        return single
    in_pairs = options.dual_polarized or isinstance(saved, DualPolarized)
    if in_pairs and options.element_polarization not in (None, "x"):
        raise InputError(
            "A dual-polarized patch has port a along x and port b along y. Leave out "
            f"--element-polarization, and ask for --polarization {options.element_polarization}."
        )
    if options.second_element is not None:
        return DualPolarized.of(single, _element_in(options, options.second_element))
    if isinstance(saved, DualPolarized):
        return saved.with_single(single)
    is_scalar = single.patterns is None and not single.polarizations
    wanted = options.dual_polarized or (is_scalar and options.polarization == TOTAL)
    return DualPolarized.of(single) if wanted else single


def array_from(options: Namespace, saved: AnyArray | None) -> AnyArray:
    """The array that the flags give. Short of a new import, what they leave is as ``saved``."""
    elements = _elements(options, saved)
    saved = None if options.patterns else saved
    return _paired(options, _grouped(options, elements, saved.subarrays if saved else None), saved)
