"""The power matrix made safe to invert, and the test for weights that can be built."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.native import eigh
from pgui.synthesis.sizes import check_dense

EIGENVALUE_FLOOR = 0.01
"""Of the mean eigenvalue. Below it lie the superdirective modes."""
MAX_SUPERGAIN = 10.0
"""Weights are buildable while Σ|w|² is at most this many times wᴴAw, with A's diagonal at 1."""
_NOTHING = 1e-290


class Metric:
    """A with floored eigenvalues, as ``power``, and the change of variables w = ``whiten`` x.

    Then wᴴ ``power`` w = ‖x‖². ``floored`` tells whether the floor changed anything. ``scale`` and
    ``supergain`` take no matrix, and nothing else is worked out until it is asked for.
    """

    def __init__(self, radiator: Radiator) -> None:
        self._radiator = radiator
        # An efficiency scales the weight; it is no reason to treat the element as superdirective.
        scale = radiator.scale if radiator.gain != "realized" else np.ones(radiator.count)
        if radiator.each.lattice is None:
            mean = float(np.mean(radiator.power.diagonal().real / scale**2))
        else:
            mean = float(radiator.radiated(np.eye(1, radiator.count)[0] / scale))
        if not mean > _NOTHING:
            raise InputError("The elements radiate nothing in this polarization.")
        self.scale: Real = scale * np.sqrt(mean)

    @cached_property
    def true_power(self) -> Complex:
        check_dense(self._radiator.count)
        return self._radiator.power

    @cached_property
    def _modes(self) -> tuple[Real, Complex]:
        plain = self.true_power / np.outer(self.scale, self.scale)
        return eigh(plain if plain.imag.any() else plain.real)

    @property
    def floored(self) -> bool:
        return bool(self._modes[0][0] < EIGENVALUE_FLOOR)

    @property
    def _roots(self) -> Real:
        return np.sqrt(np.maximum(self._modes[0], EIGENVALUE_FLOOR))

    @cached_property
    def whiten(self) -> Complex:
        return self._modes[1] / self._roots / self.scale[:, None] + 0j

    @cached_property
    def colour(self) -> Complex:
        """The inverse of ``whiten``."""
        return (self._modes[1] * self._roots).conj().T * self.scale + 0j

    @cached_property
    def power(self) -> Complex:
        return self.colour.conj().T @ self.colour if self.floored else self.true_power

    def supergain(self, weights: Complex) -> float:
        """Σ|w|² / wᴴAw: 1 for uncoupled elements, large for superdirective weights."""
        scaled = self.scale * weights
        radiated = np.vdot(weights, self._radiator.power_times(weights)).real
        return float(np.vdot(scaled, scaled).real / max(radiated, 1e-300))


@lru_cache(maxsize=2)
def metric_of(radiator: Radiator) -> Metric:
    return Metric(radiator)
