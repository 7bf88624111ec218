"""The menu bar, and with it every shortcut."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import islice

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

import pgui
from pgui import examples
from pgui.ui.beams.actions import BeamActions
from pgui.ui.beams.exports import EXPORTS
from pgui.ui.files import masks
from pgui.ui.files.actions import FileActions
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.enlarging import Enlarger
from pgui.ui.pages.catalogue import LOWER, STUDIES, VIEWS
from pgui.ui.pages.workspace import Workspace
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.studies.study import Study

_Key = QKeySequence.StandardKey
_TERMS = """G0 is the lowest gain in the mainlobe. The solver makes it as high as it can.

dSLL is the sidelobe level that you ask for, and oSLL the one obtained. Both are relative to G0. \
Sidelobes begin one transition outside the mainlobe.

EIRP is the lowest in the mainlobe, with the strongest element at its power limit.

The bound is a proof: no weights that meet the request do better.

An AEP is an active element pattern: the far field with one port driven and the others terminated. \
TARC is the total active reflection coefficient.

SBPS and PGPS are the rival methods: shaped-beam and power-gain pattern synthesis.

Broadside is +z, and θ is signed along the cut. The time factor is e^(+jωt), and the weights are \
what is fed to the ports."""
_ABOUT = f"""pgui {pgui.__version__}: wide-beam array synthesis.

The method is from S. Lei, J. Tian, Z. Lin, H. Hu, B. Chen, W. Yang, P. Tang and X. Qiu, \
"Wide-Beam Array Antenna Power Gain Maximization via ADMM Framework", 2021, arXiv:2104.10385."""


class Menus(QObject):
    """An entry is one call of ``_add``. ``actions`` holds each by its plain text."""

    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        solver: Solver,
        files: FileActions,
        workspace: Workspace,
        settings: QSettings,
        enlarger: Enlarger,
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._solver = window, document, solver
        self._files, self._workspace, self._settings = files, workspace, settings
        self._enlarger = enlarger
        self.beams = BeamActions(window, document, files.told.emit)
        self.actions: dict[str, QAction] = {}
        self._need_result: list[QAction] = []
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Solve", self._solve),
            ("&View", self._view),
            ("E&xamples", self._examples),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        solver.updated.connect(self.refresh)
        self.refresh()

    def _add(
        self,
        menu: QMenu,
        text: str,
        action: Callable[[], object],
        *keys: _Key | str,
        needs_result: bool = False,
    ) -> QAction:
        item = menu.addAction(text)
        bindings = [
            b
            for key in keys
            for b in (
                [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            )
        ]
        item.setShortcuts([key for i, key in enumerate(bindings) if key not in bindings[:i]])
        item.triggered.connect(lambda: action())
        self.actions[text.replace("&", "").rstrip("…")] = item
        self._need_result += [item] * needs_result
        return item

    def _file(self, menu: QMenu) -> None:
        files, add = self._files, self._add
        add(menu, "&New", partial(files.open_example, next(iter(examples.EXAMPLES))), _Key.New)
        add(menu, "&Open…", files.open, _Key.Open)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        add(menu, "&Save", files.save, _Key.Save)
        add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        add(menu, "&Import a folder of patterns…", files.import_folder, "Ctrl+I")
        add(menu, "Import pattern &files or an index…", files.import_files, "Ctrl+Shift+I")
        add(menu, "&Load positions…", files.load.positions)
        add(menu, "Load &weights…", files.load.weights)
        add(menu, "Load a mas&k…", partial(masks.load_mask, self._window, self._document))
        add(menu, "Load a pol&ygon…", partial(masks.load_polygon, self._window, self._document))
        add(menu, "Load a table of beams…", self.beams.load_table)
        menu.addSeparator()
        add(menu, "&Export weights…", files.export.weights, "Ctrl+E", needs_result=True)
        add(menu, "Export for &HFSS Edit Sources…", files.export.sources, needs_result=True)
        add(menu, "Export &pattern…", files.export.pattern, needs_result=True)
        add(menu, "Export &beam as ffd…", files.export.ffd, needs_result=True)
        add(menu, "Export beam as &MSI…", files.export.msi, needs_result=True)
        all_beams = menu.addMenu("Export all beams")
        for name in EXPORTS:
            add(all_beams, f"{name}…", partial(files.export.all_beams, name))
        add(menu, "Export P&DF report…", files.export.report, _Key.Print, needs_result=True)
        add(menu, "Export plo&t…", lambda: self._workspace.current_pane().ask_and_save())
        add(menu, "Sa&ve positions…", files.export.positions)
        menu.addSeparator()
        add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._files.recent:
            self.recent.addAction(
                str(path).replace("&", "&&"), partial(self._files.open_path, path)
            )
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        workspace, add = self._workspace, self._add
        add(menu, "&Undo", self._document.undo, _Key.Undo)
        add(menu, "&Redo", self._document.redo, _Key.Redo, "Ctrl+Y")
        menu.addSeparator()
        more_beams = menu.addMenu("&Add beams")
        for name, action in self.beams.additions.items():
            add(more_beams, name, action, *["Ctrl+B"] * (action == self.beams.add))
        menu.addSeparator()
        add(menu, "&Copy plot", lambda: workspace.current_pane().copy(), "Ctrl+Shift+C")

    def _solve(self, menu: QMenu) -> None:
        solver, workspace, add = self._solver, self._workspace, self._add
        add(menu, "&Solve", solver.solve_again, "F5")
        add(menu, "S&top", self._stop, "Esc")
        add(menu, "Search &further", solver.search_further, "Shift+F5")
        menu.addSeparator()
        add(menu, "&Pin this trace", workspace.pin_current, "Ctrl+T", needs_result=True)
        add(menu, "&Clear pinned traces", workspace.clear_pins, "Ctrl+Shift+T")

    def _stop(self) -> None:
        """Esc first leaves a plot that fills the window."""
        if self._enlarger.enlarged is not None:
            self._enlarger.restore()
            return
        self._solver.stop()
        for study in self._workspace.findChildren(Study):
            study.stop()

    def _view(self, menu: QMenu) -> None:
        digits = iter("1234567890")
        for names, modifier, keys in (
            (VIEWS, "Ctrl", digits),
            (LOWER, "Ctrl", digits),
            (STUDIES, "Alt", iter("123456789")),
        ):
            for name in names:
                shortcut = [f"{modifier}+{digit}" for digit in islice(keys, 1)]
                self._add(menu, name, partial(self._workspace.show_page, name), *shortcut)
            menu.addSeparator()
        self._add(menu, "&Fill the window with the plot", self._enlarge, "F11")
        self._add(menu, "Reset &zoom", self._workspace.reset_zoom, "Ctrl+R")
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name in theme.THEMES:
            item = self._add(themes, name.title(), partial(self._set_theme, name))
            item.setCheckable(True)
            item.setChecked(name == self._settings.value("theme", "system"))
            group.addAction(item)

    def _enlarge(self) -> None:
        self._enlarger.toggle(self._workspace.current_pane())

    def _set_theme(self, name: str) -> None:
        self._settings.setValue("theme", name)
        theme.apply_theme(name)

    def _examples(self, menu: QMenu) -> None:
        for name in (*examples.EXAMPLES, *examples.BEAM_LISTS):
            self._add(menu, name, partial(self._files.open_example, name))
        menu.addSeparator()
        try_import = partial(self._files.import_paths, [examples.NEC2_FOLDER])
        self._add(menu, "Try the import on the NEC-2 files…", try_import)

    def _help(self, menu: QMenu) -> None:
        def show(title: str, text: str) -> Callable[[], None]:
            return lambda: dialogs.show_message(self._window, title, text, False)

        self._add(menu, "&Terms and conventions", show("Terms", _TERMS), _Key.HelpContents)
        self._add(menu, "&About pgui", show("About pgui", _ABOUT))

    def refresh(self) -> None:
        document, solver = self._document, self._solver
        for name, label in (("Undo", document.undo_label), ("Redo", document.redo_label)):
            self.actions[name].setEnabled(label is not None)
            self.actions[name].setText(f"&{name}: {label}" if label else f"&{name}")
        ready = solver.final is not None
        for item in self._need_result:
            item.setEnabled(ready)
        self.actions["Search further"].setEnabled(solver.can_search_further)
