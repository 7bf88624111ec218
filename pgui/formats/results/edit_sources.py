"""HFSS's Edit Sources table: power in watts for modal ports, incident volts for terminals."""

from __future__ import annotations

import csv
import io
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.common import Complex, InputError, Real, list_some
from pgui.formats.tables.cells import guard_text, parse_switch
from pgui.formats.tables.columns import Columns
from pgui.formats.tables.matching import PortList, rows_of_ports
from pgui.formats.tables.table import Table
from pgui.formats.units import VOLTS, split_quantity
from pgui.result import Result

_WATTS = {"kw": 1e3, "w": 1.0, "mw": 1e-3, "uw": 1e-6, "nw": 1e-9}
_RADIANS = {"deg": np.pi / 180, "rad": 1.0}
_SAME_FEED = 0.01
"""Of the largest weight: room for rounding in a file, and no more."""


def _source_names(array: AnyArray) -> tuple[str, ...]:
    """Imported port names; for built-in elements HFSS's default, port number and mode."""
    simulated = array.ungrouped
    if simulated.editable is None:
        return simulated.ports
    return tuple(f"{number}:1" for number in range(1, len(simulated) + 1))


def _volts_per_weight(array: AnyArray) -> Real:
    """A weight is a power wave, so a terminal that took less power at one volt needs more volts."""
    power = np.array(array.ungrouped.incident_power_w)
    return np.sqrt(power.min() / power)


def edit_sources_text(result: Result, path: Path) -> bytes:
    """For a file of this name: .txt and .tab take tabs, with which no port name needs quotes.

    HFSS has a source for each element, so a subarray's weight is divided among its own. A source
    that is not listed would keep its old value, so those left out of the import are set to zero.
    """
    delimiter = "\t" if path.suffix.lower() in (".tab", ".txt") else ","
    array = result.design.array
    weights, left_out = array.element_weights(result.weights), array.ungrouped.left_out
    sizes, unit = np.abs(weights) ** 2, "W"
    if array.ungrouped.terminals:
        sizes, unit = np.abs(weights) * _volts_per_weight(array), "V"
    phases = np.where(weights == 0, 0, np.angle(weights, True).round(9)) + 0.0
    rows = [*zip(_source_names(array), sizes, phases, strict=True)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(["Source", "Magnitude", "Phase"])
    for name, size, phase_deg in (*rows, *((name, 0, 0) for name in left_out)):
        writer.writerow([guard_text(name), f"{size:.12g}{unit}", f"{phase_deg:.12g}deg"])
    return text.getvalue().encode()


def is_header(keys: list[str]) -> bool:
    return {"source", "magnitude", "phase"} <= set(keys)


def _values_in(table: Table, terminals: bool) -> tuple[Complex, bool]:
    """The weights, and whether they are volts. A bare number follows the kind of port."""
    weights, kinds = [], set()
    for line, magnitude, phase in zip(
        table.lines, table.texts("magnitude"), table.texts("phase"), strict=True
    ):
        size, unit = split_quantity(magnitude) or (-1.0, "")
        angle, angle_unit = split_quantity(phase) or (0.0, "")
        unit = unit or ("v" if terminals else "w")
        if not 0 <= size < 1e30 or (unit not in VOLTS and unit not in _WATTS):
            raise InputError(
                f"{table.source}, line {line}: the magnitude {magnitude[:40]!r} is not a plain "
                "number in W or V."
            )
        if angle_unit not in _RADIANS or not np.isfinite(angle):
            raise InputError(
                f"{table.source}, line {line}: the phase {phase[:40]!r} is not in deg or rad."
            )
        kinds.add(unit in VOLTS)
        amplitude = size * VOLTS[unit] if unit in VOLTS else np.sqrt(size * _WATTS[unit])
        weights.append(amplitude * np.exp(1j * angle * _RADIANS[angle_unit]))
    if len(kinds) > 1:
        raise InputError(f"{table.source} mixes watts and volts.")
    return np.array(weights), kinds.pop()


def _without_terminated(columns: Columns, values: Complex) -> Complex:
    """HFSS writes the column Terminated where its sources are total voltages."""
    table = columns.table
    if "terminated" not in table.keys:
        return values
    terminated = np.array(table.parsed("terminated", parse_switch, "1 or 0"))
    columns.notes.append(
        f"{table.source} has the column Terminated, which HFSS writes for total voltages. They "
        "are taken as incident ones here, which holds only for matched ports with no coupling."
    )
    if terminated.any():
        names = list_some(np.array(table.texts("source"))[terminated].tolist())
        columns.notes.append(f"A terminated source is not driven, so its weight is zero: {names}.")
    return np.where(terminated, 0, values)


def weights_in(columns: Columns, array: AnyArray) -> Complex:
    """The weights of the array's ports."""
    simulated = array.ungrouped
    values, in_volts = _values_in(columns.table, simulated.terminals)
    values = _without_terminated(columns, values)
    rows = rows_of_ports(columns, PortList(_source_names(array), left_out=simulated.left_out))
    if np.delete(values, rows).any():
        columns.notes.append(f"{columns.source} feeds ports that were left out of the import.")
    fed = values[rows] / (_volts_per_weight(array) if in_volts else 1)
    weights = array.port_weights(fed)
    apart = np.abs(array.element_weights(weights) - fed)
    if apart.max() > _SAME_FEED * np.abs(fed).max():
        raise InputError(
            f"{columns.source}, line {columns.table.lines[rows[apart.argmax()]]}: the subarrays' "
            "dividers cannot feed their elements like this. Undo the grouping to judge it."
        )
    return weights
