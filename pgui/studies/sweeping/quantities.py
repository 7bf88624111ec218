"""What a sweep can vary. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass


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
