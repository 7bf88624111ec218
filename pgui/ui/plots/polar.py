"""A cut in polar form, broadside up: the front half, or the full circle if it has a back."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMenu

from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Real
from pgui.synthesis.beam import Beam
from pgui.ui.kit import theme
from pgui.ui.plots.envelope import Envelope
from pgui.ui.plots.limits import Limits
from pgui.ui.plots.markers import HINT, Markers
from pgui.ui.plots.pane import Pane, pen, tint
from pgui.ui.plots.pattern import gain_range, highest_dbi

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut


class PolarPlot(Pane):
    def __init__(self) -> None:
        super().__init__("Polar pattern", "", "", legend=True)
        self.item.hideAxis("left")
        self.item.hideAxis("bottom")
        self.item.setAspectLocked()
        self._grid = self.curve(theme.GREY)
        self._grid.setPen(pen(tint(theme.GREY, 110)))
        self.envelope = Envelope(self, self._xy)
        self.cross, self.gain = self.curve(theme.PURPLE), self.curve(theme.BLUE, 1.6)
        self.limits = Limits(self, self._xy)
        self._labels: list[pg.TextItem] = []
        self._range = (0.0, 0.0)
        self._reach_deg = 90
        self.setStatusTip(f"{HINT} Scroll to zoom; right-click to export.")
        self.markers = Markers(self, self._xy, lambda at: np.degrees(np.arctan2(at.x(), at.y())))

    def _xy(self, theta_deg: ArrayLike, gain_dbi: ArrayLike) -> tuple[Real, Real]:
        low, high = self._range
        radius = np.maximum((np.asarray(gain_dbi) - low) / (high - low), 0)
        return radius * np.sin(np.radians(theta_deg)), radius * np.cos(np.radians(theta_deg))

    def _arcs(self, arcs: list[tuple[float, float, float]]) -> tuple[Real, Real]:
        """Arcs given as (first θ, last θ, gain)."""
        theta = [np.append(np.linspace(low, high, 90), np.nan) for low, high, _ in arcs]
        return self._xy(np.ravel(theta), np.repeat([gain for *_, gain in arcs], 91))

    def _draw_grid(self) -> None:
        low, high = self._range
        rings = np.arange(high, low, -10)
        reach, full = self._reach_deg, self._reach_deg > 90
        spokes = range(-150 if full else -90, reach + 1, 30)
        x, y = self._arcs([(-reach, reach, gain) for gain in rings])
        ends = np.tile([low, high, np.nan], len(spokes))
        spoke_x, spoke_y = self._xy(np.repeat(spokes, 3), ends)
        self._grid.setData(np.append(x, spoke_x), np.append(y, spoke_y))
        for label in self._labels:
            self.item.removeItem(label)
        beyond_db = (0.14 if full else 0.07) * (high - low)
        places = [(f"{theta}°", *self._xy(theta, high + beyond_db)) for theta in spokes]
        if full:  # the rings are half as far apart, so their numbers stand one over the other
            places += [(f"{gain:g}", *self._xy(165, gain)) for gain in rings]
        else:
            places += [(f"{gain:g}", self._xy(90, gain)[0], np.array(-0.05)) for gain in rings]
        self._labels = [pg.TextItem(text, theme.GREY, anchor=(0.5, 0.5)) for text, *_ in places]
        for label, (_, at_x, at_y) in zip(self._labels, places, strict=True):
            label.setPos(float(at_x), float(at_y))
            self.item.addItem(label)
        self.set_home((-1.3, 1.3), (-1.22, 1.22) if full else (-0.12, 1.12))

    def show_cut(self, cut: Cut, beam: Beam, g0_dbi: float, rescale: bool = True) -> None:
        wanted = gain_range(beam, highest_dbi(cut, g0_dbi), g0_dbi)
        wanted = wanted if rescale or not self._labels else self._range
        reach_deg = cut.reach_deg
        if (wanted, reach_deg) != (self._range, self._reach_deg):
            self._range, self._reach_deg = wanted, reach_deg
            self._draw_grid()
        self.markers.follow(cut)
        self.gain.setData(*self._xy(cut.theta_deg, cut.gain_dbi))
        place = f"at φ = {cut.phi_deg:g}°"
        if cut.elevation_deg:
            place = f"against azimuth at elevation {cut.elevation_deg:.4g}°"
        entries = [(self.gain, f"{GAIN_LABELS[cut.gain].capitalize()} (dBi) {place}")]
        self.cross.setVisible(cut.cross_dbi is not None)
        if cut.cross_dbi is not None:
            self.cross.setData(*self._xy(cut.theta_deg, cut.cross_dbi))
            entries.append((self.cross, "Cross-polar"))
        entries += self.envelope.show(cut)
        self.list_in_legend([*entries, *self.limits.show(cut, g0_dbi, flat_floor=True)])

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        self.markers.extend_menu(menu, at)
