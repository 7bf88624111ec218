"""The tab with the levels along and across the geostationary arc, under their envelope."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtWidgets import QSplitter

from pgui.formats import files
from pgui.formats.results.off_axis import off_axis_csv
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import PLANES
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.widgets import button
from pgui.ui.pages.pattern_views import FollowingView
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import FLOOR_DBI
from pgui.ui.state.solver import Solver
from pgui.ui.state.solver_jobs import Frame

if TYPE_CHECKING:
    from pgui.studies.views.off_axis_cuts import OffAxisCut

_UNDER_LIMIT_DB = 20
"""The plot reaches this far under the lowest limit."""


class _PlanePlot(Pane):
    """The co-polar and the cross-polar level in one plane, each with its limit."""

    def __init__(self, plane: str) -> None:
        name = f"Off-axis level {PLANES[plane]}"
        super().__init__(name, f"Angle from the beam, {PLANES[plane]} (°)", "", legend=True)
        self._plane = plane
        self.curves = {
            plane: (self.curve(theme.BLUE, 1.4), self.curve(theme.RED, 1.5)),
            f"cross-{plane}": (self.curve(theme.PURPLE), self.curve(theme.PURPLE, 1.5, True)),
        }

    def show_cuts(self, cuts: Sequence[OffAxisCut], unit: str) -> None:
        mine = {cut.plane: cut for cut in cuts if cut.plane in self.curves}
        self.setVisible(bool(mine))
        entries: list[tuple[Any, str]] = []
        for plane, (level, limit) in self.curves.items():
            if (cut := mine.get(plane)) is None:
                level.setData([], [])
                limit.setData([], [])
                continue
            level.setData(cut.off_axis_deg, np.maximum(cut.level_db, FLOOR_DBI))
            limit.setData(cut.off_axis_deg, cut.limit_db)
            name = "Co-polar" if plane == self._plane else "Cross-polar"
            entries += [(level, name), (limit, "Its limit")]
        self.list_in_legend(entries)
        if mine:
            angles_deg, levels_db, limits_db = (
                np.concatenate([getattr(cut, name) for cut in mine.values()])
                for name in ("off_axis_deg", "level_db", "limit_db")
            )
            top_db = float(levels_db.max())
            low_db = float(np.nanmin(limits_db, initial=top_db)) - _UNDER_LIMIT_DB
            span_db = 5 * math.floor(low_db / 5), 5 * math.ceil((top_db + 3) / 5)
            self.set_home((round(angles_deg.min()), round(angles_deg.max())), span_db)
            quantity = "Gain" if unit == "dBi" else "EIRP density"
            self.item.setLabel("left", f"{quantity} ({unit})")


class OffAxisPlots(QSplitter):
    def __init__(self) -> None:
        super().__init__()
        self.along, self.across = _PlanePlot("along"), _PlanePlot("across")
        self.addWidget(self.along)
        self.addWidget(self.across)

    def show_cuts(self, cuts: Sequence[OffAxisCut], envelope: OffAxisEnvelope | None) -> None:
        for plot in (self.along, self.across):
            plot.show_cuts(cuts, envelope.unit if envelope else "")


class OffAxisView(FollowingView):
    def __init__(self, solver: Solver) -> None:
        self.plots = OffAxisPlots()
        self.export = button("Export CSV…", "Save these levels and their limits.", self._export)
        super().__init__(solver, self.plots, self.export)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        def sample() -> object:
            from pgui.studies.views.off_axis_cuts import off_axis_cuts

            return off_axis_cuts(frame.design, frame.active) if frame.design.off_axis else []

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        envelope = frame.design.off_axis
        self.plots.show_cuts(samples, envelope)
        self.export.setEnabled(settled and envelope is not None)
        if envelope is None:
            self.note.setText("Choose an envelope under Satellite terminal.")
            return
        text = f"Drawn at a skew of {envelope.skew_deg:g}°."
        if envelope.skew_tolerance_deg:
            text += f" The verdict covers ±{envelope.skew_tolerance_deg:g}° round it."
        if frame.result is not None and frame.result.highest_power_dbw is not None:
            text += f" The highest power that complies is {frame.result.highest_power_dbw:.2f} dBW."
        self.note.setText(text)

    def _export(self) -> None:
        result = self._solver.final
        if result is not None and (path := dialogs.ask_save(self, "Export", "off-axis.csv")):
            with dialogs.reporting(self, "Export"):
                files.write_bytes(path, off_axis_csv(result))
