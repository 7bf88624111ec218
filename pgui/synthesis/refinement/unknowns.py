"""The weights as 2N real unknowns, in the coordinates that suit their limits."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real


class Cartesian:
    """Re w and Im w, unbounded."""

    bounds = 0
    """How many of the first unknowns lie between two bounds."""

    def __init__(self, weights: Complex) -> None:
        self.count, self.weights = weights.size, weights

    def after(self, step: Real) -> Complex:
        """The weights that a step would give."""
        return self.weights + self.change(step)

    def move(self, step: Real) -> None:
        self.weights = self.after(step)

    def margins(self) -> Real:
        """The distance to each lower bound, then to each upper bound."""
        return np.empty(0)

    def change(self, step: Real) -> Complex:
        """The weights' change, to first order."""
        return step[: self.count] + 1j * step[self.count :]

    def gradient(self, slope: Complex) -> Real:
        """The gradient of a function that changes by Re(slopeᴴ dw)."""
        return np.concatenate([slope.real, slope.imag])

    def hessian(self, hermitian: Complex, symmetric: Complex, slope: Complex, out: Real) -> None:
        """Write the lower half of the matrix of dwᴴ hermitian dw + Re(dwᵀ symmetric dw)."""
        n = self.count
        np.add(hermitian.real, symmetric.real, out=out[:n, :n])
        np.subtract(hermitian.imag, symmetric.imag, out=out[n:, :n])
        np.subtract(hermitian.real, symmetric.real, out=out[n:, n:])

    def sizes(self) -> Real:
        """About |dw|² for a unit step in each unknown."""
        return np.ones(2 * self.count)


class Polar(Cartesian):
    """Amplitudes between ``floor`` and 1, and phases: w = gain · amplitude · exp(j phase).

    The limits are then linear, however thin the ring between them.
    """

    def __init__(self, weights: Complex, floor: float, gain: Real) -> None:
        self.count = self.bounds = weights.size
        self._floor, self._gain = min(floor, 1 - 1e-6), gain
        inset = min(0.01, 0.25 * (1 - self._floor))
        lowest = self._floor + inset * max(floor, 0.1)
        self._amplitude = np.clip(np.abs(weights) / gain, lowest, 1 - inset)
        self._phase = np.angle(weights)
        self.move(np.zeros(2 * self.count))

    def after(self, step: Real) -> Complex:
        return (self._amplitude + step[: self.count]) * self._turn * np.exp(1j * step[self.count :])

    def move(self, step: Real) -> None:
        self._amplitude = self._amplitude + step[: self.count]
        self._phase = self._phase + step[self.count :]
        self._turn = self._gain * np.exp(1j * self._phase)
        self.weights = self._amplitude * self._turn

    def margins(self) -> Real:
        return np.concatenate([self._amplitude - self._floor, 1 - self._amplitude])

    def change(self, step: Real) -> Complex:
        return self._turn * (step[: self.count] + 1j * self._amplitude * step[self.count :])

    def gradient(self, slope: Complex) -> Real:
        local = slope * self._turn.conj()
        return np.concatenate([local.real, self._amplitude * local.imag])

    def hessian(self, hermitian: Complex, symmetric: Complex, slope: Complex, out: Real) -> None:
        n, turn, amplitude = self.count, self._turn, self._amplitude
        hermitian, symmetric = hermitian * turn, symmetric * turn
        super().hessian(turn.conj()[:, None] * hermitian, turn[:, None] * symmetric, slope, out)
        out[n:] *= amplitude[:, None]
        out[n:, n:] *= amplitude
        local, index = slope * turn.conj(), np.arange(n)
        out[n + index, index] += local.imag
        out[n + index, n + index] -= amplitude * local.real

    def sizes(self) -> Real:
        return np.concatenate([np.ones(self.count), self._amplitude**2 + 0.01])
