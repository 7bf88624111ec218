"""All that is said of a result beyond its rows: warnings, advice, notes and the lesser figures."""

from __future__ import annotations

import html

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QFrame, QSizePolicy, QTextBrowser

from pgui.result import Result
from pgui.ui.kit import dialogs, theme
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.wording import pattern_figures, sentence, short_figures, weight_facts

_REFUSAL_FILL = "#b3261e"
"""White can be read on it, and it stands out in a light and a dark window."""
CHECK_COLOURS = ("#8a5300", "#ffc247")
"""Amber that can be read on a light window, and on a dark one."""
_PARAGRAPH_GAP_PX = 4
_STOPPED = "What is drawn is unfinished, and cannot be exported. Solve to finish it."


def _plain(text: str) -> str:
    return html.escape(dialogs.for_window(text)).replace("\n", "<br>")


def warnings_of(document: Document, solver: Solver) -> tuple[str, ...]:
    """What the import found holds for any weights, so it stays while they are being solved."""
    result = solver.final
    return (*result.cautions, *solver.notes) if result else document.design.array.warnings


class Notes(QTextBrowser):
    """It follows the solver. The gravest comes first, and an offer is a link that applies it.

    Unless it is ``in_full``, one line of figures stands for the notes and the lesser figures.
    """

    def __init__(self, document: Document, solver: Solver, in_full: bool) -> None:
        super().__init__(openLinks=False)
        self._document, self._solver, self._in_full = document, solver, in_full
        self._refusal = self._html = ""
        self.setAccessibleName("Warnings and notes")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(1)
        self.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.anchorClicked.connect(self._follow_link)
        solver.updated.connect(self.refresh)
        document.changed.connect(self._forget_refusal)
        document.refused.connect(self._show_refusal)
        self.refresh()

    def accept_offer(self, number: int) -> None:
        offer = self._solver.offers[number]
        self._document.edit(offer.label, lambda _: offer.design)

    def _follow_link(self, link: QUrl) -> None:
        if (number := int(link.fragment())) < len(self._solver.offers):
            self.accept_offer(number)

    def _forget_refusal(self) -> None:
        self._show_refusal("")

    def _show_refusal(self, reason: str) -> None:
        """It stays until the design next changes."""
        if reason != self._refusal:
            self._refusal = reason
            self.refresh()

    def _advice(self, result: Result | None) -> list[str]:
        solver = self._solver
        if result is None:
            return []
        links = [f"<a href='#{n}'>{_plain(str(each))}</a>" for n, each in enumerate(solver.offers)]
        title = "Costs less" if result.met else "Can be met"
        parts = [f"<b>{title}:</b> {' &nbsp;or&nbsp; '.join(links)}."] * bool(links)
        status = f"{solver.advising.stage}…" if solver.advising else solver.no_advice
        text = " ".join([*parts, _plain(status)]).strip()
        return [text] * bool(text)

    def _facts(self, result: Result | None) -> list[str]:
        solver = self._solver
        if solver.state is State.STOPPED:
            return [_STOPPED]
        if result is None:
            return []
        if not self._in_full:
            return [short_figures(result)]
        facts = [
            *(f"Note: {note}" for note in result.notes),
            result.share_text,
            sentence(pattern_figures(result)),
            sentence([result.gain_label, *weight_facts(result)]),
            solver.bound.short_text if solver.bound else "",
        ]
        return list(filter(None, facts))

    def refresh(self) -> None:
        solver, result = self._solver, self._solver.final
        sign = f"<b style='color: {CHECK_COLOURS[theme.is_dark(self)]}'>⚠</b>"
        warnings = [f"{sign} {_plain(text)}" for text in warnings_of(self._document, solver)]
        lines = [_plain(solver.failure)] * (solver.state is State.FAILED)
        lines += [*warnings[:1], *self._advice(result), *warnings[1:]]
        lines += map(_plain, self._facts(result))
        gap_px = _PARAGRAPH_GAP_PX * self._in_full
        blocks = [f"<div style='margin-bottom: {gap_px}px'>{line}</div>" for line in lines]
        if self._refusal:
            blocks.insert(
                0,
                f"<div style='color: white; background: {_REFUSAL_FILL}'><b>✕ Not applied: the "
                f"design is as it was.</b> {_plain(self._refusal)}</div>",
            )
        if (text := "".join(blocks)) != self._html:
            self._html = text
            self.setHtml(text)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._html = ""
            self.refresh()
