"""The axial ratio along cuts through the beam: solid in the mainlobe, and dashed outside it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg

from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane, pen

if TYPE_CHECKING:
    from pgui.studies.views.axial_ratio import RatioCuts

_COLOURS = theme.BLUE, theme.GREEN, theme.PURPLE
_HEADROOM, _LEAST_TOP_DB = 1.6, 0.5
"""The axis ends at this multiple of the limit or of the worst value, and no lower than this."""


class AxialRatioPlot(Pane):
    def __init__(self) -> None:
        super().__init__("Axial ratio", "θ (°)", "Axial ratio (dB)", legend=True)
        self.inside = [self.curve(colour, 2) for colour in _COLOURS]
        self._outside = [self.curve(colour, dashed=True) for colour in _COLOURS]
        self._limit = self.curve(theme.RED, 2)
        self._worst = pg.ScatterPlotItem(size=12, symbol="d", pen=pen(theme.ORANGE, 2), brush=None)
        self.item.addItem(self._worst)
        self.footer.reserve(" ")

    def clear_cuts(self) -> None:
        for curve in (*self.inside, *self._outside, self._limit, self._worst):
            curve.setData([], [])
        self.list_in_legend([])
        self.footer.show_entries([])

    def show_cuts(self, found: RatioCuts, rescale: bool = True) -> None:
        self.clear_cuts()
        worst, cuts = found.worst, found.cuts
        for cut, inside, outside in zip(cuts, self.inside, self._outside, strict=False):
            inside.setData(cut.angle_deg, np.where(cut.in_mainlobe, cut.ratio_db, np.nan))
            outside.setData(cut.angle_deg, cut.ratio_db)
        entries = [(curve, cut.name) for curve, cut in zip(self.inside, cuts, strict=False)]
        if worst.limit_db is not None:
            held_deg = np.concatenate(
                [[found.worst_deg], *(c.angle_deg[c.in_mainlobe] for c in cuts)]
            )
            self._limit.setData([held_deg.min(), held_deg.max()], [worst.limit_db] * 2)
            entries.append((self._limit, "Limit"))
        self.list_in_legend(entries)
        self._worst.setData([found.worst_deg], [worst.level_db])
        text = f"◇ Worst in the mainlobe: {worst.level_db:.2f} dB, at {worst.place}."
        self.footer.show_entries([(None, f"{text} Dashed: outside the mainlobe.")])
        on_cut = worst.phi_deg is None
        self.set_labels(
            "θ (°)" if on_cut else "Angle from the beam's centre (°)", "Axial ratio (dB)"
        )
        if rescale or self._home is None:
            top_db = max(_HEADROOM * max(worst.level_db, worst.limit_db or 0), _LEAST_TOP_DB)
            angles_deg = cuts[0].angle_deg
            self.set_home((angles_deg[0], angles_deg[-1]), (0, math.ceil(2 * top_db) / 2))
