"""Refinement on a lattice: ever stiffer rounds, which add the pattern's true dips and peaks."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.synthesis.lattice.lagrangian import Lagrangian
from pgui.synthesis.lattice.system import LatticeLimits
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

PER_LOBE = 3
"""Samples to a lobe. Only those near their limits cost anything, so they can be close."""
_FIRST_STIFFNESS, _LAST_STIFFNESS, _STIFFENING = 30.0, 3000.0, 16
"""The stiffness rises over so many steps: from free to move, to on the limits."""
_ROUNDS, _ITERATIONS = 3, 25
"""Rounds in a step, that is between two looks at the true pattern, and iterations in a round."""
_LOBES_FROM, _EXACT_FROM, _MOST_STEPS = 9, 14, 26
"""From the first of these steps on, lobes within the transition are watched. From the second, peaks
are followed to their tops, and no sample is dropped."""
_FIRST_MARGIN_DB, _MOST_MARGIN_DB = 0.03, 0.4
"""How far under the limits it aims. That grows while peaks still lie over them at the end."""
_HOPELESS = 1.12
"""A run whose limits are stretched by this, 1 dB, is not brought to land on them."""
_NEW = 1.0005
"""A dip or a peak becomes a sample if its power breaks the limit by this ratio."""
_CLOSE_DB = 0.005
"""It ends when the true G0 is this close to that of the samples."""


class Exchange:
    """A run whose samples follow the dips and peaks of its pattern."""

    def __init__(self, problem: Problem, weights: Complex, samples: Samples) -> None:
        self.problem, self.samples, self._fixed = problem, samples, len(samples)
        self._limits = limits = LatticeLimits(problem, samples)
        start = limits.at_floor(weights.reshape(-1, problem.radiator.each.count))
        self._balance = limits.balance(start)
        self._plain = limits.system(samples, self._balance)
        self.run = Lagrangian(problem, self._plain, start)
        self.margin_db = 0.0

    def aim(self, margin_db: float) -> None:
        """Aim this far under every limit but the floor, with the band's powers as they now are."""
        by = self.problem.layers.corrections(self.run.allowed, self.samples)
        by = by * np.where(self.samples.demand == MAIN, 1, 10 ** (margin_db / 10))
        self.margin_db = margin_db
        self.run.change(self._plain.times_factors(by))

    def add(self, extrema: Samples, drop: bool = True) -> None:
        """Take up those that break their limits, and ``drop`` earlier ones that hold nothing."""
        run, limited = self.run, extrema[self.problem.layers.limited[extrema.demand]]
        plain = self._limits.system(limited, self._balance)
        by = self.problem.layers.corrections(run.allowed, limited)
        by = by * np.where(limited.demand == MAIN, 1, 10 ** (self.margin_db / 10))
        taken, given = run.sides(plain.rows.times(run.weights), plain.times_factors(by))
        given *= np.where(limited.demand == MAIN, 1, run.stretch)
        new = np.flatnonzero(taken**2 > _NEW * given**2)
        stays = np.arange(len(self.samples)) < (self._fixed if drop else len(self.samples))
        kept = np.flatnonzero(stays | run.is_busy)
        self.samples = Samples.joined([self.samples[kept], limited[new]])
        self._plain = self._plain.taken(kept).joined(plain.taken(new))
        run.change(self._plain, kept)
        self.aim(self.margin_db)


class Refinement:
    """As ``refinement.polish.Polish``, whose place it takes on a lattice."""

    def __init__(self, problem: Problem, weights: Complex, samples: Samples) -> None:
        self.problem, self.best = problem, problem.amplitude.allowed(weights)
        self.extrema = problem.layers.extrema(self.best)
        """Those of ``best``. Once done, they are exact."""
        self.judgement = problem.judge_at(self.best, *self.extrema)
        self.steps, self.done = 0, False
        self._exchange = Exchange(problem, weights, samples)
        self._exchange.aim(_FIRST_MARGIN_DB)
        self._run = self._exchange.run

    @property
    def weights(self) -> Complex:
        return self._run.allowed

    @property
    def prices(self) -> tuple[Samples, Real]:
        """The samples, and the rise of ln G0 for a rise of each one's limit by its own size."""
        return self._exchange.samples, self._run.multipliers()

    def record(self) -> Real:
        return self._run.record()

    def step(self) -> None:
        progress = min(self.steps / _STIFFENING, 1)
        for _ in range(_ROUNDS):
            self._run.round(
                _FIRST_STIFFNESS * (_LAST_STIFFNESS / _FIRST_STIFFNESS) ** progress, _ITERATIONS
            )
        self.steps += 1
        weights, exchange = self.weights, self._exchange
        if self.steps == _EXACT_FROM:
            self._weigh(self.best, exact=True, at_any_rank=True)
        extrema, judgement = self._weigh(weights, exact=self.steps >= _EXACT_FROM)
        hopeless = self._run.stretch > _HOPELESS and self.steps >= _EXACT_FROM
        landed = progress == 1 and self._has_landed(judgement)
        self.done = hopeless or landed or self.steps >= _MOST_STEPS
        if progress == 1 and self._run.stretch == 1:
            more_db = min(max(judgement.excess_db, 0), _FIRST_MARGIN_DB)
            exchange.margin_db = min(exchange.margin_db + more_db, _MOST_MARGIN_DB)
        if not self.done:
            exchange.add(extrema, drop=self.steps < _EXACT_FROM)

    def _weigh(
        self, weights: Complex, exact: bool, at_any_rank: bool = False
    ) -> tuple[Samples, Judgement]:
        """Judge weights, and keep them if they are the best."""
        # Over a band the beam's squint always leaves room for lobes at some frequency.
        with_lobes = self.steps >= _LOBES_FROM or self.problem.layers.spectrum.band_hz is not None
        extrema = self.problem.layers.to_hold(weights, exact, with_lobes)
        judgement = self.problem.judge_at(weights, *extrema)
        if at_any_rank or judgement.rank > self.judgement.rank:
            self.best, self.judgement, self.extrema = weights, judgement, extrema
        return extrema[0], judgement

    def _has_landed(self, judgement: Judgement) -> bool:
        run = self._run
        missed_db = max(2 * float(decibels(run.stretch)) - self._exchange.margin_db, 0)
        short_db = -float(decibels(run.cost)) - judgement.objective_db
        close_db = _CLOSE_DB * (10 if missed_db else 1)
        return judgement.excess_db <= missed_db + close_db * bool(missed_db) and short_db < close_db
