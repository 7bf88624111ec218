"""The kinds of array. Each answers the same questions, in a module of its own."""

from typing import TypeAlias

from pgui.antenna.base import as_positions
from pgui.antenna.editable import Array
from pgui.antenna.imported import ImportedArray

__all__ = ["AnyArray", "Array", "ImportedArray", "as_positions"]

AnyArray: TypeAlias = Array | ImportedArray
