"""A primal-dual interior-point iteration on a set of samples that may grow.

With rows scaled by their limits, so that y = F w is compared with one level g, it solves

    minimize    ln wᴴAw - ln g + excess_cost · ln(1 + t/g)          (for EIRP, without wᴴAw)
    subject to  |y|² ≥ g in the mainlobe,  |y|² ≤ g + t elsewhere,  t ≥ 0,

the amplitude limits, and the limit on supergain. t lets an impossible request end at a near miss.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Real
from pgui.native import cholesky
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Problem
from pgui.synthesis.refinement.rows import rows_for
from pgui.synthesis.refinement.unknowns import Cartesian, Polar
from pgui.synthesis.regions.coverage import MAIN, Samples, power_of

LEAST_GAP = 1e-4
"""The duality gap, as a share of G0, that the iteration heads for."""
_FIRST_GAP = 0.02
_TRUST = 0.25
"""The largest change of the mainlobe's field in one step, as a share of its level."""
_BEND = 0.02
"""How far, as a share of its limit, a sample may stray from its linear model uncorrected."""
_CONCAVE_SHARE = 0.65
"""|y|² ≥ g is concave. With all of its curvature the matrix is often indefinite."""
_G, _T = -2, -1


@dataclass(frozen=True, eq=False)
class _Model:
    """The factorized Newton system at one point."""

    solve: Callable[[Real], Real]
    objective: Real
    supergain_row: Real
    stiffness: Real
    missing: Real


def _reach(values: Real, change: Real) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return 0.99 / max(-float((change / values).min()), 0.99)


class InteriorPoint:
    """Constraints are ordered: amplitude bounds, t ≥ 0, supergain (if needed), then the samples.

    ``limits`` is the field level of each zone at g = 1.
    """

    def __init__(self, problem: Problem, weights: Complex, samples: Samples, limits: Real) -> None:
        self._problem, self._limits, metric = problem, limits, problem.metric
        self.unknowns = Cartesian(weights)
        if problem.limits_amplitude:
            self.unknowns = Polar(weights, problem.amplitude_floor, problem.gains)
        self._spare = None
        if metric.floored:
            self._spare = 0.93 * MAX_SUPERGAIN * metric.true_power - np.diag(metric.scale**2)
        self._at_t = 2 * self.unknowns.bounds
        self._first = self._at_t + 1 + metric.floored
        self._rows, self._sign = rows_for(problem.radiator), np.empty(0)
        self._append(samples)
        self.g, self.t = 1.0, max(self.highest - 2, 0) + 1e-3
        self._damping = 0.0
        self.least_damping = 1e-6
        """A larger value holds the weights nearer to where they are."""
        self._slack = self._margins()
        least = np.where(self._sign > 0, 0.03, 0.1 * (1 + self.t))
        least = np.append([0.1] * metric.floored, least)
        self._slack[self._at_t + 1 :] = np.maximum(self._slack[self._at_t + 1 :], least)
        self._dual = _FIRST_GAP / self._slack.size / self._slack
        main = self._first + np.flatnonzero(self._sign > 0)
        self._dual[main] /= self._dual[main].sum()
        self._dual[self._at_t] = problem.excess_cost / (1 + self.t)

    @property
    def gap(self) -> float:
        return float(self._slack @ self._dual)

    @property
    def lowest(self) -> float:
        """The lowest |y|² of the mainlobe's samples."""
        return float(self._power[self._sign > 0].min())

    @property
    def highest(self) -> float:
        """The highest |y|² of the other samples."""
        return float(self._power[self._sign < 0].max(initial=0))

    def _append(self, samples: Samples) -> None:
        self._rows.append(samples, 1 / self._limits[samples.zone])
        self._sign = np.append(self._sign, np.where(samples.zone == MAIN, 1.0, -1.0))
        self._side = (1 - self._sign) / 2
        self._evaluate()

    def add(self, samples: Samples, violation: Real) -> None:
        """More samples, which break their limits by this much."""
        barrier = self.gap / self._slack.size
        self._append(samples)
        self._slack = np.append(self._slack, violation)
        self._dual = np.append(self._dual, barrier / violation)

    def _evaluate(self) -> None:
        self._y = self._rows.times(self.unknowns.weights)
        self._power = power_of(self._y)

    def _fed(self) -> float:
        return float(np.linalg.norm(self._problem.metric.scale * self.unknowns.weights) ** 2)

    def _margins(self) -> Real:
        """Every constraint's value, which must not be negative."""
        w, scalars = self.unknowns.weights, [self.t]
        if self._spare is not None:
            scalars.append(np.vdot(w, self._spare @ w).real / self._fed())
        rows = self._sign * (self._power - self.g) + self._side * self.t
        return np.concatenate([self.unknowns.margins(), scalars, rows])

    def _gradient(self, per_row: Real) -> Real:
        """Of Σ per_row |y|²."""
        return self.unknowns.gradient(self._rows.adjoint(2 * per_row * self._y))

    def _model(self) -> _Model | None:
        problem, unknowns, at_t = self._problem, self.unknowns, self._at_t
        w, size, bounds = unknowns.weights, 2 * unknowns.count, unknowns.bounds
        stiffness = self._dual / self._slack
        k, dual = stiffness[self._first :], self._dual[self._first :]
        curvature = dual * ((1 + _CONCAVE_SHARE) * self._side - _CONCAVE_SHARE)
        hermitian, symmetric = self._rows.grams(
            2 * (k * self._power + curvature), 2 * k * self._y.conj() ** 2
        )
        objective, supergain_row = np.zeros((2, size + 2))
        slope = np.zeros(w.size, complex)
        if not problem.eirp:
            pushed = problem.metric.power @ w
            scale = 2 / np.vdot(w, pushed).real
            hermitian += scale * problem.metric.power
            slope = scale * pushed
            objective[:size] = unknowns.gradient(slope)
        objective[_T] = problem.excess_cost / (self.g + self.t)
        objective[_G] = -(1 + self.t * objective[_T]) / self.g
        if bounds:
            slope = slope - self._rows.adjoint(2 * dual * self._sign * self._y)
        if self._spare is not None:
            scale = 2 / self._fed()
            rise = scale * (self._spare @ w)
            supergain_row[:size] = unknowns.gradient(rise)
            hermitian -= scale * self._dual[at_t + 1] * self._spare
            slope = slope - self._dual[at_t + 1] * rise

        matrix = np.zeros((size + 2, size + 2))
        unknowns.hessian(hermitian, symmetric, slope, matrix[:size, :size])
        diagonal = matrix.reshape(-1)[:: size + 3]
        diagonal[:bounds] += stiffness[:bounds] + stiffness[bounds:at_t]
        matrix[_T, :size] = -self._gradient(k * self._side)
        matrix[_T, _T] = k @ self._side + stiffness[at_t]
        if bounds:
            matrix[_G, :size] = -self._gradient(k)
            matrix[_G, _G], matrix[_T, _G] = k.sum() + 1 / self.g**2, k @ self._side
        else:
            matrix[_G, _G] = 1e30  # g only sets the scale of free weights, so it stays
        # The common phase is free too; a stiffness along it keeps the matrix definite.
        turn = np.append(unknowns.gradient(1j * w) / np.vdot(w, w).real, [0, 0])
        if self._spare is None:
            matrix += turn[:, None] * turn
        else:
            low_rank = np.array([turn, np.sqrt(stiffness[at_t + 1]) * supergain_row])
            matrix += low_rank.T @ low_rank

        undamped, sizes = diagonal[:size].copy(), unknowns.sizes() * (2 / np.vdot(w, w).real)
        self._damping = max(self._damping / 8, self.least_damping)
        while self._damping < 1e12:
            diagonal[:size] = undamped + self._damping * sizes
            if solve := cholesky(matrix):
                missing = self._margins() - self._slack
                return _Model(solve, objective, supergain_row, stiffness, missing)
            self._damping = max(8 * self._damping, 0.01)
        return None

    def _direction(
        self, model: _Model, centring: Real | float, missing: Real
    ) -> tuple[Real, Real, Real, Complex]:
        """Steps of the unknowns, slacks, duals and y that aim at slack · dual = centring."""
        unknowns, at_t, first = self.unknowns, self._at_t, self._first
        size, bounds = 2 * unknowns.count, unknowns.bounds
        aim = centring / self._slack
        pull = aim - model.stiffness * missing
        right = -model.objective
        right[:size] += self._gradient(pull[first:] * self._sign)
        right[_G] -= pull[first:] @ self._sign
        right[_T] += pull[first:] @ self._side + pull[at_t]
        if bounds:
            right[:bounds] += pull[:bounds] - pull[bounds:at_t]
        if self._spare is not None:
            right += pull[at_t + 1] * model.supergain_row
        step = model.solve(right)
        dy = self._rows.times(unknowns.change(step[:size]))
        scalars = [step[_T]] if self._spare is None else [step[_T], model.supergain_row @ step]
        rows = self._sign * (2 * (self._y.conj() * dy).real - step[_G]) + self._side * step[_T]
        d_slack = missing + np.concatenate([step[:bounds], -step[:bounds], scalars, rows])
        return step, d_slack, aim - self._dual - model.stiffness * d_slack, dy

    def _bend(self, step: Real, dy: Complex, length: float) -> Real:
        """What a step of this length adds to the samples' margins beyond first order."""
        if not self.unknowns.bounds:
            return length**2 * self._sign * power_of(dy)
        after = power_of(self._rows.times(self.unknowns.after(length * step[:_G])))
        return self._sign * (after - self._power - 2 * length * (self._y.conj() * dy).real)

    def _length(self, step: Real, d_slack: Real, dy: Complex) -> tuple[float, bool]:
        """How far to go, and whether the trust region is what limits it."""
        unknowns, length = self.unknowns, _reach(self._slack, d_slack)
        moved = np.sqrt(power_of(dy[self._sign > 0]).max() / self.g)
        if unknowns.bounds:
            moved = max(moved, np.abs(step[unknowns.count : _G] * unknowns.weights).max())
        return (_TRUST / moved, True) if length * moved > _TRUST else (length, False)

    def step(self) -> bool:
        """One predictor-corrector step. False if none can be made."""
        model = self._model()
        if model is None:
            return False
        slack, dual, gap = self._slack, self._dual, self.gap
        step, d_slack, d_dual, dy = self._direction(model, 0.0, model.missing)
        a, b = self._length(step, d_slack, dy)[0], _reach(dual, d_dual)
        share = max(float((slack + a * d_slack) @ (dual + b * d_dual) / gap) ** 2, 0.25)
        centring = max(share * gap, LEAST_GAP) / slack.size - a * b * d_slack * d_dual
        # The constraints are curved: aim off by what the last direction showed, until that holds.
        bend, tolerance = self._bend(step, dy, a), _BEND * (self.g + self.t)
        for _ in range(3):
            allowed = bend
            missing = model.missing.copy()
            missing[self._first :] += allowed
            step, d_slack, d_dual, dy = self._direction(model, centring, missing)
            if not np.isfinite(step).all():
                return False
            a, limited = self._length(step, d_slack, dy)
            bend = self._bend(step, dy, a)
            surprise = float((a * allowed - bend).max())
            if surprise < tolerance:
                break
        if surprise > 10 * tolerance:
            a, limited = a * np.sqrt(10 * tolerance / surprise), True
        if limited:
            self._damping = max(16 * self._damping, 1e-3)
        self.unknowns.move(a * step[:_G])
        self.g, self.t = max(self.g + a * step[_G], 0.3 * self.g), max(self.t + a * step[_T], 0)
        self._slack = slack + a * d_slack
        self._dual = dual + _reach(dual, d_dual) * d_dual
        self._evaluate()
        return True
