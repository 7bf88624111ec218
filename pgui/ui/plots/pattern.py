"""Gain against angle, with the mainlobe, the G0 line and the mask."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Real
from pgui.synthesis.beam import Beam
from pgui.synthesis.regions.zones import MAIN
from pgui.ui.kit import theme
from pgui.ui.plots.envelope import Envelope
from pgui.ui.plots.limits import Limits
from pgui.ui.plots.markers import HINT, Markers
from pgui.ui.plots.pane import Pane, pen, tint

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread
    from pgui.studies.views.cuts import Cut
    from pgui.studies.views.zone_outlines import Span

FLOOR_DBI = -150.0
_TOUCHING_DEG = 0.05
_ZOOM_REST_MS = 80
"""The trace is sampled again once the wheel has rested this long, and not at each of its clicks."""


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    theta_deg: Real
    gain_dbi: Real


def _levels_db(beam: Beam, g0_dbi: float) -> list[float]:
    """Of every floor and ceiling, relative to G0."""
    levels = [*beam.levels_db, beam.cross_db, beam.back_db]
    for row in () if beam.mask is None else beam.mask.rows:
        cap_db = None if row.ceiling_dbi is None else row.ceiling_dbi - g0_dbi
        levels += [row.floor_db, row.ceiling_db, cap_db]
    return [level for level in levels if level is not None]


def highest_dbi(cut: Cut, g0_dbi: float) -> float:
    """Of all that is drawn of a cut: its G0, both polarizations, and the band's highest."""
    traces = cut.gain_dbi, cut.cross_dbi, cut.envelope_dbi
    gains_dbi = np.concatenate([np.ravel(trace) for trace in traces if trace is not None])
    return float(gains_dbi[np.isfinite(gains_dbi)].max(initial=g0_dbi))


def gain_range(beam: Beam, peak_dbi: float, g0_dbi: float) -> tuple[float, float]:
    """In steps of 5 dB, with room over the peak and the limits, and under the lowest of these."""
    levels = _levels_db(beam, g0_dbi)
    depth = min([-35.0, *levels])
    top = 5 * math.ceil((max(peak_dbi, g0_dbi + max(levels, default=0.0)) + 3) / 5)
    return 5 * math.floor((max(g0_dbi, peak_dbi - 10) + depth - 15) / 5), top


class PatternPlot(Pane):
    """``drawn`` gives the G0 of each cut that is shown."""

    drawn = Signal(float)

    def __init__(self, name: str = "Pattern") -> None:
        super().__init__(name, "θ (°)", "Gain (dBi)", legend=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setStatusTip(
            f"Point, or use the arrow keys, to read the gain. {HINT} Scroll to zoom; right-click "
            "to export."
        )
        self.item.setLimits(xMin=-90, xMax=90)
        self.mainlobes: list[Any] = []
        self.ideal, self.cross = self.curve(theme.GREY), self.curve(theme.PURPLE)
        self.envelope = Envelope(self, lambda deg, dbi: (deg, np.maximum(dbi, FLOOR_DBI)))
        self.gain = self.curve(theme.BLUE, 1.6)
        self.g0_line = self.curve(theme.GREEN, dashed=True)
        self.limits = Limits(self, lambda angles_deg, gains_dbi: (angles_deg, gains_dbi))
        self.reach_deg = 90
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
        self.cut: Cut | None = None
        self._zoom_rest = QTimer(self, singleShot=True, interval=_ZOOM_REST_MS)
        self._zoom_rest.timeout.connect(self._resample)
        self.item.vb.sigXRangeChanged.connect(lambda: self._zoom_rest.start())

    def show_cut(
        self, cut: Cut, beam: Beam, g0_dbi: float, ideal: Cut | None = None, rescale: bool = True
    ) -> None:
        self.cut = cut
        self._draw_gains(cut)
        self._zoom_rest.start()
        self._own = [
            (
                self.gain,
                "Quantized" if ideal else "Co-polar" if cut.cross_dbi is not None else "Gain",
            )
        ]
        self.ideal.setVisible(ideal is not None)
        if ideal is not None:
            self.ideal.setData(ideal.theta_deg, np.maximum(ideal.gain_dbi, FLOOR_DBI))
            self._own.append((self.ideal, "Ideal"))
        if cut.cross_dbi is not None:
            self._own.append((self.cross, "Cross-polar"))
        self._own += self.envelope.show(cut)
        self._shade_mainlobes(cut.spans)
        self.reach_deg = 180 if any(line.behind for line in cut.limits) else cut.reach_deg
        self.item.setLimits(xMin=-self.reach_deg, xMax=self.reach_deg)
        self.g0_line.setData([-self.reach_deg, self.reach_deg], [g0_dbi] * 2)
        self._own += [(self.g0_line, "G0"), *self.limits.show(cut, g0_dbi, flat_floor=False)]
        self.list_in_legend(self._own + self._traces)
        self._cut_symbol = cut.symbol
        self.name_axes(cut.gain, cut.label)
        if rescale:
            self.show_gains(gain_range(beam, highest_dbi(cut, g0_dbi), g0_dbi))
        self.markers.follow(cut)
        self.read_at(self._cursor_deg)
        self.drawn.emit(g0_dbi)

    def _draw_gains(self, cut: Cut) -> None:
        self.cross.setVisible(cut.cross_dbi is not None)
        for curve, gain_dbi in zip((self.gain, self.cross), cut.traces_dbi, strict=False):
            curve.setData(cut.theta_deg, np.maximum(gain_dbi, FLOOR_DBI))

    def _resample(self) -> None:
        """Give a part of the cut that is zoomed into a sample for each pixel."""
        (low_deg, high_deg), _ = self.item.vb.viewRange()
        if self.cut is not None and high_deg - low_deg < self.reach_deg:
            from pgui.studies.views.tracing import zoomed

            cut = zoomed(self.cut, low_deg, high_deg, max(round(self.item.vb.width()), 2))
            self._draw_gains(cut)
            self.markers.follow(cut)

    def show_gains(self, range_dbi: tuple[float, float]) -> None:
        self.set_home((-self.reach_deg, self.reach_deg), range_dbi)

    def clear_cut(self) -> None:
        """Back to empty axes."""
        self.cut = None
        for curve in (self.gain, self.ideal, self.cross, self.g0_line):
            curve.setData([], [])
        self.limits.clear()
        self.envelope.clear()
        self._shade_mainlobes([])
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

    def _shade_mainlobes(self, spans: list[Span]) -> None:
        """A mask may have several floors, each in several pieces."""
        joined: list[list[float]] = []
        for low, high in sorted((low, high) for zone, low, high in spans if zone == MAIN):
            if joined and low <= joined[-1][1] + _TOUCHING_DEG:
                joined[-1][1] = max(high, joined[-1][1])
            else:
                joined.append([low, high])
        while len(self.mainlobes) < len(joined):
            shade = pg.LinearRegionItem(
                movable=False, brush=tint(theme.GREEN, 34), pen=pg.mkPen(None)
            )
            shade.setZValue(-10)
            self.item.addItem(shade, ignoreBounds=True)
            self.mainlobes.append(shade)
        for shade, span in zip_longest(self.mainlobes, joined):
            shade.setVisible(span is not None)
            shade.setRegion(span or (0, 0))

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
        """Where nine builds in ten lie, their mean, and the floor that the errors lay."""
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
            floor = self.curve(theme.PURPLE, dashed=True)
            floor.setData(spread.theta_deg, np.maximum(spread.floor_dbi, FLOOR_DBI))
            self._band = [fill, mean, floor]
            entries = [(mean, "Mean, in the 5% to 95% band"), (floor, "Error floor")]
            self.list_in_legend([*self._own, *entries])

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
            angle_deg = round(2 * (self._cursor_deg or 0)) / 2 + step
            self.read_at(min(max(angle_deg, -self.reach_deg), self.reach_deg))
        elif not self.markers.take_key(event, self._cursor_deg or 0):
            super().keyPressEvent(event)

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        self.markers.extend_menu(menu, at)
