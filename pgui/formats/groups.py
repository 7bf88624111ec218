"""Groups files: a row for each element, with its subarray and, if wanted, its inner weight."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from pgui.antenna.arrays import Array, ImportedArray, Subarrays
from pgui.common import InputError, Real
from pgui.formats.ports import _order
from pgui.formats.table import Table, read_table, unguard_text

_GROUP_KEYS = ("subarray", "group")
_EXPECTED = "a column subarray, and optionally element or port, amplitude_db and phase_deg"
_WEIGHT_KEYS = ("amplitude_db", "amplitude", "phase_deg")
_WEIGHT_WORDS = ("amp", "mag", "gain", "weight", "phase", "real", "imag", "delay")
"""A column that begins with one of these holds a weight, and may not be passed over."""


def _amplitudes_db(table: Table) -> Real:
    if "amplitude" not in table.keys:
        given = "amplitude_db" in table.keys
        return table.numbers("amplitude_db") if given else np.zeros(len(table.rows))
    if "amplitude_db" in table.keys:
        raise InputError(f"{table.source} has both amplitude and amplitude_db. Keep one.")
    amplitude = table.numbers("amplitude")
    if amplitude.min() <= 0:
        raise InputError(
            f"{table.source}, line {table.lines[int(amplitude.argmin())]}: an amplitude must be "
            "over 0. For a minus sign give a phase of 180, and for 0 switch the element off."
        )
    return 20 * np.log10(amplitude)


def read_groups(path: Path, elements: Array | ImportedArray) -> Subarrays:
    """``elements``, grouped as the file says."""
    table = read_table(path, lambda keys: any(key in keys for key in _GROUP_KEYS), _EXPECTED)
    for key in table.keys:
        if key.startswith(_WEIGHT_WORDS) and key not in _WEIGHT_KEYS:
            raise InputError(
                f"{path}: the column {key} cannot be read. Give inner weights as amplitude_db "
                "or amplitude, and phase_deg."
            )
    order, warnings = _order(table, elements, "port")
    if warnings:
        raise InputError(warnings[0])
    names = table.texts(next(key for key in _GROUP_KEYS if key in table.keys))
    phase_deg = table.numbers("phase_deg") if "phase_deg" in table.keys else np.zeros(order.size)
    amplitude_db = _amplitudes_db(table)
    try:
        return Subarrays(
            elements,
            groups=tuple(unguard_text(names[row]) for row in order),
            amplitude_db=tuple(amplitude_db[order]),
            phase_deg=tuple(phase_deg[order]),
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
