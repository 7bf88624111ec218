"""Patterns at several frequencies, and their figures against frequency."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.common import Real
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import FLOOR_DBI, PatternPlot, Trace, gain_range
from pgui.ui.state.solver_jobs import Frame

if TYPE_CHECKING:
    from pgui.studies.band.response import BandResponse

_MOST_PATTERNS = 5
_COLOURS = (theme.ORANGE, theme.GREY, theme.BLUE, "#16a8b0", theme.PURPLE)
"""From the lowest frequency to the highest. Red and green are the limits'."""
_MOST_DOTS = 64


@dataclass(frozen=True, eq=False)
class Line:
    """With no ``values`` but a number, a dashed level across the plot."""

    label: str
    colour: str
    values: Real | float | None
    symbol: str = "o"
    joined: bool = True


class LinesPlot(Pane):
    """A few lines of levels in dB over one axis, with a dot at each value."""

    def __init__(self, name: str, y_label: str, step_db: float) -> None:
        super().__init__(name, "", y_label, legend=True)
        self._y_label, self._step_db = y_label, step_db
        self._drawn: list[Any] = []

    def show_lines(self, x: Real, x_label: str, lines: list[Line], rescale: bool) -> None:
        for item in self._drawn:
            self.item.removeItem(item)
        self._drawn, entries, levels = [], [], []
        room = 0.03 * (float(np.ptp(x)) or abs(float(x[0])) or 1.0)
        ends = float(x.min()) - room, float(x.max()) + room
        for line in lines:
            values = np.array(line.values, float)
            if np.isfinite(values).any():
                entries.append(self._draw(x if values.ndim else np.array(ends), values, line))
                levels += values[np.isfinite(values)].tolist()
        self.list_in_legend(entries)
        self.set_labels(x_label, self._y_label)
        if levels and (rescale or self._home is None or self._home[0] != ends):
            step = self._step_db
            low, high = math.floor(min(levels) / step - 0.2), math.ceil(max(levels) / step + 0.2)
            self.set_home(ends, (low * step, high * step))

    def _draw(self, x: Real, values: Real, line: Line) -> tuple[Any, str]:
        """It returns the legend's entry."""
        is_level = not values.ndim
        curve = self.curve(line.colour, 1.0 if is_level else 1.5, dashed=is_level)
        self._drawn.append(curve)
        if line.joined:
            curve.setData(x, np.broadcast_to(values, x.shape).copy())
        if not is_level and (x.size <= _MOST_DOTS or not line.joined):
            known = np.isfinite(values)
            size = 5 if line.joined else 10
            dots = pg.ScatterPlotItem(
                x[known], values[known], symbol=line.symbol, size=size, pen=None, brush=line.colour
            )
            self.item.addItem(dots)
            self._drawn.append(dots)
        return curve if line.joined else None, line.label


@dataclass(frozen=True, eq=False)
class BandSamples:
    response: BandResponse
    traces: list[Trace]


def band_samples(frame: Frame, span_hz: tuple[float, float] | None = None) -> BandSamples:
    """The worker's part."""
    from pgui.studies.band.patterns import gains_dbi, spread_evenly
    from pgui.studies.band.response import band_response
    from pgui.studies.band.span import spectrum_over, usual_span

    span_hz = span_hz or usual_span(frame.design)
    response = band_response(frame.design, frame.active, span_hz)
    shown = spread_evenly(response.ratios.size, _MOST_PATTERNS)
    gains = gains_dbi(spectrum_over(frame.design, span_hz), shown, frame.active, frame.cut)
    labels = map(response.name_of, shown)
    traces = [Trace(label, frame.cut.theta_deg, g) for label, g in zip(labels, gains, strict=True)]
    return BandSamples(response, traces)


class BandPlots(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.patterns = PatternPlot("Patterns over the band")
        self.curves = [self.patterns.curve(colour, 1.3) for colour in _COLOURS]
        self.g0 = LinesPlot("G0 against frequency", "G0 (dBi)", 0.5)
        self.sll = LinesPlot("oSLL against frequency", "oSLL (dB)", 2)
        figures = QSplitter()
        for splitter, parts, sizes in (
            (figures, (self.g0, self.sll), [500, 500]),
            (self, (self.patterns, figures), [330, 230]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setSizes(sizes)

    def show_samples(self, frame: Frame, samples: BandSamples, rescale: bool = True) -> None:
        response, beam = samples.response, frame.design.beam
        self._show_patterns(frame, samples, rescale)
        x, label = response.frequencies_hz / 1e9, "Frequency (GHz)"
        if np.isnan(x).any():
            x, label = 100 * (response.ratios - 1), "Frequency, from the array's own (%)"
        self.g0.show_lines(x, label, [Line("G0", theme.BLUE, response.g0_dbi)], rescale)
        sidelobes = [
            Line("Against the lowest G0", theme.ORANGE, response.band_sll_db),
            Line("Against G0 there", theme.GREY, response.sll_db),
            Line("dSLL", theme.RED, beam.sll_db),
        ]
        self.sll.show_lines(x, label, sidelobes, rescale)

    def _show_patterns(self, frame: Frame, samples: BandSamples, rescale: bool) -> None:
        """The limits hang from the lowest G0 of the span, as a band's do."""
        from pgui.studies.band.patterns import spread_evenly

        plot, g0_dbi = self.patterns, float(samples.response.g0_dbi.min())
        cut = replace(frame.cut, cross_dbi=None, margin=None, envelope_dbi=None)
        plot.show_cut(cut, frame.design.beam, g0_dbi, rescale=False)
        if rescale:
            peak_dbi = max(float(np.nanmax(trace.gain_dbi)) for trace in samples.traces)
            plot.show_gains(gain_range(frame.design.beam, max(peak_dbi, g0_dbi), g0_dbi))
        for curve in (plot.gain, *self.curves):
            curve.hide()
        entries = []
        places = spread_evenly(len(self.curves), len(samples.traces))
        for place, trace in zip(places, samples.traces, strict=True):
            self.curves[place].setData(trace.theta_deg, np.maximum(trace.gain_dbi, FLOOR_DBI))
            self.curves[place].show()
            entries.append((self.curves[place], trace.label))
        limits = plot.limits.show(cut, g0_dbi, flat_floor=False)
        plot.list_in_legend([*entries, (plot.g0_line, "Lowest G0"), *limits])
