"""Where a model of equal, uncoupled elements describes no array that could be built."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.spatial import KDTree

from pgui.antenna.radiator import Radiator, why_no_gain
from pgui.common import decibels
from pgui.solving.evidence import Evidence
from pgui.solving.warnings.note import Note, warning_if

COINCIDING_WL = 0.05
"""No two antennas fit this close together, so a position was probably mistyped."""
_NOTABLE_IF_ASKED_DB, _NOTABLE_DB = 0.1, 1.0
"""An excess gets a note from the first where EIRP or realized gain is asked for. Otherwise it
affects only a figure that is shown in passing, and gets one from the second."""
LARGE_EXCESS_DB = 3.0
"""The usual element models at 0.5 λ radiate up to twice the power that they are fed, which a link
budget can allow for. Beyond that, the element is far too large for its cell."""


def coinciding_elements(evidence: Evidence) -> Iterator[str]:
    """Imported ports are left alone, as two polarizations may share one position."""
    elements = evidence.design.array.editable
    if elements is None or elements.active.size < 2:
        return
    positions_wl = elements.coordinates_wl[elements.active]
    distances_wl, neighbours = KDTree(positions_wl).query(positions_wl, k=2)
    closest = int(distances_wl[:, 1].argmin())
    if distances_wl[closest, 1] < COINCIDING_WL:
        first, second = sorted(elements.active[neighbours[closest]] + 1)
        yield (
            f"Elements {first} and {second} all but coincide. They are "
            f"{distances_wl[closest, 1]:.2g} λ apart: check the positions and their unit."
        )


@lru_cache(maxsize=1)
def _over_the_sphere(radiator: Radiator) -> Radiator:
    """The same array, with the power that it radiates in place of the power that it is fed."""
    if radiator.gain == "directivity":
        return radiator
    return Radiator(radiator.array, radiator.cut_phi_deg, radiator.polarization, "directivity")


def excess_power(evidence: Evidence) -> Iterator[str | Note]:
    """An element's pattern narrows no further when its neighbours crowd it, in the model. So a
    dense array can seem to radiate more than it is fed. Directivity is not affected."""
    design, realized = evidence.design, evidence.result.gain == "realized"
    if design.array.editable is None or not design.has_eirp:
        return
    if why_no_gain(design.array, "directivity") is not None:
        return
    radiated = _over_the_sphere(evidence.problem.radiator).radiated(evidence.active)
    excess_db = float(decibels(radiated / np.sum(np.abs(evidence.active) ** 2)))
    asked = realized or design.hardware.objective == "eirp" or design.required_eirp_dbm is not None
    if excess_db < (_NOTABLE_IF_ASKED_DB if asked else _NOTABLE_DB):
        return
    figures = "realized gain and EIRP are" if realized else "EIRP is"
    yield warning_if(
        asked and excess_db > LARGE_EXCESS_DB,
        f"The model radiates {excess_db:.1f} dB more power than it is fed, so its {figures} too "
        "high by at least that. The element has more gain than this spacing allows.",
    )
