"""One run of the method of multipliers, a round at a time. ``kernel.py`` says what a round is."""

from __future__ import annotations

import math

import numpy as np

from pgui.common import Complex, Ints, Mask, Real, decibels
from pgui.synthesis.lagrangian import kernel
from pgui.synthesis.lagrangian.dense import dense_round
from pgui.synthesis.lagrangian.kernel import UNLIMITED
from pgui.synthesis.lagrangian.lbfgs import empty_memory
from pgui.synthesis.lagrangian.system import MatrixPower, System, pairs
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Problem
from pgui.synthesis.ties import EIRP_PRICE

MEMORY = 10
"""The steps that L-BFGS remembers, unless more are asked for."""
_WATCHED, _FADING = 0.55, 0.93
"""With FFTs, a round looks only at the limits whose field has lately reached this share of what
they allow. That activity fades by the second factor in each round."""
_SUPERGAIN_AIM = 0.93 * MAX_SUPERGAIN
"""Safely under the limit, which is checked on the final weights."""
_GAIN_PRICE = 1e-3
"""The dB of EIRP that the search gives for a dB of gain, which only breaks ties."""
_OUTCOMES = "power", "peak", "relaxation", "lift", "owed", "lowest", "excess"
"""The scalars that a round leaves, all of which must be finite."""
_OWED_AFTER_DIVERGENCE = 1e6
"""More nepers than any run that still moves can owe to its limits."""


class Lagrangian:
    """A run from ``weights`` (K, n) near G = 1: K sets whose patterns' powers add up.

    ``duals`` (M,) are the system's multipliers. ``relaxed`` weights are any number of sets, with
    no limit on amplitude.
    """

    def __init__(
        self,
        problem: Problem,
        system: System,
        weights: Complex,
        relaxed: bool = False,
        memory: int = MEMORY,
    ) -> None:
        self.problem, self.system = problem, system
        self.weights = np.array(weights, np.complex64, order="C")
        self.duals, self._activity = np.zeros((2, len(system)), np.float32)
        self._has_diverged = False
        amplitude, size = problem.amplitude, weights.size
        scalars = np.zeros(1, kernel.SCALARS)
        s = self._scalars = scalars[0]
        for name in ("relaxation", "power", "lowest", "lift"):
            s[name] = 1
        s["power_price"] = _GAIN_PRICE if amplitude.eirp else 1
        s["peak_price"] = 1 if amplitude.eirp else EIRP_PRICE
        s["excess_cost"], s["amplitude_floor"] = problem.excess_cost, amplitude.floor
        s["highest_supergain"] = _SUPERGAIN_AIM
        s["highest_peak"] = s["highest_power"] = UNLIMITED
        scales = np.empty(0, np.float32)
        if not relaxed:  # amplitudes are scaled as the floors are, to squares that add up to 2
            settings = np.abs(weights.ravel()) / amplitude.gains
            self._unit = float(np.sqrt(2) / np.linalg.norm(settings))
            scales = (self._unit / amplitude.gains).astype(np.float32)
            s["peak"] = self._unit * np.sort(settings)[size * 9 // 10] + 1e-9
            self.require(0.0)
        norms = np.resize(np.repeat(problem.metric.scale[: weights.shape[1]] ** 2, 2), 2 * size)
        self._state = kernel.State(
            pairs(self.weights).ravel(), np.ones(2 * size, np.float32), norms.astype(np.float32),
            scales, np.zeros((2, scales.size), np.float32), empty_memory(2 * size, memory), scalars,
        )  # fmt: skip

    def require(self, margin_db: float) -> None:
        """Aim this far over the problem's required level, if it has one."""
        if (required := self.problem.required) is None:
            return
        level = required.level * 10 ** (margin_db / 10)
        if required.of_eirp:
            self._scalars["highest_peak"] = self._unit / np.sqrt(level)
        else:
            self._scalars["highest_power"] = 1 / level

    def follow_true_power(self) -> None:
        """Apply the limit on supergain to the true power, where the system's is regularized."""
        share = float(self.problem.radiator.radiated(self.weights.ravel())) / self.power
        self._scalars["highest_supergain"] = _SUPERGAIN_AIM * min(share, 1)

    def change(self, system: System, kept: Ints | None = None) -> None:
        """Take a system that begins with the ``kept`` inequalities of the old one, or with all."""
        old = [each if kept is None else each[kept] for each in (self.duals, self._activity)]
        both = np.zeros((2, len(system)), np.float32)
        both[:, : old[0].size] = old
        self.system, (self.duals, self._activity) = system, both

    def hold(self, weights: Complex, free: Ints, largest: float) -> None:
        """Go on from these weights (N,), moving only the ``free`` ones, up to this amplitude."""
        self.weights[:] = weights.reshape(self.weights.shape)
        self._state.free[:] = np.repeat(np.isin(np.arange(weights.size), free), 2)
        self._scalars["highest_peak"], self._scalars["peak_price"] = largest * self._unit, 0
        self._scalars["highest_power"] = UNLIMITED
        self._state.memory.total[0] = 0

    @property
    def power(self) -> float:
        """wᴴAw after the last round."""
        return float(self._scalars["power"])

    @property
    def relaxation(self) -> float:
        """The factor of field by which every limit but the floor has been relaxed: 1 if none."""
        return float(self._scalars["relaxation"])

    @property
    def lift(self) -> float:
        """The factor that would bring the floors that hold a force to G = 1 on average."""
        return float(self._scalars["lift"])

    @property
    def largest(self) -> float:
        """The amplitude that none should exceed."""
        return float(self._scalars["peak"]) / self._unit

    @property
    def allowed(self) -> Complex:
        """The weights (N,) of all ports, within the amplitude range, with the largest at 1."""
        weights, amplitude = self.weights.ravel().astype(complex), self.problem.amplitude
        is_clipped = amplitude.limited or self._scalars["highest_peak"] < UNLIMITED
        return amplitude.allowed(weights, self.largest if is_clipped else None)

    @property
    def cost(self) -> float:
        """What the objective divides G by."""
        return self.largest**2 if self.problem.amplitude.eirp else self.power

    @property
    def owed_db(self) -> float:
        """What it would cost the objective to mend the limits that are still broken."""
        return float(10 / np.log(10) * self._scalars["owed"])

    @property
    def estimate_db(self) -> float:
        """The objective that the weights would have within their limits, to first order."""
        missed_db = 20 * math.log10(self.relaxation) * self.problem.excess_cost
        return -10 * math.log10(self.cost) - self.owed_db - missed_db

    @property
    def ceiling_price(self) -> float:
        """The dB of the objective that it would cost to lower every ceiling by a dB."""
        return float(self.duals @ np.sqrt(np.maximum(self.system.of_level, 0))) / 2

    @property
    def is_active(self) -> Mask:
        """The inequalities that hold a force."""
        return self.duals > 0

    def multipliers(self) -> Real:
        """Those (M,) of the limits' own margins, in ``limits/model.py``, for ln G0."""
        taken, _ = self.system.sides(self.system.rows.times(self.weights), self.power)
        return self.duals * self.system.scales / (2 * taken.astype(float))

    def record(self) -> Real:
        """(1, 3): the objective on the samples in dB, and by how much the field breaks the floor
        and the other limits there."""
        unit, deepest = self.cost**-0.5, np.sqrt(self.problem.zones.side_level)
        lowest, excess = self._scalars["lowest"], self._scalars["excess"]
        residuals = unit * max(1 - lowest, 0), unit * excess * deepest
        return np.array([[2 * decibels(unit * lowest), *residuals]])

    def _watched(self, values: Complex) -> Ints:
        """The floors, the skirts, and the other limits that are active or have lately been near."""
        system = self.system
        taken, given = system.sides(values, self.power)
        now = np.minimum(taken / given / self.relaxation, 1)
        self._activity = np.maximum(_FADING * self._activity, now)
        always = system.is_floor | (system.decay > 0)
        return np.flatnonzero((self._activity > _WATCHED) | self.is_active | always)

    def round(self, penalty: float, steps: int) -> None:
        """At a penalty parameter ρ, a floor with no multipliers would give way by about 1/ρ.

        A limit that is far out of reach can drive the multipliers beyond single precision. The
        run then keeps the weights of its last round, moves no further, and ranks under all others.
        """
        if self._has_diverged:
            return
        weights, scalars = self.weights.copy(), self._state.scalars.copy()
        self._round(penalty, steps)
        s = self._scalars
        total = sum(float(s[name]) for name in _OUTCOMES)
        if not (math.isfinite(total) and self.power > 0 and np.isfinite(self.weights).all()):
            self.weights[:], self._state.scalars[:], self.duals[:] = weights, scalars, 0
            s["owed"], self._has_diverged = _OWED_AFTER_DIVERGENCE, True

    def _round(self, penalty: float, steps: int) -> None:
        state, system, penalty = self._state, self.system, float(penalty)
        if isinstance(power := system.power_times, MatrixPower) and len(self.weights) == 1:
            rows = system.rows.reals
            dense_round(state, system.terms, self.duals, rows, power.reals, penalty, steps)
            return

        def flat(values: Complex) -> Real:
            return pairs(np.array(values, order="C")).ravel()

        values = system.rows.times(self.weights)
        which = self._watched(values)
        watched, duals, radiated = system.taken(which), self.duals[which], flat(power(self.weights))
        fields = pairs(values.take(which, -1))
        at = kernel.begin_round(state, watched.terms, duals, fields, radiated, penalty)
        by_fields = at.by_fields.view(np.complex64)
        direction = at.direction.view(np.complex64).reshape(self.weights.shape)
        for _ in range(steps):
            kernel.next_direction(state, at, flat(watched.rows.adjoint(by_fields)))
            fields = pairs(np.ascontiguousarray(watched.rows.times(direction)))
            if not kernel.line_search(state, at, fields, flat(power(direction))):
                break
        kernel.end_round(state, at, duals)
        self.duals[which] = duals
