"""How large an array the solver takes, and which arrays take the path of lattices."""

from __future__ import annotations

from pgui.antenna.arrays import AnyArray
from pgui.antenna.radiator import Radiator, default_cut_deg
from pgui.common import InputError

MAX_SOLVED_ELEMENTS = 1024
"""Ports of any array. The dense path factorizes matrices of their number squared."""
MAX_LATTICE_PORTS, MAX_LATTICE_SIDE = 4096, 256
"""Equal ports on a flat lattice, in each polarization, and its points along either axis."""
_LATTICE_FROM, _PREVIEW_FROM = 200, 110
"""Ports beyond which a panel is solved sooner on the path of lattices, and previewed sooner."""
_FEWEST_ROWS = 2
_LIMITS = (
    f"the solver takes at most {MAX_SOLVED_ELEMENTS:,}, or {MAX_LATTICE_PORTS:,} in each "
    f"polarization if they are equal and lie on a flat lattice of up to {MAX_LATTICE_SIDE} points "
    "a side. Pairs of patches or of patterns from a file, and rolled elements, are not equal"
)


def _is_panel(radiator: Radiator) -> bool:
    each = radiator.each
    return (
        each.lattice is not None
        and each.count <= MAX_LATTICE_PORTS
        and min(each.lattice.shape) >= _FEWEST_ROWS
        and max(each.lattice.shape) <= MAX_LATTICE_SIDE
    )


def _dense_up_to(on_cut: bool, for_preview: bool) -> int:
    """A cut has so few samples that the dense path serves it as far as that reaches."""
    return MAX_SOLVED_ELEMENTS if on_cut else _PREVIEW_FROM if for_preview else _LATTICE_FROM


def takes_lattice_path(radiator: Radiator, on_cut: bool, for_preview: bool = False) -> bool:
    return radiator.count > _dense_up_to(on_cut, for_preview) and _is_panel(radiator)


def might_take_lattice_path(array: AnyArray, on_cut: bool) -> bool:
    """As far as the array tells without its patterns."""
    return array.editable is not None and array.active.size > _dense_up_to(on_cut, True)


def why_too_large(array: AnyArray) -> str | None:
    """Why the solver cannot take this array, or None. It allocates nothing of any size."""
    count = array.active.size
    if count <= MAX_SOLVED_ELEMENTS:
        return None
    might_do = array.editable is not None and count <= 2 * MAX_LATTICE_PORTS
    if might_do and _is_panel(Radiator(array, default_cut_deg(array))):
        return None
    return f"{count:,} ports are switched on, and {_LIMITS}. Switch some off, or form subarrays."


def check_size(array: AnyArray) -> None:
    """Refuse an array that is too large."""
    if reason := why_too_large(array):
        raise InputError(reason)


def check_fields(ports: int, samples: int, most: int) -> None:
    """Refuse a matrix of fields with more entries than ``most``, before it is allocated."""
    if ports * samples > most:
        raise InputError(
            f"{ports} elements at {samples:,} samples exceed the limit of {most:,} for their "
            "product. Use a coarser step or a smaller aperture."
        )


def check_dense(count: int) -> None:
    """Refuse what only the dense path can do, before its matrices are allocated."""
    if count > MAX_SOLVED_ELEMENTS:
        raise InputError(
            f"With {count:,} ports only the method auto can be used: the others take at most "
            f"{MAX_SOLVED_ELEMENTS:,}."
        )
