"""How large an array the solver takes."""

from __future__ import annotations

from pgui.antenna.arrays import AnyArray
from pgui.common import InputError

MAX_SOLVED_ELEMENTS = 1024


def check_size(array: AnyArray) -> None:
    """Refuse an array that is too large, before anything is allocated for it."""
    if array.active.size > MAX_SOLVED_ELEMENTS:
        raise InputError(
            f"{array.active.size:,} elements are switched on, and the solver takes at most "
            f"{MAX_SOLVED_ELEMENTS:,}. Switch some off, or import one row or subarray."
        )
