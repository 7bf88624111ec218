"""Directions at which a limit is applied or checked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import Ints, Mask, Real


@dataclass(frozen=True, eq=False)
class Samples:
    """M directions. Each has the number of its demand, that demand's power ``level`` there, and
    the layer (frequency, polarization, front or back) in which it lies."""

    theta_deg: Real
    phi_deg: Real
    demand: Ints
    level: Real
    layer: Ints

    def __len__(self) -> int:
        return self.demand.size

    def _columns(self) -> tuple[np.ndarray, ...]:
        return self.theta_deg, self.phi_deg, self.demand, self.level, self.layer

    def __getitem__(self, which: Mask | Ints | slice) -> Samples:
        return Samples(*(column[which] for column in self._columns()))

    def by_layer(self) -> Iterator[tuple[int, Samples]]:
        """Each run of samples that lie in one layer, in order."""
        changes = np.flatnonzero(self.layer[1:] != self.layer[:-1]) + 1
        if not changes.size:
            yield int(self.layer[0]) if len(self) else 0, self
            return
        for first, end in zip([0, *changes], [*changes, len(self)], strict=True):
            yield int(self.layer[first]), self[first:end]

    @staticmethod
    def joined(parts: Sequence[Samples]) -> Samples:
        if len(parts) == 1:
            return parts[0]
        return Samples(*map(np.concatenate, zip(*(part._columns() for part in parts), strict=True)))


def joined_extrema(found: Sequence[tuple[Samples, Real]]) -> tuple[Samples, Real]:
    """Several sets of samples, each with the pattern's ratio to their level, as one."""
    return Samples.joined([samples for samples, _ in found]), np.concatenate([r for _, r in found])
