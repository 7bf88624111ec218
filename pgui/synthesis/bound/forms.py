"""A problem's inequalities for the factored relaxation: on a lattice, or with rows held whole."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pgui.antenna.directions import phasors
from pgui.antenna.radiation.coupling import Coupling, Dense, OnLattice
from pgui.common import Complex, Ints, Real
from pgui.synthesis.lagrangian.system import Balance, LatticeLimits, System
from pgui.synthesis.limits.model import Scale
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples


class Forms(Protocol):
    """The inequalities on the ports, if any, and then one for each sample."""

    system: System
    of_level: Real
    of_power: Real

    def combination(self, multipliers: Real) -> Coupling:
        """The matrix of Σ multiplier · factor · |row · w|², exact to double precision."""


class LatticeForms:
    """The combination depends on the lag between two ports alone, as the power does."""

    def __init__(self, problem: Problem, samples: Samples, weights: Complex) -> None:
        limits, self._each = LatticeLimits(problem, samples), problem.radiator.each
        corrections = problem.layers.corrections(weights, samples)
        balance = limits.balance(limits.at_floor(weights.reshape(-1, self._each.count)))
        self.system = limits.system(samples, balance).times_factors(corrections)
        factors, self.of_level, self.of_power = limits.factors(samples)
        self._factors, self._turns = factors * corrections, limits.turns(samples)

    def combination(self, multipliers: Real) -> Coupling:
        lattice, held = self._each.lattice, np.flatnonzero(multipliers)
        assert lattice is not None
        x, y = (
            phasors(np.outer(self._turns[held, axis], np.arange(1 - count, count)))
            for axis, count in enumerate(lattice.shape)
        )
        kernel = (x.T * (multipliers * self._factors)[held]) @ y
        return OnLattice(kernel, lattice, self._each.scale)


@dataclass(frozen=True, eq=False)
class _WholeRows:
    """F (P, M, N), with the operations of ``FourierRows``."""

    fields: Complex

    def times(self, weights: Complex) -> Complex:
        return weights @ self.fields.transpose(0, 2, 1)

    def adjoint(self, values: Complex) -> Complex:
        return (values.conj() @ self.fields).sum(axis=0).conj()

    def taken(self, which: Ints) -> _WholeRows:
        return _WholeRows(self.fields.take(which, axis=1))


class WholeForms:
    def __init__(self, problem: Problem, samples: Samples, weights: Complex) -> None:
        limits = problem.inequalities(samples, weights, Scale())
        self._fields, self._factors = limits.rows.fields, limits.factors
        self.of_level, self.of_power = limits.of_level, limits.of_power
        lengths = (np.abs(self._factors) * np.linalg.norm(self._fields, axis=2) ** 2).sum(axis=0)
        lengths = np.maximum(lengths, 1e-12 * lengths[limits.is_floor].max())
        floors = (self._factors * np.abs(self._fields @ weights) ** 2).sum(axis=0)[limits.is_floor]
        power = float(problem.radiator.radiated(weights)) / max(float(floors.mean()), 1e-300)
        matrix = None if problem.radiator.gain == "realized" else problem.radiator.power.T
        narrow = None if matrix is None else np.ascontiguousarray(matrix, np.complex64)
        self.system = Balance.of(lengths[limits.is_floor], power).system(
            _WholeRows(self._fields.astype(np.complex64)),
            (self._factors, self.of_level, self.of_power),
            lengths,
            lambda sets: sets if narrow is None else sets @ narrow,
        )

    def combination(self, multipliers: Real) -> Coupling:
        held = np.flatnonzero(multipliers)
        rows = self._fields[:, held].reshape(-1, self._fields.shape[2])
        return Dense((rows.conj().T * (self._factors * multipliers)[:, held].ravel()) @ rows)
