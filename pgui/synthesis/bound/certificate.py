"""An upper bound on G0 that anyone can check.

For any μ, ν ≥ 0 with s = Σμ - Σγν > 0, weights that meet the request have

    G0 ≤ λ_max(Σ μ c cᴴ - Σ ν q qᴴ) / s,

where c and q are the whitened mainlobe and sidelobe rows. Any other limit adds its own margin's
matrix. The best multipliers solve the dual of the semidefinite relaxation; the eigenvalue keeps
the bound valid however rough they are.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg

from pgui.common import Complex, Mask, Real, Steps, decibels
from pgui.synthesis.bound.relaxation import combination, relax
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import DenseRows
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

MAX_WORK, MAX_SAMPLES = 1.5e8, 3000
"""The largest samples² × elements, and the most samples, for this method: see ``factored``."""
IMPOSSIBLE_DBI = -60.0
"""A bound under this is zero to rounding: no beam is left."""
_CUT_ROUNDS, _SKY_ROUNDS, _LEAST_GAIN_DB = 6, 3, 1e-3
"""The samples are renewed at most so often, and only while that lowers the bound by so much."""
_BROKEN_FLOOR, _BROKEN_CEILING, _IDLE = 1e-4, 1e-3, 0.7
"""Margins of the relaxed pattern: the shortfall from which a dip or a peak becomes a sample, and
the room from which a ceiling's sample is dropped."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """A bound with its proof: one multiplier for each sample, μ in the mainlobe and ν elsewhere."""

    bound_dbi: float
    samples: Samples
    multipliers: Real

    @property
    def impossible(self) -> bool:
        return self.bound_dbi < IMPOSSIBLE_DBI


def affordable(problem: Problem) -> bool:
    count = len(problem.layers.samples()) + 2 * problem.radiator.count
    return count <= MAX_SAMPLES and count**2 * problem.radiator.count <= MAX_WORK


def _whitened(problem: Problem, samples: Samples, weights: Complex) -> tuple[Inequalities, float]:
    """The limits in x, where w = whiten x / √level, and that level, at which tr X is about 1."""
    whiten, main = problem.metric.whiten, samples[samples.demand == MAIN]
    floor = problem.layers.table(main) @ whiten / np.sqrt(main.level)[:, None]
    level = float(np.linalg.norm(floor.reshape(-1, len(whiten)), 2) ** 2 / len(main))
    weights = weights / np.sqrt(level * problem.radiator.radiated(weights))
    system = problem.inequalities(samples, weights, Scale(power=1 / level))
    rows = DenseRows(system.rows.fields @ whiten / np.sqrt(level))
    return replace(system, rows=rows, of_power=system.of_power / level), level


def upper_bound(problem: Problem, weights: Complex | None = None) -> Steps[Certificate]:
    """The bound for the floored power matrix. Good ``weights`` only suggest where to sample."""
    layers = problem.layers
    samples = layers.samples()
    if weights is not None:
        extrema, _ = layers.extrema(weights)
        samples = Samples.joined([samples, extrema[layers.limited[extrema.demand]]])
    weights = layers.pencil() if weights is None else weights
    best = Certificate(np.inf, samples, np.zeros(len(samples)))
    for _ in range(_CUT_ROUNDS if problem.zones.on_cut else _SKY_ROUNDS):
        system, level = _whitened(problem, samples, weights)
        duals, relaxed = yield from relax(system)
        bound, duals = _certify(system, duals, _power_changes(problem, samples, weights))
        bound_dbi = float(decibels(bound * level))
        gained = best.bound_dbi - bound_dbi
        if gained > 0:
            best = Certificate(bound_dbi, samples, duals[-len(samples) :] / samples.level)
        if best.impossible or gained < _LEAST_GAIN_DB:
            break
        values, vectors = scipy.linalg.eigh(relaxed)
        strong = values > 1e-7 * values[-1]
        factor = problem.metric.whiten @ (vectors[:, strong] * np.sqrt(values[strong] / level))
        if (renewed := _renewed(problem, samples, factor, float(values.sum()) / level)) is None:
            break
        samples = renewed
    return best


def _renewed(problem: Problem, samples: Samples, factor: Complex, power: float) -> Samples | None:
    """The samples that matter, with those at which the relaxed pattern breaks its limits."""

    def margins(at: Samples, ratio: Real) -> Real:
        of_ratio, of_level, of_power = problem.terms(at, Scale(power=power))
        return of_ratio * ratio + of_level + of_power * power

    extrema, ratio = problem.layers.extrema(factor)
    allowed = np.where(extrema.demand == MAIN, _BROKEN_FLOOR, _BROKEN_CEILING)
    broken = (margins(extrema, ratio) < -allowed) & problem.layers.limited[extrema.demand]
    if not broken.any():
        return None
    busy = margins(samples, problem.layers.ratios(factor, samples)) < _IDLE
    return Samples.joined([samples[busy | (samples.demand == MAIN)], extrema[broken]])


def _power_changes(
    problem: Problem, samples: Samples, weights: Complex
) -> list[tuple[Mask, Complex]]:
    """The relaxation takes the power at each frequency as a fixed multiple of the array's own.
    For each frequency: its samples, and the whitened matrix of what that leaves out."""
    layers, spectrum, whiten = problem.layers, problem.layers.spectrum, problem.metric.whiten
    if spectrum.shares_power:
        return []
    indices, changes = layers.frequency_of(samples.layer), []
    for index in np.unique(indices).tolist():
        there = spectrum.correction(index, weights) * spectrum.radiator_at(index).power
        changes.append(
            (indices == index, whiten.conj().T @ (there - problem.radiator.power) @ whiten)
        )
    return changes


def _proved(system: Inequalities, duals: Real, changes: list[tuple[Mask, Complex]]) -> float:
    matrix, total = combination(system, duals), -(system.of_level @ duals)
    if not changes:
        values = scipy.linalg.eigvalsh(matrix) / total
    else:
        power = total * np.eye(len(matrix), dtype=complex)
        for mine, change in changes:
            at = len(system) - mine.size + np.flatnonzero(mine)
            matrix += (system.of_power[at] @ duals[at]) * change
            power -= (system.of_level[at] @ duals[at]) * change
        try:
            values = scipy.linalg.eigvalsh(matrix, power)
        except np.linalg.LinAlgError:  # these multipliers prove nothing
            return np.inf
    return float(values[-1] + 1e-15 * np.abs(values).max())


def _certify(
    system: Inequalities, duals: Real, changes: list[tuple[Mask, Complex]]
) -> tuple[float, Real]:
    """The bound that these multipliers prove. Smaller μ may prove the request impossible."""
    main, side = duals[system.is_floor].sum(), duals[system.of_level > 0].sum()
    results = [(np.inf, duals)]
    for shrink in (1.0, (1 + side / main) / 2, (1 + 9 * side / main) / 10) if main > side else ():
        trial = np.where(system.is_floor, shrink * duals, duals)
        results.append((_proved(system, trial, changes), trial))
    return min(results, key=lambda result: result[0])
