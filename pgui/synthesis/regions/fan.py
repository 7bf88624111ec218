"""Rays that lead outward from the mainlobe, across the transition.

Along them, distance is counted in lobes: direction cosines times the aperture's length. In that
unit the fall that an aperture needs is nearly the same at every edge and in every direction. On the
whole sphere, where rays are great circles, it is the angle times the length as seen from there.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pgui.common import Ints, Mask, Real
from pgui.synthesis.regions.extents import Extent
from pgui.synthesis.regions.view import Probe, View

if TYPE_CHECKING:
    from pgui.synthesis.regions.skirt_corners import SkirtCorners

STEPS_PER_LOBE = 24
"""Samples to a lobe along a ray. A lobe's top is then missed by under 0.03 dB."""
FEWEST_STEPS = 12
"""However narrow the transition, a dip and a rise within it can be told apart."""


class Fan(ABC):
    """R rays of K directions, from the mainlobe's edge to the widest that the transition may be.

    ``radius`` (R, K) is their distance from the beam's centre, and a *reach* (R,) is the radius at
    which the sidelobes begin. ``normals`` (R, D) are the rays' headings, and ``centre`` (D,) is the
    beam's from broadside. ``edge_level`` (R,) is the floor where a ray starts, and ``far_level``
    the floor of another mainlobe where it ends in one, or else infinity. A ray that is not
    ``walked`` starts at the mouth of a bay, not at the mainlobe. Where the fan ``is_ring``, each
    ray lies beside the next, and the last beside the first. ``corners`` are the further
    samples that turned elements need off a cut, once they have been made.
    """

    is_ring = False
    radius: Real
    normals: Real
    centre: Real
    edge_level: Real
    far_level: Real
    walked: Mask
    corners: SkirtCorners | None = None

    def __init__(self) -> None:
        self._probes: dict[View, Probe] = {}

    def probe(self, view: View) -> Probe:
        """The fields of a view along every ray, which are worked out once."""
        if view not in self._probes:
            self._probes[view] = Probe(view, self.theta_deg.ravel(), self.phi_deg.ravel())
        return self._probes[view]

    @property
    @abstractmethod
    def angles_deg(self) -> tuple[Real, Real]:
        """The θ and φ (R, K) of the directions."""

    @property
    def theta_deg(self) -> Real:
        return self.angles_deg[0]

    @property
    def phi_deg(self) -> Real:
        return self.angles_deg[1]

    @property
    def edge(self) -> Real:
        """The radius (R,) of the mainlobe's edge."""
        return self.radius[:, 0]

    @property
    def limit(self) -> Real:
        """The radius (R,) at which the widest transition ends."""
        return self.radius[:, -1]

    def at_reach(self, values: Real, reach: Real) -> Real:
        """Values (R, K, ...) along the rays, interpolated at a reach."""
        rays = np.arange(len(reach))
        after = np.clip((self.radius < reach[:, None]).sum(axis=1), 1, self.radius.shape[1] - 1)
        near, far = self.radius[rays, after - 1], self.radius[rays, after]
        share = np.clip((reach - near) / np.maximum(far - near, 1e-12), 0, 1)
        share = share.reshape(-1, *[1] * (values.ndim - 2))
        return values[rays, after - 1] * (1 - share) + values[rays, after] * share

    @abstractmethod
    def summary_deg(self, reach: Real) -> tuple[float, float]:
        """The transition below and above a beam on a cut; otherwise its narrowest and widest."""

    @abstractmethod
    def beyond(self, reach: Real) -> Sequence[Extent]:
        """The extents of the sidelobes that begin at this reach, or at the limit if sooner."""

    @abstractmethod
    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        """The nearest ray of each direction, and the direction's radius."""

    def enclosing(self, support: Real) -> Real:
        """The reach of the convex region that extends this far along each normal."""
        return support

    def support(self) -> Real:
        """How far the mainlobe extends along each normal."""
        return self.edge
