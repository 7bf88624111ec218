"""A value for each port, in colour over the aperture."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pgui.antenna.geometry import typical_spacing
from pgui.common import Ints, Real
from pgui.ui.kit import theme
from pgui.ui.plots.maps import ColouredPane
from pgui.ui.plots.pane import pen

_SHADES = 64
_LEAST_DISC_PX = 7
"""Smaller discs are mostly outline and gap, which wash their colours out."""
_LEFT, _WHOLE, _RIGHT = -1, 0, 1
_QUARTER_TURN = 90 * 16
"""Qt counts angles in sixteenths of a degree."""


def _sides(positions_wl: Real) -> Ints:
    """The part of its place that each port takes: two polarizations share one by halves."""
    _, first, place, counts = np.unique(
        positions_wl[:, :2].round(2),
        axis=0,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    place = place.ravel()
    halves = np.where(first[place] == np.arange(place.size), _LEFT, _RIGHT)
    return np.where(counts[place] == 1, _WHOLE, halves)


class _Ports(pg.GraphicsObject):
    """Discs, or tiles where those would be tiny. A scatter plot is too slow for a large panel."""

    def __init__(self, colours: list[QColor]) -> None:
        super().__init__()
        self._colours, self._outline = colours, pen(theme.GREY, 0.5)
        self._squares: list[QRectF] = []
        self._sides: list[int] = []
        self._bounds = QRectF()
        self.shades: list[int] = []

    def place(self, x: Real, y: Real, width: float, sides: Ints) -> None:
        self.prepareGeometryChange()
        left, top = x - width / 2, y - width / 2
        self._squares = [QRectF(*corner, width, width) for corner in zip(left, top, strict=True)]
        self._sides = sides.tolist()
        self._bounds = QRectF(left.min(), top.min(), np.ptp(x) + width, np.ptp(y) + width)

    def colour(self, shades: Ints) -> None:
        self.shades = shades.tolist()
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not self._squares:
            return
        as_discs = painter.transform().mapRect(self._squares[0]).width() >= _LEAST_DISC_PX
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, as_discs)
        painter.setPen(self._outline if as_discs else Qt.PenStyle.NoPen)
        draw = _draw_disc if as_discs else _draw_tile
        for square, side, shade in zip(self._squares, self._sides, self.shades, strict=True):
            draw(painter, square, side, self._colours[shade])


def _draw_disc(painter: QPainter, square: QRectF, side: int, colour: QColor) -> None:
    painter.setBrush(colour)
    if side == _WHOLE:
        painter.drawEllipse(square)
    else:
        painter.drawPie(square, -side * _QUARTER_TURN, 2 * _QUARTER_TURN)


def _draw_tile(painter: QPainter, square: QRectF, side: int, colour: QColor) -> None:
    if side != _WHOLE:
        half = square.width() / 2
        square = square.adjusted(half * (side == _RIGHT), 0, -half * (side == _LEFT), 0)
    painter.fillRect(square, colour)


class WeightMap(ColouredPane):
    """x runs right and y up, as u and v do on the map of the gain."""

    def __init__(self, name: str, label: str, colours: str) -> None:
        super().__init__(name, "x (λ)", "y (λ)", colours)
        self._label = label
        self._positions: Real = np.empty((0, 3))
        self.ports = _Ports(self.colours.getLookupTable(nPts=_SHADES, mode="qcolor"))
        self.item.addItem(self.ports)

    def _lay_out(self, positions_wl: Real) -> None:
        self._positions = positions_wl
        x, y, _ = positions_wl.T
        sides, shared = _sides(positions_wl), "Two ports in one place: the first on the left."
        self.footer.show_entries([(None, shared)] if sides.any() else [])
        self.ports.place(x, y, typical_spacing(positions_wl), sides)
        self.set_home((x.min() - 0.5, x.max() + 0.5), (y.min() - 0.5, y.max() + 0.5))

    def show_values(self, positions_wl: Real, values: Real, low: float, high: float) -> None:
        if not np.array_equal(positions_wl, self._positions):
            self._lay_out(positions_wl)
        self.set_scale(self._label, low, high)
        shares = np.clip((values - low) / (high - low), 0, 1)
        self.ports.colour(np.rint((_SHADES - 1) * shares).astype(int))
