"""The one form that every limit takes for the refinement, the bound and the code search:

    margin = Σₚ factorₚ |rowₚ · w|² + of_level · G + of_power · P(w) ≥ 0

G is the level of the floor, so that G0 = G / P(w), and P(w) = wᴴAw is the power. For the ADMM a
limit is instead a ``Block`` of rows, with a compiled projection that the kernel calls.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pgui.common import Complex, Mask, Real
from pgui.synthesis.limits.rows import DenseRows, joined_rows, padded
from pgui.synthesis.margin import Margin

FLOOR, CEILING, CAP, REFLECTION, AMPLITUDE = range(5)
"""The kernel's number for each projection."""
TINY = np.float32(1e-15)
"""A magnitude under this has no phase."""


@dataclass(frozen=True, eq=False)
class Inequalities:
    """M margins in the form above. ``factors`` is (P, M)."""

    rows: DenseRows
    factors: Real
    of_level: Real
    of_power: Real

    def __len__(self) -> int:
        return self.of_level.size

    @property
    def is_floor(self) -> Mask:
        """Floors define G, so they always hold. Every other limit may be missed."""
        return self.of_level < 0

    @staticmethod
    def joined(parts: Sequence[Inequalities]) -> Inequalities:
        if len(parts) == 1:
            return parts[0]
        most = max(len(part.factors) for part in parts)
        return Inequalities(
            joined_rows([part.rows for part in parts]),
            np.hstack([padded(part.factors, most) for part in parts]),
            np.concatenate([part.of_level for part in parts]),
            np.concatenate([part.of_power for part in parts]),
        )


@dataclass(frozen=True)
class Scale:
    """The G and P of weights near the solution, by which a margin becomes a share of its limit.

    ``strictness`` is the ratio of power by which the solver stays inside every limit but the floor.
    """

    level: float = 1.0
    power: float = 1.0
    strictness: float = 1.0


@dataclass(frozen=True, eq=False)
class Units:
    """How the ADMM scales its rows, which the floor's rows decide.

    Weights are ``whiten`` x, and their power is about ``power_per_norm`` ‖x‖². Fields are divided
    by ``field``. The floor's Gram matrix then has the largest eigenvalue ``floor_power``, and no
    G0 exceeds ``highest_level``. Without ``balanced`` every row has the same ρ, as in the paper.
    """

    whiten: Complex
    power_per_norm: float
    field: float
    floor_power: float
    highest_level: float
    balanced: bool

    def weighed(self, rows: Complex, share: float) -> float:
        """The factor that gives whitened rows this share of the floor's weight in the x-step."""
        return float(np.sqrt(share * self.floor_power * len(self.whiten)) / np.linalg.norm(rows))


@dataclass(frozen=True, eq=False)
class Block:
    """Whitened rows (P, M, N) for the ADMM, with a number (M,) for the projection to use.

    With ``pooled``, the projection sees the joint magnitude of the parts. A row's residual is
    reported divided by its ``emphasis`` (M,).
    """

    projection: int
    rows: Complex
    ratios: Real
    emphasis: Real
    pooled: bool = True


class PatternLimit(ABC):
    """A limit on the power in some directions, each with a level of its own."""

    unit: ClassVar[str] = "dB"

    @abstractmethod
    def terms(self, scale: Scale) -> tuple[float, float, float]:
        """The factor of the power over its level, ``of_level`` and ``of_power``."""

    @abstractmethod
    def block(self, fields: Complex, levels: Real, units: Units) -> Block:
        """For whitened fields (P, M, N) and their levels of power (M,)."""


class PortLimit(ABC):
    """A limit on the weights themselves, which needs no directions."""

    @abstractmethod
    def inequalities(self, weights: Complex, scale: Scale) -> Inequalities:
        """Scaled to suit weights near these."""

    @abstractmethod
    def block(self, units: Units) -> Block: ...

    @abstractmethod
    def judge(self, weights: Complex) -> Margin: ...
