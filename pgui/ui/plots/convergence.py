"""The strip under the pattern: convergence and weights."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pgui.antenna.arrays import AnyArray
from pgui.common import Real, decibels
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane
from pgui.ui.state.solver_jobs import Frame

_STAGE_COLOURS = (theme.GREY, theme.PURPLE, theme.ORANGE, theme.SERIES[5])
_REACH = 100.0
"""A stage's line runs this far up and down, beyond any G0 in dBi and any residual in decades."""
_ROOM_DB, _SLOPE_ROOM_DB = 0.3, 1.5
"""The axis reaches this far over the last value. A difference beam's slope falls further to it."""
_LINE_WIDTH = 0.005
"""An array narrower than this share of its length is a line. Two rows of 64 elements are wider."""


class _Decades(pg.AxisItem):
    def tickValues(self, low: float, high: float, size: float) -> list[Any]:
        return [(2, list(range(2 * math.ceil(low / 2), math.floor(high) + 1, 2)))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"1e{value:.0f}" if value else "1" for value in values]


def places_of(array: AnyArray) -> tuple[str, Real]:
    """An axis' label, and each port's place on it: its position on a line, or else its number."""
    spans_wl = np.ptp(array.coordinates_wl, axis=0)
    along = int(spans_wl.argmax())
    if np.delete(spans_wl, along).max() < _LINE_WIDTH * spans_wl[along]:
        return f"{'xyz'[along]} (λ)", array.coordinates_wl[:, along]
    return "Element", np.arange(1.0, len(array) + 1)


class Dots(Pane):
    """One value for each element."""

    def __init__(self, name: str, y_label: str, colour: str) -> None:
        super().__init__(name, "Element", y_label)
        self.dots = pg.ScatterPlotItem(size=5, pen=None, brush=colour)
        self.item.addItem(self.dots)

    def show_values(self, x_label: str, places: Real, values: Real) -> None:
        self.set_labels(x_label, self.item.getAxis("left").labelText)
        self.dots.setData(places, values, size=5 if len(places) < 100 else 3)


class ConvergenceAndWeights(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.g0 = Pane("G0 against iteration", "Iteration", "G0 (dBi)", legend=True)
        self.residuals = Pane(
            "Residuals", "Iteration", "Residual", legend=True, y_axis=_Decades("left")
        )
        self.amplitude = Dots("Amplitude", "Amplitude (dB)", theme.BLUE)
        self.phase = Dots("Phase", "Phase (°)", theme.ORANGE)
        self.phase.item.getAxis("left").setTickSpacing(90, 90)
        self.g0_curve = self.g0.curve(theme.GREEN)
        self.residual_curves = [self.residuals.curve(colour) for colour in (theme.BLUE, theme.RED)]
        self.residuals.list_in_legend(
            list(zip(self.residual_curves, ("Mainlobe", "Sidelobes"), strict=True))
        )
        self.g0.setToolTip("The leading start's lowest mainlobe gain on the solver's samples.")
        self.residuals.setToolTip("How far the fields are from obeying the limits.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        for pane in (self.g0, self.residuals, self.amplitude, self.phase):
            layout.addWidget(pane, stretch=1)
        self.stage_marks = {
            pane: [pane.curve(colour, dashed=True) for colour in _STAGE_COLOURS]
            for pane in (self.g0, self.residuals)
        }
        self._held = False
        self.residuals.set_home((0, 500), (-7, 1))
        self.g0.set_home((0, 500), (0, 10))

    def show_stages(self, stages: Sequence[tuple[int, str]]) -> None:
        """A line where each stage begins, given as its first iteration and its name.

        The first stage needs none. Stages of one name share a colour.
        """
        starts: dict[str, list[int]] = {}
        for iteration, name in stages[1:]:
            starts.setdefault(name, []).append(iteration)
        groups = [*starts.values(), *[[]] * len(_STAGE_COLOURS)]
        for marks in self.stage_marks.values():
            for mark, at in zip(marks, groups, strict=False):
                mark.setData(np.repeat(at, 3), np.tile([-_REACH, _REACH, np.nan], len(at)))
        self.g0.list_in_legend(list(zip(self.stage_marks[self.g0], starts, strict=False)))

    def show_frame(self, frame: Frame, rescale: bool) -> None:
        history, array = frame.history, frame.design.array
        steps = np.arange(1.0, len(history) + 1)
        self.g0_curve.setData(steps, history[:, 0])
        for curve, values in zip(self.residual_curves, history[:, 1:].T, strict=True):
            curve.setData(steps, np.log10(np.where(values > 0, values, np.nan)))
        self.show_stages(frame.stages)
        power = np.abs(frame.active) ** 2
        level_db = np.maximum(decibels(power / power.max()), -60)
        label, places = places_of(array)
        self.amplitude.show_values(label, places[array.active], level_db)
        self.phase.show_values(label, places[array.active], np.degrees(np.angle(frame.active)))
        if not rescale:
            if not self._held:  # once, as the drag begins: room for G0 to travel
                self.g0.set_home((0, 200), (round(frame.g0_dbi) - 8, round(frame.g0_dbi) + 8))
                self.residuals.set_home((0, 200), (-7, 1))
            self._held = True
            return
        self._held = False
        iterations = (0, 100 * math.ceil(max(len(history), 1) / 100))
        last = float(history[-1, 0]) if len(history) else frame.g0_dbi
        eirp = frame.design.hardware.objective == "eirp"
        self.g0.set_labels("Iteration", "EIRP / element (dB)" if eirp else "G0 (dBi)")
        room_db = _SLOPE_ROOM_DB if frame.design.beam.is_difference else _ROOM_DB
        self.g0.set_home(iterations, (math.floor(last) - 2, math.ceil(last + room_db)))
        self.residuals.set_home(iterations, (-7, 1))
        room = 0.04 * np.ptp(places) or 0.5
        span = (places.min() - room, places.max() + room)
        self.amplitude.set_home(span, (min(-30, 10 * math.floor(level_db.min() / 10)) - 2, 2))
        self.phase.set_home(span, (-195, 195))
