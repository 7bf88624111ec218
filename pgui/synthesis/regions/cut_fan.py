"""The rays that cross the transitions of a beam on a cut."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pgui.antenna.directions import unit_vectors, within_half_turn
from pgui.antenna.radiator import Radiator
from pgui.common import Ints, Real
from pgui.synthesis.regions.aperture import apertures_towards, front_aperture, lengths_along_wl
from pgui.synthesis.regions.extents import Interval
from pgui.synthesis.regions.fan import FEWEST_STEPS, STEPS_PER_LOBE, Fan
from pgui.synthesis.regions.kinds import CutRegion
from pgui.synthesis.regions.search_lines import corners_on_cut_deg, rays_on_cut
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import MAIN, Zones

_CUT_STEP_DEG = 0.25
"""Lobes are counted along a cut in steps of this angle."""
_SEAM_DEG = 1e-9
"""Floors that are closer than this have no gap between them."""


def _lobes_along_cut(radiator: Radiator, theta_deg: Real) -> Real:
    """The lobes (M - 1,) between each of these angles on the cut and the next."""
    phi_deg, theta = radiator.cut_phi_deg, np.radians(theta_deg)
    if radiator.whole_sphere:
        middles_deg = within_half_turn((theta_deg[:-1] + theta_deg[1:]) / 2)
        apertures = apertures_towards(radiator, middles_deg, np.full(middles_deg.size, phi_deg))
        return lengths_along_wl(apertures, unit_vectors(middles_deg + 90, phi_deg)) * np.diff(theta)
    aperture, heading = front_aperture(radiator), unit_vectors(90, phi_deg)
    along, up = np.diff(np.sin(theta)), np.diff(np.cos(theta))
    return np.sqrt(heading @ aperture @ heading * along**2 + aperture[2, 2] * up**2)


class CutFan(Fan):
    """The first two rays leave the beam downward and upward. Two more enter each gap in it.

    On the whole circle the rays' θ runs on past ±180°. If their transitions would overlap behind
    the beam, each runs on to the mainlobe's other edge, as across a gap.
    """

    def __init__(self, radiator: Radiator, zones: Zones) -> None:
        super().__init__()
        region = zones.region
        assert isinstance(region, CutRegion)
        self._transition_deg = zones.transition_deg
        self._middle_deg: float = region.azimuth_deg if region.whole_sphere else 0.0
        half_deg = 360 if region.whole_sphere else 90
        count = round(2 * half_deg / _CUT_STEP_DEG) + 1
        self._theta = self._middle_deg + np.linspace(-half_deg, half_deg, count)
        steps = _lobes_along_cut(radiator, self._theta)
        self._lobes = np.append(0, np.cumsum(steps)) - steps.sum() / 2

        floors = self._floors(zones)
        low, high = floors[0].low_deg, max(floor.high_deg for floor in floors)
        below, above = self._widest = region.beyond(zones.transition_deg)
        first, last = (
            (below.low_deg, above.high_deg) if region.whole_sphere else radiator.cut_range_deg
        )
        ends = [(low, max(below.high_deg, first)), (high, min(above.low_deg, last))]
        rays_meet = region.whole_sphere and above.low_deg > last
        if rays_meet:
            ends = [(low, min(high - 360, low)), (high, max(low + 360, high))]
        for before, after in pairwise(floors):
            if (gap := (before.high_deg, after.low_deg))[0] < gap[1] - _SEAM_DEG:
                ends += [gap, gap[::-1]]
        starts, stops = np.array(ends, float).T
        lobes = np.abs(stops - starts).max() * steps.max() / _CUT_STEP_DEG
        count = max(int(lobes * STEPS_PER_LOBE) + 1, FEWEST_STEPS)
        theta_deg = rays_on_cut(starts, stops, count, corners_on_cut_deg(View(radiator)))
        self._angles_deg = theta_deg, np.full(theta_deg.shape, radiator.cut_phi_deg)
        self.centre = np.array([self._lobes_at(np.array([low, high])).mean()])
        self.normals = np.array([[-1.0], [1.0], *([[1.0], [-1.0]] * (len(ends) // 2 - 1))])
        self.radius = (self._lobes_at(self.theta_deg) - self.centre) * self.normals
        self.edge_level = zones.floor_at(within_half_turn(starts))
        self.far_level = zones.floor_at(within_half_turn(stops))
        if not rays_meet:
            self.far_level[:2] = np.inf
        self.walked = np.ones(starts.size, bool)

    def _floors(self, zones: Zones) -> list[Interval]:
        """The mainlobe's intervals in order, each on the turn that is nearest to the centre."""
        floors = []
        for floor in (zone.interval for zone in zones.zones if zone.demand == MAIN):
            turn_deg = 360 * round((self._middle_deg - (floor.low_deg + floor.high_deg) / 2) / 360)
            floors.append(Interval(floor.low_deg + turn_deg, floor.high_deg + turn_deg))
        return sorted(floors, key=lambda floor: floor.low_deg)

    @property
    def angles_deg(self) -> tuple[Real, Real]:
        return self._angles_deg

    def _lobes_at(self, theta_deg: Real) -> Real:
        return np.interp(theta_deg, self._theta, self._lobes)

    def summary_deg(self, reach: Real) -> tuple[float, float]:
        widths_deg = np.abs(self.at_reach(self.theta_deg, reach) - self.theta_deg[:, 0])
        below, above = np.minimum(widths_deg[:2], self._transition_deg)
        return float(below), float(above)

    def beyond(self, reach: Real) -> list[Interval]:
        low, high = self.at_reach(self.theta_deg, reach)[:2]
        below, above = self._widest
        return [
            replace(below, high_deg=float(low)) if reach[0] < self.limit[0] else below,
            replace(above, low_deg=float(high)) if reach[1] < self.limit[1] else above,
        ]

    def locate(self, theta_deg: Real, phi_deg: Real) -> tuple[Ints, Real]:
        unwrapped_deg = self._middle_deg + within_half_turn(theta_deg - self._middle_deg)
        offset = self._lobes_at(unwrapped_deg) - self.centre
        return (offset > 0).astype(int), np.abs(offset)
