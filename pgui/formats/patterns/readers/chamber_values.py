"""From the columns of a chamber's table to angles in degrees and complex fields."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, Real, list_some
from pgui.formats.patterns import port
from pgui.formats.patterns.port import Part, from_decibels
from pgui.formats.patterns.readers.chamber_columns import LEVELS, Title
from pgui.formats.tables.cells import looks_numeric, parse_complex
from pgui.formats.tables.columns import TableChoices, UnclearTableError
from pgui.formats.tables.table import Table
from pgui.formats.units import VOLTS

_TURN_RAD = 6.3
_OFFSET_DB = {"dbd": 2.15, "dbw": 30.0, "dbv": 13.01, "dbmv": -46.99, "dbuv": -106.99}
"""To dBi, or to dBm in 50 Ω, so that ports may differ in their unit."""
_WATTS = {"w": 1e3, "mw": 1.0, "uw": 1e-3, "µw": 1e-3, "μw": 1e-3}
"""In mW, to go with dBm."""
_NO_PORT = re.compile(r"\b(sum|combined|array|all|average|mean|sim|simulated|simulation|theory)\b")
_H_OR_V = re.compile(r"\b(h|v|hor|horiz|horizontal|ver|vert|vertical)\b")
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
    level_is_guessed: bool = False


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
    if re.search("lag|delay", table.titles[place], re.IGNORECASE):
        raise InputError(
            f"{table.source}: the column {table.title(place)} counts the other way. Give the "
            "phase as a network analyser does, where a delay is negative."
        )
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
        is_gain = title.role == "gain" and unit not in VOLTS | _WATTS
        is_power = unit in _WATTS or (title.role in ("gain", "power") and unit not in VOLTS)
        values = values * (VOLTS | _WATTS).get(unit, 1.0)
        notes += [] if is_power else ["The table's linear levels are taken as field amplitudes."]
        size = np.sqrt(values) if is_power else values
        return Values(title, size + 0j, "magnitude", is_gain, not is_power, tuple(notes))
    is_gain = unit in ("dbi", "dbd") or (unit == "db" and title.role == "gain" and peak_db != 0)
    guessed = unit == "db" and title.role in ("amplitude", "level") and not title.is_transmission
    if guessed:
        is_gain = bool(_PEAK_GAINS_DB[0] < peak_db < _PEAK_GAINS_DB[1])
        notes += [f"The table's dB, which peak at {peak_db:.2f}, are {port.GUESSED_GAIN}"] * is_gain
    is_gain &= title.role != "normalised"
    size = from_decibels(values + _OFFSET_DB.get(unit, 0.0))
    return Values(title, size + 0j, "magnitude", is_gain, False, tuple(notes), guessed)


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
        role: unit * table.numbers(places[role]) * VOLTS.get(titles[places[role]].unit, 1.0) + 0j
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


def _of_ports(table: Table, titles: list[Title]) -> list[Title]:
    """With no role for a column that stands beside the ports' own: their sum, or a simulation."""
    labels = {title.label for title in titles if title.is_value or title.role == "complex"}
    others = {label for label in labels if _NO_PORT.search(label)}
    kept = labels - others
    if len({_H_OR_V.sub("", label) for label in kept}) < len(kept):
        raise InputError(
            f"{table.source}: H and V may be polarizations, cuts or ports. Title the columns "
            "H-pol and V-pol, or phi=0 and phi=90, or give each port its own number."
        )
    are_ports = kept and all(re.search(r"\d|meas|^$", label) for label in kept)
    return [Title("") if are_ports and title.label in others else title for title in titles]


def values_in(table: Table, titles: list[Title], choices: TableChoices) -> list[Values]:
    """Every component of every port that the columns hold."""
    has_levels = any(title.role in (*LEVELS, "re", "im") for title in titles)
    titles = [
        _with_given_unit(
            replace(title, role=_role_by_content(table, place, title, has_levels)), choices
        )
        for place, title in enumerate(titles)
    ]
    titles = _of_ports(table, titles)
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
