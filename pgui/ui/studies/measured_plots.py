"""A measured cut over its prediction, and the fitted channels over the aperture."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.antenna.directions import unit_vectors
from pgui.antenna.geometry import extent_wl, long_axis_deg
from pgui.common import Real
from pgui.ui.kit import theme
from pgui.ui.plots.aperture import WeightMap
from pgui.ui.plots.limits import CAP_COLOUR
from pgui.ui.plots.pane import Pane, pen
from pgui.ui.plots.pattern import FLOOR_DBI, gain_range

if TYPE_CHECKING:
    from pgui.studies.measured.channels import ChannelFit
    from pgui.studies.measured.overlay import Overlay

_DIFFERENCE_PERCENTILE = 90
"""The plot holds this share of the differences. The rest lie in nulls, where they mean little."""
_LINE_WIDTH_WL = 0.3
"""An array that is narrower than this is a line, and its errors are drawn along it."""
_LIMITS = {
    "floor": ("Measured G0", theme.GREEN),
    "ceiling": ("Limit under it", theme.RED),
    "cap": ("Limit in dBi", CAP_COLOUR),
}


class OverlayPlots(QSplitter):
    """The two patterns with the limits, and under them their difference."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.patterns = Pane("Measured beam", "", "Gain (dBi)", legend=True)
        self.difference = Pane("Measured less predicted", "θ (°)", "Diff. (dB)")
        self.difference.item.setXLink(self.patterns.item)
        self.patterns.item.getAxis("bottom").showLabel(False)
        self.predicted = self.patterns.curve(theme.BLUE)
        self.measured = self.patterns.curve(theme.ORANGE, 1.6)
        self._limits = {
            kind: self.patterns.curve(colour, 1.2, dashed=kind == "floor")
            for kind, (_, colour) in _LIMITS.items()
        }
        self._apart = self.difference.curve(theme.PURPLE)
        self.addWidget(self.patterns)
        self.addWidget(self.difference)
        self.setSizes([700, 300])

    def clear(self) -> None:
        for curve in (self.predicted, self.measured, self._apart, *self._limits.values()):
            curve.setData([], [])
        self.patterns.list_in_legend([])
        self.patterns.set_home((-90, 90), (-45, 15))
        self.difference.set_home((-90, 90), (-10, 10))

    def show_trace(self, beam: Overlay, plane: int) -> None:
        trace = beam.trace(plane)
        self.predicted.setData(trace.theta_deg, np.maximum(trace.predicted_db, FLOOR_DBI))
        self.measured.setData(trace.theta_deg, np.maximum(trace.measured_db, FLOOR_DBI))
        self._apart.setData(trace.theta_deg, np.clip(trace.difference_db, FLOOR_DBI, -FLOOR_DBI))
        offset_db = beam.level_offset_db
        name = "Measured" if offset_db is None else f"Measured, moved by {-offset_db:+z.2f} dB"
        entries = [(self.predicted, "Predicted"), (self.measured, name)]
        for kind, curve in self._limits.items():
            # A ceiling in dBi moves with the measurement that it is a ceiling on.
            shift_db = (offset_db or 0.0) * (kind == "cap")
            lines = [
                np.column_stack(
                    [[line.angles_deg, line.gain_dbi(trace.g0_db) - shift_db], [np.nan] * 2]
                )
                for line in trace.limits
                if line.kind == kind and (beam.samples.absolute or kind != "cap")
            ]
            curve.setData(*np.hstack([np.empty((2, 0)), *lines]))
            entries += [(curve, _LIMITS[kind][0])] * bool(lines)
        self.patterns.list_in_legend(entries)
        peak_db = float(np.nanmax([trace.measured_db, trace.predicted_db]))
        angles = math.floor(trace.theta_deg[0]), math.ceil(trace.theta_deg[-1])
        self.patterns.set_home(angles, gain_range(beam.result.design.beam, peak_db, trace.g0_db))
        apart_db = np.abs(trace.difference_db[np.isfinite(trace.difference_db)])
        most_db = np.percentile(np.append(apart_db, 0), _DIFFERENCE_PERCENTILE)
        reach_db = 5 * (most_db // 5 + 1)
        self.difference.set_home(angles, (-reach_db, reach_db))
        self.difference.set_labels(f"θ (°) at φ = {trace.phi_deg:g}°", "Diff. (dB)")


class _Flags:
    """Marks on a plot for the channels that have no fitted value."""

    def __init__(self, pane: Pane) -> None:
        self._pane = pane
        self._marks = {
            "dead": pg.ScatterPlotItem(symbol="x", size=13, pen=None, brush=theme.RED),
            "undetermined": pg.ScatterPlotItem(symbol="s", size=8, pen=pen(theme.GREY), brush=None),
        }
        for marks in self._marks.values():
            marks.setZValue(5)
            pane.item.addItem(marks)

    def show(self, fit: ChannelFit, x: Real, y: Real) -> None:
        states = np.array(fit.states)
        for state, marks in self._marks.items():
            marks.setData(x[states == state], y[states == state])
        words = ["✕ Dead"] * bool(fit.dead) + ["□ Cannot be told"] * bool(fit.undetermined)
        self._pane.list_in_legend([(None, word) for word in words])


def _reach(values: Real, least: float) -> float:
    return max(1.1 * float(np.abs(values).max()), least)


class _ErrorsAlongLine(Pane):
    def __init__(self, name: str, label: str) -> None:
        super().__init__(name, "Position (λ)", label, legend=True)
        self._bars: Any = pg.ErrorBarItem(pen=pen(theme.BLUE), beam=0.15)
        self.points = pg.ScatterPlotItem(size=6, pen=None, brush=theme.BLUE)
        self.item.addItem(self._bars)
        self.item.addItem(self.points)
        self._flags = _Flags(self)

    def show_errors(
        self, fit: ChannelFit, x: Real, errors: Real, sigmas: Real, least: float
    ) -> None:
        live = fit.is_live
        self.points.setData(x[live], errors[live])
        self._bars.setData(x=x[live], y=errors[live], height=2 * sigmas[live])
        self._flags.show(fit, x, 0 * x)
        reach = _reach(np.abs(errors[live]) + sigmas[live], least)
        self.set_home((x.min() - 0.5, x.max() + 0.5), (-reach, reach))


class ChannelPlots(QSplitter):
    """Gain and phase with error bars along a line, or as maps with a third for the uncertainty."""

    def __init__(self) -> None:
        super().__init__()
        self.gain = _ErrorsAlongLine("Gain errors", "Gain error (dB)")
        self.phase = _ErrorsAlongLine("Phase errors", "Phase error (°)")
        self.maps = (
            WeightMap("Gain error map", "Gain error (dB)", "CET-D1"),
            WeightMap("Phase error map", "Phase error (°)", "CET-D1"),
            WeightMap("Uncertainty map", "Uncertainty (°)", "viridis"),
        )
        self._flags = [_Flags(each) for each in self.maps]
        for pane in (self.gain, self.phase, *self.maps):
            self.addWidget(pane)

    def show_fit(self, fit: ChannelFit) -> None:
        places, live = fit.design.array.coordinates_wl, fit.is_live
        axis_deg = long_axis_deg(places)
        is_line = extent_wl(places, axis_deg + 90) < _LINE_WIDTH_WL
        for pane in (self.gain, self.phase, *self.maps):
            pane.setVisible(is_line == (pane not in self.maps))
        self.setSizes([100] * self.count())
        if is_line:
            x = places @ unit_vectors(90, axis_deg)
            self.gain.show_errors(fit, x, fit.gain_db, fit.gain_sigma_db, least=0.5)
            self.phase.show_errors(fit, x, fit.phase_deg, fit.phase_sigma_deg, least=5)
            return
        shown = (fit.gain_db, -1, 0.5), (fit.phase_deg, -1, 5), (fit.phase_sigma_deg, 0, 0.5)
        for pane, flags, (values, low, least) in zip(self.maps, self._flags, shown, strict=True):
            reach = round(_reach(values[live], least), 1)
            pane.show_values(places[live], values[live], low * reach, reach)
            flags.show(fit, places[:, 0], places[:, 1])
            (left, bottom, _), (right, top, _) = places.min(axis=0) - 0.5, places.max(axis=0) + 0.5
            pane.set_home((left, right), (bottom, top))
