"""What the solver needs of zones laid over one pattern, on a cut or over the sky alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pgui.antenna.directions import unit_vectors, within_half_turn
from pgui.common import Complex, Mask, Real
from pgui.synthesis.regions.aperture import apertures_towards, lengths_along_wl
from pgui.synthesis.regions.kinds import Region
from pgui.synthesis.regions.projections import GreatCircles
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import Zone


class Coverage(ABC):
    """The zones that lie in one view, which is layer number ``layer`` of the problem.

    ``region`` is the mainlobe's.
    """

    per_lobe: float
    """Samples to a lobe that are enough to search on."""

    def __init__(self, view: View, zones: Sequence[Zone], layer: int, region: Region) -> None:
        self.view, self.zones, self.layer, self.region = view, zones, layer, region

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

    def cosines(self, samples: Samples) -> Real:
        """Where samples lie (M, 1 or 2), along the axes of ``lengths_wl``.

        In front these are direction cosines. On the whole sphere they are angles from the beam's
        centre in radians, which are direction cosines too for an aperture that faces that way.
        """
        region, theta_deg = self.region, samples.theta_deg
        if region.on_cut and region.whole_sphere:
            return np.radians(within_half_turn(theta_deg - region.azimuth_deg))[:, None]
        if region.on_cut:
            return np.sin(np.radians(theta_deg))[:, None]
        vectors = unit_vectors(theta_deg, samples.phi_deg)
        return (
            GreatCircles(region.frame).offsets(vectors) if region.whole_sphere else vectors[:, :2]
        )

    @cached_property
    def lengths_wl(self) -> Real:
        """The aperture along the cut (1,), or along x and y (2,). On the whole sphere it is that
        seen from the beam's centre, along azimuth and elevation."""
        radiator, region = self.view.radiator, self.region
        if not region.whole_sphere:
            planes_deg = (radiator.cut_phi_deg,) if region.on_cut else (0, 90)
            return np.array([radiator.extent_wl(phi_deg)[0] for phi_deg in planes_deg])
        tangents = region.frame[1 : 2 if region.on_cut else 3]
        theta_deg, phi_deg = (np.full(len(tangents), angle) for angle in region.centre_deg)
        return lengths_along_wl(apertures_towards(radiator, theta_deg, phi_deg), tangents)


def vertex(before: Real, at: Real, after: Real) -> tuple[Real, Real]:
    """The top of the parabola through three even samples: its offset in steps, and its value."""
    bend = np.minimum(before - 2 * at + after, -1e-300)
    offset = np.clip(0.5 * (before - after), bend, -bend) / bend
    return offset, at + 0.5 * (after - before) * offset + 0.5 * bend * offset**2
