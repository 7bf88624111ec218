"""A set of beams, solved and exported together."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSplitter

from pgui.common import Steps
from pgui.formats.ranges import parse_list
from pgui.formats.results import figures
from pgui.formats.results.weights import codebook_csv
from pgui.studies.saving.records import CodebookRecord
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import row
from pgui.ui.kit.widgets import tip
from pgui.ui.state.document import Document
from pgui.ui.studies.coverage_plots import CodebookPlots
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.studies.codebooks.codebook import Codebook


def _list_box(text: str, what: str) -> QLineEdit:
    box = QLineEdit(text)
    tip(box, f"{what} in degrees: a list such as -30, 0, 30, or a range FROM:TO:STEP.")
    return box


def _listed(angles_deg: Iterable[float]) -> str:
    return ", ".join(f"{angle:g}" for angle in dict.fromkeys(angles_deg))


class CodebookView(Study):
    kind, file_name = "codebook", "codebook.csv"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Solve beams", "Solve the current beam at each centre.")
        self.mode = Choice(
            {"sector": "Tile a sector", "list": "These centres"}, "How the beams are placed."
        )
        self.low = Spin(-90, 90, 1, "°", "Where the sector begins.", value=-45.0, step=5)
        self.high = Spin(-90, 90, 1, "°", "Where the sector ends.", value=45.0, step=5)
        one_row = "Make the two equal for one row of beams."
        self.bottom = Spin(-90, 90, 1, "°", f"The lowest elevation. {one_row}", -15.0, 5)
        self.top = Spin(-90, 90, 1, "°", f"The highest elevation. {one_row}", 15.0, 5)
        self.centers = _list_box("-30, -15, 0, 15, 30", "The beams' centres")
        self.elevations = _list_box("", "The elevation of each row of beams")
        self.elevations.setPlaceholderText("the beam's own")
        self._sector = row("from", self.low, "to", self.high)
        self._heights = row("in azimuth, and in elevation from", self.bottom, "to", self.top)
        self._rows = row("at elevations", self.elevations)
        self.plots, self.list = CodebookPlots(), ResultTable()
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plots)
        body.addWidget(self.list)
        body.setSizes([350, 170])
        self.more = QPushButton("Export coverage", autoDefault=False)
        tip(self.more, "Save the best beam's gain over the sector, or its distribution, as CSV.")
        self.more.setMenu(menu := QMenu(self.more))
        menu.addAction("Map…", lambda: self._save("coverage.csv", figures.coverage_csv))
        menu.addAction("Distribution…", lambda: self._save("cdf.csv", figures.distribution_csv))
        self.mode.edited.connect(self.refresh)
        self.list.grid.cellDoubleClicked.connect(lambda number, _: self.load(number))
        tip(self.list.grid, "A double-click loads a beam.")
        places = self._sector, self._heights, self.centers, self._rows
        self.lay_out([row(self.mode, *places, None, self.more)], body)

    @property
    def book(self) -> Codebook | None:
        book: Codebook | None = self.outcome
        return book

    def refresh(self) -> None:
        super().refresh()
        tiled, on_cut = self.mode.key == "sector", self.document.design.beam.on_cut
        furthest_deg = self.document.design.beam.furthest_azimuth_deg
        for end in (self.low, self.high):
            end.setRange(-furthest_deg, furthest_deg)
        self._sector.setVisible(tiled)
        self._heights.setVisible(tiled and not on_cut)
        self.centers.setVisible(not tiled)
        self._rows.setVisible(not tiled and not on_cut)
        self.more.setEnabled(self.export.isEnabled())

    def _places(self) -> Callable[[], dict[str, Any]]:
        """Read now, and parsed in the worker, where a mistake is reported like any other."""
        on_cut = self.document.design.beam.on_cut
        if self.mode.key == "sector":
            heights = None if on_cut else (self.bottom.number, self.top.number)
            sector = self.low.number, self.high.number
            return lambda: {"sector_deg": sector, "elevation_sector_deg": heights}
        centers, rows = self.centers.text(), "" if on_cut else self.elevations.text().strip()
        return lambda: {
            "centers_deg": parse_list(centers, "The list of centres"),
            "elevations_deg": parse_list(rows, "The list of elevations") if rows else None,
        }

    def start(self) -> None:
        design, places = self.document.design, self._places()

        def work() -> Steps[CodebookRecord]:
            from pgui.studies.codebooks.codebook import codebook_steps

            return CodebookRecord.of((yield from codebook_steps(design, **places())))

        self.launch(work)

    def present(self, record: CodebookRecord | None, outcome: Codebook | None) -> None:
        self.plots.show_book(outcome)
        self.list.show_series(outcome, "Beam")
        if outcome is not None:
            self._show_places(outcome)

    def _show_places(self, book: Codebook) -> None:
        beams = [result.design.beam for result in book.results]
        self.mode.show_key("sector" if book.tiled else "list")
        if book.tiled:
            for spin in (self.low, self.high):
                spin.setRange(-180, 180)
            ends = book.sector.azimuth_deg + (() if beams[0].on_cut else book.sector.elevation_deg)
            for spin, end in zip((self.low, self.high, self.bottom, self.top), ends, strict=False):
                spin.show_value(end)
        else:
            self.centers.setText(_listed(beam.center_deg for beam in beams))
            rows = [] if book.sector.is_line else [beam.elevation_deg for beam in beams]
            self.elevations.setText(_listed(rows))

    def load(self, index: int) -> None:
        if (book := self.book) is not None:
            self.document.edit("Load a beam of the codebook", lambda _: book.results[index].design)

    def _save(self, name: str, table: Callable[[Codebook], bytes]) -> None:
        if self.current:
            self.save_table(name, lambda: table(self.outcome))

    def may_export(self) -> bool:
        missed = sum(not result.met for result in self.book.results) if self.book else 0
        question = f"{missed} of the beams do not meet the request. The column met marks them."
        return self.current and (
            not missed or bool(dialogs.choose(self, "Export", question, "Export anyway"))
        )

    def table(self) -> bytes:
        return codebook_csv(self.outcome.results)
