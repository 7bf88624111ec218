"""A set of beams, solved and exported together."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit

from pgui.common import Steps
from pgui.design import Design
from pgui.formats.units import parse_numbers
from pgui.formats.weights import codebook_csv
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.widgets import Choice, Spin, row, tip
from pgui.ui.plots.pattern import PatternPlot, Trace, gain_range
from pgui.ui.state.document import Document
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.studies.codebook import Codebook


class CodebookView(Study):
    file_name = "codebook.csv"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Solve beams", "Solve the current beam at each centre.")
        self.book: Codebook | None = None
        self.mode = Choice(
            {"sector": "Tile a sector", "list": "These centres"}, "How the beams are placed."
        )
        self.low = Spin(-90, 90, 1, "°", "Where the sector begins.", value=-45.0, step=5)
        self.high = Spin(-90, 90, 1, "°", "Where the sector ends.", value=45.0, step=5)
        self.centers = QLineEdit("-30, -15, 0, 15, 30")
        tip(self.centers, "The beams' centres in degrees, between commas, with decimal points.")
        self._sector = row("from", self.low, "to", self.high)
        self.plot = PatternPlot("Codebook")
        self._worst = self.plot.curve(theme.GREY, 2.5)
        self.lay_out([row(self.mode, self._sector, self.centers, None)], self.plot)
        self.mode.edited.connect(self._choose)
        self._choose("sector")

    def _choose(self, mode: str) -> None:
        self._sector.setVisible(mode == "sector")
        self.centers.setVisible(mode == "list")

    def subject(self, design: Design) -> object:
        return replace(design, beam=replace(design.beam, center_deg=0))

    def start(self) -> None:
        design, text = self.document.design, self.centers.text()
        sector = (self.low.number, self.high.number) if self.mode.key == "sector" else None

        def work() -> Steps[Codebook]:
            from pgui.studies.codebook import codebook_steps, tile

            centers = (
                tile(*sector, design.beam.beamwidth_deg)
                if sector
                else parse_numbers(text, "The list of centres")
            )
            return (yield from codebook_steps(design, centers, sector))

        self.launch(work, self._finished)

    def _finished(self, book: Codebook) -> str:
        self.book, first = book, book.results[0]
        self.plot.show_traces(
            [Trace("", book.angle_deg, gain) for gain in book.gains_dbi], 0, listed=False
        )
        self._worst.setData(list(book.sector_deg), [book.worst_dbi] * 2)
        self.plot.list_in_legend([(self._worst, "Worst gain over the sector")])
        on_cut = first.design.beam.on_cut
        self.plot.name_gain(first.gain, first.design.phi_deg if on_cut else None)
        self.plot.set_home(
            (-90, 90), gain_range(first.design.beam, float(book.gains_dbi.max()) + 3, first.g0_dbi)
        )
        return " ".join([str(book), *book.warnings])

    def may_export(self) -> bool:
        missed = sum(not result.met for result in self.book.results) if self.book else 0
        question = f"{missed} of the beams do not meet the request. The column met marks them."
        return self.current and (
            not missed or bool(dialogs.choose(self, "Export", question, "Export anyway"))
        )

    def table(self) -> bytes:
        return codebook_csv(self.book.results if self.book else [])
