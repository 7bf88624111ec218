"""An element that is given on one quadrant or one half, completed by its mirror images."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.antenna.angle_grid import MAX_PHI_GAP_DEG, AngleGrid
from pgui.antenna.patterns import SIGNED_COMPONENTS, PatternSet
from pgui.antenna.polarization import project, to_spherical
from pgui.common import Complex, InputError

ONE_SIDED = (
    "The pattern covers only part of the directions round broadside. If the element is symmetric "
    "about the planes xz and yz, the rest can be mirrored from it (--mirror)."
)
_PROBED_DEG = 30
"""The θ at which coverage is looked at: clear of the pole, which lies on every plane."""
_PURE = 0.01
"""On a plane of symmetry one of Eθ and Eφ vanishes. It does, if it has under this of the power."""
_IMAGES = ((False, False), (True, False), (False, True), (True, True))
"""Whether an image is mirrored in xz, where φ becomes -φ, and in yz, where it becomes 180° - φ."""


def is_one_sided(grid: AngleGrid) -> bool:
    """Whether a cut stops at broadside, or a stretch of the sphere lacks its image in xz."""
    phi = grid.phi_deg
    theta = np.full(phi.size, grid.theta_deg[np.abs(grid.theta_deg - _PROBED_DEG).argmin()])
    if not grid.covers(-theta, phi).all():
        return True
    is_continuous = phi.size > 2 and phi[1] - phi[0] <= MAX_PHI_GAP_DEG
    return bool(is_continuous and not grid.covers(theta, -phi).all())


def _parity(patterns: PatternSet, plane_deg: float) -> int | None:
    """1 if Eθ is even about this plane and Eφ odd, and -1 for the reverse. None if neither is."""
    on_plane = np.isclose((patterns.grid.phi_deg - plane_deg + 90) % 180, 90)
    theta, phi = (
        float(np.sum(np.abs(patterns.components[name][..., on_plane]) ** 2))
        for name in ("theta", "phi")
    )
    return None if min(theta, phi) >= _PURE * (theta + phi) else 1 if theta > phi else -1


def _images(grid: AngleGrid) -> tuple[AngleGrid, np.ndarray, np.ndarray]:
    """The completed grid, and for each of its planes the source's column and its image (P, 2).

    A plane that is held is never replaced by an image.
    """
    sources: dict[float, tuple[int, tuple[bool, bool]]] = {}
    for image in _IMAGES:
        phi = -grid.phi_deg if image[0] else grid.phi_deg
        for column, angle in enumerate((180 - phi if image[1] else phi).round(6) % 360):
            sources.setdefault(float(angle), (column, image))
    planes = sorted(sources)
    columns, images = zip(*(sources[plane] for plane in planes), strict=True)
    return AngleGrid(grid.theta_deg, np.array(planes)), np.array(columns), np.array(images)


def _vector(patterns: PatternSet) -> tuple[dict[str, Complex], bool]:
    """Eθ and Eφ on the completed grid, and whether the field has the symmetry of mirror planes."""
    grid, columns, images = _images(patterns.grid)
    e_theta, e_phi = (patterns.components[name][..., columns] for name in ("theta", "phi"))
    parities = [_parity(patterns, plane_deg) for plane_deg in (0, 90)]
    if None in parities:
        phi_deg = patterns.grid.phi_deg[columns]
        ludwig = {name: project(e_theta, e_phi, phi_deg, name) for name in ("x", "y")}
        return to_spherical(ludwig, grid.theta_deg, grid.phi_deg) or {}, False
    sign = np.where(images, np.array(parities), 1).prod(axis=1)
    return {"theta": sign * e_theta, "phi": sign * (-1) ** images.sum(axis=1) * e_phi}, True


def mirrored(patterns: PatternSet) -> tuple[PatternSet, str]:
    """The patterns with their images in the planes xz and yz, and a note on what was done."""
    if not is_one_sided(patterns.grid):
        return patterns, "Mirroring has no effect (--mirror): the pattern is whole."
    if (
        patterns.grid.theta_deg[0] < 0
        and patterns.grid.theta_deg[0] != -patterns.grid.theta_deg[-1]
    ):
        raise InputError(
            f"Mirroring needs θ to start at 0° or to be alike on both sides, not {patterns.grid}."
        )
    grid, columns, _ = _images(patterns.grid)
    note = f"The pattern is mirrored in the planes xz and yz, from {patterns.grid}."
    has_phase = patterns.has_phase
    if patterns.is_vector:
        components, is_exact = _vector(patterns)
        note += " Its Ludwig-3 components are taken as even in both." * (not is_exact)
    else:
        components = {name: data[..., columns] for name, data in patterns.components.items()}
        if components.keys() & SIGNED_COMPONENTS:  # alone, one does not tell its images' sign
            components = {name: np.abs(data) for name, data in components.items()}
            has_phase = False
    single = {name: data.astype(np.complex64) for name, data in components.items()}
    return replace(patterns, grid=grid, components=single, has_phase=has_phase), note
