"""The public functions. Each loads its machinery on first use, so the window opens fast."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.arrays import AnyArray, Array, ImportedArray
from pgui.antenna.elements import Tabulated
from pgui.common import Complex, InputError, finish
from pgui.design import Design
from pgui.hardware.spec import Hardware
from pgui.result import Bound, Result
from pgui.synthesis.mask import Mask

AnyPath: TypeAlias = str | PathLike[str]
ColumnChoices: TypeAlias = Mapping[str, str | int]
"""For a quantity in a table, its column's title or number from 1, or "none"."""


def _paths(given: AnyPath | Sequence[AnyPath]) -> list[Path]:
    return [Path(path) for path in ([given] if isinstance(given, str | PathLike) else given)]


def solve(design: Design) -> Result:
    """The best weights found. Check ``Result.met``: a request that is not met raises nothing."""
    from pgui.solving import solve_steps

    return finish(solve_steps(design))


def evaluate(design: Design, weights: ArrayLike) -> Result:
    """The figures of given weights, one for each element."""
    from pgui import solving

    return solving.evaluate(design, np.asarray(weights, complex), "given weights")


def bound(result: Result) -> Bound:
    """The highest G0 that any weights could reach for this result's request."""
    from pgui.studies.proof import bound_steps

    return finish(bound_steps(result))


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
) -> ImportedArray:
    """An array from a folder, an index or files. Read its ``notes`` and ``warnings``.

    ``ports`` picks and orders ports by their index from 0. ``positions`` is a table whose rows are
    matched to the ports. None leaves a matter to the files.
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
    )
    return finish(import_steps(_paths(source), choices))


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
) -> Tabulated:
    """The one pattern in a file, or that of ``port`` from 0, as the ``element`` of an array."""
    return import_patterns(
        source,
        frequency_hz=frequency_hz,
        band_hz=band_hz,
        incident_power_w=incident_power_w,
        ports=None if port is None else [port],
        unit=unit,
        columns=columns,
        sheet=sheet,
    ).as_element()


def write_weights(path: AnyPath, result: Result) -> None:
    """The weights file, written whole or not at all."""
    from pgui.formats import files
    from pgui.formats.results import weights

    files.write_bytes(Path(path), weights.weights_csv(result))


def write_study(path: AnyPath, study: object) -> None:
    """The study's table, as its command writes it with --out. A codebook's holds the weights."""
    from pgui.formats import files
    from pgui.formats.results import figures

    files.write_bytes(Path(path), figures.study_csv(study))


def write_ffd(path: AnyPath, result: Result) -> tuple[str, ...]:
    """The beam as HFSS far-field data, for 1 W incident in all. Returns what was assumed."""
    from pgui.formats import beam_files, files

    made = finish(beam_files.ffd_steps(result))
    files.write_bytes(Path(path), made.data)
    return made.notes


def write_msi(path: AnyPath, result: Result) -> tuple[str, ...]:
    """The beam as an MSI (Planet) file. Returns what was assumed."""
    from pgui.formats import beam_files, files

    made = finish(beam_files.msi_steps(result, Path(path).stem))
    files.write_bytes(Path(path), made.data)
    return made.notes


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
    """An array from a table of positions. The keywords answer what the table leaves unclear."""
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
    """Weights in the array's order, from a table, Edit Sources or a codebook's beam.

    ``hardware`` says where the ports are wired, for rows labelled by chip and channel.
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
    """``part``, with the measurements and the wiring in these files."""
    from pgui.formats.inputs.hardware_files import load_hardware
    from pgui.formats.tables.choices import TableChoices

    loaded = load_hardware(
        part,
        array,
        Path(channel_map) if channel_map else None,
        _paths(states),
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
    """A mask from a table of theta_deg or elevation_deg, floor_db, ceiling_db and ceiling_dbi."""
    from pgui.formats.inputs import masks
    from pgui.formats.tables.choices import TableChoices

    read = masks.read_mask(Path(path), TableChoices.of(unit, columns, sheet))
    _tell(read.notes)
    return read.mask


def write_mask(path: AnyPath, mask: Mask) -> None:
    from pgui.formats import files
    from pgui.formats.inputs import masks

    files.write_bytes(Path(path), masks.mask_csv(mask))


def read_polygon(
    path: AnyPath,
    cut_phi_deg: float = 0.0,
    *,
    unit: str | None = None,
    columns: ColumnChoices | None = None,
    sheet: str | None = None,
) -> tuple[tuple[float, float], ...]:
    """A beam's ``corners_deg``, from a table of azimuth and elevation, u and v, or θ and φ."""
    from pgui.formats.inputs import polygons
    from pgui.formats.tables.choices import TableChoices

    read = polygons.read_polygon(Path(path), cut_phi_deg, TableChoices.of(unit, columns, sheet))
    _tell(read.notes)
    return read.corners_deg


def save_design(
    path: AnyPath, design: Design, result: Result | None = None, studies: Iterable[object] = ()
) -> None:
    """``studies`` are what `sweep`, `codebook`, `compare` and `tolerance` gave: one of each."""
    from pgui.formats.design_file import SavedDesign, write_design
    from pgui.studies.saving.records import Studies, record_of

    kept = Studies()
    for record in map(record_of, studies):
        if record.kind in kept.records:
            raise InputError(
                f"A design holds one study of each kind, and not two of {record.kind}."
            )
        kept = kept.keeping(record)
    write_design(Path(path), design, result, SavedDesign(design, studies=kept))


def open_design(path: AnyPath) -> tuple[Design, Result | None]:
    from pgui.formats.design_file import read_design

    saved = read_design(Path(path))
    return saved.design, saved.result()


def open_studies(path: AnyPath) -> dict[str, Any]:
    """A design file's studies by kind, each for the request that it was run for."""
    from pgui.formats.design_file import read_design

    return finish(read_design(Path(path)).studies.outcome_steps())
