"""From the columns of a file, in any units, to cells in the units of the table of beams."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np

from pgui.common import InputError
from pgui.formats.beam_tables.cells import NONE_WORDS, number_text
from pgui.formats.beam_tables.columns import COLUMNS, Column
from pgui.formats.beam_tables.titles import (
    BAND_HIGH,
    BAND_LOW,
    FROM,
    QUANTITIES,
    TO,
    UNITS,
)
from pgui.formats.tables.cells import unguard_text
from pgui.formats.tables.columns import (
    Columns,
)
from pgui.formats.tables.quantities import Quantity, naming
from pgui.formats.units import ANGLE_UNITS, FREQUENCY_UNITS, split_quantity, unit_named

_REFERENCES = {"dB": ("c", "r"), "dBi": ("i", "ic"), "dBm": ("m", "w"), "dB/K": ("k",)}
"""The letters that may follow dB in a column of each unit."""
_DBM_AT_0_DBW = 30


def _without_signs_of_order(columns: Columns, place: int, signs: str) -> None:
    """A limit may be written as "≤ -25"."""
    rows = [list(row) for row in columns.table.rows]
    for row in rows:
        row[place] = re.sub(rf"^[{signs}]=?\s*", "", row[place])
    columns.table = replace(columns.table, rows=rows)


def _level_offset_db(columns: Columns, column: Column, place: int, text: str) -> float:
    """To the table reader dBi, dBm and dBW are all dB. Here each belongs to its own columns."""
    title = columns.table.titles[place]
    stated = re.findall(r"(?<![a-z])db([a-z]+)", f"{title} {text}".casefold())
    allowed = _REFERENCES[column.unit]
    where = f"{columns.source}, column {columns.table.title(place)}"
    if len(set(stated)) > 1 or not set(stated) <= set(allowed):
        relative = ", relative to G0" * (column.key in ("sll_db", "cross_db", "back_db"))
        raise InputError(f"{where}: give it in {column.unit}{relative}.")
    if column.unit == "dBm" and not stated:
        raise InputError(f"{where}: say in its title whether it is in dBm or in dBW.")
    return _DBM_AT_0_DBW * ("w" in stated)


def _is_no_number(text: str) -> bool:
    quantity = split_quantity(text.replace("−", "-"))
    return quantity is None or bool(quantity[1] and not unit_named(quantity[1]))


def _converted(columns: Columns, quantity: Quantity, column: Column) -> list[str]:
    """Each number in the column's own unit. Any other cell stays, to be judged with its row."""
    place = columns.place(quantity)
    if column.unit != "°":
        _without_signs_of_order(columns, place, "≥>" if "required" in column.key else "≤<")
    values, unit = columns.values(quantity, place, math.nan, _is_no_number)
    if column.unit == "°" and unit == "rad":
        values = np.degrees(values).round(9)
    texts = columns.table.texts(place)
    for row in np.flatnonzero(~np.isnan(values)):
        if column.unit != "°":
            values[row] += _level_offset_db(columns, column, place, texts[row])
        texts[row] = number_text(values[row])
    return texts


def _ask_if_radians(columns: Columns) -> None:
    """Angles that name no unit are degrees, unless all of them are small and some are not whole."""
    angles = [q for q in (*QUANTITIES.values(), FROM, TO) if q.units == ANGLE_UNITS]
    bare: dict[Quantity, float] = {}
    has_fraction = False
    for quantity in (q for q in angles if q in columns and q.name != "corners"):
        values, unit = columns.values(quantity, None, 0.0, _is_no_number)
        if unit is None and values.any():
            bare[quantity] = np.abs(values).max()
            has_fraction |= bool((values % 0.5).any())
    if bare and has_fraction and max(bare.values()) <= math.pi:
        quantity = next(iter(bare))
        columns.ask_unit(quantity, columns.place(quantity))


def _texts(columns: Columns, key: str) -> list[str]:
    column, quantity = COLUMNS[key], QUANTITIES[key]
    if column.unit in UNITS:
        return _converted(columns, quantity, column)
    place = columns.place(quantity)
    title, texts = columns.table.titles[place], map(unguard_text, columns.table.texts(place))
    if column.unit and re.search(rf"[\[(](?!{column.unit}[\])])", title, re.IGNORECASE):
        raise InputError(f"{columns.source}, column {title}: give it in {column.unit}.")
    unit = naming(title, BAND_LOW).unit if key == "band_hz" else None
    if unit in FREQUENCY_UNITS:
        return [f"{text} {unit}" if text[-1:].isdigit() else text for text in texts]
    return list(texts)


def _pair(columns: Columns, ends: tuple[Quantity, Quantity], instead_of: tuple[str, ...]) -> bool:
    """Whether the table has these two columns, which only go together."""
    found = [columns.table.title(columns.place(end)) for end in ends if end in columns]
    if len(found) == 1:
        columns.ask(
            f": the column {found[0]} is one end of a range. Which is the other (--columns)?"
        )
    if found and (both := [key for key in instead_of if QUANTITIES[key] in columns]):
        columns.ask(
            f" has the ends {' and '.join(found)}, and also {COLUMNS[both[0]].label}. Say which "
            "of them to leave out (--columns)."
        )
    return bool(found)


def _from_ends(columns: Columns) -> dict[str, list[str]]:
    """The cells that follow from the two edges of a mainlobe, or from the two ends of a band."""
    found: dict[str, list[str]] = {}
    if _pair(columns, (FROM, TO), ("center_deg", "beamwidth_deg")):
        ends = [_converted(columns, end, COLUMNS["center_deg"]) for end in (FROM, TO)]
        found = {"center_deg": [], "beamwidth_deg": []}
        for first, last in zip(*ends, strict=True):
            center = width = f"{first} to {last}" if first or last else ""
            if not (_is_no_number(first) or _is_no_number(last)):
                center = number_text(round((float(first) + float(last)) / 2, 9))
                width = number_text(round(abs(float(last) - float(first)), 9))
            found["center_deg"].append(center)
            found["beamwidth_deg"].append(width)
    if _pair(columns, (BAND_LOW, BAND_HIGH), ("band_hz",)):
        ends = []
        for end in (BAND_LOW, BAND_HIGH):
            _, unit = columns.values(end, None, math.nan, _is_no_number)
            texts = columns.table.texts(columns.place(end))
            ends.append([f"{t} {unit or ''}".strip() if t[-1:].isdigit() else t for t in texts])
        found["band_hz"] = [
            low if low == high and low.casefold() in ("", *NONE_WORDS) else f"{low} to {high}"
            for low, high in zip(*ends, strict=True)
        ]
    return found


def cells_of(columns: Columns) -> dict[str, list[str]]:
    """Every row's text for each setting that the table gives, by its column's key."""
    _ask_if_radians(columns)
    from_ends = _from_ends(columns)
    return from_ends | {key: _texts(columns, key) for key, q in QUANTITIES.items() if q in columns}
