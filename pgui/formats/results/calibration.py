"""The tables of measured beams: the calibration that was fitted, and the patterns side by side."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from pgui.formats.tables.table import csv_bytes

if TYPE_CHECKING:
    from pgui.studies.measured.channels import ChannelFit
    from pgui.studies.measured.study import MeasuredBeams


def _known(value: float, digits: int) -> float | None:
    return round(float(value), digits) + 0.0 if math.isfinite(value) else None


def channel_rows(fit: ChannelFit) -> list[dict[str, Any]]:
    """For each port: its whole calibration, and the part of it that the fit has found."""
    numbers = fit.gain_db, fit.phase_deg, fit.gain_sigma_db, fit.phase_sigma_deg
    names = "gain_error_db", "phase_error_deg", "gain_sigma_db", "phase_sigma_deg"
    rows = []
    for index, (state, (gain_db, phase_deg)) in enumerate(
        zip(fit.states, fit.calibration, strict=True)
    ):
        row = {"element": index + 1, "port": fit.design.array.ports[index]}
        row |= {"gain_db": gain_db, "phase_deg": phase_deg, "state": state}
        found = [_known(each[index], 3) if state == "fitted" else None for each in numbers]
        rows.append(row | dict(zip(names, found, strict=True)))
    return rows


def calibration_csv(fit: ChannelFit) -> bytes:
    """A table that is read back as a calibration."""
    rows = channel_rows(fit)
    return csv_bytes(list(rows[0]), (list(row.values()) for row in rows))


def overlay_csv(study: MeasuredBeams) -> bytes:
    """A row for each measured sample, with the offsets taken out."""
    header = ["pattern", "theta_deg", "phi_deg", "measured_db", "predicted_db", "difference_db"]
    rows = []
    for beam in study.beams:
        for trace in map(beam.trace, range(len(beam.planes_deg))):
            levels = trace.measured_db, trace.predicted_db, trace.difference_db
            for theta_deg, *each in zip(trace.theta_deg, *levels, strict=True):
                known = (_known(level_db, 4) for level_db in each)
                rows.append([beam.name, _known(theta_deg, 4), trace.phi_deg, *known])
    return csv_bytes(header, rows)
