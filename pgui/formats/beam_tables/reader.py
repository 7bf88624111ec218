"""A table of beams as people write it, in a text file, a workbook or the clipboard."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.common import InputError, list_some
from pgui.design import Design
from pgui.formats.beam_tables.cells import NONE_WORDS, Files, number_text
from pgui.formats.beam_tables.columns import COLUMNS, Column
from pgui.formats.beam_tables.rows import NAME, design_with_cells
from pgui.formats.tables.cells import looks_numeric, parse_switch, unguard_text
from pgui.formats.tables.columns import (
    Columns,
    Layout,
    TableChoices,
    candidates,
    read_columns,
    the_one,
)
from pgui.formats.tables.quantities import Quantity, naming
from pgui.formats.tables.sheets import Sheet
from pgui.formats.units import ANGLE_UNITS, FREQUENCY_UNITS, split_quantity, unit_named
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam, require_room

_MOST_FAULTS = 10
"""A message lists this many bad rows, and counts the rest."""
_UNITS = {"°": ANGLE_UNITS, "dB": ("dB",), "dBi": ("dB",), "dBm": ("dB",), "dB/K": ("dB",)}
_REFERENCES = {"dB": ("c", "r"), "dBi": ("i", "ic"), "dBm": ("m", "w"), "dB/K": ("k",)}
"""The letters that may follow dB in a column of each unit."""
_DBM_AT_0_DBW = 30


def _quantity(column: Column) -> Quantity:
    """Named as its flag is, for ``--columns``. Its key and its label are spellings too."""
    name = re.sub(r"_(deg|db[im]?|km|hz)$", "", column.key)
    label = "_".join(re.findall(r"\w+", column.label.casefold()))
    units = _UNITS.get(column.unit, ())
    spellings = f"{name} {label} {column.spellings}" + f" {column.key}" * (not units)
    if column.key == "corners_deg":  # which holds text, but whose key names a unit
        units = ANGLE_UNITS
    return Quantity(name, spellings, units, exact=True, qualifiers=column.qualifiers)


_QUANTITIES = {key: _quantity(column) for key, column in COLUMNS.items()}
_NAME = Quantity(NAME, "name beam_name label beam_label", exact=True)
_NUMBER = Quantity("beam", "beam beams id no number index idx nr", exact=True)
_ALONG = "azimuth az angle theta sector beam"
_FROM = Quantity("from", "from start left az_min min_azimuth", ANGLE_UNITS, qualifiers=_ALONG)
_TO = Quantity("to", "to stop end right az_max max_azimuth", ANGLE_UNITS, qualifiers=_ALONG)


def _band_end(name: str, ends: str) -> Quantity:
    kinds = "f", "freq", "frequency", "band"
    spellings = [f"{kind}_{end} f{end}" for kind in kinds for end in ends.split()]
    return Quantity(name, " ".join(spellings), FREQUENCY_UNITS, exact=True)


_BAND_LOW = _band_end("band_low", "low lo lower min start from")
_BAND_HIGH = _band_end("band_high", "high hi upper max stop end to")
_OTHER = Quantity("other", "", exact=True)
"""Stands for the columns that are not read: ``other=none`` says that none of them is a request."""
_OUTCOMES = re.compile(r"achieved|obtained|osll|margin|status|verdict|comment|remark|notes?\b")
_SWITCHES = re.compile(r"(enabled?|active|used?|in use|included?|on|status|state)\b")
_LIKE_REQUEST = re.compile(
    r"(?<![a-z])(db[a-z]?|deg(rees?)?|rad|[kmg]?hz|tilt|limit|level|gain|angle|width|null|sll)"
    r"(?![a-z])|°|differen|delta"
)
_LAYOUT = Layout(
    (_NAME, _NUMBER, *_QUANTITIES.values(), _FROM, _TO, _BAND_LOW, _BAND_HIGH, _OTHER),
    lambda found: bool(found - {_NAME.name, _NUMBER.name}),
    "a beam's name, center_deg, beamwidth_deg, sll_db or another of its settings",
    totals=False,
)


@dataclass(frozen=True)
class LoadedBeams:
    """The ``beams`` of a table, and ``notes`` on what was assumed in reading it."""

    beams: BeamList
    notes: tuple[str, ...]


def _ask_about_unread(columns: Columns) -> None:
    """A limit or an angle that was passed over would give a plausible wrong beam."""
    for place in columns.unread:
        title, texts = columns.table.title(place), columns.table.texts(place)
        if not any(texts):
            continue
        any_off = any(parse_switch(text) is False for text in texts)
        if any_off and _SWITCHES.match(title.casefold()) and not columns.chosen(_OTHER):
            columns.ask(
                f": the column {title} switches rows off, but every row would be a beam. Remove "
                "those rows, or load them all with other=none (--columns).",
                _OTHER,
            )
        is_outcome = _OUTCOMES.search(title.casefold())
        in_cells = any(
            looks_numeric(text) and _LIKE_REQUEST.search(text.casefold()) for text in texts
        ) or {"difference", "diff", "delta", "δ"} & {text.casefold() for text in texts}
        in_title = any(map(looks_numeric, texts)) and _LIKE_REQUEST.search(title.casefold())
        if (in_cells or in_title) and not is_outcome and not columns.chosen(_OTHER):
            columns.ask(
                f": the column {title} may be part of the request. Say which setting it is, or "
                "with other=none that no other column is one (--columns).",
                _OTHER,
            )
        columns.notes.append(f"{columns.source}: the column {title} is not read.")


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
    angles = [q for q in (*_QUANTITIES.values(), _FROM, _TO) if q.units == ANGLE_UNITS]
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
    column, quantity = COLUMNS[key], _QUANTITIES[key]
    if column.unit in _UNITS:
        return _converted(columns, quantity, column)
    place = columns.place(quantity)
    title, texts = columns.table.titles[place], map(unguard_text, columns.table.texts(place))
    if column.unit and re.search(rf"[\[(](?!{column.unit}[\])])", title, re.IGNORECASE):
        raise InputError(f"{columns.source}, column {title}: give it in {column.unit}.")
    unit = naming(title, _BAND_LOW).unit if key == "band_hz" else None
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
    if found and (both := [key for key in instead_of if _QUANTITIES[key] in columns]):
        columns.ask(
            f" has the ends {' and '.join(found)}, and also {COLUMNS[both[0]].label}. Say which "
            "of them to leave out (--columns)."
        )
    return bool(found)


def _from_ends(columns: Columns) -> dict[str, list[str]]:
    """The cells that follow from the two edges of a mainlobe, or from the two ends of a band."""
    found: dict[str, list[str]] = {}
    if _pair(columns, (_FROM, _TO), ("center_deg", "beamwidth_deg")):
        ends = [_converted(columns, end, COLUMNS["center_deg"]) for end in (_FROM, _TO)]
        found = {"center_deg": [], "beamwidth_deg": []}
        for first, last in zip(*ends, strict=True):
            center = width = f"{first} to {last}" if first or last else ""
            if not (_is_no_number(first) or _is_no_number(last)):
                center = number_text(round((float(first) + float(last)) / 2, 9))
                width = number_text(round(abs(float(last) - float(first)), 9))
            found["center_deg"].append(center)
            found["beamwidth_deg"].append(width)
    if _pair(columns, (_BAND_LOW, _BAND_HIGH), ("band_hz",)):
        ends = []
        for end in (_BAND_LOW, _BAND_HIGH):
            _, unit = columns.values(end, None, math.nan, _is_no_number)
            texts = columns.table.texts(columns.place(end))
            ends.append([f"{t} {unit or ''}".strip() if t[-1:].isdigit() else t for t in texts])
        found["band_hz"] = [
            low if low == high and low.casefold() in ("", *NONE_WORDS) else f"{low} to {high}"
            for low, high in zip(*ends, strict=True)
        ]
    return found


def _names(columns: Columns) -> list[str]:
    """A row with no name is named after its number."""
    count = len(columns.table.rows)
    names, numbers = (
        columns.table.texts(columns.place(quantity)) if quantity in columns else [""] * count
        for quantity in (_NAME, _NUMBER)
    )
    given = [unguard_text(name or number) for name, number in zip(names, numbers, strict=True)]
    return [
        f"Beam {name or row + 1}" if not name or (name.isdecimal() and not names[row]) else name
        for row, name in enumerate(given)
    ]


def _beam(
    name: str, texts: dict[str, str], base: Design, before: NamedBeam | None, files: Files
) -> NamedBeam:
    """A beam that was in the design under this name keeps its weights, as after an edit."""
    design = design_with_cells(base, texts, files, before.design if before else None)
    own = tuple(settings.differing(base, design, settings.COMMON))
    if before is None:
        return NamedBeam(name, design, own)
    return replace(before.with_design(design), name=name, own=own)


def _beams_in(columns: Columns, into: BeamList, folder: Path, has_beamwidth: bool) -> LoadedBeams:
    try:
        require_room(len(columns.table.rows))
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    _ask_about_unread(columns)
    _ask_if_radians(columns)
    by_key = _from_ends(columns)
    by_key |= {key: _texts(columns, key) for key, q in _QUANTITIES.items() if q in columns}
    files, base = Files(folder, columns.choices), into.common_design
    has_beamwidth &= not base.beam.is_difference
    earlier = {beam.name.casefold(): beam for beam in into}
    beams, faults, lines = [], [], dict[str, int]()
    for row, (line, name) in enumerate(zip(columns.table.lines, _names(columns), strict=True)):
        texts, key = {key: cells[row] for key, cells in by_key.items()}, name.casefold()
        try:
            if lines.setdefault(" ".join(key.split()), line) != line:
                raise InputError(f"Line {lines[' '.join(key.split())]} has this name too.")
            beams.append(beam := _beam(name, texts, base, earlier.get(key), files))
            is_given = texts.get("beamwidth_deg") or "beamwidth_deg" in beam.design.beam.fixed
            if not (has_beamwidth or is_given):
                raise InputError("It has no beamwidth, and neither has the design (--beamwidth).")
        except InputError as error:
            faults.append(f"{columns.source}, line {line} ({name[:40]}): {error}")
    if faults:
        more = [f"{len(faults) - _MOST_FAULTS} more rows are bad."] * (len(faults) > _MOST_FAULTS)
        raise InputError("\n".join(faults[:_MOST_FAULTS] + more))
    notes = columns.notes + files.notes + _remarks(columns, beams[-1].name)
    return LoadedBeams(BeamList(tuple(beams)), tuple(dict.fromkeys(notes)))


def _remarks(columns: Columns, last_name: str) -> list[str]:
    titles = [
        columns.table.title(columns.place(_QUANTITIES[key]))
        for key in ("beamwidth_deg", "height_deg")
        if _QUANTITIES[key] in columns
    ]
    half_power = [title for title in titles if re.search(r"hpbw|half|3 ?db", title.casefold())]
    text = (
        f"{columns.source}: {list_some(half_power)} is taken as the width of the mainlobe, over "
        "which G0 is the lowest gain. The -3 dB width may come out wider."
    )
    total = f"{columns.source}: the last row, {last_name}, is taken as a beam and not as a total."
    return [text] * bool(half_power) + [total] * ("total" in last_name.casefold())


def read_beams(
    path: Path, into: BeamList, choices: TableChoices | None = None, has_beamwidth: bool = True
) -> LoadedBeams:
    """The beams of a table, to take the place of those of ``into``. No row is read unless all are.

    An empty cell takes the selected beam's value. Without ``has_beamwidth`` that beam's width is
    only a stand-in, and so every row needs its own.
    """
    return _beams_in(read_columns(path, _LAYOUT, choices), into, path.parent, has_beamwidth)


def has_header(text: str) -> bool:
    """Whether pasted text begins with the titles of a table of beams, and not with its cells."""
    titles, *rows = (line.split("\t") for line in text.splitlines() or [""])
    named = [t for t in titles if any(naming(t, q).rank for q in _LAYOUT.quantities)]
    return bool(rows) and len(named) > 1 and not any(map(looks_numeric, titles))


def pasted_beams(text: str, into: BeamList, choices: TableChoices) -> LoadedBeams:
    """As ``read_beams``, for a table with its header from the clipboard."""
    source = "The pasted table"
    sheets = {"": Sheet(source, text.replace("\r\n", "\n"))}
    columns = the_one(candidates(sheets, source, _LAYOUT, choices), source)
    return _beams_in(columns, into, Path(), has_beamwidth=True)
