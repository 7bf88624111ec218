"""Measured beams."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

from pgui.api.arguments import AnyPath, ColumnChoices, as_paths
from pgui.common import finish
from pgui.result import Result

if TYPE_CHECKING:
    from pgui.studies.measured.study import MeasuredBeams


def measured(
    result: Result | Sequence[Result],
    source: AnyPath | Sequence[AnyPath | Sequence[AnyPath]],
    *,
    fit_level: bool = False,
    fit_pointing: bool = False,
    frequency_hz: float | None = None,
    incident_power_w: float | None = None,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> MeasuredBeams:
    """Judge measured beams by their own requests, and fit each channel's gain and phase error.

    ``calibrated()`` of the study is the design to solve again, and `write_study` writes the
    calibration.

    Args:
        result: The beam that the hardware was set to, or one for each measured pattern in turn.
        source: A file or a folder with a measured cut or sphere, or a list of them. An inner list
            holds the parts of one pattern, such as its magnitude and its phase.
        fit_level: Whether to take a level offset out of the overlay. Relative levels always are.
        fit_pointing: Whether to take a pointing offset out, as the mount's and not the array's.
        frequency_hz: The frequency to take from the files; by default the nearest to the array's.
        incident_power_w: The power that drove the whole array, for fields in volts.
        unit: The unit of the columns whose titles give none, such as "dB".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs.measured_beams import read_measured_steps
    from pgui.formats.tables.choices import TableChoices
    from pgui.native import one_blas_thread
    from pgui.studies.measured.study import measured_steps, paired

    results = [result] if isinstance(result, Result) else list(result)
    sources = [source] if isinstance(source, str | PathLike) else source
    array_hz = results[0].design.array.frequency_hz if results else None
    choices = frequency_hz, array_hz, incident_power_w, TableChoices.of(unit, columns, sheet)
    patterns = [
        pattern
        for each in sources
        for pattern in finish(read_measured_steps(as_paths(each), *choices))
    ]
    measurements, results = paired(patterns, results)
    with one_blas_thread():
        return finish(measured_steps(measurements, fit_level, fit_pointing, results))
