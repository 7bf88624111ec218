"""The floor: in the mainlobe the power is at least G times each direction's level."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place
from pgui.synthesis.limits.model import FLOOR, TINY, Block, PatternLimit, Scale, Units

NO_PHASE = np.float32(-1)
"""The projection's factor for a field of zero, which is raised to the floor along the real axis."""


class Floor(PatternLimit):
    def terms(self, scale: Scale) -> tuple[float, float, float]:
        return 1 / scale.level, -1.0, 0.0

    def block(self, fields: Complex, levels: Real, units: Units) -> Block:
        scale = 1 / (units.field * np.sqrt(levels))
        ones = np.ones(levels.size)
        return Block(FLOOR, fields * scale[:, None].astype(np.float32), ones, ones)


@compiled_in_place
def project(size: Real, g0: float) -> None:
    """Replace each magnitude by the factor that raises it to at least g0."""
    level = np.float32(g0)
    for i in range(size.size):
        size[i] = max(size[i], level) / size[i] if size[i] > TINY else NO_PHASE
