"""A polygon on the sphere, whose sides are arcs of great circles."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from pgui.common import InputError, Real
from pgui.synthesis.regions.shapes import Curve

MOST_CORNERS = 48
"""Each side is searched for the pattern's dips on its own, so time grows with their square."""
_SAME_PLACE = 1e-5


def _cross(a: Real, b: Real) -> Real:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _unit(vectors: Real) -> Real:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


@dataclass(frozen=True, eq=False)
class Polygon:
    """``corners`` (K, 3) are unit vectors in order, either way round. ``margin_deg`` is added."""

    corners: Real
    margin_deg: float = 0.0

    @cached_property
    def centre(self) -> Real:
        return _unit(self.corners.sum(axis=0))

    @cached_property
    def _axes(self) -> Real:
        """(3, 2), across the centre."""
        first = _unit(self.corners[0] - (self.corners[0] @ self.centre) * self.centre + 1e-9)
        first = _unit(first - (first @ self.centre) * self.centre)
        return np.column_stack([first, np.cross(self.centre, first)])

    def _flat(self, vectors: Real) -> Real:
        """Seen from the sphere's middle on the plane at the centre, where sides are straight."""
        return vectors @ self._axes / np.maximum(vectors @ self.centre, 1e-9)[..., None]

    @cached_property
    def _sides(self) -> tuple[Real, Real, Real]:
        """Each side's start, end, and outward normal."""
        flat = self._flat(self.corners)
        start = self.corners[:: 1 if _cross(flat, np.roll(flat, -1, axis=0)).sum() > 0 else -1]
        end = np.roll(start, -1, axis=0)
        return start, end, _unit(np.cross(end, start))

    @cached_property
    def _inward(self) -> tuple[Real, Real]:
        """(3, K): the way along each side from its start, and back from its end."""
        start, end, normal = self._sides
        return np.cross(start, normal).T, np.cross(normal, end).T

    def check(self) -> None:
        """Refuse corners that enclose no one area."""
        count = len(self.corners)
        if (self.corners @ self.centre).min() < 0.02:
            raise InputError("The polygon's corners must lie within 88° of their middle.")
        a = self._flat(self.corners)
        side = np.roll(a, -1, axis=0) - a
        if (short := np.flatnonzero(np.linalg.norm(side, axis=1) < _SAME_PLACE)).size:
            pair = f"{short[0] + 1} and {(short[0] + 1) % count + 1}"
            raise InputError(f"Corners {pair} of the polygon are in the same place.")
        to_start = _cross(side[:, None], a - a[:, None])
        straddles = to_start * np.roll(to_start, -1, axis=1) < -1e-18
        if (crossed := np.argwhere(straddles & straddles.T)).size:
            first, second = crossed[0] + 1
            raise InputError(f"The polygon's sides from corners {first} and {second} cross.")
        if abs(_cross(a, side).sum()) < _SAME_PLACE**2:
            raise InputError("The polygon's corners lie in a line.")

    def hull(self) -> Polygon:
        """The convex polygon round it: corners at which the outline turns inward are dropped."""
        flat, kept = self._flat(self.corners), []
        order = np.lexsort(flat.T).tolist()
        for sweep in (order, order[::-1]):  # Andrew's monotone chain
            chain: list[int] = []
            for new in sweep:
                while len(chain) > 1 and _cross(*(flat[[chain[-1], new]] - flat[chain[-2]])) <= 0:
                    chain.pop()
                chain.append(new)
            kept += chain[:-1]
        return replace(self, corners=self.corners[kept])

    def depth_deg(self, vectors: Real) -> Real:
        start, end, normal = self._sides
        beside = (vectors @ self._inward[0] >= 0) & (vectors @ self._inward[1] >= 0)
        to_side = np.arcsin(np.minimum(np.abs(vectors @ normal.T), 1))
        nearest = start[(vectors @ start.T).argmax(axis=-1)]
        to_corner = 2 * np.arcsin(np.minimum(np.linalg.norm(vectors - nearest, axis=-1) / 2, 1))
        distance = np.minimum(np.where(beside, to_side, np.inf).min(axis=-1), to_corner)
        point, a, b = self._flat(vectors)[..., None, :], self._flat(start), self._flat(end)
        spans = (a[:, 1] > point[..., 1]) != (b[:, 1] > point[..., 1])
        passes = spans & ((_cross(b - a, point - a) > 0) == (b[:, 1] > a[:, 1]))
        inside = (passes.sum(axis=-1) % 2 == 1) & (vectors @ self.centre > 0)
        return self.margin_deg + np.degrees(np.where(inside, distance, -distance))

    def _moved_out(self, points: Real, outward: Real) -> Real:
        margin = np.radians(self.margin_deg)
        return np.cos(margin) * points + np.sin(margin) * outward

    def _side(self, number: int, t: Real) -> Real:
        start, end, normal = (part[number] for part in self._sides)
        angle = t[:, None] * np.arccos(np.clip(start @ end, -1, 1))
        return self._moved_out(
            np.cos(angle) * start + np.sin(angle) * np.cross(start, normal), normal
        )

    def _corner(self, number: int, t: Real) -> Real:
        """The arc that joins the two sides which meet here."""
        start, _, normal = self._sides
        corner, before, after = start[number], normal[number - 1], normal[number]
        across = np.cross(corner, before)
        angle = t[:, None] * np.arctan2(after @ across, after @ before)
        return self._moved_out(corner, np.cos(angle) * before + np.sin(angle) * across)

    def outline(self) -> list[Curve]:
        kinds = (self._side, self._corner) if self.margin_deg else (self._side,)
        return [partial(kind, number) for kind in kinds for number in range(len(self.corners))]
