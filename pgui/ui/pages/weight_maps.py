"""The tab with the amplitude and phase of each element, over the aperture."""

from __future__ import annotations

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter

from pgui.common import decibels
from pgui.ui.plots.aperture import WeightMap
from pgui.ui.state.solver import Solver
from pgui.ui.state.solver_jobs import Frame


class WeightMaps(QSplitter):
    def __init__(self, solver: Solver | None = None) -> None:
        super().__init__()
        self.amplitude = WeightMap("Amplitude map", "Amplitude (dB)", "viridis")
        self.phase = WeightMap("Phase map", "Phase (°)", "CET-C6")
        self.addWidget(self.amplitude)
        self.addWidget(self.phase)
        self._solver = solver
        if solver is not None:
            solver.framed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible() and self._solver is not None and self._solver.frame is not None:
            self.show_frame(self._solver.frame)

    def show_frame(self, frame: Frame) -> None:
        array, power = frame.design.array, np.abs(frame.active) ** 2
        positions = array.unrolled_wl[array.active]
        is_flat = np.array_equal(array.unrolled_wl, array.coordinates_wl)
        for plot in (self.amplitude, self.phase):
            plot.set_labels("x (λ)" if is_flat else "Along the surface (λ)", "y (λ)")
        self.amplitude.show_values(positions, decibels(power / power.max()), -40, 0)
        self.phase.show_values(positions, np.degrees(np.angle(frame.active)), -180, 180)
