"""An upper bound on G0 or on EIRP that anyone can check.

For any μ, ν ≥ 0 with s = Σμ - Σγν > 0, weights that meet the request have

    G0 ≤ λ_max(Σ μ c cᴴ - Σ ν q qᴴ) / s,

where c and q are the whitened mainlobe and sidelobe rows. Any other limit adds its own margin's
matrix. The best multipliers solve the dual of the semidefinite relaxation; the eigenvalue keeps
the bound valid however rough they are. ``program`` has the same for EIRP.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from pgui.common import Complex, Real, Steps, decibels
from pgui.synthesis.bound.goal import TOLERANCE, Goal
from pgui.synthesis.bound.program import Dual
from pgui.synthesis.bound.relaxation import relax
from pgui.synthesis.limits.model import Scale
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
_WEAKEST_MODE = 1e-7
"""Of the relaxed matrix's largest eigenvalue: weaker modes add nothing to its pattern."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """A bound with its proof: one multiplier for each sample, μ in the mainlobe and ν elsewhere.

    A bound on EIRP is in dB over the power of one element.
    """

    bound_dbi: float
    samples: Samples
    multipliers: Real

    @property
    def impossible(self) -> bool:
        return self.bound_dbi < IMPOSSIBLE_DBI


def affordable(problem: Problem) -> bool:
    """Whether the problem is small enough for :func:`upper_bound`."""
    count = len(problem.layers.samples()) + 2 * problem.radiator.count
    return count <= MAX_SAMPLES and count**2 * problem.radiator.count <= MAX_WORK


def upper_bound(
    problem: Problem, weights: Complex | None = None, goal: Goal | None = None
) -> Steps[Certificate]:
    """The bound for all weights that meet the problem's limits. Amplitude limits are left out.

    Args:
        problem: The limits. Its zones must be ones in which the request always limits the gain.
        weights: Good weights (N,), which only suggest where to sample.
        goal: What to bound; by default G0, with no required level.
    """
    layers, goal, count = problem.layers, goal or Goal(), problem.radiator.count
    samples = layers.samples()
    if weights is not None:
        extrema, _ = layers.extrema(weights)
        samples = Samples.joined([samples, extrema[layers.limited[extrema.demand]]])
    weights = layers.pencil() if weights is None else weights
    best = Certificate(np.inf, samples, np.zeros(len(samples)))
    for _ in range(_CUT_ROUNDS if problem.zones.on_cut else _SKY_ROUNDS):
        dual = Dual(problem, goal, samples, weights)
        duals, relaxed = yield from relax(dual.program)
        bound, multipliers = dual.certify(duals)
        bound_dbi = float(decibels(bound))
        gained_db = best.bound_dbi - bound_dbi
        if gained_db > 0:
            eased = samples.level * np.where(samples.demand == MAIN, 1, TOLERANCE)
            best = Certificate(bound_dbi, samples, multipliers[-len(samples) :] / eased)
        if best.impossible or not gained_db >= _LEAST_GAIN_DB:
            break
        values, vectors = scipy.linalg.eigh(relaxed[:count, :count])
        strong = values > _WEAKEST_MODE * values[-1]
        sets = dual.to_weights @ (vectors[:, strong] * np.sqrt(values[strong]))
        if (renewed := _renewed(problem, samples, sets)) is None:
            break
        samples = renewed
    return best


def _renewed(problem: Problem, samples: Samples, sets: Complex) -> Samples | None:
    """The samples that matter, with those at which the relaxed pattern breaks its limits.

    That pattern is the sum of the powers of K ``sets`` of weights (N, K). None if it breaks none.
    """
    power = float(problem.radiator.radiated(sets).sum())

    def margins(at: Samples, ratio: Real) -> Real:
        of_ratio, of_level, of_power = problem.terms(at, Scale(1.0, power, 1 / TOLERANCE))
        return of_ratio * ratio + of_level + of_power * power

    extrema, ratio = problem.layers.extrema(sets)
    allowed = np.where(extrema.demand == MAIN, _BROKEN_FLOOR, _BROKEN_CEILING)
    broken = (margins(extrema, ratio) < -allowed) & problem.layers.limited[extrema.demand]
    if not broken.any():
        return None
    busy = margins(samples, problem.layers.ratios(sets, samples)) < _IDLE
    return Samples.joined([samples[busy | (samples.demand == MAIN)], extrema[broken]])
