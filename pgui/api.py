"""The public functions. Each loads its machinery on first use, so the window opens fast."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.arrays import AnyArray, ImportedArray
from pgui.antenna.elements import Tabulated
from pgui.common import Complex, finish
from pgui.design import Design
from pgui.result import Bound, Result

AnyPath: TypeAlias = str | PathLike[str]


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
) -> ImportedArray:
    """An array from a folder, an index or files. Read its ``notes`` and ``warnings``.

    ``ports`` picks and orders ports by their index from 0. None leaves a matter to the files.
    """
    from pgui.antenna.arrays import as_positions
    from pgui.formats.patterns.assembly import ImportChoices, import_steps
    from pgui.formats.positions import Positions

    paths = [source] if isinstance(source, str | PathLike) else source
    positions = None
    if positions_wl is not None:
        positions = Positions("positions_wl", np.array(as_positions(positions_wl)), physical=False)
    chosen = None if ports is None else tuple(ports)
    choices = ImportChoices(chosen, positions, includes_phase, incident_power_w, frequency_hz)
    return finish(import_steps([Path(path) for path in paths], choices))


def import_element(source: AnyPath, *, frequency_hz: float | None = None) -> Tabulated:
    """The one pattern in a file, as the ``element`` of an :class:`Array`."""
    return import_patterns(source, frequency_hz=frequency_hz).as_element()


def write_weights(path: AnyPath, result: Result) -> None:
    """The weights file, written whole or not at all."""
    from pgui.formats import files, weights

    files.write_bytes(Path(path), weights.weights_csv(result))


def read_weights(path: AnyPath, array: AnyArray, beam: int | None = None) -> Complex:
    """Weights in the array's order, from a weights file, Edit Sources or a codebook's beam."""
    from pgui.formats import ports

    return ports.read_weights(Path(path), array, beam).weights


def save_design(path: AnyPath, design: Design, result: Result | None = None) -> None:
    from pgui.formats.design_file import write_design

    write_design(Path(path), design, result)


def open_design(path: AnyPath) -> tuple[Design, Result | None]:
    from pgui.formats.design_file import read_design

    saved = read_design(Path(path))
    return saved.design, saved.result()
