"""Refinement between the samples: Newton steps that add the pattern's true dips and peaks."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.synthesis.problem import Problem
from pgui.synthesis.refinement.newton import InteriorPoint
from pgui.synthesis.regions.coverage import MAIN, Samples

MAX_STEPS = 100
_SETTLED_GAP, _CALM, _STALLED = 0.2, 0.4, 0.5
"""As shares of the coverage's margin: the duality gap and the change in a step at which the
refinement may stop, and the gain in three steps under which it has stalled."""


class Polish:
    """One refinement, a step at a time. ``best`` is never worse than the start."""

    def __init__(self, problem: Problem, weights: Complex, samples: Samples) -> None:
        self._problem, coverage = problem, problem.coverage
        if not problem.limits_amplitude:
            weights = problem.allowed(problem.metric.tamed(weights))
        extrema, power = coverage.extrema(weights)
        self.best, self.judgement = weights, problem.judge_at(weights, extrema, power)
        self.steps, self.done = 0, False
        self._exact = False
        self._scores_db = [self.judgement.objective_db]
        typical = float(np.median(power[extrema.zone == MAIN]))
        level = max(min(typical, 1.1 * self.judgement.lowest_power), 0.01 * typical, 1e-100)
        self._limits = coverage.limits * np.sqrt(level) * 10 ** (-coverage.margin_db / 20)
        self._limits[MAIN] = np.sqrt(level)
        samples = Samples.joined([samples, extrema[coverage.limited(extrema)]])
        self._newton = InteriorPoint(problem, weights, samples, self._limits)

    @property
    def weights(self) -> Complex:
        return self._newton.unknowns.weights

    def record(self) -> Real:
        """(1, 3): G0 on the samples in dB, and by how much the field breaks either limit there."""
        newton, problem = self._newton, self._problem
        unit = self._limits[MAIN] / np.sqrt(problem.cost(self.weights))
        lowest = np.sqrt(newton.lowest)
        side = (np.sqrt(newton.highest) - np.sqrt(newton.g)) * min(problem.coverage.limits)
        residuals = unit * np.maximum([np.sqrt(newton.g) - lowest, side], 0)
        return np.array([[2 * decibels(unit * lowest), *residuals]])

    def step(self) -> None:
        newton = self._newton
        self.steps += 1
        self.done = not newton.step() or self.steps >= MAX_STEPS
        missed = newton.t / (newton.g + newton.t)
        if newton.gap < 0.02 * (1 + self._problem.excess_cost * missed) or not self.steps % 4:
            self._exchange()
        if self.done and not self._exact:
            self._confirm()

    def _exchange(self) -> None:
        """Judge the weights; then stop, or add the dips and peaks that break their limits."""
        newton, problem, weights = self._newton, self._problem, self.weights
        extrema, power = problem.coverage.extrema(weights, self._exact)
        judgement = problem.judge_at(weights, extrema, power)
        if judgement.rank > self.judgement.rank:
            self.best, self.judgement = weights, judgement
        self._scores_db.append(judgement.objective_db - max(judgement.excess_db, 0))
        recent, margin_db = self._scores_db[-6:], problem.coverage.margin_db
        calm = len(recent) >= 3 and np.abs(np.diff(recent[-3:])).max() < _CALM * margin_db
        stalled = len(recent) == 6 and max(recent[3:]) - max(recent[:3]) < _STALLED * margin_db
        if stalled and judgement.excess_db < 0.3:
            # Sliding along a flat valley keeps breaking the limits by a little: brake, and land.
            newton.least_damping = min(max(3 * newton.least_damping, 0.1), 30)

        main = extrema.zone == MAIN
        power = power / self._limits[extrema.zone] ** 2
        lowest, highest = min(newton.g, newton.lowest), max(newton.g + newton.t, newton.highest)
        level = np.where(main, max(lowest, 1e-6 * newton.g), highest)
        margin = np.log(10) * margin_db / 10
        over = np.where(main, level - power, power - level) / level
        new = over > np.where(main, 0.1, 0.4) * margin
        missed = newton.t > margin * newton.g
        settled = calm and newton.gap < _SETTLED_GAP * margin * (30 if missed else 1)
        faithful = judgement.excess_db <= 0 or (missed and not new.any())
        if settled and faithful and over[main].max() < 0.25 * margin:
            self.done = self._exact or self._confirm()
        elif new.any():
            newton.add(extrema[new], (np.maximum(over, 1e-4) * level)[new])

    def _confirm(self) -> bool:
        """Whether the exact verdict agrees with the quick one. If not, it takes over."""
        quick, self.judgement = self.judgement, self._problem.judge(self.best)
        self._exact = True
        return self.judgement.met or not quick.met
