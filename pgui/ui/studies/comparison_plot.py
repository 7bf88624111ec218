"""Each method's pattern through the beam, over the limits that were asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pgui.studies.comparison.methods import LABELS, TAPER_LABELS
from pgui.ui.kit import theme
from pgui.ui.plots.pane import pen
from pgui.ui.plots.pattern import FLOOR_DBI, PatternPlot

if TYPE_CHECKING:
    from pgui.studies.comparison.compare import Compared

_SOLVERS = [name for name in LABELS if name not in TAPER_LABELS]
_TAPER_COLOURS = (theme.GREY, theme.ORANGE, theme.PURPLE, theme.SERIES[5])
COLOURS = dict(zip(_SOLVERS, theme.SERIES, strict=False)) | dict(
    zip(TAPER_LABELS, _TAPER_COLOURS, strict=True)
)
"""A method keeps its colour. There are too few for all, so the classic weights are dashed."""


class ComparisonPlot(PatternPlot):
    def __init__(self) -> None:
        super().__init__("Comparison")
        self._methods: dict[str, Any] = {}

    def show_rows(self, rows: Sequence[Compared], only: Sequence[int] = ()) -> None:
        """The limits are drawn against the G0 of the first row that is shown."""
        chosen = [row for n, row in enumerate(rows) if row.cut and (not only or n in only)]
        for curve in self._methods.values():
            self.item.removeItem(curve)
        self._methods = {}
        if not chosen:
            self.clear_cut()
            return
        first = chosen[0]
        assert first.cut is not None and first.result is not None
        self.show_cut(first.cut, first.result.design.beam, first.result.g0_dbi)
        self.gain.setPen(pen(COLOURS[first.method], 1.6, first.method in TAPER_LABELS))
        for row in chosen[1:]:
            assert row.cut is not None
            curve = self.curve(COLOURS[row.method], dashed=row.method in TAPER_LABELS)
            curve.setData(row.cut.theta_deg, np.maximum(row.cut.gain_dbi, FLOOR_DBI))
            curve.setZValue(-1)
            self._methods[row.method] = curve
        listed = {first.method: self.gain} | self._methods
        self.list_in_legend([(c, LABELS[name].partition(" (")[0]) for name, c in listed.items()])
