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
_BETWEEN_RAYS = np.arange(1, 8) / 8
"""A lobe that merges into the skirt is highest just where its dip fills, which can be 0.6 dB over
its last ray. It is followed at these shares of the way to the next."""
_SAME_LOBE_STEPS = 3
"""Tops on neighbouring rays that are within so many steps are of one lobe."""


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

    def joined(self, other: Lobes) -> Lobes:
        names = (field.name for field in fields(self))
        return Lobes(*(np.append(getattr(self, name), getattr(other, name)) for name in names))

    def thinned(self, rays: int) -> Lobes:
        """On a panel one lobe has a top on each of many rays. Keep its highest, and a few more."""
        highest = np.zeros(rays)
        np.maximum.at(highest, self.ray, self.power)
        beside = np.maximum(np.roll(highest, 1), np.roll(highest, -1))
        return self[(self.power >= beside[self.ray]) | (self.ray % _KEPT_EVERY == 0)]


def _tops(fan: Fan, rays: Ints, power: Real, lowest: float, rise_db: float) -> tuple[Mask, Real]:
    """Where the power (L, K) on or beside these rays is a lobe's top, and its lowest so far."""
    fallen = np.logical_or.accumulate(power <= FALL * lowest * fan.edge_level[rays, None], axis=1)
    fallen &= fan.walked[rays, None]
    if np.isfinite(fan.far_level).any():  # the rise into another mainlobe is no sidelobe
        far = power <= FALL * lowest * fan.far_level[rays, None]
        fallen &= np.logical_or.accumulate(far[:, ::-1], axis=1)[:, ::-1]
    dip = np.minimum.accumulate(np.where(fallen, power, np.inf), axis=1)
    top = fallen & (power > dip * 10 ** (rise_db / 10))
    top[:, 1:] &= power[:, 1:] >= power[:, :-1]
    top[:, :-1] &= power[:, :-1] > power[:, 1:]
    return top, dip


def _described(
    fan: Fan, rays: Ints, angles_deg: tuple[Real, Real], power: Real, top: Mask, dip: Real
) -> Lobes:
    """The lobes of ``_tops``, each placed between the steps."""
    (theta_deg, phi_deg), (line, step) = angles_deg, np.nonzero(top)
    after = np.minimum(step + 1, power.shape[1] - 1)
    offset, height = vertex(power[line, step - 1], power[line, step], power[line, after])
    at_end = after == step
    offset, height = np.where(at_end, 0, offset), np.where(at_end, power[line, step], height)
    theta = theta_deg[line, step] + offset * (theta_deg[line, after] - theta_deg[line, step])
    ray, deepest = rays[line], (dip[line] <= dip[line, step, None]).argmax(axis=1)
    return Lobes(ray, theta, phi_deg[line, step], height, fan.radius[ray, deepest], dip[line, step])


def _merging(power: Real, top: Mask) -> tuple[Ints, Ints]:
    """On a ring of rays: those on which a lobe ends while still rising, and the next of each."""
    ray, step = (np.tile(each, 2) for each in np.nonzero(top))
    beside = (ray + np.repeat([-1, 1], ray.size // 2)) % len(power)
    near = step[:, None] + np.arange(-_SAME_LOBE_STEPS, _SAME_LOBE_STEPS + 1)
    goes_on = top[beside[:, None], near.clip(0, power.shape[1] - 1)].any(axis=1)
    ends = ~goes_on & (power[beside, step] > power[ray, step])
    return ray[ends], beside[ends]


def _between_rays(
    fan: Fan, power: Real, first: Ints, second: Ints, lowest: float, rise_db: float
) -> Lobes:
    """The lobes between pairs of rays. Each counts as on the first."""
    share = np.tile(_BETWEEN_RAYS, first.size)[:, None]
    first, second = (np.repeat(rays, _BETWEEN_RAYS.size) for rays in (first, second))
    power, theta = (at[first] + share * (at[second] - at[first]) for at in (power, fan.theta_deg))
    turn_deg = (fan.phi_deg[second] - fan.phi_deg[first] + 180) % 360 - 180
    phi = fan.phi_deg[first] + share * turn_deg
    top, dip = _tops(fan, first, power, lowest, rise_db)
    return _described(fan, first, (theta, phi), power, top, dip)


def find_lobes(fan: Fan, power: Real, lowest: float, rise_db: float = RISE_DB) -> Lobes:
    """From the power (R, K) along the rays, where the floor's level G is ``lowest``."""
    rays = np.arange(len(power))
    top, dip = _tops(fan, rays, power, lowest, rise_db)
    lobes = _described(fan, rays, fan.angles_deg, power, top, dip)
    if fan.is_ring and (ends := _merging(power, top))[0].size:
        return lobes.joined(_between_rays(fan, power, *ends, lowest, rise_db))
    return lobes


def crossing(fan: Fan, power: Real, level: float) -> Real:
    """The reach (R,) at which the power first falls to this level; beyond the limit if never."""
    under, rays = power <= level, np.arange(len(power))
    step = np.maximum(under.argmax(axis=1), 1)
    # Towards a null the field falls in a straight line, and the power does not.
    high, low = np.sqrt(power[rays, step - 1]), np.sqrt(power[rays, step])
    share = np.clip((high - np.sqrt(level)) / np.maximum(high - low, 1e-300), 0, 1)
    near, far = fan.radius[rays, step - 1], fan.radius[rays, step]
    return np.where(under.any(axis=1), near + share * (far - near), fan.limit + 0.05)
