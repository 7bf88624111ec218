"""The methods that can be compared. Importing it loads no solver."""

from __future__ import annotations

from pgui.design import METHOD_LABELS

TAPER_LABELS = {
    "uniform": "Uniform",
    "taylor": "Taylor",
    "chebyshev": "Chebyshev",
    "woodward": "Woodward-Lawson",
}
LABELS = {"auto": METHOD_LABELS["auto"], **TAPER_LABELS, **METHOD_LABELS}
"""Every method, with today's practice next to the default solver."""
