"""The plot with a colour bar, and the gain as a map."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPalette

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles, unit_vectors
from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Real
from pgui.studies.views.map_axes import MapAxes
from pgui.synthesis.beam import Beam
from pgui.synthesis.margin import Margin
from pgui.ui.kit import theme
from pgui.ui.plots.limits import ring_entry, ring_on
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import gain_range

if TYPE_CHECKING:
    from pgui.studies.views.maps import Map
    from pgui.studies.views.surface import Surface


def colour_range(sky: Map | Surface, beam: Beam, g0_dbi: float) -> tuple[float, float]:
    """A cut's range of gain, less the room that its axes need."""
    low, high = gain_range(beam, float(np.nanmax(sky.gain_dbi)), g0_dbi)
    return low + 10, high - 2


class ColouredPane(Pane):
    """With equal axes and a colour bar."""

    def __init__(self, name: str, x_label: str, y_label: str, colours: str) -> None:
        self.bar: Any = None
        super().__init__(name, x_label, y_label)
        self.item.setAspectLocked()
        self.item.showGrid(x=False, y=False)
        self.colours = pg.colormap.get(colours)
        self.bar = pg.ColorBarItem(
            colorMap=self.colours, interactive=False, width=12, colorMapMenu=False
        )
        self.item.layout.addItem(self.bar, 2, 5)
        self.item.layout.setColumnFixedWidth(4, 6)
        self.restyle()

    def restyle(self, palette: QPalette | None = None) -> None:
        super().restyle(palette)
        for side in ("left", "right") if self.bar is not None else ():
            self.bar.getAxis(side).setPen(self.ink)
            self.bar.getAxis(side).setTextPen(self.ink)

    def set_scale(self, label: str, low: float, high: float) -> None:
        if (low, high) != tuple(self.bar.levels()) or label != self.bar.getAxis("left").labelText:
            self.bar.setLevels((low, high))
            self.bar.getAxis("left").setLabel(label)


class GainMap(ColouredPane):
    """A click asks for the cut through that direction while ``clicks_turn_cut``, and otherwise
    gives its point."""

    cut_picked = Signal(float)
    point_picked = Signal(QPointF)
    axes_changed = Signal()

    def __init__(self) -> None:
        super().__init__("Gain map", *MapAxes().labels, "viridis")
        self.setStatusTip(
            "White: the mainlobe. Dashed: where sidelobes begin. Red: the edges of keep-outs and "
            "of the mask's ceilings. Click to turn the cut."
        )
        self.picture = pg.ImageItem()
        self.item.addItem(self.picture)
        self.bar.setImageItem(self.picture)
        self.outlines = [
            self.curve("#ffffff", 1.5),
            self.curve("#ffffff", dashed=True),
            self.curve(theme.RED, 1.5),
        ]
        self.outlines[0].setZValue(1)  # a ripple limit has the same edge
        self.ring, self.clicks_turn_cut = ring_on(self), True
        self._cut_line = self.curve(theme.ORANGE, dashed=True)
        self.readout.reserve("θ = 000°, φ = -000°, -00.0 dBi")
        self._gain: Real | None = None
        self.scene().sigMouseClicked.connect(self._clicked)
        self.scene().sigMouseMoved.connect(self._pointed)
        self.axes = MapAxes()
        self.set_home((-1.05, 1.05), (-1.05, 1.05))

    def show_map(
        self,
        sky: Map,
        gain: str,
        phi_deg: float,
        levels: tuple[float, float] | None,
        elevation_deg: float = 0.0,
        margin: Margin | None = None,
    ) -> None:
        """The line marks the cut at ``phi_deg``, or the one at an elevation over it."""
        self._gain = sky.gain_dbi
        if levels is not None:
            self.set_scale(f"{GAIN_LABELS[gain].capitalize()} (dBi)", *levels)
        if sky.axes != self.axes:
            self.axes = sky.axes
            self.set_labels(*sky.axes.labels)
            self.set_home(*((-1.05 * end, 1.05 * end) for end in sky.axes.ends))
            self.axes_changed.emit()
        across, up = sky.axes.ends * (1 + 1 / (np.array(sky.gain_dbi.shape) - 1))
        self.picture.setImage(
            sky.gain_dbi, levels=self.bar.levels(), rect=QRectF(-across, -up, 2 * across, 2 * up)
        )
        for kind, curve in enumerate(self.outlines):
            runs = [
                np.vstack([run, [[np.nan] * 2]])
                for zone, run in sky.outlines
                if min(zone, 2) == kind
            ]
            curve.setData(*np.vstack([np.empty((0, 2)), *runs]).T)
        azimuths_deg = np.linspace(-179.9, 179.9, 181) if sky.axes.whole_sphere else [-90, 90]
        cut = from_azimuth_elevation(azimuths_deg, elevation_deg, phi_deg)
        self._cut_line.setData(*sky.axes.line(cut).T, connect="finite")
        self._mark(margin)

    def _mark(self, margin: Margin | None) -> None:
        """On a cut its φ is not given, and a map of the front does not show what lies behind."""
        if margin is None or margin.theta_deg is None or margin.phi_deg is None:
            margin, place = None, np.empty((0, 2))
        else:
            place = self.axes.points(unit_vectors([margin.theta_deg], margin.phi_deg))
            place = place[np.isfinite(place[:, 0])]
        self.ring.setData(place[:, 0], place[:, 1])
        self.list_in_legend([ring_entry(margin)] if margin and len(place) else [])

    def _clicked(self, event: Any) -> None:
        at = self.item.vb.mapSceneToView(event.scenePos())
        point = np.array([at.x(), at.y()])
        if event.button() != Qt.MouseButton.LeftButton or not self.axes.shows(point):
            return
        if not self.clicks_turn_cut:
            self.point_picked.emit(at)
        elif not event.isAccepted():
            self.cut_picked.emit(round(float(spherical_angles(self.axes.vectors(point))[1])) % 180)

    def _pointed(self, place: QPointF) -> None:
        at, text = self.item.vb.mapSceneToView(place), ""
        point = np.array([at.x(), at.y()])
        if self._gain is not None and self.axes.shows(point):
            steps = (point / self.axes.ends + 1) / 2 * (np.array(self._gain.shape) - 1)
            if np.isfinite(gain_dbi := self._gain[tuple(np.rint(steps).astype(int))]):
                theta, phi = spherical_angles(self.axes.vectors(point))
                text = f"θ = {theta:.0f}°, φ = {phi:.0f}°, {gain_dbi:.1f} dBi"
        self.readout.setText(text)
