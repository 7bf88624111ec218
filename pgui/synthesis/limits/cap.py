"""A ceiling in dBi: the power is at most P(w) times each direction's level, whatever G0 is."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.native import compiled_in_place
from pgui.synthesis.limits import ceiling
from pgui.synthesis.limits.model import CAP, Block, PatternLimit, Scale, Units


class Cap(PatternLimit):
    unit = "dBi"

    def terms(self, scale: Scale) -> tuple[float, float, float]:
        return -scale.strictness / scale.power, 0.0, 1 / scale.power

    def block(self, fields: Complex, levels: Real, units: Units) -> Block:
        emphasis = ceiling.emphasis_of(np.sqrt(levels / units.highest_level), units)
        rows = fields * (emphasis / units.field)[:, None].astype(np.float32)
        ratios = np.sqrt(levels * units.power_per_norm) * emphasis / units.field
        return Block(CAP, rows, ratios, emphasis)


@compiled_in_place
def project(size: Real, ratios: Real, x: Real) -> None:
    """As a ceiling whose reference is ‖x‖."""
    square = np.float32(0)
    for i in range(x.size):
        square += x[i] * x[i]
    ceiling.project(size, ratios, np.sqrt(square))
