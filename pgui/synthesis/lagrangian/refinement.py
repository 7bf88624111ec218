"""Refinement: rounds of a rising penalty, which add the pattern's true dips, peaks and lobes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps, decibels
from pgui.native import stoppable
from pgui.synthesis.lagrangian.exchange import Exchange, held_samples
from pgui.synthesis.lagrangian.skirts import Held, lobe_samples
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.search.back_end import Found
from pgui.synthesis.search.settings import Accuracy, RefinementSettings
from pgui.synthesis.transition import Transition

_MOST_MARGIN_DB = 0.4
"""It aims under the limits, and further while peaks still lie over them, by up to this. A larger
miss is a lobe that its samples have yet to catch, and no margin helps."""
_MARGIN_COST, _CHEAP_MARGIN_DB = 0.4, 0.08
"""A margin up to the second is taken if it costs no more than this share of the tolerance."""
_INFEASIBLE = 1.12
"""A run whose limits are relaxed by this factor of field, 1 dB, is not brought within them."""
_NEAR_CEILING = 0.98
"""A lobe under this share of the dSLL's power needs no sample."""
_LOOSER_IF_MISSED = 10
"""A near miss ends at so many times the usual tolerance."""


@dataclass(frozen=True, eq=False)
class _Look:
    """Weights with their verdict, the extrema of their zones, and their lobes over the dSLL."""

    found: Found
    extrema: Samples
    lobes: Held | None


def _look(problem: Problem, transition: Transition | None, weights: Complex, exact: bool) -> _Look:
    layers = problem.layers
    plain, tops, pairs = [layers.extrema(weights, exact)], [], []
    if transition is not None:
        (extrema, ratio), level = plain[0], layers.zones.side_level
        lowest = float(ratio[extrema.demand == MAIN].min())
        plain += layers.bay_peaks(weights, exact)
        for layer, lobes in layers.lobes(weights, lowest, CAUTIOUS_RISE_DB, exact).items():
            if not (is_high := lobes.power > _NEAR_CEILING * level * lowest).any():
                continue
            lobes = lobes[is_high]
            lobes = lobes if layers.zones.on_cut else lobes.thinned(len(layers.fan.radius))
            both = lobe_samples(layers, layer, lobes, level * lowest)
            # A lobe that follows a dip under the dSLL is held down where it stands.
            apart = lobes.dip_power <= level * lowest
            plain.append((both.samples[1::2][apart], lobes.power[apart] / level))
            if not apart.all():
                pairs.append(both[np.repeat(~apart, 2)])
                tops.append((pairs[-1].samples[1::2], lobes.power[~apart] / level))
    extrema, ratio = joined_extrema(plain)
    judgement = problem.judge_at(weights, *joined_extrema([(extrema, ratio), *tops]))
    found = Found(problem, weights, judgement, transition)
    return _Look(found, extrema, Held.joined(pairs) if pairs else None)


def judged(problem: Problem, transition: Transition | None, weights: Complex) -> Found:
    """Weights (N,) as they are, with the verdict that a refinement would give them."""
    return _look(problem, transition, problem.amplitude.allowed(weights), exact=True).found


class _Aim:
    """How far inside its limits a run aims, to cover what lies between its samples."""

    def __init__(self, exchange: Exchange, accuracy: Accuracy) -> None:
        self._exchange, self._accuracy = exchange, accuracy
        self._over_required_db = accuracy.required_db
        exchange.tolerance_db = min(exchange.tolerance_db, accuracy.gap_db / 2)
        exchange.aim(accuracy.margin_db)
        exchange.run.require(self._over_required_db)

    def follow_price(self) -> None:
        """Where a margin is cheap, take a wide one, which spares looks at the true pattern."""
        accuracy, price = self._accuracy, max(self._exchange.run.ceiling_price, 1e-6)
        afforded_db = _MARGIN_COST * accuracy.gap_db / price
        self._exchange.margin_db = min(max(afforded_db, accuracy.margin_db), _CHEAP_MARGIN_DB)

    def tighten(self, judgement: Judgement) -> None:
        """Aim further inside the limits that the true pattern still misses."""
        exchange, missed = self._exchange, [-m.margin_db for m in judgement.margins if m]
        if exchange.problem.required is not None:
            self._over_required_db += min(max(missed.pop(), 0), self._accuracy.required_db)
            exchange.run.require(self._over_required_db)
        worst_db = max([0, *missed])
        more_db = min(worst_db, self._accuracy.margin_db) if worst_db < _MOST_MARGIN_DB else 0.0
        exchange.margin_db = min(exchange.margin_db + more_db, _MOST_MARGIN_DB)

    def is_reached(self, found: Found) -> bool:
        """Whether the true pattern is what the samples show: within the limits, or a near miss."""
        run, judgement, tolerance_db = self._exchange.run, found.judgement, self._accuracy.gap_db
        true = judgement.lowest_power / found.problem.cost(found.weights)
        gap_db = -float(decibels(run.cost * true))
        missed_db = 2 * float(decibels(run.relaxation)) - self._exchange.margin_db
        if missed_db > 0:
            return max(gap_db, judgement.excess_db - missed_db) < _LOOSER_IF_MISSED * tolerance_db
        return judgement.excess_db <= 0 and max(gap_db, abs(run.owed_db)) < tolerance_db


def refine(
    problem: Problem,
    transition: Transition | None,
    weights: Complex,
    step_deg: float | None,
    settings: RefinementSettings,
    progress: Progress,
) -> Steps[Found]:
    """The best weights near these (N,), between the samples too."""
    is_quick = problem.has_free_amplitudes and not problem.on_lattice
    schedule = settings.free_amplitudes if is_quick else settings.limited_amplitudes
    accuracy = settings.on_cut if problem.zones.on_cut else settings.on_sky

    def begun() -> Exchange:
        is_dear = problem.radiator.count > settings.sparse_from_ports and not problem.on_lattice
        sampling = accuracy.sparse_sampling if is_dear else accuracy.sampling
        held = held_samples(problem, transition, sampling, step_deg)
        relaxed = problem.has_free_amplitudes and not settings.breaks_ties
        return Exchange(problem, weights, held, settings.memory, relaxed)

    exchange = yield from stoppable(begun, progress, problem.is_large)
    run, aim, tried = exchange.run, _Aim(exchange, accuracy), []
    for step in range(schedule.rising_steps + settings.last_steps):
        penalty = min(schedule.first_penalty * schedule.growth**step, settings.highest_penalty)
        for _ in range(schedule.rounds):
            run.round(penalty, schedule.iterations)
            yield progress
        latest, may_end = run.allowed, step >= schedule.rising_steps
        yield Iterations(progress.stage, progress.fraction, run.record(), latest)
        look_at = partial(_look, problem, transition, latest, may_end)
        look = yield from stoppable(look_at, progress, problem.is_large)
        if may_end:
            tried.append(look.found)
            is_hopeless = run.relaxation > _INFEASIBLE and problem.excess_cost > 1
            if is_hopeless or aim.is_reached(look.found):
                break
            if run.relaxation == 1:
                aim.tighten(look.found.judgement)
        else:
            aim.follow_price()
        exchange.add(look.extrema, drop=not may_end, lobes=look.lobes)
        if not (problem.on_lattice or problem.amplitude.eirp) and problem.metric.floored:
            run.follow_true_power()
    return max(tried, key=lambda found: found.judgement.rank)
