"""Smaller errors that are worth a try, where a share of builds is out of reach."""

from __future__ import annotations

from pgui.design import Design
from pgui.hardware.errors import Yield
from pgui.solving.problems import problem_of
from pgui.solving.yields.margins import Margins

_RUNG, _RUNGS, _LAST_RESORT = 0.93, 15, 0.1
"""Each rung's errors over those of the one above, the rungs, and the last one over the first."""


def smaller_errors(design: Design) -> list[Yield]:
    """The largest first. They begin where the estimated margin takes a whole ceiling, so that a few
    solves find the largest that will do, however far off the request is."""
    if (asked := design.yield_request) is None or not asked.errors.variance:
        return []
    problem = problem_of(design)
    depth = float(Margins(problem, asked.errors).needed(asked.share).max())
    first = min(_RUNG, 1 / max(depth, 1))
    factors = [*(first * _RUNG**rung for rung in range(_RUNGS)), first * _LAST_RESORT]
    return [each for each in dict.fromkeys(map(asked.scaled, factors)) if each != asked]
