"""The kinds of array. Each answers the same questions, in a module of its own."""

from dataclasses import replace
from typing import TypeAlias

from pgui.antenna.base import as_positions
from pgui.antenna.dual import DualPolarized
from pgui.antenna.editable import Array
from pgui.antenna.imported import ImportedArray
from pgui.antenna.subarrays import Subarrays

__all__ = ["AnyArray", "Array", "DualPolarized", "ImportedArray", "Subarrays", "as_positions"]

AnyArray: TypeAlias = Array | ImportedArray | Subarrays | DualPolarized


def switched(array: AnyArray, enabled: tuple[bool, ...]) -> AnyArray:
    """With each of its ``elements`` on or off."""
    return array.with_elements(replace(array.elements, enabled=enabled))


def unpaired(array: AnyArray) -> Array | ImportedArray | Subarrays:
    """With one polarization where pairs were added."""
    return array.single if isinstance(array, DualPolarized) else array


def paired(array: AnyArray) -> AnyArray:
    """With two ports for each element or subarray."""
    return DualPolarized.of(unpaired(array)) if not array.is_paired else array


def regrouped(array: AnyArray, single: Array | ImportedArray | Subarrays) -> AnyArray:
    """``single``, in pairs if ``array`` is."""
    return array.with_single(single) if isinstance(array, DualPolarized) else single
