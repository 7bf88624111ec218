"""What the solvers report as they go, and the record of the stages that ran."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from pgui.common import Complex, Progress, Real


class Stage(StrEnum):
    """The stages of a solve, each as the words that a status line shows."""

    COMPILING = "Compiling the solver; the first run takes a few seconds"
    SETTING_UP = "Setting up"
    PREVIEW = "Following"
    MULTISTART = "Searching"
    REFINEMENT = "Refining"
    FIXED_GRID = "Iterating"
    CODES = "Searching the codes"


@dataclass(frozen=True, eq=False)
class Iterations(Progress):
    """A batch of iterations of the leading run.

    ``history`` (iterations, 3) holds the objective on the samples in dB, and the residuals of the
    mainlobe and of the other limits. ``weights`` (N,) are that run's after the batch.
    """

    history: Real = field(default_factory=lambda: np.empty((0, 3)))
    weights: Complex = field(default_factory=lambda: np.empty(0, complex))


@dataclass(frozen=True)
class StageRecord:
    """One stage of a solve that has run.

    Attributes:
        stage: Which one.
        detail: How it ran and why, in words.
        objective: "gain" or "eirp": what this stage maximized.
        objective_db: What it reached: G0 in dBi, or the EIRP over one element's power limit. After
            a multistart it is an estimate.
        met: Whether its weights meet the limits; None where they were not judged.
        seconds: How long it took.
    """

    stage: Stage
    detail: str
    objective: str
    objective_db: float
    met: bool | None
    seconds: float

    def __str__(self) -> str:
        figure = "EIRP {:.3f} dB over one element" if self.objective == "eirp" else "G0 {:.3f} dBi"
        verdict = {None: "estimated", True: "met", False: "not met"}[self.met]
        name = self.stage.name.replace("_", " ").capitalize()
        reached = figure.format(self.objective_db)
        return f"{name} ({self.detail}): {reached}, {verdict}, {self.seconds:.3f} s"


@dataclass(frozen=True, kw_only=True)
class StageEnded(Progress):
    """The progress that ends a stage."""

    record: StageRecord
