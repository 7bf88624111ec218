"""The fields of dual-polarized arrays: all the first ports, then all the second."""

from __future__ import annotations

import numpy as np

from pgui.antenna.polarization import ludwig_parts
from pgui.antenna.radiation.coupling import Coupling, Orthogonal
from pgui.antenna.radiation.port_fields import PortFields
from pgui.common import Complex, Real


class PairedFields(PortFields):
    """Two sets of ports, each with a pattern of its own."""

    def __init__(self, first: PortFields, second: PortFields) -> None:
        self._sets = first, second
        self.positions_wl = np.vstack([first.positions_wl, second.positions_wl])
        self.centres_wl = np.vstack([first.centres_wl, second.centres_wl])
        self.aperture_wl = np.vstack([first.aperture_wl, second.aperture_wl])
        self.scale = np.concatenate([first.scale, second.scale])
        self.shared, self.power_components = False, ("x", "y")
        self.element_size_wl, self.element_nodes = first.element_size_wl, first.element_nodes
        self.ground_planes = first.ground_planes

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        shape = (theta_deg.size, self.scale.size // 2)
        each = (ports.envelope(theta_deg, phi_deg, polarization) for ports in self._sets)
        return np.hstack([np.broadcast_to(envelope, shape) for envelope in each])

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None, single: bool = False
    ) -> Complex:
        return np.hstack(
            [ports.fields(theta_deg, phi_deg, polarization, single) for ports in self._sets]
        )

    def field(
        self, weights: Complex, theta_deg: Real, phi_deg: Real, polarization: str | None
    ) -> Complex:
        first, second = (
            ports.field(half, theta_deg, phi_deg, polarization)
            for ports, half in zip(self._sets, np.split(weights, 2), strict=True)
        )
        return first + second


class IdealPairFields(PairedFields):
    """One modelled pattern, radiated in Ludwig-3 x by the first ports and in y by the second."""

    def __init__(self, each: PortFields) -> None:
        super().__init__(each, each)
        self._each = each

    def _in_both(self, table: Complex, phi_deg: Real, polarization: str | None) -> Complex:
        parts = ludwig_parts(phi_deg, polarization or "x")
        return np.hstack([table * part.astype(table.dtype)[:, None] for part in parts])

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        shape = (theta_deg.size, self._each.scale.size)
        each = np.broadcast_to(self._each.envelope(theta_deg, phi_deg, None), shape)
        return self._in_both(each, phi_deg, polarization)

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None, single: bool = False
    ) -> Complex:
        each = self._each.fields(theta_deg, phi_deg, None, single)
        return self._in_both(each, phi_deg, polarization)

    def field(
        self, weights: Complex, theta_deg: Real, phi_deg: Real, polarization: str | None
    ) -> Complex:
        field = np.zeros((theta_deg.size, *weights.shape[1:]), complex)
        parts = ludwig_parts(phi_deg, polarization or "x")
        for part, half in zip(parts, np.split(weights, 2), strict=True):
            if part.any():
                field += (self._each.field(half, theta_deg, phi_deg, None).T * part).T
        return field

    def sphere_coupling(self) -> Coupling:
        return Orthogonal(self._each.sphere_coupling())
