"""What a sidelobe is.

Go outward from the mainlobe. Once the gain has fallen 3 dB under the floor's edge, the top of any
rise of more than 0.1 dB is a sidelobe, a rise that ends at the horizon included.

The verdict, the solver and the Monte Carlo trials all apply it through :func:`sidelobe_tops`.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from pgui.antenna.directions import within_half_turn
from pgui.common import Ints, Mask, Real
from pgui.native import compiled
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.fan import Fan

FALL = 10 ** (-3 / 10)
"""The gain must fall to this share of the floor's edge before any rise counts."""
RISE_DB = 0.1
"""A smaller rise is a shoulder of the skirt, and no lobe."""
CAUTIOUS_RISE_DB = 0.03
"""The solver counts smaller rises too, so that none is on the verge of being a sidelobe."""
_KEPT_EVERY = 8
"""Of the tops that one lobe has on neighbouring rays, those on every so many rays are kept."""
_BETWEEN_RAYS = np.arange(1, 8) / 8
"""A lobe that merges into the skirt is highest just where its dip fills, which can be 0.6 dB over
its last ray. It is followed at these shares of the way to the next."""
_SAME_LOBE_STEPS = 3
"""Tops on neighbouring rays that are within so many steps are of one lobe."""


@dataclass(frozen=True, eq=False)
class Lobes:
    """The tops of L sidelobes on a fan: their rays, directions and powers, and the same of the dip
    before each."""

    ray: Ints
    theta_deg: Real
    phi_deg: Real
    power: Real
    dip_radius: Real
    dip_power: Real
    dip_theta_deg: Real
    dip_phi_deg: Real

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


@compiled
def _mark_tops(power: Real, near: Real, far: Real, rise: float, dip_step: Ints) -> None:
    """The rule itself. At each sidelobe's top, ``dip_step`` gets the step of the dip before it."""
    steps = power.shape[1]
    for line in range(power.shape[0]):
        first, last = 0, steps - 1
        while first < steps and power[line, first] > near[line]:
            first += 1
        while last >= 0 and power[line, last] > far[line]:
            last -= 1
        dip = first
        for step in range(first + 1, last + 1):
            here = power[line, step]
            if here < power[line, dip]:
                dip = step
            elif (
                here > rise * power[line, dip]
                and here >= power[line, step - 1]
                and (step == steps - 1 or here > power[line, step + 1])
            ):
                dip_step[line, step] = dip


@dataclass(frozen=True, eq=False)
class Tops:
    """T sidelobes on lines that lead outward from the mainlobe.

    Each is on a ``line``, at ``step`` + ``offset`` along it, with the ``power`` that a parabola
    through three samples gives. ``dip_step`` is where the power was lowest before it.
    """

    line: Ints
    step: Ints
    offset: Real
    power: Real
    dip_step: Ints


def sidelobe_tops(
    power: Real, edge_power: Real, far_power: Real | None = None, rise_db: float = RISE_DB
) -> Tops:
    """The sidelobes in the ``power`` (L, K) along L lines, each of which starts at the mainlobe.

    ``edge_power`` (L,) is the floor where each line starts. ``far_power`` (L,) is that of another
    mainlobe in which it ends, or infinity: the rise into that one is no sidelobe. A rise counts
    from ``rise_db``.
    """
    far_power = np.full(len(power), np.inf) if far_power is None else far_power
    dip_step = np.full_like(power, -1, dtype=np.int32)
    _mark_tops(power, FALL * edge_power, FALL * far_power, 10 ** (rise_db / 10), dip_step)
    line, step = np.nonzero(dip_step >= 0)
    at_end = step == power.shape[1] - 1
    before, here, after = (power[line, step + way * ~at_end].astype(float) for way in (-1, 0, 1))
    return Tops(line, step, *vertex(before, here, after), dip_step[line, step])


def _lobes_on(
    fan: Fan, rays: Ints, angles_deg: tuple[Real, Real], power: Real, lowest: float, rise_db: float
) -> tuple[Lobes, Tops]:
    """The lobes in the power (L, K) on or beside these rays, at the θ and φ ``angles_deg``."""
    lowest = max(lowest, 1e-300)  # a null in the mainlobe must leave an infinite far level infinite
    edge_power = np.where(fan.walked, lowest * fan.edge_level, -1.0)  # never reached if not walked
    tops = sidelobe_tops(power, edge_power[rays], lowest * fan.far_level[rays], rise_db)
    (theta_deg, phi_deg), line, step = angles_deg, tops.line, tops.step
    towards = step + np.sign(tops.offset).astype(int)
    theta = theta_deg[line, step]
    theta = theta + np.abs(tops.offset) * (theta_deg[line, towards] - theta)
    dips = (values[line, tops.dip_step] for values in (fan.radius[rays], power, theta_deg, phi_deg))
    return Lobes(rays[line], theta, phi_deg[line, step], tops.power, *dips), tops


def _merging(power: Real, tops: Tops) -> tuple[Ints, Ints]:
    """On a ring of rays: those on which a lobe ends while still rising, and the next of each."""
    is_top = np.zeros(power.shape, bool)
    is_top[tops.line, tops.step] = True
    ray, step = np.tile(tops.line, 2), np.tile(tops.step, 2)
    beside = (ray + np.repeat([-1, 1], ray.size // 2)) % len(power)
    near = step[:, None] + np.arange(-_SAME_LOBE_STEPS, _SAME_LOBE_STEPS + 1)
    goes_on = is_top[beside[:, None], near.clip(0, power.shape[1] - 1)].any(axis=1)
    ends = ~goes_on & (power[beside, step] > power[ray, step])
    return ray[ends], beside[ends]


def _between_rays(
    fan: Fan, power: Real, first: Ints, second: Ints, lowest: float, rise_db: float
) -> Lobes:
    """The lobes between pairs of rays. Each counts as on the first."""
    share = np.tile(_BETWEEN_RAYS, first.size)[:, None]
    first, second = (np.repeat(rays, _BETWEEN_RAYS.size) for rays in (first, second))
    power, theta = (at[first] + share * (at[second] - at[first]) for at in (power, fan.theta_deg))
    phi = fan.phi_deg[first] + share * within_half_turn(fan.phi_deg[second] - fan.phi_deg[first])
    return _lobes_on(fan, first, (theta, phi), power, lowest, rise_db)[0]


def find_lobes(fan: Fan, power: Real, lowest: float, rise_db: float = RISE_DB) -> Lobes:
    """The sidelobes in the power (R, K) along the rays, where the floor's level G is ``lowest``."""
    lobes, tops = _lobes_on(fan, np.arange(len(power)), fan.angles_deg, power, lowest, rise_db)
    if fan.is_ring and (ends := _merging(power, tops))[0].size:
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
