"""The power matrix made safe to invert, and the test for weights that can be built."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.native import eigh

EIGENVALUE_FLOOR = 0.01
"""Of the mean eigenvalue. Below it lie the superdirective modes."""
MAX_SUPERGAIN = 10.0
"""Weights are buildable while Σ|w|² is at most this many times wᴴAw, with A's diagonal at 1."""


class Metric:
    """A with floored eigenvalues, as ``power``, and the change of variables w = ``whiten`` x.

    Then wᴴ ``power`` w = ‖x‖². ``floored`` tells whether the floor changed anything.
    """

    def __init__(self, radiator: Radiator) -> None:
        self.true_power = radiator.power
        # An efficiency scales the weight; it is no reason to treat the element as superdirective.
        scale = radiator.scale if radiator.gain != "realized" else np.ones(radiator.count)
        plain = radiator.power / np.outer(scale, scale)
        mean = float(np.trace(plain).real) / radiator.count
        if not mean > 0:
            raise InputError("The elements radiate nothing in this polarization.")
        self.scale: Real = scale * np.sqrt(mean)
        plain = (plain if plain.imag.any() else plain.real) / mean
        self._values, self._vectors = eigh(plain)
        self.floored = bool(self._values[0] < EIGENVALUE_FLOOR)
        self._roots = np.sqrt(np.maximum(self._values, EIGENVALUE_FLOOR))
        self.whiten: Complex = self._vectors / self._roots / self.scale[:, None] + 0j

    @cached_property
    def colour(self) -> Complex:
        """The inverse of ``whiten``."""
        return (self._vectors * self._roots).conj().T * self.scale + 0j

    @cached_property
    def power(self) -> Complex:
        return self.colour.conj().T @ self.colour if self.floored else self.true_power

    def supergain(self, weights: Complex) -> float:
        """Σ|w|² / wᴴAw: 1 for uncoupled elements, large for superdirective weights."""
        radiated = np.vdot(weights, self.true_power @ weights).real
        return float(np.linalg.norm(self.scale * weights) ** 2 / max(radiated, 1e-300))

    def tamed(self, weights: Complex, limit: float = 0.9 * MAX_SUPERGAIN) -> Complex:
        """The weights with their superdirective modes damped until they are within ``limit``."""
        if self.supergain(weights) <= limit:
            return weights
        modes = self._vectors.conj().T @ (self.scale * weights)
        values = np.maximum(self._values, 1e-12)
        for load in np.geomspace(1e-5, 10, 40):
            damped = modes * values / (values + load)
            if np.vdot(damped, damped).real <= limit * (values @ np.abs(damped) ** 2):
                break
        return self._vectors @ damped / self.scale


@lru_cache(maxsize=2)
def metric_of(radiator: Radiator) -> Metric:
    return Metric(radiator)
