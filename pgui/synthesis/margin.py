"""How near weights come to one limit, and where."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import StrEnum

MET_TOLERANCE_DB = 0.01
"""A level counts as met up to this far over its limit: the last digit that is shown."""


class RequirementKind(StrEnum):
    """What a row of the compliance table is about. The values are the ``kind`` in JSON."""

    G0 = "g0"
    EIRP = "eirp"
    SLL = "sll"
    KEEP_OUT = "keep_out"
    RIPPLE = "ripple"
    MASK = "mask"
    MASK_DBI = "mask_dbi"
    CROSS_POLAR = "cross_polar"
    BACK = "back"
    REFLECTION = "reflection"
    YIELD = "yield"
    HOLE = "hole"
    DEAD_PORTS = "dead_ports"
    NULL = "null"
    AXIAL_RATIO = "axial_ratio"
    G_OVER_T = "g_over_t"
    ENVELOPE = "envelope"
    OTHER = "other"


@dataclass(frozen=True)
class Place:
    """Where a figure is at its worst. A part that has no meaning is None: ``phi_deg`` on a cut,
    ``frequency_hz`` without a band, and ``port`` for a figure of the pattern."""

    theta_deg: float | None = None
    phi_deg: float | None = None
    frequency_hz: float | None = None
    port: str | None = None

    def __str__(self) -> str:
        parts = [f"port {self.port}"] if self.port is not None else []
        for symbol, angle_deg in (("θ", self.theta_deg), ("φ", self.phi_deg)):
            if angle_deg is not None:
                parts.append(f"{symbol} = {round(angle_deg, 1) + 0.0:g}°")
        if self.frequency_hz is not None:
            parts.append(f"{self.frequency_hz / 1e9:.6g} GHz")
        return ", ".join(parts)


@dataclass(frozen=True)
class Margin:
    """The worst place of a limit. Levels in dB are relative to G0, unless ``port`` is given.

    ``limit_db`` is None for what is only measured. ``phi_deg`` is None on a cut, and
    ``frequency_hz`` without a band. ``kind`` is that of its row in the compliance table.
    """

    name: str
    level_db: float
    limit_db: float | None
    unit: str = "dB"
    theta_deg: float | None = None
    phi_deg: float | None = None
    frequency_hz: float | None = None
    port: str | None = None
    kind: RequirementKind | None = None

    @property
    def margin_db(self) -> float:
        """How far under its limit the level lies; negative if over."""
        return math.inf if self.limit_db is None else self.limit_db - self.level_db

    @property
    def met(self) -> bool:
        return self.margin_db >= -MET_TOLERANCE_DB

    @property
    def worst_at(self) -> Place:
        return Place(self.theta_deg, self.phi_deg, self.frequency_hz, self.port)

    @property
    def place(self) -> str:
        return str(self.worst_at)

    def __str__(self) -> str:
        return f"{round(self.margin_db, 2) + 0.0:.2f} dB ({self.name}, at {self.place})"
