"""Search the codes for weights that meet the request as the hardware will really set them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Real, Steps
from pgui.hardware.anneal import anneal
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.fixing import fix_codes
from pgui.hardware.spec import Hardware
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import padded
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.sizes import MAX_SOLVED_ELEMENTS

_STRICTNESS = 1 / 0.97**2
"""The cost sets in this far under a limit, as it lets samples rise a little past that point."""
_CUT_PER_LOBE, _SKY_PER_LOBE = 6, 3.5
"""Rounding raises lobes anywhere, so the codes are searched on twice the solver's samples."""
_FIRST_LIMIT_WEIGHT = 0.1
"""Of every other limit against the floor, at first."""
_WITHIN_REACH, _NEAR_LOWEST = 1.004, 1.002
"""Ratios of power: the target over the best G0 so far, and a dip that may be the next lowest."""
_MOST_ADDED = 500
"""Samples learnt from one trial. On a panel, one lobe has a top on each of many rays."""
_MOVES_PER_ELEMENT = 3500
_TEMPERATURES = 24
_HOT, _WARM, _COLD = 0.3, 0.05, 0.003
"""Temperatures of the first round, of later ones and at their end, in the cost per element that
plain rounding leaves."""
_LEAST_ROUNDS, _MOST_ROUNDS = 4, 16
_FINE_DB = 0.08
"""On a lattice, codes that are fixed in turn and lose less than this are as good as annealed ones.
Coarse steps lose more, and annealing then does better, where its tables fit in memory."""


@dataclass(frozen=True, eq=False)
class _Trial:
    states: States
    weights: Complex
    judgement: Judgement


class _Landscape:
    """The cost of codes: how far the pattern falls under a target G0, or rises over its limits."""

    def __init__(self, problem: Problem, hardware: Hardware, ideal: Complex) -> None:
        self.problem, self.ideal = problem, ideal
        self.space = StateSpace(hardware, problem.radiator.array.active)
        channels, verdict = self.space.channels, problem.judge(ideal)
        self.target = 10 ** (verdict.objective_db / 10)
        self.power = np.ascontiguousarray(
            (not problem.amplitude.eirp)
            * channels.conj()[:, None]
            * problem.metric.power
            * channels
        )
        # Margins are taken as shares of G, and limits that the ideal weights miss are eased.
        strictness = _STRICTNESS / 10 ** (max(verdict.excess_db, 0) / 10)
        self._scale = Scale(1.0, 10 ** (-verdict.g0_dbi / 10), strictness)
        self._limit_weight = _FIRST_LIMIT_WEIGHT
        samples = problem.layers.samples(_CUT_PER_LOBE if problem.zones.on_cut else _SKY_PER_LOBE)
        self._fields = np.empty((ideal.size, 0, 0), np.complex64)
        self._factors, self._offsets = np.empty((0, 0)), np.empty(0)
        self._is_floor = np.empty(0, bool)
        at_level = ideal / np.sqrt(verdict.lowest_power)
        self._add(problem.inequalities(samples, at_level, self._scale))

    def __len__(self) -> int:
        """The rows that each move is tried on."""
        return self._factors.size

    def _add(self, system: Inequalities) -> None:
        parts = max(len(self._factors), len(system.factors))
        fields = padded(system.rows.fields.astype(np.complex64), parts).transpose(2, 0, 1)
        fields = fields * self.space.channels.astype(np.complex64)[:, None, None]
        held = self._fields.reshape(len(fields), parts, -1)
        self._fields = np.concatenate([held, fields], axis=2)
        self._factors = np.hstack([self._factors.reshape(parts, -1), padded(system.factors, parts)])
        offsets = system.of_level + system.of_power * self._scale.power
        self._offsets = np.append(self._offsets, offsets)
        self._is_floor = np.append(self._is_floor, system.is_floor)
        flat = self._fields.reshape(len(fields), -1)
        self._real, self._imag = np.ascontiguousarray(flat.real), np.ascontiguousarray(flat.imag)

    def tighten(self, reached_db: float) -> None:
        """Weigh the limits more, and relate them to a G0 that is within reach."""
        self._limit_weight *= 2
        self.target = min(self.target, _WITHIN_REACH * 10 ** (reached_db / 10))

    def _weighed(self) -> tuple[Real, Real]:
        weight = np.where(self._is_floor, 1, self._limit_weight)
        return (weight * self._factors).astype(np.float32), (weight * self._offsets).astype(
            np.float32
        )

    def roundings(self, count: int) -> tuple[list[States], float]:
        """The ideal weights rounded at many common phases and levels, best first; the best cost."""
        states = self.space.roundings(self.ideal)
        rounded = self.space.settings(states)
        factors, offsets = self._weighed()
        field = rounded.astype(np.complex64) @ self._fields.reshape(rounded.shape[1], -1)
        values = (np.abs(field.reshape(-1, *factors.shape)) ** 2 * factors).sum(axis=1)
        radiated = np.einsum("kn,kn->k", rounded.conj(), rounded @ self.power.T).real
        level = self.target * (radiated[:, None] if self.power.any() else 1)
        costs = (np.minimum(values / level + offsets, 0) ** 2).sum(axis=1)
        order = np.argsort(costs, kind="stable")[:count]
        return [States(states.amplitude[k], states.phase[k]) for k in order], float(costs.min())

    def anneal(self, states: States, temperatures: Real, moves: int, seed: int) -> States:
        now = np.array([states.amplitude, states.phase], np.int64)
        best, random = (
            now.copy(),
            np.random.default_rng(seed).integers(2**63, size=1, dtype=np.uint64),
        )
        anneal(
            self._real, self._imag, *self._weighed(), self.power, self.target,
            *self.space.kernel_tables, now, temperatures, moves, random, best,
        )  # fmt: skip
        return States(best[0], best[1])

    def judge(self, states: States, learn: bool = True) -> _Trial:
        """The verdict between the samples. The worst places become samples themselves."""
        problem = self.problem
        weights = self.space.weights(states)
        extrema, ratio = problem.extrema(weights, rise_db=CAUTIOUS_RISE_DB)
        judgement = problem.judge_at(weights, extrema, ratio)
        factor, of_level, of_power = problem.terms(extrema, self._scale)
        margin = factor * ratio / judgement.lowest_power + of_level + of_power * self._scale.power
        worst = margin < np.where(extrema.demand == MAIN, _NEAR_LOWEST - 1, 0)
        if learn:
            added = extrema[worst & problem.layers.limited[extrema.demand]]
            added = added[:: 1 + len(added) // _MOST_ADDED]
            self._add(problem.inequalities_at(added, weights, self._scale))
        return _Trial(states, weights, judgement)


def _annealed(problem: Problem, hardware: Hardware, ideal: Complex, effort: int) -> Steps[_Trial]:
    """Round the ideal weights, anneal two chains of codes, and tighten until the limits hold."""
    stage, is_large = Progress("Searching the codes"), problem.is_large
    land = yield from stoppable(partial(_Landscape, problem, hardware, ideal), stage, is_large)
    chains, cost = yield from stoppable(partial(land.roundings, 2), stage, is_large)
    best = land.judge(chains[0], learn=False)
    scale = max(cost, 1e-12) / ideal.size
    moves = (
        max(20, int(min(_MOVES_PER_ELEMENT * ideal.size, 2e9 / len(land)) / _TEMPERATURES)) * effort
    )
    chunk = max(1, int(1e8 / (moves * len(land))))
    for number in range(_MOST_ROUNDS):
        temperatures = scale * np.geomspace(_WARM if number else _HOT, _COLD, _TEMPERATURES)
        share = moves if number == 0 else moves // 4 + 1
        for first in range(0, _TEMPERATURES, chunk):
            part = temperatures[first : first + chunk]
            seed = 1000 * number + 2 * first
            chains = on_both_cores(
                [
                    partial(land.anneal, chain, part, share, seed + k)
                    for k, chain in enumerate(chains)
                ]
            )
            yield Iterations("Searching the codes", None, weights=best.weights)
        trials = []
        for chain in chains:
            trials.append((yield from stoppable(partial(land.judge, chain), stage, is_large)))
        best = max(best, *trials, key=lambda trial: trial.judgement.rank)
        history = np.array([[best.judgement.objective_db, 0, 0]])
        yield Iterations("Searching the codes", None, history, best.weights)
        if best.judgement.met and number + 1 >= _LEAST_ROUNDS:
            break
        if not any(trial.judgement.met for trial in trials):
            land.tighten(max(trial.judgement.objective_db for trial in trials))
    return best


def quantize(
    problem: Problem, hardware: Hardware, ideal: Complex, effort: int = 1
) -> Steps[States]:
    """Codes whose weights meet the request, with an objective near that of the ideal weights."""
    space, trials = StateSpace(hardware, problem.radiator.array.active), []
    can_anneal = ideal.size <= MAX_SOLVED_ELEMENTS
    if problem.on_lattice:
        judgement, states = yield from fix_codes(problem, space, ideal, effort, not can_anneal)
        ideal_db = problem.judge_at(ideal, *problem.layers.extrema(ideal)).objective_db
        if not can_anneal or (judgement.met and judgement.objective_db > ideal_db - _FINE_DB):
            return space.strongest(states)
        trials.append(_Trial(states, space.weights(states), judgement))
    trials.append((yield from _annealed(problem, hardware, ideal, effort)))
    return space.strongest(max(trials, key=lambda trial: trial.judgement.rank).states)
