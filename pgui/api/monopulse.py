"""A difference beam against a sum beam."""

from __future__ import annotations

from pgui.common import finish
from pgui.design import Design
from pgui.result import Result
from pgui.studies.monopulse.study import Monopulse, monopulse_steps


def monopulse(difference: Design | Result, sum_beam: Design | Result | None = None) -> Monopulse:
    """Form the ratio Δ/Σ along a difference beam's axis. What has no weights is solved.

    Args:
        difference: A design with the shape "difference", or its result.
        sum_beam: Another beam on the same array. By default, a pencil beam under the same limits.
    """
    return finish(monopulse_steps(difference, sum_beam))
