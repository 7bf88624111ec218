"""Positions files: x, or x and y, or x, y and z, in wavelengths or a unit of length.

The columns nx, ny and nz may give the way that each element faces, and roll_deg its roll.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.base import Position
from pgui.antenna.orientation import BROADSIDE
from pgui.common import LIGHT_SPEED, InputError, Ints, Real
from pgui.formats import files
from pgui.formats.tables import matching
from pgui.formats.tables.cells import parse_number, split_line
from pgui.formats.tables.columns import (
    Columns,
    Layout,
    TableChoices,
    candidates,
    read_columns,
    the_one,
)
from pgui.formats.tables.labels import LABELS, own_order
from pgui.formats.tables.quantities import ENABLED, Quantity, naming
from pgui.formats.tables.sheets import Sheet
from pgui.formats.tables.table import Table, csv_bytes
from pgui.formats.units import LENGTH_UNITS, METRES

_AXES = tuple(
    Quantity(axis, f"{axis} {axis}pos pos{axis} {axis}coord {axis}loc {axis}_offset", LENGTH_UNITS)
    for axis in "xyz"
)
_EFFICIENCY = Quantity("efficiency", "efficiency eff", ("linear", "%", "dB"))
_NORMAL = tuple(
    Quantity(f"n{axis}", f"n{axis} n_{axis} normal_{axis} normal{axis} {axis}normal")
    for axis in "xyz"
)
_ROLL = Quantity("roll", "roll roll_angle", ("deg", "rad"))
_FEWEST_SUMMED = 4
"""With fewer rows above it, an even line's last position is their sum: 0 + 1 + 2 = 3."""
LAYOUT = Layout(
    (*_AXES, ENABLED, _EFFICIENCY, *_NORMAL, _ROLL, *LABELS),
    lambda found: not found.isdisjoint("xyz"),
    "a column x and its unit, such as x_wl, x_mm or x [mm]",
    lone=_AXES[0],
)


@dataclass(frozen=True, eq=False)
class Positions:
    """``values`` (N, 3) in wavelengths, or with ``physical`` in metres.

    As read, the rows are in the file's order and ``labels`` says whose they are: take ``ordered``
    or ``for_ports``. ``notes`` say what was assumed or passed over.
    """

    source: str
    values: Real
    physical: bool
    enabled: tuple[bool, ...] = ()
    efficiency: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()
    labels: Columns | None = None
    normals: tuple[Position, ...] = ()
    rolls_deg: tuple[float, ...] = ()

    def _fresh_labels(self) -> Columns | None:
        """A copy, so that one matching's notes do not reach the next."""
        labels = copy.copy(self.labels)
        if labels is not None:
            labels.notes = []
        return labels

    def _rows(self, rows: Ints, labels: Columns | None) -> Positions:
        return replace(
            self,
            values=self.values[rows],
            enabled=self.enabled and tuple(self.enabled[row] for row in rows),
            efficiency=self.efficiency and tuple(self.efficiency[row] for row in rows),
            normals=self.normals and tuple(self.normals[row] for row in rows),
            rolls_deg=self.rolls_deg and tuple(self.rolls_deg[row] for row in rows),
            notes=(*self.notes, *(labels.notes if labels else ())),
            labels=None,
        )

    def ordered(self) -> Positions:
        """As an array of their own: in the order of the rows' numbers, where they have any."""
        labels = self._fresh_labels()
        return self._rows(own_order(labels), labels) if labels else self

    def for_ports(self, names: Sequence[str], chosen: Sequence[int]) -> Positions:
        """A row for each ``chosen`` index into ``names``, from rows for all or for the chosen."""
        if labels := self._fresh_labels():
            rows = matching.rows_of_chosen(labels, matching.PortList(tuple(names)), chosen)
            return self._rows(rows, labels)
        if len(self.values) not in (len(names), len(chosen)):
            raise InputError(
                f"{self.source} has {len(self.values)} positions for {len(names)} ports."
            )
        return self._rows(np.array(chosen), None) if len(self.values) == len(names) else self

    def in_wavelengths(self, frequency_hz: float | None) -> Real:
        if not self.physical:
            return self.values
        if frequency_hz is None:
            raise InputError(f"{self.source} gives lengths, which need a frequency (--frequency).")
        return self.values * frequency_hz / LIGHT_SPEED

    def array(self, frequency_hz: float | None = None) -> Array:
        ordered = self.ordered()
        positions = ordered.in_wavelengths(frequency_hz)
        try:
            return Array(
                positions,
                enabled=ordered.enabled,
                efficiency=ordered.efficiency,
                frequency_hz=frequency_hz,
                unit="mm" if self.physical else "wl",
                normals=ordered.normals,
                rolls_deg=ordered.rolls_deg,
            )
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def _efficiency(columns: Columns) -> tuple[float, ...]:
    if _EFFICIENCY not in columns:
        return ()
    values, unit = columns.values(_EFFICIENCY)
    if unit == "dB":
        return tuple(10 ** (values.clip(-300, 300) / 10))
    return tuple(values / (100 if unit == "%" else 1))


def _normals(columns: Columns) -> tuple[Position, ...]:
    """All three columns are needed, as a missing one could be 0 or what makes a unit vector."""
    given = [axis for axis in _NORMAL if axis in columns]
    if not given:
        return ()
    normals = np.column_stack([columns.values(axis)[0] for axis in given])
    might_be_indices = normals.min() >= 0 and normals.max() > 1 and not (normals % 1).any()
    if might_be_indices and len(given) < len(_NORMAL):
        names = " and ".join(axis.name for axis in given)
        columns.notes.append(f"{columns.source}: {names} look like indices, and are not read.")
        return ()
    if might_be_indices:
        columns.notes.append(
            f"{columns.source}: nx, ny and nz are read as the way that each element faces. If they "
            "are indices, say so (--columns nx=none,ny=none,nz=none)."
        )
    if len(given) < len(_NORMAL):
        missing = " and ".join(axis.name for axis in _NORMAL if axis not in given)
        raise InputError(
            f"{columns.source} gives normals, but has no column {missing}. Give nx, ny and nz."
        )
    if (blank := np.flatnonzero(~normals.any(axis=1))).size:
        raise InputError(
            f"{columns.source}, line {columns.table.lines[blank[0]]}: nx, ny and nz are all 0, "
            "which is no direction. An element that faces +z has 0, 0, 1."
        )
    return tuple(map(tuple, normals.tolist()))


def _positions_in(columns: Columns) -> Positions:
    table = columns.table
    values, kinds = np.zeros((len(table.rows), 3)), set()
    given = {n: columns.values(axis) for n, axis in enumerate(_AXES) if axis in columns}
    for n, (numbers, unit) in given.items():
        if unit is None and (numbers.any() or not any(unit for _, unit in given.values())):
            columns.ask_unit(_AXES[n], columns.place(_AXES[n]))
        if unit is not None:
            kinds.add(unit in METRES)
            values[:, n] = numbers * METRES.get(unit, 1.0)
    if len(kinds) > 1:
        raise InputError(f"{table.source} mixes wavelengths and lengths. Use one for all columns.")
    for place in columns.unread_numbers if len(given) < 3 else ():
        is_length = naming(table.titles[place], _AXES[0]).unit in LENGTH_UNITS
        if is_length and _AXES[0] not in columns and not columns.chosen(_AXES[0]):
            columns.ask(
                f" has no column for x. Is it {table.title(place)}? Say which it is, or that there "
                "is none (--columns x=none).",
                _AXES[0],
            )
        if is_length or not table.titles[place]:
            columns.notes.append(
                f"{table.source}: the column {table.title(place)} is not read. If it is a "
                "coordinate, say which (--columns)."
            )
    *above, last = values
    if len(above) >= _FEWEST_SUMMED and last.any() and np.allclose(np.sum(above, 0), last, 1e-4):
        columns.notes.append(
            f"{table.source}, line {table.lines[-1]} is the sum of the rows above, and is taken as "
            "an element. If it is a total, remove it."
        )
    enabled = tuple(columns.switched_on())
    efficiency = _efficiency(columns)
    rolls_deg = tuple(columns.degrees(_ROLL).tolist()) if _ROLL in columns else ()
    facing = _normals(columns), rolls_deg
    notes = tuple(columns.notes)
    return Positions(
        table.source, values, kinds.pop(), enabled, efficiency, notes, columns, *facing
    )


def read_positions(path: Path, choices: TableChoices | None = None) -> Positions:
    return _positions_in(read_columns(path, LAYOUT, choices))


def with_pasted(array: Array, text: str, row: int | None, column: int) -> Array:
    """The array after a paste from a spreadsheet at this row and column (x, y, z, efficiency).

    Rows past the end add elements. With no row, or with a header, the paste is the whole array.
    Numbers with no unit are in the unit that the array is shown in.
    """
    source = "The pasted text"
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError("The clipboard holds no text to paste.")
    delimiter = next((d for d in "\t;" if d in text), "," if "," in text and "." in text else " ")
    cells = split_line(lines[0].rstrip(), delimiter)
    if parse_number(cells[0]) is None and any(map(str.isalpha, cells[0][:1])):
        sheets = {"": Sheet(source, "\n".join(lines))}
        tables = candidates(sheets, source, LAYOUT, TableChoices([array.unit]))
        positions = _positions_in(the_one(tables, source))
        return replace(positions.array(array.frequency_hz), element=array.element)
    keys = ["x", "y", "z", "efficiency"][column : column + len(cells)]
    rows = [split_line(line.rstrip(), delimiter) for line in lines]
    for number, found in enumerate(rows, 1):
        if len(found) != len(keys):
            raise InputError(f"{source}, line {number}: {len(found)} cells for {', '.join(keys)}.")
    table = Table(source, keys, rows, list(range(1, len(rows) + 1)))
    kept, first = (0, 0) if row is None else (len(array), row)
    values = np.zeros((max(kept, first + len(rows)), 4))
    values[:, 3] = 1
    values[:kept] = np.column_stack([array.coordinates_wl, array.efficiency])[:kept]
    for place, key in enumerate(keys, column):
        scale = array.units_per_wl if place < 3 else 1
        values[first : first + len(rows), place] = table.numbers(key) / scale
    added = len(values) - kept
    return replace(
        array,
        positions_wl=values[:, :3],
        enabled=array.enabled[:kept] + (True,) * added,
        efficiency=tuple(values[:, 3]),
        normals=array.normals and array.normals[:kept] + (BROADSIDE,) * added,
        rolls_deg=array.rolls_deg and array.rolls_deg[:kept] + (0.0,) * added,
    )


def positions_csv(array: AnyArray) -> bytes:
    """In the array's own unit, with each element's switch and efficiency, and its normal and roll
    if any element is turned or rolled."""
    elements = array.elements
    unit, coordinates = elements.unit, elements.coordinates_wl * elements.units_per_wl
    titles = [f"x_{unit}", f"y_{unit}", f"z_{unit}", "enabled", "efficiency"]
    columns = [*coordinates.T, list(map(int, elements.enabled)), elements.efficiency]
    if (editable := array.editable) is not None and editable.rotations is not None:
        titles += ["nx", "ny", "nz", "roll_deg"]
        columns += [*editable.normal_vectors.T, editable.roll_angles_deg]
    return csv_bytes(titles, zip(*columns, strict=True))


def write_positions(path: Path, array: AnyArray) -> None:
    """Write ``positions_csv`` to this file."""
    files.write_bytes(path, positions_csv(array))
