"""What a codebook covers: its beams along a line or a map of the best one, and the distribution."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QSplitter

from pgui.antenna.radiator import GAIN_LABELS
from pgui.ui.kit import theme
from pgui.ui.plots.maps import ColouredPane
from pgui.ui.plots.pane import Pane, pen
from pgui.ui.plots.pattern import PatternPlot, Trace, gain_range
from pgui.ui.studies.series_plots import MatchPane

if TYPE_CHECKING:
    from pgui.studies.codebooks.best_beam import Coverage
    from pgui.studies.codebooks.codebook import Codebook

_DRAWN_PERCENT = np.linspace(0, 100, 401)
_NUMBERED_BEAMS = 6
_MOST_TRACES = 64
"""More beams than this are one blur, so only the best of them in each direction is drawn."""


def _gain_label(book: Codebook) -> str:
    return f"{GAIN_LABELS[book.results[0].gain].capitalize()} (dBi)"


def _levels(coverage: Coverage) -> tuple[float, float]:
    """In half decibels, from under the worst gain to over the best."""
    top = math.floor(2 * float(coverage.gain_dbi.max()) + 1) / 2
    return max(math.ceil(2 * coverage.worst_dbi - 1) / 2, top - 60), top


class BeamsPlot(PatternPlot):
    def __init__(self) -> None:
        super().__init__("Codebook")
        self._worst = self.curve(theme.GREY, 2.5)

    def show_book(self, book: Codebook | None) -> None:
        if book is None:
            self.show_traces([])
            self._worst.setData([], [])
            return
        first, gains = book.results[0], book.gains_dbi
        gains = gains if len(gains) <= _MOST_TRACES else gains.max(axis=0, keepdims=True)
        self.show_traces([Trace("", book.angle_deg, gain) for gain in gains], 0, listed=False)
        self._worst.setData(list(book.sector.azimuth_deg), [book.worst_dbi] * 2)
        self.list_in_legend([(self._worst, "Worst gain over the sector")])
        angle = f"Azimuth (°) at elevation {book.worst_elevation_deg:g}°"
        if first.design.beam.on_cut:
            angle = f"θ (°) at φ = {first.design.phi_deg:g}°"
        self.name_axes(first.gain, angle)
        self.reach_deg = round(first.design.beam.furthest_azimuth_deg)
        self.item.setLimits(xMin=-self.reach_deg, xMax=self.reach_deg)
        self.show_gains(gain_range(first.design.beam, gains.max() + 3, first.g0_dbi))


class CoverageMap(ColouredPane):
    def __init__(self) -> None:
        super().__init__("Coverage map", "Azimuth (°)", "Elevation (°)", "viridis")
        self.picture = pg.ImageItem()
        self.bar.setImageItem(self.picture)
        self._centres = pg.ScatterPlotItem(size=6, symbol="o", pen=pen("#000000"), brush="#ffffff")
        self._worst = pg.ScatterPlotItem(size=14, symbol="x", pen=pen("#ffffff"), brush=theme.RED)
        for item in (self.picture, self._centres, self._worst):
            self.item.addItem(item)
        self.footer.show_entries([(None, "○ a beam's centre   ✕ the worst gain")])
        self.readout.reserve("-00.0°, -00.0°: -00.00 dBi, beam 000")
        self._coverage: Coverage | None = None
        self.scene().sigMouseMoved.connect(self._pointed)

    def show_book(self, book: Codebook) -> None:
        self._coverage = coverage = book.coverage
        (left, right), (low, high) = book.sector.azimuth_deg, book.sector.elevation_deg
        self.set_scale(_gain_label(book), *_levels(coverage))
        across, up = (
            np.ptp(a) / max(a.size - 1, 1) for a in (coverage.azimuth_deg, coverage.elevation_deg)
        )
        cells = QRectF(left - across / 2, low - up / 2, right - left + across, high - low + up)
        self.picture.setImage(coverage.gain_dbi, levels=self.bar.levels(), rect=cells)
        beams = [result.design.beam for result in book.results]
        self._centres.setData([b.center_deg for b in beams], [b.elevation_deg for b in beams])
        self._worst.setData([book.worst_at_deg], [book.worst_elevation_deg])
        self.set_home((left - 3, right + 3), (low - 3, high + 3))

    def _pointed(self, place: QPointF) -> None:
        at, coverage, text = self.item.vb.mapSceneToView(place), self._coverage, ""
        if coverage and self.picture.mapRectToView(self.picture.boundingRect()).contains(at):
            i = np.abs(coverage.azimuth_deg - at.x()).argmin()
            j = np.abs(coverage.elevation_deg - at.y()).argmin()
            text = f"{coverage.azimuth_deg[i]:.1f}°, {coverage.elevation_deg[j]:.1f}°: "
            text += f"{coverage.gain_dbi[i, j]:.2f} dBi, beam {coverage.beam[i, j] + 1}"
        self.readout.setText(text)


class DistributionPlot(Pane):
    def __init__(self) -> None:
        super().__init__("Distribution of gain", "", "", legend=True)
        self.shares = self.curve(theme.BLUE, 1.6)

    def show_book(self, book: Codebook) -> None:
        coverage, whole = book.coverage, "Sector" if book.sector.is_line else "Solid angle"
        self.shares.setData(coverage.percentile_dbi(_DRAWN_PERCENT), _DRAWN_PERCENT)
        self.set_labels(_gain_label(book), f"{whole} under it (%)")
        self.set_home(_levels(coverage), (-2, 102))
        low, median = coverage.percentile_dbi(np.array([5, 50]))
        self.footer.show_entries([(None, f"5%: {low:.2f} dBi"), (None, f"50%: {median:.2f} dBi")])


class CodebookPlots(QSplitter):
    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False)
        self.beams, self.map = BeamsPlot(), CoverageMap()
        self.distribution, self.match = DistributionPlot(), MatchPane()
        for plot in (self.beams, self.map, self.distribution, self.match):
            self.addWidget(plot)
        self.setSizes([640, 640, 340, 340])
        self.show_book(None)

    def show_book(self, book: Codebook | None) -> None:
        area = book is not None and not book.sector.is_line
        self.beams.setVisible(not area)
        self.map.setVisible(area)
        self.distribution.setVisible(book is not None)
        self.beams.show_book(None if area else book)
        results = book.results if book else []
        self.match.show_results("Beam", range(1, len(results) + 1), results)
        step = max(math.ceil(len(results) / _NUMBERED_BEAMS), 1)
        self.match.item.getAxis("bottom").setTickSpacing(levels=[(step, 0)])
        if book is not None:
            self.distribution.show_book(book)
            if area:
                self.map.show_book(book)
