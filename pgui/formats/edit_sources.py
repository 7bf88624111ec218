"""HFSS's Edit Sources table: power in watts for modal ports, incident volts for terminals."""

from __future__ import annotations

import csv
import io
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray, ImportedArray
from pgui.common import Complex, InputError, Real
from pgui.formats.table import Table, guard_text
from pgui.formats.units import VOLTS, split_quantity
from pgui.result import Result

_WATTS = {"kw": 1e3, "w": 1.0, "mw": 1e-3, "uw": 1e-6, "nw": 1e-9}
_RADIANS = {"deg": np.pi / 180, "rad": 1.0}


def source_names(array: AnyArray) -> tuple[str, ...]:
    """Imported port names; for built-in elements HFSS's default, port number and mode."""
    return array.ports if isinstance(array, ImportedArray) else tuple(f"{n}:1" for n in array.ports)


def has_terminals(array: AnyArray) -> bool:
    return isinstance(array, ImportedArray) and array.terminals


def volts_per_weight(array: AnyArray) -> Real:
    """A weight is a power wave, so a terminal that took less power at one volt needs more volts."""
    power = np.array(
        array.incident_power_w if isinstance(array, ImportedArray) else [1.0] * len(array)
    )
    return np.sqrt(power.min() / power)


def edit_sources_text(result: Result, path: Path) -> bytes:
    """For a file of this name: .tab and .txt take tabs, with which no port name needs quotes."""
    delimiter = "\t" if path.suffix.lower() in (".tab", ".txt") else ","
    array, amplitude = result.design.array, np.abs(result.weights)
    sizes = [f"{watts:.12g}W" for watts in amplitude**2]
    if has_terminals(array):
        sizes = [f"{volts:.12g}V" for volts in amplitude * volts_per_weight(array)]
    phases = [f"{deg + 0.0:.12g}deg" for deg in np.degrees(np.angle(result.weights)).round(9)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(["Source", "Magnitude", "Phase"])
    writer.writerows(zip(map(guard_text, source_names(array)), sizes, phases, strict=True))
    return text.getvalue().encode()


def is_header(keys: list[str]) -> bool:
    return {"source", "magnitude", "phase"} <= set(keys)


def weights_in(table: Table, terminals: bool) -> tuple[Complex, bool]:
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
