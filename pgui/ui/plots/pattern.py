"""Gain against angle, with the mainlobe, the G0 line and the mask."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Real
from pgui.synthesis.beam import Beam
from pgui.ui.kit import theme
from pgui.ui.plots.markers import HINT, Markers
from pgui.ui.plots.pane import Pane, pen, tint

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread
    from pgui.studies.cuts import Cut

FLOOR_DBI = -150.0


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    theta_deg: Real
    gain_dbi: Real


def gain_range(beam: Beam, peak_dbi: float, g0_dbi: float) -> tuple[float, float]:
    """In steps of 5 dB, with room over the peak and under the lowest limit."""
    depth = min([-35.0, *(level for level in beam.levels_db if level is not None)])
    top = 5 * math.ceil((peak_dbi + 3) / 5)
    return 5 * math.floor((max(g0_dbi, peak_dbi - 10) + depth - 15) / 5), top


class PatternPlot(Pane):
    def __init__(self, name: str = "Pattern") -> None:
        super().__init__(name, "θ (°)", "Gain (dBi)", legend=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setStatusTip(
            f"Point, or use the arrow keys, to read the gain. {HINT} Scroll to zoom; right-click "
            "to export."
        )
        self.item.setLimits(xMin=-90, xMax=90)
        self.mainlobe = pg.LinearRegionItem(
            movable=False, brush=tint(theme.GREEN, 34), pen=pg.mkPen(None)
        )
        self.mainlobe.setZValue(-10)
        self.mainlobe.hide()
        self.item.addItem(self.mainlobe, ignoreBounds=True)
        self.ideal, self.cross = self.curve(theme.GREY), self.curve(theme.PURPLE)
        self.gain = self.curve(theme.BLUE, 1.6)
        self.mask, self.g0_line = self.curve(theme.RED, 1.5), self.curve(theme.GREEN, dashed=True)
        self._band: list[Any] = []
        self._traces: list[tuple[Any, str]] = []
        self._own: list[tuple[Any, str]] = []
        self._cursor_deg: float | None = None
        self.cursor_line = pg.InfiniteLine(pen=pen(theme.GREY))
        self._cut_symbol, self._angle_symbol, self._angle_label = "θ", "", ""
        self.readout.reserve("az = -00.0°, -00.00 dBi")
        self.markers = Markers(self, self._in_sight, QPointF.x)
        self.item.addItem(self.cursor_line, ignoreBounds=True)
        self.cursor_line.hide()
        self.scene().sigMouseMoved.connect(self._pointed)
        self.set_home((-90, 90), (-45, 15))

    def show_cut(
        self, cut: Cut, beam: Beam, g0_dbi: float, ideal: Cut | None = None, rescale: bool = True
    ) -> None:
        self.gain.setData(cut.theta_deg, np.maximum(cut.gain_dbi, FLOOR_DBI))
        self._own = [
            (
                self.gain,
                "Quantized" if ideal else "Co-polar" if cut.cross_dbi is not None else "Gain",
            )
        ]
        for curve, label, values in (
            (self.ideal, "Ideal", ideal.gain_dbi if ideal else None),
            (self.cross, "Cross-polar", cut.cross_dbi),
        ):
            curve.setVisible(values is not None)
            if values is not None:
                curve.setData(cut.theta_deg, np.maximum(values, FLOOR_DBI))
                self._own.append((curve, label))
        self._show_zones(cut, beam, g0_dbi)
        self.list_in_legend(self._own + self._traces)
        self._cut_symbol = cut.symbol
        self.name_axes(cut.gain, cut.label)
        if rescale:
            self.set_home(
                (-90, 90), gain_range(beam, max(float(cut.gain_dbi.max()), g0_dbi), g0_dbi)
            )
        self.markers.follow(cut)
        self.read_at(self._cursor_deg)

    def clear_cut(self) -> None:
        """Back to empty axes."""
        for curve in (self.gain, self.ideal, self.cross, self.mask, self.g0_line):
            curve.setData([], [])
        self.mainlobe.hide()
        self._own = []
        self.list_in_legend(self._traces)

    def _in_sight(self, theta_deg: float, gain_dbi: float) -> tuple[float, float]:
        """A marker in a null stays on the plot's lower edge."""
        return theta_deg, max(gain_dbi, self._home[1][0] if self._home else FLOOR_DBI)

    def name_angle(self, symbol: str, label: str) -> None:
        """For cuts along an angle other than θ."""
        self._angle_symbol, self._angle_label = symbol, label

    def name_axes(self, gain: str, angle: str) -> None:
        self.set_labels(self._angle_label or angle, f"{GAIN_LABELS[gain].capitalize()} (dBi)")

    def _show_zones(self, cut: Cut, beam: Beam, g0_dbi: float) -> None:
        main = [(low, high) for zone, low, high in cut.spans if zone == 0]
        self.mainlobe.setVisible(bool(main))
        self.mainlobe.setRegion(main[0] if main else (0, 0))
        self.g0_line.setData([-90, 90], [g0_dbi] * 2)
        levels = (None, *beam.levels_db)
        points = [
            (theta, g0_dbi + level if theta == theta else np.nan)
            for zone, low, high in cut.spans
            if (level := levels[zone]) is not None
            for theta in (low, high, np.nan)
        ]
        self.mask.setData(*np.array(points).reshape(-1, 2).T)
        self._own += [
            (self.g0_line, "G0"),
            *[(self.mask, "Limit")] * bool(points),
        ]

    def show_traces(self, traces: list[Trace], first_colour: int = 1, listed: bool = True) -> None:
        for curve, _ in self._traces:
            self.item.removeItem(curve)
        self._traces = []
        for number, trace in enumerate(traces, first_colour):
            curve = self.curve(theme.SERIES[number % len(theme.SERIES)])
            curve.setData(trace.theta_deg, np.maximum(trace.gain_dbi, FLOOR_DBI))
            curve.setZValue(-1)
            self._traces.append((curve, trace.label))
        self.list_in_legend(self._own + (self._traces if listed else []))

    def show_band(self, spread: Spread | None) -> None:
        """Where nine builds in ten lie, and their mean."""
        for item in self._band:
            self.item.removeItem(item)
        self._band = []
        if spread is not None:
            edges = [
                pg.PlotCurveItem(spread.theta_deg, np.maximum(v, FLOOR_DBI))
                for v in (spread.low_dbi, spread.high_dbi)
            ]
            fill = pg.FillBetweenItem(*edges, brush=tint(theme.ORANGE, 70))
            self.item.addItem(fill)
            fill.setZValue(-5)
            mean = self.curve(theme.ORANGE)
            mean.setData(spread.theta_deg, np.maximum(spread.mean_dbi, FLOOR_DBI))
            self._band = [fill, mean]
            self.list_in_legend([*self._own, (mean, "Mean, in the 5% to 95% band")])

    def read_at(self, theta_deg: float | None) -> None:
        self._cursor_deg = theta_deg
        gain = np.nan if theta_deg is None else self.markers.gain_dbi(theta_deg)
        shown = bool(np.isfinite(gain))
        self.cursor_line.setVisible(shown)
        self.cursor_line.setPos(theta_deg or 0)
        symbol = self._angle_symbol or self._cut_symbol
        self.readout.setText(f"{symbol} = {theta_deg:.1f}°, {gain:.2f} dBi" if shown else "")

    def _pointed(self, place: QPointF) -> None:
        inside = self.item.vb.sceneBoundingRect().contains(place)
        self.read_at(self.item.vb.mapSceneToView(place).x() if inside else None)

    def leaveEvent(self, event: QEvent) -> None:
        self.read_at(None)
        super().leaveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left.value: -0.5, Qt.Key.Key_Right.value: 0.5}.get(event.key())
        if step is not None:
            self.read_at(min(max(round(2 * (self._cursor_deg or 0)) / 2 + step, -90), 90))
        elif not self.markers.take_key(event, self._cursor_deg or 0):
            super().keyPressEvent(event)

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        self.markers.extend_menu(menu, at)
