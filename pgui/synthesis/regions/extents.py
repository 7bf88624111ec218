"""Sets of directions: an interval of a cut, or a patch of the front hemisphere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from pgui.common import Mask, Real, stretches
from pgui.synthesis.regions.shapes import Cone, Curve, Shape

_EDGE_DEG = 1e-6
"""A direction this near to an edge lies on it."""
_CURVE_POINTS, _HALVINGS = 721, 16
"""Where a curve enters a patch is found among so many points, and then by halving the step."""


@dataclass(frozen=True)
class Interval:
    """Signed θ on the cut, edges included. Its places are angles (M,)."""

    low_deg: float
    high_deg: float

    @property
    def in_front(self) -> bool:
        return not self.behind or (self.low_deg < 90 and self.high_deg > -90)

    @property
    def behind(self) -> bool:
        return self.low_deg <= self.high_deg and (self.low_deg < -90 or self.high_deg > 90)

    def true_places(self, theta_deg: Real) -> Real:
        return theta_deg

    def within(self, low_deg: float, high_deg: float) -> Interval | None:
        low, high = max(self.low_deg, low_deg), min(self.high_deg, high_deg)
        return Interval(low, max(low, high)) if low <= high + 1e-9 else None

    def holds(self, theta_deg: Real) -> Mask:
        return (theta_deg >= self.low_deg - _EDGE_DEG) & (theta_deg <= self.high_deg + _EDGE_DEG)

    def overlaps(self, other: Interval) -> bool:
        return self.low_deg <= other.high_deg and self.high_deg >= other.low_deg


@dataclass(frozen=True)
class Patch:
    """What lies in front, inside every shape of ``inside`` and outside every one of ``outside``.

    Edges belong to it. Its places are unit vectors (M, 3). A patch that is ``behind`` the array is
    held as its mirror image in front.
    """

    inside: tuple[Shape, ...] = ()
    outside: tuple[Shape, ...] = ()
    behind: bool = False

    @property
    def in_front(self) -> bool:
        return not self.behind

    def true_places(self, vectors: Real) -> Real:
        return vectors * [1, 1, -1] if self.behind else vectors

    def holds(self, vectors: Real) -> Mask:
        held = vectors[..., 2] >= -1e-9
        for shape in self.inside:
            held &= shape.depth_deg(vectors) >= -_EDGE_DEG
        for shape in self.outside:
            held &= shape.depth_deg(vectors) <= _EDGE_DEG
        return held

    def _holds_on_edge(self, shape: Shape | None, vectors: Real) -> Mask:
        held = self.holds(vectors)
        return held if shape is None else held & (np.abs(shape.depth_deg(vectors)) <= _EDGE_DEG)

    def along(self, curve: Curve, step: float, edge_of: Shape | None = None) -> list[Real]:
        """A curve's stretches in the patch, as even samples under ``step`` radians apart."""
        holds = partial(self._holds_on_edge, edge_of)
        t = np.linspace(0, 1, _CURVE_POINTS)
        points = curve(t)
        length = float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
        held = holds(points)
        change = stretches(held)
        inner = t[change - np.array([0, 1])].ravel()
        outer = t[np.clip(change - [1, 0], 0, t.size - 1)].ravel()
        for _ in range(0 if held.all() or not held.any() else _HALVINGS):
            middle = (inner + outer) / 2
            within = holds(curve(middle))
            inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
        return [
            curve(np.linspace(first, last, max(int((last - first) * length / step) + 2, 5)))
            if length > 1e-9
            else points[:1]
            for first, last in inner.reshape(-1, 2)
        ]

    def outline(self, step: float) -> list[Real]:
        """The stretches of its shapes' outlines that bound it."""
        return [
            run
            for shape in (*self.inside, *self.outside)
            for curve in shape.outline()
            for run in self.along(curve, step, shape)
        ]

    def ring(self, theta_deg: float, step: float) -> list[Real]:
        """Its share of the circle of this θ."""
        return self.along(Cone(0, 0, theta_deg).outline()[0], step)

    def edges(self, step: float) -> list[Real]:
        """Its whole boundary: its outline and its share of the horizon."""
        return [*self.outline(step), *self.ring(90, step)]

    def overlaps(self, other: Patch) -> bool:
        step = np.radians(0.25)
        return any(
            a.holds(run).any() for a, b in ((self, other), (other, self)) for run in b.edges(step)
        )


Extent: TypeAlias = Interval | Patch
