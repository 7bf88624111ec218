"""Opening, saving, importing and exporting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from pgui import api, examples
from pgui.antenna.arrays import Array
from pgui.common import Progress, Steps
from pgui.design import Design
from pgui.formats import files
from pgui.formats.design_file import SavedDesign, read_design, write_design
from pgui.formats.positions import read_positions, write_positions
from pgui.result import Result
from pgui.ui.files.recovery import Recovery
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.state.worker import Job, Runner

DESIGNS = "pgui designs (*.pgui)"
MOST_RECENT = 8


class FileActions(QObject):
    """``told`` carries a line about what was done."""

    told = Signal(str)

    def __init__(
        self, window: QWidget, document: Document, solver: Solver, settings: QSettings
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._solver, self._settings = (
            window,
            document,
            solver,
            settings,
        )
        self.runner, self._importer = Runner(self), Runner(self)
        self.recovery = Recovery(document, Path(settings.fileName()).parent / "recovery", self)
        self.recovery.failed.connect(self.told)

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
        def work() -> Steps[Design]:
            yield Progress("Opening the example")
            return examples.EXAMPLES[name]()

        def opened(design: Design) -> None:
            if self._document.state is before or self.may_discard():
                self._document.reset(SavedDesign(design), None)

        before = self._document.state
        if self.may_discard():
            self.runner.submit(
                Job(work, opened, lambda error: dialogs.show_error(self._window, name, error))
            )

    def offer_recovery(self) -> None:
        for orphan in self.recovery.orphans()[:1]:
            when = datetime.fromtimestamp(orphan.stat().st_mtime)
            text = (
                "pgui did not close normally. It kept your unsaved design of "
                f"{when:%Y-%m-%d %H:%M}."
            )
            answer = dialogs.choose(
                self._window, "Recover unsaved work", text, "Recover", "Discard"
            )
            if answer == "Discard":
                orphan.unlink(missing_ok=True)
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
            write_design(path, self._document.design, result)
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
        filters = (
            "Patterns and indexes (*.ffd *.csv *.tab *.txt *.xml *.json *.ffs *.ffe);;All files (*)"
        )
        mode = QFileDialog.FileMode.ExistingFiles
        self.import_paths(
            dialogs.ask_paths(self._window, "Import pattern files or an index", mode, filters)
        )

    def import_paths(self, paths: Sequence[Path]) -> QWidget | None:
        from pgui.ui.importing.dialog import ImportDialog

        if not paths:
            return None
        dialog = ImportDialog(self._window, self._document, self._importer, paths)
        dialog.open()
        return dialog

    def drop(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and paths[0].suffix.lower() == ".pgui":
            self.open_path(paths[0])
        else:
            self.import_paths(paths)

    def load_positions(self) -> None:
        def change(design: Design) -> Design:
            array = positions.array(frequency_hz)
            return design.with_array(
                replace(array, element=old.element) if isinstance(old, Array) else array
            )

        if path := dialogs.ask_open(self._window, "Load positions"):
            with dialogs.reporting(self._window, "Load positions"):
                positions, old = read_positions(path), self._document.design.array
                frequency_hz = old.frequency_hz
                if positions.physical:
                    frequency_hz = dialogs.ask_frequency(self._window, frequency_hz)
                if frequency_hz is not None or not positions.physical:
                    self._document.edit("Load positions", change)

    def save_positions(self) -> None:
        if path := dialogs.ask_save(self._window, "Save positions", "positions.csv"):
            with dialogs.reporting(self._window, "Save positions"):
                write_positions(path, self._document.design.array)
                self.told.emit(f"Wrote {path}")

    def load_weights(self) -> None:
        from pgui.formats.ports import ChooseBeamError, read_weights

        path = dialogs.ask_open(self._window, "Load weights")
        if path is None:
            return
        design = self._document.design
        with dialogs.reporting(self._window, "Load weights"):
            try:
                loaded = read_weights(path, design.array)
            except ChooseBeamError as error:
                beam = dialogs.ask_number(
                    self._window, "Load weights", "Which beam of the codebook?", error.count
                )
                if beam is None:
                    return
                loaded = read_weights(path, design.array, beam)
            if loaded.center_deg is not None:
                design = design.with_beam(center_deg=loaded.center_deg)
            weights = loaded.weights * np.array(design.array.enabled)
            self._document.push(
                "Load weights",
                SavedDesign(
                    design, weights / max(np.abs(weights).max(), 1e-300), loaded_from=path.name
                ),
            )
            if loaded.warnings:
                dialogs.show_message(self._window, "Load weights", "\n".join(loaded.warnings))

    def _export(
        self,
        title: str,
        name: str,
        filters: str,
        write: Callable[[Path, Result], object],
        weights: bool = True,
    ) -> None:
        """Only the finished result of the open design is ever written."""
        result = self._solver.final
        if result is None:
            self.told.emit("There is no finished result to export.")
            return
        question = f"{result}.\n\nThese weights do not meet the request."
        if (
            weights
            and not result.met
            and not dialogs.choose(self._window, title, question, "Export anyway")
        ):
            return
        path = dialogs.ask_save(self._window, title, name, filters)
        if path is not None and self._solver.final is result:
            with dialogs.reporting(self._window, title):
                write(path, result)
                self.told.emit(f"Wrote {path}")
        elif path is not None:
            dialogs.show_message(
                self._window, title, "The design changed meanwhile, so nothing was written."
            )

    def export_weights(self) -> None:
        self._export("Export weights", "weights.csv", "CSV (*.csv)", api.write_weights)

    def export_sources(self) -> None:
        from pgui.formats.edit_sources import edit_sources_text

        filters = "CSV (*.csv);;Tab-delimited (*.tab)"
        self._export(
            "Export for HFSS Edit Sources",
            "sources.csv",
            filters,
            lambda p, r: files.write_bytes(p, edit_sources_text(r, p)),
        )

    def export_pattern(self) -> None:
        from pgui.formats.figures import pattern_csv

        self._export(
            "Export pattern",
            "pattern.csv",
            "CSV (*.csv)",
            lambda p, r: files.write_bytes(p, pattern_csv(r)),
            weights=False,
        )

    def export_report(self) -> None:
        from pgui.ui.files.report import write_report

        def write(path: Path, result: Result) -> None:
            solver, design_path = self._solver, self._document.path
            assert solver.frame is not None
            title = design_path.stem if design_path else "Wide-beam design"
            quick = len(result.weights) <= 100  # a larger bound would freeze the window
            bound = solver.bound or (api.bound(result) if quick else None)
            write_report(path, title, solver.frame, bound, solver.notes)

        self._export("Export report", "report.pdf", "PDF (*.pdf)", write, weights=False)
