"""What the 3-D pattern draws: the surface, the mainlobe, the axes and the array, from one angle."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from pgui.antenna.geometry import typical_spacing
from pgui.common import Ints, Real
from pgui.ui.kit import theme
from pgui.ui.plots.pane import tint

if TYPE_CHECKING:
    from pgui.studies.views.surface import Surface

MAINLOBE_COLOUR = "#e8359c"
"""It stands out from every colour of the scale."""
_AXIS_LENGTH = 1.12
"""Lengths are in radii of the top of the scale."""
_LIFT = 0.03
"""A line this near under the surface counts as on it, and is drawn."""
_ARRAY_SHARE = 0.26
"""Of the width, for the array. Inside the pattern it would be hidden, so it stands beside it."""


@dataclass(frozen=True)
class Camera:
    """It looks at the origin from (θ, φ), with z up and without perspective."""

    theta_deg: float = 62.0
    phi_deg: float = -62.0
    zoom: float = 1.0

    @property
    def axes(self) -> Real:
        """Rows: to the right, down, and towards the viewer."""
        theta, phi = np.radians([self.theta_deg, self.phi_deg])
        right = np.array([-np.sin(phi), np.cos(phi), 0])
        near = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
        return np.array([right, np.cross(right, near), near], np.float32)

    def project(self, points: Real, origin: QPointF, scale: float) -> Real:
        """x and y on the page, and depth (3, ...), of points (..., 3)."""
        seen = np.tensordot(self.axes, points, (1, -1))
        seen[:2] *= scale
        seen[0] += origin.x()
        seen[1] += origin.y()
        return seen


def _line(painter: QPainter, x: Real, y: Real, colour: QColor, width: float = 1.0) -> None:
    """NaN leaves a gap."""
    painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.RoundCap))
    painter.drawPath(pg.arrayToQPath(x.astype(float), y.astype(float), connect="finite"))


def _label(painter: QPainter, x: float, y: float, text: str, colour: QColor) -> None:
    painter.setPen(colour)
    painter.drawText(QRectF(x - 120, y - 12, 240, 24), Qt.AlignmentFlag.AlignCenter, text)


class Solid:
    """The radius and the colour both rise with the gain in dB, from ``low_dbi`` to ``high_dbi``."""

    def __init__(self, surface: Surface, low_dbi: float, high_dbi: float, colours: Ints) -> None:
        def radius(gain_dbi: Real) -> Real:
            return np.maximum((gain_dbi - low_dbi) / (high_dbi - low_dbi), 0)

        self._colours, self._shades = colours, radius(surface.gain_dbi).astype(np.float32)
        points = surface.vectors.astype(np.float32) * np.nan_to_num(self._shades)[..., None]
        normals = np.cross(*np.gradient(points, axis=(0, 1)))
        self._normals = normals / np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-20)
        self._points = points
        self._mainlobe = [path * radius(gain)[:, None] for path, gain in surface.mainlobe]
        self._has_back = bool((points[..., 2] < -0.01).any())
        positions = surface.positions_wl
        self._elements_wl = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2

    def placement(self, area: QRectF, camera: Camera) -> tuple[QPointF, float]:
        """The origin on the page, and the length there of a radius of 1."""
        theta = np.radians(camera.theta_deg)
        # Half a sphere reaches its whole radius on one side of the origin, and less on the other.
        below = 1.0 if self._has_back else abs(float(np.cos(theta)))
        room = min(area.height() / (1 + below), area.width() * (1 - _ARRAY_SHARE) / 2)
        scale = camera.zoom * room / (_AXIS_LENGTH + 0.06)
        x = area.left() + area.width() * (1 + _ARRAY_SHARE) / 2
        return QPointF(x, area.center().y() + scale * (1 - below) / 2), scale

    def paint(
        self, painter: QPainter, area: QRectF, camera: Camera, ink: QColor, pixel_ratio: float
    ) -> None:
        """``area`` starts at (0, 0), and the surface gets ``pixel_ratio`` pixels to its unit."""
        from pgui.ui.plots.raster import paint_mesh

        origin, scale = self.placement(area, camera)
        width, height = (
            max(round(pixel_ratio * side), 1) for side in (area.width(), area.height())
        )
        pixels, depth = paint_mesh(
            camera.project(self._points, origin * pixel_ratio, scale * pixel_ratio),
            self._shades,
            np.abs(self._normals @ camera.axes[2]),
            self._colours,
            width,
            height,
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        image = QImage(pixels.data, width, height, QImage.Format.Format_RGBA8888_Premultiplied)
        painter.drawImage(area, image)

        def draw_visible(points: Real, colour: QColor, pen_width: float = 1.0) -> None:
            x, y, z = camera.project(points[np.isfinite(points[:, 0])], origin, scale)
            column = np.clip(np.rint(x * pixel_ratio), 0, width - 1).astype(int)
            row = np.clip(np.rint(y * pixel_ratio), 0, height - 1).astype(int)
            _line(
                painter, np.where(z + _LIFT >= depth[row, column], x, np.nan), y, colour, pen_width
            )

        turn = np.linspace(0, 2 * np.pi, 361)
        draw_visible(np.column_stack([np.cos(turn), np.sin(turn), 0 * turn]), tint(theme.GREY, 130))
        for name, axis in zip("xyz", np.eye(3), strict=True):
            draw_visible(np.linspace(0, _AXIS_LENGTH, 200)[:, None] * axis, ink)
            x, y, _ = camera.project((_AXIS_LENGTH + 0.05) * axis[None], origin, scale)
            _label(painter, x[0], y[0], name, ink)
        for path in self._mainlobe:
            draw_visible(path, QColor(MAINLOBE_COLOUR), 2.5)
        self._paint_array(painter, area, camera, ink)

    def _paint_array(self, painter: QPainter, area: QRectF, camera: Camera, ink: QColor) -> None:
        elements, room = self._elements_wl, min(area.width() * _ARRAY_SHARE, area.height()) * 0.37
        origin = QPointF(area.left() + area.width() * _ARRAY_SHARE / 2, area.center().y())
        scale = room / max(float(np.linalg.norm(elements, axis=1).max()), 0.5)
        for name, axis in zip("xyz", np.eye(3), strict=True):
            x, y, _ = camera.project(np.outer([0, 1.15, 1.27], axis), origin, room)
            _line(painter, x[:2], y[:2], QColor(theme.GREY))
            _label(painter, x[2], y[2], name, ink)
        size = float(np.clip(0.6 * scale * typical_spacing(elements), 1.2, 7))
        painter.setPen(QPen(QColor(theme.BLUE), size, c=Qt.PenCapStyle.RoundCap))
        x, y, _ = camera.project(elements, origin, scale).astype(float)
        painter.drawPoints(pg.functions.arrayToQPolygonF(x, y))
        length, width, _ = np.ptp(elements, axis=0)
        caption = f"Array, {length:.1f} × {width:.1f} λ"
        _label(painter, origin.x(), area.bottom() - 12, caption, ink)
