"""Which column of a table holds which quantity, and in which unit. What is unclear is asked."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import numpy as np

from pgui.common import InputError, Real, list_some
from pgui.formats.tables.cells import (
    column_key,
    looks_numeric,
    parse_complex,
    parse_number,
    parse_switch,
)
from pgui.formats.tables.choices import NO_COLUMN, TableChoices
from pgui.formats.tables.quantities import (
    ALTERED_UNIT,
    ENABLED,
    EXACT,
    UNKNOWN_UNIT,
    Quantity,
    naming,
    unit_said_in,
)
from pgui.formats.tables.sheets import Heading, Sheet, any_heading, find_heading
from pgui.formats.tables.table import Table, read_sheets, table_under
from pgui.formats.units import HERTZ, LENGTH_UNITS, unit_named

__all__ = [
    "Columns", "Layout", "TableChoices", "UnclearTableError", "candidates", "chosen_place",
    "read_columns", "the_one",
]  # fmt: skip

_MAX_LEVEL_DB = 600
"""Keeps any number read as dB finite."""
_TURN_RAD = 2 * np.pi + 0.1
"""A whole turn, with room for rounding."""
_LEAST_PLAIN_HZ = 1e6
"""No array is built for a million MHz."""
_LARGEST_PLAIN_AMPLITUDE = 2
"""Linear amplitudes are scaled to about 1. Larger numbers with no unit may be dB."""


@dataclass(frozen=True)
class Layout:
    """A kind of table: its quantities, and which of their names are enough to read it.

    ``lone`` is what a single column with no title holds. ``totals`` tells whether such a table may
    have rows of totals, which are passed over.
    """

    quantities: tuple[Quantity, ...]
    suffices: Callable[[set[str]], bool]
    expected: str
    lone: Quantity | None = None
    totals: bool = True


class UnclearTableError(InputError):
    """A question that ``TableChoices`` can answer, about these ``columns`` or ``sheets``.

    ``may_lack`` names a quantity for which "there is no such column" is an answer.
    """

    def __init__(
        self,
        text: str,
        columns: Columns | None,
        sheets: Sequence[str] = (),
        may_lack: str | None = None,
    ) -> None:
        super().__init__(text)
        self.columns, self.sheets, self.may_lack = columns, tuple(sheets), may_lack


def chosen_place(titles: list[str], answer: str | int) -> int | None:
    """The column that the user names by its number from 1, or by its title with or without unit."""
    keys = [column_key(title) for title in titles]
    text = str(answer).strip()
    if text.isdecimal():
        return int(text) - 1 if 1 <= int(text) <= len(titles) else None
    if text in titles:
        return titles.index(text)
    bare = [column_key(re.sub(r"[\[(].*", "", title)) for title in titles]
    key = column_key(text)
    return next((among.index(key) for among in (keys, bare) if key and among.count(key) == 1), None)


def _assign(titles: list[str], layout: Layout, choices: TableChoices) -> dict[str, list[int]]:
    """The best columns for each quantity. A column serves the first quantity that it names best."""
    chosen = {
        q.name: chosen_place(titles, choices.columns[q.name])
        for q in layout.quantities
        if q.name in choices.columns
    }
    ranked: dict[str, list[tuple[int, int]]] = {}
    for place, title in enumerate(titles):
        best = max(layout.quantities, key=lambda quantity: naming(title, quantity).rank)
        if (rank := naming(title, best).rank) and place not in chosen.values():
            ranked.setdefault(best.name, []).append((rank, place))
    found = {
        name: [place for rank, place in pairs if rank == max(pairs)[0]]
        for name, pairs in ranked.items()
        if name not in chosen
    }
    return found | {name: [place] for name, place in chosen.items() if place is not None}


def _is_minus_infinity(cell: str) -> bool:
    return re.fullmatch(r"[-−] ?(inf(inity)?|∞)( ?db)?", cell, re.IGNORECASE) is not None


def _with_unit(cell: str) -> tuple[float, str | None] | None:
    match = re.fullmatch(r"(.*[\d.,])\s*([^\d.,\s]*)", cell)
    if match is None or (value := parse_number(match[1])) is None:
        return None
    return None if match[2] and not unit_named(match[2]) else (value, unit_named(match[2]))


class Columns:
    """A table with its columns named. ``notes`` collect what was assumed in reading it."""

    def __init__(self, table: Table, layout: Layout, choices: TableChoices) -> None:
        self.table, self.layout, self.choices = table, layout, choices
        self.source, self.notes = table.source, list(table.notes)
        self.sheets: Sequence[str] = ()
        self.places = _assign(table.titles, layout, choices)
        if layout.lone and table.titles == [""] and not self.places:
            self.places = {layout.lone.name: [0]}

    def __contains__(self, quantity: Quantity) -> bool:
        return quantity.name in self.places

    def ask(self, text: str, may_lack: Quantity | None = None) -> NoReturn:
        name = may_lack.name if may_lack else None
        raise UnclearTableError(f"{self.source}{text}", self, self.sheets, name)

    def check_chosen(self) -> None:
        """Ask unless the user's columns exist."""
        titles = self.table.listed_titles
        for quantity in self.layout.quantities:
            answer = self.choices.columns.get(quantity.name)
            if answer is not None:
                self.choices.used.add(quantity.name)
                if quantity not in self and str(answer).casefold() != NO_COLUMN:
                    self.ask(f" has no column {answer} for {quantity.name}. It has {titles}.")

    def check(self) -> None:
        """Ask unless the user's columns exist, and enough are known."""
        self.check_chosen()
        if not self.layout.suffices(set(self.places)):
            titles = self.table.listed_titles
            self.ask(
                f" has no header with {self.layout.expected}. Its columns are {titles}. "
                "Say which is which (--columns)."
            )

    @property
    def unread(self) -> list[int]:
        """The places of the columns that no quantity has."""
        taken = {place for places in self.places.values() for place in places}
        return [place for place in range(len(self.table.keys)) if place not in taken]

    @property
    def unread_numbers(self) -> list[int]:
        return [n for n in self.unread if all(map(looks_numeric, self.table.texts(n)))]

    def chosen(self, quantity: Quantity) -> bool:
        """Whether the user has said which column this is, or that there is none."""
        return quantity.name in self.choices.columns

    def place(self, quantity: Quantity) -> int:
        first, *others = self.places[quantity.name]
        if others:
            titles = ", ".join(self.table.title(place) for place in (first, *others))
            self.ask(f" has several columns for {quantity.name}: {titles}. Choose one (--columns).")
        return first

    def forms(self, quantity: Quantity) -> list[int]:
        """The places of one quantity given in several units, as amplitude and amplitude_db."""
        places = self.places.get(quantity.name, [])
        namings = {naming(self.table.titles[place], quantity) for place in places}
        if len(namings) == len(places) and all(each.rank == EXACT for each in namings):
            return places
        return [self.place(quantity)]

    def switched_on(self) -> list[bool]:
        """By the column ``enabled``, or a status that is on or off. Empty with neither."""
        if ENABLED in self:
            return self.table.parsed(self.place(ENABLED), parse_switch, "1 or 0")
        for place in () if self.chosen(ENABLED) else self.unread:
            cells = [cell.casefold() for cell in self.table.texts(place)]
            if self.table.keys[place] in ("state", "status") and set(cells) == {"on", "off"}:
                return [cell == "on" for cell in cells]
        return []

    def values(
        self,
        quantity: Quantity,
        place: int | None = None,
        empty: float | None = None,
        is_empty: Callable[[str], bool] = lambda cell: not cell,
    ) -> tuple[Real, str | None]:
        """A column's numbers and its unit: the table's, or else the user's, or None.

        A cell that ``is_empty`` is refused, unless ``empty`` is given to stand for it.
        """
        place = self.place(quantity) if place is None else place
        blank = None if empty is None else (0.0, None)
        pairs = self.table.parsed(
            place, lambda c: blank if is_empty(c) else _with_unit(c), "a number"
        )
        titled = naming(self.table.titles[place], quantity).unit
        stated = {unit for _, unit in pairs if unit} | {titled} - {None, UNKNOWN_UNIT}
        where = f"{self.source}, column {self.table.title(place)}"
        if titled == ALTERED_UNIT:
            raise InputError(
                f"{where}: its unit is scaled, or counts the other way. Convert the column to "
                f"plain {' or '.join(quantity.units[:2])}."
            )
        if titled is None and stated and any(value and not unit for value, unit in pairs):
            raise InputError(f"{where}: some cells state a unit, and others do not.")
        stated = stated or self._listed_units(quantity)
        if not stated and titled is None:
            stated = {unit_said_in(self.table.above, quantity)} - {None}
        if len(stated) > 1 or not stated <= set(quantity.units):
            units = " and ".join(sorted(map(str, stated)))
            raise InputError(f"{where}: {quantity.name} cannot be in {units}.")
        unit = next(iter(stated), None)
        if unit is None:
            unit = next((unit for unit in self.choices.units if unit in quantity.units), None)
            self.choices.used.update(filter(None, [unit]))
        if unit is None and titled == UNKNOWN_UNIT and quantity.units:
            self.ask_unit(quantity, place, "has a unit that is not known")
        cells = zip(self.table.texts(place), pairs, strict=True)
        return np.array(
            [empty if is_empty(cell) else value for cell, (value, _) in cells], float
        ), unit

    def _listed_units(self, quantity: Quantity) -> set[str | None]:
        """Those of this quantity's units that a column of units holds."""
        places = [n for n, key in enumerate(self.table.keys) if key in ("unit", "units")]
        listed = {unit_named(cell) for place in places for cell in self.table.texts(place)}
        return listed & set(quantity.units)

    def ask_unit(self, quantity: Quantity, place: int, cause: str = "names no unit") -> NoReturn:
        units = " or ".join(quantity.units[:2]) + ", or another" * (quantity.units == LENGTH_UNITS)
        title = self.table.title(place)
        self.ask(f": the column {title} {cause}. Is it {units}? Give the unit (--unit).")

    def degrees(self, quantity: Quantity, place: int | None = None) -> Real:
        """Angles with no unit are degrees only if they go beyond a turn in radians."""
        place = self.place(quantity) if place is None else place
        values, unit = self.values(quantity, place)
        if unit is None and values.any():
            if np.abs(values).max() <= _TURN_RAD:
                self.ask_unit(quantity, place)
            self.notes.append(
                f"{self.source}: the column {self.table.title(place)} names no unit, and is taken "
                "as degrees (--unit)."
            )
        return np.degrees(values) if unit == "rad" else values

    def hertz(self, quantity: Quantity) -> Real:
        """Frequencies with no unit are in hertz only if they are too large for any other."""
        values, unit = self.values(quantity)
        if unit is None and values.min() < _LEAST_PLAIN_HZ:
            self.ask_unit(quantity, self.place(quantity))
        return values * HERTZ[(unit or "Hz").lower()]

    def amplitudes(self, quantity: Quantity, place: int | None = None) -> Real:
        """Linear amplitudes. With no unit they are linear, unless a title or a sign hints at dB."""
        place = self.place(quantity) if place is None else place
        values, unit = self.values(quantity, place, -np.inf, _is_minus_infinity)
        title = self.table.title(place)
        if unit == "dB":
            return np.isfinite(values) * 10 ** (values.clip(-_MAX_LEVEL_DB, _MAX_LEVEL_DB) / 20)
        if unit is not None and np.isinf(values).any():
            raise InputError(f"{self.source}, column {title}: only a level in dB can be -inf.")
        if unit is None and values.min() < 0:
            self.ask_unit(quantity, place, f"holds {values.min():g} and names no unit")
        if unit is None and (re.search("gain|level|log", title.lower()) or not values.any()):
            self.ask_unit(quantity, place)
        if unit is None and values.max() > _LARGEST_PLAIN_AMPLITUDE:
            self.notes.append(
                f"{self.source}: the column {title} names no unit, and is taken as linear, not as "
                "dB (--unit)."
            )
        if unit in ("W", "mW") or quantity.name == "power":
            if values.min() < 0:
                raise InputError(f"{self.source}, column {title}: a power cannot be negative.")
            return np.sqrt(values / (100 if unit == "%" else 1))
        return values / (100 if unit == "%" else 1)

    def attenuated(self, quantity: Quantity) -> Real:
        """Linear amplitudes, from attenuation in dB."""
        values, _ = self.values(quantity)
        if values.max() <= 0 and values.any() and not self.chosen(quantity):
            self.ask(
                f": the column {self.table.title(self.place(quantity))} is negative throughout. "
                "Is it attenuation, or gain? Say which (--columns)."
            )
        return 10 ** (-values.clip(-_MAX_LEVEL_DB, _MAX_LEVEL_DB) / 20)


def _fallback(sheet: Sheet, named: Heading | None) -> Heading | None:
    other = any_heading(sheet)
    return other if other and (named is None or any(other.titles)) else named


def candidates(
    sheets: Mapping[str, Sheet], source: str, layout: Layout, choices: TableChoices
) -> dict[str, Columns]:
    """The sheets with a header for this layout, or else those with any table, by name."""
    names = [name for name in sheets if name.casefold() == (choices.sheet or "\0").casefold()]
    if names:
        choices.used.add(choices.sheet or "")
    elif choices.sheet and len(sheets) > 1:
        raise InputError(f"{source} has no sheet {choices.sheet}, but {list_some(list(sheets))}.")

    def accepts(titles: list[str]) -> bool:
        """By its titles alone: a column's number says nothing of where the header is."""
        if titles[1:] and all(
            looks_numeric(t) and parse_complex(t) is not None for t in titles[1:]
        ):
            return False  # a row of numbers after a label such as w
        named = {k: v for k, v in choices.columns.items() if chosen_place(titles, v) is not None}
        named = {k: v for k, v in named.items() if not str(v).strip().isdecimal()}
        return layout.suffices(set(_assign(titles, layout, TableChoices(columns=named))))

    headings = {name: find_heading(sheets[name], accepts) for name in names or sheets}
    if any(heading and heading.fits for heading in headings.values()):
        headings = {name: each for name, each in headings.items() if each and each.fits}
    else:  # a header that nothing fits under is a title, or else the best place to name a fault
        headings = {name: _fallback(sheets[name], each) for name, each in headings.items()}
    found = {
        name: Columns(table_under(sheets[name], heading, layout.totals), layout, choices)
        for name, heading in headings.items()
        if heading is not None
    }
    if not found:
        raise InputError(f"{source} has no header with {layout.expected}.")
    for columns in found.values():
        columns.sheets = tuple(sheets) if len(sheets) > 1 else ()
    return found


def the_one(found: Mapping[str, Columns], source: str) -> Columns:
    if len(found) > 1:
        text = f"{source} has tables on the sheets {list_some(list(found))}. Choose one (--sheet)."
        raise UnclearTableError(text, None, list(found))
    (columns,) = found.values()
    columns.check()
    return columns


def read_columns(path: Path, layout: Layout, choices: TableChoices | None = None) -> Columns:
    """The table of this layout in a text file or a workbook."""
    found = candidates(read_sheets(path), str(path), layout, choices or TableChoices())
    return the_one(found, str(path))
