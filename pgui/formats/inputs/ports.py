"""Tables with a row for each port, put into an array's order: weights, calibration, wiring."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.common import Complex, InputError, Ints, decibels
from pgui.formats.results import edit_sources
from pgui.formats.tables.cells import column_key, parse_number
from pgui.formats.tables.columns import Columns, Layout, TableChoices, read_columns
from pgui.formats.tables.factors import COMPLEX, RESPONSE, WEIGHT
from pgui.formats.tables.labels import CHANNEL, CHIP, LABELS, numbers_in
from pgui.formats.tables.matching import PortList, rows_of_ports
from pgui.formats.tables.quantities import ENABLED, Quantity
from pgui.formats.tables.table import Table
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam

_BEAM = Quantity("beam", "beam", exact=True)
_WIZARD_LISTS = {"ant_feed": "Port", "amplitude": "Amplitude", "phase": "Phase (deg)"}
"""The columns of Ansys's 5G Wizard that list a beam's ports, and what each is."""
_WEIGHTS = Layout(
    (*WEIGHT.quantities, *LABELS, _BEAM, ENABLED),
    WEIGHT.suffices,
    "amplitude and phase_deg, or real and imag, or Source, Magnitude and Phase",
    lone=COMPLEX,
)
_CALIBRATION = Layout((*RESPONSE.quantities, *LABELS), RESPONSE.suffices, "gain_db and phase_deg")
_CHANNEL_MAP = Layout(LABELS, lambda found: "channel" in found, "element, chip and channel")
_SAME_PLACE_WL = 0.01
_AIM_COLUMNS = ("center_deg", "elevation_deg")
_OUR_COLUMNS = ("x_wl", "y_wl", "z_wl")


class ChooseBeamError(InputError):
    """The file is a codebook of ``count`` beams, and none was chosen.

    They count from 1, unless the file has its own ``numbers`` for them.
    """

    def __init__(self, source: str, count: int, numbers: Sequence[int] = ()) -> None:
        self.count, self.first, self.last = (
            count,
            min(numbers, default=1),
            max(numbers, default=count),
        )
        super().__init__(
            f"{source} is a codebook. Choose a beam from {self.first} to {self.last} (--beam)."
        )


@dataclass(frozen=True, eq=False)
class LoadedWeights:
    """``center_deg`` and ``elevation_deg`` are the beam's, if it comes from a codebook."""

    weights: Complex
    warnings: tuple[str, ...]
    center_deg: float | None = None
    elevation_deg: float | None = None

    def aim(self, beam: Beam) -> dict[str, float]:
        """The changes that turn this beam to where the weights point."""
        angles = {"center_deg": self.center_deg}
        angles["elevation_deg"] = None if beam.on_cut else self.elevation_deg
        return {name: angle for name, angle in angles.items() if angle is not None}


@dataclass(frozen=True)
class LoadedHardware:
    """The hardware with a file's contents, and what was assumed in reading it."""

    hardware: Hardware
    notes: tuple[str, ...]


def port_list(array: AnyArray, hardware: Hardware | None) -> PortList:
    places = hardware.places(len(array)) if hardware else ()
    return PortList(array.ports, places, () if array.subarrays else array.left_out)


def _keep_one_beam(columns: Columns, beam: int | None) -> None:
    if _BEAM not in columns:
        if beam not in (None, 1):
            raise InputError(f"{columns.source} holds one beam, so there is no beam {beam}.")
        return
    numbers = columns.table.numbers(columns.place(_BEAM))
    beams = np.unique(numbers)
    if beam is None and beams.size == 1:
        return
    place = None if beam is None else beam - int(beams[0] == 0)  # others count beams from 0
    if place not in beams:
        raise ChooseBeamError(columns.source, beams.size)
    if beams[0] == 0:
        columns.notes.append(f"{columns.source} counts from 0: beam {beam} is its {place}.")
    columns.table = columns.table.only(np.flatnonzero(numbers == place))


def _wizard_beam(columns: Columns, array: AnyArray, beam: int | None) -> Columns:
    """One beam of a 5G Wizard codebook, whose cells list its ports, with a row for each port.

    ``beam`` is the file's own Beam_ID. Ports that the beam does not list are not driven.
    """
    table, numbers = columns.table, columns.table.numbers("beam_id").tolist()
    if len(numbers) > 1 if beam is None else beam not in numbers:
        raise ChooseBeamError(table.source, len(numbers), [round(each) for each in numbers])
    row = 0 if beam is None else numbers.index(beam)
    line, lists = table.lines[row], [table.texts(key)[row].split(";") for key in _WIZARD_LISTS]
    if len(set(map(len, lists))) > 1:
        raise InputError(f"{table.source}, line {line}: its lists are not of one length.")
    rows = [[cell.strip() for cell in cells] for cells in zip(*lists, strict=True)]
    listed = {cells[0] for cells in rows}
    for names in (array.ports, tuple(str(n + 1) for n in range(len(array)))):
        if listed < set(names):
            rows += [[name, "0", "0"] for name in names if name not in listed]
            break
    titles = list(_WIZARD_LISTS.values())
    note = (
        f"{table.source} is a codebook of the 5G Wizard, and this is its Beam_ID {numbers[row]:g}."
    )
    keys, notes = list(map(column_key, titles)), (*table.notes, note)
    one = Table(table.source, keys, rows, [line] * len(rows), titles, notes)
    own = Columns(one, columns.layout, columns.choices)
    sizes, unit = own.values(WEIGHT.size)
    if unit is None and np.unique(sizes[sizes != 0]).size > 1:
        own.ask(": are its amplitudes powers or voltages? Give the unit, W or V (--unit).")
    return own


def _compare_positions(columns: Columns, order: Ints, array: AnyArray) -> None:
    """Note where a table of weights places its ports otherwise than the array does."""
    table = columns.table
    if set(_OUR_COLUMNS) <= set(table.keys):
        positions = np.column_stack([table.numbers(key) for key in _OUR_COLUMNS])[order]
        apart = float(np.abs(positions - array.coordinates_wl).max())
        if apart > _SAME_PLACE_WL:
            columns.notes.append(
                f"These weights were made for positions up to {apart:.2f} λ from this array's."
            )
        return
    for place in columns.unread:  # in any unit and from any origin, so only the order can tell
        axis, values = table.keys[place].partition("_")[0], [*map(parse_number, table.texts(place))]
        if axis in ("x", "y") and None not in values:
            own = array.coordinates_wl[:, "xy".index(axis)]
            along = own[np.lexsort((own, np.array(values)[order]))]
            if (np.diff(along) < -_SAME_PLACE_WL).any():
                columns.notes.append(
                    f"{table.source}: by {table.title(place)}, its ports lie in another order "
                    "than this array's."
                )


def read_weights(
    path: Path,
    array: AnyArray,
    beam: int | None = None,
    hardware: Hardware | None = None,
    choices: TableChoices | None = None,
) -> LoadedWeights:
    """From a table of weights, a codebook or an Edit Sources file."""
    columns = read_columns(path, _WEIGHTS, choices)
    if edit_sources.is_header(columns.table.keys):
        return LoadedWeights(edit_sources.weights_in(columns, array), tuple(columns.notes))
    if {"beam_id", *_WIZARD_LISTS} <= set(columns.table.keys):
        columns = _wizard_beam(columns, array, beam)
    else:
        _keep_one_beam(columns, beam)
    table, values = columns.table, WEIGHT.read(columns)
    order = rows_of_ports(columns, port_list(array, hardware))
    if np.delete(values, order).any():
        columns.notes.append(f"{table.source} feeds ports that were left out of the import.")
    _compare_positions(columns, order, array)
    values = values * (columns.switched_on() or 1)
    aim = [float(table.numbers(key)[0]) if key in table.keys else None for key in _AIM_COLUMNS]
    return LoadedWeights(values[order], tuple(columns.notes), *aim)


def load_calibration(
    path: Path, array: AnyArray, hardware: Hardware, choices: TableChoices | None = None
) -> LoadedHardware:
    """Each channel's measured gain and phase."""
    columns = read_columns(path, _CALIBRATION, choices)
    for name in {RESPONSE.size.name, RESPONSE.phase.name} & columns.places.keys():
        # A fit's table gives the whole response, and beside it the part that is new: its error.
        whole = [n for n in columns.places[name] if "error" not in columns.table.keys[n]]
        columns.places[name] = whole or columns.places[name]
    values = RESPONSE.read(columns)[rows_of_ports(columns, port_list(array, hardware))]
    gain_db, phase_deg = decibels(np.abs(values) ** 2).round(9), np.angle(values, True).round(9)
    try:
        hardware = replace(hardware, calibration=tuple(zip(gain_db, phase_deg, strict=True)))
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    return LoadedHardware(hardware, tuple(columns.notes))


def _numbered(columns: Columns, quantity: Quantity) -> list[int]:
    place = columns.place(quantity)
    numbers = numbers_in(columns.table.texts(place))
    if numbers is None:
        columns.table.parsed(place, lambda cell: numbers_in([cell]), "a whole number")
        raise InputError(
            f"{columns.source}, column {columns.table.title(place)}: each row needs a whole number."
        )
    return numbers


def load_channel_map(
    path: Path, array: AnyArray, hardware: Hardware, choices: TableChoices | None = None
) -> LoadedHardware:
    """Each port's chip and channel. Channels with no chips count on from one chip to the next."""
    columns = read_columns(path, _CHANNEL_MAP, choices)
    labels = [quantity for quantity in LABELS if quantity not in (CHIP, CHANNEL)]
    order = rows_of_ports(columns, PortList(array.ports), labels)
    channels, size = _numbered(columns, CHANNEL), hardware.channels_per_chip
    first = int(min(channels) > 0)
    if CHIP in columns:
        places = list(zip(_numbered(columns, CHIP), channels, strict=True))
        if size and max(channels) - first >= size:
            raise InputError(
                f"{columns.source} has a channel {max(channels)}, and a chip has only {size}."
            )
    else:
        size = size or max(channels) + 1
        places = [(first + (n - first) // size, first + (n - first) % size) for n in channels]
    try:
        hardware = replace(hardware, channel_map=tuple(places[row] for row in order))
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    return LoadedHardware(hardware, tuple(columns.notes))
