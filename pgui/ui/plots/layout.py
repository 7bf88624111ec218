"""The elements seen from above, to be picked and dragged."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from pgui.antenna.geometry import typical_spacing
from pgui.common import Ints, Real
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane, pen

_TALL = 2.0
"""An array this many times as long in y as in x would waste the width of the plot."""


class _Elements(pg.ScatterPlotItem):
    def __init__(self, plot: LayoutPlot) -> None:
        super().__init__(hoverable=True, tip=lambda x, y, data: f"Element {data + 1}")
        self._plot = plot
        self._held: tuple[int, Any] | None = None

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            points = self.pointsAt(event.buttonDownPos())
            if event.button() != Qt.MouseButton.LeftButton or not len(points):
                event.ignore()
                return
            point = min(points, key=lambda p: (p.pos() - event.buttonDownPos()).manhattanLength())
            self._held = int(point.data()), point.pos() - event.buttonDownPos()
            self._plot.grabbed.emit(int(point.data()))
        event.accept()
        if self._held is not None and not event.isFinish():
            index, offset = self._held
            free = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            place = event.pos() + offset
            x, y = (place.y(), place.x()) if self._plot.is_turned else (place.x(), place.y())
            self._plot.dragged.emit(index, x, y, free)
        elif event.isFinish():
            self._held = None
            self._plot.released.emit()


class LayoutPlot(Pane):
    """A tall array is turned to lie along the plot, with y to the right and x downwards."""

    picked = Signal(int)
    grabbed = Signal(int)
    dragged = Signal(int, float, float, bool)
    """The element, x and y in the plot's unit, and whether Shift is held."""
    released = Signal()

    def __init__(self) -> None:
        super().__init__("Layout", "x (λ)", "y (λ)")
        self.item.setAspectLocked()
        self.is_turned = False
        self.feeds = pg.PlotCurveItem(pen=pen(theme.GREY), connect="pairs")
        self.dots = _Elements(self)
        self.item.addItem(self.feeds)
        self.item.addItem(self.dots)
        self.dots.sigClicked.connect(lambda _, points, __: self.picked.emit(int(points[0].data())))
        self._spacing, self._size = 1.0, 0
        self.item.vb.sigTransformChanged.connect(self._resize_dots)
        colours = (None, theme.ORANGE, *(c for c in theme.SERIES if c != theme.ORANGE))
        self._brushes = np.array([pg.mkBrush(colour) for colour in colours], object)
        self._pens = np.array([pen(theme.GREY), pen(theme.ORANGE, 2), pg.mkPen(None)], object)

    def _dot_size(self) -> int:
        """In pixels: as large as leaves neighbours apart."""
        pixels = self.item.vb.width() / max(self.item.vb.viewRect().width(), 1e-9)
        return int(np.clip(0.65 * self._spacing * pixels, 2, 11))

    def _resize_dots(self) -> None:
        if (size := self._dot_size()) != self._size:
            self._size = size
            self.dots.setSize(size)

    def _frame(self, positions: Real) -> None:
        width, height = np.ptp(positions[:, :2], axis=0)
        self.is_turned = bool(height > _TALL * width)
        self.item.invertY(self.is_turned)
        across, up = self._as_drawn(positions).T
        room = 0.08 * max(width, height, 1)
        margin = 0.08 * np.ptp(up) + self._spacing
        self.set_home(
            (across.min() - room, across.max() + room), (up.min() - margin, up.max() + margin)
        )

    def _as_drawn(self, positions: Real) -> Real:
        return positions[:, [1, 0] if self.is_turned else [0, 1]]

    def _show_feeds(self, points: Real, port_of: Ints | None) -> None:
        """A line from each element to the middle of its subarray."""
        if port_of is None:
            self.feeds.setData([], [])
            return
        sums = np.column_stack([np.bincount(port_of, axis) for axis in points.T])
        middles = (sums / np.bincount(port_of)[:, None])[port_of]
        self.feeds.setData(*np.hstack([points, middles]).reshape(-1, 2).T, connect="pairs")

    def show_elements(
        self,
        positions: Real,
        enabled: Sequence[bool],
        unit: str = "λ",
        selected: Collection[int] = (),
        rescale: bool = True,
        port_of: Ints | None = None,
    ) -> None:
        """``port_of`` (N,) numbers each element's subarray from 0, where there are any."""
        self._spacing = typical_spacing(positions)
        if rescale:
            self._frame(positions)
        points, numbers = self._as_drawn(positions), np.arange(len(positions))
        chosen, is_on = np.isin(numbers, list(selected)), np.array(enabled, bool)
        own = 2 + (0 if port_of is None else port_of % (len(self._brushes) - 2))
        self._size = self._dot_size()
        self.dots.setData(
            *points.T,
            data=numbers,
            size=self._size,
            brush=self._brushes[np.where(chosen, 1, own) * is_on],
            pen=self._pens[np.where(chosen, 1, 2 * is_on)],
        )
        self._show_feeds(points, port_of)
        self.set_labels(*(f"{axis} ({unit})" for axis in ("yx" if self.is_turned else "xy")))
