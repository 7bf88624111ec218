"""A study's results as a table, with its warnings beside it. The report has the same cells."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QTableWidget, QTableWidgetItem

from pgui.studies.series import Series
from pgui.studies.tables import SETTINGS, VERDICTS, Cells, comparison_cells, series_cells
from pgui.ui.kit import dialogs

__all__ = ["VERDICTS", "Cells", "ResultTable", "comparison_cells", "series_cells"]


class ResultTable(QSplitter):
    def __init__(self, warnings_below: bool = False) -> None:
        super().__init__(Qt.Orientation.Vertical if warnings_below else Qt.Orientation.Horizontal)
        self.grid, self.warnings = QTableWidget(), QPlainTextEdit(readOnly=True)
        self.grid.setAccessibleName("Results")
        self.grid.horizontalHeader().setHighlightSections(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setMinimumSectionSize(1)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 3)
        self.grid.itemSelectionChanged.connect(self._show_notes)
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.grid.setTabKeyNavigation(False)
        self.grid.setWordWrap(False)
        self.warnings.setAccessibleName("Warnings")
        self.warnings.setPlaceholderText("Select a row to see its requirements in full.")
        self.warnings.setTabChangesFocus(True)
        self.warnings.setMinimumHeight(2 * self.fontMetrics().height())
        self.addWidget(self.grid)
        self.addWidget(self.warnings)
        self.setChildrenCollapsible(False)
        self.setSizes([240, 70] if warnings_below else [700, 340])
        self._tips: list[str] = []
        self._all_warnings = ""
        self.show_cells(None)

    def show_series(self, series: Series | None, title: str) -> None:
        """``title`` heads the column of the results' names."""
        if series is None:
            self.show_cells(None)
        else:
            self.show_cells(series_cells(series, title), series.cautions, notes=series.notes)

    def show_cells(
        self,
        cells: Cells | None,
        warnings: Sequence[str] = (),
        colours: Sequence[str] = (),
        notes: Sequence[str] = (),
    ) -> None:
        """``colours`` are those of the rows' traces, and empty for a row with none."""
        self.setVisible(cells is not None and bool(cells.rows))
        cells = cells or Cells([], [], [])
        self.grid.setRowCount(0)
        said = [*(f"⚠ {text}" for text in warnings), *(f"Note: {text}" for text in notes)]
        self._tips, self._all_warnings = cells.tips, "\n".join(said)
        self.warnings.setVisible(bool(said) or any(cells.tips))
        self._show_notes()
        self.grid.setColumnCount(len(cells.header))
        self.grid.setHorizontalHeaderLabels(cells.header)
        self.grid.setRowCount(len(cells.rows))
        for number, (row, about) in enumerate(zip(cells.rows, cells.tips, strict=True)):
            for place, text in enumerate(row):
                item = QTableWidgetItem(text)
                item.setToolTip("".join(f"<p>{escape(line)}</p>" for line in about.splitlines()))
                if place and cells.header[place] != SETTINGS:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                elif not place and colours and colours[number]:
                    item.setData(Qt.ItemDataRole.DecorationRole, QColor(colours[number]))
                self.grid.setItem(number, place, item)
        self.grid.horizontalHeader().setStretchLastSection(SETTINGS in cells.header)
        self.grid.resizeColumnsToContents()

    def _show_notes(self) -> None:
        """Those of the one selected row in full, over those of the whole study."""
        chosen = self.selected
        own = self._tips[chosen[0]] if len(chosen) == 1 else ""
        parts = filter(None, [own and f"Selected:\n{own}\n", self._all_warnings])
        self.warnings.setPlainText(dialogs.for_window("\n".join(parts)))

    @property
    def selected(self) -> list[int]:
        return sorted(index.row() for index in self.grid.selectionModel().selectedRows())
