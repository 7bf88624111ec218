"""The highest EIRP at each G0. A click on a point loads its request."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.common import Progress, Steps
from pgui.design import Design
from pgui.formats.results.tradeoff import tradeoff_csv
from pgui.result import Result
from pgui.studies.tradeoff.record import TradeoffRecord
from pgui.studies.tradeoff.study import (
    MOST_POINTS,
    USUAL_POINTS,
    PointSolved,
    Tradeoff,
    at_point,
    tradeoff_steps,
)
from pgui.ui.kit import theme
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import row
from pgui.ui.state.document import Document
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.series_plots import SeriesPane
from pgui.ui.studies.study import Study

_LEAST_SPAN_DB = 0.2
"""The axes span at least this, so that hundredths of a dB do not look like a trade."""


def _with_room(values: list[float]) -> tuple[float, float]:
    room = 0.08 * max(max(values) - min(values), _LEAST_SPAN_DB)
    return min(values) - room, max(values) + room


class TradeoffPlot(SeriesPane):
    """EIRP against G0. Dashed lines cross at the point that is loaded."""

    def __init__(self) -> None:
        super().__init__("Trade-off", "EIRP (dBm)", {"eirp_dbm": ("Highest EIRP", theme.GREEN)})
        self.loaded = self.curve(theme.BLUE, dashed=True)
        self._results: list[Result] = []
        self._limits = (0.0, 1.0), (0.0, 1.0)
        self.show_study(None)

    def _asked_of(self, result: Result) -> float | None:
        return None

    def show_study(self, study: Tradeoff | None) -> None:
        self._results = study.results if study else []
        self.show_results("G0 (dBi)", study.g0_dbi if study else [], self._results)
        self.loaded.setData([], [])
        if study is not None:
            self._limits = _with_room(study.g0_dbi), _with_room(study.eirp_dbm)
            self.set_home(*self._limits)

    def mark(self, result: Result | None) -> None:
        """Show which point is loaded, if any is."""
        entries = [(curve, name) for name, curve in self.curves.items() if self._results]
        if result is None:
            self.loaded.setData([], [])
        else:
            (g0_ends, eirp_ends), g0_dbi, eirp_dbm = self._limits, result.g0_dbi, result.eirp_dbm
            across, up = [*g0_ends, math.nan, g0_dbi, g0_dbi], [eirp_dbm] * 3 + [*eirp_ends]
            self.loaded.setData(np.array(across), np.array(up))
            entries.append((self.loaded, "Loaded"))
        self.list_in_legend(entries)


def _loaded(design: Design, point: Result) -> Design:
    """The design with a point's objective and required G0. Its own required EIRP stays."""
    return at_point(design, point.design.hardware.objective, point.design.required_g0_dbi)


class TradeoffView(Study):
    kind, file_name = "tradeoff", "tradeoff.csv"

    def __init__(self, document: Document) -> None:
        about = "Find the highest EIRP at each G0. A click loads a point."
        super().__init__(document, "Draw", about)
        self.results: list[Result] = []
        self.points = Spin(2, MOST_POINTS, 0, "", "How many solves to make.", USUAL_POINTS)
        self.point = Choice({}, "Load a point of the curve, as a click on it does.")
        self.plot, self.list = TradeoffPlot(), ResultTable()
        self.plot.picked.connect(self.load)
        self.point.edited.connect(self.load)
        self.list.grid.cellDoubleClicked.connect(lambda number, _: self.load(number))
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plot)
        body.addWidget(self.list)
        body.setSizes([340, 160])
        self._draw(None)
        self.lay_out([row("Points", self.points, None, "Load", self.point)], body)

    def start(self) -> None:
        design, points = self.document.design, int(self.points.number)

        def work() -> Steps[TradeoffRecord]:
            return TradeoffRecord.of((yield from tradeoff_steps(design, points)))

        self.launch(work)

    def progressed(self, progress: Progress) -> None:
        if isinstance(progress, PointSolved):
            self.plot.show_study(progress.so_far)

    def present(self, record: TradeoffRecord | None, outcome: Tradeoff | None) -> None:
        self._draw(outcome)

    def _draw(self, study: Tradeoff | None) -> None:
        self.results = study.results if study else []
        self.plot.show_study(study)
        self.point.set_options({None: "a point…"} | dict(enumerate(study.names if study else [])))
        self.list.show_series(study, "Solved for")

    def refresh(self) -> None:
        super().refresh()
        design = self.document.design
        places = [n for n, point in enumerate(self.results) if point.design == design]
        self.plot.mark(self.results[places[0]] if places else None)
        self.point.show_key(places[0] if places else None)

    def load(self, index: int | None) -> None:
        """Load a point's request. If the design has changed since, the change is undone too."""
        if index is not None and index < len(self.results):
            point, current = self.results[index], self.current
            self.document.edit(
                "Load a point of the trade-off",
                lambda design: _loaded(design, point) if current else point.design,
            )

    def table(self) -> bytes:
        return tradeoff_csv(self.outcome)
