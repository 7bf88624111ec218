"""Dual-polarized arrays: two ports for each element or subarray."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.base import Composite
from pgui.antenna.editable import Array
from pgui.antenna.elements import Patch, Tabulated
from pgui.antenna.imported import ImportedArray
from pgui.antenna.polarization import POLARIZATIONS, TOTAL
from pgui.antenna.subarrays import Subarrays
from pgui.common import Complex, InputError, require_range

_HAS_ITS_PORTS = (
    "Imported patterns bring their own ports. Import both polarizations, and choose the "
    "polarization total."
)


@dataclass(frozen=True)
class DualPolarized(Composite):
    """Each port of ``single`` twice: first all of 1a, 2a…, then all of 1b, 2b….

    A scalar element radiates Ludwig-3 x from port a and y from port b, and a patch is fed along x
    by port a and along y by port b. An element from a file is port a, and port b has the pattern
    ``second``, or else the same one turned by 90° about z.
    """

    single: Array | Subarrays
    second: Tabulated | None = None

    def __post_init__(self) -> None:
        if self.single.is_paired:
            raise InputError("This array is dual-polarized already.")
        if self.single.editable is None:
            raise InputError(_HAS_ITS_PORTS)
        require_range("The number of ports", len(self), 2, geometry.MAX_PORTS)
        element = self.single.editable.element
        if isinstance(element, Patch) and element.polarization != "x":
            object.__setattr__(
                self, "single", self._with_element(replace(element, polarization="x"))
            )
        first = self.single.patterns
        if first is None:
            if self.second is not None:
                raise InputError("A pattern for port b needs one from a file for port a too.")
            return
        second = first if self.second is None else self.second.patterns
        if not (first.is_vector and second.is_vector):
            raise InputError(
                "A dual-polarized element needs both field components with their phases. "
                "Export re and im of rETheta and rEPhi."
            )
        if self.second is None and not first.grid.covers_up_to(90):
            raise InputError(
                f"A pattern that covers only {first.grid} cannot be turned to make port b. "
                "Export the sphere, or give port b its own pattern (--second-element)."
            )
        alike = (first.absolute, first.frequency_hz) == (second.absolute, second.frequency_hz)
        if not (alike and first.grid.same_as(second.grid)):
            raise InputError(
                "The patterns of ports a and b must have the same angles, frequency and kind of "
                "level. Export both alike."
            )

    @classmethod
    def of(cls, single: Array | ImportedArray | Subarrays, second: Tabulated | None = None) -> Self:
        """For any array, which is refused if it was imported."""
        if isinstance(single, ImportedArray):
            raise InputError(_HAS_ITS_PORTS)
        return cls(single, second)

    @property
    def _inner(self) -> Array | Subarrays:
        return self.single

    @cached_property
    def other(self) -> Array | Subarrays | None:
        """The array of the ports b, or None where the element is scalar."""
        match self.single.editable:
            case Array(element=Tabulated() as element):
                return self._with_element(self.second or element.turned)
            case Array(element=Patch() as patch):
                return self._with_element(replace(patch, polarization="y"))
        return None

    def _with_element(self, element: Patch | Tabulated) -> Array | Subarrays:
        """``single`` with another element in the same places."""
        assert self.single.editable is not None
        array = replace(self.single.editable, element=element)
        return replace(subarrays, elements=array) if (subarrays := self.subarrays) else array

    @cached_property
    def ports(self) -> tuple[str, ...]:
        return tuple(name + side for side in "ab" for name in self.single.ports)

    @cached_property
    def positions_wl(self) -> Any:
        return self.single.positions_wl * 2

    @cached_property
    def enabled(self) -> tuple[bool, ...]:  # type: ignore[override]
        return self.single.enabled * 2

    @property
    def efficiency(self) -> tuple[float, ...]:
        return self.single.efficiency * 2

    @property
    def elements(self) -> Array | ImportedArray:
        return self.single.elements

    @property
    def is_paired(self) -> bool:
        return True

    @property
    def polarizations(self) -> tuple[str, ...]:
        return (*POLARIZATIONS, TOTAL)

    @property
    def scattering(self) -> Complex | None:
        return None

    @property
    def warnings(self) -> tuple[str, ...]:
        more = self.second.warnings if self.second else ()
        return tuple(dict.fromkeys((*self.single.warnings, *more)))

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        held = self.single.held_frequencies_hz
        if held is None or self.second is None:
            return held
        return tuple(hz for hz in held if hz in (self.second.held_frequencies_hz or ()))

    @property
    def description(self) -> str:
        second = f" with the {self.second}" if self.second else ""
        return f"{self.single.description.removeprefix('x-fed ')}, dual-polarized{second}"

    @property
    def subarrays(self) -> Subarrays | None:
        return self.single.subarrays

    @cached_property
    def ungrouped(self) -> Self:
        array = self.single.editable
        return replace(self, single=array) if self.subarrays and array else self

    def element_weights(self, weights: Complex) -> Complex:
        return np.concatenate([self.single.element_weights(half) for half in np.split(weights, 2)])

    def port_weights(self, element_weights: Complex) -> Complex:
        halves = np.split(element_weights, 2)
        return np.concatenate([self.single.port_weights(half) for half in halves])

    def at_frequency(self, frequency_hz: float) -> Self:
        second = self.second.at_frequency(frequency_hz) if self.second else None
        return replace(self, single=self.single.at_frequency(frequency_hz), second=second)

    def with_single(self, single: Array | ImportedArray | Subarrays) -> Self:
        """Another array in pairs. Port b's own pattern stays only as long as port a's does."""
        return self.of(single, self.second if single.patterns is self.single.patterns else None)

    def with_elements(self, elements: Array | ImportedArray) -> Self:
        return self.with_single(self.single.with_elements(elements))
