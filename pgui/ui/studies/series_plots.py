"""Figures along a series of results, each point shaped by its verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter

from pgui.result import Result
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane

if TYPE_CHECKING:
    from pgui.studies.sweeping.sweeps import Sweep

_SYMBOLS = {"met": "o", "check": "t1", "not met": "x"}
_KEY = "● met   ▲ check   ✕ not met"


class SeriesPane(Pane):
    """``figures`` has a name and a colour for each field of a result. ``picked`` gives the index
    of a point that was clicked."""

    picked = Signal(int)

    def __init__(self, name: str, y_label: str, figures: dict[str, tuple[str, str]]) -> None:
        super().__init__(name, "", y_label, legend=True)
        self._y_label, self._drawn = y_label, {}
        for field, (_, colour) in figures.items():
            dots = pg.ScatterPlotItem(size=10, pen=None, brush=colour)
            self._drawn[field] = self.curve(colour), dots
            self.item.addItem(dots)
            dots.sigClicked.connect(lambda _, points, __: self.picked.emit(points[0].data()))
        self.list_in_legend([(self._drawn[field][0], text) for field, (text, _) in figures.items()])
        self.footer.show_entries([(None, _KEY)])

    def show_results(self, x_label: str, x: Sequence[float], results: Sequence[Result]) -> None:
        self.set_labels(x_label, self._y_label)
        order, places, levels = np.argsort(x), np.array(x, float), []
        for field, (line, dots) in self._drawn.items():
            y = np.array([getattr(result, field) for result in results], float)
            shown = np.flatnonzero(np.isfinite(y))
            line.setData(places[order], y[order])
            symbols = [_SYMBOLS[results[index].status] for index in shown.tolist()]
            dots.setData(places[shown], y[shown], data=shown.tolist(), symbol=symbols or "o")
            levels += y[shown].tolist()
        if levels:
            room_x, room_y = 0.05 * max(np.ptp(places), 1), 0.1 * np.ptp(levels) + 0.25
            self.set_home(
                (min(x) - room_x, max(x) + room_x), (min(levels) - room_y, max(levels) + room_y)
            )


class MatchPane(SeriesPane):
    """Seen only where the array has S-parameters."""

    def __init__(self) -> None:
        figures = {"reflection_db": ("Worst port", theme.PURPLE), "tarc_db": ("TARC", theme.GREEN)}
        super().__init__("Active reflection", "Active reflection (dB)", figures)

    def show_results(self, x_label: str, x: Sequence[float], results: Sequence[Result]) -> None:
        self.setVisible(any(result.reflection_db is not None for result in results))
        super().show_results(x_label, x, results)


class SweepPlots(QSplitter):
    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False)
        self.panes = [
            SeriesPane("Sweep of G0", "G0 (dBi)", {"g0_dbi": ("G0", theme.BLUE)}),
            SeriesPane("Sweep of oSLL", "oSLL (dB)", {"sll_db": ("oSLL", theme.ORANGE)}),
            MatchPane(),
        ]
        for pane in self.panes:
            self.addWidget(pane)
        self.setSizes([400] * len(self.panes))
        self.show_sweep(None)

    def show_sweep(self, sweep: Sweep | None) -> None:
        quantity = QUANTITIES[sweep.quantity if sweep else "center"]
        label = f"{quantity.label} ({quantity.unit.strip()})"
        for pane in self.panes:
            pane.show_results(label, sweep.values if sweep else [], sweep.results if sweep else [])
