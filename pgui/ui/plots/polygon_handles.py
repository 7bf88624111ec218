"""A coverage polygon, to draw and to edit on the map."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from pgui.antenna.directions import azimuth_elevation, from_azimuth_elevation
from pgui.common import InputError, Real
from pgui.design import Design
from pgui.synthesis.beam import Beam
from pgui.synthesis.masking import corner_edits
from pgui.synthesis.masking.outlines import Corner
from pgui.ui.kit import theme
from pgui.ui.kit.widgets import tip
from pgui.ui.plots.handles import Handles
from pgui.ui.plots.maps import GainMap
from pgui.ui.state.document import Document

_CORNER_PX, _MIDDLE_PX = 9, 6
_POINTS_ON_SIDE = 16
_DRAW, _FINISH = "Draw a new polygon", "Click its corners, then here"


def _with_corners(design: Design, corners: list[Corner]) -> Design:
    beam = replace(design.beam, corners_deg=tuple(corners))
    return replace(design, beam=corner_edits.checked(beam))


def _arcs(corners: Real, closed: bool) -> Real:
    """Points (M, 3) on the great circles between unit vectors (K, 3)."""
    ends = np.vstack([corners, corners[:1]]) if closed else corners
    points = np.linspace(ends[:-1], ends[1:], _POINTS_ON_SIDE, axis=1).reshape(-1, 3)
    return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)


class PolygonHandles(Handles):
    """A handle on each corner, and a smaller one on each side, which becomes a corner if dragged.

    While ``draw_button``, which joins the ``controls``, is down,
    clicks on the map collect the corners of a new polygon.
    """

    def __init__(self, plot: GainMap, document: Document, controls: QWidget) -> None:
        super().__init__(plot)
        self._map, self._document = plot, document
        self._held: tuple[Beam, int] | None = None
        self._draft: list[Corner] = []
        self._sides = plot.curve(theme.ORANGE, 1.5)  # they follow the mouse ahead of the map
        self.draw_button = QPushButton(_DRAW, autoDefault=False)
        if (layout := controls.layout()) is not None:
            layout.addWidget(self.draw_button)
        self.draw_button.setCheckable(True)
        tip(self.draw_button, "Click the corners in order on the map, and then the first again.")
        self.draw_button.toggled.connect(self._drawing_toggled)
        document.changed.connect(self._place)
        plot.axes_changed.connect(self._place)
        plot.point_picked.connect(self._add_to_draft)
        plot.menu_opening.connect(self._extend_menu)
        self._place()

    @property
    def _corners(self) -> list[Corner]:
        return list(self._document.design.beam.corners_deg)

    def _vectors(self, corners: list[Corner]) -> Real:
        azimuth_deg, elevation_deg = np.reshape(corners, (-1, 2)).T
        return from_azimuth_elevation(azimuth_deg, elevation_deg, self._document.design.phi_deg)

    def _corner_at(self, x: float, y: float) -> Corner:
        angles = azimuth_elevation(
            self._map.axes.vectors(np.array([x, y])), self._document.design.phi_deg
        )
        return round(float(angles[0]), 1) + 0.0, round(float(angles[1]), 1) + 0.0

    def _place(self) -> None:
        self.draw_button.setHidden(not self._corners)
        if not self._corners:
            self.draw_button.setChecked(False)
        drawing = self.draw_button.isChecked()
        corners = self._vectors(self._draft if drawing else self._corners)
        middles = corners[:0] if drawing else corners + np.roll(corners, -1, axis=0)
        middles = middles / np.linalg.norm(middles, axis=1, keepdims=True)
        self._sides.setData(
            *self._map.axes.line(_arcs(corners, closed=not drawing)).T, connect="finite"
        )
        self._sides.setVisible(drawing or self._held is not None)
        self.show_points(
            np.nan_to_num(self._map.axes.points(np.vstack([corners, middles]))),
            [theme.ORANGE] * len(corners) + [theme.GREY] * len(middles),
            [_CORNER_PX] * len(corners) + [_MIDDLE_PX] * len(middles),
        )
        self._map.clicks_turn_cut = not drawing

    def _drawing_toggled(self, drawing: bool) -> None:
        draft, self._draft = self._draft, []
        self.draw_button.setText(_FINISH if drawing else _DRAW)
        if draft and self._corners:
            self._document.edit("Draw the polygon", lambda design: _with_corners(design, draft))
        self._place()

    def _add_to_draft(self, at: QPointF) -> None:
        if self.nearest(at) is None:
            self._draft.append(self._corner_at(at.x(), at.y()))
            self._place()
        elif len(self._draft) >= 3:
            self.draw_button.setChecked(False)

    def take(self, index: int) -> None:
        if self.draw_button.isChecked():
            return
        corners, middle = self._corners, self._corner_at(*self.points_xy[index])
        self._document.begin_drag()
        if index >= len(corners):
            index -= len(corners) - 1
            corners.insert(index, middle)
        try:
            self._held = _with_corners(self._document.design, corners).beam, index
        except InputError as error:
            self._document.refused.emit(str(error))

    def drag_to(self, at: QPointF) -> None:
        if self._held is not None and self._document.dragging:
            target = self._corner_at(at.x(), at.y())
            beam = corner_edits.with_polygon_corner_at(*self._held, target)
            self._document.edit("Move a corner of the polygon", partial(replace, beam=beam))

    def drop(self) -> None:
        self._held = None
        self._document.end_drag()
        self._place()

    def _corner_near(self, at: QPointF) -> int | None:
        index = None if self.draw_button.isChecked() else self.nearest(at)
        return index if index is not None and index < len(self._corners) else None

    def _remove(self, index: int) -> None:
        corners = [corner for number, corner in enumerate(self._corners) if number != index]
        self._document.edit("Remove a corner of the polygon", lambda d: _with_corners(d, corners))

    def double_clicked(self, at: QPointF) -> bool:
        if (index := self._corner_near(at)) is not None:
            self._remove(index)
        return index is not None

    def _extend_menu(self, menu: QMenu, at: QPointF) -> None:
        if (index := self._corner_near(at)) is not None:
            menu.addAction("Remove this corner", partial(self._remove, index))
