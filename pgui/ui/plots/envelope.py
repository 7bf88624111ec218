"""On a plot of a cut, the lowest and the highest gain of the band: what the verdict rests on."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane

if TYPE_CHECKING:
    from pgui.studies.cuts import Cut

LOWEST_COLOUR = "#a09020"


class Envelope:
    """``place`` gives the x and y of angles and gains."""

    def __init__(self, plot: Pane, place: Callable[[Any, Any], tuple[Any, Any]]) -> None:
        self._place = place
        self.lowest, self.highest = plot.curve(LOWEST_COLOUR), plot.curve(theme.ORANGE)
        self.clear()

    def clear(self) -> None:
        self.lowest.hide()
        self.highest.hide()

    def show(self, cut: Cut) -> list[tuple[Any, str]]:
        """It returns the legend's entries."""
        if cut.envelope_dbi is None:
            self.clear()
            return []
        for curve, gain_dbi in zip((self.lowest, self.highest), cut.envelope_dbi, strict=True):
            curve.setData(*self._place(cut.theta_deg, gain_dbi))
            curve.show()
        return [(self.highest, "Band's highest"), (self.lowest, "Band's lowest")]
