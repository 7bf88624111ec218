"""An upper bound on G0 that anyone can check.

For any μ, ν ≥ 0 with s = Σμ - Σγν > 0, weights that meet the request have

    G0 ≤ λ_max(Σ μ c cᴴ - Σ ν q qᴴ) / s,

where c and q are the whitened mainlobe and sidelobe rows. The best μ, ν solve the dual of the
semidefinite relaxation; the eigenvalue keeps the bound valid however rough they are.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from pgui.common import Complex, Progress, Real, Steps, decibels
from pgui.native import cholesky
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.coverage import MAIN, Samples, power_of

MAX_WORK = 1e9
"""The largest samples² × elements for which the bound is computed."""
IMPOSSIBLE_DBI = -60.0
"""A bound under this is zero to rounding: no beam is left."""
_VIOLATION_COST = 1e5
_STAGE = Progress("Computing the bound")


@dataclass(frozen=True, eq=False)
class Certificate:
    """A bound with its proof: one multiplier for each sample, μ in the mainlobe and ν elsewhere."""

    bound_dbi: float
    samples: Samples
    multipliers: Real

    @property
    def impossible(self) -> bool:
        return self.bound_dbi < IMPOSSIBLE_DBI


def _first_samples(problem: Problem) -> Samples:
    return problem.coverage.samples(3 if problem.coverage.beam.region == "cut" else 2)


def affordable(problem: Problem) -> bool:
    count = len(_first_samples(problem)) + 2 * problem.radiator.count
    return count <= 3000 and count**2 * problem.radiator.count <= MAX_WORK


def upper_bound(problem: Problem, weights: Complex | None = None) -> Steps[Certificate]:
    """The bound for the floored power matrix. Good ``weights`` only suggest where to sample."""
    coverage, whiten = problem.coverage, problem.metric.whiten
    samples = _first_samples(problem)
    if weights is not None:
        extrema, _ = coverage.extrema(weights)
        samples = Samples.joined([samples, extrema[coverage.limited(extrema)]])
    best = Certificate(np.inf, samples, np.zeros(len(samples)))
    for _ in range(6 if coverage.beam.region == "cut" else 3):
        limits, sign = coverage.limits[samples.zone], np.where(samples.zone == MAIN, 1.0, -1.0)
        rows = problem.fields(samples) @ whiten / limits[:, None]
        level = np.linalg.norm(rows[sign > 0], 2) ** 2 / (sign > 0).sum()
        duals, relaxed = yield from _relax(rows / np.sqrt(level), sign)
        bound_dbi, duals = _certify(rows, sign, duals)
        gained = best.bound_dbi - bound_dbi
        if gained > 0:
            best = Certificate(bound_dbi, samples, duals / limits**2)
        if best.impossible or gained < 1e-3:
            break
        # Sample again where the relaxed pattern breaks its limits between the samples.
        values, vectors = scipy.linalg.eigh(relaxed)
        strong = values > 1e-7 * values[-1]
        factor = vectors[:, strong] * np.sqrt(values[strong] / level)
        extrema, power = coverage.extrema(whiten @ factor)
        power = power / coverage.limits[extrema.zone] ** 2
        broken = np.where(extrema.zone == MAIN, power < 1 - 1e-4, power > 1 + 1e-3)
        if not broken.any():
            break
        held = power_of(rows @ factor)
        samples = Samples.joined([samples[(sign > 0) | (held > 0.3)], extrema[broken]])
    return best


def _certify(rows: Complex, sign: Real, duals: Real) -> tuple[float, Real]:
    """The bound that these multipliers prove. Smaller μ may prove the request impossible."""
    main, side = duals[sign > 0].sum(), duals[sign < 0].sum()
    results = [(np.inf, duals)]
    for shrink in (1.0, (1 + side / main) / 2, (1 + 9 * side / main) / 10) if main > side else ():
        trial = np.where(sign > 0, shrink * duals, duals)
        values = scipy.linalg.eigvalsh((rows.conj().T * (sign * trial)) @ rows)
        rounding = 1e-15 * np.abs(values).max()
        results.append((float(decibels((values[-1] + rounding) / (sign @ trial))), trial))
    return min(results, key=lambda result: result[0])


def _reach(values: Real, change: Real) -> float:
    return 1 / max(float((-change / values).max()), 1e-9)


def _cone_reach(matrix: Complex, change: Complex) -> float:
    lowest = scipy.linalg.eigvalsh(change, matrix, check_finite=False)[0]
    return 1 / max(-float(lowest), 1e-9)


class _Relaxation:
    """min tr X + cost·t over X ⪰ 0, t ≥ 0, with f X fᴴ ≥ 1 (sign +) or ≤ 1 + t (sign -) per row f.

    A primal-dual iteration in the HKM direction. Every constraint has rank one, so the Schur
    matrix is an elementwise product of two Gram matrices. The last scalar slack is t.
    """

    def __init__(self, rows: Complex, sign: Real) -> None:
        self._rows, self._sign, self._side = rows, sign, (sign < 0).astype(float)
        self.primal = np.eye(rows.shape[1], dtype=complex)
        self.duals = 0.1 / (sign.size * np.maximum(power_of(rows) / rows.shape[1], 1))
        self.duals /= max(1, 2 * np.linalg.norm(self._combine(self.duals * (sign > 0)), 2))
        self._slack = 0.1 / self._scalar_duals(self.duals, _VIOLATION_COST)

    def _combine(self, duals: Real) -> Complex:
        return (self._rows.conj().T * (self._sign * duals)) @ self._rows

    def _measure(self, matrix: Complex) -> Real:
        return self._sign * np.einsum("mn,mn->m", self._rows @ matrix, self._rows.conj()).real

    def _scalar_duals(self, duals: Real, cost: float) -> Real:
        return np.append(duals, cost - self._side @ duals)

    def step(self) -> float:
        """One predictor-corrector step. Returns the relative duality gap before it."""
        rows, sign, side, x, slack = self._rows, self._sign, self._side, self.primal, self._slack
        z = np.eye(len(x)) - self._combine(self.duals)
        inverse = scipy.linalg.cho_solve(scipy.linalg.cho_factor(z), np.eye(len(x)))
        scalar = self._scalar_duals(self.duals, _VIOLATION_COST)
        signed = rows * sign[:, None]
        schur = signed @ x @ rows.conj().T
        schur *= (rows @ inverse @ signed.conj().T).conj()
        schur = schur.real + np.outer(side * slack[-1] / scalar[-1], side)
        schur[np.diag_indices(sign.size)] += slack[:-1] / scalar[:-1] + 1e-14 * schur.diagonal()
        if (solve := cholesky(schur)) is None:
            raise np.linalg.LinAlgError

        def direction(aim: Complex, scalar_aim: Real) -> tuple[Complex, Real, Complex, Real]:
            right = sign - self._measure(aim) + scalar_aim[:-1] - side * scalar_aim[-1]
            dy = solve(right)
            dz, dscalar = -self._combine(dy), self._scalar_duals(dy, 0.0)
            dx = aim - x - x @ dz @ inverse
            return (
                (dx + dx.conj().T) / 2,
                scalar_aim - slack - slack * dscalar / scalar,
                dz,
                dscalar,
            )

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
        return gap / max(float(sign @ self.duals), 1e-12)


def _relax(rows: Complex, sign: Real) -> Steps[tuple[Real, Complex]]:
    relaxation = _Relaxation(rows, sign)
    for _ in range(80):
        yield _STAGE
        try:
            if relaxation.step() < 5e-5:
                break
        except np.linalg.LinAlgError:  # as near to the boundary as double precision allows
            break
    return relaxation.duals, relaxation.primal
