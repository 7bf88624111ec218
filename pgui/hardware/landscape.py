"""The cost of any set of codes on one problem, and the verdict on them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pgui.common import Complex, Real, decibels
from pgui.hardware.anneal import anneal
from pgui.hardware.code_cost import CostTables
from pgui.hardware.codes import States, StateSpace
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import padded
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

_STRICTNESS = 1 / 0.97**2
"""The cost sets in this far under a limit, as it lets samples rise a little past that point."""
_CUT_PER_LOBE, _SKY_PER_LOBE = 6, 3.5
"""Rounding raises lobes anywhere, so the codes are searched on twice the solver's samples."""
_FIRST_LIMIT_WEIGHT, _MOST_LIMIT_WEIGHT = 0.05, 0.2
"""Of every other limit against the floor, at first and at most. Under more, the floor gives way,
which raises the sidelobes against it."""
_WITHIN_REACH, _NEAR_LOWEST = 1.004, 1.002
"""Ratios of power: the aim over the best so far, and a dip that may be the next lowest."""
_MOST_ADDED = 500
"""Samples learnt from one trial. On a panel, one lobe has a top on each of many rays."""


@dataclass(frozen=True, eq=False)
class Trial:
    """Codes, the weights (N,) that they set, and the verdict on those."""

    states: States
    weights: Complex
    judgement: Judgement

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Larger is better. Codes that are met differ in their objective alone."""
        judgement = self.judgement
        merit_db = judgement.objective_db if judgement.met else judgement.merit_db
        return judgement.buildable, judgement.met, merit_db


def best_trial(trials: list[Trial]) -> Trial:
    """The first of those with the highest rank."""
    return max(trials, key=lambda trial: trial.rank)


def _at_full_scale(problem: Problem, space: StateSpace, states: States) -> tuple[Problem, float]:
    """The problem with its required EIRP raised by the dB that the strongest channel lacks of full
    power, and what that costs the objective."""
    back_off_db = max(-float(decibels(np.abs(space.settings(states)).max() ** 2)), 0.0)
    if (required := problem.required) is not None and required.of_eirp:
        raised = replace(required, level_db=required.level_db + back_off_db)
        problem = replace(problem, required=raised)
    return problem, back_off_db if problem.amplitude.eirp else 0.0


def _judged(
    problem: Problem, space: StateSpace, states: States, found: tuple[Samples, Real]
) -> Trial:
    strongest = space.strongest(states)
    problem, cost_db = _at_full_scale(problem, space, strongest)
    weights = space.weights(states)
    judgement = problem.judge_at(weights, *found)
    objective_db, merit_db = judgement.objective_db - cost_db, judgement.merit_db - cost_db
    return Trial(states, weights, replace(judgement, objective_db=objective_db, merit_db=merit_db))


def trial_of(
    problem: Problem, space: StateSpace, states: States, rise_db: float = CAUTIOUS_RISE_DB
) -> Trial:
    """The verdict on these codes, where a rise of ``rise_db`` on the skirt is a sidelobe."""
    found = problem.extrema(space.weights(states), rise_db=rise_db)
    return _judged(problem, space, states, found)


def generator_state(*seed: int) -> NDArray[np.uint64]:
    """The first state of a compiled search's random numbers."""
    return np.random.default_rng(seed).integers(2**63, size=1, dtype=np.uint64)


class Landscape:
    """The cost of codes: how far the pattern falls under an aim for the objective, or rises over
    its limits, on samples to which each trial adds its worst places.

    ``aim`` is G over the power, or for EIRP G alone. It starts as that of the ``ideal`` weights.
    Off a cut, the first samples are ``density`` times as close as usual.
    """

    def __init__(
        self, problem: Problem, space: StateSpace, ideal: Complex, density: float = 1.0
    ) -> None:
        self.problem, self.space, self.ideal = problem, space, ideal
        channels, verdict = space.channels, problem.judge(ideal)
        self.aim = verdict.lowest_power / problem.cost(ideal)
        self._power = np.ascontiguousarray(
            channels.conj()[:, None] * problem.metric.power * channels
        )
        # Margins are taken as shares of G, and limits that the ideal weights miss are eased.
        strictness = _STRICTNESS / 10 ** (max(verdict.excess_db, 0) / 10)
        self._scale = Scale(1.0, 10 ** (-verdict.g0_dbi / 10), strictness)
        self._limit_weight = _FIRST_LIMIT_WEIGHT
        self._required = 0.0 if problem.required is None else problem.required.level
        self._rounding_noise = self._errors_of_rounding() / verdict.lowest_power
        samples = problem.layers.samples(
            _CUT_PER_LOBE if problem.zones.on_cut else _SKY_PER_LOBE * density
        )
        self._fields = np.empty((ideal.size, 0, 0), np.complex64)
        self._factors, self._offsets = np.empty((0, 0)), np.empty(0)
        self._is_floor, self._easing = np.empty(0, bool), np.empty(0)
        at_level = ideal / np.sqrt(verdict.lowest_power)
        on_ports = [limit.inequalities(at_level, self._scale) for limit in problem.port_limits]
        at_samples = problem.inequalities_at(samples, at_level, self._scale)
        self._add(Inequalities.joined([*on_ports, at_samples]))
        self._learn(ideal, *problem.extrema(ideal), verdict.lowest_power)

    def __len__(self) -> int:
        """The rows that each move is tried on."""
        return self._factors.size

    def _errors_of_rounding(self) -> Real:
        """The mean square error (N,) that rounding leaves in each setting of the ideal weights."""
        settings = self.ideal / self.space.channels
        rounded = self.space.settings(self.space.roundings(self.ideal))
        common = rounded @ settings.conj() / np.vdot(settings, settings)
        return np.mean(np.abs(rounded / common[:, None] - settings) ** 2, axis=0)

    def _add(self, system: Inequalities) -> None:
        parts = max(len(self._factors), len(system.factors))
        fields = padded(system.rows.fields.astype(np.complex64), parts).transpose(2, 0, 1)
        fields = fields * self.space.channels.astype(np.complex64)[:, None, None]
        factors = padded(system.factors, parts)
        held = self._fields.reshape(len(fields), parts, -1)
        self._fields = np.concatenate([held, fields], axis=2)
        self._factors = np.hstack([self._factors.reshape(parts, -1), factors])
        offsets = system.of_level + system.of_power * self._scale.power
        self._offsets = np.append(self._offsets, offsets)
        self._is_floor = np.append(self._is_floor, system.is_floor)
        # A ceiling far under the noise of rounding, such as a null, would freeze every move.
        noise = np.einsum("n,npm,pm->m", self._rounding_noise, np.abs(fields) ** 2, np.abs(factors))
        self._easing = np.append(self._easing, 1 / np.maximum(noise * (system.of_level > 0), 1))
        flat = self._fields.reshape(len(fields), -1)
        self._real, self._imag = np.ascontiguousarray(flat.real), np.ascontiguousarray(flat.imag)

    @property
    def tables(self) -> CostTables:
        """The cost as it stands, for the compiled searches."""
        importance = np.where(self._is_floor, 1, self._limit_weight * self._easing)
        factors, offsets = importance * self._factors, importance * self._offsets
        levels = self.aim, self._required
        gain, intensity = levels[::-1] if self.problem.amplitude.eirp else levels
        return CostTables(
            self._real, self._imag, factors.astype(np.float32), offsets.astype(np.float32),
            importance.astype(np.float32), self._power, float(gain), float(intensity),
        )  # fmt: skip

    def reached(self, trial: Trial) -> float:
        """The ``aim`` that a trial reaches."""
        return trial.judgement.lowest_power / self.problem.cost(trial.weights)

    def tighten(self, trials: list[Trial]) -> None:
        """After trials that all missed: weigh the limits more, bring the aim within reach, and
        raise a required level by what the nearest trial lacked of it."""
        self._limit_weight = min(2 * self._limit_weight, _MOST_LIMIT_WEIGHT)
        self.aim = min(self.aim, _WITHIN_REACH * max(map(self.reached, trials)))
        if self._required:
            margins = [trial.judgement.margins[-1] for trial in trials]
            lacking_db = min(-margin.margin_db for margin in margins if margin is not None)
            self._required *= 10 ** (max(lacking_db, 0) / 10)

    def costs(self, settings: Complex) -> Real:
        """The cost (K,) of each row of settings (K, N)."""
        tables = self.tables
        field = settings.astype(np.complex64) @ self._fields.reshape(settings.shape[1], -1)
        powers = np.abs(field.reshape(-1, *tables.factors.shape)) ** 2
        radiated = np.einsum("kn,kn->k", settings.conj(), settings @ tables.power.T).real
        level = np.maximum(tables.gain * radiated, max(tables.intensity, 1e-30))[:, None]
        margins = (powers * tables.factors).sum(axis=1) / level + tables.offsets
        return (np.minimum(margins, 0) ** 2).sum(axis=1)

    def roundings(self, weights: Complex, count: int) -> tuple[list[States], float]:
        """The best ``count`` roundings of weights (N,) at many common phases and levels, and the
        cost of the first."""
        states = self.space.roundings(weights)
        costs = self.costs(self.space.settings(states))
        order = np.argsort(costs, kind="stable")[:count]
        return [States(states.amplitude[k], states.phase[k]) for k in order], float(costs.min())

    def annealed(
        self, tables: CostTables, start: States, temperatures: Real, moves: int, *seed: int
    ) -> States:
        """The cheapest codes met in so many ``moves`` at each temperature."""
        now = np.array([start.amplitude, start.phase], np.int64)
        best, random = now.copy(), generator_state(*seed)
        anneal(tables, *self.space.kernel_tables, now, temperatures, moves, random, best)
        return States(best[0], best[1])

    def judge(self, states: States, learn: bool = True) -> Trial:
        """The verdict between the samples. With ``learn``, its worst places become samples."""
        problem, weights = self.problem, self.space.weights(states)
        extrema, ratio = problem.extrema(weights, rise_db=CAUTIOUS_RISE_DB)
        trial = _judged(problem, self.space, states, (extrema, ratio))
        if learn:
            self._learn(weights, extrema, ratio, trial.judgement.lowest_power)
        return trial

    def _learn(self, weights: Complex, extrema: Samples, ratio: Real, lowest: float) -> None:
        """Add the lowest dips, and the peaks that are near their limits, as samples."""
        problem = self.problem
        factor, of_level, of_power = problem.terms(extrema, self._scale)
        margin = factor * ratio / lowest + of_level + of_power * self._scale.power
        worst = margin < np.where(extrema.demand == MAIN, _NEAR_LOWEST - 1, 0)
        added = extrema[worst & problem.layers.limited[extrema.demand]]
        added = added[:: 1 + len(added) // _MOST_ADDED]
        self._add(problem.inequalities_at(added, weights, self._scale))
