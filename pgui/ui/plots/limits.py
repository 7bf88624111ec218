"""The floors and ceilings on a plot of a cut, and the ring on the place of the worst margin."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg

from pgui.common import Real
from pgui.synthesis.margin import Margin
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane, pen

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut
    from pgui.studies.views.limit_lines import LimitLine

CAP_COLOUR, RING_COLOUR = "#16a8b0", "#d45fa6"
_DASH_DEG = 0.8
_STYLES = {
    "floor": ("Floor", theme.GREEN, False),
    "ceiling": ("Limit", theme.RED, False),
    "cap": ("Limit in dBi", CAP_COLOUR, False),
    "cross": ("Cross-polar limit", theme.PURPLE, True),
}
"""Each kind of line's name, its colour, and whether it is dashed."""


def ring_on(plot: Pane) -> Any:
    ring = pg.ScatterPlotItem(size=15, pen=pen(RING_COLOUR, 2), brush=pg.mkBrush(None))
    ring.setZValue(10)
    plot.item.addItem(ring, ignoreBounds=True)
    return ring


def ring_entry(margin: Margin) -> tuple[None, str]:
    """For a legend. Over a band the place may be at another frequency than is drawn."""
    name = f"{margin.name}: worst place" if margin.limit_db is None else "Worst margin"
    at = "" if margin.frequency_hz is None else f" at {margin.frequency_hz / 1e9:.6g} GHz"
    return None, f"◯ {name}{at}"


def _points(line: LimitLine, g0_dbi: float) -> Real:
    """Angles and gains (2, M), which end in a gap. A limit at one angle becomes a short dash."""
    points = np.array([line.angles_deg, line.gain_dbi(g0_dbi)])
    if line.angles_deg.size == 1:
        points = points + np.array([[-_DASH_DEG / 2, _DASH_DEG / 2], [0, 0]])
    return np.column_stack([points, [np.nan, np.nan]])


class Limits:
    """``place`` gives the x and y of angles and gains."""

    def __init__(self, plot: Pane, place: Callable[[Any, Any], tuple[Any, Any]]) -> None:
        self._place = place
        self.curves = {
            kind: plot.curve(colour, 1.5, dashed) for kind, (_, colour, dashed) in _STYLES.items()
        }
        self.ring = ring_on(plot)

    def clear(self) -> None:
        for item in (*self.curves.values(), self.ring):
            item.setData([], [])

    def show(self, cut: Cut, g0_dbi: float, flat_floor: bool) -> list[tuple[Any, str]]:
        """It returns the legend's entries. A floor at G0 is drawn only with ``flat_floor``."""
        entries: list[tuple[Any, str]] = []
        for kind, curve in self.curves.items():
            lines, name = [line for line in cut.limits if line.kind == kind], _STYLES[kind][0]
            if kind == "floor" and not any(line.levels_db.any() for line in lines):
                lines, name = lines * flat_floor, "G0"
            if kind == "ceiling" and cut.cross_dbi is not None:
                name = "Co-polar limit"  # the cross-polar trace may pass it
            points = np.hstack([np.empty((2, 0)), *(_points(line, g0_dbi) for line in lines)])
            curve.setData(*self._place(*points))
            entries += [(curve, name)] * bool(lines)
        margin, angle_deg = cut.margin, cut.margin_angle_deg
        if margin is None or angle_deg is None:
            self.ring.setData([], [])
            return entries
        gain_dbi = margin.level_db + (0.0 if margin.unit == "dBi" else g0_dbi)
        self.ring.setData(*self._place(np.array([angle_deg]), np.array([gain_dbi])))
        return [*entries, ring_entry(margin)]
