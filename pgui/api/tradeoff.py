"""The trade-off of gain against EIRP."""

from __future__ import annotations

from collections.abc import Iterable

from pgui.common import finish
from pgui.design import Design
from pgui.studies.tradeoff.study import USUAL_POINTS, Tradeoff, tradeoff_steps


def tradeoff(
    design: Design, points: int = USUAL_POINTS, *, g0_dbi: Iterable[float] | None = None
) -> Tradeoff:
    """Find the highest EIRP at each G0, from the weights for gain to those for EIRP.

    Args:
        design: The request. Its own objective, required G0 and required EIRP are set aside.
        points: How many solves to make, the two ends included.
        g0_dbi: The required levels of G0 between the ends, in place of evenly chosen ones.
    """
    levels = None if g0_dbi is None else [float(level) for level in g0_dbi]
    return finish(tradeoff_steps(design, points, levels))
