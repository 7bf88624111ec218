"""The widest that an automatic transition may be. The solver mostly takes less."""

from __future__ import annotations

import math

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.synthesis.beam import Beam

_SPARE_ON_CUT, _SPARE_ON_SKY = 1.2, 1.4
"""Room for uneven spacing and for gain. A round beam needs as much again."""
_USUAL_DB, _SHALLOWEST_DB = -20.0, -13.0
"""The depth that is planned for with no dSLL, and at least."""
NO_LIMIT_DEG = 180.0
_SPARE_IF_CURVED = 1.25
"""More room on the whole sphere, as the elements at the sides of a curved array face away."""
_BEARINGS = 8
"""Off a cut, the skirt is followed along so many great circles."""
_WIDEST_ALL_ROUND_DEG, _STEP_DEG = 90.0, 1.0
_SHORTEST_WL = 0.25


def _fall_lobes(beam: Beam) -> float:
    """The fall from the mainlobe to the dSLL, with room to spare, as Δ sin θ times the length.

    A Chebyshev pencil beam falls to a ratio 1/R within Δ sin θ = acosh(R) / (π L).
    """
    level_db = _USUAL_DB if beam.sll_db is None else beam.sll_db
    depth_db = min(level_db - beam.edge_db, _SHALLOWEST_DB)
    spare = _SPARE_ON_CUT if beam.on_cut else _SPARE_ON_SKY
    return spare * math.acosh(10 ** (-depth_db / 20)) / math.pi


def _rounded_up(width_deg: float) -> float:
    digits = 10 if width_deg >= 1 else 100
    return math.ceil(width_deg * digits) / digits


def widest_transition_deg(
    beam: Beam, length_wl: float, band: tuple[float, float] = (1, 1)
) -> float:
    """For an aperture this long, over a band given in multiples of the array's own frequency."""
    if beam.has_own_floor and beam.sll_db is None:  # the gaps of a mask are free
        return NO_LIMIT_DEG
    step = _fall_lobes(beam) / max(length_wl, _SHORTEST_WL)
    low, high = band

    def needed_deg(edge_deg: float) -> float:
        edge = math.sin(math.radians(edge_deg))
        end = max(low * edge, high * edge) + step
        sine = max(end / low, end / high)
        # A skirt that cannot fall before the horizon is not made to.
        return (math.degrees(math.asin(sine)) if sine < 1 else 91) - edge_deg

    outer = min(beam.reach_deg, 90)
    inner = max(min(beam.beamwidth_deg / 2 - beam.steering_deg, outer), -90)
    return _rounded_up(max(needed_deg(outer), needed_deg(inner), 0.01))


def widest_all_round_deg(
    beam: Beam, array: AnyArray, phi_deg: float, band: tuple[float, float] = (1, 1)
) -> float:
    """The same for a beam on the whole sphere, whose azimuth runs along the cut at ``phi_deg``.

    Outward from the mainlobe's edge, the length is that of the elements which face the edge, as
    seen from each direction on the way.
    """
    if beam.has_own_floor and beam.sll_db is None:
        return NO_LIMIT_DEG
    elements, editable = array.elements, array.editable
    positions = elements.coordinates_wl[elements.active]
    is_curved = array.has_turned_elements or (editable is None and np.ptp(positions[:, 2]) > 0)
    needed = _fall_lobes(beam) * (_SPARE_IF_CURVED if is_curved else 1) / band[0]
    centre, *tangents = beam.region_at(phi_deg).frame
    steps_deg = np.arange(0, _WIDEST_ALL_ROUND_DEG, _STEP_DEG)
    widths_deg = []
    for bearing in np.linspace(0, 2 * np.pi, 2 if beam.on_cut else _BEARINGS, endpoint=False):
        heading = np.cos(bearing) * tangents[0] + np.sin(bearing) * tangents[1]
        is_upward = beam.region_at().has_height and abs(np.sin(bearing)) > 0.5
        edge = np.radians(beam.box_height_deg if is_upward else beam.beamwidth_deg) / 2
        lit = positions
        if editable is not None and array.has_turned_elements:
            towards_edge = np.cos(edge) * centre + np.sin(edge) * heading
            is_facing = editable.normal_vectors[elements.active] @ towards_edge > -1e-9
            lit = positions[is_facing] if is_facing.any() else positions
        angles = edge + np.radians(steps_deg + _STEP_DEG / 2)
        along = np.outer(np.cos(angles), heading) - np.outer(np.sin(angles), centre)
        lengths_wl = np.maximum(np.ptp(lit @ along.T, axis=0), _SHORTEST_WL)
        lobes = np.append(0, np.cumsum(lengths_wl)) * np.radians(_STEP_DEG)
        widths_deg.append(np.interp(needed, lobes, np.append(steps_deg, _WIDEST_ALL_ROUND_DEG)))
    return _rounded_up(max(*widths_deg, 0.01))
