"""Groups files: a row for each element, with its subarray and, if wanted, its inner weight."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import Array, ImportedArray, Subarrays
from pgui.common import Complex, InputError, decibels
from pgui.formats.tables.cells import unguard_text
from pgui.formats.tables.columns import Columns, Layout, TableChoices, read_columns
from pgui.formats.tables.factors import WEIGHT
from pgui.formats.tables.labels import CHANNEL, CHIP, ELEMENT, LABELS, PORT
from pgui.formats.tables.matching import PortList, rows_of_ports
from pgui.formats.tables.quantities import Quantity

_SUBARRAY = Quantity("subarray", "subarray sub_array group", exact=True)
_LAYOUT = Layout(
    (_SUBARRAY, *WEIGHT.quantities, *LABELS),
    lambda found: _SUBARRAY.name in found,
    "a column subarray, and optionally element or port, amplitude_db and phase_deg",
)


@dataclass(frozen=True)
class LoadedGroups:
    subarrays: Subarrays
    notes: tuple[str, ...]


def _inner_weights(columns: Columns) -> Complex:
    table = columns.table
    for place in columns.unread:
        if "delay" in table.keys[place]:
            raise InputError(
                f"{table.source}: the column {table.title(place)} cannot be read. Give it as "
                "phase_deg, and say that the inner phases are delays (--subarray-delays)."
            )
    weights = WEIGHT.read(columns, quiet=True)
    if not weights.all():
        raise InputError(
            f"{table.source}, line {table.lines[int(np.abs(weights).argmin())]}: an amplitude "
            "must be over 0. For 0, switch the element off."
        )
    return weights


def _phases_deg(columns: Columns, weights: Complex) -> Complex:
    """Not wrapped where the file's are not, since a delay of 400° is not one of 40°."""
    wrapped = np.angle(weights, True)
    if WEIGHT.phase not in columns:
        return wrapped
    stated = columns.degrees(WEIGHT.phase, columns.forms(WEIGHT.phase)[0])
    return stated + ((wrapped - stated + 90) % 360 - 90).round(6)


def _labels_of_elements(columns: Columns) -> list[Quantity]:
    """Not a column that repeats its labels, such as the port that feeds each subarray."""

    def repeats(quantity: Quantity) -> bool:
        cells = columns.table.texts(columns.places[quantity.name][0])
        return len(set(cells)) < len(cells)

    shared = [
        q for q in (PORT, CHANNEL, CHIP) if ELEMENT in columns and q in columns and repeats(q)
    ]
    return [quantity for quantity in LABELS if quantity not in shared]


def load_groups(
    path: Path, elements: Array | ImportedArray, choices: TableChoices | None = None
) -> LoadedGroups:
    """``elements``, grouped as the file says."""
    columns = read_columns(path, _LAYOUT, choices)
    weights = _inner_weights(columns)
    phase_deg = _phases_deg(columns, weights)
    names = columns.table.texts(columns.place(_SUBARRAY))
    ports = PortList(elements.ports, left_out=elements.left_out)
    order = rows_of_ports(columns, ports, _labels_of_elements(columns))
    try:
        subarrays = Subarrays(
            elements,
            groups=tuple(unguard_text(names[row]) for row in order),
            amplitude_db=tuple(decibels(np.abs(weights[order]) ** 2).round(9)),
            phase_deg=tuple(phase_deg[order]),
        )
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    return LoadedGroups(subarrays, tuple(dict.fromkeys(columns.notes)))
