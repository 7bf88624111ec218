"""The blocks of constraints c(z) ≥ 0 that Newton's method holds, where z is the unknowns.

Each gives c, the products with its Jacobian J, and its share of the Newton matrix,

    Jᵀ diag(stiffness) J - Σ dual ∇²c.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.limits.model import Inequalities
from pgui.synthesis.limits.rows import real_form
from pgui.synthesis.metric import MAX_SUPERGAIN, Metric
from pgui.synthesis.refinement.unknowns import (
    EXCESS,
    LEVEL,
    WEIGHTS,
    Cartesian,
    Polar,
    add_to_diagonal,
    change_of,
    gradient_of,
)

_CONCAVE_SHARE = 0.65
"""|y|² ≥ g is concave. With all of its curvature the matrix is often indefinite."""
_SUPERGAIN_AIM = 0.93
"""The share of the limit on supergain that the refinement aims at, to end safely under it."""


class Constraints(ABC):
    @abstractmethod
    def margins(self) -> Real:
        """c at the current unknowns, which every later call refers to."""

    @abstractmethod
    def change(self, step: Real) -> Real:
        """J step."""

    @abstractmethod
    def pull(self, values: Real) -> Real:
        """Jᵀ values."""

    @abstractmethod
    def stiffen(self, matrix: Real, stiffness: Real, dual: Real) -> None:
        """Add this block's share to the lower half of the Newton matrix."""


class Limits(Constraints):
    """The problem's inequalities. All but the floors may be missed, by the excess t."""

    def __init__(self, unknowns: Cartesian, system: Inequalities, power: Complex) -> None:
        self._unknowns, self._power = unknowns, power
        self.replace(system)

    def replace(self, system: Inequalities) -> None:
        self.system, self.is_floor = system, system.is_floor
        self.elastic = 1.0 - self.is_floor
        self._uses_power = bool(system.of_power.any())
        self._bend = np.where(system.factors > 0, -2 * _CONCAVE_SHARE, -2) * system.factors

    def _quadratic(self, y: Complex) -> Real:
        return (self.system.factors * (y.real**2 + y.imag**2)).sum(axis=0)

    def margins(self) -> Real:
        system, z = self.system, self._unknowns
        y = system.rows.times(z.weights)
        self._rise = 2 * system.factors * y
        self._values = self._quadratic(y)
        margins = self._values + system.of_level * z.level + self.elastic * z.excess
        if self._uses_power:
            self._power_gradient = gradient_of(2 * self._power @ z.weights)
            margins += system.of_power * np.vdot(z.weights, self._power @ z.weights).real
        return margins

    def _linear(self, dy: Complex) -> Real:
        return (self._rise.conj() * dy).real.sum(axis=0)

    def change(self, step: Real) -> Real:
        system = self.system
        self.dy = system.rows.times(change_of(step))
        """The rows' change in the step last given."""
        change = self._linear(self.dy) + system.of_level * step[LEVEL] + self.elastic * step[EXCESS]
        if self._uses_power:
            change += system.of_power * (self._power_gradient @ step)
        return change

    def beyond_linear(self, step: Real, length: float) -> Real:
        """What this much of the step last given adds to the margins beyond first order."""
        if not self._unknowns.is_polar:
            return length**2 * self._quadratic(self.dy)
        after = self.system.rows.times(self._unknowns.after(length * change_of(step)))
        return self._quadratic(after) - self._values - length * self._linear(self.dy)

    def _pull_without_power(self, values: Real) -> Real:
        slope = self.system.rows.adjoint(values * self._rise)
        return gradient_of(
            slope, float(values @ self.system.of_level), float(values @ self.elastic)
        )

    def pull(self, values: Real) -> Real:
        gradient = self._pull_without_power(values)
        if self._uses_power:
            gradient += (values @ self.system.of_power) * self._power_gradient
        return gradient

    def stiffen(self, matrix: Real, stiffness: Real, dual: Real) -> None:
        system = self.system
        matrix[WEIGHTS, WEIGHTS] += system.rows.curvature(self._rise, stiffness, dual * self._bend)
        if self._unknowns.is_polar:
            matrix[LEVEL] += self._pull_without_power(stiffness * system.of_level)
        matrix[EXCESS] += self._pull_without_power(stiffness * self.elastic)
        if self._uses_power:
            own = 0.5 * (stiffness @ system.of_power**2) * self._power_gradient
            mixed = self._pull_without_power(stiffness * system.of_power) + own
            matrix += np.outer(mixed, self._power_gradient) + np.outer(self._power_gradient, mixed)
            concave = 2 * _CONCAVE_SHARE * (dual @ system.of_power)
            matrix[WEIGHTS, WEIGHTS] -= real_form(concave * self._power)


class Excess(Constraints):
    """t ≥ 0."""

    def __init__(self, unknowns: Cartesian) -> None:
        self._unknowns = unknowns

    def margins(self) -> Real:
        return np.array([self._unknowns.excess])

    def change(self, step: Real) -> Real:
        return step[EXCESS:]

    def pull(self, values: Real) -> Real:
        gradient = np.zeros(2 * self._unknowns.weights.size + 2)
        gradient[EXCESS] = values[0]
        return gradient

    def stiffen(self, matrix: Real, stiffness: Real, dual: Real) -> None:
        matrix[EXCESS, EXCESS] += stiffness[0]


class AmplitudeBounds(Constraints):
    """Each setting's distance from its floor, then each one's from 1."""

    def __init__(self, unknowns: Polar) -> None:
        self._unknowns = unknowns

    def margins(self) -> Real:
        z = self._unknowns
        self._slope = z.outward / z.gains
        settings = np.abs(z.weights) / z.gains
        return np.concatenate([settings - z.floor, 1 - settings])

    def change(self, step: Real) -> Real:
        rise = (self._slope.conj() * change_of(step)).real
        return np.concatenate([rise, -rise])

    def pull(self, values: Real) -> Real:
        lower, upper = values.reshape(2, -1)
        return gradient_of((lower - upper) * self._slope)

    def stiffen(self, matrix: Real, stiffness: Real, dual: Real) -> None:
        along = stiffness.reshape(2, -1).sum(axis=0) / self._unknowns.gains**2
        add_to_diagonal(matrix, self._unknowns.outward, along, 0 * along, 0 * along)


class Supergain(Constraints):
    """wᴴ(limit · A - I)w ≥ 0, as a share of Σ|w|²."""

    def __init__(self, unknowns: Cartesian, metric: Metric) -> None:
        self._unknowns, self._scale = unknowns, metric.scale
        self._spare = _SUPERGAIN_AIM * MAX_SUPERGAIN * metric.true_power - np.diag(metric.scale**2)
        self._spare_form = real_form(self._spare)

    def margins(self) -> Real:
        weights = self._unknowns.weights
        self._fed = float(np.linalg.norm(self._scale * weights) ** 2)
        pushed = self._spare @ weights / self._fed
        self._gradient = gradient_of(2 * pushed)
        return np.array([np.vdot(weights, pushed).real])

    def change(self, step: Real) -> Real:
        return np.array([self._gradient @ step])

    def pull(self, values: Real) -> Real:
        return values[0] * self._gradient

    def stiffen(self, matrix: Real, stiffness: Real, dual: Real) -> None:
        matrix += np.outer(stiffness[0] * self._gradient, self._gradient)
        matrix[WEIGHTS, WEIGHTS] -= 2 * dual[0] / self._fed * self._spare_form
