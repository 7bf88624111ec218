"""A primal-dual interior-point iteration on a set of inequalities that may grow.

With the unknowns z = (w, g, t) and the constraints c(z) ≥ 0 of ``constraints.py``, it solves

    minimize  f(z) = ln wᴴAw - ln g + excess_cost · ln(1 + t/g)       (for EIRP, without wᴴAw).

t lets an impossible request end at a near miss. Each constraint has a slack s and a dual λ, and a
step is Newton's on

    ∇f = Jᵀλ,    c(z) = s,    s λ = centring,

which, with the stiffness k = λ/s and r = c(z) - s still missing, comes to

    (∇²f - Σ λ ∇²c + Jᵀ k J) dz = -∇f + Jᵀ(centring/s - k r),
    ds = r + J dz,    dλ = centring/s - λ - k ds.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from pgui.common import Complex, Real
from pgui.native import cholesky
from pgui.synthesis.limits.model import Inequalities
from pgui.synthesis.limits.rows import real_form
from pgui.synthesis.problem import Problem
from pgui.synthesis.refinement.constraints import (
    AmplitudeBounds,
    Constraints,
    Excess,
    Limits,
    Supergain,
)
from pgui.synthesis.refinement.unknowns import (
    LEVEL,
    WEIGHTS,
    Cartesian,
    Polar,
    change_of,
    gradient_of,
)

LEAST_GAP = 1e-4
"""The duality gap, as a share of G0, that the iteration heads for."""
_FIRST_GAP = 0.02
"""The gap at the start: about how far from the optimum the search leaves its best run."""
_FIRST_FLOOR_SLACK, _FIRST_SLACK = 0.03, 0.1
"""The least slack at the start, which keeps the first steps off the limits."""
_LEAST_SHRINK = 0.25
"""The gap falls at most to this share in a step. A faster fall jams against curved limits."""
_TRUST = 0.25
"""The largest change of the mainlobe's field in one step, as a share of its level."""
_BEND, _MOST_CORRECTIONS = 0.02, 3
"""How far, as a share of its limit, a sample may stray from its linear model uncorrected, and how
often one step is corrected for that."""
_HOPELESS_DAMPING = 1e12


@dataclass(frozen=True, eq=False)
class _Model:
    """The factorized Newton system at one point: its solver, ∇f, k and r."""

    solve: Callable[[Real], Real]
    gradient: Real
    stiffness: Real
    missing: Real


@dataclass(frozen=True, eq=False)
class _Direction:
    step: Real
    d_slack: Real
    d_dual: Real


def _reach(values: Real, change: Real) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return 0.99 / max(-float((change / values).min()), 0.99)


class InteriorPoint:
    """``system`` is scaled so that the floor's level is near 1 at these weights."""

    def __init__(self, problem: Problem, weights: Complex, system: Inequalities) -> None:
        self._problem, metric = problem, problem.metric
        z = Polar(weights, problem.amplitude) if problem.amplitude.limited else Cartesian(weights)
        self.unknowns = z
        self._limits, excess = Limits(z, system, metric.true_power), Excess(z)
        self._power_form = None if problem.amplitude.eirp else real_form(metric.power)
        bounds: list[Constraints] = [AmplitudeBounds(z)] if isinstance(z, Polar) else []
        supergain = [Supergain(z, metric)] if metric.floored else []
        self._blocks = [*bounds, excess, *supergain, self._limits]
        self._damping = 0.0
        self.least_damping = 1e-6
        """A larger value holds the weights nearer to where they are."""

        self._evaluate()
        z.excess = max(self.worst_excess - 1, 0) + 1e-3
        self._evaluate()
        self._slack = self._margins.copy()
        for block in supergain:
            self._raise_slack(block, _FIRST_SLACK)
        is_floor = self._limits.is_floor
        self._raise_slack(
            self._limits, np.where(is_floor, _FIRST_FLOOR_SLACK, _FIRST_SLACK * (1 + z.excess))
        )
        self._dual = _FIRST_GAP / self._slack.size / self._slack
        self.duals[is_floor] /= self.duals[is_floor].sum()  # as ∇f = Jᵀλ asks of g and t
        self._dual[self._places[excess]] = problem.excess_cost / (1 + z.excess)

    def _raise_slack(self, block: Constraints, least: Real | float) -> None:
        place = self._places[block]
        self._slack[place] = np.maximum(self._slack[place], least)

    def _evaluate(self) -> None:
        margins = [block.margins() for block in self._blocks]
        ends = pairwise(accumulate(map(len, margins), initial=0))
        self._places = {block: slice(*at) for block, at in zip(self._blocks, ends, strict=True)}
        self._margins = np.concatenate(margins)

    @property
    def gap(self) -> float:
        return float(self._slack @ self._dual)

    @property
    def duals(self) -> Real:
        """For each inequality, the rise of ln G0 if its margin were larger by 1."""
        return self._dual[self._places[self._limits]]

    @property
    def lowest(self) -> float:
        """The highest g that the floors allow."""
        margins = self._margins[self._places[self._limits]]
        return self.unknowns.level + float(margins[self._limits.is_floor].min())

    @property
    def worst_excess(self) -> float:
        """The lowest t that the other inequalities allow, if that is over zero."""
        margins = self._margins[self._places[self._limits]][~self._limits.is_floor]
        return float((self.unknowns.excess - margins).max(initial=0))

    def add(self, system: Inequalities, violation: Real) -> None:
        """More inequalities, which are broken by this much."""
        barrier = self.gap / self._slack.size
        self._limits.replace(Inequalities.joined([self._limits.system, system]))
        self._slack = np.append(self._slack, violation)
        self._dual = np.append(self._dual, barrier / violation)
        self._evaluate()

    def rescale(self, by: Real) -> None:
        """Multiply the factors of the last inequalities."""
        system = self._limits.system
        factors = system.factors.copy()
        factors[:, -by.size :] *= by
        self._limits.replace(replace(system, factors=factors))
        self._evaluate()

    def _objective(self, matrix: Real) -> Real:
        """∇f. The convex part of ∇²f is written to the matrix."""
        z, problem = self.unknowns, self._problem
        by_excess = problem.excess_cost / (z.level + z.excess)
        slope = np.zeros(z.weights.size, complex)
        if self._power_form is not None:
            pushed = problem.metric.power @ z.weights
            scale = 2 / np.vdot(z.weights, pushed).real
            slope = scale * pushed
            np.multiply(self._power_form, scale, out=matrix[WEIGHTS, WEIGHTS])
        # Free weights have no scale of their own, so a stiffness without end holds g still.
        matrix[LEVEL, LEVEL] = 1 / z.level**2 if z.is_polar else 1e30
        return gradient_of(slope, -(1 + z.excess * by_excess) / z.level, by_excess)

    def _model(self) -> _Model | None:
        z, stiffness = self.unknowns, self._dual / self._slack
        matrix = np.zeros((2 * z.weights.size + 2,) * 2)
        gradient = self._objective(matrix)
        for block, place in self._places.items():
            block.stiffen(matrix, stiffness[place], self._dual[place])
        if isinstance(z, Polar):
            curved = [block for block in self._blocks if not isinstance(block, AmplitudeBounds)]
            pulled = sum(block.pull(self._dual[self._places[block]]) for block in curved)
            z.add_turning(matrix, change_of(gradient - pulled))
        # The common phase is free too; a stiffness along it keeps the matrix definite.
        size = np.vdot(z.weights, z.weights).real
        turn = gradient_of(1j * z.weights / size)
        matrix += turn[:, None] * turn

        applied, self._damping = 0.0, max(self._damping / 8, self.least_damping)
        while self._damping < _HOPELESS_DAMPING:
            z.damp(matrix, 2 * (self._damping - applied) / size)
            if solve := cholesky(matrix):
                return _Model(solve, gradient, stiffness, self._margins - self._slack)
            applied, self._damping = self._damping, max(8 * self._damping, 0.01)
        return None

    def _direction(self, model: _Model, centring: Real | float, missing: Real) -> _Direction:
        aim = centring / self._slack
        pull = aim - model.stiffness * missing
        right = -model.gradient
        for block, place in self._places.items():
            right += block.pull(pull[place])
        step = model.solve(right)
        d_slack = missing + np.concatenate([block.change(step) for block in self._blocks])
        return _Direction(step, d_slack, aim - self._dual - model.stiffness * d_slack)

    def _length(self, way: _Direction) -> tuple[float, bool]:
        """How far to go along the direction last found, and whether trust is what limits that."""
        z, limits, length = self.unknowns, self._limits, _reach(self._slack, way.d_slack)
        moves = (limits.system.factors * np.abs(limits.dy) ** 2).sum(axis=0)
        moved = np.sqrt(moves[limits.is_floor].max() / z.level)
        if isinstance(z, Polar):
            moved = max(moved, np.abs((change_of(way.step) / z.outward).imag).max())
        return (_TRUST / moved, True) if length * moved > _TRUST else (length, False)

    def _predict(self, model: _Model) -> tuple[Real, Real]:
        """From a step with no centring: the centring to aim at, and how the limits bend."""
        slack, dual, gap = self._slack, self._dual, self.gap
        way = self._direction(model, 0.0, model.missing)
        a, b = self._length(way)[0], _reach(dual, way.d_dual)
        left = float((slack + a * way.d_slack) @ (dual + b * way.d_dual) / gap)
        aim = max(max(left**2, _LEAST_SHRINK) * gap, LEAST_GAP) / slack.size
        return aim - a * b * way.d_slack * way.d_dual, self._limits.beyond_linear(way.step, a)

    def step(self) -> bool:
        """One predictor-corrector step. False if none can be made."""
        model, z = self._model(), self.unknowns
        if model is None:
            return False
        centring, bend = self._predict(model)
        # The constraints are curved: aim off by what the last direction showed, until that holds.
        tolerance = _BEND * (z.level + z.excess)
        for _ in range(_MOST_CORRECTIONS):
            allowed, missing = bend, model.missing.copy()
            missing[self._places[self._limits]] += allowed
            way = self._direction(model, centring, missing)
            if not np.isfinite(way.step).all():
                return False
            length, distrusted = self._length(way)
            bend = self._limits.beyond_linear(way.step, length)
            surprise = float((length * allowed - bend).max())
            if surprise < tolerance:
                break
        if surprise > 10 * tolerance:
            length, distrusted = length * np.sqrt(10 * tolerance / surprise), True
        if distrusted:
            self._damping = max(16 * self._damping, 1e-3)
        z.move(length * way.step)
        self._slack = self._slack + length * way.d_slack
        self._dual = self._dual + _reach(self._dual, way.d_dual) * way.d_dual
        self._evaluate()
        return True
