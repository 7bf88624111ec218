"""How random errors in amplitude and phase, and dead elements, spread the result."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, Progress, Real, Steps, decibels
from pgui.hardware.builds.draws import blocks_of_builds, share_interval
from pgui.hardware.builds.judge import chunks, tally_steps
from pgui.hardware.builds.readers import element_powers, reader_at
from pgui.hardware.errors import Errors
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.view import View

__all__ = ["Errors", "Spread", "simulate_builds"]

_MOST_GAINS = 12_000_000
"""Builds × angles that are held for the percentiles. Beyond that, the band is of the first ones."""


@dataclass(frozen=True, eq=False)
class Spread:
    """Each build's G0 and oSLL, and along the cut through the beam the 5th and 95th percentile and
    the mean of gain. ``theta_deg`` is that cut's angle: an azimuth, if the beam has an elevation.

    ``mean_power`` is the mean of |F w|², for the nominal weights as given. ``floor_dbi`` is the
    error floor: the mean gain where the weights themselves have a null.
    """

    errors: Errors
    share_met: float
    g0_dbi: Real
    sll_db: Real
    theta_deg: Real
    low_dbi: Real
    high_dbi: Real
    mean_dbi: Real
    mean_power: Real
    floor_dbi: Real

    @property
    def share_interval(self) -> tuple[float, float]:
        """Where the true share lies, with 95% confidence."""
        return share_interval(self.share_met, self.errors.builds)

    def __str__(self) -> str:
        low, high = self.share_interval
        text = (
            f"{self.share_met:.1%} of {self.errors.builds} builds meet the spec ({low:.1%} to "
            f"{high:.1%}). Nine in ten have G0 over {np.percentile(self.g0_dbi, 10):.2f} dBi"
        )
        if np.isnan(self.sll_db).any():
            return f"{text}."
        return (
            f"{text}, and nine in ten have sidelobes under {np.percentile(self.sll_db, 90):.1f} dB."
        )


def error_floor_dbi(
    view: View, weights: Complex, errors: Errors, theta_deg: Real, phi_deg: Real
) -> Real:
    """σ² Σ|wₙ|² |Fₙ|² over the power that the weights radiate."""
    scattered = errors.variance * element_powers(view, np.abs(weights) ** 2, theta_deg, phi_deg)
    return decibels(scattered / view.radiator.radiated(weights))


def _band_steps(
    view: View, weights: Complex, errors: Errors, directions: tuple[Real, Real]
) -> Steps[tuple[Real, Real]]:
    """The gains (M, B) of builds in these directions, and their mean power (M,)."""
    reader = reader_at(view, *directions, on_cut=True)
    drawn = replace(errors, builds=min(errors.builds, _MOST_GAINS // reader.width))
    gains, total = [], np.zeros(reader.width)
    for builds in blocks_of_builds(weights, drawn):
        for part in chunks(builds.shape[1], reader.width):
            yield Progress("Drawing the band", 1.0)
            power = reader.magnitudes(builds[:, part]) ** 2
            total += power.sum(axis=1)
            radiated = view.radiator.radiated(builds[:, part].astype(complex))
            gains.append((power / radiated).astype(np.float32))
    return np.hstack(gains), total / drawn.builds


def simulate_builds(
    problem: Problem,
    weights: Complex,
    errors: Errors,
    angles_deg: Real,
    directions: tuple[Real, Real],
) -> Steps[Spread]:
    """``directions`` are the θ and φ of the band's ``angles_deg``."""
    tally = yield from tally_steps(problem, weights, errors)
    met = tally.within(errors.sll_slack_db)
    if errors.g0_loss_db is not None:
        met &= tally.g0_dbi >= problem.judge(weights).g0_dbi - errors.g0_loss_db - MET_TOLERANCE_DB
    view = problem.layers.spectrum.own
    gains, mean_power = yield from _band_steps(view, weights, errors, directions)
    low, high = decibels(np.percentile(gains, [5, 95], axis=1))
    floor_dbi = error_floor_dbi(view, weights, errors, *directions)
    return Spread(
        errors, float(met.mean()), tally.g0_dbi, tally.sll_db, angles_deg, low, high,
        decibels(gains.mean(axis=1)), mean_power, floor_dbi,
    )  # fmt: skip
