"""Angles and unit vectors. Broadside is +z; a negative θ means θ at φ + 180°."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pgui.common import Complex, Real


def unit_vectors(theta_deg: ArrayLike, phi_deg: ArrayLike) -> Real:
    """Unit vectors (..., 3) of the broadcast angles."""
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    sine = np.sin(theta)
    vectors = np.empty((*np.broadcast_shapes(theta.shape, phi.shape), 3))
    vectors[..., 0] = sine * np.cos(phi)
    vectors[..., 1] = sine * np.sin(phi)
    vectors[..., 2] = np.cos(theta)
    return vectors


def spherical_angles(vectors: Real) -> tuple[Real, Real]:
    """θ in [0°, 180°] and φ in (-180°, 180°] of vectors (..., 3)."""
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x))


def within_half_turn(angle_deg: ArrayLike) -> Real:
    """The same angles within ±180°. Those that are so already stay as they are, to the last bit."""
    angle = np.asarray(angle_deg, float)
    return angle - 360 * np.rint(angle / 360)


def from_cosines(uv: Real) -> Real:
    """Unit vectors in front, of direction cosines (..., 2). Those beyond the horizon land on it."""
    square = (uv**2).sum(axis=-1, keepdims=True)
    return np.concatenate(
        [uv / np.sqrt(np.maximum(square, 1)), np.sqrt(np.maximum(1 - square, 0))], -1
    )


def _turned(vectors: Real, phi_deg: float) -> Real:
    cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    return vectors @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def from_azimuth_elevation(
    azimuth_deg: ArrayLike, elevation_deg: ArrayLike, phi_deg: float
) -> Real:
    """Unit vectors. Azimuth is the signed θ of the cut at ``phi_deg``; elevation leaves that cut.

    At φ = 0 this is (cos el sin az, sin el, cos el cos az).
    """
    az, el = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    vectors = np.stack([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)], axis=-1)
    return _turned(vectors, phi_deg)


def azimuth_elevation(vectors: Real, phi_deg: float) -> tuple[Real, Real]:
    """The inverse of :func:`from_azimuth_elevation`, in degrees."""
    local = _turned(vectors, -phi_deg)
    azimuth = np.arctan2(local[..., 0], local[..., 2])
    return np.degrees(azimuth), np.degrees(np.arcsin(np.clip(local[..., 1], -1, 1)))


def phasors(turns: Real, single: bool = False) -> Complex:
    """exp(j 2π turns). In ``single`` precision it is good to 3e-7, and several times faster."""
    angle = 2 * np.pi * ((turns - np.rint(turns)).astype(np.float32) if single else turns)
    result = np.empty(angle.shape, np.complex64 if single else complex)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


def spiral_directions(count: int) -> Real:
    """So many unit vectors (M, 3) that share the sphere evenly, on a Fibonacci spiral round y."""
    number = np.arange(count) + 0.5
    y, turn = 1 - 2 * number / max(count, 1), np.pi * (1 + np.sqrt(5)) * number
    across = np.sqrt(1 - y**2)
    return np.column_stack([across * np.sin(turn), y, across * np.cos(turn)])


def gauss_legendre(low: float, high: float, count: int) -> tuple[Real, Real]:
    """Nodes and weights for an integral from ``low`` to ``high``."""
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(count)
    half = (high - low) / 2
    return low + half * (nodes + 1), half * weights


def sphere_quadrature(order: int) -> tuple[Real, Real, Real]:
    """θ, φ and weights (summing to 1) for a mean over the sphere, each direction counted once.

    The hemispheres have their own nodes, as a ground plane makes a pattern jump between them.
    The front's come first, and then their mirror images in the same order.
    """
    theta, weights = gauss_legendre(0, np.pi / 2, order)
    weights = np.tile(weights * np.sin(theta), 2) / (6 * order)
    theta_deg = np.degrees(np.concatenate([theta, np.pi - theta]))
    phi_deg = np.arange(3 * order) * (120 / order)
    return (
        np.repeat(theta_deg, phi_deg.size),
        np.tile(phi_deg, theta_deg.size),
        np.repeat(weights, phi_deg.size),
    )
