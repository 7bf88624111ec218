"""Sidelobes on a skirt where it crosses the horizon of a turned element.

The element's field rises from its horizon as a root of the angle, so the pattern has a corner
there. Beside it lies a lobe that may be far narrower than a step of the fan's rays.
"""

from __future__ import annotations

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.common import Complex, Ints, Real
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.lobes import Lobes, sidelobe_tops
from pgui.synthesis.regions.search_lines import horizons_of
from pgui.synthesis.regions.view import Probe, View

_BESIDE = np.array([0.03, 0.08, 0.18, 0.35, 0.6])
"""Samples to each side of a corner, in steps of a ray. A lobe that rises by 0.1 dB from a skirt has
its top at least 0.06 steps from the corner."""
_AROUND = np.concatenate([-_BESIDE[::-1], [0], _BESIDE])
_MOST_FIELDS = 8_000_000
"""Samples × ports, which take 64 MB. Beyond that, only every few rays are sampled."""


class SkirtCorners:
    """Close samples round each place where a ray of the fan crosses an element's horizon."""

    def __init__(self, fan: Fan, view: View) -> None:
        self._edge_level = np.where(fan.walked, fan.edge_level, -1.0)
        self._probes: dict[View, Probe] = {}
        vectors, steps = unit_vectors(*fan.angles_deg), fan.radius.shape[1]
        crossings = [self._crossings(vectors @ normal) for normal in horizons_of(view)]
        ray, at = map(np.concatenate, zip(*crossings, strict=True))
        every = 1 + ray.size * _AROUND.size * view.radiator.count // _MOST_FIELDS
        order = np.argsort(ray, kind="stable")
        ray, at = (each[order[ray[order] % every == 0]] for each in (ray, at))
        self._rays, first, line = np.unique(ray, return_index=True, return_inverse=True)

        # Each sampled ray is a line of its own steps and its new samples, filled up with its start.
        column = (np.arange(ray.size) - first[line])[:, None] * _AROUND.size + steps
        self._new = np.repeat(line, _AROUND.size), (column + np.arange(_AROUND.size)).ravel()
        along = np.zeros((self._rays.size, self._new[1].max(initial=steps - 1) + 1))
        along[:, :steps] = np.arange(steps)
        along[self._new] = np.clip(at[:, None] + _AROUND, 0, steps - 1).ravel()
        self._order = along.argsort(axis=1, kind="stable")
        before = np.minimum(along.astype(int), steps - 2)
        share, rays = along - before, self._rays[:, None]
        near, far = vectors[rays, before], vectors[rays, before + 1]
        self._theta_deg, self._phi_deg = spherical_angles(near + share[..., None] * (far - near))
        self._radius = fan.radius[rays, before] + share * np.diff(fan.radius)[rays, before]

    @staticmethod
    def _crossings(heights: Real) -> tuple[Ints, Real]:
        """The rays, and the places in steps, at which heights (R, K) pass through zero."""
        ray, step = np.nonzero(heights[:, :-1] * heights[:, 1:] < 0)
        return ray, step + heights[ray, step] / (heights[ray, step] - heights[ray, step + 1])

    def power(self, view: View, weights: Complex) -> Real:
        """At the new samples."""
        if view not in self._probes:
            self._probes[view] = Probe(view, self._theta_deg[self._new], self._phi_deg[self._new])
        return self._probes[view].power(weights)

    def lobes(self, on_rays: Real, at_corners: Real, lowest: float, rise_db: float) -> Lobes:
        """The sidelobes whose tops are new samples, from the power (R, K) on the fan's rays and
        that from ``power``. ``lowest`` is the floor's level G."""
        rays, steps = self._rays, on_rays.shape[1]
        power = np.repeat(on_rays[rays, :1], self._order.shape[1], axis=1)
        power[:, :steps], power[self._new] = on_rays[rays], at_corners
        in_order = np.take_along_axis(power, self._order, axis=1)
        tops = sidelobe_tops(in_order, lowest * self._edge_level[rays], rise_db=rise_db)
        top, dip = (
            (tops.line, self._order[tops.line, step]) for step in (tops.step, tops.dip_step)
        )
        place = self._theta_deg[top], self._phi_deg[top]
        dips = (values[dip] for values in (self._radius, power, self._theta_deg, self._phi_deg))
        lobes = Lobes(rays[tops.line], *place, power[top], *dips)
        return lobes[top[1] >= steps]
