"""What the panels need to know of the last solve."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Signal

from pgui.result import Result
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.ui.state.document import Document
from pgui.ui.state.solver_jobs import Frame

_UNUSED_DEG = 0.5
"""No lobe fits in so little of a typed transition."""


class Solved(QObject):
    """``changed`` follows each frame that brings a transition as solved."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._frame: Frame | None = None

    def take(self, frame: Frame) -> None:
        if frame.result is not None and frame.result.transition_deg is not None:
            self._frame = frame
            self.changed.emit()

    @property
    def result(self) -> Result | None:
        """Of the very design that is open."""
        frame = self._frame
        return frame.result if frame and frame.design == self._document.design else None

    @property
    def transition_deg(self) -> tuple[float, float]:
        """As in a result. Until there is one, the widest that it may be."""
        solved = self.result and self.result.transition_deg
        return solved or (self._document.design.transition_deg,) * 2

    @property
    def skirts_deg(self) -> tuple[float, float]:
        """The transition below and above a beam on a cut, but only as far as the first null.

        The gaps of a mask are free, so a lobe beyond that null would grow.
        """
        frame, beam = self._frame, self._document.design.beam
        typed = beam.transition_deg
        if not (frame and self.result and beam.on_cut and typed) or beam.sll_db is None:
            return self.transition_deg
        cut, level_dbi = frame.cut, frame.g0_dbi + beam.sll_db + MET_TOLERANCE_DB
        widths = []
        for side in (-1, 1):
            beyond_deg = (side * (cut.theta_deg - beam.center_deg) - beam.beamwidth_deg / 2)[::side]
            within = (beyond_deg > 0) & (beyond_deg < typed - _UNUSED_DEG)
            gain_dbi = cut.gain_dbi[::side][within]
            stays_under = np.maximum.accumulate(gain_dbi[::-1])[::-1] <= level_dbi
            dips = np.flatnonzero(stays_under[:-1] & (np.diff(gain_dbi) > 0))
            widths.append(round(float(beyond_deg[within][dips[0]]), 1) if dips.size else typed)
        return widths[0], widths[1]
