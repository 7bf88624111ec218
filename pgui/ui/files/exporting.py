"""Writing the open design's positions and its finished result to files."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from pgui import api
from pgui.common import Steps
from pgui.formats import files
from pgui.formats.inputs.positions import write_positions
from pgui.result import Result
from pgui.ui.beams import exports
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.state.worker import Job, Runner

if TYPE_CHECKING:
    from pgui.formats.beam_files import BeamFile


class Exporting:
    """``tell`` is given a line about what was done."""

    def __init__(
        self, window: QWidget, document: Document, solver: Solver, tell: Callable[[str], object]
    ) -> None:
        self._window, self._document, self._solver, self._tell = window, document, solver, tell
        self._runner = Runner(window)

    def positions(self) -> None:
        if path := dialogs.ask_save(self._window, "Save positions", "positions.csv"):
            with dialogs.reporting(self._window, "Save positions"):
                write_positions(path, self._document.design.array)
                self._tell(f"Wrote {path}")

    def _ask(
        self, title: str, name: str, filters: str, weights: bool
    ) -> tuple[Path, Result] | None:
        """Where to write what. Only the finished result of the open design is ever written."""
        result = self._solver.final
        if result is None:
            self._tell("There is no finished result to export.")
            return None
        if weights and not result.met:
            question = f"{result}.\n\nThese weights do not meet the request."
            if not dialogs.choose(self._window, title, question, "Export anyway"):
                return None
        path = dialogs.ask_save(self._window, title, name, filters)
        if path is not None and self._solver.final is not result:
            text = "The design changed meanwhile, so nothing was written."
            dialogs.show_message(self._window, title, text)
            return None
        return None if path is None else (path, result)

    def _export(
        self,
        title: str,
        name: str,
        filters: str,
        write: Callable[[Path, Result], object],
        weights: bool = True,
    ) -> None:
        if asked := self._ask(title, name, filters, weights):
            with dialogs.reporting(self._window, title):
                write(*asked)
                self._tell(f"Wrote {asked[0]}")

    def _export_beam(
        self, title: str, name: str, filters: str, make: Callable[[Path, Result], Steps[BeamFile]]
    ) -> None:
        """These files take seconds to compute, so the window goes on meanwhile."""

        def write(made: BeamFile) -> None:
            with dialogs.reporting(self._window, title):
                files.write_bytes(path, made.data)
                self._tell(f"Wrote {path}")
                if made.notes:
                    dialogs.show_message(self._window, title, "\n\n".join(made.notes), False)

        if self._runner.busy:
            self._tell("Another export is still being computed.")
        elif asked := self._ask(title, name, filters, weights=False):
            path = asked[0]
            self._tell(f"Computing {path.name}…")
            failed = partial(dialogs.show_error, self._window, title)
            self._runner.submit(Job(partial(make, *asked), write, failed))

    def ffd(self) -> None:
        def make(_: Path, result: Result) -> Steps[BeamFile]:
            from pgui.formats.beam_files import ffd_steps

            return ffd_steps(result)

        self._export_beam("Export the beam for HFSS", "beam.ffd", "Far field (*.ffd)", make)

    def msi(self) -> None:
        def make(path: Path, result: Result) -> Steps[BeamFile]:
            from pgui.formats.beam_files import msi_steps

            return msi_steps(result, path.stem)

        self._export_beam("Export the beam as MSI", "beam.msi", "MSI, Planet (*.msi *.pln)", make)

    def weights(self) -> None:
        self._export("Export weights", "weights.csv", "CSV (*.csv)", api.write_weights)

    def sources(self) -> None:
        from pgui.formats.results.edit_sources import edit_sources_text

        filters = "CSV (*.csv);;Tab-delimited (*.txt)"
        self._export(
            "Export for HFSS Edit Sources",
            "sources.csv",
            filters,
            lambda p, r: files.write_bytes(p, edit_sources_text(r, p)),
        )

    def pattern(self) -> None:
        from pgui.formats.results.figures import pattern_csv

        self._export(
            "Export pattern",
            "pattern.csv",
            "CSV (*.csv)",
            lambda p, r: files.write_bytes(p, pattern_csv(r)),
            weights=False,
        )

    def all_beams(self, name: str) -> None:
        """One of the files that hold every beam, by its name in ``EXPORTS``."""
        exports.export(self._window, self._solver, name, self._tell)

    def report(self) -> None:
        """Saved studies that have not been looked at yet, and the pictures of named beams, are
        worked out first, in the worker."""
        from pgui.ui.files.report import write_report
        from pgui.ui.files.report.beams import BeamReport, report_steps

        title, studies, solved = "Export report", self._document.studies, None
        if len(self._document.beams) > 1:
            with dialogs.reporting(self._window, title):
                solved = exports.all_solved(self._solver)
            if solved is None:
                return
        ready = solved is None and all(record.known for record in studies.records.values())
        if self._runner.busy and not ready:
            self._tell("Another export is still being computed.")
            return
        if not (asked := self._ask(title, "report.pdf", "PDF (*.pdf)", weights=False)):
            return
        (path, result), solver, design_path = asked, self._solver, self._document.path
        frame, bound, notes = solver.frame, solver.bound, list(solver.notes)

        def prepare() -> Steps[BeamReport | None]:
            yield from studies.outcome_steps()
            return None if solved is None else (yield from report_steps(solved))

        def write(beams: BeamReport | None = None) -> None:
            assert frame is not None
            name = design_path.stem if design_path else "Wide-beam design"
            quick = len(result.weights) <= 100  # a larger bound would freeze the window
            with dialogs.reporting(self._window, title):
                found = bound or (api.bound(result) if quick else None)
                write_report(path, name, frame, found, notes, studies, beams)
                self._tell(f"Wrote {path}")

        if ready:
            write()
        else:
            self._tell(f"Computing {path.name}…")
            failed = partial(dialogs.show_error, self._window, title)
            self._runner.submit(Job(prepare, write, failed))
