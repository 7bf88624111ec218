"""The weights file, and the codebook table that holds one for each beam."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from pgui.common import Complex, InputError, Real, decibels
from pgui.formats.table import Table, csv_bytes
from pgui.hardware import codes
from pgui.result import Result


def _polar_columns(values: Complex) -> tuple[Real, Real]:
    """Level in dB and phase in (-180°, 180°]."""
    phase = np.degrees(np.angle(values)).round(9)
    return decibels(np.abs(values) ** 2).round(9), np.where(phase <= -180, 180.0, phase)


def _code_columns(result: Result) -> dict[str, Any]:
    array, hardware, states = result.design.array, result.design.hardware, result.states
    columns: dict[str, Any] = {}
    if states is None:
        return columns
    amplitude, phase = codes.port_codes(hardware, len(array), array.active, states)
    if hardware.codes_amplitude:
        columns["amplitude_code"] = amplitude
    if hardware.codes_phase:
        columns["phase_code"] = phase
    if not all(array.enabled):  # the weakest code still radiates
        columns["enabled"] = np.array(array.enabled, int)
    if places := hardware.places(len(array)):
        columns["chip"], columns["channel"] = zip(*places, strict=True)
    return columns


def columns_of(result: Result) -> dict[str, Any]:
    """The weights file's columns, by name."""
    array, hardware, weights = result.design.array, result.design.hardware, result.weights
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
    if hardware.calibration:
        settings = weights.copy()
        settings[array.active] /= hardware.channels(array.active)
        level_db, phase_deg = _polar_columns(settings / np.abs(settings).max())
        columns |= {"setting_db": level_db, "setting_phase_deg": phase_deg}
    return columns | _code_columns(result)


def weights_csv(result: Result) -> bytes:
    columns = columns_of(result)
    return csv_bytes(list(columns), zip(*columns.values(), strict=True))


def codebook_csv(results: Sequence[Result]) -> bytes:
    """A row for each beam and port."""
    rows = []
    for number, result in enumerate(results, 1):
        beam, columns = result.design.beam, columns_of(result)
        lead = (
            number,
            beam.center_deg,
            beam.elevation_deg,
            result.g0_dbi,
            result.sll_db,
            int(result.met),
        )
        rows += [(*lead, *row) for row in zip(*columns.values(), strict=True)]
    return csv_bytes(
        ["beam", "center_deg", "elevation_deg", "g0_dbi", "sll_db", "met", *columns], rows
    )


def is_header(keys: list[str]) -> bool:
    polar = "phase_deg" in keys and ("amplitude" in keys or "amplitude_db" in keys)
    return polar or {"real", "imag"} <= set(keys)


def weights_in(table: Table) -> Complex:
    """The weights of a table. Where it gives them in several forms, all must agree."""
    forms: dict[str, Complex] = {}
    if {"real", "imag"} <= set(table.keys):
        forms["real and imag"] = table.numbers("real") + 1j * table.numbers("imag")
    if "phase_deg" in table.keys:
        turn = np.exp(1j * np.radians(table.numbers("phase_deg")))
        if "amplitude" in table.keys:
            forms["amplitude and phase_deg"] = table.numbers("amplitude") * turn
        if "amplitude_db" in table.keys:
            level = 10 ** (np.minimum(table.numbers("amplitude_db"), 600) / 20)
            forms["amplitude_db and phase_deg"] = level * turn
    (first, weights), *others = forms.items()
    for name, values in others:
        apart = np.abs(values - weights) > 0.02 * np.abs(weights) + 0.008 * np.abs(weights).max()
        if apart.any():
            raise InputError(
                f"{table.source}, line {table.lines[int(apart.argmax())]}: {first} disagree with "
                f"{name}. If you edited some of these columns, delete the others."
            )
    return weights
