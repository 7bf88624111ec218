"""A required G0 while EIRP is maximized, or a required EIRP while gain is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import Real
from pgui.synthesis.limits.model import Inequalities, Scale
from pgui.synthesis.limits.rows import DenseRows
from pgui.synthesis.margin import Margin

REQUIRED_G0, REQUIRED_EIRP = "the required G0", "the required EIRP"
"""The names of their margins, whose level is the shortfall in dB."""


@dataclass(frozen=True)
class RequiredLevel:
    """The least ``level_db`` of the quantity that is not the objective.

    With ``of_eirp`` it is the EIRP over one element's power limit, and otherwise G0 in dBi.
    """

    level_db: float
    of_eirp: bool

    @property
    def level(self) -> float:
        """As a ratio of power."""
        return float(10 ** (self.level_db / 10))

    def inequalities(self, gains: Real, scale: Scale) -> Inequalities:
        """G ≥ level · P(w); or for EIRP, G ≥ level · |w / gain|² at each of the N ports."""
        need = self.level / scale.level
        if not self.of_eirp:
            rows = DenseRows(np.zeros((1, 1, gains.size), complex))
            return Inequalities(rows, np.zeros((1, 1)), np.ones(1), np.array([-need]))
        rows, ones = DenseRows(np.diag(1 / gains + 0j)[None]), np.ones(gains.size)
        return Inequalities(rows, -need * ones[None], ones, 0 * ones)

    def judge(self, g0_dbi: float, eirp_db: float) -> Margin:
        if self.of_eirp:
            return Margin(REQUIRED_EIRP, self.level_db - eirp_db, 0.0)
        return Margin(REQUIRED_G0, self.level_db - g0_dbi, 0.0)
