"""Subarrays: each port feeds a group of elements through a fixed, lossless divider."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pgui.antenna.base import Composite
from pgui.antenna.blocks import block_groups
from pgui.antenna.editable import Array
from pgui.antenna.imported import ImportedArray
from pgui.common import Complex, InputError, Ints, Real, require_range

MAX_TILT_DEG = 80.0
MAX_INNER_DB = 100.0
_IN_A_ROW_WL = 0.15
"""Elements this close in y are one row, even where their positions were found from patterns."""


def _plain(name: str) -> str:
    """Without what a slip of typing changes: case, leading zeros, and a closing point or ``.0``."""
    return re.sub(r"^0+|\.0*$", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True)
class Subarrays(Composite):
    """``elements`` in groups. Its length, ports, positions and weights are those of the groups.

    ``groups`` names each element's port, or ``block`` cuts a line or lattice into blocks of so many
    columns and rows. ``amplitude_db`` and ``phase_deg`` are each element's inner weight, scaled so
    that a port's power is shared among its elements that are on. ``tilt_deg`` adds the phases that
    turn each group's beam towards +y, or towards +x where every group is one row. The inner phases
    stay fixed over frequency, unless they are ``delays``.
    """

    elements: Array | ImportedArray
    block: tuple[int, int] | None = None
    tilt_deg: float = 0.0
    delays: bool = False
    groups: tuple[str, ...] = ()
    amplitude_db: tuple[float, ...] = ()
    phase_deg: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.elements.ungrouped is not self.elements or self.elements.is_paired:
            raise InputError("Group the elements first, and once: Subarrays takes a plain array.")
        names = tuple(str(name).strip() for name in self.groups)
        if self.block is not None:
            cut = tuple(map(str, block_groups(self.elements, self.block) + 1))
            if names not in ((), cut):
                raise InputError("Give subarrays a block size or groups, not both.")
            object.__setattr__(self, "block", tuple(map(int, self.block)))
            names = cut
        count = len(self.elements)
        for name, values in (
            ("groups", names),
            ("amplitude_db", tuple(map(float, self.amplitude_db)) or (0.0,) * count),
            ("phase_deg", tuple(map(float, self.phase_deg)) or (0.0,) * count),
        ):
            if len(values) != count:
                raise InputError(f"{name} has {len(values)} values for {count} elements.")
            object.__setattr__(self, name, values)
        self._check()

    def _check(self) -> None:
        require_range("The subarrays' tilt", self.tilt_deg, -MAX_TILT_DEG, MAX_TILT_DEG, "°")
        if "" in self.groups:
            raise InputError(f"Element {self.groups.index('') + 1} belongs to no subarray.")
        spellings: dict[str, str] = {}
        for port in self.ports:
            if (first := spellings.setdefault(_plain(port), port)) != port:
                raise InputError(
                    f"The subarrays {first!r} and {port!r} differ only in spelling. Write them "
                    "alike, or name them apart."
                )
        for name, values, limit, unit in (
            ("amplitude", self.amplitude_db, MAX_INNER_DB, " dB"),
            ("phase", self.phase_deg, 1e6, "°"),
        ):
            worst = int(np.abs(values).argmax())  # a NaN counts as the largest
            what = f"The inner {name} of element {worst + 1}"
            require_range(what, values[worst], -limit, limit, unit)

    @property
    def _inner(self) -> Array | ImportedArray:
        return self.elements

    @cached_property
    def ports(self) -> tuple[str, ...]:
        """The groups' names: ascending if all are numbers, or else as they first appear."""
        names = list(dict.fromkeys(self.groups))
        numbered = all(name.isdecimal() and len(name) < 10 for name in names)
        return tuple(sorted(names, key=int) if numbered else names)

    @cached_property
    def port_of(self) -> Ints:
        """The index of each element's port (E,)."""
        index = {name: number for number, name in enumerate(self.ports)}
        return np.array([index[name] for name in self.groups])

    def _sums(self, values: Any) -> Real:
        """A value of each element (E,), summed over each group (N,)."""
        return np.bincount(self.port_of, np.asarray(values, float))

    @cached_property
    def positions_wl(self) -> Any:
        """The middle of each group, which switching an element off does not move."""
        sums = np.column_stack([self._sums(axis) for axis in self.elements.coordinates_wl.T])
        centres = (sums / np.bincount(self.port_of)[:, None]).round(12) + 0.0
        return tuple(map(tuple, centres.tolist()))

    @cached_property
    def enabled(self) -> tuple[bool, ...]:  # type: ignore[override]
        """A port is on while any of its elements is."""
        return tuple((self._sums(self.elements.enabled) > 0).tolist())

    @cached_property
    def _offsets_wl(self) -> Real:
        return self.elements.coordinates_wl - self.coordinates_wl[self.port_of]

    @property
    def tilt_axis(self) -> str:
        return "y" if np.abs(self._offsets_wl[:, 1]).max() > _IN_A_ROW_WL / 2 else "x"

    @cached_property
    def inner_phase_deg(self) -> Real:
        """Each element's inner phase (E,), the tilt's included, not wrapped."""
        along_wl = self._offsets_wl[:, "xy".index(self.tilt_axis)]
        return np.array(self.phase_deg) - 360 * along_wl * np.sin(np.radians(self.tilt_deg))

    @cached_property
    def inner_weights(self) -> Complex:
        """What each element (E,) gets of a unit wave into its port. One that is off gets none."""
        fed = np.array(self.elements.enabled) | ~np.array(self.enabled)[self.port_of]
        amplitude = fed * 10 ** (np.array(self.amplitude_db) / 20)
        amplitude /= np.sqrt(self._sums(amplitude**2))[self.port_of]
        return amplitude * np.exp(1j * np.radians(self.inner_phase_deg))

    def divider(self) -> Any:
        """The sparse T (E, N): the elements are fed T w, and Tᴴ T = I."""
        from scipy.sparse import csr_array

        return csr_array((self.inner_weights, (np.arange(self.port_of.size), self.port_of)))

    @property
    def ungrouped(self) -> Array | ImportedArray:
        return self.elements

    @property
    def subarrays(self) -> Self:
        return self

    def element_weights(self, weights: Complex) -> Complex:
        return self.inner_weights * weights[self.port_of]

    def port_weights(self, element_weights: Complex) -> Complex:
        return self.divider().conj().T @ element_weights

    @cached_property
    def efficiency(self) -> tuple[float, ...]:
        shares = np.abs(self.inner_weights) ** 2
        return tuple(self._sums(shares * self.elements.efficiency).tolist())

    @cached_property
    def scattering(self) -> Complex | None:
        """Tᵀ S T, for a divider that is matched and reciprocal."""
        if (elements := self.elements.scattering) is None:
            return None
        divider = self.divider()
        return divider.T @ (elements @ divider)

    @property
    def description(self) -> str:
        sizes = np.bincount(self.port_of)
        size = f"{sizes[0]}" if not np.ptp(sizes) else f"{sizes.min()} to {sizes.max()}"
        size = "{} × {}".format(*self.block) if self.block else size
        tilt = f", tilted {self.tilt_deg:g}° in {self.tilt_axis}" if self.tilt_deg else ""
        return f"{self.elements.description}, in subarrays of {size}{tilt}"

    def at_frequency(self, frequency_hz: float) -> Self:
        """The same physical array. Delays keep the tilt, and fixed phases let it squint."""
        elements, own_hz = self.elements.at_frequency(frequency_hz), self.frequency_hz
        ratio = frequency_hz / own_hz if self.delays and own_hz else 1.0
        phase_deg = tuple(self.inner_phase_deg * ratio)
        return replace(self, elements=elements, block=None, tilt_deg=0.0, phase_deg=phase_deg)

    def with_elements(self, elements: Array | ImportedArray) -> Self:
        """Grouped alike. Blocks are cut afresh, unless elements were only moved off the lattice."""
        same_count = len(elements) == len(self.elements)
        if same_count and elements.positions_wl == self.elements.positions_wl:
            return replace(self, elements=elements)
        if self.block is None:
            if not same_count:
                raise InputError(
                    f"The subarrays are listed for {len(self.elements)} elements, not "
                    f"{len(elements)}. Undo the grouping first, or group in blocks."
                )
            return replace(self, elements=elements)
        if same_count and elements.layout is None:
            return replace(self, elements=elements, block=None)
        fresh = replace(self, elements=elements, groups=(), amplitude_db=(), phase_deg=())
        if any(self.amplitude_db) or any(self.phase_deg):
            if fresh.groups != self.groups:
                raise InputError(
                    "The inner weights in the table belong to the present layout. "
                    "Undo the grouping first."
                )
            return replace(self, elements=elements)
        return fresh

    def joined(self, members: Collection[int]) -> Self:
        """With these elements as a subarray of their own. Numbered ports are numbered afresh."""
        if len(members) < 2:
            raise InputError("Select the elements of one subarray first, at least two.")
        name = "" if all(port.isdecimal() for port in self.ports) else next(self._free_names())
        names = [name if n in members else old for n, old in enumerate(self.groups)]
        if not name:
            numbers = {old: str(n) for n, old in enumerate(dict.fromkeys(names), 1)}
            names = [numbers[old] for old in names]
        return replace(self, block=None, groups=tuple(names))

    def _free_names(self) -> Iterator[str]:
        taken = set(self.groups)
        return (name for name in map(str, itertools.count(1)) if name not in taken)

    def picked(self, elements: Array, origins: list[int | None]) -> Self:
        """For ``elements`` that come from these of the old ones. A new one gets its own port."""
        free = self._free_names()
        return replace(
            self,
            elements=elements,
            block=None,
            groups=tuple(next(free) if i is None else self.groups[i] for i in origins),
            amplitude_db=tuple(0.0 if i is None else self.amplitude_db[i] for i in origins),
            phase_deg=tuple(0.0 if i is None else self.phase_deg[i] for i in origins),
        )
