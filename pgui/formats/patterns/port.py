"""What every pattern reader yields, and the limits that they share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.common import Complex, InputError, Real

MAX_DIRECTIONS = 7_000_000
"""For each pattern: a little over a 0.1° sphere."""
MAX_FREQUENCIES = 10_000
BEYOND_ANY_HZ = 1e30
"""A damaged frequency is held here, where it is refused, so that no unit makes it overflow."""
_MAX_VOLTS = 1e15
"""No antenna comes near this, and its square still fits single precision."""

Part: TypeAlias = Literal["field", "magnitude", "phase", "re", "im"]
NORMALIZED_APART = (
    "Each port seems normalized to its own peak, which loses the level between ports. Export the "
    "levels as they are, or all against one reference."
)
SCATTERED = (
    "holds a radar cross section: scattered fields, not a port's pattern. Export the far field "
    "with one port driven, and no incident wave."
)


@dataclass(frozen=True, eq=False)
class PortPattern:
    """What one file holds of one port at one frequency.

    ``components`` are (T, P). ``part`` says how much of the field they are: a phase is held as
    unit phasors, and an imaginary part with its j. With ``absolute``, the level is known. With
    ``in_volts``, it is that of a field, which an incident power turns into gain; an absolute level
    that is not in volts is a gain, scaled to 1 W. ``origin_m`` is the phase reference.
    A ``measured`` pattern has angles of its own, and may not state its plane (``states_phi``).
    With ``level_is_guessed``, only the size of its dB told whether it is absolute.
    ``why_relative`` tells the user how to get an absolute level, where there is none.
    ``set_warnings`` apply only if it is used together with other ports, and ``warnings`` always.
    """

    path: Path
    name: str
    grid: AngleGrid
    components: dict[str, Complex]
    frequency_hz: float | None = None
    part: Part = "field"
    absolute: bool = True
    in_volts: bool = True
    incident_power_w: float | None = None
    accepted_power_w: float | None = None
    radiated_power_w: float | None = None
    origin_m: tuple[float, ...] | None = None
    measured: bool = False
    states_phi: bool = True
    level_is_guessed: bool = False
    frequency_is_named: bool = False
    why_relative: str = ""
    notes: tuple[str, ...] = ()
    set_warnings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.frequency_hz is not None and not 1e3 <= self.frequency_hz <= 1e15:
            raise InputError(
                f"{self.path}: {self.frequency_hz:g} Hz is no frequency of an antenna."
            )

    @property
    def has_phase(self) -> bool:
        return self.part in ("field", "phase")

    @property
    def planes(self) -> tuple[float, ...]:
        """Its values of φ, rounded so that they compare."""
        return tuple((self.grid.phi_deg.round(4) + 0.0).tolist())

    @property
    def samples(self) -> int:
        return sum(data.size for data in self.components.values())

    @property
    def content(self) -> str:
        """In words, for messages and to compare."""
        part = {
            "field": "",
            "magnitude": " without phase",
            "phase": " as phase alone",
            "re": " as real part alone",
            "im": " as imaginary part alone",
        }[self.part]
        relative = not self.absolute and self.part != "phase"
        return ", ".join(sorted(self.components)) + part + " (relative)" * relative


def check_counts(path: Path, thetas: float, phis: float) -> int:
    """The number of directions that a header announces, if it is within the limit."""
    if min(thetas, phis) < 1 or thetas != int(thetas) or phis != int(phis):
        raise InputError(f"{path}: {thetas:g} × {phis:g} is not a count of θ and φ samples.")
    if thetas * phis > MAX_DIRECTIONS:
        raise InputError(
            f"{path} announces {thetas:,.0f} × {phis:,.0f} directions; the limit is "
            f"{MAX_DIRECTIONS:,} for each pattern. Export with a wider step."
        )
    return int(thetas * phis)


def in_single_precision(path: Path, field: Complex) -> Complex:
    if not max(np.abs(field.real).max(), np.abs(field.imag).max()) < _MAX_VOLTS:
        raise InputError(f"{path} holds fields over 10¹⁵ V. It is damaged.")
    return field.astype(np.complex64)


def complex_columns(values: Real) -> tuple[Complex, Complex]:
    """Two components from values (..., 4): re and im of the first, then of the second."""
    pairs = np.ascontiguousarray(values, float).view(complex)
    return pairs[..., 0], pairs[..., 1]


def spherical_columns(values: Real) -> dict[str, Complex]:
    """Components from values (..., 4): re Eθ, im Eθ, re Eφ, im Eφ."""
    return dict(zip(("theta", "phi"), complex_columns(values), strict=True))


def from_decibels(level_db: Real) -> Real:
    """The amplitude. A damaged level is held where ``in_single_precision`` refuses it."""
    return 10 ** (np.minimum(level_db, 400) / 20)
