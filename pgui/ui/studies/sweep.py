"""G0 and oSLL against one quantity, and the widest beam that keeps a G0."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.common import Progress, Steps
from pgui.design import Design
from pgui.formats.figures import results_csv
from pgui.result import Result
from pgui.synthesis.beam import Beam
from pgui.ui.kit import theme
from pgui.ui.kit.widgets import Choice, Spin, button, row
from pgui.ui.plots.pane import Pane
from pgui.ui.state.document import Document
from pgui.ui.studies.study import Study

_QUANTITIES = {  # label, the beam's field, unit, and the first range offered
    "center": ("Scan angle", "center_deg", "°", (0, 40, 5)),
    "beamwidth": ("Beamwidth", "beamwidth_deg", "°", (10, 60, 5)),
    "sll": ("dSLL", "sll_db", " dB", (-40, -15, 2.5)),
}


class SweepView(Study):
    file_name = "sweep.csv"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Sweep", "Solve in full at each value.")
        self.results: list[Result] = []
        self._swept = "center"
        self.quantity = Choice(
            {key: entry[0] for key, entry in _QUANTITIES.items()}, "What to vary."
        )
        self.first, self.last = (
            Spin(-180, 180, 1, "", f"The {end} value.") for end in ("first", "last")
        )
        self.step = Spin(0.1, 90, 1, "", "The step between values.")
        self.g0 = Spin(
            -50, 60, 2, " dBi", "The G0 that the widest beam must keep.", value=6.0, step=0.5
        )
        self.widest = button(
            "Find and load",
            "The widest beam, to 0.1°, that meets the request with this G0.",
            self._find_widest,
        )
        self.point = Choice({}, "Load a point of the sweep, as a click on it does.")
        body = QSplitter(Qt.Orientation.Vertical)
        self.panes = [Pane("Sweep of G0", "", "G0 (dBi)"), Pane("Sweep of oSLL", "", "oSLL (dB)")]
        self._lines, self.dots = [], []
        for pane, colour in zip(self.panes, (theme.BLUE, theme.ORANGE), strict=True):
            self._lines.append(pane.curve(colour))
            self.dots.append(pg.ScatterPlotItem(size=10, pen=None, brush=colour))
            pane.item.addItem(self.dots[-1])
            self.dots[-1].sigClicked.connect(lambda _, points, __: self.load(points[0].data()))
            body.addWidget(pane)
        self.lay_out(
            [
                row(
                    self.quantity,
                    "from",
                    self.first,
                    "to",
                    self.last,
                    "step",
                    self.step,
                    None,
                    "Load",
                    self.point,
                ),
                row("Or the widest beam that keeps a G0 of", self.g0, self.widest, None),
            ],
            body,
        )
        self.quantity.edited.connect(self._offer_range)
        self.point.edited.connect(self.load)
        self._offer_range("center")
        self._draw()

    def _offer_range(self, quantity: str) -> None:
        *_, unit, values = _QUANTITIES[quantity]
        for spin, value in zip((self.first, self.last, self.step), values, strict=True):
            spin.setSuffix(unit)
            spin.show_value(value)

    def subject(self, design: Design) -> object:
        others = asdict(design.beam) | {_QUANTITIES[self._swept][1]: None}
        return replace(design, beam=Beam(0)), others

    def start(self) -> None:
        design, quantity = self.document.design, self.quantity.key
        ends = self.first.number, self.last.number, self.step.number

        def work() -> Steps[list[Result]]:
            from pgui.studies.sweeps import steps_between, sweep_steps

            return (yield from sweep_steps(design, quantity, steps_between(*ends)))

        self.results, self._swept = [], quantity
        self.launch(
            work,
            lambda found: (
                f"{sum(r.met for r in found)} of {len(found)} met; a cross marks the others. "
                "Click a point to load it."
            ),
        )

    def _find_widest(self) -> None:
        design, g0_dbi = self.document.design, self.g0.number

        def work() -> Steps[Result | None]:
            from pgui.studies.sweeps import widest_steps

            return (yield from widest_steps(design, g0_dbi))

        def finished(best: Result | None) -> str:
            if best is None:
                return f"No beam, however narrow, meets this request at {g0_dbi:g} dBi."
            if self.current:
                self.document.edit("Load the widest beam", lambda _: best.design)
            return (
                f"The widest beam is {best.design.beam.beamwidth_deg:g}°, with G0 "
                f"{best.g0_dbi:.2f} dBi."
            )

        self.results, self._swept = [], "beamwidth"
        self.launch(work, finished)

    def _value(self, result: Result) -> float:
        return float(getattr(result.design.beam, _QUANTITIES[self._swept][1]))

    def progressed(self, progress: Progress) -> None:
        if (result := getattr(progress, "result", None)) is not None:
            self.results = sorted([*self.results, result], key=self._value)
            self._draw()

    def _draw(self) -> None:
        label, _, unit, _ = _QUANTITIES[self._swept]
        x = np.array([self._value(result) for result in self.results])
        for pane, line, dots, name in zip(
            self.panes, self._lines, self.dots, ("g0_dbi", "sll_db"), strict=True
        ):
            y = np.array([getattr(result, name) for result in self.results], float)
            shown = np.flatnonzero(np.isfinite(y))
            line.setData(x, y)
            symbols: list[Any] = ["o" if self.results[i].met else "x" for i in shown]
            dots.setData(x[shown], y[shown], data=shown.tolist(), symbol=symbols or "o")
            pane.set_labels(f"{label} ({unit.strip()})", pane.item.getAxis("left").labelText)
            if shown.size:
                room_x, room_y = 0.04 * max(np.ptp(x), 1), 0.1 * np.ptp(y[shown]) + 0.25
                pane.set_home(
                    (x[0] - room_x, x[-1] + room_x),
                    (y[shown].min() - room_y, y[shown].max() + room_y),
                )
        self.point.set_options(
            {None: "a point…"} | {i: f"{value:g}{unit}" for i, value in enumerate(x)}
        )

    def load(self, index: int | None) -> None:
        if index is not None and index < len(self.results):
            self.document.edit("Load a point of the sweep", lambda _: self.results[index].design)

    def table(self) -> bytes:
        return results_csv(self.results)
