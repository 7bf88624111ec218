"""A difference beam with its sum beam, as they are saved. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.studies.monopulse.study import Monopulse, monopulse_of
from pgui.studies.saving.record import Record, restored_steps
from pgui.studies.saving.saved_result import Kept


@dataclass(frozen=True, eq=False)
class MonopulseRecord(Record):
    """The weights of both beams, and the name of the sum beam that was chosen."""

    kind = "monopulse"

    difference: Kept
    sum: Kept
    sum_name: str

    def __post_init__(self) -> None:
        if not self.difference.design.beam.is_difference:
            raise ValueError("a study of monopulse has no difference beam")

    @classmethod
    def of(cls, study: Monopulse) -> Self:
        return cls(Kept.of(study.difference), Kept.of(study.sum), study.sum_name).knowing(study)

    @property
    def design(self) -> Design:
        return self.difference.design

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        """It holds for either of its two beams."""
        own = self.sum if design == self.sum.design else self.difference
        changed = [] if own is self.sum else super().differences(design, weights)
        same = weights is None or bool(changed) or np.allclose(weights, own.weights)
        return changed if same else ["weights"]

    def _recompute(self) -> Steps[Monopulse]:
        difference, sum_beam = yield from restored_steps([self.difference, self.sum])
        return monopulse_of(difference, sum_beam, self.sum_name)
