"""The widest that an automatic transition may be. The solver mostly takes less."""

from __future__ import annotations

import math

from pgui.synthesis.beam import Beam

_SPARE_ON_CUT, _SPARE_ON_SKY = 1.2, 1.4
"""Room for uneven spacing and for gain. A round beam needs as much again."""
_USUAL_DB, _SHALLOWEST_DB = -20.0, -13.0
"""The depth that is planned for with no dSLL, and at least."""
NO_LIMIT_DEG = 180.0


def widest_transition_deg(
    beam: Beam, length_wl: float, band: tuple[float, float] = (1, 1)
) -> float:
    """For an aperture this long, over a band given in multiples of the array's own frequency.

    A Chebyshev pencil beam falls to a ratio 1/R within Δ sin θ = acosh(R) / (π L).
    """
    if beam.has_own_floor and beam.sll_db is None:  # the gaps of a mask are free
        return NO_LIMIT_DEG
    depth_db = min(
        (_USUAL_DB if beam.sll_db is None else beam.sll_db) - beam.edge_db, _SHALLOWEST_DB
    )
    spare = _SPARE_ON_CUT if beam.on_cut else _SPARE_ON_SKY
    step = spare * math.acosh(10 ** (-depth_db / 20)) / (math.pi * max(length_wl, 0.25))
    low, high = band

    def needed_deg(edge_deg: float) -> float:
        edge = math.sin(math.radians(edge_deg))
        end = max(low * edge, high * edge) + step
        sine = max(end / low, end / high)
        # A skirt that cannot fall before the horizon is not made to.
        return (math.degrees(math.asin(sine)) if sine < 1 else 91) - edge_deg

    outer = min(beam.reach_deg, 90)
    inner = max(min(beam.beamwidth_deg / 2 - beam.steering_deg, outer), -90)
    width = max(needed_deg(outer), needed_deg(inner), 0.01)
    digits = 10 if width >= 1 else 100
    return math.ceil(width * digits) / digits
