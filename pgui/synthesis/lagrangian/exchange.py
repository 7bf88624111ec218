"""Runs of the method of multipliers on samples, which may follow the pattern's dips and peaks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.lagrangian.run import MEMORY, Lagrangian
from pgui.synthesis.lagrangian.skirts import Held, skirt_samples
from pgui.synthesis.lagrangian.system import Balance, LatticeLimits, MatrixLimits, System
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.search.settings import Sampling
from pgui.synthesis.transition import Transition

_TOLERANCE_DB = 0.002
"""A dip or a peak becomes a sample if it breaks its limit by this much, unless less is set."""


def held_samples(
    problem: Problem, transition: Transition | None, sampling: Sampling, step_deg: float | None
) -> Held:
    """The samples of a problem's zones, and of the skirts across its ``transition``."""
    layers = problem.layers
    floors = layers.samples(sampling.floor, step_deg)
    others = (
        floors if sampling.floor == sampling.ceiling else layers.samples(sampling.ceiling, step_deg)
    )
    floors, others = floors[floors.demand == MAIN], others[others.demand != MAIN]
    parts = [Held.plain(floors), Held.plain(others)]
    if transition is not None:
        parts += skirt_samples(transition, np.unique(floors.layer).tolist(), sampling)
    return Held.joined(parts)


class SampledProblem:
    """A problem's limits at some samples, on which any number of runs can start.

    ``by_fft`` takes FFTs even for a lattice that is too small to take them by itself.
    """

    def __init__(self, problem: Problem, held: Held, by_fft: bool = False) -> None:
        self.problem, self.held, self.by_fft = problem, held, by_fft or problem.on_lattice
        self.limits = (LatticeLimits if self.by_fft else MatrixLimits)(problem, held.samples)

    def at_floor(self, weights: Complex) -> Complex:
        """Weights (N,) as the sets (K, n) that a run starts from."""
        return self.limits.at_floor(weights.reshape(-1, self.limits.count))

    def system_at(self, held: Held, balance: Balance) -> System:
        system = self.limits.system(held.samples, balance, held.height)
        return replace(system, decay=held.decay, knee=held.knee)

    def system(self, weights: Complex) -> tuple[System, Balance]:
        """The limits on the ports and then those at the samples, scaled for weights near these."""
        sets = self.at_floor(weights)
        balance = self.limits.balance(sets)
        system, on_ports = self.system_at(self.held, balance), self.limits.on_ports(sets, balance)
        return system if on_ports is None else on_ports.joined(system), balance

    def corrections(self, weights: Complex, samples: Samples, count: int) -> Real:
        """A band's correction of each of ``count`` inequalities, the last at these samples."""
        corrections = self.problem.layers.corrections(weights, samples)
        return np.concatenate([np.ones(count - len(samples)), corrections])

    def runs(self, starts: list[Complex], relaxed: bool = False) -> list[Lagrangian]:
        """A run from each of the weights (N,)."""
        system, _ = self.system(starts[0])
        system = system.times_factors(self.corrections(starts[0], self.held.samples, len(system)))
        return [Lagrangian(self.problem, system, self.at_floor(w), relaxed) for w in starts]


class Exchange:
    """A run whose samples follow the dips and peaks of its pattern."""

    def __init__(
        self,
        problem: Problem,
        weights: Complex,
        samples: Samples | Held,
        memory: int = MEMORY,
        relaxed: bool = False,
    ) -> None:
        self._held = samples if isinstance(samples, Held) else Held.plain(samples)
        self.problem, self._sampled = problem, SampledProblem(problem, self._held)
        self._plain, self._balance = self._sampled.system(weights)
        self._fixed = len(self._plain)
        self.run = Lagrangian(
            problem, self._plain, self._sampled.at_floor(weights), relaxed, memory
        )
        self.margin_db, self.tolerance_db = 0.0, _TOLERANCE_DB

    def _aimed(self, plain: System, samples: Samples) -> System:
        by = np.where(plain.factors < 0, 10 ** (self.margin_db / 10), 1)
        if not self.problem.layers.spectrum.shares_power:
            by *= self._sampled.corrections(self.run.allowed, samples, len(plain))
        return plain.times_factors(by)

    def aim(self, margin_db: float) -> None:
        """Aim this far under every limit but the floor, with the band's powers as they now are."""
        self.margin_db = margin_db
        self.run.change(self._aimed(self._plain, self._held.samples))

    def add(self, extrema: Samples, drop: bool = True, lobes: Held | None = None) -> None:
        """Take up the extrema that break their limits, and the samples of any ``lobes``. With
        ``drop``, earlier extrema that hold no force are let go."""
        run, limited = self.run, extrema[self.problem.layers.limited[extrema.demand]]
        new = Held.joined([Held.plain(limited), *([lobes] if lobes else [])])
        plain = self._sampled.system_at(new, self._balance)
        taken, given = self._aimed(plain, new.samples).sides(
            plain.rows.times(run.weights), run.power
        )
        given *= np.where(new.samples.demand == MAIN, 1, run.relaxation)
        added = np.flatnonzero((taken > 10 ** (self.tolerance_db / 20) * given) | (new.decay > 0))
        stays = np.arange(len(self._plain)) < (self._fixed if drop else len(self._plain))
        kept = np.flatnonzero(stays | run.is_active | (self._plain.decay > 0))
        on_ports = len(self._plain) - len(self._held)
        self._held = Held.joined([self._held[kept[on_ports:] - on_ports], new[added]])
        self._plain = self._plain.taken(kept).joined(plain.taken(added))
        run.change(self._aimed(self._plain, self._held.samples), kept)
