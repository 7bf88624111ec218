"""Solving a request, judging weights, and proving a bound."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from pgui.common import finish
from pgui.design import Design
from pgui.result import Bound, Result


def solve(design: Design) -> Result:
    """Find the best weights. Check ``Result.met``: a request that is not met raises nothing.

    Args:
        design: The array, the beam that is asked of it, and the hardware.
    """
    from pgui.solving import solve_steps

    return finish(solve_steps(design))


def evaluate(design: Design, weights: ArrayLike) -> Result:
    """Judge your own weights against a request.

    Args:
        design: The array and the request.
        weights: The complex weight (N,) that is fed to each port, at any common scale.
    """
    from pgui import solving

    return solving.evaluate(design, np.asarray(weights, complex), "given weights")


def bound(result: Result) -> Bound:
    """Prove how high G0, or for that objective EIRP, can be for any weights that meet the request.

    Args:
        result: The result whose request is bounded, and whose distance from the bound is given.
    """
    from pgui.studies.proof import bound_steps

    return finish(bound_steps(result))
