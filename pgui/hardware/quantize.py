"""Search the codes for weights that meet the request as the hardware will really set them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pgui.common import Complex, Real, Steps
from pgui.hardware.anneal import anneal
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.spec import Hardware
from pgui.native import on_both_cores
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.coverage import MAIN, Samples

_MARGIN = 0.97
"""The cost sets in this far under a limit, as it lets samples rise a little past that point."""
_MOVES_PER_ELEMENT = 3500
_TEMPERATURES = 24
_HOT, _WARM, _COLD = 0.3, 0.05, 0.003
"""Temperatures of the first round, of later ones and at their end, in the cost per element that
plain rounding leaves."""
_LEAST_ROUNDS, _MOST_ROUNDS = 4, 16


@dataclass(frozen=True, eq=False)
class _Trial:
    states: States
    weights: Complex
    judgement: Judgement


class _Landscape:
    """The cost of codes: how far the pattern falls under a target G0, or rises over its limits."""

    def __init__(self, problem: Problem, hardware: Hardware, ideal: Complex) -> None:
        self.problem, self.ideal = problem, ideal
        coverage = problem.coverage
        self.space = StateSpace(hardware, problem.radiator.array.active)
        self.channels = self.space.channels
        verdict = problem.judge(ideal)
        self.target = 10 ** (verdict.objective_db / 10)
        self.limits = coverage.limits * 10 ** (max(verdict.excess_db, 0) / 20) * _MARGIN
        self.limits[MAIN] = 1
        self.power = np.ascontiguousarray(
            (not problem.eirp)
            * self.channels.conj()[:, None]
            * problem.metric.power
            * self.channels
        )
        self.real = self.imag = np.empty((ideal.size, 0), np.float32)
        self.main = np.empty(0, bool)
        self.side_weight = 0.1
        self.add(coverage.samples(6 if coverage.beam.region == "cut" else 3.5))

    def add(self, samples: Samples) -> None:
        fields = self.problem.radiator.table(samples.theta_deg, samples.phi_deg)
        fields *= self.channels
        fields /= self.limits[samples.zone, None]
        self.real = np.ascontiguousarray(np.hstack([self.real, fields.real.T]), np.float32)
        self.imag = np.ascontiguousarray(np.hstack([self.imag, fields.imag.T]), np.float32)
        self.main = np.append(self.main, samples.zone == MAIN)

    def tighten(self, reached_db: float) -> None:
        """Weigh the limits more, and relate them to a G0 that is within reach."""
        self.side_weight *= 2
        self.target = min(self.target, 1.004 * 10 ** (reached_db / 10))

    @property
    def sense(self) -> Real:
        return np.where(self.main, -1, self.side_weight).astype(np.float32)

    def roundings(self, count: int) -> tuple[list[States], float]:
        """The ideal weights rounded at many common phases and levels, best first; the best cost."""
        states = self.space.roundings(self.ideal)
        rounded = self.space.settings(states)
        narrow = rounded.astype(np.complex64)
        power = np.abs(narrow @ self.real + 1j * (narrow @ self.imag)) ** 2
        radiated = np.einsum("kn,kn->k", rounded.conj(), rounded @ self.power.T).real
        level = self.target * (radiated[:, None] if self.power.any() else 1)
        costs = (np.maximum(self.sense * (power / level - 1), 0) ** 2).sum(axis=1)
        order = np.argsort(costs, kind="stable")[:count]
        return [States(states.amplitude[k], states.phase[k]) for k in order], float(costs.min())

    def anneal(self, states: States, temperatures: Real, moves: int, seed: int) -> States:
        now = np.array([states.amplitude, states.phase], np.int64)
        best, random = (
            now.copy(),
            np.random.default_rng(seed).integers(2**63, size=1, dtype=np.uint64),
        )
        anneal(
            self.real, self.imag, self.sense, self.power, self.target, *self.space.kernel_tables,
            now, temperatures, moves, random, best,
        )  # fmt: skip
        return States(best[0], best[1])

    def judge(self, states: States, learn: bool = True) -> _Trial:
        """The verdict between the samples. The worst places become samples themselves."""
        problem = self.problem
        weights = self.space.weights(states)
        extrema, power = problem.coverage.extrema(weights, exact=True)
        judgement = problem.judge_at(weights, extrema, power)
        ratio = power / self.limits[extrema.zone] ** 2 / judgement.lowest_power
        if learn:
            self.add(extrema[np.where(extrema.zone == MAIN, ratio < 1.002, ratio > 1)])
        return _Trial(states, weights, judgement)


def quantize(
    problem: Problem, hardware: Hardware, ideal: Complex, effort: int = 1
) -> Steps[States]:
    """Round the ideal weights, anneal two chains of codes, and tighten until the limits hold."""
    land = _Landscape(problem, hardware, ideal)
    chains, cost = land.roundings(2)
    best = land.judge(chains[0], learn=False)
    scale = max(cost, 1e-12) / ideal.size
    moves = (
        max(20, int(min(_MOVES_PER_ELEMENT * ideal.size, 2e9 / land.main.size) / _TEMPERATURES))
        * effort
    )
    chunk = max(1, int(1e8 / (moves * land.main.size)))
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
        trials = [land.judge(chain) for chain in chains]
        best = max(best, *trials, key=lambda trial: trial.judgement.rank)
        history = np.array([[best.judgement.objective_db, 0, 0]])
        yield Iterations("Searching the codes", None, history, best.weights)
        if best.judgement.met and number + 1 >= _LEAST_ROUNDS:
            break
        if not any(trial.judgement.met for trial in trials):
            land.tighten(max(trial.judgement.objective_db for trial in trials))
    return land.space.strongest(best.states)
