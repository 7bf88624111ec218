"""Figures against frequency, and the ports' match, as tables."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from pgui.formats.tables.table import csv_bytes

if TYPE_CHECKING:
    from pgui.studies.band.ports import PortMatch
    from pgui.studies.band.response import BandResponse

Row = dict[str, float | str | None]
"""None is a figure that has no value, such as the VSWR of a port that gets back all it is fed."""


def _number(value: float) -> float | None:
    return round(float(value), 6) if math.isfinite(value) else None


def response_rows(response: BandResponse) -> list[Row]:
    """One for each frequency. The match is left out where there are no S-parameters."""
    columns = {
        "frequency_hz": response.frequencies_hz,
        "frequency_ratio": response.ratios,
        "g0_dbi": response.g0_dbi,
        "sll_db": response.sll_db,
        "band_sll_db": response.band_sll_db,
    }
    columns |= {f"keep_out_{n}_db": each for n, each in enumerate(response.keep_out_db.T, 1)}
    if not np.isnan(response.tarc_db).all():
        columns |= {"reflection_db": response.reflection_db, "tarc_db": response.tarc_db}
    rows = np.column_stack([*columns.values()])
    return [dict(zip(columns, map(_number, row), strict=True)) for row in rows]


def _port_row(match: PortMatch, frequency: int, port: int) -> Row:
    return {
        "port": match.ports[port],
        "frequency_hz": _number(match.frequencies_hz[frequency]),
        "reflection_db": _number(match.reflection_db[frequency, port]),
        "vswr": _number(match.vswr[frequency, port]),
        "returned_power_db": _number(match.returned_power_db[frequency, port]),
        "remark": match.remark(frequency, port),
    }


def port_rows(match: PortMatch) -> list[Row]:
    """One for each port at each frequency."""
    ports, frequencies = range(len(match.ports)), range(len(match.frequencies_hz))
    return [_port_row(match, frequency, port) for port in ports for frequency in frequencies]


def worst_port_rows(match: PortMatch) -> list[Row]:
    """One for each port, at its worst frequency."""
    return [_port_row(match, worst, port) for port, worst in enumerate(match.worst_frequencies)]


def rows_csv(rows: list[Row]) -> bytes:
    return csv_bytes(list(rows[0]), [list(row.values()) for row in rows])


_TITLES = {
    "port": "Port",
    "frequency_hz": "GHz",
    "frequency_ratio": "f / f₀",
    "g0_dbi": "G0 (dBi)",
    "sll_db": "oSLL there (dB)",
    "band_sll_db": "oSLL in band (dB)",
    "reflection_db": "Reflection (dB)",
    "tarc_db": "TARC (dB)",
    "vswr": "VSWR",
    "returned_power_db": "Returned (dB)",
    "remark": "Remark",
}


def _title(key: str) -> str:
    return _TITLES.get(key) or f"Keep-out {key.split('_')[2]} (dB)"


def _text(key: str, value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return "-" if value is None else value
    if key == "frequency_hz":
        return f"{value / 1e9:.6g}"
    return f"{value:.4f}" if key == "frequency_ratio" else f"{value:z.2f}"


def for_reading(rows: list[Row]) -> tuple[list[str], list[list[str]]]:
    """Titles and rounded cells, without the columns that are empty."""
    keys = [key for key in rows[0] if any(row[key] not in (None, "") for row in rows)]
    return list(map(_title, keys)), [[_text(key, row[key]) for key in keys] for row in rows]
