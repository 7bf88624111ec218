"""Tables with a row for each port, put into an array's order: weights and calibration."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.arrays import AnyArray, ImportedArray
from pgui.common import Complex, InputError, Ints, list_some
from pgui.formats import edit_sources, weights
from pgui.formats.table import Table, read_table, unguard_text


class ChooseBeamError(InputError):
    """The file is a codebook of ``count`` beams, and none was chosen."""

    def __init__(self, source: str, count: int) -> None:
        super().__init__(f"{source} is a codebook. Choose a beam from 1 to {count} (--beam).")
        self.count = count


@dataclass(frozen=True, eq=False)
class LoadedWeights:
    """``center_deg`` is the beam's, where the weights come from a codebook."""

    weights: Complex
    warnings: tuple[str, ...]
    center_deg: float | None = None


def _order(table: Table, array: AnyArray, name_key: str) -> tuple[Ints, list[str]]:
    """The table's row for each of the array's ports: by name, by element number, or as listed."""
    if len(table.rows) != len(array):
        raise InputError(f"{table.source} has {len(table.rows)} rows for {len(array)} elements.")
    warnings = []
    if name_key in table.keys:
        names = [unguard_text(cell).strip().casefold() for cell in table.texts(name_key)]
        row = {name: i for i, name in enumerate(names)}
        for own in (array.ports, edit_sources.source_names(array)):
            wanted = [port.strip().casefold() for port in own]
            if len(row) == len(array) and row.keys() == set(wanted):
                return np.array([row[port] for port in wanted]), []
        if isinstance(array, ImportedArray):
            unknown = [port for port in array.ports if port.strip().casefold() not in row]
            if len(unknown) < len(array):
                raise InputError(f"{table.source} has no row for the port {list_some(unknown)}.")
            warnings.append(f"{table.source} names other ports; its rows are taken in order.")
    if "element" not in table.keys:
        return np.arange(len(array)), warnings
    numbers = table.numbers("element")
    if sorted(numbers) != list(range(1, len(array) + 1)):
        raise InputError(
            f"{table.source}: the column element must hold 1 to {len(array)}, once each."
        )
    return np.argsort(numbers), warnings


def _one_beam(table: Table, beam: int | None) -> Table:
    numbers = table.numbers("beam")
    beams = np.unique(numbers)
    if beam not in beams and (beam is not None or beams.size > 1):
        raise ChooseBeamError(table.source, beams.size)
    kept = np.flatnonzero(numbers == (beam or beams[0]))
    return replace(table, rows=[table.rows[i] for i in kept], lines=[table.lines[i] for i in kept])


def read_weights(path: Path, array: AnyArray, beam: int | None = None) -> LoadedWeights:
    """From a weights file, a codebook or an Edit Sources file."""
    table = read_table(
        path,
        lambda keys: weights.is_header(keys) or edit_sources.is_header(keys),
        "real and imag, or amplitude and phase_deg, or Source, Magnitude and Phase",
    )
    if edit_sources.is_header(table.keys):
        values, in_volts = edit_sources.weights_in(table, edit_sources.has_terminals(array))
        order, warnings = _order(table, array, "source")
        scale = edit_sources.volts_per_weight(array) if in_volts else 1
        return LoadedWeights(values[order] / scale, tuple(warnings))
    table = _one_beam(table, beam) if "beam" in table.keys else table
    values = weights.weights_in(table)
    order, warnings = _order(table, array, "port")
    if {"x_wl", "y_wl", "z_wl"} <= set(table.keys):
        positions = np.column_stack([table.numbers(f"{axis}_wl") for axis in "xyz"])[order]
        apart = float(np.abs(positions - array.coordinates_wl).max())
        if apart > 0.01:
            warnings.append(
                f"These weights were made for positions up to {apart:.2f} λ from this array's."
            )
    center = float(table.numbers("center_deg")[0]) if "center_deg" in table.keys else None
    return LoadedWeights(values[order], tuple(warnings), center)


def read_calibration(path: Path, array: AnyArray) -> tuple[tuple[float, float], ...]:
    """Each channel's measured gain in dB and phase in degrees."""
    needed = ("gain_db", "phase_deg")
    table = read_table(path, lambda keys: set(needed) <= set(keys), " and ".join(needed))
    if "element" not in table.keys and "channel" in table.keys and "chip" not in table.keys:
        table = replace(table, keys=["element" if key == "channel" else key for key in table.keys])
    order, warnings = _order(table, array, "port")
    if warnings:
        raise InputError(f"{path} names other ports than {list_some(array.ports, 3)}.")
    gain_db, phase_deg = (table.numbers(key)[order].tolist() for key in needed)
    return tuple(zip(gain_db, phase_deg, strict=True))
