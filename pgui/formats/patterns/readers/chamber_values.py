"""From the columns of a chamber's table to angles in degrees and complex fields."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pgui.common import Complex, InputError, Real, decibels, list_some
from pgui.formats.patterns import port_evidence
from pgui.formats.patterns.port import Part, from_decibels
from pgui.formats.patterns.readers.chamber_columns import LEVELS, Title, h_or_v
from pgui.formats.patterns.readers.chamber_mapping import PatternMapping, unclear
from pgui.formats.tables.cells import looks_numeric, parse_complex, parse_number
from pgui.formats.tables.columns import TableChoices
from pgui.formats.tables.table import Table
from pgui.formats.units import DIPOLE_DBI, VOLTS

_TURN_RAD = 6.3
_OFFSET_DB = {"dbd": DIPOLE_DBI, "dbw": 30.0, "dbv": 13.01, "dbmv": -46.99, "dbuv": -106.99}
"""To dBi, or to dBm in 50 Ω, so that ports may differ in their unit."""
_WATTS = {"w": 1e3, "mw": 1.0, "uw": 1e-3, "µw": 1e-3, "μw": 1e-3}
"""In mW, to go with dBm."""
_NO_PORT = re.compile(
    r"\b(sum|combined|array|all|average|mean|sim|simulated|simulation|theory|theoretical|model|"
    r"ideal|predicted|calc|calculated|hfss|cst|feko|nec|spec)\b"
)
_DROPPED = re.compile(r"|-+|–|[-+]?nan|n/?a|#n/a|null|none", re.IGNORECASE)
"""What stands in a cell whose sample was not taken."""
_SENTINELS, _MOST_SENTINELS = (-999, -9999), 0.1
"""Loggers write these levels for the same. In over this share of the rows they mean no signal."""
_NO_SIGNAL = re.compile(r"[-−] ?(inf(inity)?|∞)", re.IGNORECASE)
_PEAK_GAINS_DB = 0.5, 30.0
"""Plain dB that peak in this range may be a gain. Under it they are relative."""
_NORMALISED_PEAK_DB, _LOWEST_GAIN_DB = 0.005, -20.0
"""A column Gain (dB) is no dBi if it peaks this near 0, or under the second, as a raw S21 does."""
_STRONG, _AGREEING_DB = 0.1, 1.0
"""A gain column is a field's own if their ratio varies by under so many dB, wherever the gain has
this share of its peak."""
_LEVELLED = "The column of gain gives the fields beside it their level."
_UNLIKE = "The column of gain does not follow the fields beside it, so it is not read."


@dataclass(frozen=True, eq=False)
class Values:
    """One component of one port in every row (M,), with NaN where a sample was dropped.

    With ``is_gain``, |field|² is the gain.
    """

    title: Title
    field: Complex
    part: Part
    is_gain: bool = False
    may_be_volts: bool = False
    notes: tuple[str, ...] = ()
    level_is_guessed: bool = False


def angles_deg(table: Table, place: int, unit: str) -> tuple[Real, list[str]]:
    """A sweep with no unit is in radians if it would span under 6.3°, which a note then says."""
    values = table.numbers(place)
    guessed = bool(not unit and np.ptp(values) and np.abs(values).max() < _TURN_RAD)
    degrees = np.round(np.degrees(values), 4) if guessed or unit == "rad" else values
    for row in np.flatnonzero(np.abs(degrees) > 720)[:1]:
        raise InputError(f"{table.source}, line {table.lines[row]}: {values[row]:g} is no angle.")
    note = f"{table.title(place)} has no unit. It stays within ±2π, so it is taken as radians."
    return degrees, [note] * guessed


def _sample(cell: str) -> float | None:
    if (value := parse_number(cell)) is not None:
        return value
    return np.nan if _DROPPED.fullmatch(cell) else -np.inf if _NO_SIGNAL.fullmatch(cell) else None


def _samples(table: Table, place: int, in_db: bool = False) -> Real:
    """With NaN for the dropped ones. Only a level ``in_db`` may be -inf."""
    values = np.array(table.parsed(place, _sample, "a number"), float)
    if np.isnan(values).all() or (np.isinf(values).any() and not in_db):
        table.numbers(place)  # which names the cell
    marked = np.isin(values, _SENTINELS)
    if in_db and marked.mean() < _MOST_SENTINELS:
        values[marked] = np.nan
    return values


def _unclear(table: Table, place: int, units: str) -> InputError:
    return unclear(
        f"{table.source}: the unit of the column {table.title(place)} is unclear. Give it "
        f"(--unit), or write it in the header: {units}."
    )


def _with_given_unit(title: Title, choices: TableChoices) -> Title:
    kinds = ("deg", "rad") if title.role == "phase" else ("dB", "linear") * (title.role in LEVELS)
    for unit in () if title.unit else set(kinds) & set(choices.units):
        choices.used.add(unit)
        return replace(title, unit=unit.lower())
    return title


class _Reader:
    """The columns of values of one table."""

    def __init__(self, table: Table, titles: list[Title], mapping: PatternMapping) -> None:
        self._table, self._titles, self._mapping = table, titles, mapping
        self._levels = {
            place: _samples(table, place, in_db=True)
            for place, title in enumerate(titles)
            if title.role in LEVELS
        }

    def _peak(self, role: str) -> float:
        """The highest value in the table's columns of this role."""
        own = [values for place, values in self._levels.items() if self._titles[place].role == role]
        return float(np.nanmax(own))

    def _phasors(self, place: int) -> Complex:
        table, unit = self._table, self._titles[place].unit
        is_lag = re.search("lag|delay", table.titles[place], re.IGNORECASE)
        if is_lag and self._mapping.phase_sign is None:
            raise unclear(
                f"{table.source}: the column {table.title(place)} counts the other way. If a delay "
                "is positive in it, say so (--columns phase_sign=-1)."
            )
        values = _samples(table, place)
        is_small = np.nanmin(values) < np.nanmax(values) and np.nanmax(np.abs(values)) < _TURN_RAD
        if unit not in ("deg", "rad") and is_small:
            raise _unclear(table, place, "(deg) or (rad)")
        return np.exp(1j * (values if unit == "rad" else np.radians(values)))

    def _linear(self, place: int, title: Title) -> Values:
        values, unit = self._levels[place], title.unit
        if np.nanmin(values) < 0:
            raise InputError(
                f"{self._table.source}: {self._table.title(place)} is linear, but negative."
            )
        is_gain = title.role == "gain" and unit not in VOLTS | _WATTS
        is_power = title.role in ("gain", "directivity", "power") or unit in _WATTS
        if title.role == "normalised":
            is_power |= bool(re.search("(?i)gain|power", self._table.titles[place]))
        is_power &= unit not in VOLTS
        is_gain &= self._mapping.levels != "relative" and self._peak(title.role) != 1
        values = values * (VOLTS | _WATTS).get(unit, 1.0)
        notes = () if is_power else ("The table's linear levels are taken as field amplitudes.",)
        size = np.sqrt(values) if is_power else values
        return Values(title, size + 0j, "magnitude", is_gain, not is_power, notes)

    def _is_gain(self, title: Title) -> tuple[bool, bool, list[str]]:
        """Whether a level in dB is realized gain; whether only its size says so; and a note."""
        peak_db, said = self._peak(title.role), self._mapping.levels
        if title.role == "normalised":
            return False, False, ["The table's levels are normalized, so they are relative."]
        if title.role == "directivity" and said != "dbi":
            return False, False, ["Directivity leaves out losses, so realized gain is not offered."]
        if title.unit != "db":
            return title.unit in ("dbi", "dbd") and said != "relative", False, []
        if said:
            return said == "dbi", False, []
        if title.role == "gain":
            is_gain = abs(peak_db) > _NORMALISED_PEAK_DB and peak_db > _LOWEST_GAIN_DB
            note = f"The table's gain peaks at {peak_db:z.2f} dB, so it is not taken as dBi."
            return is_gain, False, [note] * (not is_gain)
        guessed = title.role in ("amplitude", "level") and not title.is_transmission
        return guessed and _PEAK_GAINS_DB[0] < peak_db < _PEAK_GAINS_DB[1], guessed, []

    def _level(self, place: int) -> Values:
        values, title, notes = self._levels[place], self._titles[place], []
        if not title.unit and np.nanmin(values) < 0:
            title = replace(title, unit="db")
            notes = ["The table's levels have no unit. As some are negative, they are taken as dB."]
        elif not title.unit and title.role != "amplitude":
            raise _unclear(self._table, place, "(dBi), (dB) or (linear)")
        if not title.unit.startswith("db"):
            return self._linear(place, title)
        is_gain, guessed, why = self._is_gain(title)
        size = from_decibels(values + _OFFSET_DB.get(title.unit, 0.0))
        return Values(title, size + 0j, "magnitude", is_gain, False, (*notes, *why), guessed)

    def _complex_cells(self, place: int) -> Complex:
        def parse(cell: str) -> complex | None:
            return complex(np.nan) if _DROPPED.fullmatch(cell) else parse_complex(cell)

        return np.array(self._table.parsed(place, parse, "a complex number"))

    def _field(self, title: Title, places: dict[str, int]) -> Values:
        if "complex" in places:
            return Values(title, self._complex_cells(places["complex"]), "field", may_be_volts=True)
        level = next((role for role in LEVELS if role in places), None)
        halves = {
            role: unit * _samples(self._table, n) * VOLTS.get(self._titles[n].unit, 1.0) + 0j
            for role, unit in (("re", 1), ("im", 1j))
            if (n := places.get(role)) is not None
        }
        if len(halves) == 2 and not (level == "gain" and "phase" in places):
            return Values(title, halves["re"] + halves["im"], "field", may_be_volts=True)
        phasors = self._phasors(places["phase"]) if "phase" in places else None
        if level is not None:
            size = self._level(places[level])
            return (
                size if phasors is None else replace(size, field=size.field * phasors, part="field")
            )
        if phasors is not None:
            return Values(title, phasors, "phase")
        part: Part = "re" if "re" in halves else "im"
        return Values(title, halves[part], part, may_be_volts=True)

    def values(self, title: Title, places: dict[str, int]) -> list[Values]:
        """From the columns of one component of one port, by role: it, and any gain beside it."""
        found = self._field(title, places)
        if self._mapping.phase_sign == -1:
            found = replace(found, field=found.field.conj())
        if found.part == "field" and found.may_be_volts and "gain" in places:
            return [found, self._level(places["gain"])]
        if found.may_be_volts and self._mapping.levels == "dbi":  # so |field|² is the gain
            return [replace(found, is_gain=True, may_be_volts=False)]
        return [found]


def _role_by_content(table: Table, place: int, title: Title, has_levels: bool) -> str:
    """A column's cells may be complex, or be levels under a title that only names the port."""
    cells = table.texts(place)
    if title.is_value and all(map(_DROPPED.fullmatch, cells)) and not title.label:
        return ""
    if title.role not in ("values", *LEVELS):
        return title.role
    if any(re.search(r"[ij∠<@]", cell) and parse_complex(cell) is not None for cell in cells[:200]):
        return "complex"
    if title.role == "values":
        is_port = not title.label or any(map(str.isdigit, title.label))
        is_level = is_port and not has_levels and any(map(looks_numeric, cells[:3]))
        return "level" if is_level else ""
    return title.role


def _holds_values(title: Title) -> bool:
    return title.is_value or title.role == "complex"


def _with_h_and_v(titles: list[Title]) -> list[Title]:
    """Where labels differ only by H and V, that letter becomes the column's component."""
    labels = {title.label for title in titles if _holds_values(title)}
    if len({h_or_v(label)[1] for label in labels}) == len(labels):
        return titles
    letters = [h_or_v(title.label) if _holds_values(title) else ("", "") for title in titles]
    return [
        replace(title, component=letter, label=rest) if letter else title
        for title, (letter, rest) in zip(titles, letters, strict=True)
    ]


def _of_ports(table: Table, titles: list[Title], mapping: PatternMapping) -> list[Title]:
    """With no role for a column that stands beside the ports' own: their sum, or a simulation."""
    if mapping.labels:
        return titles
    labels = {title.label for title in titles if _holds_values(title)}
    others = {label for label in labels if _NO_PORT.search(label)}
    if labels - others and all(re.search(r"\d|meas|^$", label) for label in labels - others):
        titles = [Title("") if title.label in others else title for title in titles]
        labels -= others
    # A gain may stand beside fields that are labelled, as r*Re{E_x} is.
    fields = {title.label for title in titles if title.role in ("re", "complex")}
    if len(fields) == 1 and labels == {*fields, ""}:
        return [replace(title, label="") for title in titles]
    if not port_evidence.columns_are_ports(sorted(labels)):
        first = {t.label: n for n, t in reversed(list(enumerate(titles))) if _holds_values(t)}
        names = list_some([table.title(place) for place in sorted(first.values())])
        raise unclear(
            f"{table.source}: nothing says that {names} are different ports. Choose the columns "
            f"to read (--columns gain={min(first.values()) + 1}). {port_evidence.HOW_TO_ANSWER}"
        )
    return titles


def with_roles(table: Table, titles: list[Title]) -> list[Title]:
    """With the roles that only the cells tell."""
    has_levels = any(title.role in (*LEVELS, "re", "im") for title in titles)
    roles = (_role_by_content(table, n, title, has_levels) for n, title in enumerate(titles))
    return [replace(title, role=role) for title, role in zip(titles, roles, strict=True)]


def values_in(
    table: Table, titles: list[Title], choices: TableChoices, mapping: PatternMapping
) -> list[Values]:
    """Every component of every port that the columns hold."""
    titles = [_with_given_unit(title, choices) for title in with_roles(table, titles)]
    titles = _of_ports(table, _with_h_and_v(titles), mapping)
    groups: dict[Title, dict[str, int]] = defaultdict(dict)
    for place, title in enumerate(titles):
        if _holds_values(title):
            places = groups[replace(title, role="", unit="")]
            if title.role in places and titles[places[title.role]].unit == title.unit:
                raise unclear(
                    f"{table.source}: the column {table.title(place)} appears twice. Say which "
                    "is which (--columns)."
                )
            places.setdefault(title.role, place)
    if any(places.keys() & {*LEVELS[:-1], "re", "complex"} for places in groups.values()):
        groups = {key: places for key, places in groups.items() if places.keys() != {"normalised"}}
    if not groups:
        raise unclear(
            f"{table.source} has no column of levels or of complex values. Its columns are "
            f"{table.listed_titles}. Say which is which (--columns gain=2)."
        )
    reader = _Reader(table, titles, mapping)
    found = [each for title, places in groups.items() for each in reader.values(title, places)]
    unread = [table.title(n) for n, title in enumerate(titles) if not title.role]
    notes = (f"These columns are not read: {list_some(unread)}.",) if unread else ()
    return [replace(each, notes=(*each.notes, *notes)) for each in found]


def _is_gain_of(gain: Values, field: Values) -> bool:
    mine, theirs = (replace(each.title, role="", unit="", component="") for each in (gain, field))
    covers = gain.title.component in ("co", "total", field.title.component)
    return mine == theirs and covers and field.part == "field"


def with_levels(columns: list[Values]) -> list[Values]:
    """One cut's fields, brought to the level of a column of gain that stands beside them."""
    columns = list(columns)
    for gain in [each for each in columns if each.part == "magnitude" and each.is_gain]:
        fields = [each for each in columns if _is_gain_of(gain, each)]
        if not fields or any(each.is_gain for each in fields):
            continue
        power, wanted = sum(np.abs(each.field) ** 2 for each in fields), np.abs(gain.field) ** 2
        strong = (wanted >= _STRONG * np.nanmax(wanted)) & np.isfinite(power)
        ratios = wanted[strong] / np.maximum(np.asarray(power)[strong], 1e-300)
        agrees = ratios.size > 0 and np.ptp(decibels(ratios)) < _AGREEING_DB
        columns.remove(gain)
        for each in fields:
            changes: dict[str, Any] = {"notes": (*each.notes, _LEVELLED if agrees else _UNLIKE)}
            if agrees:
                changes |= {"field": each.field * np.sqrt(np.median(ratios))}
                changes |= {"is_gain": True, "may_be_volts": False}
            columns[columns.index(each)] = replace(each, **changes)
    return columns
