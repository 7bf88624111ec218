"""Set the kernel up for a problem once, then start, advance and read any number of runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, InputError, Ints, Real, decibels
from pgui.native import eigh
from pgui.synthesis.admm import kernel
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.coverage import MAIN, Samples

MAX_FIELDS = 30_000_000
"""The most samples × elements that one set-up may hold."""
_AMPLITUDE_WEIGHT = 0.3
"""The weight of the amplitude limits in the x-step, against the mainlobe's."""


@dataclass(frozen=True, eq=False)
class Runs:
    """The state of K starts, one row each. The kernel changes the arrays in place."""

    x: Real
    y: Real
    v: Real
    scalars: Real

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, which: Ints | slice) -> Runs:
        return Runs(self.x[which], self.y[which], self.v[which], self.scalars[which])


def _narrow(values: Complex) -> Complex:
    return values.astype(np.complex64)


def _split(values: Complex) -> Real:
    return np.ascontiguousarray(np.hstack([values.real, values.imag]), np.float32)


def _as_real(matrix: Complex) -> Real:
    """The real matrix that acts on split row vectors as this one does on complex ones."""
    real, imag = matrix.real, matrix.imag
    return np.ascontiguousarray(np.block([[real, imag], [-imag, real]]), np.float32)


def _joined(values: Real) -> Complex:
    real, imag = np.hsplit(values.astype(float), 2)
    return real + 1j * imag


class Admm:
    """The factorized problem on a set of samples, mainlobe first.

    With ``balanced``, rows with a low limit get a lower ρ, which settles deep sidelobes sooner.
    Without it ρ1 = ρ2, as in the paper.
    """

    def __init__(self, problem: Problem, samples: Samples, balanced: bool = True) -> None:
        count = problem.radiator.count
        if len(samples) * count > MAX_FIELDS:
            raise InputError(
                f"{count} elements at {len(samples):,} samples exceed the limit of "
                f"{MAX_FIELDS:,} for their product. Use a coarser step or a smaller aperture."
            )
        self.problem, self.samples = problem, samples
        self.mains, self._sides = int((samples.zone == MAIN).sum()), len(samples)
        limits = problem.coverage.limits[samples.zone]
        scale = (0.9 / limits) ** 0.25 if balanced else np.ones(limits.size)
        scale[: self.mains] = 1
        self._whiten = np.diag(problem.gains + 0j) if problem.eirp else problem.metric.whiten
        rows = problem.radiator.table(samples.theta_deg, samples.phi_deg) @ _narrow(self._whiten)
        rows *= scale[:, None].astype(np.float32)
        self._normalize(rows)
        ratios = limits * scale
        self._weight_scale = 1.0
        self._ceiling = np.sqrt(_AMPLITUDE_WEIGHT * self._main_power / count)
        if problem.limits_amplitude:
            settings = self._whiten / problem.gains[:, None]
            self._weight_scale = count * self._ceiling / np.linalg.norm(settings)
            rows = np.vstack([rows, _narrow(self._weight_scale * settings)])
            ratios = np.append(ratios, np.ones(count))
            scale = np.append(scale, np.full(count, np.sqrt(self._main_power)))
        values, vectors = eigh(rows.conj().T @ rows)
        self._vectors = vectors.astype(complex)
        rows = rows @ vectors
        self.backward = _as_real(rows.conj())
        self.forward = _as_real(rows.T)
        self._eigenvalues = np.maximum(values, 1e-12).astype(np.float32)
        self._ratios, self._unscale = ratios.astype(np.float32), (scale**-2).astype(np.float32)

    def _normalize(self, rows: Complex) -> None:
        """Scale the rows to a mean square of 1 in the mainlobe; ``unit`` restores their level."""
        main = rows[: self.mains]
        strength = np.linalg.norm(main, axis=1)
        if not strength.min() > 1e-6 * np.abs(rows).max():
            where = self.samples.theta_deg[strength.argmin()]
            raise InputError(
                f"The elements radiate nothing at θ = {where:.4g}° in this polarization, and the "
                "mainlobe includes it. Narrow the beam, or steer it less."
            )
        self.unit = float(np.sqrt(np.mean(strength**2) / rows.shape[1]))
        rows /= self.unit
        gram = main @ main.conj().T if self.mains < rows.shape[1] else main.conj().T @ main
        self._main_power = float(np.linalg.eigvalsh(gram)[-1])

    @property
    def rho_scale(self) -> float:
        """The ρ at which the duals, whose sum is 1, shift the mainlobe by about g0."""
        return float(np.sqrt(self._main_power * self.mains))

    def from_weights(self, weights: Complex) -> Real:
        """Starting points (K, 2N) from weights (K, N)."""
        problem = self.problem
        x = weights / problem.gains if problem.eirp else weights @ problem.metric.colour.T
        return _split(x @ self._vectors.conj())

    def from_mainlobe(self, field: Complex) -> Real:
        """Starting points (K, 2N) whose mainlobes are near ``field`` (K, mainlobe samples)."""
        target = np.zeros((len(field), self._ratios.size), complex)
        target[:, : self.mains] = field
        damping = np.tile(self._eigenvalues + 0.1 * self._main_power, 2)
        return (_split(target) @ self.backward / damping).astype(np.float32)

    def start(self, points: Real) -> Runs:
        x = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-30)
        x = np.ascontiguousarray(x, np.float32)
        y = x @ self.forward
        scalars = np.tile([self.rho_scale / self.mains, self._ceiling, 1.0], (len(x), 1))
        return Runs(x, y, np.zeros_like(y), scalars)

    def advance(self, runs: Runs, rhos: Real, tolerance: float = 0.0) -> Real:
        """Iterate with each ρ but the last, which is the next iteration's.

        Returns (iterations, K, 3): the objective on the samples in dB, and the two residuals.
        """
        history = np.empty((rhos.size - 1, len(runs), 3), np.float32)
        problem = self.problem
        done = kernel.iterate(
            self.forward, self.backward, self._eigenvalues, self._ratios, self._unscale,
            self.mains, self._sides, problem.amplitude_floor, not problem.eirp, rhos,
            tolerance / self.unit, runs.x, runs.y, runs.v, runs.scalars, history,
        )  # fmt: skip
        history = history[:done]
        history[..., 0] *= self.unit**2 * (problem.radiator.count if problem.eirp else 1)
        history[..., 0] = decibels(history[..., 0])
        history[..., 1:] *= self.unit
        return history

    def weights(self, runs: Runs, index: int) -> Complex:
        """One run's weights, within the amplitude range."""
        weights = self._whiten @ (self._vectors @ _joined(runs.x[index]))
        ceiling = runs.scalars[index, kernel.CEILING] / self._weight_scale
        return self.problem.allowed(weights, ceiling if self.problem.limits_amplitude else None)

    def promise_db(self, runs: Runs, history: Real) -> Real:
        """How good each run (K,) looks: its recent G0, less a little for broken limits."""
        size = np.hypot(*np.hsplit(runs.y, 2))
        lowest = np.maximum(size[:, : self.mains].min(axis=1), 1e-9)
        side = slice(self.mains, self._sides)
        over = (size[:, side] / self._ratios[side]).max(axis=1, initial=0) / lowest
        promise = history[-10:, :, 0].mean(axis=0) - 0.02 * 20 * np.log10(np.maximum(over, 1))
        if self.problem.limits_amplitude:  # a run that has not reached the limits promises too much
            promise -= 8.7 * history[-1, :, 2] / (self.unit * lowest)
        return promise
