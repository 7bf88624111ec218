"""The questions that every kind of array answers, with the answers that most of them share."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna import geometry
from pgui.antenna.polarization import TOTAL
from pgui.common import Complex, InputError, Ints, Real, require_range

if TYPE_CHECKING:
    from pgui.antenna.editable import Array
    from pgui.antenna.imported import ImportedArray
    from pgui.antenna.layouts import Layout
    from pgui.antenna.patterns import PatternSet
    from pgui.antenna.subarrays import Subarrays

Position: TypeAlias = tuple[float, float, float]


def as_positions(values: ArrayLike) -> tuple[Position, ...]:
    given = np.asarray(values, float)
    given = given[:, None] if given.ndim == 1 else given
    if given.ndim != 2 or not 1 <= given.shape[1] <= 3:
        raise InputError("Positions need one, two or three coordinates for each element.")
    require_range("The number of elements", len(given), 1, geometry.MAX_PORTS)
    return tuple(map(tuple, (np.pad(given, ((0, 0), (0, 3 - given.shape[1]))) + 0.0).tolist()))


class Ports:
    """Ports with positions, each on or off. Values are tuples, so arrays compare and hash."""

    positions_wl: Any
    enabled: tuple[bool, ...]

    if TYPE_CHECKING:  # a field of some kinds, which a property here would give a default

        @property
        def patterns(self) -> PatternSet | None: ...

    def __len__(self) -> int:
        return len(self.positions_wl)

    @cached_property
    def coordinates_wl(self) -> Real:
        """The positions as a read-only array (N, 3)."""
        coordinates = np.array(self.positions_wl)
        coordinates.flags.writeable = False
        return coordinates

    @property
    def unrolled_wl(self) -> Real:
        """The positions (N, 3) with a cylinder or an arc laid out flat, so that none hides another
        from above. Other arrays stay as they are."""
        return self.coordinates_wl

    @cached_property
    def active(self) -> Ints:
        """The indices of the ports that are switched on."""
        return np.flatnonzero(self.enabled)

    @property
    def polarizations(self) -> tuple[str, ...]:
        """Those that a beam can be shaped in; none for an element that has only one."""
        if self.patterns is None:
            editable = getattr(self, "editable", None)
            return editable.element.polarizations if editable else ()
        total = (TOTAL,) if self.patterns.power_components else ()
        return tuple(dict.fromkeys(self.patterns.polarizations + total))

    @property
    def is_paired(self) -> bool:
        """Whether a second polarization was added to each element."""
        return False

    @property
    def has_turned_elements(self) -> bool:
        """Whether the user has made any element face another way than +z."""
        return False

    @property
    def terminals(self) -> bool:
        """Whether the ports were simulated as terminals, fed in volts."""
        return False

    @property
    def incident_power_w(self) -> tuple[float, ...]:
        """The power with which each port's pattern was simulated."""
        return (1.0,) * len(self)

    @property
    def left_out(self) -> tuple[str, ...]:
        """The ports of the simulation that were not imported."""
        return ()


class ArrayBase(Ports):
    """An array in which each port is one element. The answers are for one that was imported."""

    @property
    def editable(self) -> Array | None:
        """The elements, if the user may move them; None for imported patterns."""
        return None

    @property
    def layout(self) -> Layout | None:
        """The regular layout that the user's elements follow, if any."""
        return None

    @property
    def elements(self) -> Self:
        """The elements themselves, neither grouped nor paired."""
        return self

    @property
    def subarrays(self) -> Subarrays | None:
        return None

    @property
    def ungrouped(self) -> Self:
        """The array as a simulator has it: with a port for each element and polarization."""
        return self

    @property
    def efficiency(self) -> tuple[float, ...]:
        """The share of each port's power that is radiated, where the patterns do not hold it."""
        return (1.0,) * len(self)

    @property
    def unit(self) -> str:
        """How positions are shown: "wl" or "mm"."""
        return "wl"

    @property
    def units_per_wl(self) -> float:
        return 1.0

    @property
    def source(self) -> str:
        """Where the patterns were imported from."""
        return ""

    @property
    def notes(self) -> tuple[str, ...]:
        """What the import assumed."""
        return ()

    @property
    def description(self) -> str:
        """What the elements are, in a few words."""
        return f"imported from {self.source}"

    def element_weights(self, weights: Complex) -> Complex:
        """What the ports of ``ungrouped`` are fed, for weights (N,) of this array's ports."""
        return weights

    def port_weights(self, element_weights: Complex) -> Complex:
        """The weights (N,) whose ``element_weights`` come nearest to these."""
        return element_weights

    def with_elements(self, elements: Array | ImportedArray) -> Array | ImportedArray:
        """Other elements, grouped and paired as these are."""
        return elements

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


class Composite(Ports):
    """An array that is made of another, which answers all that concerns the elements alone."""

    @property
    def _inner(self) -> Array | ImportedArray | Subarrays:
        raise NotImplementedError

    @property
    def editable(self) -> Array | None:
        return self._inner.editable

    @property
    def patterns(self) -> PatternSet | None:
        return self._inner.patterns

    @property
    def frequency_hz(self) -> float | None:
        return self._inner.frequency_hz

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        return self._inner.held_frequencies_hz

    @property
    def reaches_behind(self) -> bool:
        return self._inner.reaches_behind

    @property
    def has_turned_elements(self) -> bool:
        return self._inner.has_turned_elements

    @property
    def unrolled_wl(self) -> Real:
        if not self.has_turned_elements:
            return self.coordinates_wl
        places = self._inner.unrolled_wl
        if self.is_paired:
            return np.vstack([places, places])
        port_of = cast("Subarrays", self).port_of
        sums = np.column_stack([np.bincount(port_of, axis) for axis in places.T])
        return sums / np.bincount(port_of)[:, None]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._inner.warnings

    @property
    def notes(self) -> tuple[str, ...]:
        return self._inner.notes

    @property
    def unit(self) -> str:
        return self._inner.unit

    @property
    def units_per_wl(self) -> float:
        return self._inner.units_per_wl

    @property
    def source(self) -> str:
        return self._inner.source
