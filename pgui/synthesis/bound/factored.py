"""The bound for arrays that are too large for the interior-point method.

The relaxation's matrix X is held as K sets of weights whose powers add up (Burer and Monteiro), and
the method of multipliers gives each limit its multiplier. Summed with those, the limits say

    wᴴ T w ≥ G0 · wᴴ B w,

where B is a multiple of the power matrix, or over a band a sum of them. If no eigenvalue of
T - β B exceeds ε, then G0 ≤ β + ε Σ|w|² / wᴴ B w, for any β and however rough the multipliers are.
The last ratio is the supergain, which the goal limits. For EIRP, β is zero and Σ|w|² at most N.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pgui.antenna.radiation.coupling import Coupling
from pgui.common import Complex, Progress, Real, Steps, decibels
from pgui.native import stoppable
from pgui.synthesis.bound.forms import Forms, LatticeForms, WholeForms
from pgui.synthesis.bound.goal import TOLERANCE, Goal, balanced
from pgui.synthesis.bound.lanczos import above_eigenvalues
from pgui.synthesis.lagrangian.run import Lagrangian
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.sizes import MAX_SOLVED_ELEMENTS

_STAGE = Progress("Computing the bound")
_SETS, _FEWEST_SETS, _MOST_UNKNOWNS = 8, 4, 8192
"""The K sets of weights; fewer where they would hold more unknowns than this."""
_PENALTY, _ITERATIONS = 10.0, 50
"""A round's multipliers are good only if it has converged, so rounds are few and long."""
_LARGE_MULTIPLIERS, _PENALTY_GROWTH = 3.0, 10.0
"""The floors' multipliers add up to about 1. Where they pass the first, the request may be
impossible, and the penalty ρ grows by the second."""
_PASSES, _ROUNDS = 3, 5
"""After each pass of so many rounds but the last, the relaxed pattern's extrema become samples."""
_AVERAGED = 2
"""The multipliers flutter from round to round, so those of the last rounds are averaged."""
_DENSER = 1.5
"""Samples on a lattice, where they are cheap, against those of the search."""
_MOST_FIELDS = 8_000_000
"""Samples × ports that are held whole. Any choice of samples gives a valid bound."""
_PRECISION = 1e-3
"""Of the bound: what may be left between it and the eigenvalue's."""
_GUESSES, _OVERSHOOT = 4, 1.2
"""β is raised at most so often, each time by this many times what the last eigenvalue asks for."""


def _first_sets(forms: Forms, weights: Complex, count: int) -> Complex:
    """The given weights, and random ones that light the mainlobe, together near G = 1."""
    system, random = forms.system, np.random.default_rng(0)
    sets = int(np.clip(_MOST_UNKNOWNS // count, _FEWEST_SETS, _SETS))
    noise = random.standard_normal((len(system.factors), sets, 2 * len(system)), np.float32)
    lit = np.sqrt(np.abs(system.factors) * system.is_floor)[:, None]
    start = system.rows.adjoint(noise.view(np.complex64) * lit)
    start *= np.linalg.norm(weights) / np.linalg.norm(start)
    start[: weights.size // count] = weights.reshape(-1, count)
    sides = system.sides(system.rows.times(start), 0.0)
    return start * np.median((sides[0] / sides[1])[system.is_floor])


def _relaxed(
    problem: Problem, weights: Complex, on_lattice: bool
) -> Steps[tuple[Forms, Samples, Real, Lagrangian]]:
    """The inequalities and their samples, the multipliers, and the run that found them."""
    layers = problem.layers
    kind: Callable[..., Forms] = LatticeForms if on_lattice else WholeForms
    count = (problem.radiator.each if on_lattice else problem.radiator).count
    samples = layers.samples(layers.front.per_lobe * (_DENSER if on_lattice else 1))
    stride = 1 if on_lattice else 1 + len(samples) * count // _MOST_FIELDS
    samples, relaxed, run, penalty = samples[::stride], weights, None, _PENALTY
    for _ in range(_PASSES):
        extrema, _ = yield from stoppable(partial(layers.extrema, relaxed), _STAGE, True)
        samples = Samples.joined([samples, extrema[layers.limited[extrema.demand]][::stride]])
        forms = yield from stoppable(partial(kind, problem, samples, weights), _STAGE, True)
        if run is None:
            run = Lagrangian(
                problem, forms.system, _first_sets(forms, weights, count), relaxed=True
            )
        run.change(forms.system)
        found = []
        for _ in range(_ROUNDS):
            yield from stoppable(partial(run.round, penalty, _ITERATIONS), _STAGE, True)
            found.append(run.multipliers())
            if found[-1][forms.of_level < 0].sum() > _LARGE_MULTIPLIERS:
                penalty = _PENALTY_GROWTH * _PENALTY
            yield _STAGE
        relaxed = run.weights.reshape(-1, weights.size).T.astype(complex)
    assert run is not None
    return forms, samples, np.mean(found[-_AVERAGED:], axis=0), run


class _Proof:
    """What multipliers prove, on one polarization's ports if the ``forms`` are of those."""

    def __init__(
        self, problem: Problem, goal: Goal, forms: Forms, samples: Samples, weights: Complex
    ) -> None:
        self._forms, self._goal, spectrum = forms, goal, problem.layers.spectrum
        self._of_level = forms.of_level * np.where(forms.of_level > 0, TOLERANCE, 1)
        # The inequalities on the ports have no term in the power, so any frequency serves them.
        self._frequency = np.zeros(forms.of_level.size, int)
        if not spectrum.shares_power:
            self._frequency[-len(samples) :] = problem.layers.frequency_of(samples.layer)
        self._powers = {}
        for index in np.unique(self._frequency).tolist():
            there = spectrum.radiator_at(index)
            each = there.each if isinstance(forms, LatticeForms) else there
            self._powers[index] = spectrum.correction(index, weights), each.coupling
        self._scale = problem.metric.scale[: each.count]
        self._most_fed = float(np.sum((problem.metric.scale * problem.amplitude.gains) ** 2))
        """Σ|w|², in the metric's scale, with every port at full amplitude."""

    def _largest(self, rows: Coupling, shares: Real, tolerance: float) -> Steps[float]:
        """At least the largest eigenvalue of the rows' matrix plus these shares of the powers'."""
        scale = self._scale
        terms = [(1.0, rows), *((shares[i] * by, power) for i, (by, power) in self._powers.items())]
        if scale.size > MAX_SOLVED_ELEMENTS:

            def times(x: Complex) -> Complex:
                return np.sum([by * term.times(x / scale) for by, term in terms], axis=0) / scale

            return (yield from above_eigenvalues(times, scale.size, tolerance, _STAGE))
        matrix = sum(by * term.matrix for by, term in terms) / np.outer(scale, scale)
        values = yield from stoppable(partial(np.linalg.eigvalsh, matrix), _STAGE, True)
        return float(values[-1] + 1e-14 * np.abs(values).max())

    def bound(self, multipliers: Real, guess: float) -> Steps[float]:
        """The bound as a ratio. ``guess`` is the G0 of the relaxation, or zero to test whether any
        weights meet the limits."""
        multipliers = balanced(multipliers, self._of_level, self._frequency)
        shares = np.bincount(self._frequency, -self._of_level * multipliers)
        if not (total := float(shares.sum())) > 0:
            return np.inf
        of_power = np.bincount(self._frequency, TOLERANCE * self._forms.of_power * multipliers)
        rows = yield from stoppable(partial(self._forms.combination, multipliers), _STAGE, True)
        if self._goal.eirp:
            largest = yield from self._largest(rows, of_power, _PRECISION * guess * total)
            corrected = sum(shares[index] * by for index, (by, _) in self._powers.items())
            return max(largest, 0) * self._most_fed / corrected
        per_eigenvalue, best = self._goal.supergain / total, np.inf
        for _ in range(_GUESSES):
            tolerance = _PRECISION * guess / per_eigenvalue
            largest = yield from self._largest(rows, of_power - guess * shares, tolerance)
            best = min(best, guess + max(largest, 0) * per_eigenvalue)
            # Raising β lowers an ordinary mode's eigenvalue at about the rate of the total.
            guess += _OVERSHOOT * max(largest, 0) / total
            if best < guess * (1 + 2 * _PRECISION) or largest <= 0:
                break
        return best


def factored_bound_dbi(
    problem: Problem, weights: Complex, goal: Goal | None = None
) -> Steps[float]:
    """The bound on G0, or on EIRP over the power of one element. Required levels are left out.

    Args:
        problem: The limits, with none on amplitude.
        weights: Good weights (N,), from which the relaxation starts.
        goal: What to bound; by default G0.
    """
    on_lattice = problem.radiator.each.lattice is not None and not problem.port_limits
    forms, samples, multipliers, run = yield from _relaxed(problem, weights, on_lattice)
    proof, is_floor = _Proof(problem, goal or Goal(), forms, samples, weights), forms.of_level < 0
    floors, ceilings = (np.maximum(sign * forms.of_level, 0) @ multipliers for sign in (-1, 1))
    trials = [(multipliers, 1 / run.power / max(floors - ceilings, 1))]
    if floors > _LARGE_MULTIPLIERS:  # lighter floors may prove it impossible
        shrink = (1 + 9 * ceilings / floors) / 10
        trials.append((np.where(is_floor, shrink, 1) * multipliers, 0.0))
    bounds = []
    for trial in trials:
        bounds.append((yield from proof.bound(*trial)))
    return float(decibels(min(bounds)))
