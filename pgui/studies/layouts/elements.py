"""What a new layout keeps of the user's array. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array, regrouped
from pgui.common import InputError, Real, list_some
from pgui.studies.layouts.request import TOOLS


def movable_elements(array: AnyArray, by: str) -> Array:
    """The array's elements, if the tool ``by`` can lay them out anew."""
    elements = array.editable
    if elements is None:
        raise InputError(
            f"{TOOLS[by]} needs an editable array, as imported patterns belong to their geometry. "
            "Use thinning, or use one pattern as the element of a line or a lattice."
        )
    if (
        elements.has_turned_elements
        or np.ptp(elements.coordinates_wl[:, 2]) > geometry.COINCIDENT_WL
    ):
        raise InputError(
            f"{TOOLS[by]} is for a flat array whose elements all face +z. Use thinning."
        )
    return elements


def line_heading(elements: AnyArray) -> Real | None:
    """The direction (3,) in which the elements lie in a line, or None if they do not."""
    offsets = elements.coordinates_wl - elements.coordinates_wl[0]
    furthest = offsets[np.linalg.norm(offsets, axis=1).argmax()]
    if not furthest.any():
        return np.array([1.0, 0.0, 0.0])
    heading = furthest / np.linalg.norm(furthest)
    heading *= np.sign(heading[np.abs(heading).argmax()])
    is_line = np.linalg.norm(np.cross(offsets, heading), axis=1).max() < geometry.COINCIDENT_WL
    return heading + 0.0 if is_line else None


def outline_of(elements: Array) -> str:
    """That of their lattice. One that is both a circle and an ellipse counts as a circle."""
    layout = elements.layout
    if layout is None or layout.outline == "rectangle":
        return "rectangle"
    is_circle = replace(layout, outline="circle").gives(elements.coordinates_wl)
    return "circle" if is_circle else layout.outline


def with_efficiency_of(old: Array, new: Array) -> Array:
    """The ``new`` elements, each with the mean efficiency of the ``old`` ones that are on."""
    efficiency = round(float(np.mean(np.array(old.efficiency)[old.active])), 12)
    return replace(new, efficiency=(efficiency,) * len(new))


def with_new_elements(array: AnyArray, elements: Array) -> AnyArray:
    """Other elements, paired as the array's are, and cut afresh into the same blocks."""
    if (subarrays := array.subarrays) is None:
        return regrouped(array, elements)
    grouped = replace(subarrays, elements=elements, groups=(), amplitude_db=(), phase_deg=())
    return regrouped(array, grouped)


def places_of(names: tuple[str, ...], ports: tuple[str, ...], is_paired: bool) -> list[int]:
    """The index among ``ports`` of each name, or of each number from 1 that is no name.

    In pairs, 3, 3a and 3b all name the pair.
    """
    index = {str(number + 1): number for number in range(len(ports))}
    index |= {port.casefold(): number for number, port in enumerate(ports)}
    if is_paired:
        index |= {port + side: number for port, number in index.items() for side in "ab"}
    if unknown := [name for name in names if name.casefold() not in index]:
        raise InputError(
            f"There is no port {unknown[0]!r} to pin. The ports are {list_some(ports)}."
        )
    return [index[name.casefold()] for name in names]
