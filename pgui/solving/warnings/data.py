"""What the data puts in doubt, and the directions and frequencies that go unchecked."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pgui.antenna import geometry
from pgui.solving.evidence import Evidence
from pgui.synthesis.regions.zones import BACK
from pgui.wording import in_ghz

_BAND_EDGE = 0.05
"""The share of a band at either end that may lie beyond the data unremarked."""
_NO_LENGTH_WL, _PANEL_WIDTH_WL = 0.05, 0.25
"""An array shorter than the first cannot shape a cut; one wider than the second is a panel."""


def suspect_patterns(evidence: Evidence) -> Iterator[str]:
    """What the import found, at every frequency of the request."""
    spectrum = evidence.problem.layers.spectrum
    yield from (own := evidence.problem.radiator.array.warnings)
    said = set(own)
    for index, hz in enumerate(spectrum.frequencies_hz):
        for warning in spectrum.radiator_at(index).array.warnings:
            if warning not in said:
                said.add(warning)
                yield f"At {in_ghz(hz)}: {warning}"


def unchecked_directions(evidence: Evidence) -> Iterator[str]:
    """Directions in which a sidelobe could lie unseen."""
    radiator = evidence.problem.radiator
    if not evidence.problem.zones.on_cut:
        return
    phi, (low, high) = radiator.cut_phi_deg, radiator.cut_range_deg
    along, across = (geometry.extent_wl(radiator.positions_wl, phi + turn) for turn in (0, 90))
    if radiator.whole_sphere:
        along = max(along, float(np.ptp(radiator.positions_wl[:, 2])))
    if along < _NO_LENGTH_WL < across:
        yield f"The array has no length along the cut φ = {phi:g}°, so it cannot shape it."
    elif across > _PANEL_WIDTH_WL:
        yield (
            f"This array is solved on the cut φ = {phi:g}° only. Other directions are "
            "unconstrained. To limit them, choose the region cone, box or polygon."
        )
    if (low, high) != (-90, 90) and not radiator.whole_sphere:
        yield f"The data holds θ from {low:g}° to {high:g}° only. Sidelobes beyond are unknown."


def unchecked_mask(evidence: Evidence) -> Iterator[str]:
    problem = evidence.problem
    mask, radiator = evidence.design.beam.mask, problem.radiator
    if mask is None or radiator.whole_sphere:
        return
    low, high = -90.0, 90.0
    if evidence.verdict.margin(BACK) is not None:
        low, high = radiator.full_cut_range_deg if problem.zones.on_cut else (-180, 180)
    limited = [r.angle_deg for r in mask.rows if (r.ceiling_db, r.ceiling_dbi) != (None, None)]
    if limited and (limited[0] < low or limited[-1] > high):
        yield (
            f"Part of the mask is not checked. It runs from {limited[0]:g}° to {limited[-1]:g}°, "
            f"and nothing is known of the gain beyond {high:g}°."
        )


def unchecked_frequencies(evidence: Evidence) -> Iterator[str]:
    spectrum = evidence.problem.layers.spectrum
    if spectrum.band_hz is None:
        return
    (low, high), held = spectrum.band_hz, [hz or 0.0 for hz in spectrum.frequencies_hz]
    if max(held[0] - low, high - held[-1]) > _BAND_EDGE * (high - low):
        span = (
            f"at {in_ghz(held[0])}"
            if len(held) == 1
            else f"from {in_ghz(held[0])} to {in_ghz(held[-1])}"
        )
        yield f"The band is checked only {span}. The patterns hold no frequency nearer to its ends."
    below, above = max(pairwise(held), key=lambda pair: pair[1] - pair[0], default=(low, low))
    if (moved := spectrum.lobes_moved(above - below)) > spectrum.sparse_lobes:
        yield (
            f"The frequencies are too few between {in_ghz(below)} and {in_ghz(above)}. The "
            f"pattern moves by up to {moved:.1f} lobes there, so a lobe could pass unseen."
        )
