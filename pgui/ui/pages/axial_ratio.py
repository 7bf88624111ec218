"""The tab that plots the axial ratio of the current weights."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pgui.ui.pages.pattern_views import FollowingView
from pgui.ui.plots.axial_ratio import AxialRatioPlot
from pgui.ui.state.solver import Solver
from pgui.ui.state.solver_jobs import Frame

_FIXED = "No weights can change it: every port has the same polarization pattern."


class AxialRatioView(FollowingView):
    def __init__(self, solver: Solver) -> None:
        self.plot = AxialRatioPlot()
        super().__init__(solver, self.plot)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        def sample() -> object:
            from pgui.studies.views.axial_ratio import ratio_cuts

            return ratio_cuts(frame.design, frame.active)

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        band = "Each curve is the worst over the band. " * (frame.design.band_hz is not None)
        self.note.setText(band + _FIXED * samples.is_fixed)
        self.plot.show_cuts(samples, rescale=settled)

    def _failed(self, error: Exception) -> None:
        self.plot.clear_cuts()
        super()._failed(error)
