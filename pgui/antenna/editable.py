"""The array that the user lays out: equal elements at free positions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna import geometry, orientation
from pgui.antenna.base import ArrayBase, Position
from pgui.antenna.elements import Element, Isotropic, Tabulated
from pgui.antenna.frequencies import same_frequency
from pgui.antenna.layouts import Layout, recognize
from pgui.antenna.patterns import PatternSet
from pgui.common import LIGHT_SPEED, Complex, InputError, Real, require_choice, require_range


@dataclass(frozen=True)
class Array(ArrayBase):
    """Equal elements at free positions.

    ``positions_wl`` takes x, or rows of x, y or x, y, z. ``unit`` is how positions are shown,
    and so which of wavelengths and millimetres stay fixed when the frequency changes.

    ``normals`` are rows of nx, ny, nz, of any length: the way that each element faces, or +z.
    ``rolls_deg`` first turn each about its own axis, from +x towards +y.
    """

    positions_wl: Any
    element: Element = field(default_factory=Isotropic)
    enabled: tuple[bool, ...] = ()
    efficiency: tuple[float, ...] = ()
    frequency_hz: float | None = None
    unit: str = "wl"
    normals: tuple[Position, ...] = ()
    rolls_deg: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        self._settle(enabled=True, efficiency=1.0)
        geometry.check_positions(self.coordinates_wl)
        object.__setattr__(self, "normals", orientation.as_normals(self.normals, len(self)))
        object.__setattr__(self, "rolls_deg", orientation.as_rolls(self.rolls_deg, len(self)))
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
        cls,
        nx: int,
        ny: int,
        spacing_wl: float | tuple[float, float] = 0.5,
        triangular: bool = False,
        outline: str = "rectangle",
        **options: Any,
    ) -> Self:
        """A rectangular or triangular lattice in the x-y plane, with one spacing or x's and y's.

        The ``outline`` may also be "ellipse" or "circle".
        """
        return cls(geometry.grid(nx, ny, spacing_wl, triangular, outline), **options)

    @classmethod
    def ring(cls, count: int, radius_wl: float, **options: Any) -> Self:
        """A ring in the x-y plane, from +x towards +y."""
        return cls(geometry.ring(count, geometry.ring_spacing_wl(count, radius_wl)), **options)

    @classmethod
    def cylinder(
        cls,
        columns: int,
        rows: int = 1,
        spacing_wl: float | tuple[float, float] = 0.5,
        arc_deg: float | None = None,
        **options: Any,
    ) -> Self:
        """Elements that face outward: ``columns`` of them round the y axis, in each of ``rows``.

        One row is a ring in the x-z plane. ``spacing_wl`` is measured along the surface: one
        number, or that within a row and that between rows. With ``arc_deg`` the columns span only
        that angle, centred on +z. ``options`` are the array's other fields.
        """
        positions, normals = geometry.cylinder(columns, rows, spacing_wl, arc_deg)
        return cls(positions, normals=orientation.as_normals(normals, len(normals)), **options)

    @property
    def editable(self) -> Self:
        return self

    @cached_property
    def layout(self) -> Layout | None:
        return recognize(self.coordinates_wl, self.normal_vectors if self.normals else None)

    @property
    def unrolled_wl(self) -> Real:
        if (layout := self.layout) is None or not layout.is_curved:
            return self.coordinates_wl
        return geometry.grid(layout.count, layout.rows, layout.spacings_wl)

    @property
    def has_turned_elements(self) -> bool:
        return bool(self.normals)

    @property
    def normal_vectors(self) -> Real:
        """Every element's unit normal (N, 3)."""
        normals = np.array(self.normals or (orientation.BROADSIDE,) * len(self))
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)

    @property
    def roll_angles_deg(self) -> Real:
        """Every element's roll (N,)."""
        return np.array(self.rolls_deg or (0.0,) * len(self))

    @cached_property
    def rotations(self) -> Real | None:
        """Every element's rotation (N, 3, 3), or None if none is turned or rolled."""
        if not (self.normals or self.rolls_deg):
            return None
        return orientation.rotations(self.normal_vectors, self.roll_angles_deg)

    def oriented(
        self, normals: ArrayLike | None = None, rolls_deg: ArrayLike | None = None
    ) -> Self:
        """With other ``normals`` (N, 3) or ``rolls_deg`` (N,). What is left out stays."""
        changes: dict[str, Any] = {"normals": normals, "rolls_deg": rolls_deg}
        return replace(self, **{name: new for name, new in changes.items() if new is not None})

    def sequentially_rotated(self) -> Self:
        """With each group of 2 × 2 elements, or of four in a row, rolled by 0°, 90°, 180°, 270°."""
        rolls_deg = orientation.sequential_rolls_deg(self.coordinates_wl, self.normal_vectors)
        return self.oriented(rolls_deg=rolls_deg)

    @cached_property
    def is_sequentially_rotated(self) -> bool:
        return bool(self.rolls_deg) and self.rolls_deg == self.sequentially_rotated().rolls_deg

    @property
    def description(self) -> str:
        return str(self.element)

    @cached_property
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

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        """The frequencies that its data holds, or None where any will do."""
        return self.element.held_frequencies_hz

    @property
    def scattering(self) -> Complex | None:
        """S (N, N) of the ports: equal elements have none."""
        return None

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.element.warnings

    @property
    def reaches_behind(self) -> bool:
        """Whether data or model tells the gain behind the array."""
        return self.element.reaches_behind or self.has_turned_elements

    def at_frequency(self, frequency_hz: float) -> Self:
        """The same physical array at another frequency."""
        if self.frequency_hz is None:
            raise InputError("A band needs the frequency at which the positions are given.")
        require_range("The frequency", frequency_hz, 1e3, 1e15, " Hz")
        return replace(
            self,
            positions_wl=self.coordinates_wl * (frequency_hz / self.frequency_hz),
            element=self.element.at_frequency(frequency_hz),
            frequency_hz=frequency_hz,
        )

    def with_frequency(self, frequency_hz: float) -> Self:
        """Designed for another frequency: the positions stay as they are in ``unit``."""
        require_range("The frequency", frequency_hz, 1e3, 1e15, " Hz")
        scale = frequency_hz / self.frequency_hz if self.unit == "mm" and self.frequency_hz else 1
        held = self.held_frequencies_hz or ()
        is_held = any(same_frequency(frequency_hz, each) for each in held)
        return replace(
            self,
            positions_wl=self.coordinates_wl * scale,
            element=self.element.at_frequency(frequency_hz) if is_held else self.element,
            frequency_hz=frequency_hz,
        )

    def with_positions(self, positions_wl: ArrayLike) -> Self:
        """A new layout of the same element, all switched on, lossless and facing +z."""
        return replace(
            self, positions_wl=positions_wl, enabled=(), efficiency=(), normals=(), rolls_deg=()
        )

    def with_layout(self, layout: Layout) -> Self:
        """In a regular layout. Sequential rotation is kept, and so is each element's switch,
        efficiency and roll if their number stays the same."""
        positions, normals = layout.positions_wl(), layout.normals()
        if len(positions) == len(self):
            array = replace(self, positions_wl=positions).oriented(normals)
        else:
            array = self.with_positions(positions).oriented(normals)
        return array.sequentially_rotated() if self.is_sequentially_rotated else array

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
            normals=self.normals and tuple(self.normals[i] for i in indices),
            rolls_deg=self.rolls_deg and tuple(self.rolls_deg[i] for i in indices),
        )

    def extended(self) -> Self:
        """With one more element, half a wavelength beyond the one furthest along x, and facing
        the same way."""
        furthest = int(np.argmax(self.coordinates_wl[:, 0]))
        last = self.coordinates_wl[furthest]
        return replace(
            self,
            positions_wl=[*self.positions_wl, (last[0] + 0.5, last[1], last[2])],
            enabled=(*self.enabled, True),
            efficiency=(*self.efficiency, 1.0),
            normals=self.normals and (*self.normals, self.normals[furthest]),
            rolls_deg=self.rolls_deg and (*self.rolls_deg, 0.0),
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
        array = self._picked(indices.tolist(), positions)
        normals, rolls_deg = array.normal_vectors, array.roll_angles_deg
        normals[: imaged.size, axis] *= -1
        rolls_deg[: imaged.size] *= -1
        return array.oriented(normals, rolls_deg)
