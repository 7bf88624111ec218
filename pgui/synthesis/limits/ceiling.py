"""A ceiling relative to G0: the power is at most G times each direction's level."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place
from pgui.synthesis.limits.model import CEILING, TINY, Block, PatternLimit, Scale, Units


def emphasis_of(field_levels: Real, units: Units) -> Real:
    """Rows with a low limit are scaled up, as by a lower ρ, which settles deep sidelobes sooner."""
    return (0.9 / field_levels) ** 0.25 if units.balanced else np.ones(field_levels.size)


class Ceiling(PatternLimit):
    def terms(self, scale: Scale) -> tuple[float, float, float]:
        return -scale.strictness / scale.level, 1.0, 0.0

    def block(self, fields: Complex, levels: Real, units: Units) -> Block:
        emphasis = emphasis_of(np.sqrt(levels), units)
        rows = fields * (emphasis / units.field)[:, None].astype(np.float32)
        return Block(CEILING, rows, np.sqrt(levels) * emphasis, emphasis)


@compiled_in_place
def project(size: Real, ratios: Real, reference: float) -> None:
    """Replace each magnitude by the factor that lowers it to at most its ratio × reference."""
    level = np.float32(reference)
    for i in range(size.size):
        size[i] = min(size[i], ratios[i] * level) / max(size[i], TINY)
