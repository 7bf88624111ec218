"""Each build's highest sidelobe within the transition, by the rule in ``regions/lobes.py``."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.hardware.builds.meshes import parabola_top
from pgui.hardware.builds.readers import reader_at
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.lobes import FALL, RISE_DB
from pgui.synthesis.regions.view import View

_RISE = 10 ** (RISE_DB / 20)
_EVERY_OTHER_FROM = 360
"""Rays from which every other one is read. A lobe's top is then missed by under 0.1 dB."""


class Skirts:
    def __init__(self, view: View, fan: Fan, on_cut: bool) -> None:
        rays = np.flatnonzero(fan.walked)
        rays = rays[:: 2 if rays.size >= _EVERY_OTHER_FROM else 1]
        self._near, self._far = (
            np.sqrt(FALL * level[rays, None]) for level in (fan.edge_level, fan.far_level)
        )
        theta, phi = fan.theta_deg[rays].T, fan.phi_deg[rays].T
        self._shape = theta.shape
        self._reader = reader_at(view, theta.ravel(), phi.ravel(), on_cut)
        self.width = self._reader.width

    def highest(self, builds: Complex, lowest: Real) -> Real:
        """The power (B,), or 0 with no such lobe, where the floor's level G (B,) is ``lowest``."""
        field = self._reader.magnitudes(builds).reshape(*self._shape, -1)
        floor = np.sqrt(lowest)
        fallen = _carried(field <= (self._near * floor).astype(np.float32), np.logical_or)
        if np.isfinite(self._far).any():  # the rise into another mainlobe is no sidelobe
            fallen &= _carried(field[::-1] <= self._far * floor, np.logical_or)[::-1]
        dip = _carried(np.where(fallen, field, np.inf), np.minimum)
        top = fallen & (field > dip * _RISE)
        top[1:] &= field[1:] >= field[:-1]
        top[:-1] &= field[:-1] > field[1:]
        step, ray, build = np.unravel_index(np.flatnonzero(top), top.shape)
        reach = step < len(field) - 1
        heights = parabola_top(*(field[step + way * reach, ray, build] for way in (-1, 0, 1)))
        highest = np.zeros(floor.size)
        np.maximum.at(highest, build, heights.astype(float) ** 2)
        return highest


def _carried(values: Real, combine: np.ufunc) -> Real:
    """``combine.accumulate`` in place, which for long rows is several times as quick."""
    for step in range(1, len(values)):
        combine(values[step - 1], values[step], out=values[step])
    return values
