"""Changes to single cells of the weights table, whose columns are those of the weights file."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, require_range
from pgui.formats.storage.saved import SavedDesign
from pgui.hardware.codes import States, StateSpace

SOURCE = "an edit in the table"
"""What the verdict names in place of a file of weights."""


@dataclass(frozen=True)
class Edit:
    """``row`` counts all ports from 0."""

    row: int
    column: str
    value: float


@dataclass(frozen=True)
class _Column:
    """``change`` takes the old complex value and the cell's number, from ``low`` to ``high``."""

    change: Callable[[complex, float], complex]
    low: float
    high: float
    is_setting: bool = False


def _with_amplitude(old: complex, amplitude: float) -> complex:
    return cmath.rect(amplitude, cmath.phase(old))


_LEVEL = _Column(lambda old, db: _with_amplitude(old, 10 ** (db / 20)), -300, 60)
_PHASE = _Column(lambda old, deg: cmath.rect(abs(old), math.radians(deg)), -3600, 3600)
_WEIGHT_COLUMNS = {
    "amplitude": _Column(_with_amplitude, 0, 1000),
    "amplitude_db": _LEVEL,
    "phase_deg": _PHASE,
    "real": _Column(lambda old, real: complex(real, old.imag), -1000, 1000),
    "imag": _Column(lambda old, imag: complex(old.real, imag), -1000, 1000),
    "setting_db": replace(_LEVEL, is_setting=True),
    "setting_phase_deg": replace(_PHASE, is_setting=True),
}
_CODE_COLUMNS = {"amplitude_code": "amplitude", "phase_code": "phase"}
EDITABLE = (*_WEIGHT_COLUMNS, *_CODE_COLUMNS)


def _changed_weights(saved: SavedDesign, edits: Sequence[Edit]) -> Complex:
    """The weights of all ports, on the scale that the table shows."""
    assert saved.weights is not None
    weights, active = saved.weights.astype(complex), saved.design.array.active
    per_setting = np.ones(len(weights), complex)
    per_setting[active] = saved.design.hardware.channels(active)
    per_setting *= np.abs(weights / per_setting).max()  # the table's strongest setting is 0 dB
    for edit in edits:
        column = _WEIGHT_COLUMNS[edit.column]
        name = f"The {edit.column} of element {edit.row + 1}"
        require_range(name, edit.value, column.low, column.high)
        factor = per_setting[edit.row] if column.is_setting else 1
        weights[edit.row] = factor * column.change(weights[edit.row] / factor, edit.value)
    return weights


def _changed_states(saved: SavedDesign, space: StateSpace, edits: Sequence[Edit]) -> States:
    """A code selects its own state, and a weight the nearest. No other channel changes."""
    assert saved.states is not None
    active = saved.design.array.active
    places = np.array([saved.states.amplitude, saved.states.phase])
    if by_weight := [edit for edit in edits if edit.column in _WEIGHT_COLUMNS]:
        scale = np.abs(space.weights(saved.states)).max()
        nearest = space.nearest(_changed_weights(saved, by_weight)[active] * scale / space.channels)
        touched = np.isin(active, [edit.row for edit in by_weight])
        places[:, touched] = nearest.amplitude[touched], nearest.phase[touched]
    states = States(*places)
    for edit in edits:
        if kind := _CODE_COLUMNS.get(edit.column):
            if edit.value != int(edit.value):
                raise InputError(f"Element {edit.row + 1}: {edit.value:g} is no whole code.")
            channel = int(active.searchsorted(edit.row))
            try:
                states = space.with_code(states, channel, **{kind: int(edit.value)})
            except InputError as error:
                raise InputError(f"Element {edit.row + 1}: {error}") from None
    return states


def edited(saved: SavedDesign, edits: Sequence[Edit]) -> SavedDesign:
    """The weights that ``saved`` holds after these edits, the strongest scaled to 1 again."""
    array, states = saved.design.array, saved.states
    for edit in edits:
        if not array.enabled[edit.row]:
            raise InputError(f"Element {edit.row + 1} is switched off, so it has no weight.")
        if edit.column not in (_WEIGHT_COLUMNS if states is None else EDITABLE):
            raise InputError(f"The column {edit.column} cannot be edited.")
        if states is not None and saved.design.hardware.measured and "setting" in edit.column:
            raise InputError("With measured states the settings follow the codes. Edit a code.")
    if states is None:
        weights = _changed_weights(saved, edits)
    else:
        space = StateSpace(saved.design.hardware, array.active)
        states, weights = _changed_states(saved, space, edits), np.zeros(len(array), complex)
        weights[array.active] = space.weights(states)
    if not weights.any():
        raise InputError("At least one weight must be more than zero.")
    weights /= np.abs(weights).max()
    return replace(saved, weights=weights, states=states, loaded_from=SOURCE)
