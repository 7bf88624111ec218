"""The fields of arrays in which each port is one element: modelled, or sampled in files."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pgui.antenna.base import Position
from pgui.antenna.editable import Array
from pgui.antenna.elements import Model, Patch, Tabulated, ThreeGpp
from pgui.antenna.imported import ImportedArray
from pgui.antenna.patterns import REALIZED_GAIN_OHMS, Envelopes, PatternSet
from pgui.antenna.phase_centres import Slopes
from pgui.antenna.radiation.coupling import DENSE_UP_TO, Coupling, Dense, OnLattice
from pgui.antenna.radiation.port_fields import PortFields
from pgui.common import Complex, Real

_FINEST_NODES = 45
"""Nodes in θ for an element's own pattern: one every 2°, which is finer than any real one."""
_SPARE_NODES = 6
_SAMPLED_SIZE_WL = 1.5
"""A simulated element ripples as if it were this large, through its neighbours and its ground."""


class ModelledFields(PortFields):
    """Equal elements that follow a formula."""

    def __init__(self, array: Array, element: Model) -> None:
        self._element = element
        self.positions_wl = self.centres_wl = self.aperture_wl = array.coordinates_wl[array.active]
        self.scale = np.sqrt(np.array(array.efficiency)[array.active])
        self.shared = True
        self.power_components = ("x", "y") if element.polarizations else (None,)
        self.element_size_wl, self.element_nodes = element.size_wl, _FINEST_NODES + _SPARE_NODES

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        if isinstance(self._element, Patch):
            return self._element.component(theta_deg, phi_deg, polarization or "x")[:, None]
        return self._element.field(theta_deg, phi_deg)[:, None] + 0j

    def sphere_coupling(self) -> Coupling:
        """In closed form, where the element has one."""
        if isinstance(self._element, ThreeGpp | Patch):
            return super().sphere_coupling()
        if self.lattice is None or (self.scale.size <= DENSE_UP_TO and not self._is_separable):
            mutual = self._element.mutual_power(
                self.positions_wl[None] - self.positions_wl[:, None]
            )
            return Dense(mutual * np.outer(self.scale, self.scale) + 0j)
        lags = np.stack(np.meshgrid(*self.lattice.lags_wl, [0.0], indexing="ij"), axis=-1)[:, :, 0]
        return OnLattice(self._element.mutual_power(lags) + 0j, self.lattice, self.scale)


@lru_cache(maxsize=2)
def _envelopes(
    patterns: PatternSet, active: tuple[int, ...], guess_wl: tuple[Position, ...] | None
) -> tuple[Envelopes, Real]:
    chosen = patterns.select(active)
    centres = Slopes(chosen).centres_wl(None if guess_wl is None else np.array(guess_wl))
    return Envelopes(chosen, centres), centres


class SampledFields(PortFields):
    """Patterns from files: one for each port, or one that all share."""

    def __init__(
        self, envelopes: Envelopes, positions_wl: Real, centres_wl: Real, scale: Real, shared: bool
    ) -> None:
        self._envelopes, patterns = envelopes, envelopes.patterns
        self.positions_wl, self.scale, self.shared = positions_wl, scale, shared
        self.centres_wl = self.aperture_wl = centres_wl
        self.power_components = patterns.power_components
        self.element_size_wl = _SAMPLED_SIZE_WL
        self.element_nodes = min(90 / patterns.grid.theta_step_deg, _FINEST_NODES) + _SPARE_NODES

    @classmethod
    def of_ports(cls, array: ImportedArray) -> SampledFields:
        positions = array.coordinates_wl[array.active]
        added = array.added_positions_wl[array.active]
        holds_phase = array.includes_phase or array.references_wl
        guess = tuple(map(tuple, positions - added)) if holds_phase else None
        envelopes, centres = _envelopes(array.patterns, tuple(array.active), guess)
        scale = 1 / np.sqrt(REALIZED_GAIN_OHMS * np.array(array.incident_power_w)[array.active])
        return cls(envelopes, positions, centres + added, scale, shared=False)

    @classmethod
    def of_element(cls, array: Array, element: Tabulated) -> SampledFields:
        positions = array.coordinates_wl[array.active]
        envelopes, centre = _envelopes(element.patterns, (0,), None)
        scale = np.sqrt(np.array(array.efficiency)[array.active])
        scale /= np.sqrt(REALIZED_GAIN_OHMS * element.incident_power_w)
        return cls(envelopes, positions, positions + centre, scale, shared=True)

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        return self._envelopes(theta_deg, phi_deg, polarization or "")
