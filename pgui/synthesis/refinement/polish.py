"""Refinement between the samples: Newton steps that add the pattern's true dips and peaks."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.synthesis.limits.model import Scale
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.refinement.newton import InteriorPoint
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

MAX_STEPS = 100
_LANDING_SPARE_DB = 0.1
"""Steps that run out while still gaining keep breaking the limits by a little, so none is kept. As
many again then aim this much further inside the limits. For EIRP on a panel that can win dBs."""
_WORTH_LANDING_DB = 0.15
"""The gain over weights that meet the limits from which that pays: more than the spare costs."""
_LANDING_COST = 0.1
"""About what landing costs of the objective, for each dB of the miss. A large miss is mostly a lobe
within the transition, which buys little."""
_FARTHEST_LANDING_DB = 6.0
"""With no weights that meet the limits yet, a step that misses by more has lost the beam."""
_JAMMED_AFTER = 6
"""Steps within which a lobe that is found late goes, if it goes without a new start."""
_SETTLED_GAP, _CALM, _STALLED = 0.2, 0.4, 0.5
"""As shares of the coverage's margin: the duality gap and the change in a step at which the
refinement may stop, and the gain in three steps under which it has stalled."""
_NEW_DIP, _NEW_PEAK, _LAST_DIP = 0.1, 0.4, 0.25
"""As shares of that margin too: how far a dip or a peak must break its limit to become a sample,
and how far a dip may still do so at the end."""
_CLOSE_GAP, _EXCHANGE_EVERY = 0.02, 4
"""Under this duality gap, dips and peaks are looked for at every step; above it, only so often."""
_NEAR_START_DB, _BUSY = 1.5, 0.35
"""A start that misses by less than this moves little, and needs only the samples that reach this
share of their limit."""
NEARLY_MET_DB = 0.3
"""Weights that miss by less than this can usually be brought inside the limits."""
_BRAKE, _HARDEST_BRAKE = 0.1, 30.0
"""The least damping once the refinement has stalled, at first and at most."""


def _first_level(dips: Real) -> float:
    """The floor's level to start at: near the lowest dip, unless that is a null."""
    typical = float(np.median(dips))
    return max(min(typical, 1.1 * float(dips.min())), 0.01 * typical, 1e-100)


class Polish:
    """One refinement, a step at a time. ``best`` is never worse than the start.

    Within the transition it holds down only the lobes that are detached from the skirt. For the
    others the transition must move, which is for its caller.
    """

    def __init__(self, problem: Problem, weights: Complex, samples: Samples) -> None:
        self.problem, layers = problem, problem.layers
        if not problem.amplitude.limited:
            weights = problem.amplitude.allowed(problem.metric.tamed(weights))
        extrema, ratio = layers.extrema(weights)
        self.best, self.judgement = weights, problem.judge_at(weights, extrema, ratio)
        self.extrema = extrema, ratio
        """Those of ``best``. Once done, they are exact."""
        self.steps, self.done = 0, False
        self._exact = self._confirmed = False
        # Over a band the beam's squint always leaves room for lobes at some frequency.
        self._watches_lobes = layers.spectrum.band_hz is not None
        self._margin_db = layers.front.margin_db
        self._is_landing = False
        self._begin(weights, self.extrema, self.judgement, samples)

    def _begin(
        self, weights: Complex, found: tuple[Samples, Real], judgement: Judgement, samples: Samples
    ) -> None:
        """Start Newton's method at these weights, on the samples and the limited extrema found."""
        problem, layers, (extrema, ratio) = self.problem, self.problem.layers, found
        spare_db = _LANDING_SPARE_DB if self._is_landing else 0.0
        self._scores_db = [judgement.objective_db]
        self._unsettled_at: int | None = None
        self._scale = Scale(
            _first_level(ratio[extrema.demand == MAIN]),
            float(problem.radiator.radiated(weights)),
            10 ** ((self._margin_db + spare_db) / 10),
        )
        self._samples = Samples.joined([samples, extrema[layers.limited[extrema.demand]]])
        if judgement.excess_db < _NEAR_START_DB and not problem.amplitude.limited:
            self._samples = self._busy(self._samples, weights)
        system = problem.inequalities(self._samples, weights, self._scale)
        self._corrected_for = weights
        self._newton = InteriorPoint(problem, weights, system)

    def _busy(self, samples: Samples, weights: Complex) -> Samples:
        """Without the ceilings' samples that are far under their limit. Should the pattern rise
        there after all, its peak becomes a sample."""
        fields = self.problem.layers.table(samples) @ weights.astype(np.complex64)
        ratio = (fields.real**2 + fields.imag**2).sum(axis=0) / samples.level
        factor, of_level, of_power = self.problem.terms(samples, self._scale)
        limit = of_level + of_power * self._scale.power
        return samples[(samples.demand == MAIN) | (-factor * ratio > _BUSY * limit)]

    @property
    def weights(self) -> Complex:
        return self._newton.unknowns.weights

    @property
    def prices(self) -> tuple[Samples, Real]:
        """The samples, and the rise of ln G0 for a rise of each one's limit by its own size."""
        duals = self._newton.duals[-len(self._samples) :]
        return self._samples, duals * self._newton.unknowns.level

    def record(self) -> Real:
        """(1, 3): G0 on the samples in dB, and by how much the field breaks the floor and the
        other limits there."""
        newton, level = self._newton, self._newton.unknowns.level
        unit = np.sqrt(self._scale.level / self.problem.cost(self.weights))
        lowest = np.sqrt(max(newton.lowest, 0))
        deepest = np.sqrt(self._samples.level.min())
        side = (np.sqrt(level + newton.worst_excess) - np.sqrt(level)) * deepest
        residuals = unit * np.maximum([np.sqrt(level) - lowest, side], 0)
        return np.array([[2 * decibels(unit * lowest), *residuals]])

    def step(self) -> None:
        newton, z = self._newton, self._newton.unknowns
        self.steps += 1
        last_step = 2 * MAX_STEPS if self._is_landing else MAX_STEPS
        self.done = not newton.step() or self.steps >= last_step
        missed = self.problem.excess_cost * z.excess / (z.level + z.excess)
        if newton.gap < _CLOSE_GAP * (1 + missed) or not self.steps % _EXCHANGE_EVERY:
            self._exchange()
        if self.done and not (self._exact or self._confirmed):
            self._confirm()
        if self.steps == MAX_STEPS:
            self._land()

    def _land(self) -> None:
        """Go on from the last step, with stricter limits, if it is a miss worth having."""
        weights, best = self.weights, self.judgement
        found = self.problem.layers.to_hold(weights, exact=True, with_lobes=True)
        last = self.problem.judge_at(weights, *found)
        gain_db = last.objective_db - _LANDING_COST * max(last.excess_db, 0) - best.objective_db
        if best.met:
            self._is_landing = gain_db > _WORTH_LANDING_DB
        else:
            self._is_landing = last.excess_db < _FARTHEST_LANDING_DB
        if self._is_landing:
            self.done, self._confirmed, self._watches_lobes = False, False, True
            self._begin(weights, found, last, self._samples)

    def _is_calm(self, judgement: Judgement) -> bool:
        """Note the score, and tell whether it has stopped changing."""
        self._scores_db.append(judgement.objective_db - max(judgement.excess_db, 0))
        recent, newton = self._scores_db[-6:], self._newton
        gained = max(recent[3:]) - max(recent[:3]) if len(recent) == 6 else np.inf
        if gained < _STALLED * self._margin_db and judgement.excess_db < NEARLY_MET_DB:
            # Sliding along a flat valley keeps breaking the limits by a little: brake, and land.
            newton.least_damping = min(max(3 * newton.least_damping, _BRAKE), _HARDEST_BRAKE)
        return len(recent) >= 3 and np.abs(np.diff(recent[-3:])).max() < _CALM * self._margin_db

    def _is_jammed(self, judgement: Judgement) -> bool:
        """A settled interior point has no slack left. If the exact verdict then finds a lobe far
        over its limit, the steps may creep towards it until they run out."""
        waited = self._unsettled_at is not None and self.steps >= self._unsettled_at + _JAMMED_AFTER
        return waited and not self.done and judgement.excess_db > NEARLY_MET_DB

    def _violations(self, extrema: Samples, ratio: Real) -> tuple[Real, Real]:
        """How much further than any sample each extremum breaks its limit, and that limit."""
        newton, z = self._newton, self._newton.unknowns
        factor, of_level, of_power = self.problem.terms(extrema, self._scale)
        limit = of_level * z.level + max(z.excess, newton.worst_excess)
        if of_power.any():
            limit += of_power * self.problem.radiator.radiated(z.weights)
        lowest = max(min(z.level, newton.lowest), 1e-6 * z.level)
        limit[of_level < 0] = -lowest
        return -(factor * ratio + limit), np.abs(limit)

    def _follow_power(self) -> None:
        """Over a band, the power at each frequency is a multiple of that at the array's own. The
        multiple barely changes with the weights, so Newton's method takes it as fixed."""
        layers, weights = self.problem.layers, self.weights
        if not layers.spectrum.shares_power:
            before = layers.corrections(self._corrected_for, self._samples)
            self._newton.rescale(layers.corrections(weights, self._samples) / before)
            self._corrected_for = weights

    def _exchange(self) -> None:
        """Judge the weights; then stop, or add the dips and peaks that break their limits."""
        newton, problem, z = self._newton, self.problem, self._newton.unknowns
        self._follow_power()
        extrema, ratio = problem.layers.to_hold(z.weights, self._exact, self._watches_lobes)
        judgement = problem.judge_at(z.weights, extrema, ratio)
        if judgement.rank > self.judgement.rank:
            self.best, self.judgement, self.extrema = z.weights, judgement, (extrema, ratio)
        calm = self._is_calm(judgement)

        margin = np.log(10) * self._margin_db / 10
        violation, limit = self._violations(extrema, ratio)
        over, main = violation / limit / margin, extrema.demand == MAIN
        new = (over > np.where(main, _NEW_DIP, _NEW_PEAK)) & problem.layers.limited[extrema.demand]
        missed = z.excess > margin * z.level
        settled = calm and newton.gap < _SETTLED_GAP * margin * (30 if missed else 1)
        faithful = judgement.excess_db <= 0 or (missed and not new.any())
        if settled and faithful and over[main].max() < _LAST_DIP:
            self.done = self._exact or self._confirm()
            self._unsettled_at = self.steps
        elif self._is_jammed(judgement):
            self._begin(z.weights, (extrema, ratio), judgement, self._samples)
        elif new.any():
            self._samples = Samples.joined([self._samples, added := extrema[new]])
            system = problem.inequalities_at(added, z.weights, self._scale)
            newton.add(system, np.maximum(violation, 1e-4 * limit)[new])

    def _confirm(self) -> bool:
        """Whether the exact verdict, with lobes, agrees with the quick one. If not, it takes over:
        first the lobes are watched, and if they already were, every exchange is exact."""
        self.extrema = self.problem.layers.to_hold(self.best, exact=True, with_lobes=True)
        quick, self.judgement = self.judgement, self.problem.judge_at(self.best, *self.extrema)
        self._confirmed = self.judgement.met or not quick.met
        if not self._confirmed:
            self._exact, self._watches_lobes = self._watches_lobes, True
        return self._confirmed
