"""The strips over and under a plot. They have room of their own, so they never cover data."""

from __future__ import annotations

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication, QSizePolicy

_SAMPLE_PX, _GAP_PX = 20, 14


class Caption(pg.GraphicsWidget):
    """Entries that wrap into rows, and a ``text`` at the right end of the first row.

    An entry is a pen, or None, and its words. All text is plain.
    """

    def __init__(self) -> None:
        super().__init__()
        self.ink, self.text = QColor(), ""
        self.entries: list[tuple[QPen | None, str]] = []
        self._metrics = QFontMetricsF(QApplication.font())
        self._reserved_px = 0.0
        self._places: list[QRectF] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._arrange()

    def reserve(self, longest_text: str) -> None:
        """Keep room for the text, so that nothing moves when it comes and goes."""
        self._reserved_px = self._metrics.horizontalAdvance(longest_text)
        self._arrange()

    def setText(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self.update()

    def show_entries(self, entries: list[tuple[QPen | None, str]]) -> None:
        self.entries = entries
        self._arrange()

    def _arrange(self) -> None:
        width, line = self.size().width(), self._metrics.height()
        x, row, self._places = 0.0, 0, []
        for pen, words in self.entries:
            length = self._metrics.horizontalAdvance(words) + (0 if pen is None else _SAMPLE_PX) + 1
            reserved = 0 if row else self._reserved_px
            if x + length > width - reserved and (x or reserved):
                x, row = 0.0, row + 1
            self._places.append(QRectF(x, row * line, min(length, width), line))
            x += length + _GAP_PX
        height = (row + 1) * line + 3 if self.entries or self._reserved_px else 0
        if height != self.maximumHeight():
            self.setMinimumHeight(height)
            self.setMaximumHeight(height)
        self.update()

    def resizeEvent(self, event: Any) -> None:
        self._arrange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(QApplication.font())
        for (pen, words), place in zip(self.entries, self._places, strict=True):
            if pen is not None:
                sample = QPen(pen.color(), 2, pen.style(), Qt.PenCapStyle.FlatCap)
                start = QPointF(place.left(), place.center().y())
                painter.setPen(sample)
                painter.drawLine(start, start + QPointF(_SAMPLE_PX - 5, 0))
                place = place.adjusted(_SAMPLE_PX, 0, 0, 0)
            painter.setPen(self.ink)
            shown = self._metrics.elidedText(words, Qt.TextElideMode.ElideRight, place.width())
            painter.drawText(place, Qt.AlignmentFlag.AlignLeft, shown)
        painter.setPen(self.ink)
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignRight, self.text)
