"""The tab with the table of beams, its buttons, and the progress of the background solve."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QProgressBar, QToolButton, QWidget

from pgui.formats.beam_tables.columns import COLUMNS
from pgui.ui.beams import exports, status
from pgui.ui.beams.actions import BeamActions
from pgui.ui.beams.grid import BeamGrid
from pgui.ui.beams.model import BeamModel
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import plain_label, tip
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State


def _tool(text: str, about: str, action: Callable[[], object] | None = None) -> QToolButton:
    tool = QToolButton()
    tool.setText(text)
    tip(tool, about)
    if action is not None:
        tool.clicked.connect(lambda: action())
    return tool


def _menu_tool(text: str, about: str, entries: Mapping[str, Callable[[], object]]) -> QToolButton:
    tool = _tool(f"{text}  ", about)  # the blanks leave room for the arrow
    tool.setMenu(QMenu(tool))
    tool.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    for entry, action in entries.items():
        tool.menu().addAction(entry, action)
    return tool


class BeamsPage(QWidget):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.list = actions = BeamActions(self, document, self._tell)
        self.model = BeamModel(document, solver, self)
        self.grid = BeamGrid(document, self.model)
        self.summary = plain_label(wrap=False)
        self.summary.setMinimumWidth(1)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(90, 12)
        self.stop = _tool("Stop", "Stop solving. The beams that are left stay stale.", solver.stop)
        self.resume = _tool("Solve", "Solve the stale beams.", self._resume)
        self.columns = _menu_tool("Columns", "Show more of each beam's request.", {})
        self.columns.menu().aboutToShow.connect(self._list_columns)
        table: dict[str, Callable[[], object]] = {
            "Load…": actions.load_table,
            "Save…": actions.save_table,
            "Copy with its header": partial(self.grid.copy, whole=True),
            "Paste": self.grid.paste,
        }
        files = {
            f"{name}…": partial(exports.export, self, solver, name, self._tell)
            for name in exports.EXPORTS
        }
        self.tools = {
            "Add": _menu_tool("Add", "Add beams at the end.", actions.additions),
            "Duplicate": _tool("Duplicate", "Copy the highlighted beams.", actions.duplicate),
            "Delete": _tool("Delete", "Remove the highlighted beams.", actions.delete),
            "Up": _tool("Up", "Move the highlighted beams up.", partial(actions.move, -1)),
            "Down": _tool("Down", "Move the highlighted beams down.", partial(actions.move, 1)),
            "Columns": self.columns,
            "Table": _menu_tool("Table", "The beams' requests, as CSV or xlsx.", table),
            "Export": _menu_tool("Export", "Write all beams to one file.", files),
        }
        bar = row(*self.tools.values(), self.summary, None, self.bar, self.stop, self.resume)
        column(self, bar, self.grid, margin=2, grows=self.grid)
        self.model.lock_asked.connect(self._lock)
        self.grid.table_pasted.connect(actions.paste_table)
        document.changed.connect(self._follow)
        solver.beams.updated.connect(self._show_progress)

    def _tell(self, text: str) -> None:
        self.summary.setText(text)

    def _resume(self) -> None:
        if self._solver.state is State.STOPPED:
            self._solver.start()
        self._solver.beams.start()

    def _lock(self, row: int, locked: bool) -> None:
        """The box of a highlighted beam stands for those of all that are highlighted."""
        places = self._document.picked_places
        self.list.lock(places if row in places else [row], locked)

    def _list_columns(self) -> None:
        """A column that is in use cannot be hidden: it would hide a part of the request."""
        menu, model = self.columns.menu(), self.model
        menu.clear()
        for each in COLUMNS.values():
            entry = menu.addAction(each.title)
            entry.setCheckable(True)
            entry.setChecked(each in model.shown)
            entry.setEnabled(not each.is_used(model.beams))
            entry.toggled.connect(partial(self._show_column, each.key))

    def _show_column(self, key: str, is_shown: bool) -> None:
        self.model.show_column(COLUMNS[key], is_shown)
        self.grid.follow()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible():
            self.grid.follow()
            if not self._document.dragging:
                self._show_progress()

    def _show_progress(self) -> None:
        if not self.isVisible():
            return
        solver, count = self._solver, self.model.rowCount()
        stale = sum(status.status_of(beam, solver) == status.STALE for beam in self.model.beams)
        busy = bool(stale) and (solver.beams.busy or solver.state is State.SOLVING)
        self.summary.setText(status.tally(self._document, solver))
        self.bar.setRange(0, count)
        self.bar.setValue(count - stale)
        for widget in (self.bar, self.stop):
            widget.setVisible(busy)
        self.resume.setVisible(bool(stale) and not busy and not self._document.dragging)
        self.tools["Delete"].setEnabled(count > 1)
        self.grid.repaint_outcomes()
