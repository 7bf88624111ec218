"""Measured states: gain and phase at each code or control voltage, for all channels or for each."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.antenna.frequencies import same_frequency
from pgui.common import Complex, InputError, Ints, Real, decibels
from pgui.formats.inputs import state_codes, state_networks
from pgui.formats.inputs.ports import LoadedHardware, port_list
from pgui.formats.inputs.state_codes import NO_CODE, SWITCHED, Selection, names_shifter
from pgui.formats.tables.cells import column_key
from pgui.formats.tables.columns import Columns, Layout, TableChoices, candidates, the_one
from pgui.formats.tables.factors import RESPONSE
from pgui.formats.tables.labels import CHANNEL, CHIP, ELEMENT, PORT
from pgui.formats.tables.matching import PortList, ports_of_rows
from pgui.formats.tables.quantities import FREQUENCY, Quantity
from pgui.formats.tables.table import read_sheets
from pgui.formats.units import format_frequency
from pgui.hardware import sweeps
from pgui.hardware.measured import FrequencySweep, StateTable
from pgui.hardware.spec import Hardware

_LABELS = (PORT, ELEMENT, CHIP, CHANNEL)
_LAYOUT = Layout(
    (*state_codes.QUANTITIES, FREQUENCY, *RESPONSE.quantities, *_LABELS),
    lambda found: (
        any(quantity.name in found for quantity in state_codes.SELECTORS)
        and RESPONSE.suffices(found)
    ),
    "amplitude_code or phase_code, and gain_db and phase_deg",
)
_CHANNEL_IN_TITLE = re.compile(
    r"(?<![a-z])(?P<label>channel|ch|port|element|el)[ _]?(?P<number>\d+)", re.IGNORECASE
)
_ALL_CHANNELS = -1
_MOST_FREQUENCIES = 201
"""A longer sweep is thinned to about so many. A part's states change slowly with frequency."""


@dataclass(frozen=True, eq=False)
class _Measurements:
    """``columns`` has a row for each of M states, and ``values`` (F, M) is what each does.

    ``frequencies_hz`` (F,) rises, and is empty if the file states none.
    """

    columns: Columns
    frequencies_hz: Real
    values: Complex


@dataclass(frozen=True)
class _Parts:
    amplitude: tuple[StateTable, ...] = ()
    phase: tuple[StateTable, ...] = ()


def _refuse_errors(columns: Columns, own: Quantity, codes: Ints) -> None:
    """A part's error in its own quantity counts from an ideal step that the table does not give."""
    if own in columns and len(set(codes) - {NO_CODE}) > 1:
        title = columns.table.title(columns.places[own.name][0])
        if re.search(r"err|deviation", title, re.IGNORECASE):
            raise InputError(
                f"{columns.source}, column {title}: give the whole {own.name} at each code, and "
                "not its error."
            )


def _refuse_constant(columns: Columns, own: Quantity, codes: Ints, values: Real) -> None:
    """With its own quantity missing, all of a part's codes would seem to do the same."""
    if len(set(codes) - {NO_CODE}) > 1 and not np.ptp(values[codes != NO_CODE]):
        raise InputError(f"{columns.source} gives no {own.name} that changes with its code.")


def _table(
    states: Sequence[dict[int, complex]], hertz: Real, volts: Sequence[float], misfit: float = 0.0
) -> tuple[StateTable, ...]:
    """One part's table from its states at each frequency, or nothing if it has none."""
    if not states[0]:
        return ()
    codes, values = np.array(list(states[0])), np.array([list(each.values()) for each in states])
    gain_db, phase_deg = decibels(np.abs(values) ** 2).round(9), np.angle(values, True).round(9)
    table = StateTable(
        tuple(codes % SWITCHED),
        tuple(gain_db[0]),
        tuple(phase_deg[0]),
        tuple(codes >= SWITCHED) if codes.max() >= SWITCHED else (),
        misfit,
        tuple(volts[code] for code in codes % SWITCHED) if volts else (),
        FrequencySweep.of(hertz, gain_db, phase_deg) if hertz.size > 1 else None,
    )
    return (table,)


def _both_parts(
    measured: dict[tuple[int, int], complex],
) -> tuple[dict[int, complex], dict[int, complex], float]:
    """The attenuator's and the phase shifter's states by code, and the misfit of their product."""
    if all(NO_CODE in pair for pair in measured):
        levels = {a: value for (a, p), value in measured.items() if p == NO_CODE}
        return levels, {p: value for (a, p), value in measured.items() if a == NO_CODE}, 0.0
    if any(NO_CODE in pair for pair in measured):
        raise InputError("give both codes in every row, or one in each.")
    levels, turns, misfit = sweeps.separated(measured)
    if len(turns) == 1:  # the other part was only held still
        return levels, {}, misfit
    if len(levels) == 1:
        return {}, {p: value for (_, p), value in measured.items()}, misfit
    return levels, turns, misfit


def _one_channel(
    found: _Measurements, rows: Ints, amplitude: Selection, phase: Selection
) -> _Parts:
    columns, middle = found.columns, found.values[len(found.values) // 2]
    lines = columns.table.lines
    seen: dict[tuple[int, int], int] = {}
    for row in rows:
        pair = int(amplitude.codes[row]), int(phase.codes[row])
        first = seen.setdefault(pair, row)
        if first != row and (NO_CODE in pair or not sweeps.same_state(middle[first], middle[row])):
            raise InputError(
                f"{columns.source}, lines {lines[first]} and {lines[row]}: the same code twice. "
                "Keep one of receive and transmit, and give each row its channel and frequency."
            )
    by_frequency = found.values[:, list(seen.values())].tolist()
    levels, turns, misfits = zip(
        *(_both_parts(dict(zip(seen, values, strict=True))) for values in by_frequency), strict=True
    )
    return _Parts(
        _table(levels, found.frequencies_hz, amplitude.volts, float(np.median(misfits))),
        _table(turns, found.frequencies_hz, phase.volts),
    )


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


def _parts_in(found: _Measurements, ports: PortList, own_hz: float | None) -> _Parts:
    columns, owner = found.columns, _owners(found.columns, ports)
    nearest = np.abs(found.frequencies_hz - own_hz).argmin() if len(found.values) > 1 else 0
    values = found.values[nearest]
    amplitude, phase = state_codes.selections(columns, values, owner)
    _refuse_errors(columns, RESPONSE.size, amplitude.codes)
    _refuse_errors(columns, RESPONSE.phase, phase.codes)
    _refuse_constant(columns, RESPONSE.size, amplitude.codes, np.abs(values).round(9))
    _refuse_constant(columns, RESPONSE.phase, phase.codes, np.angle(values).round(9))
    parts = {
        int(port): _one_channel(found, np.flatnonzero(owner == port), amplitude, phase)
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
    if len(found) == 2 and set(map(names_shifter, found)) == {True, False}:
        return [the_one({name: columns}, str(path)) for name, columns in found.items()]
    return [the_one(found, str(path))]


def _in_table(columns: Columns) -> _Measurements:
    """With a column of frequencies, the rows of each must list the same states."""
    state_codes.settle_bare_voltage(columns)
    table, values = columns.table, RESPONSE.read(columns)
    if FREQUENCY not in columns:
        return _Measurements(columns, np.empty(0), values[None])
    hertz, frequency_of = np.unique(columns.hertz(FREQUENCY), return_inverse=True)
    naming = [columns.place(q) for q in (*state_codes.QUANTITIES, *_LABELS) if q in columns]
    keys = [tuple(row[place] for place in naming) for row in table.rows]
    rows = [
        sorted(np.flatnonzero(frequency_of == n).tolist(), key=keys.__getitem__)
        for n in range(hertz.size)
    ]
    for at_hz, own in zip(hertz, rows, strict=True):
        if [keys[row] for row in own] != [keys[row] for row in rows[0]]:
            raise InputError(
                f"{columns.source} lists other states at {format_frequency(at_hz)} than at "
                f"{format_frequency(hertz[0])}. Measure every state at the same frequencies."
            )
    as_listed = np.array(rows)[:, np.argsort(rows[0])]
    columns.table = table.only(as_listed[0])
    return _Measurements(columns, hertz, values[as_listed])


def _measurements(paths: Sequence[Path], choices: TableChoices) -> list[_Measurements]:
    if not state_networks.holds_networks(paths[0]):
        return [_in_table(columns) for columns in _sheets_to_read(paths[0], choices)]
    table, hertz, values = state_networks.read_networks(paths)
    columns = Columns(table, _LAYOUT, choices)
    columns.check_chosen()
    return [_Measurements(columns, hertz, values)]


def _for_array(found: _Measurements, own_hz: float | None) -> _Measurements:
    """A sweep, thinned round the array's frequency. A single frequency that differs is noted."""
    columns, hertz = found.columns, found.frequencies_hz
    if hertz.size == 1 and own_hz and not same_frequency(own_hz, hertz[0]):
        columns.notes.append(
            f"{columns.source} was measured at {format_frequency(hertz[0])}, and its states are "
            f"taken to hold at {format_frequency(own_hz)}."
        )
    if hertz.size < 2:
        return found
    span = " to ".join(map(format_frequency, hertz[[0, -1]]))
    if own_hz is None:
        raise InputError(
            f"{columns.source} holds states from {span}. Give the array's frequency (--frequency)."
        )
    columns.notes.append(f"The states reach from {span}, and each frequency takes its own.")
    beside = (np.searchsorted(hertz, own_hz) + np.array([-1, 0])).clip(0, hertz.size - 1)
    kept = np.union1d(beside, np.linspace(0, hertz.size - 1, _MOST_FREQUENCIES).round().astype(int))
    return _Measurements(columns, hertz[kept], found.values[kept])


def load_states(
    path: Path | Sequence[Path],
    array: AnyArray,
    hardware: Hardware,
    choices: TableChoices | None = None,
) -> LoadedHardware:
    """From a table, or from a Touchstone file for each state: their folder, one of them, or all.

    A file with one part's states leaves the other part as it is.
    """
    notes, own_hz = [], array.frequency_hz
    amplitude, phase = hardware.amplitude_states, hardware.phase_states
    paths = [path] if isinstance(path, Path) else path
    for found in _measurements(paths, choices or TableChoices()):
        columns = found.columns
        try:
            parts = _parts_in(_for_array(found, own_hz), port_list(array, hardware), own_hz)
            own = Hardware(amplitude_states=parts.amplitude, phase_states=parts.phase)
            own = own.at_frequency(own_hz)
        except InputError as error:
            if str(error).startswith(columns.source):
                raise
            raise InputError(f"{columns.source}: {error}") from None
        amplitude, phase = own.amplitude_states or amplitude, own.phase_states or phase
        notes += columns.notes
    if (relative := sweeps.without_shared_state(amplitude, phase)) is not None:
        phase = relative
        notes.append(
            "Both sweeps hold each channel's own gain and phase, which are counted only once."
        )
    hardware = replace(hardware, amplitude_states=amplitude, phase_states=phase)
    return LoadedHardware(hardware, tuple(notes))
