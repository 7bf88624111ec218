"""A quick, approximate model of each beam's limits, for moving elements and for ranking ports.

It is an augmented Lagrangian on fixed directions. The weights are scaled so that the floor's level
is 1, which makes G0 the inverse of the power, and the EIRP that of the largest |w|². What it finds
is only a proposal: every layout is then solved and judged in the usual way.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize

from pgui.common import Complex, Mask, Real
from pgui.design import Design
from pgui.solving.problems import at_start, problem_of
from pgui.solving.yields.tuning import Tuning
from pgui.synthesis.limits.model import Scale
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples

_NEPERS_PER_DB = np.log(10) / 10
_FIRST_PENALTY = 40.0
"""Over the number of the floor's directions. The floor then sags by some 5% in the first round."""
_PENALTY_GROWTH = 2.0
_CEILING_EMPHASIS = -0.75
"""A ceiling's penalty goes with this power of its field, so that deep ones settle as soon."""
_FED_POWER_SHARE = 0.003
"""This share of Σ|w|² is added to the power, which keeps the weights from superdirectivity."""
_MOST_NEPERS = 40.0
"""A line search may try a largest amplitude of almost zero. Its inverse is capped at this."""
_MEMORY = 12
"""Steps that L-BFGS remembers."""


def aimed_problem(design: Design) -> Problem:
    """The problem that a solve of this design starts on, with the margins that a yield needs."""
    problem = problem_of(design)
    if design.yield_request is not None:
        problem = Tuning(problem, design.yield_request).estimated()
    return at_start(design, problem)[0]


class Penalty:
    """The augmented Lagrangian's term for inequalities ``excess`` ≤ 0, with its multipliers."""

    def __init__(self, weight: Real) -> None:
        self._weight, self._multipliers = weight, np.zeros(weight.shape)
        self._slopes = self._multipliers

    def __call__(self, excess: Real) -> tuple[float, Real]:
        """The term, and its derivative by each excess."""
        self._slopes = slopes = np.maximum(self._multipliers + self._weight * excess, 0)
        return 0.5 * float(np.vdot(slopes, slopes / self._weight)), slopes

    def next_round(self) -> None:
        """Update the multipliers from the last call, and raise the penalty."""
        self._multipliers, self._weight = self._slopes, _PENALTY_GROWTH * self._weight


@dataclass(frozen=True, eq=False)
class Gradient:
    """Of one beam's penalties: by the fields (P, M), the power, the weights and the largest one."""

    fields: Complex
    power: float
    weights: Complex
    largest: float


class BeamLimits:
    """One beam's floor, ceilings and amplitude limits at fixed ``samples``.

    With ``keeps_range`` the amplitudes stay within the hardware's range, and otherwise they may
    fall to zero.
    """

    def __init__(
        self, design: Design, problem: Problem, samples: Samples, levels: Real, keeps_range: bool
    ) -> None:
        factor, _, of_power = problem.terms(samples, Scale())
        self.is_floor: Mask = factor > 0
        self._sign, self._field = -np.sign(factor), np.sqrt(levels)
        self._caps = np.flatnonzero(of_power)
        weight = _FIRST_PENALTY / np.count_nonzero(self.is_floor)
        emphasis = np.where(self.is_floor, 1 / levels, self._field**_CEILING_EMPHASIS)
        self._pattern = Penalty(weight * emphasis)
        self._gains, self._lowest = problem.amplitude.gains, problem.amplitude.floor * keeps_range
        self.offsets = _Offsets.of(design)
        self.has_largest = bool(self._lowest) or np.isfinite(self.offsets.eirp)
        self._amplitudes = Penalty(
            np.full((2, self._gains.size), _FIRST_PENALTY / self._gains.size)
        )
        self._fed_share = _FED_POWER_SHARE * (problem.radiator.gain != "realized")

    def scaled(self, weights: Complex, fields: Complex) -> Complex:
        """The weights, whose fields (P, M) these are, scaled to stand on the floor."""
        ratios = np.linalg.norm(fields, axis=0)[self.is_floor] / self._field[self.is_floor]
        return weights / max(float(np.percentile(ratios, 10)), 1e-30)

    def largest(self, weights: Complex) -> float:
        """The logarithm of the largest amplitude setting."""
        return float(np.log(np.abs(weights / self._gains).max()))

    def deficits(self, weights: Complex, power: float, largest: float) -> tuple[Real, float]:
        """By how many nepers G0 and the EIRP fall short (2,), and the power that G0 rests on."""
        power += self._fed_share * float(np.vdot(weights, weights).real)
        return np.array([np.log(power) + self.offsets.g0, 2 * largest + self.offsets.eirp]), power

    def evaluate(
        self, weights: Complex, fields: Complex, power: float, largest: float, prices: Real
    ) -> tuple[float, Gradient]:
        """The penalties. The gradient also holds that of the ``deficits`` times ``prices`` (2,).

        ``power`` is the one that ``deficits`` returned.
        """
        size = np.sqrt((fields.real**2 + fields.imag**2).sum(axis=0)) + 1e-12
        limit = self._field
        if self._caps.size:
            limit = limit.copy()
            limit[self._caps] *= np.sqrt(power)
        value, slopes = self._pattern(self._sign * (size - limit))
        by_power = (prices[0] - 0.5 * slopes[self._caps] @ limit[self._caps]) / power
        by_weights, by_largest = 2 * by_power * self._fed_share * weights, 2 * prices[1]
        if self.has_largest:
            shares = np.abs(weights) / self._gains * np.exp(min(-largest, _MOST_NEPERS)) + 1e-12
            more, (over, under) = self._amplitudes(np.stack([shares - 1, self._lowest - shares]))
            value, outward = value + more, (over - under) * shares
            by_weights = by_weights + outward * weights / (np.abs(weights) ** 2 + 1e-30)
            by_largest -= float(outward.sum())
        by_fields = fields * (self._sign * slopes / size).astype(np.float32)
        return value, Gradient(by_fields, float(by_power), by_weights, by_largest)

    def next_round(self) -> None:
        self._pattern.next_round()
        self._amplitudes.next_round()


@dataclass(frozen=True)
class _Offsets:
    """The logarithms of the required G0, and of the required EIRP over an element's power.

    What is neither required nor the objective is -inf.
    """

    g0: float
    eirp: float

    @classmethod
    def of(cls, design: Design) -> Self:
        g0_dbi, eirp_dbm = design.required_g0_dbi, design.required_eirp_dbm
        if g0_dbi is None and eirp_dbm is None:
            is_for_eirp = design.hardware.objective == "eirp"
            return cls(-np.inf, 0.0) if is_for_eirp else cls(0.0, -np.inf)
        eirp_db = -np.inf if eirp_dbm is None else eirp_dbm - design.hardware.element_power_dbm
        return cls(
            _NEPERS_PER_DB * (-np.inf if g0_dbi is None else g0_dbi), _NEPERS_PER_DB * eirp_db
        )


def descend(function: Callable[[Real], tuple[float, Real]], start: Real, steps: int) -> Real:
    """Up to so many steps of L-BFGS on a function that returns its value and its gradient.

    The function is last called at the point that is returned.
    """
    options = {"maxiter": steps, "maxfun": 2 * steps, "maxcor": _MEMORY, "ftol": 1e-9, "gtol": 0}
    end = minimize(function, start, jac=True, method="L-BFGS-B", options=options).x
    function(end)
    return end
