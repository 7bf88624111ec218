"""How random errors in amplitude and phase, and dead elements, spread the result."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Progress, Real, Steps, decibels, require_range
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.cut import FineCut


@dataclass(frozen=True)
class Errors:
    """Independent Gaussian errors (rms), and each element's chance of being dead.

    A build meets the spec if G0 falls by at most ``g0_loss_db``, and no sidelobe or keep-out is
    more than ``sll_slack_db`` over its limit.
    """

    amplitude_db: float = 0.3
    phase_deg: float = 3.0
    dead_share: float = 0.0
    builds: int = 1000
    seed: int = 0
    g0_loss_db: float = 0.5
    sll_slack_db: float = 0.0

    def __post_init__(self) -> None:
        require_range("The amplitude error", self.amplitude_db, 0, 10, " dB")
        require_range("The phase error", self.phase_deg, 0, 180, "°")
        require_range("The share of dead elements", self.dead_share, 0, 0.9)
        require_range("The number of builds", self.builds, 10, 20_000)
        require_range("The seed", self.seed, 0, 2**32)
        require_range("The allowed loss of G0", self.g0_loss_db, 0, 30, " dB")
        require_range("The allowed rise of the sidelobes", self.sll_slack_db, 0, 60, " dB")


@dataclass(frozen=True, eq=False)
class Spread:
    """Each build's G0 and oSLL, and on the cut the 5th and 95th percentile and the mean of gain.

    ``mean_power`` is the mean of |F w|², for the nominal weights as given.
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

    def __str__(self) -> str:
        text = (
            f"{self.share_met:.1%} of {self.errors.builds} builds meet the spec. Nine in ten have "
            f"G0 over {np.percentile(self.g0_dbi, 10):.2f} dBi"
        )
        if np.isnan(self.sll_db).any():
            return f"{text}."
        return (
            f"{text}, and nine in ten have sidelobes under {np.percentile(self.sll_db, 90):.1f} dB."
        )


def simulate_builds(problem: Problem, weights: Complex, errors: Errors) -> Steps[Spread]:
    random = np.random.default_rng(errors.seed)
    fine = problem.layers.spectrum.own.kept(FineCut)
    stride = 1 + fine.theta_deg.size // 4000
    theta = fine.theta_deg[::stride]
    gains = np.empty((errors.builds, theta.size), np.float32)
    g0, sll, excess = np.empty((3, errors.builds))
    total = np.zeros(theta.size)
    for build in range(errors.builds):
        yield Progress("Simulating builds", build / errors.builds)
        level, turn = random.standard_normal((2, weights.size))
        alive = random.random(weights.size) >= errors.dead_share
        built = weights * alive * 10 ** (errors.amplitude_db * level / 20)
        built = built * np.exp(1j * np.radians(errors.phase_deg) * turn)
        power = fine.probe.power(built)[::stride]
        total += power
        gains[build] = power / problem.radiator.radiated(built)
        verdict = problem.judge(built, exact=False)
        g0[build], excess[build] = verdict.g0_dbi, verdict.excess_db
        sll[build] = np.nan if verdict.sll_db is None else verdict.sll_db
    met = g0 >= problem.judge(weights).g0_dbi - errors.g0_loss_db - MET_TOLERANCE_DB
    met &= excess <= errors.sll_slack_db + MET_TOLERANCE_DB
    low, high = decibels(np.percentile(gains, [5, 95], axis=0))
    mean = decibels(gains.mean(axis=0))
    return Spread(errors, float(met.mean()), g0, sll, theta, low, high, mean, total / errors.builds)
