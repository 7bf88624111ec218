"""The random errors of a build, and the share of builds that must hold in spite of them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pgui.common import require_range

MOST_BUILDS = 20_000
LEAST_SHARE, HIGHEST_SHARE = 0.01, 0.999
"""Over the second, even the most builds would hold too few failures to count."""


def _check_sizes(errors: Errors | Yield) -> None:
    require_range("The amplitude error", errors.amplitude_db, 0, 10, " dB")
    require_range("The phase error", errors.phase_deg, 0, 180, "°")
    require_range("The share of dead elements", 100 * errors.dead_share, 0, 90, "%")


@dataclass(frozen=True)
class Errors:
    """Independent Gaussian errors (rms), and each port's chance of being dead.

    A build meets the spec if G0 falls by at most ``g0_loss_db`` (None: by any amount), and nothing
    is more than ``sll_slack_db`` over its limit.
    """

    amplitude_db: float = 0.3
    phase_deg: float = 3.0
    dead_share: float = 0.0
    builds: int = 1000
    seed: int = 0
    g0_loss_db: float | None = 0.5
    sll_slack_db: float = 0.0

    def __post_init__(self) -> None:
        _check_sizes(self)
        require_range("The number of builds", self.builds, 10, MOST_BUILDS)
        require_range("The seed", self.seed, 0, 2**32)
        if self.g0_loss_db is not None:
            require_range("The allowed loss of G0", self.g0_loss_db, 0, 30, " dB")
        require_range("The allowed rise of the sidelobes", self.sll_slack_db, 0, 60, " dB")

    @property
    def _sigma(self) -> float:
        """Of the natural logarithm of the amplitude."""
        return self.amplitude_db * math.log(10) / 20

    @property
    def mean(self) -> float:
        """Of the factor by which a weight is off."""
        exponent = (self._sigma**2 - math.radians(self.phase_deg) ** 2) / 2
        return (1 - self.dead_share) * math.exp(exponent)

    @property
    def variance(self) -> float:
        """Of that factor: the σ² of the error floor."""
        return max((1 - self.dead_share) * math.exp(2 * self._sigma**2) - self.mean**2, 0.0)


@dataclass(frozen=True)
class Yield:
    """The ``share`` of builds, from 0.01 to 0.999, that must meet every limit, when each port has
    these independent Gaussian errors (rms) and this chance of being dead."""

    share: float = 0.9
    amplitude_db: float = Errors.amplitude_db
    phase_deg: float = Errors.phase_deg
    dead_share: float = Errors.dead_share

    def __post_init__(self) -> None:
        percents = 100 * self.share, 100 * LEAST_SHARE, 100 * HIGHEST_SHARE
        require_range("The share of builds", round(percents[0], 9), *percents[1:], "%")
        _check_sizes(self)

    @property
    def errors(self) -> Errors:
        """For a tolerance run that judges builds as this request does."""
        return Errors(self.amplitude_db, self.phase_deg, self.dead_share, g0_loss_db=None)

    def scaled(self, factor: float) -> Yield:
        """With the error floor's field about this many times as large, in two digits."""
        sizes = self.amplitude_db * factor, self.phase_deg * factor, self.dead_share * factor**2
        amplitude_db, phase_deg, dead_share = (float(f"{size:.2g}") for size in sizes)
        return replace(self, amplitude_db=amplitude_db, phase_deg=phase_deg, dead_share=dead_share)

    @property
    def errors_text(self) -> str:
        dead = f", with {100 * self.dead_share:g}% dead" if self.dead_share else ""
        return f"{self.amplitude_db:g} dB and {self.phase_deg:g}°{dead}"

    def __str__(self) -> str:
        return f"{100 * self.share:g}% of builds at errors of {self.errors_text}"
