"""Every figure and requirement against one quantity, and searches that keep a G0."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.common import Progress, Steps
from pgui.formats.results.figures import results_csv
from pgui.result import Result
from pgui.studies.saving.records import SweepRecord
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import row
from pgui.ui.kit.widgets import button
from pgui.ui.state.document import Document
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.series_plots import SeriesPane, SweepPlots
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.studies.sweeping.sweeps import Sweep

_SEARCHES = {
    "beamwidth": ("widest beam", "No beam, however narrow,"),
    "sll": ("lowest dSLL", "No dSLL, however high,"),
}
"""For each quantity that can be bisected: what is sought, and how a failed search is worded."""


class SweepView(Study):
    kind, file_name = "sweep", "sweep.csv"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Sweep", "Solve in full at each value. A click loads a point.")
        self.results: list[Result] = []
        self._swept = "center"
        self.quantity = Choice({key: q.label for key, q in QUANTITIES.items()}, "What to vary.")
        self.first, self.last = (
            Spin(-180, 360, 1, "", f"The {end} value.") for end in ("first", "last")
        )
        self.step = Spin(0.1, 90, 1, "", "The step between values.")
        self.g0 = Spin(-50, 60, 2, " dBi", "The G0 that the beam must keep.", value=6.0, step=0.5)
        self.widest = button(
            "Widest beam",
            "The widest beam, to 0.1°, that meets the request with this G0.",
            lambda: self._find("beamwidth"),
        )
        self.lowest = button(
            "Lowest dSLL",
            "The lowest dSLL, to 0.01 dB, that meets the request with this G0.",
            lambda: self._find("sll"),
        )
        self.point = Choice({}, "Load a point of the sweep, as a click on it does.")
        self.plots, self.list = SweepPlots(), ResultTable()
        self.plots.picked.connect(self.load)
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plots)
        body.addWidget(self.list)
        body.setSizes([340, 160])
        self.quantity.edited.connect(lambda key: self._offer(key, *QUANTITIES[key].usual))
        self.point.edited.connect(self.load)
        self.list.grid.cellDoubleClicked.connect(lambda number, _: self.load(number))
        self._offer("center", *QUANTITIES["center"].usual)
        self._draw(None)
        values = "from", self.first, "to", self.last, "step", self.step
        self.lay_out(
            [
                row(self.quantity, *values, None, "Load", self.point),
                row("Or keep a G0 of", self.g0, "and load the", self.widest, self.lowest, None),
            ],
            body,
        )

    @property
    def panes(self) -> list[SeriesPane]:
        return self.plots.panes

    def _offer(self, quantity: str, first: float, last: float, step: float) -> None:
        self.quantity.show_key(quantity)
        for spin, value in ((self.first, first), (self.last, last), (self.step, step)):
            spin.setSuffix(QUANTITIES[quantity].unit)
            spin.show_value(value)

    def start(self) -> None:
        design, quantity = self.document.design, self.quantity.key
        ends = self.first.number, self.last.number, self.step.number

        def work() -> Steps[SweepRecord]:
            from pgui.studies.sweeping.sweeps import Sweep, steps_between, sweep_steps

            results = yield from sweep_steps(design, quantity, steps_between(*ends))
            return SweepRecord.of(Sweep(quantity, results))

        self._swept = quantity
        self.launch(work)

    def _find(self, key: str) -> None:
        """Bisect this quantity for the G0 to keep. What was tried is shown as a sweep."""
        design, g0_dbi, quantity = self.document.design, self.g0.number, QUANTITIES[key]
        sought, hopeless = _SEARCHES[key]
        best: list[Result | None] = []

        def value_of(result: Result) -> float:
            return float(getattr(result.design.beam, quantity.field))

        def work() -> Steps[SweepRecord]:
            from pgui.studies.lowest_sll import lowest_sll_steps
            from pgui.studies.sweeping.sweeps import Sweep, widest_steps

            tried: list[Result] = []
            search = widest_steps if key == "beamwidth" else lowest_sll_steps
            best.append((yield from search(design, g0_dbi, tried)))
            return SweepRecord.of(Sweep(key, sorted(tried, key=value_of)))

        def load_best() -> None:
            if (found := best[0]) is None:
                self.say(f"{hopeless} meets this request at {g0_dbi:g} dBi.")
                return
            if self.current:
                self.document.edit(f"Load the {sought}", lambda _: found.design)
            value = f"{value_of(found):g}{quantity.unit}"
            self.say(f"The {sought} is {value}, with G0 {found.g0_dbi:.2f} dBi.")

        self._swept = key
        self.launch(work, load_best)

    def progressed(self, progress: Progress) -> None:
        if (result := getattr(progress, "result", None)) is not None:
            from pgui.studies.sweeping.sweeps import Sweep

            self.results = [*self.results, result]
            self.plots.show_sweep(Sweep(self._swept, self.results))

    def present(self, record: SweepRecord | None, outcome: Sweep | None) -> None:
        self._draw(outcome)
        if outcome is not None:
            values, steps = outcome.values, np.abs(np.diff(outcome.values))
            if steps.size and np.allclose(steps, steps[0]):
                self._offer(outcome.quantity, values[0], values[-1], float(steps[0]))

    def _draw(self, sweep: Sweep | None) -> None:
        self.results = sweep.results if sweep else []
        self.plots.show_sweep(sweep)
        self.point.set_options({None: "a point…"} | dict(enumerate(sweep.names if sweep else [])))
        self.list.show_series(sweep, QUANTITIES[sweep.quantity].label if sweep else "")

    def load(self, index: int | None) -> None:
        if index is not None and index < len(self.results):
            self.document.edit("Load a point of the sweep", lambda _: self.results[index].design)

    def table(self) -> bytes:
        return results_csv(self.results)
