"""From the columns of a chamber's table to angles in degrees and complex fields."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, Real, list_some
from pgui.formats.cells import looks_numeric, parse_complex
from pgui.formats.columns import TableChoices, UnclearTableError
from pgui.formats.patterns.port import Part, from_decibels
from pgui.formats.patterns.readers.chamber_columns import LEVELS, Title
from pgui.formats.table import Table

_TURN_RAD = 6.3
_DIPOLE_DBI = 2.15
_PEAK_GAINS_DB = 0.5, 30.0
"""Plain dB that peak in this range are a gain. Under it they are normalised or a transmission."""


@dataclass(frozen=True, eq=False)
class Values:
    """One component of one port in every row (M,). With ``is_gain``, |field|² is the gain."""

    title: Title
    field: Complex
    part: Part
    is_gain: bool = False
    may_be_volts: bool = False
    notes: tuple[str, ...] = ()


def angles_deg(table: Table, place: int, unit: str) -> Real:
    """A sweep with no unit is in radians if it would span under 6.3°."""
    values = table.numbers(place)
    in_radians = unit == "rad" or (not unit and np.ptp(values) and np.abs(values).max() < _TURN_RAD)
    degrees = np.round(np.degrees(values), 4) if in_radians else values
    for row in np.flatnonzero(np.abs(degrees) > 720)[:1]:
        raise InputError(f"{table.source}, line {table.lines[row]}: {values[row]:g} is no angle.")
    return degrees


def _unclear(table: Table, place: int, units: str) -> InputError:
    return UnclearTableError(
        f"{table.source}: the unit of the column {table.title(place)} is unclear. Give it "
        f"(--unit), or write it in the header: {units}.",
        None,
    )


def _with_given_unit(title: Title, choices: TableChoices) -> Title:
    kinds = ("deg", "rad") if title.role == "phase" else ("dB", "linear") * (title.role in LEVELS)
    for unit in () if title.unit else set(kinds) & set(choices.units):
        choices.used.add(unit)
        return replace(title, unit=unit.lower())
    return title


def _phasors(table: Table, place: int, unit: str) -> Complex:
    values = table.numbers(place)
    if unit not in ("deg", "rad") and np.ptp(values) and np.abs(values).max() < _TURN_RAD:
        raise _unclear(table, place, "(deg) or (rad)")
    return np.exp(1j * (values if unit == "rad" else np.radians(values)))


def _level(table: Table, place: int, title: Title, peak_db: float) -> Values:
    """``peak_db`` is the highest value in the table's columns of this role."""
    values, unit, notes = table.numbers(place), title.unit, []
    if not unit and values.min() < 0:
        unit = "db"
        notes.append("The table's levels have no unit. As some are negative, they are taken as dB.")
    elif not unit and title.role != "amplitude":
        raise _unclear(table, place, "(dBi), (dB) or (linear)")
    if not unit.startswith("db"):
        if values.min() < 0:
            raise InputError(f"{table.source}: {table.title(place)} is linear, but negative.")
        is_power, is_gain = title.role in ("gain", "power"), title.role == "gain"
        notes += [] if is_power else ["The table's linear levels are taken as field amplitudes."]
        size = np.sqrt(values) if is_power else values
        return Values(title, size + 0j, "magnitude", is_gain, not is_power, tuple(notes))
    is_gain = unit in ("dbi", "dbd") or (unit == "db" and title.role == "gain" and peak_db != 0)
    if unit == "db" and title.role in ("amplitude", "level") and not title.is_transmission:
        is_gain = bool(_PEAK_GAINS_DB[0] < peak_db < _PEAK_GAINS_DB[1])
        notes += [f"The table's dB, which peak at {peak_db:.2f}, are taken as dBi."] * is_gain
    is_gain &= title.role != "normalised"
    size = from_decibels(values + _DIPOLE_DBI * (unit == "dbd"))
    return Values(title, size + 0j, "magnitude", is_gain, notes=tuple(notes))


def _role_by_content(table: Table, place: int, title: Title, has_levels: bool) -> str:
    """A column's cells may be complex, or be levels under a title that only names the port."""
    cells = table.texts(place)
    if title.role not in ("values", *LEVELS):
        return title.role
    if any(re.search(r"[ij∠<@]", cell) and parse_complex(cell) is not None for cell in cells[:200]):
        return "complex"
    if title.role == "values":
        is_port = not title.label or any(map(str.isdigit, title.label))
        return "level" if is_port and not has_levels and looks_numeric(cells[0]) else ""
    return title.role


def _combined(
    table: Table, title: Title, places: dict[str, int], titles: list[Title], peaks: dict[str, float]
) -> Values:
    """From the columns of one component of one port, by role. ``peaks`` are by role too."""
    if "complex" in places:
        cells = table.parsed(places["complex"], parse_complex, "a complex number")
        return Values(title, np.array(cells), "field", may_be_volts=True)
    level = next((role for role in LEVELS if role in places), None)
    halves = {
        role: unit * table.numbers(places[role]) + 0j
        for role, unit in (("re", 1), ("im", 1j))
        if role in places
    }
    if len(halves) == 2 and not (level == "gain" and "phase" in places):
        return Values(title, halves["re"] + halves["im"], "field", may_be_volts=True)
    phasors = None
    if "phase" in places:
        phasors = _phasors(table, places["phase"], titles[places["phase"]].unit)
    if level is not None:
        size = _level(table, places[level], titles[places[level]], peaks[level])
        return size if phasors is None else replace(size, field=size.field * phasors, part="field")
    if phasors is not None:
        return Values(title, phasors, "phase")
    part: Part = "re" if "re" in halves else "im"
    return Values(title, halves[part], part, may_be_volts=True)


def values_in(table: Table, titles: list[Title], choices: TableChoices) -> list[Values]:
    """Every component of every port that the columns hold."""
    has_levels = any(title.role in (*LEVELS, "re", "im") for title in titles)
    titles = [
        _with_given_unit(
            replace(title, role=_role_by_content(table, place, title, has_levels)), choices
        )
        for place, title in enumerate(titles)
    ]
    groups: dict[Title, dict[str, int]] = defaultdict(dict)
    for place, title in enumerate(titles):
        if title.is_value or title.role == "complex":
            places = groups[replace(title, role="", unit="")]
            if title.role in places and titles[places[title.role]].unit == title.unit:
                raise InputError(f"{table.source}: the column {table.title(place)} appears twice.")
            places.setdefault(title.role, place)
    if any(places.keys() != {"normalised"} for places in groups.values()):
        groups = {key: places for key, places in groups.items() if places.keys() != {"normalised"}}
    if not groups:
        raise InputError(f"{table.source} has no column of levels or of complex values.")
    peaks = {
        role: max(float(table.numbers(n).max()) for n, t in enumerate(titles) if t.role == role)
        for role in {title.role for title in titles} & set(LEVELS)
    }
    found = [_combined(table, title, places, titles, peaks) for title, places in groups.items()]
    unread = [table.title(place) for place, title in enumerate(titles) if not title.role]
    notes = (f"These columns are not read: {list_some(unread)}.",) if unread else ()
    return [replace(each, notes=(*each.notes, *notes)) for each in found]
