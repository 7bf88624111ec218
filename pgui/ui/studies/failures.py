"""The tab that ranks single failures, and shows a beam before and after some ports fail."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSplitter

from pgui.common import Steps
from pgui.formats.ranges import parse_ports
from pgui.formats.results.figures import failures_csv
from pgui.studies.failures.ports import port_indices, with_ports
from pgui.studies.failures.record import FailureRecord
from pgui.studies.failures.tables import ranking_cells
from pgui.ui.kit.inputs import Choice
from pgui.ui.kit.layouts import row
from pgui.ui.kit.widgets import button, tip
from pgui.ui.state.document import Document
from pgui.ui.studies.failure_plot import FailurePlot
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.studies.failures.study import Failures

_WORST_BEAM = "in the beam that loses most"


class FailuresView(Study):
    kind, file_name = "failures", "failures.csv"

    def __init__(self, document: Document) -> None:
        about = "Fail each port in turn, in every beam, and rank them by the margin that is lost."
        super().__init__(document, "Rank failures", about)
        self.ports = QLineEdit(placeholderText="the costliest one")
        tip(self.ports, "Ports by name or by number, between commas. Enter shows them.")
        self.beam = Choice({}, "The beam that is drawn and solved again.")
        self.beam.setMinimumContentsLength(len(_WORST_BEAM))
        self.compare = button(
            "Show", "Draw the beam before and after these ports fail.", self._show_ports
        )
        self.switched_off = button(
            "Those switched off",
            "Take the ports that are switched off as failed, and show the damage.",
            self._take_switched_off,
        )
        self.adopt = button(
            "Switch them off",
            "Switch the failed ports off in the design, which solves every beam again.",
            self._switch_off,
        )
        self.plot, self.ranking = FailurePlot(), ResultTable()
        self.states = ResultTable()
        tip(self.ranking.grid, "A click draws that failure.")
        upper, body = QSplitter(), QSplitter(Qt.Orientation.Vertical)
        upper.addWidget(self.plot)
        upper.addWidget(self.ranking)
        upper.setSizes([520, 530])
        body.addWidget(upper)
        body.addWidget(self.states)
        body.setSizes([420, 100])
        self.ports.returnPressed.connect(self._show_ports)
        self.ranking.grid.cellClicked.connect(self._show_ranked)
        controls = row("Failed ports", self.ports, self.beam, self.compare, self.switched_off, None)
        self.lay_out([controls], body, self.adopt)

    @property
    def study(self) -> Failures | None:
        study: Failures | None = self.outcome
        return study

    @property
    def differences(self) -> list[str]:
        """The study is of all the beams, so a change to any of them outdates it."""
        if self.study is None or not isinstance(self.record, FailureRecord):
            return []
        beams = self.document.state.beam_list
        weights = {beam.name: beam.kept.weights for beam in beams if beam.kept is not None}
        return self.record.differences_from({beam.name: beam.design for beam in beams}, weights)

    def refresh(self) -> None:
        super().refresh()
        names, idle = self.document.beams.names, not self.runner.busy
        self.beam.set_options({None: _WORST_BEAM} | {n: n for n in names})
        self.beam.setVisible(len(names) > 1)
        self.compare.setEnabled(idle)
        self.switched_off.setVisible(not all(self.document.design.array.enabled))
        self.adopt.setVisible(self.current and idle)
        self.go_back.setVisible(bool(self.differences) and not self.document.beams)
        self.export.setEnabled(self.export.isEnabled() and bool(self.study and self.study.ranking))

    def _launch(self, rank: bool) -> None:
        beams, text, beam = self.document.whole.beam_list, self.ports.text(), self.beam.key
        earlier = self.study if self.current else None

        def work() -> Steps[FailureRecord]:
            from pgui.studies.failures.study import failure_steps

            ports = parse_ports(text, beams.current.design.array.ports, "The list of ports")
            study = yield from failure_steps(beams, ports, beam, rank or not ports, earlier)
            return FailureRecord.of(study)

        self.launch(work)

    def start(self) -> None:
        """A new ranking shows its own costliest failure."""
        self.ports.clear()
        self._launch(rank=True)

    def _show_ports(self) -> None:
        self._launch(rank=False)

    def _show_ranked(self, number: int) -> None:
        if self.study is not None and self.current:
            self.ports.setText(self.study.ranking[number].port)
            self._show_ports()

    def _take_switched_off(self) -> None:
        array = self.document.design.array
        self.ports.setText(", ".join(np.array(array.ports)[~np.array(array.enabled)]))
        self._show_ports()

    def _switch_off(self) -> None:
        if (study := self.study) is not None:
            array = self.document.design.array
            array = with_ports(array, port_indices(array, study.ports), on=False)
            self.document.edit("Switch off the failed ports", lambda d: d.with_array(array))

    def present(self, record: FailureRecord | None, outcome: Failures | None) -> None:
        """The ranking stays in sight while one of its rows is being solved."""
        self.plot.show_study(outcome)
        self.states.show_series(outcome, "State")
        if outcome is None:
            self.ranking.setEnabled(False)
            if self.record is None:
                self.ranking.show_cells(None)
            return
        self.ranking.setEnabled(True)
        scrolled = self.ranking.grid.verticalScrollBar().value()
        self.ranking.show_cells(ranking_cells(outcome))
        self.ranking.grid.verticalScrollBar().setValue(scrolled)
        ranked = [(each.port,) for each in outcome.ranking]
        if outcome.ports in ranked:
            self.ranking.grid.selectRow(ranked.index(outcome.ports))
        self.ports.setText(", ".join(outcome.ports))

    def table(self) -> bytes:
        return failures_csv(self.outcome)
