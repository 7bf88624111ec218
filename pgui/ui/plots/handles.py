"""Points on a plot that the mouse can take hold of."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt

from pgui.common import Real
from pgui.ui.plots.pane import Pane, pen

REACH_PX = 9
"""How near the pointer must be to a point or a line."""
_LEFT = Qt.MouseButton.LeftButton


def distance_to_side(point: Real, start: Real, end: Real) -> float:
    side = end - start
    share = np.clip((point - start) @ side / max(side @ side, 1e-30), 0, 1)
    return float(np.linalg.norm(point - start - share * side))


class Handles(pg.ScatterPlotItem):
    """One item holds all the points, so that they may come and go in the midst of a drag.

    A subclass says what a drag and a double-click do. Anywhere else the plot keeps the mouse.
    """

    def __init__(self, plot: Pane) -> None:
        super().__init__()
        self.plot = plot
        self.points_xy: Real = np.empty((0, 2))
        self._holding = False
        self.setZValue(30)
        plot.item.addItem(self, ignoreBounds=True)

    def show_points(self, points_xy: Real, colours: list[str], sizes_px: list[int]) -> None:
        self.points_xy = np.reshape(points_xy, (-1, 2))
        pens = [pen(colour, 1.5) for colour in colours]  # hollow, so that the trace shows through
        self.setData(*self.points_xy.T, symbol="s", size=sizes_px, brush=pg.mkBrush(None), pen=pens)
        self.setVisible(bool(colours))

    def in_pixels(self, points_xy: Any) -> Real:
        return np.asarray(points_xy, float) / np.array(self.plot.item.vb.viewPixelSize())

    def nearest(self, at: QPointF) -> int | None:
        """The point within reach, if there is one."""
        distances = np.linalg.norm(self.in_pixels(self.points_xy - [at.x(), at.y()]), axis=1)
        return int(distances.argmin()) if distances.min(initial=np.inf) <= REACH_PX else None

    def take(self, index: int) -> None:
        raise NotImplementedError

    def on_line(self, at: QPointF) -> bool:
        """Whether a line that can be dragged as a whole is within reach."""
        return False

    def take_line(self, at: QPointF) -> None:
        raise NotImplementedError

    def drag_to(self, at: QPointF) -> None:
        raise NotImplementedError

    def drop(self) -> None:
        raise NotImplementedError

    def double_clicked(self, at: QPointF) -> bool:
        """Whether it was meant for these points."""
        raise NotImplementedError

    def boundingRect(self) -> QRectF:
        box, view = super().boundingRect(), self.getViewBox()
        if view is None or box.isNull():
            return box
        x, y = (REACH_PX * size for size in view.viewPixelSize())
        return box.adjusted(-x, -y, x, y)

    def hoverEvent(self, event: Any) -> None:
        if not event.isExit() and self.nearest(event.pos()) is not None:
            event.acceptDrags(_LEFT)
            self.setCursor(Qt.CursorShape.SizeAllCursor)
        elif not event.isExit() and self.on_line(event.pos()):
            event.acceptDrags(_LEFT)
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            self.unsetCursor()

    def _take_hold(self, at: QPointF) -> bool:
        if (index := self.nearest(at)) is not None:
            self.take(index)
        elif self.on_line(at):
            self.take_line(at)
        else:
            return False
        return True

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            self._holding = event.button() == _LEFT and self._take_hold(event.buttonDownPos())
        if not self._holding:
            event.ignore()
            return
        event.accept()
        self.drag_to(event.pos())
        if event.isFinish():
            self._holding = False
            self.drop()

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == _LEFT:
            on_point = self.nearest(event.pos()) is not None
            if (event.double() and self.double_clicked(event.pos())) or on_point:
                event.accept()
