"""The active reflection of every port that is on: |(S w)ₙ| ≤ Γ |wₙ|, at each frequency."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pgui.antenna.scattering import UNFED_AMPLITUDE
from pgui.common import Complex, Real, decibels
from pgui.native import compiled_in_place
from pgui.synthesis.limits.model import (
    REFLECTION,
    TINY,
    Block,
    Inequalities,
    PortLimit,
    Scale,
    Units,
)
from pgui.synthesis.limits.rows import DenseRows
from pgui.synthesis.margin import Margin

_SHARE = 0.1
"""The weight of these rows in the x-step, against the floor's."""
_WEAKEST = 0.02
"""A port's margin is scaled as if it had at least this share of the mean power."""


@dataclass(frozen=True, eq=False)
class Reflection(PortLimit):
    """``matrices`` (F, N, N) hold S among the ``ports`` that are on, at each of the frequencies."""

    limit_db: float
    matrices: Complex
    frequencies_hz: tuple[float | None, ...]
    ports: tuple[str, ...]
    drift: Callable[[Complex, float | None], Complex] | None = None
    """As in ``Spectrum``: the verdict is of each frequency's own states."""

    @property
    def _rows(self) -> Complex:
        """(2, F·N, N): the wave that each port may get back, and the one that it gets."""
        count = len(self.ports)
        allowed = 10 ** (self.limit_db / 20) * np.tile(np.eye(count), (len(self.matrices), 1))
        return np.stack([allowed, self.matrices.reshape(-1, count)])

    def inequalities(self, weights: Complex, scale: Scale) -> Inequalities:
        rows = self._rows
        allowed = np.abs(rows[0] @ weights) ** 2
        factor = 1 / np.maximum(allowed, _WEAKEST * allowed.mean())
        none = np.zeros(factor.size)
        return Inequalities(DenseRows(rows), np.outer([1, -scale.strictness], factor), none, none)

    def block(self, units: Units) -> Block:
        rows = self._rows @ units.whiten
        rows *= units.weighed(rows, _SHARE)
        ones = np.ones(rows.shape[1])
        emphasis = ones * np.sqrt(units.floor_power)
        return Block(REFLECTION, rows.astype(np.complex64), ones, emphasis, pooled=False)

    def judge(self, weights: Complex) -> Margin:
        """A port with a weight of zero has no Γ, and so cannot miss the limit."""
        waves = np.array(
            [weights * (self.drift(weights, hz) if self.drift else 1) for hz in self.frequencies_hz]
        )
        size = np.abs(waves)
        fed = np.where(size > UNFED_AMPLITUDE * size.max(), size**2, np.inf)
        shares = np.abs(np.einsum("fmn,fn->fm", self.matrices, waves)) ** 2 / fed
        frequency, port = divmod(int(shares.argmax()), weights.size)
        return Margin(
            "the active reflection",
            float(decibels(shares.max())),
            self.limit_db,
            frequency_hz=self.frequencies_hz[frequency],
            port=self.ports[port],
        )


@compiled_in_place
def project(allowed: Real, returned: Real) -> None:
    """Replace both magnitudes by the factors that bring them to their mean, where the second is
    the larger. That is the nearest point of the wedge in which it is not."""
    for i in range(allowed.size):
        if returned[i] > allowed[i]:
            mean = np.float32(0.5) * (allowed[i] + returned[i])
            allowed[i], returned[i] = mean / max(allowed[i], TINY), mean / returned[i]
        else:
            allowed[i] = returned[i] = np.float32(1)
