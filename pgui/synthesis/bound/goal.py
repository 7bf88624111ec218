"""What a bound is on, and which weights it holds for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Ints, Real
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.metric import MAX_SUPERGAIN

TOLERANCE = 10 ** (MET_TOLERANCE_DB / 10)
"""Weights that pass a limit by this ratio are still met, so every limit is eased by it."""


@dataclass(frozen=True)
class Goal:
    """The bound is on G0, or with ``eirp`` on the lowest |F w|² over the largest |setting|².

    ``least_gain`` and ``least_eirp`` are required levels of these two, as ratios, or zero. Where
    the array has superdirective modes, a bound on G0 holds for weights whose Σ|w|² is at most
    ``supergain`` times their radiated power.
    """

    eirp: bool = False
    least_gain: float = 0.0
    least_eirp: float = 0.0
    supergain: float = MAX_SUPERGAIN


def balanced(multipliers: Real, of_level: Real, frequency: Ints) -> Real:
    """Multipliers (M,) whose floors weigh at least as much as their ceilings at every frequency.

    Over a band, a ceiling is relative to G0, which lies at or under the floor of its own frequency.
    Only so can the two be set against each other without knowing each frequency's power. The
    floors' multipliers are raised where they fall short, and a frequency with no floor is dropped.

    Args:
        multipliers: One for each inequality.
        of_level: The inequalities' terms in G: negative for a floor.
        frequency: The place of each inequality's frequency in the spectrum.
    """
    is_floor = of_level < 0
    terms = np.abs(of_level) * multipliers
    floors, ceilings = (np.bincount(frequency, terms * side) for side in (is_floor, ~is_floor))
    raised = np.maximum(ceilings / np.maximum(floors, 1e-300), 1)
    kept = np.where(floors > 0, 1.0, 0.0)
    return multipliers * np.where(is_floor, (kept * raised)[frequency], kept[frequency])
