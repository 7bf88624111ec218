"""Where elements may lie: a line or a plane, an outline, a least spacing, symmetry and pins.

Places are (N, 1) along a line or (N, 2) on a panel, in wavelengths from the present array's middle.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array
from pgui.common import InputError, Ints, Mask, Real
from pgui.studies.layouts.elements import (
    line_heading,
    movable_elements,
    outline_of,
    places_of,
    with_efficiency_of,
    with_new_elements,
)
from pgui.studies.layouts.request import USUAL_SPACING_WL, LayoutRequest

MAX_MOVED = 512
"""Elements up to which positions are searched. Each step costs their number squared."""
CLEARANCE_WL = 2e-5
"""Limits on places are aimed at with this to spare, so that rounding cannot break them."""
_DECIMALS = 6
_MOST_PUSHES = 400
"""Rounds of pushing neighbours apart, after which places are given up as too crowded."""
_ROUNDING_WL = 1e-9


@dataclass(frozen=True, eq=False)
class Board:
    """``axes`` (1 or 2, 3) are the directions of the places' coordinates, from ``middle_wl`` (3,).

    ``half_sides_wl`` are those of the outline, which is an ellipse if it ``is_round``. They are
    infinite where there is none. ``pins`` must each hold an element, and include their images.
    """

    array: AnyArray
    elements: Array
    middle_wl: Real
    axes: Real
    spacing_wl: float
    half_sides_wl: Real
    is_round: bool
    symmetric: bool
    pins: Real

    @classmethod
    def of(cls, array: AnyArray, request: LayoutRequest) -> Self:
        elements = movable_elements(array, "positions")
        if array.subarrays is not None:
            raise InputError(
                "Positions moves single elements, not subarrays. Use size or thinning."
            )
        if elements.rolls_deg:
            raise InputError("Positions does not move rolled elements. Use size or thinning.")
        heading, positions = line_heading(elements), elements.coordinates_wl
        axes = np.eye(2, 3) if heading is None else heading[None]
        middle_wl = (positions.max(axis=0) + positions.min(axis=0)) / 2
        shape = request.aperture_shape or outline_of(elements)
        half_sides_wl = np.array(request.max_aperture_wl or (math.inf, math.inf))[: len(axes)] / 2
        if shape == "circle":
            half_sides_wl[:] = half_sides_wl.min()
        pinned = places_of(request.pinned, elements.ports, array.is_paired)
        pins = (positions[pinned] - middle_wl) @ axes.T
        if request.symmetric:
            pins = np.vstack([pins * signs for signs in product((1, -1), repeat=len(axes))])
        firsts = np.unique(pins.round(_DECIMALS) + 0.0, axis=0, return_index=True)[1]
        is_round = shape != "rectangle" and heading is None and bool(request.max_aperture_wl)
        spacing_wl = request.min_spacing_wl or USUAL_SPACING_WL
        settings = spacing_wl, half_sides_wl, is_round, request.symmetric, pins[firsts]
        board = cls(array, elements, middle_wl, axes, *settings)
        board._check_pins(request.count)
        return board

    def _check_pins(self, count: int | None) -> None:
        mirrored = ", with their mirror images," * self.symmetric
        if count is not None and count < len(self.pins):
            raise InputError(f"The pinned elements{mirrored} are {len(self.pins)}, over {count}.")
        if len(self.pins) > 1 and (gap := pdist(self.pins).min()) < self.spacing_wl - _ROUNDING_WL:
            raise InputError(
                f"The pinned elements{mirrored} come as close as {gap:.3g} λ, and the least "
                f"spacing is {self.spacing_wl:g} λ."
            )
        if len(self.pins) and self.fill(self.pins) > 1 + _ROUNDING_WL:
            raise InputError(
                "A pinned element lies outside the aperture, which is centred on the present array."
            )

    @property
    def dimensions(self) -> int:
        return len(self.axes)

    def fill(self, places: Real) -> float:
        """How far the outermost place lies towards the outline, which is at 1."""
        shares = np.abs(places) / self.half_sides_wl
        return float((np.linalg.norm(shares, axis=1) if self.is_round else shares).max())

    def places_in(self, array: AnyArray) -> Real:
        """Those of the array's elements that are on."""
        elements = array.elements
        return (elements.coordinates_wl[elements.active] - self.middle_wl) @ self.axes.T

    def positions_wl(self, places: Real) -> Real:
        return self.middle_wl + places @ self.axes

    def array_at(self, places: Real) -> AnyArray:
        """The user's elements in these places, in their order."""
        elements = self.elements.with_positions(self.positions_wl(places).round(12))
        return with_new_elements(self.array, with_efficiency_of(self.elements, elements))

    def is_pinned(self, places: Real) -> Mask:
        gaps = np.linalg.norm(places[:, None] - self.pins, axis=2)
        return (gaps < geometry.COINCIDENT_WL).any(axis=1)

    def mirrors(self, places: Real) -> list[tuple[Ints, Real]] | None:
        """For each reflection that must be kept, the identity included: the index (N,) of each
        place's image, and the reflection's signs. None if the places lack that symmetry."""
        tree, found = KDTree(places), []
        for signs in list(product((1, -1), repeat=self.dimensions))[
            : None if self.symmetric else 1
        ]:
            gaps, images = tree.query(places * signs)
            if gaps.max() > geometry.COINCIDENT_WL:
                return None
            found.append((images, np.array(signs)))
        return found

    def allows(self, places: Real) -> bool:
        """Whether the places keep every limit."""
        is_spaced = len(places) < 2 or pdist(places).min() >= self.spacing_wl - _ROUNDING_WL
        has_pins = np.count_nonzero(self.is_pinned(places)) == len(self.pins)
        is_inside = self.fill(places) <= 1 + _ROUNDING_WL
        return bool(is_spaced and has_pins and is_inside and self.mirrors(places) is not None)

    def inside(self, places: Real) -> Real:
        """The places, each brought within the outline."""
        sides = self.half_sides_wl - CLEARANCE_WL
        if not self.is_round:
            return np.clip(places, -sides, sides)
        return places / np.maximum(np.linalg.norm(places / sides, axis=1, keepdims=True), 1)

    def legalized(self, places: Real, mirrors: list[tuple[Ints, Real]]) -> Real | None:
        """Places near these that keep every limit, sorted by rows. None if none is found."""
        pinned, fixed = self.is_pinned(places)[:, None], places
        for _ in range(_MOST_PUSHES):
            places = symmetrized(self.inside(places), mirrors).round(_DECIMALS)
            places = np.where(pinned, fixed, places)
            if self.allows(places):
                return places[np.lexsort(places.T)]
            offsets = places[:, None] - places
            gaps = np.linalg.norm(offsets, axis=2) + np.eye(len(places)) * 2 * self.spacing_wl
            overlaps = np.maximum(self.spacing_wl + CLEARANCE_WL - gaps, 0) / np.maximum(gaps, 1e-9)
            places = places + 0.6 * np.einsum("mn,mnd->md", overlaps, offsets)
        return None


def symmetrized(vectors: Real, mirrors: list[tuple[Ints, Real]]) -> Real:
    """The mean of vectors (N, D), one for each place, and their reflections."""
    if len(mirrors) == 1:
        return vectors
    return np.mean([vectors[images] * signs for images, signs in mirrors], axis=0)
