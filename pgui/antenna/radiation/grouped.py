"""The fields of subarrays: F T, where the elements have the fields F and are fed T w."""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.radiation.coupling import Coupling, Divided
from pgui.antenna.radiation.port_fields import PortFields
from pgui.antenna.subarrays import Subarrays
from pgui.common import Complex, Ints, Real

_EQUAL = 1e-9
"""Subarrays whose offsets in wavelengths and inner weights agree this well are one kind."""


class GroupedFields(PortFields):
    """Equal subarrays of equal elements share an envelope: element × subarray factor."""

    def __init__(self, array: Subarrays, elements: PortFields) -> None:
        self._elements, on = elements, array.elements.active
        self._divider = array.divider()[on][:, array.active]
        self.aperture_wl, self.element_size_wl = elements.aperture_wl, elements.element_size_wl
        self.element_nodes, self.power_components = (
            elements.element_nodes,
            elements.power_components,
        )
        self.positions_wl = array.coordinates_wl[array.active]
        self.ground_planes = elements.ground_planes

        port = np.searchsorted(array.active, array.port_of[on])
        shifts = np.zeros(self.positions_wl.shape)
        np.add.at(shifts, port, elements.centres_wl - elements.positions_wl)
        self.centres_wl = self.positions_wl + shifts / np.bincount(port)[:, None]
        feeds = array.inner_weights[on] * elements.scale
        self.scale = np.sqrt(np.bincount(port, np.abs(feeds) ** 2))
        offsets_wl = elements.centres_wl - self.centres_wl[port]
        self._common = (
            _common_subarray(port, offsets_wl, feeds / self.scale[port])
            if elements.shared
            else None
        )
        self.shared = self._common is not None

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        vectors = unit_vectors(theta_deg, phi_deg)
        if self._common is None:
            fields = self.fields(theta_deg, phi_deg, polarization)
            return fields * phasors(-vectors @ self.centres_wl.T) / self.scale
        offsets_wl, feeds = self._common
        factor = phasors(vectors @ offsets_wl.T) @ feeds
        return self._elements.envelope(theta_deg, phi_deg, polarization) * factor[:, None]

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None, single: bool = False
    ) -> Complex:
        if self.shared:
            return super().fields(theta_deg, phi_deg, polarization, single)
        fields = np.empty((theta_deg.size, self.scale.size), np.complex64 if single else complex)
        for part in self._elements.chunks(theta_deg.size):
            each = self._elements.fields(theta_deg[part], phi_deg[part], polarization, single)
            fields[part] = each @ self._divider
        return fields

    def field(
        self, weights: Complex, theta_deg: Real, phi_deg: Real, polarization: str | None
    ) -> Complex:
        if self.shared:
            return super().field(weights, theta_deg, phi_deg, polarization)
        return self._elements.field(self._divider @ weights, theta_deg, phi_deg, polarization)

    def sphere_coupling(self) -> Coupling:
        return Divided(self._elements.sphere_coupling(), self._divider)


def _common_subarray(port: Ints, offsets_wl: Real, feeds: Complex) -> tuple[Real, Complex] | None:
    """The offsets (K, 3) and feeds (K,) of the elements, if every port has the same."""
    sizes = np.bincount(port)
    if np.ptp(sizes):
        return None
    order = np.lexsort((*offsets_wl.round(6).T, port)).reshape(sizes.size, -1)
    offsets_wl, feeds = offsets_wl[order], feeds[order]
    apart = max(np.abs(offsets_wl - offsets_wl[0]).max(), np.abs(feeds - feeds[0]).max())
    return (offsets_wl[0], feeds[0]) if apart < _EQUAL else None
