"""Keep-outs that can be dragged on the pattern of a cut."""

from __future__ import annotations

from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QObject

from pgui.ui.kit import theme
from pgui.ui.panels.keep_outs import with_keep_out
from pgui.ui.plots.pane import Pane, pen, tint
from pgui.ui.state.document import Document


class KeepOutHandles(QObject):
    def __init__(self, plot: Pane, document: Document) -> None:
        super().__init__(plot)
        self._plot, self._document = plot, document
        self.regions: list[Any] = []
        self._held: int | None = None
        self._placing = False
        document.changed.connect(self._place)
        document.refused.connect(self._place)
        self._place()

    def _new_region(self) -> Any:
        region = pg.LinearRegionItem(
            brush=tint(theme.RED, 26),
            hoverBrush=tint(theme.RED, 50),
            pen=pen(theme.RED, dashed=True),
            swapMode="block",
        )
        region.setZValue(-8)
        region.sigRegionChanged.connect(partial(self._dragged, len(self.regions)))
        region.sigRegionChangeFinished.connect(self._dropped)
        self._plot.item.addItem(region, ignoreBounds=True)
        return region

    def _place(self) -> None:
        beam = self._document.design.beam
        keeps = beam.keep_outs if beam.on_cut else ()
        while len(self.regions) < len(keeps):
            self.regions.append(self._new_region())
        self._placing = True
        for index, region in enumerate(self.regions):
            region.setVisible(index < len(keeps))
            if index < len(keeps) and index != self._held:
                keep = keeps[index]
                center = 90 - keep.width_deg / 2 if keep.horizon else keep.center_deg
                far_deg = beam.furthest_azimuth_deg
                # On a whole circle a keep-out may reach across the plot's end.
                reach_deg = far_deg + keep.width_deg / 2 * beam.whole_sphere
                region.setBounds((-reach_deg, reach_deg))
                # Its edges block each other, so it is opened first.
                region.setRegion((-reach_deg, reach_deg))
                region.setRegion((center - keep.width_deg / 2, center + keep.width_deg / 2))
        self._placing = False

    def _dragged(self, index: int, region: Any) -> None:
        if self._placing:
            return
        self._held = index
        low, high = region.getRegion()
        changes = {"center_deg": round((low + high) / 2, 1), "width_deg": round(high - low, 1)}
        if self._document.design.beam.keep_outs[index].horizon:
            changes = {"width_deg": round(90 - low, 1)}
        self._document.begin_drag()
        self._document.edit(
            "Move a keep-out", lambda design: with_keep_out(design, index, **changes)
        )

    def _dropped(self) -> None:
        if not self._placing:
            self._held = None
            self._document.end_drag()
            self._place()
