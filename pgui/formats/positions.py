"""Positions files: x, or x and y, or x, y and z, with the unit in the header."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray, Array
from pgui.common import LIGHT_SPEED, InputError, Real
from pgui.formats.table import Table, parse_number, parse_table, read_table, split_line, write_csv
from pgui.formats.units import METRES

_WAVELENGTHS = ("wl", "λ", "lambda", "wavelength", "wavelengths")
_EXPECTED = "a column x and its unit, such as x_wl, x_mm or x [mm]"
_SWITCH = dict.fromkeys(("1", "1.0", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "0.0", "false", "no", "off"), False
)


@dataclass(frozen=True, eq=False)
class Positions:
    """``values`` (N, 3) in wavelengths, or with ``physical`` in metres."""

    source: str
    values: Real
    physical: bool
    enabled: tuple[bool, ...] = ()
    efficiency: tuple[float, ...] = ()

    def in_wavelengths(self, frequency_hz: float | None) -> Real:
        if not self.physical:
            return self.values
        if frequency_hz is None:
            raise InputError(f"{self.source} gives lengths, which need a frequency (--frequency).")
        return self.values * frequency_hz / LIGHT_SPEED

    def array(self, frequency_hz: float | None = None) -> Array:
        positions = self.in_wavelengths(frequency_hz)
        try:
            return Array(
                positions,
                enabled=self.enabled,
                efficiency=self.efficiency,
                frequency_hz=frequency_hz,
                unit="mm" if self.physical else "wl",
            )
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None


def _is_header(keys: list[str]) -> bool:
    units = ("", *_WAVELENGTHS, *METRES)
    axes = [key.partition("_") for key in keys]
    if len(keys) > 1 and {"x", "y"} <= {axis for axis, _, _ in axes}:
        return True
    return any(axis == "x" and (unit in units or len(keys) == 1) for axis, _, unit in axes)


def _from_table(table: Table) -> Positions:
    values, kinds = np.zeros((len(table.rows), 3)), set()
    for column, axis in enumerate("xyz"):
        keys = [key for key in table.keys if key.partition("_")[0] == axis]
        if len(keys) > 1:
            raise InputError(f"{table.source} has two columns for {axis}: {', '.join(keys)}.")
        for key in keys:
            unit = key[2:]
            if unit not in _WAVELENGTHS and unit not in METRES:
                raise InputError(
                    f"{table.source}: the column {key} names no unit that is known. "
                    f"Write {axis}_wl for wavelengths, or {axis}_mm."
                )
            kinds.add(unit in METRES)
            values[:, column] = table.numbers(key) * METRES.get(unit, 1.0)
    if len(kinds) > 1:
        raise InputError(f"{table.source} mixes wavelengths and lengths. Use one for all columns.")
    switches = table.texts("enabled") if "enabled" in table.keys else []
    for line, text in zip(table.lines, switches, strict=False):
        if text.lower() not in _SWITCH:
            raise InputError(f"{table.source}, line {line}: enabled must be 1 or 0, not {text!r}.")
    efficiency = tuple(table.numbers("efficiency")) if "efficiency" in table.keys else ()
    enabled = tuple(_SWITCH[text.lower()] for text in switches)
    return Positions(table.source, values, kinds.pop(), enabled, efficiency)


def read_positions(path: Path) -> Positions:
    return _from_table(read_table(path, _is_header, _EXPECTED))


def with_pasted(array: Array, text: str, row: int | None, column: int) -> Array:
    """The array after a paste from a spreadsheet at this row and column (x, y, z, efficiency).

    Rows past the end add elements. With no row, or with a header, the paste is the whole array.
    """
    source = "The pasted text"
    lines = [line for line in text.splitlines() if line.strip()]
    if not lines:
        raise InputError("The clipboard holds no text to paste.")
    delimiter = next((d for d in "\t;" if d in text), "," if "," in text and "." in text else " ")
    cells = split_line(lines[0].rstrip(), delimiter)
    if parse_number(cells[0]) is None and any(map(str.isalpha, cells[0][:1])):
        positions = _from_table(parse_table("\n".join(lines), source, _is_header, _EXPECTED))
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
    enabled = array.enabled[:kept] + (True,) * (len(values) - kept)
    return replace(
        array, positions_wl=values[:, :3], enabled=enabled, efficiency=tuple(values[:, 3])
    )


def write_positions(path: Path, array: AnyArray) -> None:
    """In the array's own unit, with each element's switch and efficiency."""
    unit, scale, efficiency = "wl", 1.0, (1.0,) * len(array)
    if isinstance(array, Array):
        unit, scale, efficiency = array.unit, array.units_per_wl, array.efficiency
    rows = zip(*(array.coordinates_wl * scale).T, map(int, array.enabled), efficiency, strict=True)
    write_csv(path, [f"x_{unit}", f"y_{unit}", f"z_{unit}", "enabled", "efficiency"], rows)
