"""The weights file, and the codebook table that holds one for each beam."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.formats.tables.table import csv_bytes
from pgui.hardware import codes
from pgui.result import Result


def _polar_columns(values: Complex) -> tuple[Real, Real]:
    """Level in dB and phase in (-180°, 180°]."""
    phase = np.degrees(np.angle(values)).round(9)
    return decibels(np.abs(values) ** 2).round(9), np.where(phase <= -180, 180.0, phase)


def _setting_columns(result: Result) -> dict[str, Any]:
    """What to ask of the attenuator and the phase shifter, where that is not the weight itself."""
    array, hardware, states = result.design.array, result.design.hardware, result.states
    settings = np.zeros(len(array), complex)
    if hardware.measured and states is not None:
        level, turn = codes.StateSpace(hardware, array.active).parts(states)
        settings[array.active] = np.abs(level) * np.exp(1j * np.angle(turn))
    elif hardware.calibration:
        settings[array.active] = result.weights[array.active] / hardware.channels(array.active)
        settings /= np.abs(settings).max()
    else:
        return {}
    return dict(zip(("setting_db", "setting_phase_deg"), _polar_columns(settings), strict=True))


def _code_columns(result: Result) -> dict[str, Any]:
    array, hardware, states = result.design.array, result.design.hardware, result.states
    places = hardware.places(len(array))
    wiring = dict(zip(("chip", "channel"), zip(*places, strict=True), strict=False))
    if states is None:
        return wiring if hardware.channel_map else {}
    amplitude, phase, switched_in = codes.port_codes(hardware, len(array), array.active, states)
    columns: dict[str, Any] = {}
    if hardware.codes_amplitude:
        columns["amplitude_code"] = amplitude
    if hardware.codes_phase:
        columns["phase_code"] = phase
    if volts := codes.control_volts(hardware.amplitude_states, amplitude):
        columns["amplitude_volts"] = volts
    if volts := codes.control_volts(hardware.phase_states, phase):
        columns["phase_volts"] = volts
    if not all(array.enabled):  # the weakest code still radiates
        columns["enabled"] = np.array(array.enabled, int)
    columns |= wiring
    if hardware.phase_bits is not None and phase.max() < 2**hardware.phase_bits:
        columns["phase_code_deg"] = phase * 360 / 2**hardware.phase_bits
    if any(table.switched_in for table in hardware.amplitude_states):
        columns["attenuator"] = switched_in
    return columns


def columns_of(result: Result) -> dict[str, Any]:
    """The weights file's columns, by name."""
    array, weights = result.design.array, result.weights
    level_db, phase_deg = _polar_columns(weights)
    columns = {
        "element": range(1, len(array) + 1),
        "port": array.ports,
        **dict(zip(("x_wl", "y_wl", "z_wl"), array.coordinates_wl.T, strict=True)),
        "amplitude": np.abs(weights),
        "amplitude_db": level_db,
        "phase_deg": phase_deg,
        "real": weights.real.round(14),
        "imag": weights.imag.round(14),
    }
    return columns | _setting_columns(result) | _code_columns(result)


def weights_csv(result: Result) -> bytes:
    columns = columns_of(result)
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


VERDICT_COLUMNS = (
    *("status", "peak_dbi", "ripple_db", "taper_loss_db", "transition_low_deg"),
    *("transition_high_deg", "reflection_db", "tarc_db", "share_met", "g0_kept_dbi", "warnings"),
    *("eirp_dbm", "sll_peak_db", "worst_requirement", "worst_margin_db", "notes"),
)
"""What every table of several results says of each, after its own columns."""


def _rounded(figure: float | None) -> float | None:
    return None if figure is None else round(figure, 4)


def verdict_cells(result: Result) -> tuple[object, ...]:
    figures = (
        *(result.peak_dbi, result.ripple_db, result.taper_loss_db),
        *(result.transition_deg or (None, None)),
        *(result.reflection_db, result.tarc_db, result.share_met, result.g0_kept_dbi),
    )
    worst = result.worst_requirement
    return (
        *(result.status, *map(_rounded, figures), " ".join(result.warnings)),
        *(_rounded(result.eirp_dbm), _rounded(result.sll_peak_db)),
        *((None, None) if worst is None else (worst.label, _rounded(worst.margin_db))),
        " ".join(result.notes),
    )


_STAND_INS = {"setting_db": "amplitude_db", "setting_phase_deg": "phase_deg"}
"""Where only other beams have a calibration, a beam's settings are its weights."""


def codebook_csv(results: Sequence[Result], names: Sequence[str] = ()) -> bytes:
    """A row for each beam and port. With ``names``, a last column has the beam's."""
    beams = [columns_of(result) for result in results]
    widest = sorted(beams, key=len, reverse=True)
    keys = list(dict.fromkeys(key for columns in widest for key in columns))
    rows = []
    for number, (result, columns) in enumerate(zip(results, beams, strict=True), 1):
        beam, absent = result.design.beam, [None] * len(result.weights)
        lead = (
            number,
            beam.center_deg,
            beam.elevation_deg,
            result.g0_dbi,
            result.sll_db,
            int(result.met),
        )
        last = *verdict_cells(result), *names[number - 1 : number]
        cells = [columns.get(key, columns.get(_STAND_INS.get(key, key), absent)) for key in keys]
        rows += [(*lead, *row, *last) for row in zip(*cells, strict=True)]
    header = ["beam", "center_deg", "elevation_deg", "g0_dbi", "sll_db", "met"]
    return csv_bytes([*header, *keys, *VERDICT_COLUMNS, *["name"] * bool(names)], rows)
