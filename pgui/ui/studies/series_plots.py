"""Figures along a series of results, each point shaped by its verdict."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from pgui.requirements import Requirement, RequirementKind
from pgui.result import Result
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane

if TYPE_CHECKING:
    from pgui.studies.sweeping.sweeps import Sweep

_SYMBOLS = {"met": "o", "check": "t1", "not met": "x"}
_KEY = "● met   ▲ check   ✕ not met"
_MOST_COLUMNS = 4
"""More plots side by side would be too narrow to read at 1366 pixels."""


@dataclass(frozen=True)
class _Line:
    """A value for each result, with None for a gap, and the status that shapes each point."""

    name: str
    colour: str
    values: list[float | None]
    statuses: list[str]


def _row_of(result: Result, label: str) -> Requirement | None:
    return next((row for row in result.requirements if row.label == label), None)


class SeriesPane(Pane):
    """``figures`` has a name and a colour for each field of a result. What is asked of them, by a
    row of this ``kind``, is dashed. ``picked`` gives the index of a point that was clicked."""

    picked = Signal(int)

    def __init__(
        self,
        name: str,
        y_label: str,
        figures: Mapping[str, tuple[str, str]],
        kind: RequirementKind | None = None,
    ) -> None:
        super().__init__(name, "", y_label, legend=True)
        self._y_label, self._figures, self._kind = y_label, figures, kind
        self._items: list[Any] = []
        self.asked = self.curve(theme.RED, dashed=True)
        self.curves: dict[str, Any] = {}
        self.show_key(True)

    def show_key(self, shown: bool) -> None:
        self.footer.show_entries([(None, _KEY)] * shown)

    def _lines(self, results: Sequence[Result]) -> list[_Line]:
        statuses = [result.status for result in results]
        return [
            _Line(name, colour, [getattr(result, field) for result in results], statuses)
            for field, (name, colour) in self._figures.items()
        ]

    def _asked_of(self, result: Result) -> float | None:
        return next((row.asked for row in result.requirements if row.kind is self._kind), None)

    def has_figures(self, results: Sequence[Result]) -> bool:
        return any(value is not None for line in self._lines(results) for value in line.values)

    def _draw(self, x: Any, line: _Line) -> list[float]:
        """It gives the values that are shown."""
        y, order = np.array(line.values, float), np.argsort(x)
        shown = np.flatnonzero(np.isfinite(y)).tolist()
        curve = self.curves[line.name] = self.curve(line.colour)
        curve.setData(x[order], y[order])
        dots = pg.ScatterPlotItem(size=10, pen=None, brush=line.colour)
        symbols = [_SYMBOLS[line.statuses[index]] for index in shown]
        dots.setData(x[shown], y[shown], data=shown, symbol=symbols or "o")
        dots.sigClicked.connect(self._pick)
        self.item.addItem(dots)
        self._items += [curve, dots]
        return list(y[shown])

    def _pick(self, _dots: object, points: Any, _event: object) -> None:
        self.picked.emit(points[0].data())

    def show_results(self, x_label: str, x: Sequence[float], results: Sequence[Result]) -> None:
        self.set_labels(x_label, self._y_label)
        for item in self._items:
            self.item.removeItem(item)
        self._items, self.curves, places = [], {}, np.array(x, float)
        levels = [level for line in self._lines(results) for level in self._draw(places, line)]
        asked, order = np.array(list(map(self._asked_of, results)), float), np.argsort(places)
        self.asked.setData(places[order], asked[order])
        asked = asked[np.isfinite(asked)]
        entries = [(curve, name) for name, curve in self.curves.items()]
        self.list_in_legend(entries + [(self.asked, "Asked")] * bool(asked.size))
        if levels:
            levels += asked.tolist()
            room_x, room_y = 0.05 * max(np.ptp(places), 1), 0.1 * np.ptp(levels) + 0.25
            self.set_home(
                (min(x) - room_x, max(x) + room_x), (min(levels) - room_y, max(levels) + room_y)
            )


class MatchPane(SeriesPane):
    """Seen only where the array has S-parameters."""

    def __init__(self) -> None:
        figures = {"reflection_db": ("Worst port", theme.PURPLE), "tarc_db": ("TARC", theme.GREEN)}
        label = "Active reflection (dB)"
        super().__init__("Active reflection", label, figures, RequirementKind.REFLECTION)

    def show_results(self, x_label: str, x: Sequence[float], results: Sequence[Result]) -> None:
        self.setVisible(self.has_figures(results))
        super().show_results(x_label, x, results)


class RowPane(SeriesPane):
    """The row of the compliance table with this ``label``.

    What is asked may differ with the worst place, as under a mask. So the margin is drawn, but for
    a row that has none in decibels.
    """

    def __init__(self, label: str, unit: str | None) -> None:
        super().__init__(f"Sweep of {label}", "Margin (dB)" if unit is None else unit, {})
        self._label, self._in_db = label, unit is None

    def _lines(self, results: Sequence[Result]) -> list[_Line]:
        rows = [_row_of(result, self._label) for result in results]
        field = "margin_db" if self._in_db else "achieved"
        values = [getattr(row, field, None) for row in rows]
        statuses = ["not met" if row and not row.met else "met" for row in rows]
        return [_Line(self._label, theme.PURPLE, values, statuses)]

    def _asked_of(self, result: Result) -> float | None:
        row = _row_of(result, self._label)
        return None if row is None else 0.0 if self._in_db else row.asked


_FIGURES = (
    ("G0", "dBi", "g0_dbi", theme.BLUE, RequirementKind.G0),
    ("oSLL", "dB", "sll_db", theme.ORANGE, RequirementKind.SLL),
    ("EIRP", "dBm", "eirp_dbm", theme.GREEN, RequirementKind.EIRP),
    ("Axial ratio", "dB", "axial_ratio_db", theme.BLUE, RequirementKind.AXIAL_RATIO),
    ("G/T", "dB/K", "g_over_t_db", theme.BLUE, RequirementKind.G_OVER_T),
    ("Highest power", "dBW", "highest_power_dbw", theme.GREEN, None),
    ("Slope ratio", "", "slope_ratio", theme.BLUE, None),
)
"""Each figure with a plot of its own: its name, unit, field, colour, and the row that limits it."""
_WITH_OWN_PLOT = {RequirementKind.REFLECTION, *(kind for *_, kind in _FIGURES)}
_ALWAYS_SHOWN = 2
"""G0 and oSLL keep their axes before there is a sweep."""


class SweepPlots(QWidget):
    """A plot for each figure that the results have, and for each further row of their tables."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self._known: dict[str, SeriesPane] = {}
        self.panes: list[SeriesPane] = []
        self.show_sweep(None)

    @property
    def row_count(self) -> int:
        return math.ceil(len(self.panes) / _MOST_COLUMNS)

    def _pane(self, key: str, make: Callable[[], SeriesPane]) -> SeriesPane:
        if key not in self._known:
            pane = self._known[key] = make()
            pane.setParent(self)
            pane.picked.connect(self.picked)
        return self._known[key]

    def _panes_for(self, results: Sequence[Result]) -> Iterator[SeriesPane]:
        for number, (name, unit, field, colour, kind) in enumerate(_FIGURES):
            if number < _ALWAYS_SHOWN or any(getattr(each, field) is not None for each in results):
                label, figures = name + f" ({unit})" * bool(unit), {field: (name, colour)}
                yield self._pane(
                    field, partial(SeriesPane, f"Sweep of {name}", label, figures, kind)
                )
        if any(result.reflection_db is not None for result in results):
            yield self._pane("reflection_db", MatchPane)
        rows = {row.label: row for result in results for row in result.requirements}
        for label, row in rows.items():
            if row.kind not in _WITH_OWN_PLOT:
                own_unit = row.unit if row.margin_db is None and row.achieved is not None else None
                yield self._pane(label, partial(RowPane, label, own_unit))

    def _arrange(self, panes: list[SeriesPane]) -> None:
        for pane in self.panes:
            self._grid.removeWidget(pane)
            pane.hide()
        self.panes = panes
        columns = math.ceil(len(panes) / self.row_count)
        for number, pane in enumerate(panes):
            self._grid.addWidget(pane, *divmod(number, columns))
            pane.show_key(number // columns == self.row_count - 1)
            pane.show()

    def show_sweep(self, sweep: Sweep | None) -> None:
        quantity = QUANTITIES[sweep.quantity if sweep else "center"]
        label, results = (
            f"{quantity.label} ({quantity.unit.strip()})",
            sweep.results if sweep else [],
        )
        if (panes := list(self._panes_for(results))) != self.panes:
            self._arrange(panes)
        for pane in panes:
            pane.show_results(label, sweep.values if sweep else [], results)
