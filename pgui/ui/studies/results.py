"""A study's results as a table, with its warnings beside it. The report has the same cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QTableWidget, QTableWidgetItem

from pgui.result import Result
from pgui.studies.comparison.methods import LABELS
from pgui.ui.kit import dialogs

if TYPE_CHECKING:
    from pgui.studies.comparison.compare import Comparison
    from pgui.studies.series import Series

VERDICTS = {"met": "✓ Met", "check": "⚠ Met, check", "not met": "✕ Not met"}


_SETTINGS = "Best with"


def _number(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def _transition(result: Result) -> str:
    return ", ".join(dict.fromkeys(f"{width:.1f}" for width in result.transition_deg or ()))


_COLUMNS: dict[str, Callable[[Result], str]] = {
    "G0 (dBi)": lambda result: _number(result.g0_dbi, 3),
    "oSLL (dB)": lambda result: _number(result.sll_db) or "none",
    "Verdict": lambda result: VERDICTS[result.status],
    "Ripple (dB)": lambda result: _number(result.ripple_db, 1),
    "Transition (°)": _transition,
    "Reflection (dB)": lambda result: _number(result.reflection_db, 1),
    "TARC (dB)": lambda result: _number(result.tarc_db, 1),
    "Yield": lambda result: "" if result.share_met is None else f"{result.share_met:.1%}",
}


@dataclass(frozen=True)
class Cells:
    """``tips`` has a text for each row."""

    header: list[str]
    rows: list[list[str]]
    tips: list[str]


def _cells(header: list[str], rows: list[list[str]], tips: list[str]) -> Cells:
    """Without the columns that no row fills."""
    kept = [n for n in range(len(header)) if not rows or any(row[n] for row in rows)]
    return Cells([header[n] for n in kept], [[row[n] for n in kept] for row in rows], tips)


def series_cells(series: Series, title: str) -> Cells:
    rows = [
        [name, *(cell(result) for cell in _COLUMNS.values())]
        for name, result in zip(series.names, series.results, strict=True)
    ]
    return _cells([title, *_COLUMNS], rows, ["\n".join(r.warnings) for r in series.results])


def comparison_cells(comparison: Comparison, with_settings: bool = True) -> Cells:
    header = ["Method", *_COLUMNS, "Taper loss (dB)", "Time (s)", _SETTINGS]
    rows, tips = [], []
    for row in comparison.rows:
        cells = dict.fromkeys(header, "") | {"Method": LABELS[row.method]}
        if (result := row.result) is None:
            cells["Verdict"] = "Cannot take it"
        else:
            cells |= {title: cell(result) for title, cell in _COLUMNS.items()}
            cells["Taper loss (dB)"] = _number(result.taper_loss_db, 1)
            cells |= {
                "Time (s)": _number(result.solve_seconds, 3),
                _SETTINGS: row.settings * with_settings,
            }
        rows.append(list(cells.values()))
        tips.append(
            "\n".join(
                filter(None, [row.settings and f"{_SETTINGS} {row.settings}.", *result.warnings])
            )
            if result
            else row.refusal
        )
    return _cells(header, rows, tips)


class ResultTable(QSplitter):
    def __init__(self, warnings_below: bool = False) -> None:
        super().__init__(Qt.Orientation.Vertical if warnings_below else Qt.Orientation.Horizontal)
        self.grid, self.warnings = QTableWidget(), QPlainTextEdit(readOnly=True)
        self.grid.setAccessibleName("Results")
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setMinimumSectionSize(1)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 3)
        self.grid.itemSelectionChanged.connect(self._show_notes)
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.grid.setTabKeyNavigation(False)
        self.grid.setWordWrap(False)
        self.warnings.setAccessibleName("Warnings")
        self.warnings.setTabChangesFocus(True)
        self.warnings.setMinimumHeight(2 * self.fontMetrics().height())
        self.addWidget(self.grid)
        self.addWidget(self.warnings)
        self.setChildrenCollapsible(False)
        self.setSizes([240, 70] if warnings_below else [700, 340])
        self._tips: list[str] = []
        self._all_warnings = ""
        self.show_cells(None)

    def show_cells(
        self, cells: Cells | None, warnings: Sequence[str] = (), colours: Sequence[str] = ()
    ) -> None:
        """``colours`` are those of the rows' traces, and empty for a row with none."""
        self.setVisible(cells is not None and bool(cells.rows))
        cells = cells or Cells([], [], [])
        self.grid.setRowCount(0)
        self._tips, self._all_warnings = cells.tips, "\n".join(f"⚠ {text}" for text in warnings)
        self.warnings.setVisible(bool(warnings) or any(cells.tips))
        self._show_notes()
        self.grid.setColumnCount(len(cells.header))
        self.grid.setHorizontalHeaderLabels(cells.header)
        self.grid.setRowCount(len(cells.rows))
        for number, (row, about) in enumerate(zip(cells.rows, cells.tips, strict=True)):
            for place, text in enumerate(row):
                item = QTableWidgetItem(text)
                item.setToolTip("".join(f"<p>{escape(line)}</p>" for line in about.splitlines()))
                if place and cells.header[place] != _SETTINGS:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                elif not place and colours and colours[number]:
                    item.setData(Qt.ItemDataRole.DecorationRole, QColor(colours[number]))
                self.grid.setItem(number, place, item)
        self.grid.horizontalHeader().setStretchLastSection(_SETTINGS in cells.header)
        self.grid.resizeColumnsToContents()

    def _show_notes(self) -> None:
        """Those of the one selected row in full, over those of the whole study."""
        chosen = self.selected
        own = self._tips[chosen[0]] if len(chosen) == 1 else ""
        parts = filter(
            None, [own and f"Selected: {' '.join(own.splitlines())}", self._all_warnings]
        )
        self.warnings.setPlainText(dialogs.for_window("\n".join(parts)))

    @property
    def selected(self) -> list[int]:
        return sorted(index.row() for index in self.grid.selectionModel().selectedRows())
