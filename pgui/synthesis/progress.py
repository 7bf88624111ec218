"""What the solvers report as they go."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pgui.common import Complex, Progress, Real


@dataclass(frozen=True, eq=False)
class Iterations(Progress):
    """A batch of iterations of the leading run.

    ``history`` (iterations, 3) holds G0 on the samples in dB, and the residuals of the mainlobe and
    of the other limits. ``weights`` (N,) are that run's after the batch.
    """

    history: Real = field(default_factory=lambda: np.empty((0, 3)))
    weights: Complex = field(default_factory=lambda: np.empty(0, complex))
