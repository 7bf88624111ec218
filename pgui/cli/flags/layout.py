"""The flags that lay out a line, a lattice, rings or a cylinder."""

from __future__ import annotations

import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import replace

from pgui.antenna import geometry
from pgui.antenna.arrays import Array
from pgui.antenna.layouts import Layout
from pgui.cli.console import warn
from pgui.cli.flags.values import refuse
from pgui.common import LIGHT_SPEED, InputError, require_range
from pgui.formats.units import METRES, split_quantity

LAYOUT_FLAGS = ("uniform", "grid", "ring", "rings", "cylinder")


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("layout").add_argument
    add("--uniform", type=int, metavar="N", help="a line along x")
    add("--grid", metavar="NXxNY", help="a lattice")
    add("--triangular", action="store_true", help="make the lattice triangular")
    add("--outline", choices=geometry.OUTLINES, help="cut the lattice to this shape")
    add("--ring", type=int, metavar="N", help="one ring of N elements")
    add("--rings", type=int, metavar="K", help="a centre element and K rings")
    add("--outward", action="store_true", help="stand the ring in the x-z plane, facing outward")
    add("--cylinder", metavar="NxM", help="N elements round the y axis in each of M rings")
    add("--arc", type=float, metavar="DEG", help="from a cylinder's first column to its last")
    add(
        "--sequential-rotation",
        action=BooleanOptionalAction,
        help="roll each 2 x 2 elements by 0, 90, 180 and 270 degrees",
    )
    add(
        "--spacing",
        metavar="WL|DX,DY",
        help="default 0.5; or such as 42.8mm, with --frequency; DX,DY for a lattice or a cylinder",
    )
    add(
        "--radius",
        metavar="WL",
        help="of the (outermost) ring or the cylinder, in place of --spacing",
    )


def size_in(text: str, flag: str, example: str) -> tuple[int, int]:
    """The columns and rows of ``16x8``."""
    size = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", text)
    if size is None:
        raise InputError(f"{flag} takes a size such as {example}, not {text!r}.")
    return int(size[1]), int(size[2])


def refuse_misplaced(options: Namespace) -> None:
    """Refuse the flags that say nothing of the layout that was chosen."""
    if options.grid is None:
        refuse(options, ("triangular", "outline"), "goes with --grid")
    if options.ring is None:
        refuse(options, ("outward",), "goes with --ring")
    if options.cylinder is None:
        refuse(options, ("arc",), "goes with --cylinder")
    if options.ring is None and options.rings is None and options.cylinder is None:
        refuse(options, ("radius",), "goes with --ring or --rings, or with --cylinder")
    if options.patterns:
        refuse(options, ("sequential_rotation",), "does not go with imported patterns")
    if all(getattr(options, flag) is None for flag in LAYOUT_FLAGS):
        refuse(
            options,
            ("spacing",),
            "goes with --uniform, --grid, --ring or --rings, or with --cylinder",
        )
    if options.radius is not None:
        refuse(options, ("spacing",), "does not go with --radius")


def length_wl(text: str, flag: str, frequency_hz: float | None) -> tuple[float, str]:
    """In wavelengths, and the array's unit that goes with the way it was written."""
    length, unit = split_quantity(text) or (0.0, "?")
    if unit in METRES and frequency_hz:
        return length * (METRES[unit] * frequency_hz / LIGHT_SPEED), "mm"
    if unit not in ("", "wl"):
        raise InputError(f"{flag} takes wavelengths, or a length such as 42.8mm with --frequency.")
    return length, "wl"


def _spacings(text: str, on_lattice: bool) -> list[str]:
    """One spacing or two. In 0,5 and 42,8mm the comma can only be a decimal mark."""
    if (one := split_quantity(text)) is not None:
        if "," not in text or not on_lattice or one[0] < 1 or one[1]:
            return [text]
        warn(f"--spacing {text} is read as DX,DY. Write decimals with a point.", prefix="")
    parts = text.split(",")
    if len(parts) > 1 + on_lattice:
        raise InputError(f"--spacing takes one length, or DX,DY with --grid, not {text!r}.")
    return parts


def _layout(options: Namespace) -> Layout:
    if options.grid is not None:
        kind = "triangular" if options.triangular else "rectangular"
        outline = options.outline or "rectangle"
        return Layout(kind, *size_in(options.grid, "--grid", "16x16"), outline=outline)
    if options.uniform is not None:
        require_range("--uniform", options.uniform, 2, geometry.MAX_PORTS)
        return Layout("line", options.uniform)
    if options.cylinder is not None:
        size = size_in(options.cylinder, "--cylinder", "32x8")
        if options.arc is None:
            return Layout("cylinder", *size)
        require_range("--arc", options.arc, 0.1, 360, "°")
        return Layout("arc", *size, arc_deg=options.arc)
    if options.outward:
        return Layout("outward", options.ring)
    return Layout("rings", options.rings) if options.ring is None else Layout("ring", options.ring)


def laid_out(options: Namespace, frequency_hz: float | None) -> Array:
    layout = _layout(options)
    if options.radius is not None:
        radius_wl, unit = length_wl(options.radius, "--radius", frequency_hz)
        layout = layout.with_radius(radius_wl)
    else:
        texts = _spacings(options.spacing or "0.5", layout.has_rows)
        lengths, units = zip(*(length_wl(t, "--spacing", frequency_hz) for t in texts), strict=True)
        if (unit := units[0]) != units[-1]:
            raise InputError("--spacing mixes wavelengths and lengths. Write it like 43mm,60mm.")
        rows_wl = lengths[1] if len(lengths) > 1 else None
        layout = replace(layout, spacing_wl=lengths[0], row_spacing_wl=rows_wl)
    array = Array(layout.positions_wl(), frequency_hz=frequency_hz, unit=unit)
    return array.oriented(layout.normals())


def rolled(options: Namespace, array: Array) -> Array:
    """The array with or without sequential rotation, if a flag asks for either."""
    if options.sequential_rotation is None:
        return array
    if not options.sequential_rotation:
        return array.oriented(rolls_deg=())
    if not array.polarizations and not (options.dual_polarized or options.polarization):
        warn(
            "This element has no polarization, so sequential rotation turns only its pattern. "
            "Give --element patch or a pattern file.",
            prefix="",
        )
    return array.sequentially_rotated()
