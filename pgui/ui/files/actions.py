"""Opening, saving and importing, and the File menu's other commands under one roof."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from pgui import examples
from pgui.common import Progress, Steps
from pgui.formats.design_file import SavedDesign, read_design, write_design
from pgui.ui.files.exporting import Exporting
from pgui.ui.files.loading import Loading
from pgui.ui.files.recovery import Recovery, discard, origin_of
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.state.worker import Job, Runner

DESIGNS = "pgui designs (*.pgui)"
PATTERNS = (
    "Patterns and indexes "
    "(*.ffd *.csv *.tab *.txt *.dat *.xlsx *.xml *.json *.ffs *.ffe *.cut *.out *.s*p)"
)
MOST_RECENT = 8


class FileActions(QObject):
    """``told`` carries a line about what was done."""

    measured_chosen = Signal(list)
    """Patterns from the import dialog that are measurements of the present beam."""
    told = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, solver: Solver, settings: QSettings
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._solver = window, document, solver
        self._settings = settings
        self.runner, self._importer = Runner(self), Runner(self)
        self.recovery = Recovery(document, Path(settings.fileName()).parent / "recovery", self)
        self.recovery.failed.connect(self.told)
        self.load = Loading(window, document)
        self.export = Exporting(window, document, solver, self.told.emit)

    @property
    def recent(self) -> list[Path]:
        held = self._settings.value("recent") or []
        return [Path(text) for text in ([held] if isinstance(held, str) else held)]

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._settings.setValue("recent", [str(each) for each in paths][:MOST_RECENT])

    def may_discard(self) -> bool:
        """Whether the open design may be closed, once the user has had the chance to save it."""
        if not self._document.modified:
            return True
        answer = dialogs.choose(
            self._window, "Unsaved work", "Save the changes to this design?", "Save", "Discard"
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def open(self) -> None:
        if path := dialogs.ask_open(self._window, "Open design", DESIGNS):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        with dialogs.reporting(self._window, "Open design"):
            state = read_design(path)
            if self.may_discard():
                self.runner.cancel()
                self._document.reset(state, path)
                self._remember(path)

    def open_example(self, name: str) -> None:
        def work() -> Steps[SavedDesign]:
            yield Progress("Opening the example")
            if name in examples.EXAMPLES:
                return SavedDesign(examples.EXAMPLES[name]())
            beams = examples.BEAM_LISTS[name]()
            return SavedDesign(beams.current.design, beams=beams)

        def opened(state: SavedDesign) -> None:
            if self._document.state is before or self.may_discard():
                self._document.reset(state, None)

        before = self._document.state
        if self.may_discard():
            self.runner.submit(
                Job(work, opened, lambda error: dialogs.show_error(self._window, name, error))
            )

    def offer_recovery(self) -> None:
        for orphan in self.recovery.orphans()[:1]:
            when = datetime.fromtimestamp(orphan.stat().st_mtime)
            origin = origin_of(orphan)
            work = f"changes to {origin.name}" if origin else "design"
            text = "pgui did not close normally. "
            text += f"It kept your unsaved {work} of {when:%Y-%m-%d %H:%M}."
            answer = dialogs.choose(
                self._window, "Recover unsaved work", text, "Recover", "Discard"
            )
            if answer == "Discard":
                discard(orphan)
            elif answer == "Recover":
                with dialogs.reporting(self._window, "Recover unsaved work"):
                    self._document.reset(read_design(orphan), None, modified=True)
                    self.recovery.adopt(orphan)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        name = self._document.path.name if self._document.path else "design.pgui"
        path = dialogs.ask_save(self._window, "Save design", name, DESIGNS)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        with dialogs.reporting(self._window, "Save design"):
            result = self._solver.final or self._document.state.result()
            write_design(path, self._document.design, result, self._document.whole)
            self._document.mark_saved(path)
            self._remember(path)
            self.told.emit(
                f"Saved {path}" + " without weights, as the solve is unfinished" * (result is None)
            )
            return True
        return False

    def import_folder(self) -> None:
        mode = QFileDialog.FileMode.Directory
        self.import_paths(dialogs.ask_paths(self._window, "Import a folder of patterns", mode, ""))

    def import_files(self) -> None:
        filters = f"{PATTERNS};;All files (*)"
        mode = QFileDialog.FileMode.ExistingFiles
        self.import_paths(
            dialogs.ask_paths(self._window, "Import pattern files or an index", mode, filters)
        )

    def import_paths(self, paths: Sequence[Path]) -> QWidget | None:
        from pgui.ui.importing.dialog import ImportDialog

        if not paths:
            return None
        dialog = ImportDialog(self._window, self._document, self._importer, paths)
        dialog.measured_chosen.connect(self.measured_chosen)
        dialog.open()
        return dialog

    def drop(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() == ".pgui":
            self.open_path(paths[0])
        else:
            self.import_paths(paths)
