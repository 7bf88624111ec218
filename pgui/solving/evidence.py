"""All that is known of a set of weights while their figures, rows and warnings are made."""

from __future__ import annotations

from dataclasses import dataclass, field

from pgui.antenna.scattering import ActiveMatch
from pgui.common import Complex
from pgui.design import Design
from pgui.result import Result
from pgui.solving.yields.share import Share
from pgui.synthesis.margin import Place
from pgui.synthesis.problem import Judgement, Problem


@dataclass(frozen=True, eq=False)
class Evidence:
    """``result`` holds the figures found so far, and ``verdict`` the margin of every limit.

    ``active`` are the weights of the ports that are on, with the largest at 1. G0 is found at
    ``lowest_at``. ``matches`` are the active reflections by frequency, where there are
    S-parameters, and ``share`` is the Monte Carlo run of a yield request.
    """

    result: Result
    problem: Problem
    verdict: Judgement
    active: Complex
    lowest_at: Place = field(default_factory=Place)
    matches: dict[float | None, ActiveMatch] = field(default_factory=dict)
    share: Share | None = None

    @property
    def design(self) -> Design:
        return self.result.design
