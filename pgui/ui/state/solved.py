"""What the panels need to know of the last solve."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Signal

from pgui.result import Result
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.ui.state.document import Document
from pgui.ui.state.solver_jobs import Frame

_UNUSED_DEG = 0.5
"""A typed transition that the skirt needs all but this much of counts as used up."""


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
        """The transition below and above a beam on a cut, without what its skirts leave unused.

        The gaps of a mask are free, so a lobe would grow in that part.
        """
        frame, beam = self._frame, self._document.design.beam
        typed = beam.transition_deg
        if not (frame and self.result and beam.on_cut and typed) or beam.sll_db is None:
            return self.transition_deg
        level_dbi = frame.g0_dbi + beam.sll_db + MET_TOLERANCE_DB
        theta_deg = frame.cut.theta_deg
        over = (frame.cut.gain_dbi > level_dbi) & (np.abs(theta_deg) <= 90)
        over_deg, step_deg = theta_deg[over] - beam.center_deg, float(np.diff(theta_deg).max())
        needed = [
            float(np.max(side * over_deg, initial=0)) + step_deg - beam.beamwidth_deg / 2
            for side in (-1, 1)
        ]
        below, above = (width if 0 < width < typed - _UNUSED_DEG else typed for width in needed)
        return below, above
