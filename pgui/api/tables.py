"""Reading tables. What a reader assumed or passed over comes as a Python warning."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

from pgui.antenna.arrays import AnyArray, Array
from pgui.api.arguments import AnyPath, ColumnChoices, as_paths
from pgui.common import Complex
from pgui.hardware.spec import Hardware
from pgui.synthesis.mask import Mask


def _tell(notes: Sequence[str]) -> None:
    """What a reader assumed, as Python warnings."""
    for note in notes:
        warnings.warn(note, stacklevel=3)


def read_positions(
    path: AnyPath,
    frequency_hz: float | None = None,
    *,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> Array:
    """Read an array of isotropic elements from a table of positions.

    Args:
        path: The table, as text or xlsx.
        frequency_hz: The frequency that turns lengths into wavelengths.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs import positions
    from pgui.formats.tables.choices import TableChoices

    read = positions.read_positions(Path(path), TableChoices.of(unit, columns, sheet)).ordered()
    _tell(read.notes)
    return read.array(frequency_hz)


def read_weights(
    path: AnyPath,
    array: AnyArray,
    beam: int | None = None,
    *,
    hardware: Hardware | None = None,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> Complex:
    """Read complex weights (N,), in the order of the array's ports.

    Args:
        path: A table of weights, an HFSS Edit Sources file, or a codebook.
        array: The array whose ports the rows are matched to.
        beam: The number from 1 of the beam to take, where the file holds several.
        hardware: The board's wiring, for rows that are labelled by chip and channel.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs import ports
    from pgui.formats.tables.choices import TableChoices

    choices = TableChoices.of(unit, columns, sheet)
    loaded = ports.read_weights(Path(path), array, beam, hardware, choices)
    _tell(loaded.warnings)
    return loaded.weights


def read_hardware(
    part: Hardware,
    array: AnyArray,
    *,
    states: AnyPath | Sequence[AnyPath] = (),
    calibration: AnyPath | None = None,
    channel_map: AnyPath | None = None,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> Hardware:
    """Add a board's measurements and wiring to the description of its part.

    Args:
        part: The hardware to start from.
        array: The array whose ports the rows are matched to.
        states: The files of the attenuator's and the phase shifter's measured states.
        calibration: A table of each channel's measured gain and phase.
        channel_map: A table of each port's chip and channel.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs.hardware_files import load_hardware
    from pgui.formats.tables.choices import TableChoices

    loaded = load_hardware(
        part,
        array,
        Path(channel_map) if channel_map else None,
        as_paths(states),
        Path(calibration) if calibration else None,
        TableChoices.of(unit, columns, sheet),
    )
    _tell(loaded.notes)
    return loaded.hardware


def read_mask(
    path: AnyPath,
    *,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> Mask:
    """Read a mask.

    Args:
        path: A table of theta_deg or elevation_deg, floor_db, ceiling_db and ceiling_dbi.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs import masks
    from pgui.formats.tables.choices import TableChoices

    read = masks.read_mask(Path(path), TableChoices.of(unit, columns, sheet))
    _tell(read.notes)
    return read.mask


def read_polygon(
    path: AnyPath,
    cut_phi_deg: float = 0.0,
    *,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> tuple[tuple[float, float], ...]:
    """Read the ``corners_deg`` of a polygon beam.

    Args:
        path: A table of azimuth and elevation, u and v, or θ and φ.
        cut_phi_deg: The φ of the design's cut, along which azimuth runs.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none".
        sheet: The sheet of a workbook. By default it is the one that holds the table.
    """
    from pgui.formats.inputs import polygons
    from pgui.formats.tables.choices import TableChoices

    read = polygons.read_polygon(Path(path), cut_phi_deg, TableChoices.of(unit, columns, sheet))
    _tell(read.notes)
    return read.corners_deg
