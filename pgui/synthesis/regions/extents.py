"""Sets of directions: an interval of a cut, or a patch of the sphere."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import TypeAlias

import numpy as np

from pgui.antenna.directions import azimuth_elevation
from pgui.common import Mask, Real, stretches
from pgui.synthesis.regions.shapes import Box, Cone, Curve, Shape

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


@lru_cache(maxsize=96)
def _circle(azimuth_deg: float, elevation_deg: float, half_deg: float) -> tuple[Curve, Real, float]:
    return _traced(Cone(azimuth_deg, elevation_deg, half_deg).outline()[0])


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
        """Its part between these angles, if it has one."""
        low, high = max(self.low_deg, low_deg), min(self.high_deg, high_deg)
        return Interval(low, max(low, high)) if low <= high + 1e-9 else None

    def wrapped(self) -> list[Interval]:
        """The same directions as intervals within ±180°: two if it crosses θ = 180°."""
        if self.low_deg > self.high_deg or (self.low_deg >= -180 and self.high_deg <= 180):
            return [self]
        shifted = (Interval(self.low_deg + turn, self.high_deg + turn) for turn in (-360, 0, 360))
        parts = [part for each in shifted if (part := each.within(-180, 180))]
        return [part for part in parts if part.low_deg < part.high_deg] or parts[:1]

    def holds(self, theta_deg: Real) -> Mask:
        return (theta_deg >= self.low_deg - _EDGE_DEG) & (theta_deg <= self.high_deg + _EDGE_DEG)

    def overlaps(self, other: Extent) -> bool:
        assert isinstance(other, Interval)
        return any(
            self.low_deg <= other.high_deg + turn and self.high_deg >= other.low_deg + turn
            for turn in (-360, 0, 360)
        )


@dataclass(frozen=True)
class Patch:
    """What lies inside every shape of ``inside`` and outside every one of ``outside``.

    Edges belong to it. Its places are unit vectors (M, 3). It ends at the horizon, unless it is on
    the ``whole_sphere``. A patch that is ``behind`` the array is held as its mirror image in front.
    """

    inside: tuple[Shape, ...] = ()
    outside: tuple[Shape, ...] = ()
    behind: bool = False
    whole_sphere: bool = False

    @property
    def in_front(self) -> bool:
        return not self.behind

    def true_places(self, vectors: Real) -> Real:
        """The directions that places stand for: their mirror images, if it lies behind."""
        return vectors * [1, 1, -1] if self.behind else vectors

    def wrapped(self) -> list[Patch]:
        """Itself, as the sphere has no seam."""
        return [self]

    def holds(self, vectors: Real) -> Mask:
        return self._holds_on_edge(None, vectors)

    def _holds_on_edge(self, shape: Shape | None, vectors: Real) -> Mask:
        held = vectors[..., 2] >= (-2 if self.whole_sphere else -1e-9)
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
        return [] if self.whole_sphere else self._stretches(*_circle(0, 0, 90))

    @property
    def perimeter(self) -> float:
        """The length of its whole boundary, in radians."""
        return sum(stretch.length or 0.0 for stretch in (*self._outline, *self._horizon))

    @property
    def depth_of_middle_deg(self) -> float:
        """How far the middle of a cone, a ring or a band lies from its edge; 0 for other shapes."""
        match self.inside, self.outside:
            case [Cone() as cone], []:
                return cone.half_deg
            case [Cone() as outer], [Cone() as inner]:
                return (outer.half_deg - inner.half_deg) / 2
            case [], [Cone() as above, *_]:  # along the horizon
                return max(90 - above.half_deg, 0.0)
            case [Box() as box], []:
                return box.half_height_deg
        return 0.0

    def inset(self, depth_deg: float) -> Patch:
        """A cone, a ring or a band, with its edges moved inward by this much."""

        def grown(shapes: tuple[Shape, ...], extra_deg: float) -> tuple[Shape, ...]:
            return tuple(s.grown(extra_deg) if isinstance(s, Cone | Box) else s for s in shapes)

        return replace(
            self, inside=grown(self.inside, -depth_deg), outside=grown(self.outside, depth_deg)
        )

    def outline(self, step: float) -> list[Real]:
        """The stretches of its shapes' outlines that bound it, in samples under ``step`` apart."""
        return [stretch.points(step) for stretch in self._outline]

    def ring(self, theta_deg: float, step: float) -> list[Real]:
        """Its share of the circle of this θ."""
        return [stretch.points(step) for stretch in self._stretches(*_circle(0, 0, theta_deg))]

    def great_circle(self, normal: Real, step: float) -> list[Real]:
        """Its share of the great circle that is square to this unit vector."""
        azimuth_deg, elevation_deg = map(float, azimuth_elevation(normal, 0))
        circle = _circle(azimuth_deg, elevation_deg, 90)
        return [stretch.points(step) for stretch in self._stretches(*circle)]

    def edges(self, step: float) -> list[Real]:
        """Its whole boundary: its outline and its share of the horizon."""
        return [stretch.points(step) for stretch in (*self._outline, *self._horizon)]

    def overlaps(self, other: Extent) -> bool:
        assert isinstance(other, Patch)
        step = np.radians(0.25)
        return any(
            a.holds(run).any() for a, b in ((self, other), (other, self)) for run in b.edges(step)
        )


Extent: TypeAlias = Interval | Patch
