"""The plot that all others are: themed, and able to copy and export itself."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QPainter, QPalette, QPen, QPicture
from PySide6.QtWidgets import QApplication, QMenu

from pgui.common import InputError
from pgui.formats import files
from pgui.ui.kit import dialogs
from pgui.ui.kit.enlarging import Enlarger
from pgui.ui.plots.captions import Caption

_UNLIMITED = 16_777_215
"""Qt's largest size."""


def pen(colour: str | QColor, width: float = 1.0, dashed: bool = False) -> Any:
    """pyqtgraph's widths are in device pixels; this one is in points of the screen."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(
        colour, width=width * QApplication.primaryScreen().devicePixelRatio(), style=style
    )


def tint(colour: str, alpha: int) -> QColor:
    shade = QColor(colour)
    shade.setAlpha(alpha)
    return shade


class Pane(pg.PlotWidget):
    """The ``legend`` and its ``readout`` lie over the data's area, and the ``footer`` under it.

    With ``legend``, its first row is kept free even while nothing is listed.
    ``menu_opening`` gives the context menu and its point of the data, for others to add entries.
    """

    menu_opening = Signal(QMenu, QPointF)

    def __init__(
        self, name: str, x_label: str, y_label: str, legend: bool = False, y_axis: Any = None
    ) -> None:
        self._themed = False
        super().__init__(enableMenu=False, axisItems={"left": y_axis} if y_axis else None)
        self.name = name
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(120, 90)
        self.setAcceptDrops(False)  # a dropped file is for the window
        self.item = self.getPlotItem()
        self.item.layout.setContentsMargins(2, 8, 10, 2)
        self.item.showGrid(x=True, y=True, alpha=0.14)
        self.item.hideButtons()
        self.item.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("-000") + 28)
        for side in ("left", "bottom"):
            self.item.getAxis(side).enableAutoSIPrefix(False)
            self.item.getAxis(side).setStyle(maxTickLevel=1)
        self.set_labels(x_label, y_label)
        self.legend, self.footer = Caption(), Caption()
        self.readout = self.legend
        self.item.layout.removeItem(self.item.titleLabel)
        self.item.layout.addItem(self.legend, 0, 1)
        self.item.layout.setRowMaximumHeight(0, _UNLIMITED)
        self.item.layout.addItem(self.footer, 4, 1)
        if legend:
            self.legend.reserve(" ")
        self._listed: list[tuple[Any, str]] = []
        self._home: tuple[tuple[float, float], tuple[float, float]] | None = None
        self._themed = True
        self.restyle()

    def set_labels(self, x_label: str, y_label: str) -> None:
        for side, text in (("bottom", x_label), ("left", y_label)):
            if self.item.getAxis(side).labelText != text:
                self.item.setLabel(side, text)
                self.item.getAxis(side).resizeEvent()  # which centres it

    def curve(self, colour: str, width: float = 1.0, dashed: bool = False) -> Any:
        curve = pg.PlotCurveItem(pen=pen(colour, width, dashed), antialias=True, connect="finite")
        # A wide pen is slow along a path, and fast in segments.
        if curve.opts["pen"].widthF() > 1 and not dashed:
            curve.setSegmentedLineMode("on")
        self.item.addItem(curve)
        return curve

    def list_in_legend(self, entries: list[tuple[Any, str]]) -> None:
        """Curves, each with its name. None stands for words alone."""
        if entries != self._listed:
            self._listed = entries
            self.legend.show_entries(
                [(None if curve is None else curve.opts["pen"], text) for curve, text in entries]
            )

    def set_home(self, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        """The range to show. A zoom by hand is kept until this changes."""
        if (x_range, y_range) != self._home:
            self._home = x_range, y_range
            self.reset_view()

    def reset_view(self) -> None:
        if self._home is None:
            self.item.enableAutoRange()
        else:
            self.item.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def restyle(self, palette: QPalette | None = None) -> None:
        palette = palette or QApplication.palette()
        self.ink, paper = (
            palette.color(QPalette.ColorRole.Text),
            palette.color(QPalette.ColorRole.Base),
        )
        self.setBackground(paper)
        for side in ("left", "bottom"):
            self.item.getAxis(side).setPen(self.ink)
            self.item.getAxis(side).setTextPen(self.ink)
        for caption in (self.legend, self.footer):
            caption.ink = self.ink
            caption.update()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._themed:
            self.restyle()
        super().changeEvent(event)

    @contextmanager
    def drawn_at(self, pixel_ratio: float) -> Iterator[None]:
        """Keep the curves as thick as on screen while drawing at another resolution."""
        curves = [item for item in self.item.items if isinstance(item, pg.PlotCurveItem)]
        pens = [curve.opts["pen"] for curve in curves]
        for curve, own in zip(curves, pens, strict=True):
            scaled = QPen(own)
            scaled.setWidthF(
                own.widthF() * pixel_ratio / QApplication.primaryScreen().devicePixelRatio()
            )
            curve.setPen(scaled)
        try:
            yield
        finally:
            for curve, own in zip(curves, pens, strict=True):
                curve.setPen(own)

    def _paint_on(self, device: Any, pixel_ratio: float) -> None:
        with self.drawn_at(pixel_ratio), QPainter(device) as painter:
            self.render(painter, QRectF(self.viewport().rect()), self.viewport().rect())

    def image(self) -> QImage:
        """At twice the size on screen."""
        image = QImage(self.viewport().size() * 2, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(2)
        image.fill(self.backgroundBrush().color())
        self._paint_on(image, 2)
        image.setDevicePixelRatio(1)
        return image

    def _svg(self) -> bytes:
        """pyqtgraph's own exporter fails on current PySide6, so Qt's generator draws the scene."""
        from PySide6.QtSvg import QSvgGenerator

        from pgui.ui.plots.svg import portable

        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(QPicture().logicalDpiX())  # the axes are QPictures
        generator.setSize(self.viewport().size())
        generator.setViewBox(self.viewport().rect())
        generator.setTitle(self.name)
        self._paint_on(generator, 1)
        return portable(bytes(buffer.data().data()), self.item.vb.sceneBoundingRect().getCoords())

    def save(self, path: Path) -> None:
        """As SVG or PNG, by the suffix."""
        if path.suffix.lower() == ".svg":
            files.write_bytes(path, self._svg())
        elif path.suffix.lower() == ".png":
            buffer = QBuffer()
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
            files.write_bytes(path, bytes(buffer.data().data()))
        else:
            raise InputError(f"{path} must end in .png or .svg.")

    def copy(self) -> None:
        QApplication.clipboard().setImage(self.image())

    def ask_and_save(self) -> None:
        name = f"{self.name.lower().replace(' ', '-')}.png"
        if path := dialogs.ask_save(self, "Export plot", name, "PNG (*.png);;SVG (*.svg)"):
            with dialogs.reporting(self, "Export plot"):
                self.save(path)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy image", self.copy)
        menu.addAction("Export as PNG or SVG…", self.ask_and_save)
        menu.addAction("Reset zoom", self.reset_view)
        if (enlarger := self.window().findChild(Enlarger)) is not None:
            text = "Fill the window" if enlarger.enlarged is None else "Back to all views"
            menu.addAction(f"{text}\tF11", lambda: enlarger.toggle(self))
        menu.addSeparator()
        at = self.item.vb.mapSceneToView(self.mapToScene(event.pos()))
        self.extend_menu(menu, at)
        self.menu_opening.emit(menu, at)
        menu.popup(event.globalPos())

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        """Add this plot's own entries, for a right-click at a point of its data."""
