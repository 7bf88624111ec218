"""The semidefinite relaxation of the problem, in which w wᴴ becomes any matrix X ⪰ 0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from pgui.common import Complex, Progress, Real, Steps
from pgui.native import cholesky

_VIOLATION_COST = 1e5
"""So high that a limit is missed only if it cannot be met."""
_MOST_STEPS, _LEAST_GAP = 80, 5e-5
"""The iteration ends after so many steps, or at this relative duality gap, which is 0.0002 dB."""
_STAGE = Progress("Computing the bound")


@dataclass(frozen=True, eq=False)
class Program:
    """Minimize tr(``objective`` X) over X ⪰ 0 (n, n), subject to M constraints

        Σₚ factorₚ rowₚ X rowₚᴴ + Σₖ of_formₖ tr(formₖ X) + of_level ≥ 0.

    ``rows`` are (P, M, n), ``factors`` (P, M), ``forms`` (K, n, n) and ``of_forms`` (K, M). The
    floors are the constraints with a negative ``of_level`` (M,). With the multipliers
    ``first_duals`` (M,), the objective less the :meth:`combination` is positive definite.
    """

    objective: Complex
    rows: Complex
    factors: Real
    forms: Complex
    of_forms: Real
    of_level: Real
    first_duals: Real

    def __len__(self) -> int:
        return self.of_level.size

    def combination(self, duals: Real) -> Complex:
        """The sum (n, n) of the constraints' matrices, each times its multiplier."""
        rows = self.rows.reshape(-1, self.rows.shape[2])
        matrix = (rows.conj().T * (self.factors * duals).ravel()) @ rows
        return matrix + np.tensordot(self.of_forms @ duals, self.forms, 1)


def _step_limit(values: Real, change: Real) -> float:
    """The step at which the first of these positive values falls to zero."""
    return 1 / max(float((-change / values).max()), 1e-9)


def _cone_step_limit(matrix: Complex, change: Complex) -> float:
    """The step at which this positive definite matrix becomes singular."""
    lowest = scipy.linalg.eigvalsh(change, matrix, check_finite=False)[0]
    return 1 / max(-float(lowest), 1e-9)


class _Relaxation:
    """A primal-dual interior-point iteration on a ``Program``, in the HKM direction.

    Every constraint but the floors may be missed by t ≥ 0, at a high cost, so an impossible request
    has a solution too. The last scalar slack is t. Each row has rank one, so the Schur matrix is an
    elementwise product of two Gram matrices, plus a few terms for the forms.
    """

    def __init__(self, program: Program) -> None:
        self._program, rows = program, program.rows
        self._rows, self._least = rows.reshape(-1, rows.shape[2]), -program.of_level
        self._elastic = 1.0 * (program.of_level >= 0)
        self.primal = np.eye(rows.shape[2], dtype=complex)
        sizes = (np.abs(program.factors) * (np.abs(rows) ** 2).mean(axis=2)).sum(axis=0)
        small = 0.1 / (len(program) * np.maximum(sizes, 1))
        # Every limit but a plain ceiling adds to the combination, which must stay in this room.
        room = program.objective - program.combination(program.first_duals)
        rising = program.combination(small * (program.of_level <= 0))
        small /= max(1, 2 * float(scipy.linalg.eigvalsh(rising, room)[-1]))
        self.duals = program.first_duals + small
        self._slack = 0.1 / self._scalar_duals(self.duals, _VIOLATION_COST)

    def _on_rows(self, matrix: Complex) -> Real:
        values = np.einsum("mn,mn->m", self._rows @ matrix, self._rows.conj()).real
        return (self._program.factors * values.reshape(self._program.factors.shape)).sum(axis=0)

    def _on_forms(self, matrix: Complex) -> Real:
        traces = np.einsum("kmn,nm->k", self._program.forms, matrix).real
        return traces @ self._program.of_forms

    def _measure(self, matrix: Complex) -> Real:
        return self._on_rows(matrix) + self._on_forms(matrix)

    def _scalar_duals(self, duals: Real, cost: float) -> Real:
        return np.append(duals, cost - self._elastic @ duals)

    def _schur(self, inverse: Complex) -> Real:
        """tr(Cᵢ X Cⱼ Z⁻¹) for the constraints' matrices C."""
        rows, program = self._rows, self._program
        shape = program.factors.shape
        weighted = rows * program.factors.reshape(-1, 1)
        products = weighted @ self.primal @ rows.conj().T
        products *= (rows @ inverse @ weighted.conj().T).conj()
        schur = products.real.reshape(*shape, *shape).sum(axis=(0, 2))
        for form, of_form in zip(program.forms, program.of_forms, strict=True):
            if (held := np.flatnonzero(of_form)).size:
                both = self.primal @ form @ inverse
                mixed = np.outer(of_form[held], self._on_rows(both) + 0.5 * self._on_forms(both))
                schur[held] += mixed
                schur[:, held] += mixed.T
        return schur

    def step(self) -> float:
        """One predictor-corrector step. Returns the relative duality gap before it."""
        program, elastic, x, slack = self._program, self._elastic, self.primal, self._slack
        z = program.objective - program.combination(self.duals)
        inverse = scipy.linalg.cho_solve(scipy.linalg.cho_factor(z), np.eye(len(x)))
        scalar = self._scalar_duals(self.duals, _VIOLATION_COST)
        schur = self._schur(inverse) + np.outer(elastic * slack[-1] / scalar[-1], elastic)
        schur[np.diag_indices(len(program))] += slack[:-1] / scalar[:-1] + 1e-14 * schur.diagonal()
        if (solve := cholesky(schur)) is None:
            raise np.linalg.LinAlgError

        def direction(aim: Complex, scalar_aim: Real) -> tuple[Complex, Real, Complex, Real]:
            right = self._least - self._measure(aim) + scalar_aim[:-1] - elastic * scalar_aim[-1]
            dy = solve(right)
            dz, dscalar = -program.combination(dy), self._scalar_duals(dy, 0.0)
            dx = aim - x - x @ dz @ inverse
            ds = scalar_aim - slack - slack * dscalar / scalar
            return (dx + dx.conj().T) / 2, ds, dz, dscalar

        def lengths(dx: Complex, ds: Real, dz: Complex, dscalar: Real) -> tuple[float, float]:
            primal = min(_cone_step_limit(x, dx), _step_limit(slack, ds))
            dual = min(_cone_step_limit(z, dz), _step_limit(scalar, dscalar))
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


def relax(program: Program) -> Steps[tuple[Real, Complex]]:
    """The multiplier of each constraint, and X."""
    relaxation = _Relaxation(program)
    for _ in range(_MOST_STEPS):
        yield _STAGE
        try:
            if relaxation.step() < _LEAST_GAP:
                break
        except np.linalg.LinAlgError:  # as near to the boundary as double precision allows
            break
    return relaxation.duals, relaxation.primal
