"""What an engineer should know about turned elements, and about sidelobes all round."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.antenna.elements import Isotropic
from pgui.solving.evidence import Evidence
from pgui.synthesis.regions.zones import BACK, SIDE

_CURVED_WL = 0.5
"""Imported ports whose heights differ by more than this do not lie on a flat panel."""
_FLAT_WL = 1e-6
_ON_HORIZON = float(np.sin(np.radians(0.5)))
"""A lobe within half a degree of an element's horizon is taken to be of that corner."""
_MIRROR_DB = -0.1
"""The mirror image of a beam is at least as high as G0, to rounding."""


def _model(evidence: Evidence) -> Iterator[str]:
    editable = evidence.design.array.editable
    if editable is None or not editable.has_turned_elements:
        return
    if isinstance(editable.element, Isotropic):
        yield (
            "Isotropic elements radiate through the array, whichever way they face. Choose an "
            "element with a front, such as a cosine or a patch."
        )
    else:
        yield "No element shadows another or couples to it, beyond what its own pattern holds."


def _cause_of_miss(evidence: Evidence) -> Iterator[str]:
    """Where the model itself, and not the weights, sets the worst sidelobe of a missed request."""
    radiator, side = evidence.problem.radiator, evidence.verdict.margins[SIDE]
    if not radiator.whole_sphere or side is None or side.margin_db >= 0 or evidence.verdict.met:
        return
    editable, is_flat = radiator.array.editable, np.ptp(radiator.positions_wl[:, 2]) < _FLAT_WL
    if editable and isinstance(editable.element, Isotropic) and is_flat:
        if side.level_db > _MIRROR_DB:
            yield (
                "A flat array of isotropic elements repeats its beam on its other side, whatever "
                "the weights. Choose an element with a front, or count sidelobes in front only."
            )
        return
    phi_deg = radiator.cut_phi_deg if side.phi_deg is None else side.phi_deg
    heights = radiator.ground_planes @ unit_vectors(side.theta_deg or 0.0, phi_deg)
    if (np.abs(heights) < _ON_HORIZON).any():
        yield (
            "The worst sidelobe lies on an element's horizon, where the model's pattern ends "
            "abruptly. A real element's pattern, from a file, is smooth there."
        )


def warnings(evidence: Evidence) -> Iterator[str]:
    """An imported array that is not flat, whose sidelobes were counted in front only."""
    design, back = evidence.design, evidence.verdict.margin(BACK)
    array, beam = design.array, design.beam
    if beam.whole_sphere or array.editable or back is None or beam.back_db is not None:
        return
    is_curved = np.ptp(array.coordinates_wl[array.active, 2]) > _CURVED_WL
    if is_curved and beam.sll_db is not None and back.level_db > beam.sll_db:
        yield (
            f"The back lobe reaches {back.level_db:z.1f} dB. This array is not flat, and sidelobes "
            "were counted in front only. To limit it, count them all round (--whole-sphere)."
        )


def _cut_misses_ring(evidence: Evidence) -> Iterator[str]:
    editable = evidence.design.array.editable
    if editable is None or not (editable.has_turned_elements and evidence.design.beam.on_cut):
        return
    normals = editable.normal_vectors
    if np.abs(normals[:, 2]).max() < _ON_HORIZON and np.ptp(normals, axis=0).any():
        yield (
            "These elements face round the z axis, and every cut runs through that axis. For a "
            "beam in their own plane, choose a cone or a box centred on 90°, or lay the ring in "
            "the x-z plane."
        )


def notes(evidence: Evidence) -> Iterator[str]:
    for check in (_cause_of_miss, _cut_misses_ring, _model):
        yield from check(evidence)
