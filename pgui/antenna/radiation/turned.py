"""The fields of equal elements that face different ways: R f(Rᵀu) e^{+jk r·u}.

No element shadows another, or couples to it, beyond what its own pattern holds.
"""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.orientation import BROADSIDE
from pgui.antenna.polarization import ludwig_parts, project
from pgui.antenna.radiation.port_fields import PortFields
from pgui.common import Complex, Real

_DECIMALS = 9
"""Rotations that agree to so many decimals are one, and its pattern is worked out once."""
_COSINE_NODES = 30
"""For a power of cos θ, so many nodes give the directivity to 0.003 dB from an exponent of 0.5."""


def _tangents(theta_deg: Real, phi_deg: Real) -> tuple[Real, Real]:
    """The unit vectors (..., 3) of rising θ and of rising φ."""
    return unit_vectors(theta_deg + 90, phi_deg), unit_vectors(90, phi_deg + 90)


class TurnedFields(PortFields):
    """The elements of ``upright``, which face +z, each turned by one of ``rotations`` (N, 3, 3).

    An element's polarization turns with it. An element that has none is a scalar and stays
    one, unless it is said to radiate the Ludwig-3 polarization ``radiates``, "x" or "y", of its own
    frame. ``ends_at_horizon`` tells that its pattern is a power of cos θ, with nothing behind.
    """

    def __init__(
        self,
        upright: PortFields,
        rotations: Real,
        ends_at_horizon: bool,
        radiates: str | None = None,
    ) -> None:
        self._upright, self._is_vector, self._radiates = (
            upright,
            len(upright.power_components) > 1,
            radiates,
        )
        _, first, kind_of = np.unique(
            rotations.round(_DECIMALS) + 0.0, axis=0, return_index=True, return_inverse=True
        )
        self._rotations, self._kind_of = rotations[first], kind_of.ravel()
        own_x, normals = self._rotations[:, :, 0], self._rotations[:, :, 2]
        self._rolls_deg = None
        """Of each kind, where all face +z. Their θ is then the array's, which saves most work."""
        if (normals == BROADSIDE).all():
            self._rolls_deg = np.degrees(np.arctan2(own_x[:, 1], own_x[:, 0]))
        self.shared = first.size == 1
        self.positions_wl, self.scale = upright.positions_wl, upright.scale
        own_centres_wl = upright.centres_wl - upright.positions_wl
        self.centres_wl = self.positions_wl + np.einsum("nij,nj->ni", rotations, own_centres_wl)
        self.aperture_wl = self.centres_wl
        self.element_size_wl, self.element_nodes = upright.element_size_wl, upright.element_nodes
        self.power_components = ("theta", "phi") if radiates else upright.power_components
        if ends_at_horizon:
            self.element_nodes = min(self.element_nodes, _COSINE_NODES)
            self.ground_planes = normals

    def _own_field(self, theta_deg: Real, phi_deg: Real) -> tuple[Complex, Complex]:
        """Eθ and Eφ (M,) of the upright element."""
        if self._radiates is None:
            return (
                self._upright.envelope(theta_deg, phi_deg, "theta")[:, 0],
                self._upright.envelope(theta_deg, phi_deg, "phi")[:, 0],
            )
        level = self._upright.envelope(theta_deg, phi_deg, None)[:, 0]
        which = "xy".index(self._radiates)
        return (
            level * ludwig_parts(phi_deg, "theta")[which],
            level * ludwig_parts(phi_deg, "phi")[which],
        )

    def _of_each_kind(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        """The envelope (M, K) for each of the K different rotations."""
        shape = theta_deg.size, len(self._rotations)
        if len(self.ground_planes) and not (self._is_vector or self._radiates):
            # A cosine element is the same all round its axis, so its own φ is not needed.
            cosines = unit_vectors(theta_deg, phi_deg) @ self.ground_planes.T
            own_deg = np.degrees(np.arccos(cosines.clip(-1, 1))).ravel()
            return self._upright.envelope(own_deg, np.zeros(1), polarization).reshape(shape)
        if self._rolls_deg is None:
            own = spherical_angles(self._as_seen_by_each(unit_vectors(theta_deg, phi_deg)))
        else:
            own = np.repeat(theta_deg, shape[1]), (phi_deg[:, None] - self._rolls_deg).ravel()
        if not (self._is_vector or self._radiates):
            return self._upright.envelope(*own, polarization).reshape(shape)
        e_theta, e_phi = self._own_field(*own)
        if self._rolls_deg is None:
            # Both pairs of axes are square to the direction, so one is the other turned about it.
            rising_theta = self._as_seen_by_each(unit_vectors(theta_deg + 90, phi_deg))
            cos, sin = (np.einsum("md,md->m", rising_theta, axis) for axis in _tangents(*own))
            e_theta, e_phi = e_theta * cos + e_phi * sin, e_phi * cos - e_theta * sin
        parts = e_theta.reshape(shape), e_phi.reshape(shape)
        return project(*parts, phi_deg[:, None], polarization or "x")

    def _as_seen_by_each(self, vectors: Real) -> Real:
        """Vectors (M, 3) in the frame of each kind of element (M K, 3)."""
        return (vectors @ np.hstack(list(self._rotations))).reshape(-1, 3)

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        kinds = self._of_each_kind(theta_deg, phi_deg, polarization)
        return kinds if self.shared else kinds.take(self._kind_of, axis=1)
