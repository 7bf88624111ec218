"""Moved to ``System.sides``."""

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.lagrangian import penalties
from pgui.synthesis.lagrangian.system import pairs


def magnitudes(
    values: Complex, factors: Real, of_level: Real, of_power: Real, power: float, sides: Real
) -> None:
    terms = penalties.Terms(factors, of_level, of_power, of_level, of_level)
    penalties.magnitudes(pairs(np.ascontiguousarray(values)), terms, power, sides[0], sides[1])
