"""A request as a semidefinite program, and what any multipliers of that program prove.

Summed with multipliers, the limits say that wᴴ T w ≥ s G, where G is the floor's level. So

    G / wᴴ B w ≤ λ_max(T, B) / s

for any positive definite B. For G0, B is the power matrix. For EIRP it is a diagonal in the
channels' settings whose entries add up to 1, since wᴴ B w is then at most the largest one's power.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy.linalg

from pgui.common import Complex, Ints, Real
from pgui.synthesis.bound.goal import TOLERANCE, Goal, balanced
from pgui.synthesis.bound.relaxation import Program
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import DenseRows, padded
from pgui.synthesis.metric import EIGENVALUE_FLOOR
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

_LIGHTER_FLOORS = (1.0, 0.5, 0.1)
"""Shares of s that are tried, by lowering the floors' multipliers. If T then has no positive
eigenvalue, the request is proved impossible."""
_ROUNDING = 1e-15
"""Of the largest eigenvalue in size: what is added to cover the error of computing it."""


def _required(problem: Problem, goal: Goal, corrections: Real) -> list[tuple[Inequalities, Ints]]:
    """The required levels as inequalities, with the frequency at which each is held."""
    count, parts = problem.radiator.count, []
    if goal.least_gain:  # G ≥ least_gain · P, at every frequency that is searched
        searched = np.array(problem.layers.spectrum.searched)
        ones, no_rows = np.ones(searched.size), np.zeros((1, searched.size, count), complex)
        of_power = -goal.least_gain / TOLERANCE * ones
        parts.append((Inequalities(DenseRows(no_rows), 0 * ones[None], ones, of_power), searched))
    if goal.least_eirp:  # G ≥ least_eirp · |settingₙ|², at the frequency that radiates least
        ones, ports = np.ones(count), DenseRows(np.diag(1 / problem.amplitude.gains + 0j)[None])
        factors = -goal.least_eirp / TOLERANCE * corrections.max() * ones[None]
        frequency = np.full(count, corrections.argmax())
        parts.append((Inequalities(ports, factors, ones, 0 * ones), frequency))
    return parts


class Dual:
    """The limits at some samples, in unknowns x for which w = ``to_weights`` x and ‖x‖ is near 1.

    ``program`` has the limits first, ending with those of the samples. Then come the constraints
    that B is made of: for EIRP one for each port, and for G0 the limit on supergain, if the array
    has superdirective modes. For EIRP the last diagonal entry of X is N times the largest |x|².
    """

    def __init__(self, problem: Problem, goal: Goal, samples: Samples, weights: Complex) -> None:
        self._problem, self._goal = problem, goal
        layers, count = problem.layers, problem.radiator.count
        whiten = np.diag(problem.amplitude.gains + 0j) if goal.eirp else problem.metric.whiten
        main = samples[samples.demand == MAIN]
        floor = layers.table(main) @ whiten / np.sqrt(main.level)[:, None]
        self._level = float(np.linalg.norm(floor.reshape(-1, count), 2) ** 2 / len(main))
        self.to_weights = whiten / np.sqrt(self._level)
        frequencies = range(len(layers.spectrum.frequencies_hz))
        self._corrections = np.array([layers.spectrum.correction(n, weights) for n in frequencies])
        self._limits, self._frequency = self._limits_at(samples, weights)
        self._power = self._in_unknowns(problem.metric.true_power)
        self.program = self._for_eirp() if goal.eirp else self._for_gain()

    def _in_unknowns(self, matrix: Complex) -> Complex:
        return self.to_weights.conj().T @ matrix @ self.to_weights

    def _limits_at(self, samples: Samples, weights: Complex) -> tuple[Inequalities, Ints]:
        """Every limit in x, and the frequency of each."""
        problem, layers = self._problem, self._problem.layers
        size = np.linalg.norm(np.linalg.solve(self.to_weights, weights))
        power = float(problem.radiator.radiated(weights / size))
        scale = Scale(power=power, strictness=1 / TOLERANCE)
        limits = problem.inequalities(samples, weights / size, scale)
        # The limits on the ports have no term in G or P, so any frequency serves them.
        frequency = np.pad(layers.frequency_of(samples.layer), (len(limits) - len(samples), 0))
        parts = [*_required(problem, self._goal, self._corrections), (limits, frequency)]
        joined = Inequalities.joined([part for part, _ in parts])
        frequency = np.concatenate([frequency for _, frequency in parts])
        in_unknowns = replace(joined, rows=DenseRows(joined.rows.fields @ self.to_weights))
        return in_unknowns, 0 * frequency if layers.spectrum.shares_power else frequency

    def _for_gain(self) -> Program:
        limits, metric = self._limits, self._problem.metric
        program = Program(
            self._level * self._power, limits.rows.fields, limits.factors, self._power[None],
            limits.of_power[None], limits.of_level, np.zeros(len(limits)),
        )  # fmt: skip
        if not metric.floored:
            return program
        fed = self._in_unknowns(np.diag(metric.scale**2))
        spare = self._level * (self._power - fed / self._goal.supergain)
        no_row = np.zeros((1, len(spare)))
        return _extended(program, no_row, spare, EIGENVALUE_FLOOR * self._goal.supergain)

    def _for_eirp(self) -> Program:
        limits, count = self._limits, len(self._power)
        largest = np.diag(np.eye(count + 1, dtype=complex)[-1])
        program = Program(
            largest, np.pad(limits.rows.fields, ((0, 0), (0, 0), (0, 1))), limits.factors,
            np.pad(self._power, (0, 1))[None], limits.of_power[None], limits.of_level,
            np.zeros(len(limits)),
        )  # fmt: skip
        return _extended(program, np.sqrt(count) * np.eye(count, count + 1), largest, 0.5 / count)

    def _powers(self, shares: Real) -> Complex:
        """The sum of each frequency's corrected power matrix times its share."""
        spectrum = self._problem.layers.spectrum
        if spectrum.shares_power:
            return shares.sum() * self._power
        total = np.zeros_like(self._power)
        for index in np.flatnonzero(shares).tolist():
            total += shares[index] * self._corrections[index] * spectrum.radiator_at(index).power
        return self._in_unknowns(total)

    def _proved(self, multipliers: Real, of_norm: Real) -> float:
        """The bound that the limits' multipliers prove, with those of the last constraints."""
        limits, program, count = self._limits, self.program, len(self._power)
        shares = np.bincount(self._frequency, -limits.of_level * multipliers)
        if not shares.sum() > 0:
            return np.inf
        rows = limits.rows.fields.reshape(-1, count)
        total = (rows.conj().T * (limits.factors * multipliers).ravel()) @ rows
        total += self._powers(np.bincount(self._frequency, limits.of_power * multipliers))
        if self._goal.eirp:
            share = shares @ self._corrections[: shares.size]
            norm = np.diag(share * of_norm / of_norm.sum() / self._level)
        else:
            norm = self._powers(shares)
            if of_norm.size:
                # The spare supergain is not negative, so it may be taken from B or added to T.
                from_norm = min(float(of_norm[0]), 0.5)
                total += (of_norm[0] - from_norm) * program.forms[-1]
                norm = norm - from_norm * shares.sum() / self._level * program.forms[-1]
        try:
            values = scipy.linalg.eigvalsh(total, norm)
        except np.linalg.LinAlgError:  # B is not positive definite, so these prove nothing
            return np.inf
        return float(values[-1] + _ROUNDING * np.abs(values).max())

    def _trials(self, multipliers: Real) -> list[Real]:
        """These multipliers and variants of them. The last, the floors alone, never fails."""
        of_level, is_floor = self._limits.of_level, self._limits.is_floor
        floors, ceilings = multipliers[is_floor].sum(), multipliers[of_level > 0].sum()
        trials = [
            multipliers * np.where(is_floor, (ceilings + share * (floors - ceilings)) / floors, 1)
            for share in _LIGHTER_FLOORS
        ]
        if not self._problem.layers.spectrum.shares_power:
            at_each = [balanced(trial, of_level, self._frequency) for trial in trials]
            # G0 is one number over the band, so a proof that leaves EIRP out needs no balance.
            on_g0 = np.arange(of_level.size) >= len(self._power) * bool(self._goal.least_eirp)
            trials = at_each + ([] if self._goal.eirp else [on_g0 * trial for trial in trials])
        return [*trials, multipliers * is_floor]

    def certify(self, duals: Real) -> tuple[float, Real]:
        """The lowest bound, as a ratio, that these duals of the program or their variants prove,
        and the limits' multipliers that prove it."""
        multipliers, of_norm = np.split(duals, [len(self._limits)])
        proofs = [(self._proved(trial, of_norm), trial) for trial in self._trials(multipliers)]
        return min(proofs, key=lambda proof: proof[0])


def _extended(program: Program, rows: Complex, form: Complex, first_dual: float) -> Program:
    """With the constraint tr(``form`` X) - row X rowᴴ ≥ 0 for each of the ``rows`` (M, n)."""
    added, parts = len(rows), len(program.factors)
    return Program(
        program.objective,
        np.hstack([program.rows, padded(rows[None], parts)]),
        np.hstack([program.factors, padded(-np.ones((1, added)), parts)]),
        np.concatenate([program.forms, form[None]]),
        scipy.linalg.block_diag(program.of_forms, np.ones((1, added))),
        np.pad(program.of_level, (0, added)),
        np.append(program.first_duals, np.full(added, first_dual)),
    )
