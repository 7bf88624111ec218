"""Writing the open design's positions and its finished result to files."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pgui import api
from pgui.formats import files
from pgui.formats.positions import write_positions
from pgui.result import Result
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver


class Exporting:
    """``tell`` is given a line about what was done."""

    def __init__(
        self, window: QWidget, document: Document, solver: Solver, tell: Callable[[str], object]
    ) -> None:
        self._window, self._document, self._solver, self._tell = window, document, solver, tell

    def positions(self) -> None:
        if path := dialogs.ask_save(self._window, "Save positions", "positions.csv"):
            with dialogs.reporting(self._window, "Save positions"):
                write_positions(path, self._document.design.array)
                self._tell(f"Wrote {path}")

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
            self._tell("There is no finished result to export.")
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
                self._tell(f"Wrote {path}")
        elif path is not None:
            dialogs.show_message(
                self._window, title, "The design changed meanwhile, so nothing was written."
            )

    def weights(self) -> None:
        self._export("Export weights", "weights.csv", "CSV (*.csv)", api.write_weights)

    def sources(self) -> None:
        from pgui.formats.edit_sources import edit_sources_text

        filters = "CSV (*.csv);;Tab-delimited (*.txt)"
        self._export(
            "Export for HFSS Edit Sources",
            "sources.csv",
            filters,
            lambda p, r: files.write_bytes(p, edit_sources_text(r, p)),
        )

    def pattern(self) -> None:
        from pgui.formats.figures import pattern_csv

        self._export(
            "Export pattern",
            "pattern.csv",
            "CSV (*.csv)",
            lambda p, r: files.write_bytes(p, pattern_csv(r)),
            weights=False,
        )

    def report(self) -> None:
        from pgui.ui.files.report import write_report

        def write(path: Path, result: Result) -> None:
            solver, design_path = self._solver, self._document.path
            assert solver.frame is not None
            title = design_path.stem if design_path else "Wide-beam design"
            quick = len(result.weights) <= 100  # a larger bound would freeze the window
            bound = solver.bound or (api.bound(result) if quick else None)
            write_report(path, title, solver.frame, bound, solver.notes)

        self._export("Export report", "report.pdf", "PDF (*.pdf)", write, weights=False)
