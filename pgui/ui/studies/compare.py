"""The request by every method, side by side."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QSplitter, QTableWidget, QTableWidgetItem

from pgui.common import Progress, Steps
from pgui.design import METHOD_LABELS, Design
from pgui.formats.figures import results_csv
from pgui.result import Result
from pgui.ui.kit import theme
from pgui.ui.kit.widgets import button
from pgui.ui.plots.pattern import PatternPlot, Trace, gain_range
from pgui.ui.state.document import Document
from pgui.ui.studies.study import Study


@dataclass(frozen=True, eq=False)
class _Row(Progress):
    method: str = ""
    result: Result | None = None
    trace: Trace | None = None
    refusal: str = ""


def _rows(design: Design) -> Steps[None]:
    from pgui.studies.compare import Compared, compare_steps
    from pgui.studies.cuts import cut_of

    for step in compare_steps(design):
        if not isinstance(step, Compared):
            yield step
            continue
        trace = None
        if step.result is not None:
            cut = cut_of(design, step.result.weights[design.array.active], cross=False)
            trace = Trace(METHOD_LABELS[step.method], cut.theta_deg, cut.gain_dbi)
        yield _Row(step.stage, step.fraction, step.method, step.result, trace, step.refusal)


class CompareView(Study):
    file_name = "comparison.csv"
    pinned = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(
            document, "Compare", "Solve this request by every method, with ideal weights."
        )
        self.rows: list[_Row] = []
        self.plot, self.grid = PatternPlot("Comparison"), QTableWidget(0, 5)
        self.grid.setHorizontalHeaderLabels(
            ["Method", "G0 (dBi)", "oSLL (dB)", "Verdict", "Time (s)"]
        )
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.grid.setTabKeyNavigation(False)
        self.pin = button("Pin selected", "Keep the selected traces on the Pattern tab.", self._pin)
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plot)
        body.addWidget(self.grid)
        body.setSizes([330, 180])
        self.lay_out([], body, self.pin)

    def start(self) -> None:
        self.rows = []
        self.grid.setRowCount(0)
        self.plot.show_traces([])
        self.launch(
            partial(_rows, self.document.design),
            lambda _: "All figures hold between the samples too.",
        )

    def progressed(self, progress: Progress) -> None:
        if not isinstance(progress, _Row):
            return
        self.rows.append(progress)
        result, number = progress.result, len(self.rows) - 1
        cells = [f"━ {METHOD_LABELS[progress.method]}", "", "", "Too large for it", ""]
        traces = [each.trace for each in self.rows if each.trace]
        if result is not None and progress.trace is not None:
            sll = "" if result.sll_db is None else f"{result.sll_db:.2f}"
            verdict = "✓ Met" if result.met else "✕ Not met"
            cells[1:] = f"{result.g0_dbi:.3f}", sll, verdict, f"{result.solve_seconds:.3f}"
            self.plot.show_traces(traces, first_colour=0, listed=False)
            if number == 0:
                peak = float(progress.trace.gain_dbi.max())
                self.plot.name_gain(result.gain, result.design.phi_deg)
                self.plot.set_home((-90, 90), gain_range(result.design.beam, peak, result.g0_dbi))
        self.grid.setRowCount(number + 1)
        for place, text in enumerate(cells):
            item = QTableWidgetItem(text)
            item.setToolTip(progress.refusal)
            if place:
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            elif result is not None:
                item.setForeground(QColor(theme.SERIES[len(traces) - 1]))
            self.grid.setItem(number, place, item)

    def _pin(self) -> None:
        for index in self.grid.selectionModel().selectedRows():
            if trace := self.rows[index.row()].trace:
                self.pinned.emit(trace)
                self.say(f"{trace.label} is pinned on the Pattern tab.")

    def table(self) -> bytes:
        return results_csv([each.result for each in self.rows if each.result])
