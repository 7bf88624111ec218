"""A study of failed elements as it is saved. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.studies.saving import requests
from pgui.studies.saving.record import Record, restored_steps
from pgui.studies.saving.saved_result import Kept

if TYPE_CHECKING:
    from pgui.studies.failures.study import Failures


@dataclass(frozen=True, eq=False)
class FailureRecord(Record):
    """``asked`` are the designs of the beams of these ``names``, and ``healthy`` their weights with
    no failure. ``reoptimized`` is the named ``beam`` without the failed ``ports``. If the single
    failures were ``ranked``, they are ranked again."""

    kind = "failures"

    names: tuple[str, ...]
    asked: tuple[Design, ...]
    healthy: tuple[Kept, ...]
    ports: tuple[str, ...]
    beam: str
    reoptimized: Kept
    ranked: bool = True

    def __post_init__(self) -> None:
        whole = len(self.names) == len(self.asked) == len(self.healthy)
        if not (whole and self.ports and self.beam in self.names):
            raise ValueError("a study of failures lacks a beam or its failed ports")

    @classmethod
    def of(cls, study: Failures) -> Self:
        beams = study.beam_names, study.requests, tuple(map(Kept.of, study.all_healthy))
        shown = study.ports, study.beam, Kept.of(study.reoptimized)
        return cls(*beams, *shown, bool(study.ranking)).knowing(study)

    @property
    def design(self) -> Design:
        return self.asked[self.names.index(self.beam)]

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        return [] if design in self.asked else super().differences(design)

    def differences_from(
        self, designs: Mapping[str, Design], weights: Mapping[str, Complex]
    ) -> list[str]:
        """What keeps it from holding for these beams, some of which have ``weights``."""
        if set(designs) != set(self.names):
            return ["list of beams"]
        for name, asked, kept in zip(self.names, self.asked, self.healthy, strict=True):
            if found := requests.differences(asked, designs[name]):
                return found
            comparable = name in weights and kept.design == asked
            if comparable and not np.allclose(kept.weights, weights[name], rtol=0, atol=1e-9):
                return ["weights"]
        return []

    def _recompute(self) -> Steps[Failures]:
        from pgui.studies.failures.ranking import ranking_steps
        from pgui.studies.failures.study import judge_steps

        *healthy, reoptimized = yield from restored_steps([*self.healthy, self.reoptimized])
        ranking = (yield from ranking_steps(self.names, healthy)) if self.ranked else []
        beams = self.asked, self.names, healthy
        return (yield from judge_steps(*beams, ranking, self.ports, self.beam, reoptimized))
