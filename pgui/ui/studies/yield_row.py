"""The line of the Tolerance tab that asks for a share of builds, and shows the design's request."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pgui.hardware.errors import HIGHEST_SHARE, LEAST_SHARE, Errors, Yield
from pgui.result import Offer
from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver

_INVITATION = "An optimum sits on its limits, so few of its builds meet them without a margin."


class YieldRow(QWidget):
    """``errors`` reads the tab's controls. ``asked`` follows a request that was made here."""

    asked = Signal()

    def __init__(self, document: Document, solver: Solver, errors: Callable[[], Errors]) -> None:
        super().__init__()
        self._document, self._solver, self._errors = document, solver, errors
        self._shown: Yield | None = None
        about = "The share of builds that must meet every limit."
        self.share = Spin(100 * LEAST_SHARE, 100 * HIGHEST_SHARE, 1, " %", about, 90)
        self.design_for = button(
            "Design for this share",
            "Solve with the margin at which this share of builds meets every limit, at the errors "
            "above.",
            lambda: self._ask(self._typed()),
        )
        self.drop = button("Drop", "Solve with no margin for errors.", lambda: self._ask(None))
        self.note = plain_label()
        self.take = button("Use them", "Design for these smaller errors.", self._take_offer)
        line = row(
            "Builds that must pass", self.share, self.design_for, self.drop, self.note, self.take
        )
        line.layout().setStretch(4, 1)  # type: ignore[union-attr]
        column(self, line)
        for signal in (self.share.edited, document.changed, solver.updated):
            signal.connect(self.refresh)

    def _typed(self) -> Yield:
        errors, share = self._errors(), round(self.share.number / 100, 9)
        return Yield(share, errors.amplitude_db, errors.phase_deg, errors.dead_share)

    def _ask(self, request: Yield | None) -> None:
        label = "Design for a share of builds" if request else "Drop the share of builds"
        if self._document.edit(label, lambda design: replace(design, yield_request=request)):
            self.asked.emit()

    def _smaller_errors(self) -> Offer | None:
        if (asked := self._document.design.yield_request) is not None:
            for offer in self._solver.offers:
                offered = offer.design.yield_request
                if offered is not None and offered.errors != asked.errors:
                    return offer
        return None

    def _take_offer(self) -> None:
        if (offer := self._smaller_errors()) is not None:
            self._ask(offer.design.yield_request)

    def _said(self, asked: Yield | None) -> str:
        if asked is None:
            return _INVITATION
        if (result := self._solver.final) is None:
            return f"The design asks for {asked}."
        if result.met:
            return f"✓ Designed for {asked}. They keep a G0 of {result.g0_kept_dbi:.2f} dBi."
        if (offer := self._smaller_errors()) is not None and offer.design.yield_request:
            largest = offer.design.yield_request.errors_text
            return f"✕ Not reached: {asked}. The largest errors found to allow it are {largest}."
        return f"✕ Not reached: {asked}."

    def refresh(self) -> None:
        asked = self._document.design.yield_request
        if asked is not None and asked != self._shown:
            self.share.show_value(100 * asked.share)
        self._shown = asked
        self.design_for.setEnabled(self._typed() != asked)
        self.drop.setVisible(asked is not None)
        self.take.setVisible(self._smaller_errors() is not None)
        self.note.setText(self._said(asked))
