"""The request by every method and by today's practice, side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter

from pgui.common import Progress, Steps
from pgui.design import METHODS
from pgui.formats.results.figures import comparison_csv
from pgui.studies.comparison.methods import LABELS, TAPER_LABELS
from pgui.studies.saving.records import ComparisonRecord, Pin
from pgui.studies.saving.requests import request_text
from pgui.ui.kit.inputs import Choice
from pgui.ui.kit.widgets import button, tip
from pgui.ui.state.document import Document
from pgui.ui.studies.comparison_plot import COLOURS, ComparisonPlot
from pgui.ui.studies.results import ResultTable, comparison_cells
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.studies.comparison.compare import Compared, Comparison

_GROUPS = {
    tuple(LABELS): "All methods",
    ("auto", *TAPER_LABELS): "Classic weights",
    METHODS: "Optimizers",
}


class CompareView(Study):
    kind, file_name = "compare", "comparison.csv"
    pinned = Signal(object)

    def __init__(self, document: Document) -> None:
        about = "Solve this request by other methods, with ideal weights."
        super().__init__(document, "Compare", about)
        self.rows: list[Compared] = []
        self.group = Choice(
            _GROUPS,
            "Classic weights are uniform, Taylor and Chebyshev tapers and a Woodward-Lawson beam, "
            "each with the settings that suit this request best.",
        )
        self.plot, self.list = ComparisonPlot(), ResultTable(warnings_below=True)
        self.grid = self.list.grid
        self.grid.itemSelectionChanged.connect(
            lambda: self.plot.show_rows(self.rows, self.list.selected)
        )
        tip(self.grid, "Select rows to see their traces alone.")
        self.pin = button("Pin selected", "Keep the selected traces on the Pattern tab.", self._pin)
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plot)
        body.addWidget(self.list)
        body.setSizes([250, 290])
        self.lay_out([], body, self.group, self.pin)

    def start(self) -> None:
        design, methods = self.document.design, self.group.key

        def work() -> Steps[ComparisonRecord]:
            from pgui.studies.comparison.compare import Comparison, compare_steps

            return ComparisonRecord.of(
                Comparison(design, (yield from compare_steps(design, methods)))
            )

        self.launch(work)

    def progressed(self, progress: Progress) -> None:
        if type(progress) is not Progress:  # only then is the solver sure to be loaded
            from pgui.studies.comparison.compare import Compared, Comparison

            if isinstance(progress, Compared):
                self._draw(Comparison(self.document.design, [*self.rows, progress]))

    def present(self, record: ComparisonRecord | None, outcome: Comparison | None) -> None:
        self._draw(outcome)
        if outcome and (methods := tuple(each.method for each in outcome.rows)) in _GROUPS:
            self.group.show_key(methods)

    def _draw(self, comparison: Comparison | None) -> None:
        self.rows = comparison.rows if comparison else []
        self.list.show_cells(
            comparison_cells(comparison) if comparison else None,
            comparison.warnings if comparison else (),
            [COLOURS[each.method] if each.result else "" for each in self.rows],
        )
        self.plot.show_rows(self.rows)

    def _pin(self) -> None:
        for each in (self.rows[number] for number in self.list.selected):
            if each.cut is not None and each.result is not None:
                label = f"{LABELS[each.method]}: {each.result.g0_dbi:.2f} dBi"
                request = f"{each.cut.label}. {request_text(each.result.design)}"
                self.pinned.emit(Pin(label, each.cut.theta_deg, each.cut.gain_dbi, request))
                self.say(f"{LABELS[each.method]} is pinned on the Pattern tab.")

    def table(self) -> bytes:
        return comparison_csv(self.outcome)
