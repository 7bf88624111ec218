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
_TURNED = "At a pole the files repeat one Eθ and Eφ for every φ. They are turned with φ."
_REPEATED, _CLEARLY_NEARER = 1e-4, 1.05
"""A pole's samples are copies within the first share. Turned ones must fit better by the second."""
_CLEAR_JUMP = -0.5
"""E(δ) E(-δ) / E(0)² is near 1 where the field is smooth, and near -1 where its sign jumps."""


def _with_turning_poles(pattern: PortPattern) -> PortPattern:
    """Eθ and Eφ at a pole turn with φ. GRASP's conical cuts repeat those of φ = 0 there instead.

    They are turned where they are the same on every plane, and the next θ shows that they should.
    """
    theta_deg, phi = pattern.grid.theta_deg, np.radians(pattern.grid.phi_deg)
    e_theta, e_phi = pattern.components["theta"], pattern.components["phi"]
    for pole in np.flatnonzero(theta_deg % 180 == 0) if phi.size > 1 else ():
        held = np.array([e_theta[pole], e_phi[pole]])
        if np.abs(held - held[:, :1]).max() > _REPEATED * np.abs(held).max():
            continue
        cos, sin = np.cos(phi), np.sin(phi) * np.cos(np.radians(theta_deg[pole]))
        turned = np.array([held[0] * cos + held[1] * sin, held[1] * cos - held[0] * sin])
        beside = pole + 1 if pole + 1 < theta_deg.size else pole - 1
        ring = np.array([e_theta[beside], e_phi[beside]])
        if abs(np.vdot(turned, ring)) > _CLEARLY_NEARER * abs(np.vdot(held, ring)):
            e_theta, e_phi = e_theta.copy(), e_phi.copy()
            e_theta[pole], e_phi[pole] = turned
            components = {"theta": e_theta, "phi": e_phi}
            pattern = replace(pattern, components=components, notes=(*pattern.notes, _TURNED))
    return pattern


def canonical(pattern: PortPattern) -> PortPattern:
    """With Eθ and Eφ where the components allow it."""
    components, grid = pattern.components, pattern.grid
    if pattern.has_phase and (whole := to_spherical(components, grid.theta_deg, grid.phi_deg)):
        single = {name: data.astype(np.complex64, copy=False) for name, data in whole.items()}
        return _with_turning_poles(replace(pattern, components=single))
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
