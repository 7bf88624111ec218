"""The rows of the compliance table: what was asked, what was achieved, and the margin."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Self

from pgui.synthesis.margin import MET_TOLERANCE_DB, Place, RequirementKind

__all__ = ["COLUMNS", "LABELS", "Place", "Requirement", "RequirementKind", "worst_of"]

COLUMNS = ("Requirement", "Asked", "Achieved", "Margin", "Verdict", "Worst at")
"""The headings of ``Requirement.cells``."""
PERCENT, PORTS = "%", "ports"
_DECIMALS = {PERCENT: 1, PORTS: 0}
LABELS = {
    RequirementKind.SLL: "Sidelobes",
    RequirementKind.RIPPLE: "Ripple",
    RequirementKind.MASK: "Mask ceiling",
    RequirementKind.MASK_DBI: "Mask ceiling in dBi",
    RequirementKind.CROSS_POLAR: "Cross-polar gain",
    RequirementKind.BACK: "Back lobe",
    RequirementKind.REFLECTION: "Active reflection",
    RequirementKind.NULL: "Null depth",
}
"""Of the ceilings that a request has only one of. A keep-out is labelled with its number."""
_NOWHERE = Place()
_SUBJECTS = {
    RequirementKind.SLL: "the sidelobes reach",
    RequirementKind.RIPPLE: "the ripple reaches",
    RequirementKind.MASK: "the gain under the mask's ceiling reaches",
    RequirementKind.MASK_DBI: "the gain under the mask's dBi ceiling reaches",
    RequirementKind.CROSS_POLAR: "the cross-polar gain reaches",
    RequirementKind.BACK: "the gain behind the array reaches",
    RequirementKind.REFLECTION: "the active reflection reaches",
    RequirementKind.NULL: "the gain in the null reaches",
    RequirementKind.AXIAL_RATIO: "the axial ratio reaches",
}
"""How the sentence on a miss begins, where the label alone would read badly."""


@dataclass(frozen=True)
class Requirement:
    """One row of the compliance table.

    ``asked`` and ``achieved`` are in ``unit``, which is the one that the request was given in.
    ``asked`` is a minimum if ``is_minimum``, and otherwise a maximum. ``achieved`` is None where
    there is nothing to measure, as for the sidelobes of a pattern that has none. ``margin_db`` is
    what is left to spare, and negative for a miss. It is None if ``achieved`` is, and for a row
    that is not in decibels. ``worst_at`` is the direction, frequency or port at which the margin
    is least.
    """

    kind: RequirementKind
    label: str
    asked: float
    achieved: float | None
    unit: str
    margin_db: float | None
    met: bool
    worst_at: Place = _NOWHERE
    is_minimum: bool = False

    @classmethod
    def at_most(
        cls,
        kind: RequirementKind,
        label: str,
        asked: float,
        achieved: float | None,
        unit: str = "dB",
        worst_at: Place = _NOWHERE,
    ) -> Self:
        """A maximum in any decibel unit. The arguments are the fields of the same names."""
        margin_db = None if achieved is None else float(asked - achieved)
        met = margin_db is None or margin_db >= -MET_TOLERANCE_DB
        return cls(kind, label, asked, achieved, unit, margin_db, met, worst_at)

    @classmethod
    def at_least(
        cls,
        kind: RequirementKind,
        label: str,
        asked: float,
        achieved: float,
        unit: str = "dB",
        worst_at: Place = _NOWHERE,
    ) -> Self:
        """A minimum in any decibel unit. The arguments are the fields of the same names."""
        margin_db = float(achieved - asked)
        met = margin_db >= -MET_TOLERANCE_DB
        return cls(kind, label, asked, achieved, unit, margin_db, met, worst_at, is_minimum=True)

    @property
    def rank(self) -> tuple[bool, float]:
        """A key that sorts the worst row first: the misses, and then by margin in dB."""
        return self.met, math.inf if self.margin_db is None else self.margin_db

    def _with_unit(self, number: str) -> str:
        return f"{number}{PERCENT}" if self.unit == PERCENT else f"{number} {self.unit}"

    @property
    def asked_text(self) -> str:
        """Such as "≤ -25 dB"."""
        return ("≥ " if self.is_minimum else "≤ ") + self._with_unit(f"{round(self.asked, 2):zg}")

    @property
    def achieved_text(self) -> str:
        if self.achieved is None:
            return "none"
        return self._with_unit(f"{self.achieved:z.{_DECIMALS.get(self.unit, 2)}f}")

    @property
    def margin_text(self) -> str:
        """With its sign. A row that is met to within the tolerance shows no negative margin."""
        if self.unit == PERCENT and self.achieved is not None:
            return f"{self.achieved - self.asked:+z.1f} points"
        if self.margin_db is None:
            return ""
        return f"{max(self.margin_db, 0) if self.met else self.margin_db:+z.2f} dB"

    @property
    def cells(self) -> tuple[str, ...]:
        """The row as text, under ``COLUMNS``."""
        verdict = "✓ Met" if self.met else "✕ Not met"
        figures = self.asked_text, self.achieved_text, self.margin_text
        return self.label, *figures, verdict, str(self.worst_at)

    @property
    def miss_text(self) -> str:
        """The row as a warning, for a row that is not met."""
        where = f" That is at {self.worst_at}." if str(self.worst_at) else ""
        if self.kind is RequirementKind.HOLE:
            if self.is_minimum:
                return f"Not met: the mainlobe has a null.{where}"
            return f"Not met: the mainlobe has a hole {self.achieved:.1f} dB deep.{where}"
        if self.kind is RequirementKind.DEAD_PORTS:
            return f"Not met: the calibration marks {self.worst_at} as dead, but it is switched on."
        subject = _SUBJECTS.get(self.kind, f"{self.label} is")
        asked = self._with_unit(f"{round(self.asked, 2):zg}")
        return f"Not met: {subject} {self.achieved_text}, where {asked} is asked.{where}"

    def as_dict(self) -> dict[str, Any]:
        """The row for JSON. ``worst_at`` holds only the parts that have a meaning."""
        place = {key: value for key, value in asdict(self.worst_at).items() if value is not None}
        return asdict(self) | {"kind": self.kind.value, "worst_at": place}

    def __str__(self) -> str:
        margin = f", margin {self.margin_text}" if self.margin_text else ""
        return f"{self.label}: {self.achieved_text} (asked {self.asked_text}{margin})"


def worst_of(rows: Iterable[Requirement]) -> Requirement | None:
    """Of these ``rows``, the one with the least to spare. None if there are no rows."""
    return min(rows, key=lambda row: row.rank, default=None)
