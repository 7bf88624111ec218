"""The limits of ``limits/model.py``, scaled so that one stiffness suits them all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.synthesis.lattice.fourier import FourierRows, transform_of
from pgui.synthesis.limits.model import Scale
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

_EMPHASIS = 0.4
"""A limit is stiffer by the ratio of the floor's power to its own, to this exponent."""
_FAINTEST = 1e-12
"""Of the elements' strongest power: a direction with less is a null of theirs."""


@dataclass(frozen=True, eq=False)
class System:
    """M inequalities on weights (K, n), with ``factors`` (P, M), all in single precision.

    ``rows`` has ``times``, ``adjoint`` and ``taken``, as ``FourierRows``. Each inequality is its
    limit's, at a plain ``Scale``, times ``scales``. ``power_times`` gives A w.
    """

    rows: Any
    power_times: Callable[[Complex], Complex]
    factors: Real
    of_level: Real
    of_power: Real
    scales: Real

    def __len__(self) -> int:
        return self.of_level.size

    @property
    def is_floor(self) -> Mask:
        return self.of_level < 0

    def _columns(self) -> tuple[Real, ...]:
        return self.factors, self.of_level, self.of_power, self.scales

    def taken(self, which: Ints) -> System:
        columns = (each.take(which, -1) for each in self._columns())
        return System(self.rows.taken(which), self.power_times, *columns)

    def joined(self, other: System) -> System:
        pairs = zip(self._columns(), other._columns(), strict=True)
        columns = (np.concatenate(pair, -1) for pair in pairs)
        return System(self.rows.joined(other.rows), self.power_times, *columns)

    def times_factors(self, by: Real) -> System:
        return replace(self, factors=self.factors * by.astype(np.float32))


@dataclass(frozen=True)
class Balance:
    """Scales inequalities to rows of one length, at which the floors' levels add up to 2.

    ``level`` is the mean level of the floors at rows of length 1, and ``total`` their sum.
    ``power`` is about that of weights with G = 1.
    """

    level: float
    total: float
    power: float

    @classmethod
    def of(cls, floor_lengths: Real, power: float) -> Balance:
        """From the square of each floor's row, with its factor."""
        levels = 1 / floor_lengths
        return cls(float(levels.mean()), float(levels.sum()), power)

    def system(
        self, rows: Any, terms: tuple[Real, Real, Real], lengths: Real, power_times: Any
    ) -> System:
        """``terms`` are the factors, ``of_level`` and ``of_power``."""
        allowed = (terms[1] + terms[2] * self.power) / lengths
        emphasis = np.where(allowed > 0, self.level / np.maximum(allowed, 1e-300), 1) ** _EMPHASIS
        scales = 2 / self.total / lengths * emphasis
        factors, of_level, of_power = ((term * scales).astype(np.float32) for term in terms)
        return System(rows, power_times, factors, of_level, of_power, scales)


class LatticeLimits:
    """A problem's limits on the pattern, at any samples, as limits on its array factor.

    The elements' pattern goes into each sample's factor, and a band into its place in the period.
    """

    def __init__(self, problem: Problem, samples: Samples) -> None:
        self._problem, self.transform = problem, transform_of(problem.radiator.each)
        self.mainlobe = samples[samples.demand == MAIN]
        element = self._element_power(self.mainlobe)
        if not element.min() > _FAINTEST * element.max():
            theta_deg = self.mainlobe.theta_deg[element.argmin()]
            raise InputError(
                f"The elements radiate nothing at θ = {theta_deg:.4g}° in this polarization, and "
                "the mainlobe includes it. Narrow the beam, or steer it less."
            )
        self._least = _FAINTEST * element.max()
        self._needed = self.mainlobe.level / element
        self._turns = self.turns(self.mainlobe)
        self._floor_rows = FourierRows.at(self.transform, self._turns)

    def _element_power(self, samples: Samples) -> Real:
        coverage = self._problem.layers.coverage
        return np.concatenate(
            [
                coverage(layer).view.each.element_power(run.theta_deg, run.phi_deg)
                for layer, run in samples.by_layer()
            ]
        )

    def turns(self, samples: Samples) -> Real:
        """The phase (M, 2) from one column to the next, and from one row."""
        layers = self._problem.layers
        ratios = layers.spectrum.ratios[layers.frequency_of(samples.layer)]
        cosines = unit_vectors(samples.theta_deg, samples.phi_deg)[:, :2]
        return cosines * ratios[:, None] * self.transform.lattice.pitch_wl

    def fitted(self, phases: Real) -> Complex:
        """Weights (K, n) whose mainlobes have about these phases (K, M), seen from the middle."""
        off_middle = (np.array(self.transform.lattice.shape) + 1) % 2 / 2
        turned = phases - 2 * np.pi * self._turns @ off_middle
        field = np.sqrt(self._needed) * np.exp(1j * turned)
        return self._floor_rows.adjoint(field.astype(np.complex64, order="C")[None])

    def at_floor(self, weights: Complex) -> Complex:
        """Weights (K, n) scaled so that their mainlobe is near G = 1."""
        narrow = (weights / np.abs(weights).max()).astype(np.complex64)
        power = (np.abs(self._floor_rows.times(narrow)[0]) ** 2).sum(axis=0)
        return narrow / np.float32(np.sqrt(max(np.quantile(power / self._needed, 0.25), 1e-20)))

    def balance(self, weights: Complex) -> Balance:
        """For weights (K, n) near G = 1."""
        power = float(np.vdot(weights, self.transform.power_times(weights)).real)
        return Balance.of(1 / self._needed, power)

    def factors(self, samples: Samples) -> tuple[Real, Real, Real]:
        """The terms of each sample's inequality on the array factor, at a plain ``Scale``."""
        factor, of_level, of_power = self._problem.terms(samples, Scale())
        element = np.maximum(self._element_power(samples), self._least)
        return factor * element / samples.level, of_level, of_power

    def system(self, samples: Samples, balance: Balance) -> System:
        factor, of_level, of_power = self.factors(samples)
        rows = FourierRows.at(self.transform, self.turns(samples))
        terms = factor[None], of_level, of_power
        return balance.system(rows, terms, np.abs(factor), self.transform.power_times)
