"""The bound for arrays that are too large for the interior-point method.

The relaxation's matrix X is held as K sets of weights whose powers add up (Burer and Monteiro), and
the method of multipliers gives each limit its multiplier. Summed with those, the limits say

    wᴴ T w ≥ G0 · wᴴ B w,

where B is a multiple of the power matrix, or over a band a sum of them. If no eigenvalue of
T - β B exceeds ε, then G0 ≤ β + ε Σ|w|² / wᴴ B w, for any β and however rough the multipliers are.
The last ratio is taken from the given weights, so it holds for all that are no more superdirective.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Real, Steps, decibels
from pgui.native import stoppable
from pgui.synthesis.bound.forms import Forms, LatticeForms, WholeForms
from pgui.synthesis.bound.lanczos import above_eigenvalues
from pgui.synthesis.lattice.lagrangian import Lagrangian
from pgui.synthesis.lattice.penalties import magnitudes
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.sizes import MAX_SOLVED_ELEMENTS

_STAGE = Progress("Computing the bound")
_SETS, _FEWEST_SETS, _MOST_UNKNOWNS = 8, 4, 8192
"""The K sets of weights; fewer where they would hold more unknowns than this."""
_STIFFNESS, _ITERATIONS = 10.0, 50
"""A round's multipliers are good only if it has converged, so rounds are few and long."""
_STRAINED, _STIFFER = 3.0, 10.0
"""The floors' multipliers add up to about 1. Where they pass the first, the request may be
impossible, and the rounds are stiffer by the second."""
_PASSES, _ROUNDS = 3, 5
"""After each pass of so many rounds but the last, the relaxed pattern's extrema become samples."""
_AVERAGED = 2
"""The multipliers flutter from round to round, so those of the last rounds are averaged."""
_DENSER = 1.5
"""Samples on a lattice, where they are cheap, against those of the search."""
_MOST_FIELDS = 8_000_000
"""Samples × ports that are held whole. Any choice of samples gives a valid bound."""
_TOLERANCE = 1e-3
"""Of the bound: what may be left between it and the eigenvalue's."""


def _first_sets(forms: Forms, weights: Complex, count: int) -> Complex:
    """The given weights, and random ones that light the mainlobe, together near G = 1."""
    system, random = forms.system, np.random.default_rng(0)
    sets = int(np.clip(_MOST_UNKNOWNS // count, _FEWEST_SETS, _SETS))
    noise = random.standard_normal((len(system.factors), sets, 2 * len(system)), np.float32)
    lit = np.sqrt(np.abs(system.factors) * system.is_floor)[:, None]
    start = system.rows.adjoint(noise.view(np.complex64) * lit)
    start *= np.linalg.norm(weights) / np.linalg.norm(start)
    start[: weights.size // count] = weights.reshape(-1, count)
    sides = np.empty((2, len(system)), np.float32)
    magnitudes(
        system.rows.times(start), system.factors, system.of_level, system.of_power, 0.0, sides
    )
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
    samples, relaxed, run, stiffness = samples[::stride], weights, None, _STIFFNESS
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
            yield from stoppable(partial(run.round, stiffness, _ITERATIONS), _STAGE, True)
            found.append(run.multipliers())
            if found[-1][forms.of_level < 0].sum() > _STRAINED:
                stiffness = _STIFFER * _STIFFNESS
            yield _STAGE
        relaxed = run.weights.reshape(-1, weights.size).T.astype(complex)
    assert run is not None
    return forms, samples, np.mean(found[-_AVERAGED:], axis=0), run


class _Proof:
    """What multipliers prove, on one polarization's ports if the ``forms`` are of those."""

    def __init__(self, problem: Problem, forms: Forms, samples: Samples, weights: Complex) -> None:
        self._forms, spectrum = forms, problem.layers.spectrum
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
        self._supergain = problem.metric.supergain(weights)

    def _at_each_frequency(self, values: Real) -> Real:
        return np.bincount(self._frequency, values)

    def _usable(self, multipliers: Real) -> Real:
        """Over a band, with the floors' raised evenly at any frequency where the ceilings' outweigh
        them, so that no power counts against B."""
        of_level = self._forms.of_level
        lacking = np.maximum(self._at_each_frequency(of_level * multipliers), 0)
        floors = np.maximum(self._at_each_frequency(of_level < 0), 1)
        return multipliers + (of_level < 0) * (lacking / floors)[self._frequency]

    def bound(self, multipliers: Real, guess: float) -> Steps[float]:
        """A bound on G0 as a ratio, which is closest if ``guess``, the β above, is near it."""
        forms, multipliers, scale = self._forms, self._usable(multipliers), self._scale
        total = -float(forms.of_level @ multipliers)
        if not total > 0:
            return np.inf
        shares = self._at_each_frequency((forms.of_power + guess * forms.of_level) * multipliers)
        rows = yield from stoppable(partial(forms.combination, multipliers), _STAGE, True)
        terms = [(1.0, rows), *((shares[i] * by, power) for i, (by, power) in self._powers.items())]
        per_eigenvalue = self._supergain / total
        if scale.size > MAX_SOLVED_ELEMENTS:
            largest = yield from above_eigenvalues(
                lambda x: sum(by * term.times(x / scale) for by, term in terms) / scale,
                scale.size,
                _TOLERANCE * guess / per_eigenvalue,
                _STAGE,
            )
        else:
            matrix = sum(by * term.matrix for by, term in terms) / np.outer(scale, scale)
            values = yield from stoppable(partial(np.linalg.eigvalsh, matrix), _STAGE, True)
            largest = values[-1] + 1e-14 * np.abs(values).max()
        return guess + max(largest, 0) * per_eigenvalue


def factored_bound_dbi(problem: Problem, weights: Complex) -> Steps[float]:
    """For a problem with no limit on amplitude."""
    on_lattice = problem.radiator.each.lattice is not None and not problem.port_limits
    forms, samples, multipliers, run = yield from _relaxed(problem, weights, on_lattice)
    proof, is_floor = _Proof(problem, forms, samples, weights), forms.of_level < 0
    floors, ceilings = (np.maximum(sign * forms.of_level, 0) @ multipliers for sign in (-1, 1))
    trials = [(multipliers, 1 / run.power / max(floors - ceilings, 1))]
    if floors > _STRAINED:  # lighter floors may prove it impossible
        shrink = (1 + 9 * ceilings / floors) / 10
        trials.append((np.where(is_floor, shrink, 1) * multipliers, 0.0))
    bounds = []
    for trial in trials:
        bounds.append((yield from proof.bound(*trial)))
    return float(decibels(min(bounds)))
