"""An array as a designer of tapers sees it: columns along an axis or two, and a phase to steer."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pgui.antenna.directions import from_cosines, phasors, spherical_angles, unit_vectors
from pgui.antenna.geometry import typical_spacing
from pgui.common import Complex, Real
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN

_SAME_COLUMN_WL = 0.02
_LINE_WIDTH_WL = 0.25
"""An array narrower than this is a line, whose uneven gaps can be allowed for."""
FLOOR_SAMPLES_PER_LOBE = 8


class Axis:
    """The ports' places (N,) along one horizontal ``direction`` (2,), from their middle."""

    def __init__(self, positions_wl: Real, phi_deg: float) -> None:
        self.direction = unit_vectors(90, phi_deg)[:2]
        places = positions_wl[:, :2] @ self.direction
        self.places_wl = places - (places.max() + places.min()) / 2
        ordered = np.sort(self.places_wl)
        self.columns_wl = ordered[np.diff(ordered, prepend=-np.inf) > _SAME_COLUMN_WL]
        across = positions_wl[:, :2] @ unit_vectors(90, phi_deg + 90)[:2]
        self._is_line = np.ptp(across) < _LINE_WIDTH_WL
        span = float(np.ptp(places))
        # Off a lattice, nearly every port has a column of its own.
        fitting = round(2 * span / typical_spacing(positions_wl)) + 1
        if not self._is_line and self.columns_wl.size > fitting:
            self.columns_wl = np.linspace(-span / 2, span / 2, fitting // 2 + 1)
        self.count = self.columns_wl.size
        self.length_wl = span * self.count / max(self.count - 1, 1)

    @cached_property
    def cells(self) -> Real:
        """The length (N,) of a line that each port stands for, so that gaps add no taper."""
        if not self._is_line or self.count < 2:
            return np.ones(self.places_wl.size)
        return np.interp(self.places_wl, self.columns_wl, np.gradient(self.columns_wl))

    def lit_by(self, window: Real) -> Real:
        """Amplitudes (N,), with the window over as many of the middle columns as it is long."""
        fed = self.columns_wl[(self.count - window.size) // 2 :][: window.size]
        first, last = fed[0], fed[-1]
        inside = np.abs(self.places_wl - np.clip(self.places_wl, first, last)) <= _SAME_COLUMN_WL
        return inside * np.interp(self.places_wl, np.linspace(first, last, window.size), window)


class Aperture:
    """The axes along which the request shapes the beam, its floor, and how to steer."""

    def __init__(self, problem: Problem) -> None:
        self.radiator = radiator = problem.radiator
        self._on_cut = problem.zones.on_cut
        turns = (0,) if self._on_cut else (0, 90)
        self.axes = [Axis(radiator.positions_wl, radiator.cut_phi_deg + turn) for turn in turns]
        self.lobes = 1 / np.maximum([axis.length_wl for axis in self.axes], 0.5)
        """The spacing (axes,) of orthogonal beams, in direction cosines."""
        samples = problem.layers.samples(FLOOR_SAMPLES_PER_LOBE)
        floor = samples[samples.demand == MAIN]
        self._frame = np.array([axis.direction for axis in self.axes])
        self.floor_at = unit_vectors(floor.theta_deg, floor.phi_deg)[:, :2] @ self._frame.T
        self.floor_amplitude = np.sqrt(floor.level)
        self.middle = (self.floor_at.min(axis=0) + self.floor_at.max(axis=0)) / 2
        self.phase_sources = ["positions"] if radiator.shared else ["patterns", "positions"]

    def _angles(self, cosines: Real) -> tuple[Real, Real]:
        if not self._on_cut:
            return spherical_angles(from_cosines(cosines @ self._frame))
        theta = np.degrees(np.arcsin(np.clip(cosines[:, 0], -1, 1)))
        phi = np.full(theta.size, self.radiator.cut_phi_deg)
        return np.clip(theta, *self.radiator.cut_range_deg), phi

    def steering(self, cosines: Real, phases: str) -> Complex:
        """Unit weights (K, N) for beams at direction cosines (K, axes), all in phase at the
        array's middle: from the ports' "positions", or from their own "patterns" there."""
        radiator, (theta, phi) = self.radiator, self._angles(cosines)
        if phases == "positions":
            places = radiator.positions_wl
            places = places - (places.max(axis=0) + places.min(axis=0)) / 2
            return phasors(-unit_vectors(theta, phi) @ places.T)
        parts = [
            radiator.fields(theta, phi, name).conj()
            * radiator.centre_phase(theta, phi, name)[:, None]
            for name in radiator.components
        ]
        stronger = np.abs(parts).sum(axis=1).argmax(axis=0)
        return np.exp(1j * np.angle(np.choose(stronger, parts)))

    def element_amplitude(self, cosines: Real) -> Real:
        """A port's rms field (K,), no lower than a tenth of its highest among these."""
        radiator, angles = self.radiator, self._angles(cosines)
        parts = np.abs([radiator.envelope(*angles, name) for name in radiator.components])
        amplitude = np.sqrt((parts**2).mean(axis=(0, 2)))
        return np.maximum(amplitude, max(0.1 * amplitude.max(), 1e-30))
