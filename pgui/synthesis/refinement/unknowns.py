"""What Newton's method solves for: the weights, the floor's level g, and the excess t.

A step is the 2N reals of the weights' change (see ``limits/rows.py``), then dg and dt.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.limits.amplitude import Amplitude

WEIGHTS, LEVEL, EXCESS = slice(None, -2), -2, -1
"""The parts of a step, and of a gradient."""
_INSET = 0.01
"""How far inside their bounds amplitudes start: an interior-point method needs an inside."""
_PHASE_DAMPING = 0.01
"""Added to an amplitude's square, so that even the weakest element's phase is damped."""


def gradient_of(slope: Complex, by_level: float = 0.0, by_excess: float = 0.0) -> Real:
    """The gradient of a function that changes by Re(slopeᴴ dw) + by_level dg + by_excess dt."""
    gradient = np.empty(2 * slope.size + 2)
    gradient[WEIGHTS], gradient[LEVEL], gradient[EXCESS] = slope.view(float), by_level, by_excess
    return gradient


def change_of(step: Real) -> Complex:
    """A step's dw."""
    return step[WEIGHTS].view(complex)


def add_to_diagonal(matrix: Real, outward: Complex, along: Real, across: Real, mixed: Real) -> None:
    """Add along·a² + across·b² + 2 mixed·a b for each weight, where dw = outward · (a + jb)."""
    cos, sin, at = outward.real, outward.imag, 2 * np.arange(outward.size)
    matrix[at, at] += along * cos**2 + across * sin**2 - 2 * mixed * cos * sin
    matrix[at + 1, at + 1] += along * sin**2 + across * cos**2 + 2 * mixed * cos * sin
    matrix[at + 1, at] += (along - across) * cos * sin + mixed * (cos**2 - sin**2)


class Cartesian:
    """Weights that move in straight lines. Their scale is free, so g is held at 1."""

    is_polar = False

    def __init__(self, weights: Complex) -> None:
        self.weights, self.level, self.excess = weights, 1.0, 0.0

    def after(self, change: Complex) -> Complex:
        """The weights that a change of first order leads to."""
        return self.weights + change

    def move(self, step: Real) -> None:
        self.weights = self.after(change_of(step))
        self.level = max(self.level + step[LEVEL], 0.3 * self.level)
        self.excess = max(self.excess + step[EXCESS], 0)

    def damp(self, matrix: Real, amount: float) -> None:
        """Add about amount · |dw|²."""
        matrix.reshape(-1)[:: len(matrix) + 1][WEIGHTS] += amount


class Polar(Cartesian):
    """Weights that move in amplitude and phase, with every setting between its floor and 1.

    The amplitude limits are then linear, however thin the ring between them.
    """

    is_polar = True

    def __init__(self, weights: Complex, limits: Amplitude) -> None:
        self.floor, self.gains = min(limits.floor, 1 - 1e-6), limits.gains
        inset = min(_INSET, 0.25 * (1 - self.floor))
        lowest = self.floor + inset * max(limits.floor, 0.1)
        settings = np.clip(np.abs(weights) / self.gains, lowest, 1 - inset)
        super().__init__(self.gains * settings * np.exp(1j * np.angle(weights)))

    @property
    def outward(self) -> Complex:
        return self.weights / np.abs(self.weights)

    def after(self, change: Complex) -> Complex:
        relative = change / self.weights
        return self.weights * (1 + relative.real) * np.exp(1j * relative.imag)

    def add_turning(self, matrix: Real, slope: Complex) -> None:
        """Add the curvature that moving on arcs gives a function of this slope."""
        local = slope / self.weights
        add_to_diagonal(matrix, self.outward, np.zeros(local.size), -local.real, local.imag)

    def damp(self, matrix: Real, amount: float) -> None:
        along = amount / self.gains**2
        across = along + amount * _PHASE_DAMPING / np.abs(self.weights) ** 2
        add_to_diagonal(matrix, self.outward, along, across, np.zeros(along.size))
