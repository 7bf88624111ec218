"""The two kinds of array: one that the user lays out, and one that comes with its patterns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna import geometry
from pgui.antenna.elements import Element, Isotropic, Tabulated
from pgui.antenna.patterns import PatternSet
from pgui.common import LIGHT_SPEED, InputError, Ints, Real, require_choice, require_range

Position: TypeAlias = tuple[float, float, float]


def as_positions(values: ArrayLike) -> tuple[Position, ...]:
    given = np.asarray(values, float)
    given = given[:, None] if given.ndim == 1 else given
    if given.ndim != 2 or not 1 <= given.shape[1] <= 3:
        raise InputError("Positions need one, two or three coordinates for each element.")
    require_range("The number of elements", len(given), 1, geometry.MAX_PORTS)
    return tuple(map(tuple, (np.pad(given, ((0, 0), (0, 3 - given.shape[1]))) + 0.0).tolist()))


class _Elements:
    """What both kinds of array share. Values are held in tuples, so arrays compare and hash."""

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


@dataclass(frozen=True)
class Array(_Elements):
    """Equal elements at free positions.

    ``positions_wl`` takes x, or rows of x, y or x, y, z. ``unit`` is how positions are shown,
    and so which of wavelengths and millimetres stay fixed when the frequency changes.
    """

    positions_wl: Any
    element: Element = field(default_factory=Isotropic)
    enabled: tuple[bool, ...] = ()
    efficiency: tuple[float, ...] = ()
    frequency_hz: float | None = None
    unit: str = "wl"

    def __post_init__(self) -> None:
        self._settle(enabled=True, efficiency=1.0)
        geometry.check_positions(self.coordinates_wl)
        for number, efficiency in enumerate(self.efficiency, 1):
            require_range(f"The efficiency of element {number}", efficiency, 0.001, 1)
        require_choice("The unit", self.unit, ("wl", "mm"))
        if self.frequency_hz is not None:
            require_range("The frequency", self.frequency_hz, 1e3, 1e15, " Hz")
        elif self.unit == "mm":
            raise InputError("Positions in millimetres need a frequency.")

    @classmethod
    def uniform(cls, count: int, spacing_wl: float = 0.5, **options: Any) -> Self:
        """A line along x."""
        return cls(geometry.grid(count, 1, spacing_wl), **options)

    @classmethod
    def grid(
        cls, nx: int, ny: int, spacing_wl: float = 0.5, triangular: bool = False, **options: Any
    ) -> Self:
        """A rectangular or triangular lattice in the x-y plane."""
        return cls(geometry.grid(nx, ny, spacing_wl, triangular), **options)

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(str(number) for number in range(1, len(self) + 1))

    @property
    def patterns(self) -> PatternSet | None:
        return self.element.patterns if isinstance(self.element, Tabulated) else None

    @property
    def units_per_wl(self) -> float:
        if self.unit == "mm" and self.frequency_hz:
            return 1e3 * LIGHT_SPEED / self.frequency_hz
        return 1.0

    def with_frequency(self, frequency_hz: float) -> Self:
        require_range("The frequency", frequency_hz, 1e3, 1e15, " Hz")
        scale = frequency_hz / self.frequency_hz if self.unit == "mm" and self.frequency_hz else 1
        return replace(self, positions_wl=self.coordinates_wl * scale, frequency_hz=frequency_hz)

    def with_positions(self, positions_wl: ArrayLike) -> Self:
        """A new layout of the same element, all switched on and lossless."""
        return replace(self, positions_wl=positions_wl, enabled=(), efficiency=())

    def moved(self, index: int, position_wl: Sequence[float]) -> Self:
        positions = self.coordinates_wl.copy()
        positions[index, : len(position_wl)] = position_wl
        return replace(self, positions_wl=positions)

    def _picked(self, indices: Sequence[int], positions_wl: ArrayLike) -> Self:
        return replace(
            self,
            positions_wl=positions_wl,
            enabled=tuple(self.enabled[i] for i in indices),
            efficiency=tuple(self.efficiency[i] for i in indices),
        )

    def extended(self) -> Self:
        """With one more element, half a wavelength beyond the one furthest along x."""
        last = self.coordinates_wl[np.argmax(self.coordinates_wl[:, 0])]
        return replace(
            self,
            positions_wl=[*self.positions_wl, (last[0] + 0.5, last[1], last[2])],
            enabled=(*self.enabled, True),
            efficiency=(*self.efficiency, 1.0),
        )

    def without(self, indices: Iterable[int]) -> Self:
        kept = sorted(set(range(len(self))) - set(indices))
        return self._picked(kept, self.coordinates_wl[kept])

    def mirrored(self, axis: int = 0) -> Self:
        """Symmetric about zero on ``axis``: the + side is kept and its image replaces the - side.

        An array wholly on the - side is kept instead.
        """
        along = self.coordinates_wl[:, axis]
        along = along if along.max() > geometry.COINCIDENT_WL else -along
        kept = np.flatnonzero(along > -geometry.COINCIDENT_WL)
        imaged = np.flatnonzero(along > geometry.COINCIDENT_WL)[::-1]
        indices = np.concatenate([imaged, kept])
        positions = self.coordinates_wl[indices]
        positions[: imaged.size, axis] *= -1
        return self._picked(indices.tolist(), positions)


@dataclass(frozen=True)
class ImportedArray(_Elements):
    """Ports with their own active element patterns, which belong to this geometry.

    ``includes_phase`` tells whether the patterns hold the position phase e^{+jk r·u}; if not, it
    is added from ``positions_wl``. ``notes`` say what the import assumed, ``warnings`` what
    its checks found.
    """

    patterns: PatternSet
    positions_wl: Any
    includes_phase: bool
    incident_power_w: tuple[float, ...] = ()
    enabled: tuple[bool, ...] = ()
    terminals: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._settle(enabled=True, incident_power_w=1.0)
        if len(self) != len(self.ports):
            raise InputError(f"There are {len(self)} positions for {len(self.ports)} ports.")
        geometry.check_positions(self.coordinates_wl, allow_coincident=True)
        for port, power in zip(self.ports, self.incident_power_w, strict=True):
            require_range(f"The incident power of {port}", power, 1e-15, 1e9, " W")

    @property
    def ports(self) -> tuple[str, ...]:
        return self.patterns.ports

    @property
    def frequency_hz(self) -> float | None:
        return self.patterns.frequency_hz


AnyArray: TypeAlias = Array | ImportedArray
