"""What a sidelobe is.

Go outward from the mainlobe. Once the gain has fallen 3 dB under the floor's edge, the top of any
rise of more than 0.1 dB is a sidelobe, a rise that ends at the horizon included.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from pgui.common import Ints, Mask, Real
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.fan import Fan

FALL = 10 ** (-3 / 10)
RISE_DB = 0.1
CAUTIOUS_RISE_DB = 0.03
"""The solver counts smaller rises too, so that none is on the verge of being a sidelobe."""
_KEPT_EVERY = 8


@dataclass(frozen=True, eq=False)
class Lobes:
    """L tops on a fan: their rays, directions and powers, and the dip before each."""

    ray: Ints
    theta_deg: Real
    phi_deg: Real
    power: Real
    dip_radius: Real
    dip_power: Real

    def __getitem__(self, which: Mask) -> Lobes:
        return Lobes(*(getattr(self, field.name)[which] for field in fields(self)))

    def thinned(self, rays: int) -> Lobes:
        """On a panel one lobe has a top on each of many rays. Keep its highest, and a few more."""
        highest = np.zeros(rays)
        np.maximum.at(highest, self.ray, self.power)
        beside = np.maximum(np.roll(highest, 1), np.roll(highest, -1))
        return self[(self.power >= beside[self.ray]) | (self.ray % _KEPT_EVERY == 0)]


def find_lobes(fan: Fan, power: Real, lowest: float, rise_db: float = RISE_DB) -> Lobes:
    """From the power (R, K) along the rays, where the floor's level G is ``lowest``."""
    fallen = np.logical_or.accumulate(power <= FALL * lowest * fan.edge_level[:, None], axis=1)
    fallen &= fan.walked[:, None]
    if np.isfinite(fan.far_level).any():  # the rise into another mainlobe is no sidelobe
        far = power <= FALL * lowest * fan.far_level[:, None]
        fallen &= np.logical_or.accumulate(far[:, ::-1], axis=1)[:, ::-1]
    dip = np.minimum.accumulate(np.where(fallen, power, np.inf), axis=1)
    top = fallen & (power > dip * 10 ** (rise_db / 10))
    top[:, 1:] &= power[:, 1:] >= power[:, :-1]
    top[:, :-1] &= power[:, :-1] > power[:, 1:]
    ray, step = np.nonzero(top)
    after = np.minimum(step + 1, power.shape[1] - 1)
    offset, height = vertex(power[ray, step - 1], power[ray, step], power[ray, after])
    at_end = after == step
    offset, height = np.where(at_end, 0, offset), np.where(at_end, power[ray, step], height)
    theta = fan.theta_deg[ray, step] + offset * (
        fan.theta_deg[ray, after] - fan.theta_deg[ray, step]
    )
    deepest = (dip[ray] <= dip[ray, step, None]).argmax(axis=1)
    return Lobes(
        ray, theta, fan.phi_deg[ray, step], height, fan.radius[ray, deepest], dip[ray, step]
    )


def crossing(fan: Fan, power: Real, level: float) -> Real:
    """The reach (R,) at which the power first falls to this level; beyond the limit if never."""
    under, rays = power <= level, np.arange(len(power))
    step = np.maximum(under.argmax(axis=1), 1)
    # Towards a null the field falls in a straight line, and the power does not.
    high, low = np.sqrt(power[rays, step - 1]), np.sqrt(power[rays, step])
    share = np.clip((high - np.sqrt(level)) / np.maximum(high - low, 1e-300), 0, 1)
    near, far = fan.radius[rays, step - 1], fan.radius[rays, step]
    return np.where(under.any(axis=1), near + share * (far - near), fan.limit + 0.05)
