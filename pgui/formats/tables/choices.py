"""The user's answers to what a table leaves open."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pgui.common import InputError
from pgui.formats.units import UNIT_KINDS, unit_named

NO_COLUMN = "none"
PATTERN_PREFIX = "pattern."
"""An answer whose name begins so is for the tables of patterns alone."""


@dataclass(frozen=True)
class TableChoices:
    """``units`` serve the columns that state none.

    ``columns`` gives, for a quantity's name, a column's title, its number from 1, or "none".
    ``used`` collects the answers that were needed. The ``contested`` names are those that other
    tables take beside a table of patterns, which then takes them only with ``PATTERN_PREFIX``.
    ``in_dbi`` keeps that the user's dB were given as dBi.
    """

    units: Sequence[str] = ()
    columns: Mapping[str, str | int] = field(default_factory=dict)
    sheet: str | None = None
    used: set[str] = field(default_factory=set, compare=False, repr=False)
    contested: frozenset[str] = frozenset()
    in_dbi: bool = False

    def __post_init__(self) -> None:
        given = self.units.split(",") if isinstance(self.units, str) else self.units
        units = [unit_named(unit) for unit in given]
        for word, unit in zip(given, units, strict=True):
            if unit is None:
                known = ", ".join(unit for kind in UNIT_KINDS for unit in kind)
                raise InputError(f"The unit must be one of {known}, not {word!r}.")
        for kind in UNIT_KINDS:
            if len(same := [unit for unit in kind if unit in units]) > 1:
                raise InputError(f"Give one unit of a kind, not both {same[0]} and {same[1]}.")
        in_dbi = self.in_dbi or "dbi" in (word.strip().casefold() for word in given)
        object.__setattr__(self, "units", tuple(units))
        object.__setattr__(self, "in_dbi", in_dbi)

    @classmethod
    def of(
        cls, unit: str | None, columns: Mapping[str, str | int] | None, sheet: str | None
    ) -> TableChoices:
        """From keywords that may each be None. ``unit`` may list several, as ``dB,rad``."""
        return cls(unit or (), columns or {}, sheet)

    @property
    def unused(self) -> list[str]:
        """The answers that no table has needed."""
        given = [*self.units, *self.columns, *filter(None, [self.sheet])]
        return [answer for answer in given if answer not in self.used]
