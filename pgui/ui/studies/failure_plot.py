"""The healthy, the failed and the re-optimized pattern together."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pgui.ui.kit import theme
from pgui.ui.plots.pattern import FLOOR_DBI, PatternPlot

if TYPE_CHECKING:
    from pgui.studies.failures.study import Failures


class FailurePlot(PatternPlot):
    """The limits are drawn against the G0 of the re-optimized weights, which must meet them."""

    def __init__(self) -> None:
        super().__init__("Failed elements")
        self.healthy = self.curve(theme.GREY, dashed=True)
        self.failed = self.curve(theme.ORANGE, 1.6)
        for curve in (self.healthy, self.failed):
            curve.setZValue(-1)

    def show_study(self, study: Failures | None) -> None:
        if study is None:
            self.clear_cut()
            self.healthy.setData([], [])
            self.failed.setData([], [])
            return
        healthy, failed, reoptimized = study.cuts
        self.show_cut(reoptimized, study.reoptimized.design.beam, study.reoptimized.g0_dbi)
        for curve, cut in ((self.healthy, healthy), (self.failed, failed)):
            curve.setData(cut.theta_deg, np.maximum(cut.gain_dbi, FLOOR_DBI))
        curves = self.healthy, self.failed, self.gain
        self.list_in_legend(list(zip(curves, study.names, strict=True)))
