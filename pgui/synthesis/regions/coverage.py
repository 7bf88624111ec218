"""What the solver needs of zones laid over one pattern, on a cut or over the sky alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from pgui.common import Complex, Mask, Real
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import Zone


class Coverage(ABC):
    """The zones that lie in one view, which is layer number ``layer`` of the problem."""

    per_lobe: float
    """Samples to a lobe that are enough to search on."""
    margin_db: float
    """How far under its limits the solver aims, to cover what lies between its samples."""

    def __init__(self, view: View, zones: Sequence[Zone], layer: int) -> None:
        self.view, self.zones, self.layer = view, zones, layer

    @abstractmethod
    def samples(self, wanted: Mask, per_lobe: float, step_deg: float | None = None) -> Samples:
        """Samples of the ``wanted`` demands: ``per_lobe`` to a lobe, or ``step_deg`` apart."""

    @abstractmethod
    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        """Where |F w|² over its zone's level dips under a floor or peaks under a ceiling, edges
        included, and that ratio there.

        Weights (N, K) stand for the sum of K patterns' powers. Places and powers are interpolated
        from a fine grid; with ``exact`` the worst are followed to their true place and value.
        """

    @abstractmethod
    def cosines(self, samples: Samples) -> Real:
        """The samples' direction cosines (M, 1 or 2), along the axes of ``lengths_wl``."""

    @property
    @abstractmethod
    def lengths_wl(self) -> Real:
        """The aperture along the cut (1,), or along x and y (2,)."""


def vertex(before: Real, at: Real, after: Real) -> tuple[Real, Real]:
    """The top of the parabola through three even samples: its offset in steps, and its value."""
    bend = np.minimum(before - 2 * at + after, -1e-300)
    offset = np.clip(0.5 * (before - after), bend, -bend) / bend
    return offset, at + 0.5 * (after - before) * offset + 0.5 * bend * offset**2
