"""The gain against the number of elements, and one layout seen from above."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter

from pgui.antenna.arrays import AnyArray
from pgui.common import Real
from pgui.ui.kit import theme
from pgui.ui.plots.layout import LayoutPlot
from pgui.ui.plots.pane import Pane, pen

if TYPE_CHECKING:
    from pgui.studies.layouts.study import LayoutPoint, LayoutStudy

_SYMBOLS = {"met": "o", "check": "t1", "not met": "x"}
_KEY = "● met   ▲ check   ✕ not met"
_DEEPEST_DB = 3.0
"""Layouts that lie this far under the best one fall off the plot, but stay in the table."""


class CountPlot(Pane):
    """The line joins the layouts that keep every limit, and that no smaller one beats.

    ``picked`` gives the index of a layout that was clicked.
    """

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Gain against the number of elements", "Elements", "G0 (dBi)", legend=True)
        self._line, self._required = self.curve(theme.BLUE), self.curve(theme.GREEN, dashed=True)
        self._lattices = pg.ScatterPlotItem(size=8, symbol="s", pen=pen(theme.GREY), brush=None)
        self._ring = pg.ScatterPlotItem(size=18, pen=pen(theme.ORANGE, 2), brush=None)
        self.dots = pg.ScatterPlotItem(size=10, pen=None, brush=theme.BLUE)
        for item in (self._lattices, self._ring, self.dots):
            self.item.addItem(item)
        self.dots.sigClicked.connect(lambda _, points, __: self.picked.emit(points[0].data()))
        self.show_study(None)

    def show_study(self, study: LayoutStudy | None, ringed: LayoutPoint | None = None) -> None:
        """``ringed`` is the layout that is in sight beside the plot."""
        points, lattices = (study.points, study.lattices) if study else ((), ())
        lattices = tuple(lattice for lattice in lattices if lattice not in points)
        is_eirp = study is not None and study.is_for_eirp
        name, unit, field = ("EIRP", "dBm", "eirp_dbm") if is_eirp else ("G0", "dBi", "g0_dbi")

        def places(shown: Collection[LayoutPoint]) -> Real:
            return np.array([(p.count, getattr(p, field)) for p in shown], float).reshape(-1, 2).T

        counts, levels = places(points)
        holds = np.array([point.meets_limits for point in points], bool)
        leads = holds & (levels >= np.maximum.accumulate(np.where(holds, levels, -np.inf)))
        self._line.setData(counts[leads], levels[leads])
        symbols = [_SYMBOLS[point.status] for point in points]
        self.dots.setData(counts, levels, data=list(range(len(points))), symbol=symbols or "o")
        self._lattices.setData(*places(lattices))
        self._ring.setData(*places([ringed] if ringed else []))
        designs = study.specification.designs if study else ()
        asked = {getattr(design, f"required_{field}") for design in designs}
        required = [level for level in asked if level is not None and len(asked) == 1]
        self._required.setData([0, 1e5] if required else [], required * 2)
        name = f"Lowest {name}" if len(designs) > 1 else name
        self.set_labels(
            study.request.noun.capitalize() if study else "Elements", f"{name} ({unit})"
        )
        self.list_in_legend([(self._line, name), *[(self._required, "Required")] * bool(required)])
        self.footer.show_entries([(None, _KEY + "   □ best lattice" * bool(lattices))])
        if study is not None and study.nearest is not None:
            lowest = getattr(study.nearest, field) - _DEEPEST_DB
            self._frame(counts, np.append(levels[levels >= lowest], required))

    def _frame(self, counts: Real, levels: Real) -> None:
        room_x, room_y = 0.05 * np.ptp(counts) + 1, 0.1 * np.ptp(levels) + 0.05
        self.set_home(
            (counts.min() - room_x, counts.max() + room_x),
            (levels.min() - room_y, levels.max() + room_y),
        )


class LayoutPlots(QSplitter):
    """The two side by side."""

    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False)
        self.counts, self.elements = CountPlot(), LayoutPlot()
        self.elements.legend.reserve(" ")
        for pane in (self.counts, self.elements):
            self.addWidget(pane)
        self.setSizes([500, 500])

    def show_array(self, array: AnyArray, caption: str, pinned: Collection[int] = ()) -> None:
        """``pinned`` are the indices of the elements to mark."""
        elements, subarrays = array.elements, array.subarrays
        self.elements.show_elements(
            elements.coordinates_wl,
            elements.enabled,
            selected=pinned,
            port_of=subarrays.port_of if subarrays else None,
        )
        self.elements.list_in_legend([(None, caption)])

    def show_positions(self, positions_wl: Real, caption: str) -> None:
        self.elements.show_elements(positions_wl, [True] * len(positions_wl))
        self.elements.list_in_legend([(None, caption)])

    def show_study(self, study: LayoutStudy, point: LayoutPoint | None = None) -> None:
        """With one layout in sight: ``point``, or else the best."""
        point = point or study.nearest
        self.counts.show_study(study, point)
        if point is not None:
            self.show_array(point.array, f"{point.count} {study.request.noun}, {point.layout_text}")
