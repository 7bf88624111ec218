"""The ratio Δ/Σ of the difference beam against a chosen sum beam."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.formats.results.monopulse import monopulse_csv
from pgui.result import Result
from pgui.studies.beams.named import NamedBeam
from pgui.studies.monopulse.record import MonopulseRecord
from pgui.studies.monopulse.study import PENCIL, Monopulse, monopulse_steps
from pgui.ui.kit import theme
from pgui.ui.kit.inputs import Choice
from pgui.ui.kit.layouts import row
from pgui.ui.plots.pane import Pane
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.study import Study
from pgui.wording import in_ghz

_OFFSET = "Angle from the centre (°)"
_SHOWN_DB = 60
"""The patterns are drawn down to this far under the higher peak."""


class MonopulsePlots(QSplitter):
    """The two patterns, and beside them their ratio."""

    def __init__(self) -> None:
        super().__init__()
        self.patterns = Pane("Sum and difference", _OFFSET, "Gain (dBi)", legend=True)
        self.ratio = Pane("Monopulse ratio", _OFFSET, "Δ/Σ", legend=True)
        self.addWidget(self.patterns)
        self.addWidget(self.ratio)
        self.setSizes([500, 500])
        self.sum, self.difference = (self.patterns.curve(c, 2) for c in (theme.BLUE, theme.ORANGE))
        colours = (theme.GREEN, 2), (theme.RED, 1), (theme.BLUE, 1)
        self.ratios = [self.ratio.curve(*each) for each in colours]
        self.quadrature = self.ratio.curve(theme.PURPLE, dashed=True)

    def show_study(self, study: Monopulse | None) -> None:
        for curve in (self.sum, self.difference, self.quadrature, *self.ratios):
            curve.setData([], [])
        if study is None:
            self.patterns.list_in_legend([])
            self.ratio.list_in_legend([])
            return
        offsets, first = study.offsets_deg, study.curves[0]
        self.sum.setData(offsets, first.sum_dbi)
        self.difference.setData(offsets, first.difference_dbi)
        self.patterns.list_in_legend([(self.sum, f"Σ: {study.sum_name}"), (self.difference, "Δ")])
        top_dbi = float(max(first.sum_dbi.max(), first.difference_dbi.max())) + 2
        self.patterns.set_home((offsets[0], offsets[-1]), (top_dbi - _SHOWN_DB, top_dbi))

        entries = []
        for line, curve in zip(self.ratios, study.curves, strict=False):
            line.setData(offsets, curve.ratio)
            entries.append((line, in_ghz(curve.frequency_hz) if curve.frequency_hz else "Δ/Σ"))
        self.quadrature.setData(offsets, first.quadrature)
        self.ratio.list_in_legend([*entries, (self.quadrature, "In quadrature")])
        widest_deg = 1.1 * float(np.abs(offsets[np.isfinite(first.ratio)]).max())
        highest = 1.1 * float(np.nanmax(np.hypot(first.ratio, first.quadrature)))
        self.ratio.set_home((-widest_deg, widest_deg), (-highest, highest))


class MonopulseView(Study):
    kind, file_name = "monopulse", "monopulse.csv"

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, "Plot Δ/Σ", "Set the difference beam against a sum beam.")
        self._solver = solver
        about = "A pencil beam is solved at the same centre, under the same limits."
        self.sum = Choice({None: PENCIL}, about)
        self.plots, self.list = MonopulsePlots(), ResultTable()
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plots)
        body.addWidget(self.list)
        body.setSizes([400, 100])
        self.sum.edited.connect(lambda _: self.start())
        solver.updated.connect(self.refresh)
        self.lay_out([row("Sum beam", self.sum, None)], body)

    def _sum_beams(self) -> dict[str, NamedBeam]:
        beams = self.document.beams
        return {beam.name: beam for beam in beams if not beam.design.beam.is_difference}

    def _chosen_sum(self) -> Design | Result | None:
        if (beam := self._sum_beams().get(self.sum.key)) is None:
            return None
        found = self._solver.beams.result_of(beam)
        return found or (beam.design if beam.kept is None else beam.kept.result())

    def finished_weights(self) -> Complex | None:
        return None if (result := self._solver.final) is None else result.weights

    @property
    def differences(self) -> list[str]:
        record, changed = self.record, super().differences
        if self.outcome is None or not isinstance(record, MonopulseRecord):
            return changed
        beam = self._sum_beams().get(record.sum_name)
        return changed + ["sum beam"] * (beam is not None and beam.design != record.sum.design)

    def refresh(self) -> None:
        chosen = self.sum.key
        self.sum.set_options({None: PENCIL} | {name: name for name in self._sum_beams()})
        self.sum.show_key(chosen)
        super().refresh()

    def start(self) -> None:
        state, sum_beam, name = self.document.state, self._chosen_sum(), self.sum.key or PENCIL
        finished = self._solver.final

        def work() -> Steps[MonopulseRecord]:
            difference = finished or state.result() or state.design
            return MonopulseRecord.of((yield from monopulse_steps(difference, sum_beam, name)))

        self.launch(work)

    def present(self, record: MonopulseRecord | None, outcome: Monopulse | None) -> None:
        self.plots.show_study(outcome)
        self.list.show_series(outcome, "Beam")
        if outcome is not None:
            self.sum.set_options({None: PENCIL} | {name: name for name in self._sum_beams()})
            self.sum.show_key(outcome.sum_name)

    def table(self) -> bytes:
        return monopulse_csv(self.outcome)
