"""The method of multipliers, with L-BFGS steps.

The floor is held at G = 1, and the power, or for EIRP the largest amplitude, is brought down. A
round is some steps on that objective plus the ``penalties``, after which each multiplier takes up
the force on its limit. The weights are K rows whose patterns' powers add up.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Ints, Mask, Real, decibels
from pgui.synthesis.lattice import penalties
from pgui.synthesis.lattice.memory import Memory
from pgui.synthesis.lattice.system import System
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Problem
from pgui.synthesis.taper import TAPER_COST

_WATCHED, _COOLING = 0.55, 0.93
"""A round looks only at the limits whose field has lately reached this share of what they allow.
That memory fades by the second factor in each round."""
_BUSY = 0.99
_LEAST_LOAD, _SUPERGAIN_AIM = 1e-3, 0.8 * MAX_SUPERGAIN
"""Σ|w|² is added to the power at this rate, which keeps superdirective modes out. The rate rises
while the supergain is over the aim."""
_AMPLITUDE_SHARE = 1.0
"""The stiffness of the limits on amplitude, against that of the floor."""
_ENOUGH, _MOST_TRIALS = 1e-4, 8
"""A step must bring this share of the fall that its slope promises. It is shortened so often."""
_ROUNDING = 2e-7
"""A rise of the objective by less than this is single precision's."""


@dataclass(frozen=True, eq=False)
class _Point:
    """Weights with their rows' values and A w, and the objective there with its derivatives."""

    weights: Complex
    values: Complex
    pushed: Complex
    objective: float
    forces: Complex
    by_power: float
    pressed: Real
    stretch: float
    amplitudes: tuple[Complex, Real, float] | None


class _AmplitudeLimits:
    """The limits on amplitude with their multipliers, scaled so that Σ amplitude² is about 2.

    The ``top`` amplitude is the objective for EIRP. Otherwise it has the small price of taper loss.
    """

    def __init__(self, amplitude: Amplitude, weights: Complex) -> None:
        size = np.linalg.norm(weights.ravel() / amplitude.gains)
        self.limits, self.unit = amplitude, float(np.sqrt(2 * _AMPLITUDE_SHARE) / size)
        self._scales = (self.unit / amplitude.gains).astype(np.float32)
        self.duals, self._work = np.zeros((2, 2, weights.size), np.float32)
        self.shifts, self._slope, self.pinned = self.duals, 0.0, False
        self.top = float(np.quantile(np.abs(weights.ravel()) * self._scales, 0.9)) + 1e-9

    def begin(self, weights: Complex, stiffness: float) -> None:
        self.shifts = self.duals / np.float32(stiffness)
        # A top under the mean amplitude is still on its way: priced as it is, it would collapse.
        mean = float(np.mean(np.abs(weights.ravel()) * self._scales))
        price = 0 if self.pinned else 1 if self.limits.eirp else TAPER_COST
        self._slope = 2 * price / max(self.top, mean) / stiffness

    def cost(self, weights: Complex) -> tuple[float, tuple[Complex, Real, float]]:
        forces, pressed = np.empty_like(weights), np.empty_like(self.duals)
        cost, top = penalties.of_amplitudes(
            weights.ravel(), self._scales, self.limits.floor, self.shifts, self._slope, self.top,
            self._work, pressed, forces.ravel(),
        )  # fmt: skip
        return cost, (forces, pressed, top)


class Lagrangian:
    """One run from ``weights`` (K, n) near G = 1. ``duals`` (M,) are those of the system.

    ``relaxed`` weights are any number of sets, with no limit on amplitude.
    """

    def __init__(
        self, problem: Problem, system: System, weights: Complex, relaxed: bool = False
    ) -> None:
        self.problem, self.system, self.weights = problem, system, weights
        self.duals, self._heat = np.zeros((2, len(system)), np.float32)
        self.stretch, self.power, self.lowest, self.excess = 1.0, 1.0, 1.0, 0.0
        """After a round: the stretch of the limits, wᴴAw, and on the samples the lowest field over
        its floor and the most by which another limit is broken, as a share of it."""
        self.promise_db, self.lift = -np.inf, 1.0
        """The objective that it would have within its limits, and the factor that would bring the
        floors that hold a force to G = 1 on average."""
        self._free: Real | None = None
        self._memory = Memory(weights.size)
        amplitude = problem.amplitude
        self._amplitudes = None if relaxed else _AmplitudeLimits(amplitude, weights)
        self._norms = (problem.metric.scale[: weights.shape[1]] ** 2).astype(np.float32)
        self._load = _LEAST_LOAD

    def change(self, system: System, kept: Ints | None = None) -> None:
        """Take a system that begins with the ``kept`` inequalities of the old one, or with all."""
        old = [each if kept is None else each[kept] for each in (self.duals, self._heat)]
        self.system = system
        self.duals, self._heat = np.pad(old, ((0, 0), (0, len(system) - old[0].size)))

    def hold(self, weights: Complex, free: Ints, largest: float) -> None:
        """Go on from these weights (N,), moving only the ``free`` ones, up to this amplitude."""
        assert self._amplitudes is not None
        self.weights = weights.reshape(self.weights.shape).astype(np.complex64)
        self._free = np.zeros(self.weights.shape, np.float32)
        self._free.flat[free] = 1
        self._amplitudes.top, self._amplitudes.pinned = largest * self._amplitudes.unit, True
        self._memory.forget()

    @property
    def largest(self) -> float:
        """The amplitude that none should exceed."""
        assert self._amplitudes is not None
        return self._amplitudes.top / self._amplitudes.unit

    @property
    def allowed(self) -> Complex:
        """The weights (N,) of all ports, within the amplitude range, with the largest at 1."""
        weights, amplitude = self.weights.ravel().astype(complex), self.problem.amplitude
        return amplitude.allowed(weights, self.largest if amplitude.limited else None)

    @property
    def cost(self) -> float:
        """What the objective divides G by."""
        return self.largest**2 if self.problem.amplitude.eirp else self.power

    @property
    def is_busy(self) -> Mask:
        """The inequalities that hold a force, or have lately been at their limits."""
        return (self.duals > 0) | (self._heat > _BUSY)

    def multipliers(self) -> Real:
        """Those (M,) of the limits' own margins, in ``limits/model.py``, for ln G0."""
        sides = self.sides(self.system.rows.times(self.weights), self.system)
        return self.duals * self.system.scales / (2 * sides[0].astype(float))

    def record(self) -> Real:
        """(1, 3): the objective on the samples in dB, and by how much the field breaks the floor
        and the other limits there."""
        unit, deepest = self.cost**-0.5, np.sqrt(self.problem.zones.side_level)
        residuals = unit * np.maximum([1 - self.lowest, self.excess * deepest], 0)
        return np.array([[2 * decibels(unit * self.lowest), *residuals]])

    def sides(self, values: Complex, system: System) -> Real:
        """What each inequality takes and what it gives (2, M), as magnitudes."""
        sides = np.empty((2, len(system)), np.float32)
        terms = system.factors, system.of_level, system.of_power
        penalties.magnitudes(values, *terms, self.power, sides)
        return sides

    def _pushed(self, weights: Complex) -> Complex:
        return self.system.power_times(weights) + np.float32(self._load) * self._norms * weights

    def _point(self, weights: Complex, values: Complex, pushed: Complex) -> _Point:
        system, stiffness = self._watched, self._stiffness
        power = float(np.vdot(weights, pushed).real)
        forces, pressed = np.empty_like(values), np.empty(len(system), np.float32)
        slope = 2 * self.problem.excess_cost / self.stretch / stiffness
        cost, by_power, stretch = penalties.of_inequalities(
            values, system.factors, system.of_level, system.of_power, power, self._shifts, slope,
            self._work, pressed, forces,
        )  # fmt: skip
        amplitudes = None
        if self._amplitudes:
            more, amplitudes = self._amplitudes.cost(weights)
            cost += more
        price = (_LEAST_LOAD if self.problem.amplitude.eirp else 1) / self.power
        objective, by_power = stiffness * cost + price * power, stiffness * by_power + price
        return _Point(
            weights, values, pushed, objective, forces, by_power, pressed, stretch, amplitudes
        )

    def _gradient(self, point: _Point) -> Complex:
        gradient = self._watched.rows.adjoint(point.forces)
        if point.amplitudes:
            gradient += point.amplitudes[0]
        gradient *= self._stiffness
        gradient += 2 * point.by_power * point.pushed
        return gradient if self._free is None else gradient * self._free

    def _along(self, point: _Point, way: Complex, slope: float) -> _Point | None:
        """A point that is low enough. The rows and A are linear, so a trial takes no transform."""
        moves, length = (way, self._watched.rows.times(way), self._pushed(way)), 1.0
        for _ in range(_MOST_TRIALS):
            trial = self._point(
                point.weights + moves[0], point.values + moves[1], point.pushed + moves[2]
            )
            rise = trial.objective - point.objective
            if rise <= _ENOUGH * length * slope + _ROUNDING:
                return trial
            shrink = min(max(length * slope / (2 * (length * slope - rise)), 0.1), 0.5)
            moves, length = (
                (shrink * moves[0], shrink * moves[1], shrink * moves[2]),
                length * shrink,
            )
        return None

    def _begin(self, stiffness: float) -> tuple[Ints, _Point]:
        """Choose the limits to watch in a round, and evaluate its first point."""
        values, pushed = self.system.rows.times(self.weights), self._pushed(self.weights)
        self.power = float(np.vdot(self.weights, pushed).real)
        taken, given = self.sides(values, self.system)
        self._heat = np.maximum(_COOLING * self._heat, np.minimum(taken / given / self.stretch, 1))
        which = np.flatnonzero((self._heat > _WATCHED) | (self.duals > 0) | self.system.is_floor)
        self._watched, self._stiffness = self.system.taken(which), float(stiffness)
        self._shifts = self.duals[which] / np.float32(stiffness)
        self._work = np.empty((4, which.size), np.float32)
        if self._amplitudes:
            self._amplitudes.begin(self.weights, stiffness)
        return which, self._point(self.weights, values.take(which, -1), pushed)

    def _end(self, which: Ints, point: _Point) -> None:
        """Let the multipliers take up the forces, and note the figures."""
        self.weights, self.stretch = point.weights, point.stretch
        self.duals[which] = self._stiffness * point.pressed
        owed = float(np.vdot(point.pressed, point.pressed - self._shifts))
        if self._amplitudes and point.amplitudes:
            _, pressed, self._amplitudes.top = point.amplitudes
            self._amplitudes.duals[:] = self._stiffness * pressed
            owed += float(np.vdot(pressed, pressed - self._amplitudes.shifts))
        norm = float(np.vdot(self.weights, self._norms * self.weights).real)
        self.power = max(float(np.vdot(self.weights, point.pushed).real) - self._load * norm, 1e-30)
        over_aim = norm / self.power / _SUPERGAIN_AIM
        self._load = float(np.clip(self._load * np.clip(over_aim, 0.8, 2), _LEAST_LOAD, 1))
        taken, given = self.sides(point.values, self._watched)
        ratio, is_floor = taken / given, self._watched.is_floor
        self.lowest = 1 / float(ratio[is_floor].max())
        self.excess = float(ratio[~is_floor].max(initial=1)) - 1
        self.lift = float(np.average(ratio, weights=is_floor * (point.pressed + 1e-12)))
        missed_db = 2 * self.problem.excess_cost * decibels(self.stretch)
        owed_db = 10 / np.log(10) * self._stiffness * owed
        self.promise_db = float(-decibels(self.cost) - owed_db - missed_db)

    def round(self, stiffness: float, steps: int) -> None:
        """At a stiffness of s, a floor with no multipliers would give way by about 1/s."""
        which, point = self._begin(stiffness)
        gradient = self._gradient(point)
        for _ in range(steps):
            way = self._memory.direction(gradient, point.weights)
            slope = float(np.vdot(gradient, way).real)
            after = self._along(point, way, slope) if slope < 0 else None
            if after is None:
                self._memory.forget()
                break
            before, gradient = gradient, self._gradient(after)
            self._memory.remember(after.weights - point.weights, gradient - before)
            point = after
        self._end(which, point)
