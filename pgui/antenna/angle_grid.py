"""The (θ, φ) grid of a pattern file: which directions it holds, and how to interpolate on it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pgui.common import InputError, Ints, Mask, Real, stretches

MAX_PHI_GAP_DEG = 30.0
"""Planes further apart than this are separate cuts, with nothing known between them."""
_SLACK_DEG = 1e-4


@dataclass(frozen=True, eq=False)
class AngleGrid:
    """Ascending θ (T,) and φ (P,) in degrees, in whatever ranges the file used.

    (θ, φ) and (-θ, φ + 180°) are one direction, with Eθ and Eφ changing sign between them.
    """

    theta_deg: Real
    phi_deg: Real

    @property
    def shape(self) -> tuple[int, int]:
        return self.theta_deg.size, self.phi_deg.size

    def same_as(self, other: AngleGrid) -> bool:
        return (
            self.shape == other.shape
            and np.abs(self.theta_deg - other.theta_deg).max() <= _SLACK_DEG
            and np.abs(self.phi_deg - other.phi_deg).max() <= _SLACK_DEG
        )

    def __str__(self) -> str:
        def axis(name: str, values: Real) -> str:
            if values.size == 1:
                return f"{name} = {values[0]:g}°"
            return f"{name} from {values[0]:g}° to {values[-1]:g}° in {values.size} samples"

        return f"{axis('θ', self.theta_deg)}, {axis('φ', self.phi_deg)}"

    @cached_property
    def theta_step_deg(self) -> float:
        return float(np.median(np.diff(self.theta_deg)))

    @cached_property
    def _planes(self) -> tuple[Real, Ints, Mask]:
        """φ of every plane held, over three turns; its column; and whether θ is reversed in it."""
        phi, column = self.phi_deg, np.arange(self.phi_deg.size)
        reverse = np.zeros(phi.size, bool)
        if np.allclose(self.theta_deg, -self.theta_deg[::-1], atol=_SLACK_DEG):
            extra = (phi + 180 - phi[0]) % 360 > phi[-1] - phi[0] + _SLACK_DEG
            phi, column = np.append(phi, phi[extra] + 180), np.append(column, column[extra])
            reverse = np.append(reverse, np.ones(extra.sum(), bool))
        phi, first = np.unique(np.round(phi % 360, 6) % 360, return_index=True)
        turns = np.concatenate([phi + 360 * k for k in (-2, -1, 0, 1, 2)])
        return turns, np.tile(column[first], 5), np.tile(reverse[first], 5)

    def _into_range(self, theta_deg: Real) -> Real:
        low = self.theta_deg[0] - _SLACK_DEG
        return (theta_deg - low) % 360 + low

    def _holds(self, theta_deg: Real, phi_deg: Real) -> Mask:
        planes, phi = self._planes[0], phi_deg % 360
        above = np.searchsorted(planes, phi)
        before, after = phi - planes[above - 1], planes[above] - phi
        on_plane = np.minimum(before, after) <= _SLACK_DEG
        between = before + after <= MAX_PHI_GAP_DEG + _SLACK_DEG
        inside = self._into_range(theta_deg) <= self.theta_deg[-1] + _SLACK_DEG
        return inside & (on_plane | between)

    def covers(self, theta_deg: Real, phi_deg: Real) -> Mask:
        return self._holds(theta_deg, phi_deg) | self._holds(-theta_deg, phi_deg + 180)

    def covers_up_to(self, theta_deg: float) -> bool:
        """Whether every direction within ``theta_deg`` of broadside is held."""
        theta, phi = np.meshgrid(np.linspace(0, theta_deg, 19), np.arange(0.7, 360, 5))
        return bool(self.covers(theta.ravel(), phi.ravel()).all())

    def cut_range_deg(self, phi_deg: float) -> tuple[float, float] | None:
        """The longest stretch of signed θ within ±90° that the cut at φ holds."""
        ends = np.array([self.theta_deg[0], self.theta_deg[-1]])
        ends = (np.concatenate([ends, -ends]) + 180) % 360 - 180
        edges = np.unique(np.clip(np.append(ends, [-90, 90]), -90, 90))
        middles = (edges[:-1] + edges[1:]) / 2
        held = self.covers(middles, np.full(middles.size, phi_deg))
        spans = [(float(edges[a]), float(edges[b])) for a, b in stretches(held)]
        return max(spans, key=lambda s: s[1] - s[0], default=None)

    def nearest_cut_deg(self, phi_deg: float) -> float:
        """``phi_deg`` if that cut is held, or else the nearest one that is."""
        if self.cut_range_deg(phi_deg) is not None:
            return phi_deg
        return float(self.phi_deg[np.argmin(np.abs((self.phi_deg - phi_deg + 90) % 180 - 90))])

    def sphere_weights(self) -> Real:
        """Weights (T, P) summing to 1 for a mean over the sphere, on a grid that covers it."""

        def cells(values: Real) -> Real:
            half = np.diff(values) / 2
            return np.append(half, 0) + np.append(0, half)

        phi_cells = cells(self.phi_deg)
        phi_cells[[0, -1]] += -np.ptp(self.phi_deg).round(4) % 180 / 2
        theta_cells = cells(self.theta_deg) * np.abs(np.sin(np.radians(self.theta_deg)))
        weights = np.outer(theta_cells, phi_cells)
        return weights / weights.sum()

    def interpolator(self, theta_deg: Real, phi_deg: Real, signed: bool) -> Any:
        """A sparse matrix (M, T·P) that interpolates samples by local cubics.

        ``signed`` is for components that change sign with θ.
        """
        from scipy.sparse import csr_array

        from pgui.antenna.stencil import cubic_stencil

        mirrored = ~self._holds(theta_deg, phi_deg)
        theta = np.where(mirrored, -theta_deg, theta_deg)
        phi = np.where(mirrored, phi_deg + 180, phi_deg) % 360
        missing = np.flatnonzero(~self._holds(theta, phi) if mirrored.any() else mirrored)
        if missing.size:
            raise InputError(
                f"The patterns hold no data at θ = {theta_deg[missing[0]]:.4g}°, "
                f"φ = {phi_deg[missing[0]]:.4g}°. They cover {self}."
            )
        planes, column, reverse = self._planes
        rows, row_weights = cubic_stencil(self.theta_deg, self._into_range(theta), np.inf)
        distinct, which = np.unique(phi, return_inverse=True)  # a cut has one or two
        stencil = cubic_stencil(planes, distinct, MAX_PHI_GAP_DEG + _SLACK_DEG)
        near, plane_weights = (part[which] for part in stencil)
        if signed:
            plane_weights = np.where(reverse[near] ^ mirrored[:, None], -1, 1) * plane_weights
        rows = np.where(
            reverse[near][:, None], self.shape[0] - 1 - rows[..., None], rows[..., None]
        )
        index = rows * self.shape[1] + column[near][:, None]
        weights = (row_weights[:, :, None] * plane_weights[:, None]).astype(np.float32)
        matrix = csr_array(
            (weights.ravel(), index.ravel(), np.arange(theta.size + 1) * 4 * rows.shape[1]),
            shape=(theta.size, self.shape[0] * self.shape[1]),
        )
        matrix.eliminate_zeros()
        return matrix
