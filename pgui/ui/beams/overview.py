"""All beams together: their patterns and coverage, and one compliance table, worst first."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from pgui.common import InputError, Steps
from pgui.result import Result
from pgui.studies.beams.solving import axes_of, compliance_of
from pgui.ui.beams import status
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.layouts import column
from pgui.ui.kit.widgets import plain_label
from pgui.ui.plots.pattern import Trace
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.state.worker import Job, Runner
from pgui.ui.studies.coverage_plots import BeamsPlot, CoverageMap
from pgui.ui.verdict.table import RequirementTable

if TYPE_CHECKING:
    from pgui.studies.beams.overlay import Overlay

MOST_ROWS = 200
"""The table shows this many of the worst rows. Its export has them all."""


class OverlayPlots(QWidget):
    """The beams along their line, or for several rows of beams, a map of the best one's gain."""

    def __init__(self) -> None:
        super().__init__()
        self.beams, self.map = BeamsPlot(), CoverageMap()
        column(self, self.beams, self.map)
        self.show_overlay(None)

    def show_overlay(self, overlay: Overlay | None) -> None:
        book = None if overlay is None else overlay.book
        is_area = book is not None and not book.sector.is_line
        self.beams.setVisible(not is_area)
        self.map.setVisible(is_area)
        self.beams.show_book(None if is_area else book)
        if overlay is None or book is None:
            return
        if is_area:
            self.map.show_book(book)
        elif len(overlay.names) <= len(theme.SERIES):  # each has a colour of its own
            pairs = zip(overlay.names, book.gains_dbi, strict=True)
            self.beams.show_traces([Trace(name, book.angle_deg, gain) for name, gain in pairs], 0)


class Overview(QSplitter):
    """The plot shows the beams that are highlighted in their table, or with only one, all."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(childrenCollapsible=False)
        self._document, self._solver, self.runner = document, solver, Runner(self)
        self.plots, self.table = OverlayPlots(), RequirementTable("Beam")
        self.caption, self.heading = plain_label(), plain_label()
        self.overlay: Overlay | None = None
        self._asked: tuple[object, ...] = ()
        self._owners: list[str] = []
        for body, text in ((self.plots, self.caption), (self.table, self.heading)):
            self.addWidget(side := QWidget())
            column(side, body, text, margin=2, grows=body)
        self.setSizes([480, 570])
        self.table.chosen.connect(self._select)
        solver.beams.updated.connect(self._follow)
        document.changed.connect(self._follow)
        document.picked_changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _select(self, row: int) -> None:
        self._document.select(self._document.state.beam_list.index_of(self._owners[row]))

    def _follow(self) -> None:
        if not self.isVisible():
            return
        beams, result_of = self._document.state.beam_list, self._solver.beams.result_of
        results = {beam.name: result for beam in beams if (result := result_of(beam))}
        self._show_compliance(results)
        places = self._document.picked_places
        names = [beams[place].name for place in places] if len(places) > 1 else beams.names
        self._ask({name: results[name] for name in names if name in results}, len(names))

    def _show_compliance(self, results: dict[str, Result]) -> None:
        rows = compliance_of(results.items())
        self._owners = [name for name, _ in rows[:MOST_ROWS]]
        self.table.show_rows([row for _, row in rows[:MOST_ROWS]], self._owners)
        which = (
            f"The worst {MOST_ROWS} of {len(rows):,} rows" if rows[MOST_ROWS:] else "Worst first"
        )
        self.heading.setText(f"{status.tally(self._document, self._solver)}. {which}.")

    def _ask(self, results: dict[str, Result], wanted: int) -> None:
        """Of these results. While a long list is being solved, the plot waits for its end."""
        if self._solver.beams.busy and len(results) < wanted:
            results = {}
        beams = self._document.state.beam_list
        current, listed = beams.current.name, beams.names
        like = results.get(current) or next(iter(results.values()), None)
        asked = like and axes_of(like), results, wanted, listed
        if asked == self._asked:
            return
        self._asked = asked
        if like is None:
            self.runner.cancel()
            self._show(None, "The beams are drawn once they are solved.")
            return

        def work() -> Steps[Overlay]:
            from pgui.studies.beams.overlay import overlay_steps

            return (yield from overlay_steps(results, like, listed))

        stale = f" Not drawn, being stale: {wanted - len(results)}." * (len(results) < wanted)
        self.runner.submit(Job(work, lambda made: self._show(made, f"{made}{stale}"), self._failed))

    def _show(self, overlay: Overlay | None, caption: str) -> None:
        self.overlay = overlay
        self.plots.show_overlay(overlay)
        self.caption.setText(caption)

    def _failed(self, error: Exception) -> None:
        self._show(None, f"✕ {error}")
        if not isinstance(error, InputError):
            dialogs.show_unexpected(self, error)
