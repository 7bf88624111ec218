"""Markers that keep their angle while the pattern changes, and the difference between two."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QPen
from PySide6.QtWidgets import QMenu

from pgui.ui.kit import theme
from pgui.ui.plots.pane import Pane, pen

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut

MOST_MARKERS = 6
NO_FIELD_DBI = -150.0
"""Under this there is only rounding, as behind a ground plane."""
HINT = "Double-click to set a marker."


class _Handle(pg.TargetItem):
    def __init__(self, markers: Markers, index: int) -> None:
        super().__init__(size=11, symbol="d", pen=pen(theme.ORANGE), brush=theme.ORANGE)
        self._markers, self._index = markers, index
        self.setLabel(f"M{index + 1}", {"color": theme.ORANGE, "offset": (5, 10)})
        self.setZValue(20)

    def mouseDragEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            at = self.getViewBox().mapSceneToView(event.scenePos())
            self._markers.move(self._index, self._markers.angle_at(at))


class Markers(QObject):
    """On a plot of a cut. ``place`` gives the x and y of an angle and a gain.

    ``angle_at`` gives the angle of a point of the plot.
    """

    def __init__(
        self,
        plot: Pane,
        place: Callable[[float, float], tuple[Any, Any]],
        angle_at: Callable[[QPointF], float],
    ) -> None:
        super().__init__(plot)
        self._plot, self._place, self.angle_at = plot, place, angle_at
        self.angles_deg: list[float] = []
        self._cut: Cut | None = None
        self._handles: list[_Handle] = []
        plot.scene().sigMouseClicked.connect(self._clicked)

    def follow(self, cut: Cut) -> None:
        self._cut = cut
        if self.angles_deg:
            self._draw()

    def gain_dbi(self, angle_deg: float) -> float:
        """NaN where the cut has none."""
        if self._cut is None:
            return np.nan
        return float(np.interp(angle_deg, self._cut.theta_deg, self._cut.gain_dbi, np.nan, np.nan))

    def _on_cut(self, angle_deg: float) -> float:
        assert self._cut is not None
        return float(np.clip(round(angle_deg, 1), *self._cut.theta_deg[[0, -1]])) + 0.0

    def add(self, angle_deg: float) -> None:
        """At the nearest tenth of a degree."""
        if self._cut is not None:
            self._append(self._on_cut(angle_deg))

    def _append(self, angle_deg: float) -> None:
        """One too many takes the oldest away."""
        self.angles_deg = [*self.angles_deg, angle_deg][-MOST_MARKERS:]
        self._draw()

    def add_on_peak(self, angle_deg: float) -> None:
        """On the top of the lobe that this angle lies in."""
        if self._cut is not None:
            theta, gain = self._cut.theta_deg, self._cut.gain_dbi
            at = int(np.abs(theta - angle_deg).argmin())
            for step in (1, -1):
                while 0 <= at + step < gain.size and gain[at + step] > gain[at]:
                    at += step
            self._append(float(theta[at]))

    def move(self, index: int, angle_deg: float) -> None:
        if index < len(self.angles_deg):
            self.angles_deg[index] = self._on_cut(angle_deg)
            self._draw()

    def remove_nearest(self, angle_deg: float) -> None:
        if self.angles_deg:
            self.angles_deg.remove(min(self.angles_deg, key=lambda own: abs(own - angle_deg)))
            self._draw()

    def clear(self) -> None:
        self.angles_deg = []
        self._draw()

    def _draw(self) -> None:
        angles, gains = self.angles_deg, [self.gain_dbi(angle) for angle in self.angles_deg]
        while len(self._handles) < len(angles):
            self._handles.append(_Handle(self, len(self._handles)))
            self._plot.item.addItem(self._handles[-1], ignoreBounds=True)
        entries: list[tuple[QPen | None, str]] = []
        for index, handle in enumerate(self._handles):
            handle.setVisible(index < len(angles) and bool(np.isfinite(gains[index])))
        for index, (angle, gain) in enumerate(zip(angles, gains, strict=True)):
            if np.isfinite(gain):
                self._handles[index].setPos(*map(float, self._place(angle, gain)))
            value = f"{gain:.2f} dBi" if gain > NO_FIELD_DBI else "no field"
            value = value if np.isfinite(gain) else "no data"
            entries.append((None, f"M{index + 1}: {angle:z.1f}°, {value}"))
        if len(angles) > 1 and all(gain > NO_FIELD_DBI for gain in gains[-2:]):
            rise_db = gains[-1] - gains[-2]
            names = f"M{len(angles)} − M{len(angles) - 1}"
            entries.append((None, f"{names}: {angles[-1] - angles[-2]:+.1f}°, {rise_db:+.2f} dB"))
        self._plot.footer.show_entries(entries)

    def _clicked(self, event: Any) -> None:
        box = self._plot.item.vb
        wanted = event.double() and event.button() == Qt.MouseButton.LeftButton
        if wanted and not event.isAccepted() and box.sceneBoundingRect().contains(event.scenePos()):
            self.add(self.angle_at(box.mapSceneToView(event.scenePos())))

    def take_key(self, event: QKeyEvent, cursor_deg: float) -> bool:
        """M sets a marker at the cursor, and Delete removes the nearest. False for other keys."""
        if event.key() == Qt.Key.Key_M:
            self.add(cursor_deg)
        elif event.key() == Qt.Key.Key_Delete:
            self.remove_nearest(cursor_deg)
        else:
            return False
        return True

    def extend_menu(self, menu: QMenu, at: QPointF) -> None:
        angle_deg = self.angle_at(at)
        if self._cut is not None:
            menu.addAction("Set a marker here", lambda: self.add(angle_deg))
            menu.addAction("Set a marker on this lobe's peak", lambda: self.add_on_peak(angle_deg))
        if self.angles_deg:
            menu.addAction("Remove the nearest marker", lambda: self.remove_nearest(angle_deg))
            menu.addAction("Remove all markers", self.clear)
