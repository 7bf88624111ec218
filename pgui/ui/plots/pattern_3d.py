"""The pattern in three dimensions, turned and zoomed with the mouse or the keys."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import InputError
from pgui.synthesis.beam import Beam
from pgui.ui.kit import theme
from pgui.ui.plots.maps import ColouredPane, colour_range
from pgui.ui.plots.solid import MAINLOBE_COLOUR, Camera, Solid

if TYPE_CHECKING:
    from pgui.studies.views.surface import Surface
    from pgui.ui.state.solver_jobs import Frame

_DEGREES_PER_PIXEL = 0.45
_ZOOM_PER_NOTCH, _ZOOMS = 1.15, (0.5, 8.0)
_KEY_TURNS_DEG = {
    Qt.Key.Key_Left: (0, 5),
    Qt.Key.Key_Right: (0, -5),
    Qt.Key.Key_Up: (5, 0),
    Qt.Key.Key_Down: (-5, 0),
}
_KEY_NOTCHES = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Minus: -1}
_LOOKOUTS = {"z (broadside)": (0, -90), "x": (90, 0), "y": (90, 90)}
_PIXEL_RATIO = 2
"""The surface is painted at twice the size: that smooths its edges, and suits an export."""


class _Canvas(pg.GraphicsWidget):
    def __init__(self, plot: Pattern3D) -> None:
        super().__init__(plot.item.vb)
        self._plot = plot
        plot.item.vb.sigResized.connect(lambda box: self.resize(box.size()))

    def paint(self, painter: QPainter, *_: Any) -> None:
        plot = self._plot
        if plot.solid is not None:
            ratio = 1 if plot.moving else _PIXEL_RATIO
            plot.solid.paint(painter, self.rect(), plot.camera, plot.ink, ratio)


class Pattern3D(ColouredPane):
    def __init__(self) -> None:
        self.solid: Solid | None = None
        self.camera, self._rough = Camera(), False
        self._held_at: QPointF | None = None
        super().__init__("3-D pattern", "", "", "viridis")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setStatusTip("Drag to turn, scroll to zoom. The radius and the colour are the gain.")
        self.item.hideAxis("left")
        self.item.hideAxis("bottom")
        self.item.layout.setContentsMargins(8, 8, 10, 10)
        self._canvas = _Canvas(self)
        self.list_in_legend([(self.curve(MAINLOBE_COLOUR, 2.5), "Mainlobe")])
        self.readout.reserve("Seen from θ = 000°, φ = -000°")
        self._look(self.camera)
        self.clear_surface()

    @property
    def moving(self) -> bool:
        """Whether the picture is about to change again, so that speed counts for more."""
        return self._rough or self._held_at is not None

    def show_surface(
        self, surface: Surface, beam: Beam, g0_dbi: float, rescale: bool = True
    ) -> None:
        """Without ``rescale`` the scale holds still, as in a drag."""
        if rescale or self.solid is None:
            label = f"{GAIN_LABELS[surface.gain].capitalize()} (dBi)"
            self.set_scale(label, *colour_range(surface, beam, g0_dbi))
        low, high = self.bar.levels()
        self.solid = Solid(surface, low, high, self.colours.getLookupTable(alpha=False))
        self._rough = not rescale
        self.bar.setOpacity(1)
        self._canvas.update()

    def clear_surface(self) -> None:
        self.solid = None
        self.bar.setOpacity(0)  # hidden, it would lose its layout
        self._canvas.update()

    def _look(self, camera: Camera) -> None:
        self.camera = camera
        self.readout.setText(f"Seen from θ = {camera.theta_deg:.0f}°, φ = {camera.phi_deg:.0f}°")
        self._canvas.update()

    def turn(self, theta_deg: float, phi_deg: float) -> None:
        theta = float(np.clip(self.camera.theta_deg + theta_deg, 0, 180))
        phi = (self.camera.phi_deg + phi_deg + 180) % 360 - 180
        self._look(replace(self.camera, theta_deg=theta, phi_deg=phi))

    def zoom(self, notches: float) -> None:
        zoom = float(np.clip(self.camera.zoom * _ZOOM_PER_NOTCH**notches, *_ZOOMS))
        self._look(replace(self.camera, zoom=zoom))

    def reset_view(self) -> None:
        self._look(Camera())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_at is not None:
            moved, self._held_at = event.position() - self._held_at, event.position()
            self.turn(-_DEGREES_PER_PIXEL * moved.y(), -_DEGREES_PER_PIXEL * moved.x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held_at = None
        self._canvas.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key: Any = event.key()
        if key in _KEY_TURNS_DEG:
            self.turn(*_KEY_TURNS_DEG[key])
        elif key in _KEY_NOTCHES:
            self.zoom(_KEY_NOTCHES[key])
        else:
            super().keyPressEvent(event)

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        for name, angles in _LOOKOUTS.items():
            menu.addAction(f"Look from +{name}", partial(self._look, Camera(*angles)))


def picture_for_report(frame: Frame, width: int = 940, height: int = 420) -> QImage | None:
    """On white, at twice this size. None where the patterns do not cover the front hemisphere."""
    from pgui.studies.views.surface import surface_of

    try:
        surface = surface_of(frame.design, frame.active, frame.cut)
    except InputError:
        return None
    plot = Pattern3D()
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(width, height)
    plot.show()
    plot.show_surface(surface, frame.design.beam, frame.g0_dbi)
    QApplication.sendPostedEvents()
    plot.restyle(theme.palette(dark=False))
    image = plot.image()
    plot.hide()
    plot.deleteLater()
    return image
