"""What every kind of array is: ports with positions, each switched on or off."""

from __future__ import annotations

from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna import geometry
from pgui.common import InputError, Ints, Real, require_range

Position: TypeAlias = tuple[float, float, float]


def as_positions(values: ArrayLike) -> tuple[Position, ...]:
    given = np.asarray(values, float)
    given = given[:, None] if given.ndim == 1 else given
    if given.ndim != 2 or not 1 <= given.shape[1] <= 3:
        raise InputError("Positions need one, two or three coordinates for each element.")
    require_range("The number of elements", len(given), 1, geometry.MAX_PORTS)
    return tuple(map(tuple, (np.pad(given, ((0, 0), (0, 3 - given.shape[1]))) + 0.0).tolist()))


class ArrayBase:
    """What all kinds of array share. Values are held in tuples, so arrays compare and hash."""

    positions_wl: Any
    enabled: tuple[bool, ...]

    def __len__(self) -> int:
        return len(self.positions_wl)

    @cached_property
    def coordinates_wl(self) -> Real:
        """The positions as a read-only array (N, 3)."""
        coordinates = np.array(self.positions_wl)
        coordinates.flags.writeable = False
        return coordinates

    @cached_property
    def active(self) -> Ints:
        """The indices of the elements that are switched on."""
        return np.flatnonzero(self.enabled)

    def _settle(self, **per_element: bool | float) -> None:
        """Turn the positions and the named fields into tuples, filling empty ones with defaults."""
        object.__setattr__(self, "positions_wl", as_positions(self.positions_wl))
        for name, default in per_element.items():
            values = tuple(map(type(default), getattr(self, name))) or (default,) * len(self)
            if len(values) != len(self):
                raise InputError(f"{name} has {len(values)} values for {len(self)} elements.")
            object.__setattr__(self, name, values)
        if not any(self.enabled):
            raise InputError("At least one element must be switched on.")
