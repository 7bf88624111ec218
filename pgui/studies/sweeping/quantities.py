"""What a sweep can vary. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import require_range

MAX_POINTS = 2000
"""Each point is a full solve, so more than this is probably a mistyped step."""


@dataclass(frozen=True)
class Quantity:
    """``field`` is the beam's, ``key`` its name in JSON, and ``usual`` a first, last and step."""

    label: str
    field: str
    key: str
    unit: str
    usual: tuple[float, float, float]


QUANTITIES = {
    "center": Quantity("Scan angle", "center_deg", "center_deg", "°", (0, 40, 5)),
    "beamwidth": Quantity("Beamwidth", "beamwidth_deg", "beamwidth_deg", "°", (10, 60, 5)),
    "sll": Quantity("dSLL", "sll_db", "dsll_db", " dB", (-40, -15, 2.5)),
}


def steps_between(first: float, last: float, step: float) -> list[float]:
    """From ``first`` towards ``last``, which is included if a step lands on it."""
    require_range("The step", abs(step), 1e-6, 1e6)
    count = abs(last - first) / abs(step) + 1
    require_range("The number of points", count, 1, MAX_POINTS)
    return (
        (first + np.copysign(step, last - first) * np.arange(int(count + 1e-9))).round(9).tolist()
    )
