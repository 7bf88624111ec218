"""The methods that can be compared. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import replace

from pgui.design import METHOD_LABELS, Design
from pgui.hardware.spec import Hardware

TAPER_LABELS = {
    "uniform": "Uniform",
    "taylor": "Taylor",
    "chebyshev": "Chebyshev",
    "woodward": "Woodward-Lawson",
}
LABELS = {"auto": METHOD_LABELS["auto"], **TAPER_LABELS, **METHOD_LABELS}
"""Every method, with today's practice next to the default solver."""


def ideal_of(design: Design) -> Design:
    """The request as it is compared: on hardware with no limits and no errors."""
    return replace(design, method="auto", hardware=Hardware(), yield_request=None)
