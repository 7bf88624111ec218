"""Measured states: tables of code against gain and phase, for all channels or for each."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.common import Complex, InputError, Ints, Real, decibels
from pgui.formats.inputs.ports import LoadedHardware, port_list
from pgui.formats.tables.cells import column_key, parse_number, parse_switch
from pgui.formats.tables.columns import Columns, Layout, TableChoices, candidates, the_one
from pgui.formats.tables.factors import RESPONSE
from pgui.formats.tables.labels import CHANNEL, CHIP, ELEMENT, PORT
from pgui.formats.tables.matching import PortList, ports_of_rows
from pgui.formats.tables.quantities import Quantity
from pgui.formats.tables.table import read_sheets
from pgui.hardware import sweeps
from pgui.hardware.measured import MAX_CODE, StateTable
from pgui.hardware.spec import Hardware

_AMPLITUDE_WORDS = (
    "amplitude", "amp", "gain", "attenuator", "attenuation", "atten", "attn", "att", "vga", "dsa",
)  # fmt: skip
_PHASE_WORDS = ("phase", "shifter", "ps", "ph", "dps")
_CODE_WORDS = ("code", "state", "word", "setting", "index")


def _code_column(name: str, parts: tuple[str, ...]) -> Quantity:
    return Quantity(name, " ".join(f"{part}_{code}" for part in parts for code in _CODE_WORDS))


_AMPLITUDE_CODE = _code_column("amplitude_code", _AMPLITUDE_WORDS)
_PHASE_CODE = _code_column("phase_code", _PHASE_WORDS)
_CODE = Quantity("code", " ".join((*_CODE_WORDS, "register")), qualifiers="dec hex bin binary")
_PART = Quantity("part", "part kind type component control stage table", exact=True)
_SWITCH = Quantity(
    "attenuator",
    "attenuator attenuator_bit step_attenuator rx_attenuator tx_attenuator",
    exact=True,
)
_LABELS = (PORT, ELEMENT, CHIP, CHANNEL)
_LAYOUT = Layout(
    (_AMPLITUDE_CODE, _PHASE_CODE, _CODE, _PART, _SWITCH, *RESPONSE.quantities, *_LABELS),
    lambda found: (
        bool(found & {"amplitude_code", "phase_code", "code"}) and RESPONSE.suffices(found)
    ),
    "amplitude_code or phase_code, and gain_db and phase_deg",
)
_CHANNEL_IN_TITLE = re.compile(
    r"(?<![a-z])(?P<label>channel|ch|port|element|el)[ _]?(?P<number>\d+)", re.IGNORECASE
)
_NO_CODE = _ALL_CHANNELS = -1
_SWITCHED = MAX_CODE + 1
"""Added to a code while reading, where the step attenuator is switched in."""
_FEWEST_BIT_ROWS = 4
"""So many codes such as 0, 1, 10 and 11 are binary. Fewer may be decimal by chance."""
_SHIFTER_SPREAD, _ATTENUATOR_SPREAD = 0.3, 0.7
"""The mean of e^{j phase} is shorter than the first for a phase shifter, which goes all round, and
longer than the second for an attenuator."""
_SHIFTER_RIPPLE_DB, _LEAST_RANGE_DB = 6, 3
"""A phase shifter's gain varies by less than the first, and an attenuator's by over the second."""


@dataclass(frozen=True)
class _Parts:
    amplitude: tuple[StateTable, ...] = ()
    phase: tuple[StateTable, ...] = ()


def _parse_code(cell: str) -> int | None:
    if cell in ("", "-"):
        return _NO_CODE
    if re.fullmatch(r"0x[0-9a-f]{1,8}|0b[01]{1,32}", cell, re.IGNORECASE):
        return int(cell, 0)
    value = parse_number(cell)
    return int(value) if value is not None and 0 <= value <= MAX_CODE and value % 1 == 0 else None


def _base_prefix(columns: Columns, place: int) -> str:
    """0x or 0b where the title says so, or where all codes are written in 0 and 1."""
    title, cells = (
        columns.table.titles[place].casefold(),
        set(columns.table.texts(place)) - {"", "-"},
    )
    if re.search(r"(?<![a-z])hex", title):
        return "0x"
    are_bits = all(set(cell) <= {"0", "1"} for cell in cells) and len(cells) >= _FEWEST_BIT_ROWS
    return "0b" if are_bits or re.search(r"(?<![a-z])bin", title) else ""


def _codes(columns: Columns, quantity: Quantity) -> Ints:
    if quantity not in columns:
        return np.full(len(columns.table.rows), _NO_CODE)
    place = columns.place(quantity)
    prefix = _base_prefix(columns, place)

    def parse(cell: str) -> int | None:
        is_bare = re.fullmatch(r"[0-9a-f]+", cell, re.IGNORECASE) and not (
            prefix == "0b" and cell.lower().startswith(prefix)
        )
        return _parse_code(prefix + cell if is_bare else cell)

    return np.array(columns.table.parsed(place, parse, "a whole number from 0"))


def _refuse_errors(columns: Columns, own: Quantity, codes: Ints) -> None:
    """A part's error in its own quantity counts from an ideal step that the table does not give."""
    if own in columns and len(set(codes) - {_NO_CODE}) > 1:
        title = columns.table.title(columns.places[own.name][0])
        if re.search(r"err|deviation", title, re.IGNORECASE):
            raise InputError(
                f"{columns.source}, column {title}: give the whole {own.name} at each code, and "
                "not its error."
            )


def _refuse_constant(columns: Columns, own: Quantity, codes: Ints, values: Real) -> None:
    """With its own quantity missing, all of a part's codes would seem to do the same."""
    if len(set(codes) - {_NO_CODE}) > 1 and not np.ptp(values[codes != _NO_CODE]):
        raise InputError(f"{columns.source} gives no {own.name} that changes with its code.")


def _names_shifter(cell: str) -> bool | None:
    words = set(re.findall(r"[a-z]+", cell.lower()))
    shifter, attenuator = bool(words & {*_PHASE_WORDS}), bool(words & {*_AMPLITUDE_WORDS})
    return shifter if shifter != attenuator else None


def _looks_like_shifter(columns: Columns, values: Complex, ports: Ints) -> bool:
    first = values[ports == ports[0]]
    spread = abs(np.exp(1j * np.angle(first)).mean())
    span_db = np.ptp(decibels(np.abs(first) ** 2))
    shifter = spread < _SHIFTER_SPREAD and span_db < _SHIFTER_RIPPLE_DB
    if not shifter and not (spread > _ATTENUATOR_SPREAD and span_db > _LEAST_RANGE_DB):
        columns.ask(
            ": are these an attenuator's codes or a phase shifter's? Name the column "
            "amplitude_code or phase_code, or choose it as one of them (--columns)."
        )
    part = "a phase shifter" if shifter else "an attenuator"
    columns.notes.append(f"{columns.source} names no part, and by its values is taken as {part}.")
    return bool(shifter)


def _both_codes(columns: Columns, values: Complex, ports: Ints) -> tuple[Ints, Ints]:
    """Each row's amplitude code and phase code. A row of one part's table lacks the other."""
    amplitude, phase = _codes(columns, _AMPLITUDE_CODE), _codes(columns, _PHASE_CODE)
    if _AMPLITUDE_CODE not in columns and _PHASE_CODE not in columns:
        codes = _codes(columns, _CODE)
        if _PART in columns:
            shifter = np.array(
                columns.table.parsed(columns.place(_PART), _names_shifter, "attenuator or phase")
            )
        else:
            shifter = np.array(_looks_like_shifter(columns, values, ports))
        amplitude, phase = np.where(shifter, _NO_CODE, codes), np.where(shifter, codes, _NO_CODE)
    if (neither := (amplitude == _NO_CODE) & (phase == _NO_CODE)).any():
        line = columns.table.lines[neither.argmax()]
        raise InputError(f"{columns.source}, line {line}: the row has no code.")
    if _SWITCH in columns and (rows := np.flatnonzero(amplitude != _NO_CODE)).size:
        place = columns.place(_SWITCH)
        switched = columns.table.only(rows).parsed(place, parse_switch, "1 or 0")
        amplitude[rows] += _SWITCHED * np.array(switched)
    return amplitude, phase


def _table(states: dict[int, complex], misfit: float = 0.0) -> StateTable:
    codes, values = np.array(list(states)), np.array(list(states.values()))
    return StateTable(
        tuple(codes % _SWITCHED),
        tuple(decibels(np.abs(values) ** 2).round(9)),
        tuple(np.angle(values, True).round(9)),
        tuple(codes >= _SWITCHED) if codes.max() >= _SWITCHED else (),
        misfit,
    )


def _one_channel(
    columns: Columns, rows: Ints, amplitude: Ints, phase: Ints, values: Complex
) -> _Parts:
    lines = columns.table.lines
    seen: dict[tuple[int, int], int] = {}
    for row in rows:
        first = seen.setdefault((amplitude[row], phase[row]), row)
        both = _NO_CODE not in (amplitude[row], phase[row])
        if first != row and not (both and sweeps.same_state(values[first], values[row])):
            raise InputError(
                f"{columns.source}, lines {lines[first]} and {lines[row]}: the same code twice. "
                "Keep one frequency and one of receive and transmit, and label each channel's rows."
            )
    measured = {(int(a), int(p)): complex(values[row]) for (a, p), row in seen.items()}
    if all(_NO_CODE in pair for pair in measured):
        levels = {a: value for (a, p), value in measured.items() if p == _NO_CODE}
        turns, misfit = {p: value for (a, p), value in measured.items() if a == _NO_CODE}, 0.0
    elif any(_NO_CODE in pair for pair in measured):
        raise InputError(f"{columns.source}: give both codes in every row, or one in each.")
    else:
        levels, turns, misfit = sweeps.separated(measured)
        if len(turns) == 1:  # the other part was only held still
            turns = {}
        elif len(levels) == 1:
            levels, turns = {}, {p: value for (_, p), value in measured.items()}
    return _Parts((_table(levels, misfit),) if levels else (), (_table(turns),) if turns else ())


def _owners(columns: Columns, ports: PortList) -> Ints:
    """Each row's port. A row with no label, or with "all", is for all channels."""
    table = columns.table
    places = [columns.place(quantity) for quantity in _LABELS if quantity in columns]
    owner = np.full(len(table.rows), _ALL_CHANNELS)
    labelled = [
        number
        for number, row in enumerate(table.rows)
        if any(row[place].lower() not in ("", "all", "*") for place in places)
    ]
    if labelled:
        columns.table = table.only(labelled)
        found = ports_of_rows(columns, ports, _LABELS)
        columns.table = table
        owner[labelled] = _ALL_CHANNELS if found is None else found
    return owner


def _parts_in(columns: Columns, ports: PortList) -> _Parts:
    values, owner = RESPONSE.read(columns), _owners(columns, ports)
    amplitude, phase = _both_codes(columns, values, owner)
    _refuse_errors(columns, RESPONSE.size, amplitude)
    _refuse_errors(columns, RESPONSE.phase, phase)
    _refuse_constant(columns, RESPONSE.size, amplitude, np.abs(values).round(9))
    _refuse_constant(columns, RESPONSE.phase, phase, np.angle(values).round(9))
    parts = {
        int(port): _one_channel(columns, np.flatnonzero(owner == port), amplitude, phase, values)
        for port in np.unique(owner[owner < len(ports.names)])
    }
    shared = parts.pop(_ALL_CHANNELS, _Parts())
    tables = {}
    for kind in ("amplitude", "phase"):
        own = [getattr(each, kind) or getattr(shared, kind) for each in parts.values()]
        if any(own) and not all(own):
            name = ports.names[own.index(())]
            raise InputError(f"{columns.source} has no {kind} states for the port {name}.")
        each = any(getattr(part, kind) for part in parts.values())
        tables[kind] = sum(own, ()) if each else getattr(shared, kind)
    return _Parts(**tables)


def _channels_stacked(columns: Columns) -> Columns:
    """A table with columns for each channel, as ``Ch1 gain (dB)``, as one with rows for each."""
    table = columns.table
    marks = [_CHANNEL_IN_TITLE.search(title) for title in table.titles]
    own: dict[str, dict[str, int]] = {}
    for place, mark in enumerate(marks):
        if mark:
            title = _CHANNEL_IN_TITLE.sub(" ", table.titles[place]).strip(" _")
            own.setdefault(mark["number"], {})[title] = place
    first = next(iter(own.values()), {})
    if len(own) < 2 or any(places.keys() != first.keys() for places in own.values()):
        return columns
    if sum(map(bool, marks)) != len(own) * len(first):  # some title is there twice
        return columns
    common = [place for place, mark in enumerate(marks) if not mark]
    label = next(mark["label"] for mark in marks if mark)
    titles = [label, *(table.titles[place] for place in common), *first]
    rows = [
        [number, *(row[place] for place in (*common, *map(places.__getitem__, first)))]
        for number, places in own.items()
        for row in table.rows
    ]
    keys, lines = list(map(column_key, titles)), table.lines * len(own)
    stacked = replace(table, keys=keys, titles=titles, rows=rows, lines=lines)
    result = Columns(stacked, columns.layout, columns.choices)
    result.sheets = columns.sheets
    return result


def _sheets_to_read(path: Path, choices: TableChoices) -> list[Columns]:
    """One table, or two sheets of which one is named for each part."""
    found = candidates(read_sheets(path), str(path), _LAYOUT, choices)
    found = {name: _channels_stacked(columns) for name, columns in found.items()}
    if len(found) == 2 and set(map(_names_shifter, found)) == {True, False}:
        return [the_one({name: columns}, str(path)) for name, columns in found.items()]
    return [the_one(found, str(path))]


def load_states(
    path: Path, array: AnyArray, hardware: Hardware, choices: TableChoices | None = None
) -> LoadedHardware:
    """A file with one part's states leaves the other part as it is."""
    notes = []
    amplitude, phase = hardware.amplitude_states, hardware.phase_states
    for columns in _sheets_to_read(path, choices or TableChoices()):
        try:
            parts = _parts_in(columns, port_list(array, hardware))
        except InputError as error:
            if str(error).startswith(columns.source):
                raise
            raise InputError(f"{columns.source}: {error}") from None
        amplitude, phase = parts.amplitude or amplitude, parts.phase or phase
        notes += columns.notes
    if (relative := sweeps.without_shared_state(amplitude, phase)) is not None:
        phase = relative
        notes.append(
            "Both sweeps hold each channel's own gain and phase, which are counted only once."
        )
    hardware = replace(hardware, amplitude_states=amplitude, phase_states=phase)
    return LoadedHardware(hardware, tuple(notes))
