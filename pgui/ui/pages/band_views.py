"""The tabs that follow the current weights across frequency, and into the ports."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QSplitter, QTableWidget, QTableWidgetItem, QWidget

from pgui.design import Design
from pgui.formats import files
from pgui.formats.results import band_tables
from pgui.formats.results.band_tables import Row
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import column
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.pages.pattern_views import FollowingView
from pgui.ui.plots.band import BandPlots, band_samples
from pgui.ui.plots.match import MatchPlots
from pgui.ui.state.solver import Solver
from pgui.ui.state.solver_jobs import Frame


def _span_hz(design: Design, percent: float | None) -> tuple[float, float] | None:
    from pgui.studies.band.span import span_around

    return None if percent is None else span_around(design, percent)


class _SpanView(FollowingView):
    """With a box for the frequencies to view, a summary, and a table to export."""

    def __init__(self, solver: Solver, body: QWidget, file_name: str) -> None:
        about = "How far to each side of the array's frequency to look. It changes no weight."
        self.span = Spin(0.1, 60, 1, "%", about, none="Auto", usual=5)
        self.export = button("Export CSV…", "Save the figures at each frequency.", self._export)
        self.summary, self._body, self._file_name = plain_label(), body, file_name
        self._rows: Callable[[], list[Row]] = list
        self._rows_of: Frame | None = None
        holder = QWidget()
        column(holder, self.summary, body, grows=body).addStretch()
        super().__init__(solver, holder, "Show the frequency ±", self.span, self.export)
        self.span.edited.connect(self._ask)
        solver.updated.connect(self._allow_export)
        self._allow_export()

    def _drawn(self, frame: Frame, summary: str, rows: Callable[[], list[Row]]) -> None:
        self._rows, self._rows_of = rows, frame
        self.note.clear()
        self.summary.setText(summary)
        self._body.show()
        self._allow_export()

    def _failed(self, error: Exception) -> None:
        """The plots of earlier weights must not stay."""
        self._rows_of = None
        self.summary.clear()
        self._body.hide()
        self._allow_export()
        super()._failed(error)

    def _allow_export(self) -> None:
        """Like any export, only of the finished result of the open design."""
        final, frame = self._solver.final, self._rows_of
        self.export.setEnabled(final is not None and frame is not None and frame.result is final)

    def _export(self) -> None:
        title, rows = "Export the table", self._rows()
        if path := dialogs.ask_save(self, title, self._file_name):
            with dialogs.reporting(self, title):
                files.write_bytes(path, band_tables.rows_csv(rows))


class BandView(_SpanView):
    def __init__(self, solver: Solver) -> None:
        self.plots = BandPlots()
        super().__init__(solver, self.plots, "band.csv")

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        percent = self.span.number
        return lambda: band_samples(frame, _span_hz(frame.design, percent))

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        summary, held_hz = str(samples.response), frame.design.array.held_frequencies_hz
        if held_hz is not None and len(held_hz) < 2:
            summary += " For a band, export the patterns at more frequencies."
        elif frame.design.band_hz is None:
            summary += " The request is for one frequency: ask for a band under Band and match."
        self._drawn(frame, summary, lambda: band_tables.response_rows(samples.response))
        self.plots.show_samples(frame, samples, rescale=settled)


class MatchView(_SpanView):
    def __init__(self, solver: Solver) -> None:
        self.plots, self.table = MatchPlots(), QTableWidget()
        self.table.setAccessibleName("Each port at its worst frequency")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 4)
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plots)
        body.addWidget(self.table)
        body.setSizes([320, 220])
        super().__init__(solver, body, "match.csv")

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        percent = self.span.number

        def sample() -> object:
            from pgui.studies.band.ports import port_match

            return port_match(frame.design, frame.active, _span_hz(frame.design, percent))

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        summary = " ".join((str(samples), *samples.notes))
        self._drawn(frame, summary, lambda: band_tables.port_rows(samples))
        self.plots.show_match(samples, rescale=settled)
        titles, cells = band_tables.for_reading(band_tables.worst_port_rows(samples))
        self.table.setRowCount(len(cells))
        self.table.setColumnCount(len(titles))
        self.table.setHorizontalHeaderLabels(titles)
        for number, line in enumerate(cells):
            for place, text in enumerate(line):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(number, place, item)
