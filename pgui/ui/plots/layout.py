"""The elements seen from above, to be picked and dragged."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from pgui.antenna.geometry import typical_spacing
from pgui.common import Real
from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane, pen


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
            self._held = point.data(), point.pos() - event.buttonDownPos()
            self._plot.grabbed.emit(point.data())
        event.accept()
        if self._held is not None and not event.isFinish():
            index, offset = self._held
            free = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._plot.dragged.emit(
                index, (event.pos() + offset).x(), (event.pos() + offset).y(), free
            )
        elif event.isFinish():
            self._held = None
            self._plot.released.emit()


class LayoutPlot(Pane):
    picked = Signal(int)
    grabbed = Signal(int)
    dragged = Signal(int, float, float, bool)
    """The element, x and y in the plot's unit, and whether Shift is held."""
    released = Signal()

    def __init__(self) -> None:
        super().__init__("Layout", "x (λ)", "y (λ)")
        self.item.setAspectLocked()
        self.dots = _Elements(self)
        self.item.addItem(self.dots)
        self.dots.sigClicked.connect(lambda _, points, __: self.picked.emit(points[0].data()))
        self._spacing = 1.0
        self.item.vb.sigTransformChanged.connect(lambda: self.dots.setSize(self._dot_size()))
        self._brushes = [pg.mkBrush(None), pg.mkBrush(theme.BLUE), pg.mkBrush(theme.ORANGE)]
        self._pens = [pen(theme.GREY), pen(theme.ORANGE, 2)]

    def _dot_size(self) -> int:
        """In pixels: as large as leaves neighbours apart."""
        pixels = self.item.vb.width() / max(self.item.vb.viewRect().width(), 1e-9)
        return int(np.clip(0.8 * self._spacing * pixels, 4, 11))

    def show_elements(
        self,
        positions: Real,
        enabled: Sequence[bool],
        unit: str = "λ",
        selected: Collection[int] = (),
        rescale: bool = True,
    ) -> None:
        x, y, _ = positions.T
        self._spacing = typical_spacing(positions)
        chosen = [index in selected for index in range(len(x))]
        self.dots.setData(
            x,
            y,
            data=np.arange(len(x)).tolist(),
            size=self._dot_size(),
            brush=[
                self._brushes[on * (1 + mine)] for on, mine in zip(enabled, chosen, strict=True)
            ],
            pen=[self._pens[mine] for mine in chosen],
        )
        self.set_labels(f"x ({unit})", f"y ({unit})")
        if rescale:
            room = 0.08 * max(np.ptp(x), np.ptp(y), 1)
            self.set_home((x.min() - room, x.max() + room), (y.min() - room, y.max() + room))
