"""The limits of ``limits/model.py``, scaled so that one penalty parameter suits them all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.synthesis.lagrangian import penalties
from pgui.synthesis.lagrangian.dense import MatrixRows
from pgui.synthesis.lagrangian.penalties import Terms
from pgui.synthesis.lattice.fourier import FourierRows, transform_of
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import padded
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.sizes import check_fields

_EMPHASIS = 0.45
"""A limit's penalty is higher by the ratio of the floor's power to its own, to this exponent."""
_FAINTEST = 1e-12
"""Of the elements' strongest power: a direction with less is a null of theirs."""
_MOST_FIELDS = 60_000_000
"""Samples × ports that are held whole: 480 MB, of which a refinement makes up to two copies."""
_PORT_STRICTNESS = 10 ** (0.02 / 10)
"""The limits on the ports have fixed rows, so they are held a little inside from the start."""


class Rows(Protocol):
    """The rows F of M inequalities in P parts, on K sets of n weights."""

    def times(self, weights: Complex) -> Complex:
        """F w (P, K, M), for weights (K, n)."""

    def adjoint(self, values: Complex) -> Complex:
        """Fᴴ v (K, n), for values (P, K, M)."""

    def taken(self, which: Ints) -> Rows:
        """Some of the rows."""


def pairs(values: Complex) -> Real:
    """A view of single-precision complex numbers as pairs of reals, along the last axis."""
    return values.view(np.float32)


@dataclass(frozen=True, eq=False)
class System:
    """M inequalities on weights (K, n), in single precision.

    Each is its limit's, at a plain ``Scale``, times ``scales``. ``power_times`` gives A w. The
    other fields are those of ``Terms``.
    """

    rows: Any
    power_times: Callable[[Complex], Complex]
    factors: Real
    of_level: Real
    of_power: Real
    decay: Real
    knee: Real
    scales: Real

    def __len__(self) -> int:
        return self.of_level.size

    @property
    def is_floor(self) -> Mask:
        return self.of_level < 0

    @cached_property
    def terms(self) -> Terms:
        return Terms(self.factors, self.of_level, self.of_power, self.decay, self.knee)

    def taken(self, which: Ints) -> System:
        columns = (each.take(which, -1) for each in (*self.terms, self.scales))
        return System(self.rows.taken(which), self.power_times, *columns)

    def joined(self, other: System) -> System:
        both = zip((*self.terms, self.scales), (*other.terms, other.scales), strict=True)
        columns = (np.concatenate(pair, -1) for pair in both)
        return System(self.rows.joined(other.rows), self.power_times, *columns)

    def times_factors(self, by: Real) -> System:
        factors = self.factors * by.astype(np.float32)
        return System(self.rows, self.power_times, factors, *self.terms[1:], self.scales)

    def sides(self, values: Complex, power: float) -> Real:
        """What each inequality takes and what it gives (2, M), from the rows' values and wᴴAw."""
        sides = np.empty((2, len(self)), np.float32)
        penalties.magnitudes(pairs(np.ascontiguousarray(values)), self.terms, power, *sides)
        return sides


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
        self,
        rows: Rows,
        terms: tuple[Real, Real, Real],
        lengths: Real,
        power_times: Any,
        height: Real | float = 1.0,
    ) -> System:
        """``terms`` are the factors, ``of_level`` and ``of_power``. ``height`` is ``Held``'s."""
        allowed = height * (terms[1] + terms[2] * self.power) / lengths
        emphasis = np.where(allowed > 0, self.level / np.maximum(allowed, 1e-300), 1) ** _EMPHASIS
        scales = 2 / self.total / lengths * emphasis
        scaled = ((term * scales).astype(np.float32, order="C") for term in terms)
        decay, knee = np.zeros((2, scales.size), np.float32)
        return System(rows, power_times, *scaled, decay, knee, scales)  # type: ignore[call-arg]


class Limits(ABC):
    """A problem's limits on the pattern at any samples, as a ``System``, without the corrections
    of a band. Weights are K sets of ``count``."""

    power_times: Callable[[Complex], Complex]
    count: int

    def __init__(self, problem: Problem, samples: Samples) -> None:
        self._problem, self.mainlobe = problem, samples[samples.demand == MAIN]
        self._least = 0.0
        self._floor_rows, (self._floor_factors, _, _), self._floor_lengths = self._at(self.mainlobe)
        strength = self._floor_lengths * self.mainlobe.level
        if not strength.min() > _FAINTEST * strength.max():
            raise InputError(
                "The elements radiate nothing at θ = "
                f"{self.mainlobe.theta_deg[strength.argmin()]:.4g}° in this polarization, and the "
                "mainlobe includes it. Narrow the beam, or steer it less."
            )
        self._least = _FAINTEST * strength.max()

    @abstractmethod
    def _at(self, samples: Samples) -> tuple[Rows, tuple[Real, Real, Real], Real]:
        """The rows, terms and lengths that ``Balance.system`` takes."""

    @abstractmethod
    def fitted(self, phases: Real) -> Complex:
        """Weights (S, N) whose mainlobes have about these phases (S, M), seen from the middle.

        A second polarization takes the opposite phases, to fill the dips.
        """

    def twisted(self, weights: Complex, phases: Real) -> Complex:
        """Weights (S, N) whose mainlobes are about those of these, with phases (S, M) added."""
        sets = weights.reshape(-1, self.count).astype(np.complex64)
        turns = np.repeat(np.exp(1j * phases) / self._floor_lengths, len(sets) // len(weights), 0)
        fields = self._floor_rows.times(sets) * turns * self._floor_factors[:, None]
        return self._floor_rows.adjoint(fields.astype(np.complex64)).reshape(weights.shape)

    def at_floor(self, weights: Complex) -> Complex:
        """Weights (K, n) scaled so that their mainlobe is near G = 1."""
        narrow = (weights / np.abs(weights).max()).astype(np.complex64)
        power = (np.abs(self._floor_rows.times(narrow)) ** 2).sum(axis=1) * self._floor_factors
        power = power.sum(axis=0)
        quartile = np.partition(power, power.size // 4)[power.size // 4]
        return narrow / np.float32(np.sqrt(max(quartile, 1e-20)))

    def balance(self, weights: Complex) -> Balance:
        """For weights (K, n) near G = 1."""
        power = float(np.vdot(weights, self.power_times(weights)).real)
        return Balance.of(self._floor_lengths, power)

    def system(self, samples: Samples, balance: Balance, height: Real | float = 1.0) -> System:
        return balance.system(*self._at(samples), self.power_times, height)

    def on_ports(self, weights: Complex, balance: Balance) -> System | None:
        """The limits on the ports, if there are any, scaled for weights (K, n) near G = 1."""
        return None


class LatticeLimits(Limits):
    """As limits on the array factor, which FFTs give.

    The elements' pattern goes into each sample's factor, and a band into its place in the period.
    """

    def __init__(self, problem: Problem, samples: Samples) -> None:
        self.transform, self.count = (
            transform_of(problem.radiator.each),
            problem.radiator.each.count,
        )
        self.power_times = self.transform.power_times
        super().__init__(problem, samples)

    def turns(self, samples: Samples) -> Real:
        """The phase (M, 2) from one column to the next, and from one row."""
        layers = self._problem.layers
        ratios = layers.spectrum.ratios[layers.frequency_of(samples.layer)]
        cosines = unit_vectors(samples.theta_deg, samples.phi_deg)[:, :2]
        return cosines * ratios[:, None] * self.transform.lattice.pitch_wl

    def factors(self, samples: Samples) -> tuple[Real, Real, Real]:
        """The terms of each sample's inequality on the array factor, at a plain ``Scale``."""
        factor, of_level, of_power = self._problem.terms(samples, Scale())
        coverage = self._problem.layers.coverage
        element = [
            coverage(layer).view.each.element_power(run.theta_deg, run.phi_deg)
            for layer, run in samples.by_layer()
        ]
        power = np.maximum(np.concatenate(element), self._least)
        return factor * power / samples.level, of_level, of_power

    def _at(self, samples: Samples) -> tuple[Rows, tuple[Real, Real, Real], Real]:
        factor, of_level, of_power = self.factors(samples)
        rows = FourierRows.at(self.transform, self.turns(samples))
        return rows, (factor[None], of_level, of_power), np.abs(factor)

    def fitted(self, phases: Real) -> Complex:
        off_middle = (np.array(self.transform.lattice.shape) + 1) % 2 / 2
        shift = 2 * np.pi * self.turns(self.mainlobe) @ off_middle
        halves = []
        for sign in (1, -1)[: self._problem.radiator.count // self.count]:
            field = np.exp(1j * (sign * phases - shift)) / np.sqrt(self._floor_lengths)
            halves.append(self._floor_rows.adjoint(field.astype(np.complex64, order="C")[None]))
        return np.hstack(halves)


class MatrixPower:
    """The power matrix A, or None for the identity, as a ``System.power_times``."""

    def __init__(self, matrix: Complex | None) -> None:
        empty = np.empty((0, 1), np.complex64)
        self._columns = empty if matrix is None else np.ascontiguousarray(matrix.T, np.complex64)
        self.reals = pairs(self._columns)

    def __call__(self, weights: Complex) -> Complex:
        return weights @ self._columns if self._columns.size else weights.copy()


class MatrixLimits(Limits):
    """With the rows held whole, for any array."""

    def __init__(self, problem: Problem, samples: Samples) -> None:
        radiator = problem.radiator
        self.count = radiator.count
        check_fields(self.count, len(samples), _MOST_FIELDS)
        power = radiator.power if problem.amplitude.eirp else problem.metric.power
        self.power_times = MatrixPower(None if radiator.gain == "realized" else power)
        self._parts = 2 if problem.port_limits else len(radiator.components)
        super().__init__(problem, samples)

    def _scaled(
        self, fields: Complex, factors: Real, of_level: Real, of_power: Real
    ) -> tuple[Rows, tuple[Real, Real, Real], Real]:
        squares = np.einsum("pmn,pmn->pm", pairs(fields), pairs(fields))
        lengths = (np.abs(factors) * np.maximum(squares, self._least, dtype=float)).sum(axis=0)
        rows = MatrixRows.of(padded(fields, self._parts))
        return rows, (padded(factors, self._parts), of_level, of_power), lengths

    def _at(self, samples: Samples) -> tuple[Rows, tuple[Real, Real, Real], Real]:
        coverage = self._problem.layers.coverage
        tables = [
            coverage(layer).view.table(run.theta_deg, run.phi_deg)
            for layer, run in samples.by_layer()
        ]
        fields = np.concatenate(tables, axis=1)
        factor, of_level, of_power = self._problem.terms(samples, Scale())
        factors = np.tile(factor / samples.level, (len(fields), 1))
        return self._scaled(fields, factors, of_level, of_power)

    def on_ports(self, weights: Complex, balance: Balance) -> System | None:
        scale = Scale(strictness=_PORT_STRICTNESS)
        each = [limit.inequalities(weights[0], scale) for limit in self._problem.port_limits]
        if not each:
            return None
        limits = Inequalities.joined(each)
        fields = limits.rows.fields.astype(np.complex64, order="C")
        scaled = self._scaled(fields, limits.factors, limits.of_level, limits.of_power)
        return balance.system(*scaled, self.power_times)

    def fitted(self, phases: Real) -> Complex:
        centre = self._problem.layers.centre_phases(self.mainlobe)
        signs = np.array([1, -1])[: len(centre), None, None]
        field = np.exp(1j * signs * phases) * centre[:, None]
        field *= np.sqrt(self._floor_factors[0]) / self._floor_lengths
        return self._floor_rows.adjoint(padded(field.astype(np.complex64), self._parts))
