"""From the components that a file holds to those of a PatternSet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.antenna.patterns import SIGNED_COMPONENTS, PatternSet
from pgui.antenna.polarization import to_spherical
from pgui.formats.patterns.port import PortPattern

_CARTESIAN = (
    "Cartesian components stand for the polarization. rEX is exactly Ludwig-3 x on the cut "
    "φ = 90°, and rEY is y on φ = 0°; on other cuts they fall short of it by up to cos θ."
)
_COPOLAR = (
    "The files do not say along which axis they are polarized. The co-polar field is shown as "
    "Ludwig-3 x, and any cross-polar one as y."
)
_CLEAR_JUMP = -0.5
"""E(δ) E(-δ) / E(0)² is near 1 where the field is smooth, and near -1 where its sign jumps."""


def canonical(pattern: PortPattern) -> PortPattern:
    """With Eθ and Eφ where the components allow it."""
    components, grid = pattern.components, pattern.grid
    if pattern.has_phase and (whole := to_spherical(components, grid.theta_deg, grid.phi_deg)):
        single = {name: data.astype(np.complex64, copy=False) for name, data in whole.items()}
        return replace(pattern, components=single)
    if components.keys() == {"co"} and not pattern.has_phase:
        return replace(pattern, components={"total": components["co"]})
    for names, note in (
        ({"ex": "x", "ey": "y", "ez": "z"}, _CARTESIAN),
        ({"co": "x", "cross": "y"}, _COPOLAR),
    ):
        if names.keys() & components.keys():
            renamed = {new: components[old] for old, new in names.items() if old in components}
            components = renamed | {n: data for n, data in components.items() if n not in names}
            pattern = replace(pattern, components=components, notes=(*pattern.notes, note))
    return pattern


def mend_signs(patterns: PatternSet) -> bool:
    """Turn Eθ and Eφ at negative θ, in place, if their sign jumps at broadside.

    Some tools give each direction's field in the unit vectors of its positive θ. No gain at a
    sample changes, but interpolation across the jump would make a null that is not there.
    """
    theta = patterns.grid.theta_deg
    signed = [data for name, data in patterns.components.items() if name in SIGNED_COMPONENTS]
    pole = int(np.abs(theta).argmin())
    if not (patterns.has_phase and signed and 0 < pole < theta.size - 1 and theta[pole] == 0):
        return False
    if not np.isclose(theta[pole - 1], -theta[pole + 1]):
        return False
    # The position phase cancels in the product of the two neighbours.
    before, at, after = (
        np.concatenate([data[:, pole - 1 : pole + 2] for data in signed])
        .astype(complex)
        .transpose(1, 0, 2)
    )
    product, square = before * after, at**2
    scale = max(np.sum(np.abs(product) ** 2), np.sum(np.abs(square) ** 2))
    if not np.vdot(square, product).real < _CLEAR_JUMP * scale:
        return False
    for data in signed:
        data[:, :pole] *= -1
    return True
