"""The compliance table as a widget, for one result or for several."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from pgui.requirements import COLUMNS, Requirement
from pgui.ui.kit import theme

_FIGURES = ("Asked", "Achieved", "Margin")
"""These columns are aligned to the right, so that their digits line up."""


class RequirementTable(QTableWidget):
    """``chosen`` gives the index of a row that was clicked, or entered from the keyboard.

    With an ``owner_title``, such as "Beam", a first column says whose each row is.
    """

    chosen = Signal(int)

    def __init__(self, owner_title: str = "") -> None:
        super().__init__()
        self._header = [owner_title] * bool(owner_title) + list(COLUMNS)
        self.rows: tuple[Requirement, ...] = ()
        self._owners: tuple[str, ...] = ()
        self.setAccessibleName("Compliance table")
        self.setColumnCount(len(self._header))
        self.setHorizontalHeaderLabels(self._header)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.cellClicked.connect(lambda number, _: self.chosen.emit(number))

    def show_rows(self, rows: Sequence[Requirement], owners: Sequence[str] = ()) -> None:
        """``owners`` has a name for each of the ``rows``, if the table has an ``owner_title``."""
        if (tuple(rows), tuple(owners)) != (self.rows, self._owners):
            self.rows, self._owners = tuple(rows), tuple(owners)
            self._fill()

    def _fill(self) -> None:
        self.setRowCount(0)
        self.setRowCount(len(self.rows))
        bold = self.font()
        bold.setBold(True)
        for number, row in enumerate(self.rows):
            texts = (*self._owners[number : number + 1], *row.cells)
            for place, (title, text) in enumerate(zip(self._header, texts, strict=True)):
                item = QTableWidgetItem(text)
                if title in _FIGURES:
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                if title == "Verdict":
                    item.setForeground(QColor(theme.verdict_colour(self, row.met)))
                if not row.met:
                    item.setFont(bold)
                self.setItem(number, place, item)
        self.resizeColumnsToContents()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space
        if event.key() in keys and self.currentRow() >= 0:
            self.chosen.emit(self.currentRow())
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.rowCount():
            self._fill()
