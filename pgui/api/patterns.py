"""Importing element patterns."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.arrays import ImportedArray
from pgui.antenna.elements import Tabulated
from pgui.api.arguments import AnyPath, ColumnChoices, as_paths
from pgui.common import InputError, finish


def import_patterns(
    source: AnyPath | Sequence[AnyPath],
    *,
    frequency_hz: float | None = None,
    ports: Sequence[int] | None = None,
    positions_wl: ArrayLike | None = None,
    includes_phase: bool | None = None,
    incident_power_w: float | None = None,
    terminals: bool | None = None,
    band_hz: tuple[float, float] | None = None,
    touchstone: AnyPath | None = None,
    positions: AnyPath | None = None,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
    mirror: bool = False,
) -> ImportedArray:
    """Import an array from its element patterns. Read its ``notes`` and ``warnings``.

    None leaves a matter to the files.

    Args:
        source: A folder, an index file, or the pattern files in port order.
        frequency_hz: The frequency to work at, where the files hold several or state none.
        ports: The ports to take, in order, by their index from 0.
        positions_wl: Each port's x, or x and y, or x, y and z, in wavelengths.
        includes_phase: Whether the fields already hold the phase of their element's position.
        incident_power_w: The power that drove each port, where the files do not state it.
        terminals: Whether HFSS's sources are terminals, driven in volts, and not modal ports.
        band_hz: The lowest and highest frequency at which patterns are kept. By default all are.
        touchstone: The file of S-parameters, if it does not lie beside the patterns.
        positions: A table of positions, whose rows are matched to the ports.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none". For a
            table of patterns, also how its angles count: see docs/pattern-tables.md.
        sheet: The sheet of a workbook. By default it is the one that holds the table.
        mirror: Whether to complete one element, given on a quadrant or a half, by its symmetry.
    """
    from pgui.antenna.arrays import as_positions
    from pgui.formats.inputs import positions as tables
    from pgui.formats.patterns.assembly import ImportChoices, import_steps
    from pgui.formats.tables.choices import TableChoices

    if positions is not None and positions_wl is not None:
        raise InputError("Give positions or positions_wl, not both.")
    answers = TableChoices.of(unit, columns, sheet)
    given = None if positions is None else tables.read_positions(Path(positions), answers)
    if positions_wl is not None:
        given = tables.Positions("positions_wl", np.array(as_positions(positions_wl)), False)
    choices = ImportChoices(
        None if ports is None else tuple(ports),
        given,
        includes_phase,
        incident_power_w,
        frequency_hz,
        terminals,
        band_hz=band_hz,
        touchstone=None if touchstone is None else Path(touchstone),
        tables=answers,
        mirror=mirror,
    )
    return finish(import_steps(as_paths(source), choices))


def import_element(
    source: AnyPath,
    *,
    frequency_hz: float | None = None,
    band_hz: tuple[float, float] | None = None,
    incident_power_w: float | None = None,
    port: int | None = None,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
    mirror: bool = False,
) -> Tabulated:
    """Import one pattern, as the ``element`` of an `Array`.

    Args:
        source: The pattern file.
        frequency_hz: The frequency to work at, where the files hold several or state none.
        band_hz: The lowest and highest frequency at which patterns are kept. By default all are.
        incident_power_w: The power that drove each port, where the files do not state it.
        port: The index from 0 of the pattern to take, where the file holds several.
        unit: The unit of the columns whose titles give none, such as "mm".
        columns: For a quantity, the title or the number from 1 of its column, or "none". For a
            table of patterns, also how its angles count: see docs/pattern-tables.md.
        sheet: The sheet of a workbook. By default it is the one that holds the table.
        mirror: Whether to complete one element, given on a quadrant or a half, by its symmetry.
    """
    return import_patterns(
        source,
        frequency_hz=frequency_hz,
        band_hz=band_hz,
        incident_power_w=incident_power_w,
        ports=None if port is None else [port],
        unit=unit,
        columns=columns,
        sheet=sheet,
        mirror=mirror,
    ).as_element()
