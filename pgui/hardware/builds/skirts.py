"""Each Monte Carlo trial's highest sidelobe within the transition."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real
from pgui.hardware.builds.readers import reader_at
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.lobes import sidelobe_tops
from pgui.synthesis.regions.view import View

_EVERY_OTHER_FROM = 360
"""Rays from which every other one is read. A lobe's top is then missed by under 0.1 dB."""


class Skirts:
    """The pattern of many trials along a fan's rays. One trial takes ``width`` numbers."""

    def __init__(self, view: View, fan: Fan, on_cut: bool) -> None:
        rays = np.flatnonzero(fan.walked)
        rays = rays[:: 2 if rays.size >= _EVERY_OTHER_FROM else 1]
        self._edge_level, self._far_level = fan.edge_level[rays], fan.far_level[rays]
        theta, phi = fan.theta_deg[rays].T, fan.phi_deg[rays].T
        self._steps = len(theta)
        self._reader = reader_at(view, theta.ravel(), phi.ravel(), on_cut)
        self.width = self._reader.width

    def highest(self, builds: Complex, lowest: Real) -> Real:
        """The power (B,) of the highest lobe of each of the weights (N, B), or 0 with none.

        ``lowest`` (B,) is each one's floor level G.
        """
        power = self._reader.magnitudes(builds).reshape(self._steps, -1).T ** 2
        lowest = np.maximum(lowest, 1e-300)
        edge, far = (
            np.outer(level, lowest).ravel() for level in (self._edge_level, self._far_level)
        )
        tops = sidelobe_tops(power, edge, far)
        highest = np.zeros(lowest.size)
        np.maximum.at(highest, tops.line % lowest.size, tops.power)
        return highest
