"""Sampled far fields of one or more ports, at one frequency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.polarization import LABELS, POLARIZATIONS, project
from pgui.common import Complex, InputError, Real

REALIZED_GAIN_OHMS = 59.9585
"""η0 / 2π: realized gain is |rE|² / (this × incident power), with rE in peak volts."""
SIGNED_COMPONENTS = ("theta", "phi", "rhcp", "lhcp")
"""These change sign between (θ, φ) and (-θ, φ + 180°), which are one direction."""


@dataclass(frozen=True, eq=False)
class PatternSet:
    """Fields as the files gave them.

    ``components`` maps a polarization to samples (N, T, P). A whole field is held as ``theta``
    and ``phi``; otherwise each component stands alone. With ``absolute`` the samples are rE in
    peak volts. Without ``has_phase`` they are magnitudes.
    """

    grid: AngleGrid
    components: dict[str, Complex]
    ports: tuple[str, ...]
    frequency_hz: float | None = None
    absolute: bool = True
    has_phase: bool = True

    @property
    def is_vector(self) -> bool:
        """Whether any polarization can be formed."""
        return self.has_phase and {"theta", "phi"} <= self.components.keys()

    @property
    def power_components(self) -> tuple[str, ...]:
        """The components whose powers add up to the total; empty if the files lack one."""
        for names in (("theta", "phi"), ("x", "y"), ("rhcp", "lhcp"), ("total",)):
            if set(names) <= self.components.keys():
                return names
        return ()

    @property
    def polarizations(self) -> tuple[str, ...]:
        return POLARIZATIONS if self.is_vector else tuple(self.components)

    def resolve(self, polarization: str, phi_deg: float | None) -> str:
        """The name under which ``polarization`` is held. Some are equal on a principal cut."""
        if polarization in self.polarizations:
            return polarization
        twins = {0.0: ({"x", "theta"}, {"y", "phi"}), 90.0: ({"x", "phi"}, {"y", "theta"})}
        for pair in twins.get(phi_deg % 180, ()) if phi_deg is not None else ():
            if polarization in pair and (held := pair & self.components.keys()):
                return held.pop()
        names = ", ".join(LABELS[name] for name in self.polarizations)
        raise InputError(
            f"The patterns hold no {LABELS.get(polarization, polarization)} polarization, only "
            f"{names}. Export re and im of both rETheta and rEPhi to choose any."
        )

    def select(self, indices: Sequence[int]) -> PatternSet:
        """These ports, in this order."""
        if list(indices) == list(range(len(self.ports))):
            return self
        return replace(
            self,
            components={name: data[list(indices)] for name, data in self.components.items()},
            ports=tuple(self.ports[i] for i in indices),
        )


class Envelopes:
    """The patterns at any direction, each with the phase of its centre (N, 3) taken out.

    What remains turns slowly between samples, so it can be interpolated.
    """

    def __init__(self, patterns: PatternSet, centres_wl: Real) -> None:
        self.patterns = patterns
        grid = patterns.grid
        vectors = unit_vectors(grid.theta_deg[:, None], grid.phi_deg).reshape(-1, 3)
        shape = (len(vectors), len(centres_wl))
        self._samples = {name: np.empty(shape, np.complex64) for name in patterns.components}
        for first in range(0, shape[1], 16):
            ports = slice(first, first + 16)
            turn = phasors(-vectors @ centres_wl[ports].T, single=True)
            for name, data in patterns.components.items():
                self._samples[name][:, ports] = data[ports].reshape(-1, shape[0]).T * turn

    def __call__(self, theta_deg: Real, phi_deg: Real, polarization: str) -> Complex:
        """One polarization (M, N) at M directions."""
        patterns = self.patterns
        if not patterns.is_vector:
            signed = patterns.has_phase and polarization in SIGNED_COMPONENTS
            matrix = patterns.grid.interpolator(theta_deg, phi_deg, signed)
            return matrix @ self._samples[polarization]
        matrix = patterns.grid.interpolator(theta_deg, phi_deg, signed=True)
        if polarization in self._samples:
            return matrix @ self._samples[polarization]
        e_theta, e_phi = matrix @ self._samples["theta"], matrix @ self._samples["phi"]
        return project(e_theta, e_phi, phi_deg[:, None], polarization)
