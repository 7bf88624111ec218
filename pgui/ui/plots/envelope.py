"""On a plot of a cut, the lowest and the highest gain of the band: what the verdict rests on."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pgui.synthesis.regions.zones import MAIN
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut

_LOWEST_COLOUR = "#d45fa6"
_SKIRT_DEG = 3.0
"""The lowest gain is drawn this far beyond the mainlobe."""


class Envelope:
    """``place`` gives the x and y of angles and gains."""

    def __init__(self, plot: Pane, place: Callable[[Any, Any], tuple[Any, Any]]) -> None:
        self._place = place
        self.lowest, self.highest = plot.curve(_LOWEST_COLOUR), plot.curve(theme.ORANGE)
        self.clear()

    def clear(self) -> None:
        self.lowest.hide()
        self.highest.hide()

    def show(self, cut: Cut) -> list[tuple[Any, str]]:
        """It returns the legend's entries."""
        if cut.envelope_dbi is None:
            self.clear()
            return []
        lowest_dbi, highest_dbi = cut.envelope_dbi
        # Among the sidelobes, the lowest gain is only the nulls passing by.
        in_mainlobe = np.zeros(cut.theta_deg.size, bool)
        for zone, low_deg, high_deg in cut.spans:
            if zone == MAIN:
                in_mainlobe |= (
                    abs(cut.theta_deg - np.clip(cut.theta_deg, low_deg, high_deg)) <= _SKIRT_DEG
                )
        lowest_dbi = np.where(in_mainlobe, lowest_dbi, np.nan)
        for curve, gain_dbi in ((self.lowest, lowest_dbi), (self.highest, highest_dbi)):
            curve.setData(*self._place(cut.theta_deg, gain_dbi))
            curve.show()
        return [(self.highest, "Band's highest"), (self.lowest, "Band's lowest")]
