"""The tab with the whole compliance table, and every warning and note in full."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QWidget

from pgui.ui.kit.layouts import column
from pgui.ui.kit.widgets import plain_label
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.verdict.marking import show_worst_place
from pgui.ui.verdict.notes import Notes
from pgui.ui.verdict.table import RequirementTable


class CompliancePage(QSplitter):
    """``page_requested`` names the page that shows the place of a row that was clicked."""

    page_requested = Signal(str)

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(childrenCollapsible=False)
        self._solver = solver
        self.table, self.text, self.hint = (
            RequirementTable(),
            Notes(document, solver, in_full=True),
            plain_label(),
        )
        left, right = QWidget(), QWidget()
        column(left, self.table, self.hint, margin=2, grows=self.table)
        column(right, self.text, margin=4, grows=self.text)
        self.addWidget(left)
        self.addWidget(right)
        self.setSizes([640, 400])
        self.table.chosen.connect(self._show_place)
        solver.updated.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Until a solve ends, the last rows stay in place and are greyed out."""
        result = self._solver.final
        self.table.setEnabled(result is not None)
        if result is None:
            self.hint.setText("These rows are out of date until the solve ends.")
            return
        self.table.show_rows(result.requirements)
        self.hint.setText(
            "Click a row to see its worst place on the plot."
            if result.requirements
            else "Nothing is required yet. A dSLL, a keep-out or a required G0 adds a row."
        )

    def _show_place(self, number: int) -> None:
        if page := show_worst_place(self._solver, self.table.rows[number]):
            self.page_requested.emit(page)
