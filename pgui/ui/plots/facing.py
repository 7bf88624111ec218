"""The layout from any of three sides, with the way that each element faces."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pyqtgraph as pg

from pgui.antenna.arrays import AnyArray
from pgui.antenna.geometry import typical_spacing
from pgui.common import Real
from pgui.ui.kit import theme
from pgui.ui.plots.layout import LayoutPlot
from pgui.ui.plots.pane import pen

PLANES = {"xy": "x-y plane", "xz": "x-z plane", "zy": "z-y plane"}
_NORMAL_SPACINGS, _ROLL_SPACINGS = 0.9, 0.42
"""The lengths of an element's two lines, which leave room between neighbours."""


def best_plane(array: AnyArray) -> str:
    """The plane in which turned elements' normals spread most; for other arrays, x-y."""
    if array.editable is None or not array.has_turned_elements:
        return "xy"
    spread = dict(zip("xyz", np.ptp(array.editable.normal_vectors, axis=0), strict=True))
    return "xy" if min(spread["x"], spread["y"]) > 0 else "zy" if spread["y"] else "xz"


class FacingPlot(LayoutPlot):
    """Shows the ``plane``. A line from each element is its normal, and a shorter one its own x."""

    def __init__(self) -> None:
        super().__init__()
        self.plane = "xy"
        self.normals = pg.PlotCurveItem(pen=pen(theme.GREEN), connect="pairs")
        self.rolls = pg.PlotCurveItem(pen=pen(theme.PURPLE), connect="pairs")
        for lines in (self.normals, self.rolls):
            lines.setZValue(-1)
            self.item.addItem(lines)

    @property
    def axes(self) -> list[int]:
        """The two coordinates that are shown."""
        return ["xyz".index(axis) for axis in self.plane]

    def _in_plane(self, vectors: Real) -> Real:
        return np.pad(vectors[:, self.axes], ((0, 0), (0, 1)))

    def show_array(self, array: AnyArray, selected: Collection[int], rescale: bool) -> None:
        elements, subarrays = array.elements, array.subarrays
        unit = "mm" if array.unit == "mm" else "λ"
        positions = self._in_plane(elements.coordinates_wl * array.units_per_wl)
        port_of = subarrays.port_of if subarrays else None
        self.show_elements(positions, elements.enabled, unit, selected, rescale, port_of)
        self.set_labels(
            *(f"{axis} ({unit})" for axis in self.plane[:: -1 if self.is_turned else 1])
        )
        editable, spacing = array.editable, typical_spacing(positions)
        for lines, column, length, is_shown in (
            (self.normals, 2, _NORMAL_SPACINGS, editable and editable.normals),
            (self.rolls, 0, _ROLL_SPACINGS, editable and editable.rolls_deg),
        ):
            lines.setData([], [])
            if is_shown and editable is not None and editable.rotations is not None:
                tips = positions + length * spacing * self._in_plane(
                    editable.rotations[..., column]
                )
                ends = np.hstack([self._as_drawn(positions), self._as_drawn(tips)])
                lines.setData(*ends.reshape(-1, 2).T, connect="pairs")
