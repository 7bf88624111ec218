"""The active reflection, port by port and against frequency."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QSplitter

from pgui.ui.kit import theme
from pgui.ui.plots.band import Line, LinesPlot

if TYPE_CHECKING:
    from pgui.studies.band.ports import PortMatch

_LOWEST_DB = -60.0
"""A better match than this is drawn here, so that it does not stretch the axis."""
_AXIS = "Active reflection (dB)"
_MOST_TICKS = 16


class MatchPlots(QSplitter):
    def __init__(self) -> None:
        super().__init__()
        self.ports = LinesPlot("Reflection of each port", _AXIS, 5)
        self.band = LinesPlot("Reflection against frequency", _AXIS, 5)
        self.addWidget(self.ports)
        self.addWidget(self.band)
        self.setSizes([580, 420])

    def show_match(self, match: PortMatch, rescale: bool = True) -> None:
        levels = np.maximum(match.reflection_db, _LOWEST_DB)
        returned = np.maximum(match.returned_power_db.max(axis=0), _LOWEST_DB)
        unfed = np.where(np.isnan(levels[0]), returned, np.nan)
        limit, has_band = Line("Limit", theme.RED, match.limit_db), len(levels) > 1
        by_port = [
            Line("Worst frequency" if has_band else "Reflection", theme.PURPLE, levels.max(axis=0)),
            Line("Best frequency", theme.GREY, levels.min(axis=0) if has_band else None),
            Line("TARC", theme.GREEN, None if has_band else float(match.tarc_db[0])),
            limit,
            Line("▼ Not fed: returned power", theme.ORANGE, unfed, "t", joined=False),
        ]
        numbers = np.arange(1, len(match.ports) + 1)
        self.ports.show_lines(numbers.astype(float), "Port", by_port, rescale)
        ticks = numbers[:: -(-numbers.size // _MOST_TICKS)].tolist()
        self.ports.item.getAxis("bottom").setTicks([[(tick, str(tick)) for tick in ticks]])
        by_frequency = [
            Line("Worst port", theme.PURPLE, match.worst_db),
            Line("TARC", theme.GREEN, match.tarc_db),
            limit,
        ]
        self.band.show_lines(match.frequencies_hz / 1e9, "Frequency (GHz)", by_frequency, rescale)
        self.band.setVisible(has_band)
