"""The figures of the best weights that a long solve has reached so far."""

from __future__ import annotations

import time

import numpy as np

from pgui.common import Complex
from pgui.design import Design
from pgui.result import Result
from pgui.solving.assessment import outline
from pgui.solving.problems import problem_of

_QUIET_SECONDS = 0.7
"""A solve that is over sooner needs no figures on the way, and pays nothing for them."""
_LEAST_PAUSE_SECONDS, _LARGEST_SHARE = 0.4, 0.05
"""Weights are judged at most this often, and in at most this share of the solve's time."""


class BestSoFar:
    """Watches the solve of ``design``. ``result`` is rough, and never for export."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._due = time.monotonic() + _QUIET_SECONDS
        self._rank = (False, False, -np.inf)
        self.result: Result | None = None

    def consider(self, active: Complex) -> Result | None:
        """Judge these weights of the active ports if there is time, and give the best so far."""
        started = time.monotonic()
        if started < self._due or not np.abs(active).max() > 0:
            return self.result
        problem = problem_of(self._design)
        active = problem.amplitude.allowed(active)
        active = active / np.abs(active).max()
        verdict = problem.judge(active)
        if verdict.rank > self._rank:
            self._rank, self.result = verdict.rank, outline(self._design, problem, active, verdict)
        ended = time.monotonic()
        self._due = ended + max((ended - started) / _LARGEST_SHARE, _LEAST_PAUSE_SECONDS)
        return self.result
