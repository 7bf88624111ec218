"""One array and one beam as an optimization problem, and the judgement of weights on it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real, decibels
from pgui.synthesis.beam import MET_TOLERANCE_DB
from pgui.synthesis.metric import MAX_SUPERGAIN, Metric, metric_of
from pgui.synthesis.regions.coverage import MAIN, Coverage, Samples


@dataclass(frozen=True)
class Judgement:
    """How weights do, between the samples too.

    ``levels_db`` holds the highest level of the sidelobes and of each keep-out, relative to G0
    (None for a zone with no directions in it). ``excess_db`` is the worst of them over its limit.
    ``objective_db`` is what the solver maximizes, and ``merit_db`` that less the cost of the
    excess.
    """

    g0_dbi: float
    objective_db: float
    merit_db: float
    lowest_power: float
    levels_db: tuple[float | None, ...]
    excess_db: float
    buildable: bool

    @property
    def met(self) -> bool:
        return self.excess_db <= MET_TOLERANCE_DB

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Larger is better."""
        return self.buildable, self.met, self.merit_db


@dataclass(frozen=True, eq=False)
class Problem:
    """Maximize the lowest mainlobe gain, or with ``eirp`` the lowest |F w|² / max |w|².

    With ``amplitude_range_db``, no amplitude lies further than that under the largest. Amplitudes
    are taken before ``channel_gains`` (N,), if given. ``excess_cost`` is how many dB of the
    objective are given up to come one dB nearer to a limit that is not met.
    """

    coverage: Coverage
    amplitude_range_db: float | None = None
    eirp: bool = False
    channel_gains: Real | None = None
    excess_cost: float = 30.0

    @property
    def radiator(self) -> Radiator:
        return self.coverage.radiator

    @property
    def metric(self) -> Metric:
        return metric_of(self.radiator)

    @property
    def is_large(self) -> bool:
        """Whether one factorization takes long enough to be felt."""
        return self.radiator.count > 300

    @property
    def limits_amplitude(self) -> bool:
        return self.eirp or self.amplitude_range_db is not None

    @property
    def amplitude_floor(self) -> float:
        return 0.0 if self.amplitude_range_db is None else 10 ** (-self.amplitude_range_db / 20)

    @cached_property
    def gains(self) -> Real:
        return np.ones(self.radiator.count) if self.channel_gains is None else self.channel_gains

    def cost(self, weights: Complex) -> float:
        """What the objective divides the lowest |F w|² by."""
        if self.eirp:
            return max(float(np.abs(weights / self.gains).max() ** 2), 1e-300)
        return max(float(np.vdot(weights, self.metric.power @ weights).real), 1e-300)

    def fields(self, samples: Samples) -> Complex:
        return self.radiator.fields(samples.theta_deg, samples.phi_deg)

    def allowed(self, weights: Complex, ceiling: float | None = None) -> Complex:
        """The nearest weights within the amplitude range, scaled to a largest amplitude of 1."""
        amplitude = np.abs(weights) / self.gains
        ceiling = ceiling or float(amplitude.max())
        if not ceiling > 0:
            return self.gains + 0j
        amplitude = np.clip(amplitude / ceiling, self.amplitude_floor, 1)
        return self.gains * amplitude / amplitude.max() * np.exp(1j * np.angle(weights))

    def judge(self, weights: Complex, exact: bool = True) -> Judgement:
        """The verdict on these weights, from their true dips and peaks."""
        return self.judge_at(weights, *self.coverage.extrema(weights, exact))

    def judge_at(self, weights: Complex, samples: Samples, power: Real) -> Judgement:
        """The same, from the power |F w|² at these samples alone."""
        lowest = max(float(power[samples.zone == MAIN].min()), 1e-300)
        levels: list[float | None] = []
        excess = -np.inf
        for zone, limit in enumerate(self.coverage.beam.levels_db, 1):
            within = power[samples.zone == zone]
            level = float(decibels(within.max() / lowest)) if within.size else None
            levels.append(level)
            if level is not None and limit is not None:
                excess = max(excess, level - limit)
        objective = float(decibels(lowest / self.cost(weights)))
        return Judgement(
            g0_dbi=float(decibels(lowest / self.radiator.radiated(weights))),
            objective_db=objective,
            merit_db=objective - self.excess_cost * max(excess, 0),
            lowest_power=lowest,
            levels_db=tuple(levels),
            excess_db=excess,
            buildable=self.metric.supergain(weights) <= MAX_SUPERGAIN,
        )
