"""Sets of directions: an interval of a cut, or a patch of the front hemisphere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import TypeAlias

import numpy as np

from pgui.common import Mask, Real, stretches
from pgui.synthesis.regions.shapes import Cone, Curve, Shape

_EDGE_DEG = 1e-6
"""A direction this near to an edge lies on it."""
_ALONG_CURVE, _WITHIN_STEP, _ZOOMS = np.linspace(0, 1, 721), np.linspace(0, 1, 42), 3
"""Where a curve enters a patch is found among these points, and then among ever closer ones."""


@dataclass(frozen=True)
class _Stretch:
    """A curve from t = ``first`` to ``last``: ``length`` radians, or None if it is one point."""

    curve: Curve
    first: float
    last: float
    length: float | None

    def points(self, step: float) -> Real:
        """Even samples under ``step`` radians apart."""
        count = 1 if self.length is None else max(int(self.length / step) + 2, 5)
        return self.curve(np.linspace(self.first, self.last, count))


def _traced(curve: Curve) -> tuple[Curve, Real, float]:
    """The curve, points along it, and its length."""
    points = curve(_ALONG_CURVE)
    steps = points[1:] - points[:-1]
    return curve, points, float(np.sqrt(np.einsum("md,md->m", steps, steps)).sum())


@lru_cache(maxsize=8)
def _ring(theta_deg: float) -> tuple[Curve, Real, float]:
    return _traced(Cone(0, 0, theta_deg).outline()[0])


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
        return self._holds_on_edge(None, vectors)

    def _holds_on_edge(self, shape: Shape | None, vectors: Real) -> Mask:
        held = vectors[..., 2] >= -1e-9
        for sign, shapes in ((1, self.inside), (-1, self.outside)):
            for each in shapes:
                depth_deg = sign * each.depth_deg(vectors)
                held &= np.abs(depth_deg) <= _EDGE_DEG if each is shape else depth_deg >= -_EDGE_DEG
        return held

    def _stretches(
        self, curve: Curve, points: Real, length: float, edge_of: Shape | None = None
    ) -> list[_Stretch]:
        """Those of a traced curve that lie in the patch."""
        holds, t = partial(self._holds_on_edge, edge_of), _ALONG_CURVE
        held = holds(points)
        if not held.any():
            return []
        inner = np.array([0.0, 1.0])
        if not held.all():
            change = stretches(held)
            inner = t[change - np.array([0, 1])].ravel()
            span = t[np.clip(change - [1, 0], 0, t.size - 1)].ravel() - inner
            for _ in range(_ZOOMS):
                trials = inner[:, None] + span[:, None] * _WITHIN_STEP[1:-1]
                within = holds(curve(trials.ravel())).reshape(trials.shape)
                span = span * _WITHIN_STEP[1]
                inner = inner + span * np.logical_and.accumulate(within, axis=1).sum(axis=1)
        return [
            _Stretch(curve, first, last, (last - first) * length if length > 1e-9 else None)
            for first, last in inner.reshape(-1, 2).tolist()
        ]

    @cached_property
    def _outline(self) -> list[_Stretch]:
        return [
            stretch
            for shape in (*self.inside, *self.outside)
            for curve in shape.outline()
            for stretch in self._stretches(*_traced(curve), shape)
        ]

    @cached_property
    def _horizon(self) -> list[_Stretch]:
        return self._stretches(*_ring(90))

    def outline(self, step: float) -> list[Real]:
        """The stretches of its shapes' outlines that bound it, in samples under ``step`` apart."""
        return [stretch.points(step) for stretch in self._outline]

    def ring(self, theta_deg: float, step: float) -> list[Real]:
        """Its share of the circle of this θ."""
        return [stretch.points(step) for stretch in self._stretches(*_ring(theta_deg))]

    def edges(self, step: float) -> list[Real]:
        """Its whole boundary: its outline and its share of the horizon."""
        return [stretch.points(step) for stretch in (*self._outline, *self._horizon)]

    def overlaps(self, other: Patch) -> bool:
        step = np.radians(0.25)
        return any(
            a.holds(run).any() for a, b in ((self, other), (other, self)) for run in b.edges(step)
        )


Extent: TypeAlias = Interval | Patch
