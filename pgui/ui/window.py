"""The main window, which only puts the parts together."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QSplitter, QWidget

from pgui import examples
from pgui.ui.files.actions import FileActions
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.enlarging import Enlarger
from pgui.ui.kit.layouts import column
from pgui.ui.kit.widgets import button
from pgui.ui.menus import Menus
from pgui.ui.pages.catalogue import CONVERGENCE, ELEMENTS, PATTERN
from pgui.ui.pages.workspace import Workspace
from pgui.ui.panels.sidebar import Sidebar
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.state.worker import GuiCollector, Runner
from pgui.ui.verdict.bar import LEAST_PLOTS_PX, VerdictBar


def settings_folder() -> Path:
    """Where the layout, recent files and recovery copies are kept. PGUI_HOME overrides it."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    return Path(os.environ.get("PGUI_HOME") or Path(usual) / "pgui")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings = QSettings(
            str(settings_folder() / "settings.ini"), QSettings.Format.IniFormat, self
        )
        theme.apply_theme(str(self.settings.value("theme", "system")))
        self._collector, self._started, self._closed = GuiCollector(self), False, False
        self.document = Document(examples.first_example(), self)
        self.solver = Solver(self.document, self)
        self.files = FileActions(self, self.document, self.solver, self.settings)
        self.sidebar, self.workspace = Sidebar(self.document), Workspace(self.document, self.solver)
        self.verdict = VerdictBar(self.document, self.solver)
        self.workspace.setMinimumHeight(LEAST_PLOTS_PX)
        right, self._splitter = QWidget(), QSplitter(childrenCollapsible=False)
        column(right, self.verdict, self.workspace, grows=self.workspace)
        self._splitter.addWidget(self.sidebar)
        self._splitter.addWidget(right)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([300, 1000])
        self.setCentralWidget(self._splitter)
        self.enlarger = Enlarger(self)
        self.menus = Menus(
            self, self.document, self.solver, self.files, self.workspace, self.settings,
            self.enlarger,
        )  # fmt: skip
        self.back = button("Back to all views", "Or press Esc or F11.", self.enlarger.restore)
        self.statusBar().addPermanentWidget(self.back)
        self.back.hide()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 12)
        self.statusBar().addPermanentWidget(self._bar)
        self.setWindowIcon(QIcon(str(examples.RESOURCES / "icon.svg")))
        self.setAcceptDrops(True)
        self._connect()
        self._restore()
        self._show_title()

    def _connect(self) -> None:
        self.sidebar.array.edit_requested.connect(lambda: self.workspace.show_page(ELEMENTS))
        self.sidebar.array.import_requested.connect(self.files.import_folder)
        self.sidebar.array.element_requested.connect(self.files.import_files)
        self.enlarger.changed.connect(self.back.setVisible)
        self.workspace.page_changing.connect(self.enlarger.restore)
        self.verdict.export_requested.connect(self.files.export.weights)
        self.verdict.page_requested.connect(self.workspace.show_page)
        self.files.measured_chosen.connect(self._show_measured)
        self.files.told.connect(lambda text: self.statusBar().showMessage(text, 10_000))
        self.solver.crashed.connect(lambda error: dialogs.show_unexpected(self, error))
        self.solver.updated.connect(self._show_progress)
        self.solver.framed.connect(self.sidebar.beam.solved.take)
        self.document.changed.connect(self._show_title)
        self.document.studies_changed.connect(self._show_title)
        self.document.file_changed.connect(self._show_title)

    def _show_measured(self, patterns: list[Any]) -> None:
        page: Any = self.workspace.show_page("Measured")
        page.add_patterns(patterns)

    def _show_title(self) -> None:
        path = self.document.path
        self.setWindowTitle(f"{path.name if path else 'Untitled'}[*] - pgui")
        self.setWindowModified(self.document.modified)

    def _show_progress(self) -> None:
        solver = self.solver
        fraction, solving = solver.progress.fraction, solver.state is State.SOLVING
        self._bar.setVisible(solving)
        if solving:
            self._bar.setRange(0, 0 if fraction is None else 100)
            self._bar.setValue(round(100 * (fraction or 0)))

    def _restore(self) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(1366, room.width()), min(800, room.height() - 30))
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("columns", self._splitter.restoreState),
            ("rows", self.workspace.restoreState),
        ):
            if isinstance(state := self.settings.value(key), QByteArray):
                restore(state)
        for name, fold in self.sidebar.folds.items():
            if (is_open := self.settings.value(f"open/{name}")) is not None:
                fold.heading.setChecked(str(is_open).lower() == "true")

    def _remember(self) -> None:
        for name in (PATTERN, CONVERGENCE):  # other pages change the lower row's height
            self.workspace.show_page(name)
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.setValue("columns", self._splitter.saveState())
        self.settings.setValue("rows", self.workspace.saveState())
        for name, fold in self.sidebar.folds.items():
            self.settings.setValue(f"open/{name}", fold.heading.isChecked())
        self.settings.sync()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._started:  # the solver's imports would hold up the first picture
            self._started = True
            QTimer.singleShot(0, self.solver, self.solver.start)
        super().paintEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        QTimer.singleShot(0, self, lambda: self.files.drop(paths))  # let the file manager go first

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed or self.files.may_discard():
            self._remember()
            self.hide()
            self.shut_down(discard=True)
        else:
            event.ignore()

    def shut_down(self, discard: bool = False) -> None:
        """Stop every thread. Unless the user let the work go, its recovery copy stays."""
        if not self._closed:
            self._closed = True
            runners = self.findChildren(Runner)
            for runner in runners:
                runner.cancel()
            self.files.recovery.shut_down(keep=not discard)
            for runner in runners:
                runner.shut_down()
            self._collector.shut_down()
