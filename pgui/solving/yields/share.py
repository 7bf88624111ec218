"""The share of builds that a result reports: from draws that no search has seen."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, Steps
from pgui.hardware.builds.draws import share_interval
from pgui.hardware.builds.judge import Tally, tally_steps
from pgui.hardware.builds.readers import lobe_widths
from pgui.hardware.errors import MOST_BUILDS, Errors, Yield
from pgui.hardware.tolerance import error_floor_dbi
from pgui.result import Result
from pgui.synthesis.problem import Problem

TUNING, _VERDICT, _IN_DOUBT = (1,), (2,), (3,)
"""Streams of builds, apart from each other and from those of any tolerance run."""
_MORE_IN_DOUBT = 3
"""Where the share asked lies within the confidence interval, so many times the builds are added."""
_FEWEST_BUILDS, _USUAL_BUILDS, _FEWEST_FAILURES = 1000, 8000, 40
_AFFORDABLE_LOBES = 600_000
"""Builds × lobes × frequencies that take about as long as a solve."""
_OWN_DRAWS, _Z_99 = 1000, 2.33
"""The aim is so high that 99 in 100 runs of this many builds reach the share asked."""
_LEAST_FAILING = 0.3
"""But it leaves this share of the failures that are allowed."""
_ON_SKY = 4
"""A lobe of the sky takes so many times the samples of one on a cut."""


def errors_for(problem: Problem, request: Yield) -> Errors:
    """With as many builds as this problem affords, and enough to count the failures."""
    across = 2 / lobe_widths(problem.radiator)
    lobes = across.max() if problem.zones.on_cut else _ON_SKY * across.prod()
    affordable = _AFFORDABLE_LOBES / lobes / len(problem.layers.spectrum.frequencies_hz)
    fewest = max(_FEWEST_BUILDS, _FEWEST_FAILURES / (1 - request.share))
    builds = min(max(min(affordable, _USUAL_BUILDS), fewest), MOST_BUILDS)
    return replace(request.errors, builds=int(round(builds, -2)))


def aim_for(request: Yield, builds: int) -> float:
    """Over the share asked, by the uncertainty of so many builds and of the engineer's own."""
    _, aim = share_interval(request.share, 1 / (1 / builds + 1 / _OWN_DRAWS), _Z_99)
    return min(aim, 1 - _LEAST_FAILING * (1 - request.share))


@dataclass(frozen=True, eq=False)
class Share:
    """``floor_dbi`` is the highest error floor on the cut. Where the share asked is missed,
    ``floor_share`` would hold if the weights themselves had no sidelobes at all."""

    request: Yield
    tally: Tally
    floor_dbi: float
    floor_share: float | None

    @property
    def met(self) -> bool:
        return self.tally.share_met >= self.request.share

    def added_to(self, result: Result) -> Result:
        return replace(
            result,
            met=result.met and self.met,
            share_met=self.tally.share_met,
            share_interval=self.tally.share_interval,
            g0_kept_dbi=float(np.quantile(self.tally.g0_dbi, 1 - self.request.share)),
            error_floor_db=self.floor_dbi - result.g0_dbi,
        )

    def concern(self, g0_dbi: float) -> str | None:
        share, asked = self.tally.share_met, f"{100 * self.request.share:g}%"
        if self.met:
            low, high = self.tally.share_interval
            doubt = f"The share of builds may be under {asked}. It is from {low:.1%} to {high:.1%}."
            return doubt if low < self.request.share else None
        if self.floor_share is None or self.floor_share >= self.request.share:
            return f"Not met: {share:.1%} of builds meet the limits, where {asked} is asked."
        return (
            f"Not met: the error floor makes {asked} of builds impossible at this G0. It lies at "
            f"{self.floor_dbi - g0_dbi:.1f} dB, so even weights with no sidelobes at all would "
            f"hold in only {self.floor_share:.1%} of builds."
        )


def share_steps(problem: Problem, request: Yield | None, weights: Complex) -> Steps[Share | None]:
    if request is None:
        return None
    weights, errors = weights / np.abs(weights).max(), errors_for(problem, request)
    tally = yield from tally_steps(problem, weights, errors, _VERDICT)
    low, high = tally.share_interval
    if low < request.share < high:
        more = replace(errors, builds=min(_MORE_IN_DOUBT * errors.builds, MOST_BUILDS))
        tally = Tally.joined([tally, (yield from tally_steps(problem, weights, more, _IN_DOUBT))])
    floor_share = None
    if tally.share_met < request.share:
        floor = yield from tally_steps(problem, weights, errors, _VERDICT, floor_only=True)
        floor_share = floor.share_met
    view, radiator = problem.layers.spectrum.own, problem.radiator
    theta_deg = np.arange(*radiator.cut_range_deg)
    phi_deg = np.full(theta_deg.size, radiator.cut_phi_deg)
    floor_dbi = float(error_floor_dbi(view, weights, errors, theta_deg, phi_deg).max())
    return Share(request, tally, floor_dbi, floor_share)
