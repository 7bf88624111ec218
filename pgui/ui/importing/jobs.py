"""The import preview's work, for the worker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pgui.antenna.arrays import ImportedArray
from pgui.antenna.elements import Tabulated
from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAIN_LABELS, Radiator, default_cut_deg
from pgui.common import InputError, Progress, Real, Steps, decibels
from pgui.formats.patterns.symmetry import is_one_sided
from pgui.formats.tables.columns import TableChoices
from pgui.synthesis.sizes import MAX_SOLVED_ELEMENTS, why_too_large

if TYPE_CHECKING:
    from pgui.formats.patterns.loading import PatternFiles

_MOST_DRAWN = 64


@dataclass(frozen=True, eq=False)
class Preview:
    """``level_db`` (ports drawn, M) is each port's own level along ``theta_deg``.

    ``obstacle`` says why the array cannot be solved as it stands, if it cannot. With
    ``is_one_sided`` its one pattern could be mirrored, and with ``doubts_power`` the fields do not
    fit the incident power.
    """

    array: ImportedArray
    phi_deg: float
    theta_deg: Real
    level_db: Real
    note: str
    obstacle: str
    is_one_sided: bool
    doubts_power: bool


def read_steps(
    paths: Sequence[Path], frequency_hz: float | None, tables: TableChoices
) -> Steps[PatternFiles]:
    yield Progress("Starting the reader")
    from pgui.formats.patterns.loading import read_patterns

    return (yield from read_patterns(paths, frequency_hz, tables))


def element_steps(found: PatternFiles, choices: dict[str, Any]) -> Steps[Tabulated]:
    from pgui.formats.patterns.assembly import ImportChoices, assemble_steps

    return (yield from assemble_steps(found, ImportChoices(**choices))).as_element()


def preview_steps(
    found: PatternFiles, choices: dict[str, Any], view: dict[str, Any]
) -> Steps[Preview]:
    """``choices`` are the fields of ImportChoices; ``view`` the cut, polarization and gain."""
    from pgui.formats.patterns.assembly import ImportChoices, assemble_steps
    from pgui.formats.patterns.power import PowerWarning

    array = yield from assemble_steps(found, ImportChoices(**choices))
    yield Progress("Drawing the patterns")
    phi_deg = default_cut_deg(array) if view["cut_phi_deg"] is None else view["cut_phi_deg"]
    stride = -(-len(array) // _MOST_DRAWN)
    # Neighbours are drawn in twos, as they may be an element's two polarizations.
    drawn = replace(array, enabled=tuple(port // 2 % stride == 0 for port in range(len(array))))
    theta, level_db, note, obstacle = np.empty(0), np.empty((0, 0)), "", ""
    try:
        radiator = Radiator(drawn, phi_deg, view["polarization"], view["gain"])
        theta = np.linspace(*radiator.cut_range_deg, 361)
        phi = np.full(theta.size, phi_deg)
        power = np.sum([abs(radiator.fields(theta, phi, c).T) ** 2 for c in radiator.components], 0)
        level_db = decibels(power if array.patterns.absolute else power / max(power.max(), 1e-300))
        note = (
            f"It will be solved on the cut φ = {phi_deg:g}°, in "
            f"{LABELS[radiator.polarization or '']} "
            f"polarization, for {GAIN_LABELS[radiator.gain]}."
        )
        if radiator.gain == "cut-directivity":
            radiator.power  # noqa: B018  (refuses half a cut)
    except InputError as error:
        obstacle = str(error)
    if why_too_large(array):
        obstacle = (
            f"The solver takes at most {MAX_SOLVED_ELEMENTS:,} imported ports. Leave some out."
        )
    one_sided = len(array) == 1 and is_one_sided(array.patterns.grid)
    doubts_power = any(isinstance(each, PowerWarning) for each in array.warnings)
    return Preview(array, phi_deg, theta, level_db, note, obstacle, one_sided, doubts_power)
