"""The semidefinite relaxation of the problem, in which w wᴴ becomes any matrix X ⪰ 0."""

from __future__ import annotations

import numpy as np
import scipy.linalg

from pgui.common import Complex, Progress, Real, Steps
from pgui.native import cholesky
from pgui.synthesis.limits.model import Inequalities

_VIOLATION_COST = 1e5
"""So high that a limit is missed only if it cannot be met."""
_MOST_STEPS, _LEAST_GAP = 80, 5e-5
_STAGE = Progress("Computing the bound")


def combination(system: Inequalities, duals: Real) -> Complex:
    """The matrix of Σ dual · margin in whitened weights, without the terms in G."""
    fields = system.rows.fields
    rows = fields.reshape(-1, fields.shape[2])
    matrix = (rows.conj().T * (system.factors * duals).ravel()) @ rows
    matrix[np.diag_indices(len(matrix))] += duals @ system.of_power
    return matrix


def _reach(values: Real, change: Real) -> float:
    return 1 / max(float((-change / values).max()), 1e-9)


def _cone_reach(matrix: Complex, change: Complex) -> float:
    lowest = scipy.linalg.eigvalsh(change, matrix, check_finite=False)[0]
    return 1 / max(-float(lowest), 1e-9)


class _Relaxation:
    """min tr X + cost·t over X ⪰ 0 and t ≥ 0, with every margin at G = 1 and P = tr X at least -t,
    and the floors' at least 0. The system's rows are whitened.

    A primal-dual iteration in the HKM direction. Every part of a constraint has rank one, so the
    Schur matrix is an elementwise product of two Gram matrices. The last scalar slack is t.
    """

    def __init__(self, system: Inequalities) -> None:
        self._system, fields = system, system.rows.fields
        self._rows, self._least = fields.reshape(-1, fields.shape[2]), -system.of_level
        self._elastic = 1.0 - system.is_floor
        self.primal = np.eye(fields.shape[2], dtype=complex)
        sizes = (np.abs(system.factors) * (np.abs(fields) ** 2).mean(axis=2)).sum(axis=0)
        self.duals = 0.1 / (len(system) * np.maximum(sizes, 1))
        # Every limit but a plain ceiling adds to the combination, which must stay under I.
        rising = self.duals * (system.of_level <= 0)
        self.duals /= max(1, 2 * np.linalg.norm(combination(system, rising), 2))
        self._slack = 0.1 / self._scalar_duals(self.duals, _VIOLATION_COST)

    def _on_rows(self, matrix: Complex) -> Real:
        values = np.einsum("mn,mn->m", self._rows @ matrix, self._rows.conj()).real
        return (self._system.factors * values.reshape(self._system.factors.shape)).sum(axis=0)

    def _measure(self, matrix: Complex) -> Real:
        return self._on_rows(matrix) + self._system.of_power * np.trace(matrix).real

    def _scalar_duals(self, duals: Real, cost: float) -> Real:
        return np.append(duals, cost - self._elastic @ duals)

    def _schur(self, inverse: Complex) -> Real:
        """tr(Cᵢ X Cⱼ Z⁻¹) for the constraints' matrices C."""
        rows, factors, of_power = self._rows, self._system.factors, self._system.of_power
        weighed = rows * factors.reshape(-1, 1)
        products = weighed @ self.primal @ rows.conj().T
        products *= (rows @ inverse @ weighed.conj().T).conj()
        schur = products.real.reshape(*factors.shape, *factors.shape).sum(axis=(0, 2))
        if of_power.any():
            both = self.primal @ inverse
            mixed = self._on_rows(both) + 0.5 * np.trace(both).real * of_power
            schur += np.outer(mixed, of_power) + np.outer(of_power, mixed)
        return schur

    def step(self) -> float:
        """One predictor-corrector step. Returns the relative duality gap before it."""
        system, elastic, x, slack = self._system, self._elastic, self.primal, self._slack
        z = np.eye(len(x)) - combination(system, self.duals)
        inverse = scipy.linalg.cho_solve(scipy.linalg.cho_factor(z), np.eye(len(x)))
        scalar = self._scalar_duals(self.duals, _VIOLATION_COST)
        schur = self._schur(inverse) + np.outer(elastic * slack[-1] / scalar[-1], elastic)
        schur[np.diag_indices(len(system))] += slack[:-1] / scalar[:-1] + 1e-14 * schur.diagonal()
        if (solve := cholesky(schur)) is None:
            raise np.linalg.LinAlgError

        def direction(aim: Complex, scalar_aim: Real) -> tuple[Complex, Real, Complex, Real]:
            right = self._least - self._measure(aim) + scalar_aim[:-1] - elastic * scalar_aim[-1]
            dy = solve(right)
            dz, dscalar = -combination(system, dy), self._scalar_duals(dy, 0.0)
            dx = aim - x - x @ dz @ inverse
            ds = scalar_aim - slack - slack * dscalar / scalar
            return (dx + dx.conj().T) / 2, ds, dz, dscalar

        def lengths(dx: Complex, ds: Real, dz: Complex, dscalar: Real) -> tuple[float, float]:
            primal = min(_cone_reach(x, dx), _reach(slack, ds))
            dual = min(_cone_reach(z, dz), _reach(scalar, dscalar))
            return min(1, 0.95 * primal), min(1, 0.95 * dual)

        gap = float(np.vdot(x, z).real + slack @ scalar)
        dx, ds, dz, dscalar = direction(0 * x, 0 * slack)
        a, b = lengths(dx, ds, dz, dscalar)
        after = np.vdot(x + a * dx, z + b * dz).real + (slack + a * ds) @ (scalar + b * dscalar)
        target = max(float(after / gap) ** 2, 1e-3) * gap / (len(x) + slack.size)
        dx, ds, dz, dscalar = direction(
            target * inverse - dx @ dz @ inverse, (target - ds * dscalar) / scalar
        )
        a, b = lengths(dx, ds, dz, dscalar)
        self.primal, self._slack = x + a * dx, slack + a * ds
        self.duals = self.duals + b * dscalar[:-1]
        return gap / max(float(self._least @ self.duals), 1e-12)


def relax(system: Inequalities) -> Steps[tuple[Real, Complex]]:
    """The multiplier of each whitened inequality, and X."""
    relaxation = _Relaxation(system)
    for _ in range(_MOST_STEPS):
        yield _STAGE
        try:
            if relaxation.step() < _LEAST_GAP:
                break
        except np.linalg.LinAlgError:  # as near to the boundary as double precision allows
            break
    return relaxation.duals, relaxation.primal
