"""Set the kernel up for a problem once, then start, advance and read any number of runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, InputError, Ints, Real, decibels
from pgui.native import eigh
from pgui.synthesis.admm import kernel
from pgui.synthesis.limits.model import Block, Units
from pgui.synthesis.problem import PATTERN_LIMITS, Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN
from pgui.synthesis.sizes import check_fields

MAX_FIELDS = 30_000_000
"""The most samples × elements that one set-up may hold."""
_FIT_DAMPING = 0.1
"""Of the floor's largest eigenvalue: a start is fitted to a mainlobe without its weakest modes."""
_RECENT = 10
"""Iterations over which a run's G0 is averaged, as it flutters from one to the next."""
_COST_OF_EXCESS = 0.02
"""dB of G0 that it takes, typically, to bring a ceiling down by a dB."""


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


def _split(values: Complex) -> Real:
    return np.ascontiguousarray(np.hstack([values.real, values.imag]), np.float32)


def _as_real(matrix: Complex) -> Real:
    """The real matrix that acts on split row vectors as this one does on complex ones."""
    rows, columns = matrix.shape
    real = np.empty((2, rows, 2, columns), np.float32)
    real[0, :, 0] = real[1, :, 1] = matrix.real
    real[0, :, 1], real[1, :, 0] = matrix.imag, -matrix.imag
    return real.reshape(2 * rows, 2 * columns)


def _units(
    problem: Problem, whiten: Complex, fields: Complex, at: Samples, balanced: bool
) -> Units:
    """Scale the floor's whitened fields (P, M, N) to a mean square of 1."""
    rows = fields.reshape(-1, fields.shape[2])
    strength = np.linalg.norm(fields, axis=(0, 2))
    if not strength.min() > 1e-6 * strength.max():
        raise InputError(
            f"The elements radiate nothing at θ = {at.theta_deg[strength.argmin()]:.4g}° in this "
            "polarization, and the mainlobe includes it. Narrow the beam, or steer it less."
        )
    field = float(np.sqrt(np.mean(strength**2 / at.level) / rows.shape[1]))
    gram = rows @ rows.conj().T if len(rows) < rows.shape[1] else rows.conj().T @ rows
    # For a shaped floor, that of a flat one with the same power: its low rows would overstate it.
    largest = float(np.linalg.eigvalsh(gram)[-1] / at.level.mean())
    per_norm = np.mean((problem.metric.scale * problem.amplitude.gains) ** 2)
    per_norm = float(per_norm) if problem.amplitude.eirp else 1.0
    return Units(
        whiten, per_norm, field, largest / field**2, largest / len(at) / per_norm, balanced
    )


class Admm:
    """The factorized problem on a set of samples. Each kind of limit is one block of its rows."""

    def __init__(self, problem: Problem, samples: Samples, balanced: bool = True) -> None:
        count, amplitude = problem.radiator.count, problem.amplitude
        check_fields(count, len(samples), MAX_FIELDS)
        self.problem, self.mainlobe = problem, samples[samples.demand == MAIN]
        whiten = np.diag(amplitude.gains + 0j) if amplitude.eirp else problem.metric.whiten
        table = problem.layers.table(samples)
        fields = table @ whiten.astype(np.complex64)
        floor_fields = fields[:, samples.demand == MAIN]
        self.units = units = _units(problem, whiten, floor_fields, self.mainlobe, balanced)
        kinds = np.array([demand.kind for demand in problem.zones.demands])[samples.demand]
        blocks = [
            limit.block(fields[:, kinds == kind], samples.level[kinds == kind], units)
            for kind, limit in PATTERN_LIMITS.items()
        ]
        blocks += [limit.block(units) for limit in problem.port_limits]
        if amplitude.limited:
            blocks.append(amplitude.block(units))
            self._setting_scale = amplitude.scale(units)
        self._factorize(blocks)

    def _factorize(self, blocks: list[Block]) -> None:
        layout, first = [], 0
        for block in blocks:
            parts, size, count = block.rows.shape
            layout.append((block.projection, first, size, parts if block.pooled else 1))
            first += parts * size
        self._layout = np.array(layout, np.intp)
        rows = np.vstack([block.rows.reshape(-1, count) for block in blocks])
        ratios = np.concatenate([np.tile(block.ratios, len(block.rows)) for block in blocks])
        emphasis = np.concatenate([np.tile(block.emphasis, len(block.rows)) for block in blocks])
        self._ratios, self._unscale = ratios.astype(np.float32), (emphasis**-2).astype(np.float32)
        values, vectors = eigh(rows.conj().T @ rows)
        self._eigenvalues = np.maximum(values, 1e-12).astype(np.float32)
        self._vectors = vectors.astype(complex)
        rows = rows @ vectors
        self.backward, self.forward = _as_real(rows.conj()), _as_real(rows.T)

    @property
    def work(self) -> int:
        """Rows × elements: what one iteration of one run costs."""
        return self.forward.size // 4

    @property
    def rho_scale(self) -> float:
        """The ρ at which the duals, whose sum is 1, shift the mainlobe by about g0."""
        return float(np.sqrt(self.units.floor_power * len(self.mainlobe)))

    def from_weights(self, weights: Complex) -> Real:
        """Starting points (K, 2N) from weights (K, N)."""
        amplitude, metric = self.problem.amplitude, self.problem.metric
        x = weights / amplitude.gains if amplitude.eirp else weights @ metric.colour.T
        return _split(x @ self._vectors.conj())

    def from_phases(self, phases: Real) -> Real:
        """Starting points (K, 2N) whose mainlobes have about these phases (K, M).

        A second polarization of unequal elements takes the opposite phases, to fill the dips.
        """
        layers = self.problem.layers
        signs, centre = (
            (1, 1 if layers.radiator.shared else -1),
            layers.centre_phases(self.mainlobe),
        )
        parts = zip(signs, centre, strict=False)
        field = np.hstack([np.exp(1j * sign * phases) * turn for sign, turn in parts])
        target = np.zeros((len(field), self._ratios.size), complex)
        target[:, : field.shape[1]] = field
        damping = np.tile(self._eigenvalues + _FIT_DAMPING * self.units.floor_power, 2)
        return (_split(target) @ self.backward / damping).astype(np.float32)

    def start(self, points: Real) -> Runs:
        x = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-30)
        x = np.ascontiguousarray(x, np.float32)
        y = x @ self.forward
        first = self.rho_scale / len(self.mainlobe), self.problem.amplitude.typical(self.units), 1.0
        return Runs(x, y, np.zeros_like(y), np.tile(first, (len(x), 1)))

    def advance(self, runs: Runs, rhos: Real, tolerance: float = 0.0) -> Real:
        """Iterate with each ρ but the last, which is the next iteration's.

        Returns (iterations, K, 3): the objective on the samples in dB, and the two residuals.
        """
        history = np.empty((rhos.size - 1, len(runs), 3), np.float32)
        amplitude, unit = self.problem.amplitude, self.units.field
        done = kernel.iterate(
            self.forward, self.backward, self._eigenvalues, self._ratios, self._unscale,
            self._layout, amplitude.floor, not amplitude.eirp, rhos, tolerance / unit,
            runs.x, runs.y, runs.v, runs.scalars, history,
        )  # fmt: skip
        history = history[:done]
        history[..., 0] *= unit**2 * (amplitude.gains.size if amplitude.eirp else 1)
        history[..., 0] = decibels(history[..., 0])
        history[..., 1:] *= unit
        return history

    def unlimited_weights(self, runs: Runs) -> Complex:
        """Every run's weights (K, N), which may lie a little outside the amplitude range."""
        real, imag = runs.x.reshape(len(runs), 2, -1).transpose(1, 0, 2)
        return (real + 1j * imag) @ self._vectors.T @ self.units.whiten.T

    def weights(self, runs: Runs, index: int) -> Complex:
        """One run's weights, within the amplitude range."""
        amplitude = self.problem.amplitude
        weights = self.unlimited_weights(runs[index : index + 1])[0]
        if not amplitude.limited:
            return weights / (amplitude.largest(weights) or 1)
        return amplitude.allowed(weights, runs.scalars[index, kernel.LARGEST] / self._setting_scale)

    def _sizes(self, runs: Runs, block: int) -> Real:
        """The magnitudes (K, M) of one block's samples, over their ratios."""
        _, first, size, parts = self._layout[block]
        values = runs.y.reshape(len(runs), 2, -1)[..., first : first + parts * size]
        power = (values**2).reshape(len(runs), 2 * parts, size).sum(axis=1)
        return np.sqrt(power) / self._ratios[first : first + size]

    def estimate_db(self, runs: Runs, history: Real) -> Real:
        """The estimated objective (K,): each run's recent G0, less a little for broken limits."""
        lowest = np.maximum(self._sizes(runs, kernel.FLOORS).min(axis=1), 1e-9)
        over = self._sizes(runs, kernel.CEILINGS).max(axis=1, initial=0) / lowest
        estimate = history[-_RECENT:, :, 0].mean(axis=0)
        estimate -= _COST_OF_EXCESS * 20 * np.log10(np.maximum(over, 1))
        if self._layout[kernel.CEILINGS + 1 :, 2].any():
            # A run that has not reached the other limits is overestimated, by its residual.
            estimate -= 20 / np.log(10) * history[-1, :, 2] / (self.units.field * lowest)
        return estimate

    def peak_db(self, runs: Runs) -> Real:
        """The power (K,) of each run's largest setting at ‖x‖ = 1, which is G0 less the EIRP."""
        settings = np.abs(self.unlimited_weights(runs)) / self.problem.amplitude.gains
        return 2 * decibels(settings.max(axis=1))
