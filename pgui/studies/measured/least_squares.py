"""Each channel's complex error, by least squares on the array's own patterns.

A measurement is y = α Σ e_n w_n F_n + noise, with the weights w and the patterns F known, one
unknown factor α for each measurement, and the errors e shared by all. A weak prior holds e near 1
where the data says nothing, and the posterior's width tells where that is.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.common import Complex, Mask, Progress, Real, Steps

USUAL_ERROR = 0.25
"""The least rms error that a channel is expected to have: about 1.5 dB and 10°."""
TOLD_UNDER = USUAL_ERROR / 2
"""A channel is told if the data narrows its error to this: about 0.8 dB and 5°."""
_OUTLIER_SPREADS = 2.5
"""A channel this many spreads from nominal, such as a dead one, is freed of the prior."""
_USUAL_NOISE = 1e-4
"""The noise power, relative to the peak, that counts as one more sample. It decides only where
there are hardly more samples than channels."""
_PASSES = 4
"""The noise and the prior are estimated anew after each pass, and have settled by then."""
_FACTOR_STEPS, _SETTLED = 200, 1e-9


@dataclass(frozen=True, eq=False)
class Observation:
    """``measured`` (M,) samples in the order of their sweeps, and the ``model`` (M, N): each
    channel's share of the predicted field in them."""

    model: Complex
    measured: Complex

    @cached_property
    def gram(self) -> Complex:
        return self.model.conj().T @ self.model

    @cached_property
    def projection(self) -> Complex:
        return self.measured @ self.model.conj()

    def factor(self, errors: Complex) -> complex:
        """The α that fits best with these errors."""
        return complex(np.vdot(errors, self.projection) / np.vdot(errors, self.gram @ errors).real)

    def residual(self, errors: Complex) -> Complex:
        return self.measured - self.factor(errors) * (self.model @ errors)

    def noise_variance(self, errors: Complex, fitted: float) -> float:
        """Of one sample, where the fit has used up ``fitted`` degrees of freedom.

        Reflections and faults of the model are alike in neighbouring samples, so they do not
        average out as noise does. The variance is raised by as much as the residual is correlated.
        """
        residual = self.residual(errors)
        power = float(np.vdot(residual, residual).real)
        usual = _USUAL_NOISE * float(np.abs(self.measured).max()) ** 2
        alike = abs(np.vdot(residual[:-1], residual[1:])) / (power + usual)
        repeats = min((1 + alike) / (1 - alike), max(residual.size / max(fitted, 1), 1))
        return float(repeats * (power + usual) / (max(residual.size - fitted, 0) + 1))


@dataclass(frozen=True, eq=False)
class Estimate:
    """The ``errors`` (N,), their rms ``uncertainty`` as complex numbers, and which are ``told``."""

    errors: Complex
    uncertainty: Real
    told: Mask


def _common_factor(errors: Complex, usable: Mask) -> complex:
    """The mean gain in dB and the mean phase of the usable channels, as one factor."""
    chosen = errors[usable] if usable.any() else errors
    heading = np.exp(1j * np.angle(np.sum(chosen / np.abs(chosen))))
    return complex(heading * np.exp(np.log(chosen / heading).mean()))


def _solve(
    observations: Sequence[Observation], noise: Real, prior: Real, factors: Complex
) -> tuple[Complex, Complex]:
    """The errors, and their covariance, for the given noise variances and prior variances.

    The first factor is held, and the others and the errors are fitted to each other in turn.
    """
    shares = np.abs(factors) ** 2 / noise
    information = sum(share * each.gram for share, each in zip(shares, observations, strict=True))
    covariance = np.linalg.inv(information + np.diag(1 / prior))
    projections = np.array([each.projection for each in observations]).T
    for _ in range(_FACTOR_STEPS if len(observations) > 1 else 1):
        errors = covariance @ (projections @ (shares / factors) + 1 / prior)
        found = np.array([each.factor(errors) for each in observations])
        found *= factors[0] / found[0]
        factors, change = found, np.abs(found / factors - 1).max()
        if change < _SETTLED:
            break
    return errors, covariance


def estimate_steps(observations: Sequence[Observation], dead_under: float) -> Steps[Estimate]:
    """The errors, without their common gain and phase.

    Channels whose error is weaker than ``dead_under`` do not count towards those two.
    """
    count = observations[0].model.shape[1]
    errors, prior = np.ones(count, complex), np.ones(count)
    noise = np.array([_USUAL_NOISE * np.abs(each.measured).max() ** 2 for each in observations])
    for number in range(_PASSES):
        yield Progress("Fitting the channels", number / _PASSES)
        factors = np.array([each.factor(errors) for each in observations])
        if not number:  # an array that was never calibrated hardly resembles its prediction
            sizes = [
                np.linalg.norm(o.measured) / np.linalg.norm(o.model.sum(axis=1))
                for o in observations
            ]
            factors = np.array(sizes) * np.exp(1j * np.angle(factors))
        errors, covariance = _solve(observations, noise, prior, factors)
        variance = covariance.diagonal().real
        fitted = float(np.sum(1 - variance / prior)) / len(observations)
        noise = np.array([each.noise_variance(errors, fitted) for each in observations])
        informed = variance < prior / 2
        common = _common_factor(errors, informed & (np.abs(errors) > dead_under))
        errors, uncertainty = errors / common, np.sqrt(variance) / abs(common)
        departure = np.abs(errors - 1)
        typical = np.median(departure[informed]) / np.sqrt(np.log(2)) if informed.any() else 0.0
        spread = max(float(typical), USUAL_ERROR)
        prior = np.where(departure > _OUTLIER_SPREADS * spread, max(1.0, spread**2), spread**2)
    told = uncertainty < TOLD_UNDER * np.maximum(np.abs(errors), 1)
    common = _common_factor(errors, told & (np.abs(errors) > dead_under))
    return Estimate(errors / common, uncertainty / abs(common), told)
