"""The verdict, always in sight. It grows to hold every warning, and holds still in a drag."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from pgui.result import STATUS_LABELS, Result
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.verdict.notes import Notes
from pgui.ui.verdict.offers import Offers
from pgui.wording import bound_text, main_figures, pattern_figures, sentence, weight_facts

_WORDS = {
    State.SOLVING: "… Solving",
    State.PREVIEW: "… Preview",
    State.STOPPED: "■ Stopped",
    State.FAILED: "✕ Not solved",
}
_SIGNS = {"met": "✓", "check": "⚠", "not met": "✕"}
_CHECK_COLOURS = ("#8a5300", "#ffc247")
"""Amber that can be read on a light window, and on a dark one."""
_LEAST_LINES = 2
"""Of notes: enough for a result with no warning, so that the plots seldom move at all."""
_ROOMY_PLOTS_PX, LEAST_PLOTS_PX = 380, 160
"""The notes take smaller type rather than leave the plots less than the first. They always leave
the second."""
_SPARE_PX = 60
"""About two rows of offers."""
_MARGIN_PX = 6


def _figures(result: Result, about: str = "") -> str:
    return "     ".join(main_figures(result, about))


def _beyond_headline(result: Result) -> tuple[str, ...]:
    """The warnings, less the first where the headline holds the whole of it."""
    warnings = result.warnings
    said = bool(warnings) and warnings[0].lower().endswith(result.cause.lower())
    return warnings[1:] if said else warnings


def _enlarged(label: QLabel, scale: float, bold: bool) -> QLabel:
    font = label.font()
    font.setPointSizeF(scale * font.pointSizeF())
    font.setBold(bold)
    label.setFont(font)
    return label


class VerdictBar(QWidget):
    export_requested = Signal()

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver, self._refusal = document, solver, ""
        self.word = _enlarged(plain_label(wrap=False), 1.25, bold=True)
        self.word.setAccessibleName("Verdict")
        self.cause = _enlarged(plain_label(), 1.05, bold=True)
        self.figures = _enlarged(plain_label(wrap=False), 1.4, bold=False)
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        tip(
            self.figures,
            "G0 is the lowest gain in the mainlobe. oSLL is the highest sidelobe, relative "
            "to G0. Both are checked between the solver's samples.",
        )
        self.text, self.advice = Notes(), Offers(document, solver)
        self.offers = self.advice.buttons
        self.stop = button("Stop", "Stop solving (Esc), or solve again (F5).", self._stop_or_solve)
        self.export = button(
            "Export weights…",
            "Save the finished weights as CSV (Ctrl+E).",
            self.export_requested.emit,
        )
        self.further = button(
            "Search further",
            "Try more starts, which may or may not do better. Undo goes back.",
            solver.search_further,
        )
        self._lay_out()
        solver.updated.connect(self.refresh)
        document.changed.connect(lambda: self._show_refusal(""))
        document.refused.connect(self._show_refusal)
        self.refresh()

    def _lay_out(self) -> None:
        headline, figures = QHBoxLayout(), QHBoxLayout()
        headline.addWidget(self.word, 0, Qt.AlignmentFlag.AlignTop)
        headline.addWidget(self.cause, 1)
        figures.addWidget(self.figures, 1)
        for each in (self.further, self.stop, self.export):
            figures.addWidget(each)
        for line in (headline, figures):
            line.setSpacing(_MARGIN_PX)
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(_MARGIN_PX, 4, _MARGIN_PX, 0)
        self._rows.setSpacing(2)
        self._rows.addLayout(headline)
        self._rows.addLayout(figures)
        self._rows.addWidget(self.text, 1)
        self._rows.addWidget(self.advice)

    def _show_refusal(self, reason: str) -> None:
        """It stays until the design next changes."""
        if reason != self._refusal:
            self._refusal = reason
            self.refresh()

    def _stop_or_solve(self) -> None:
        (self._solver.stop if self._solver.busy else self._solver.solve_again)()

    def _lines(self, result: Result | None) -> list[str]:
        solver = self._solver
        if solver.state is State.FAILED:
            return [solver.failure]
        if solver.state is State.STOPPED:
            return ["What is drawn is unfinished, and cannot be exported. Solve to finish it."]
        if solver.state is State.PREVIEW and not solver.progress.stage.startswith("Compiling"):
            # The bar cannot grow in a drag, so a refusal takes this line's room.
            return [] if self._refusal else ["A quick look. Let go for the full solve."]
        if result is None:
            return [f"{solver.progress.stage}…"]
        facts = sentence([result.gain_label, *weight_facts(result)])
        bound = bound_text(solver.bound) if solver.bound else ""
        lines = sentence(pattern_figures(result, brief=True)), f"{facts} {bound}".strip()
        return [line for line in (result.share_text, *lines) if line]

    def _colour(self, status: str) -> str:
        if status == "check":
            return _CHECK_COLOURS[theme.is_dark(self)]
        return theme.verdict_colour(self, status == "met")

    def _show_headline(self, result: Result | None) -> None:
        """Each state has its own sign and words. Only "not met" is filled in."""
        word, ink, fill = _WORDS.get(self._solver.state, ""), "palette(window-text)", "transparent"
        edge = fill
        if result is not None:
            word = f"{_SIGNS[result.status]} {STATUS_LABELS[result.status]}"
            ink = edge = self._colour(result.status)
            if not result.met:
                ink, fill = "palette(base)", edge
        style = (
            f"color: {ink}; background: {fill}; border: 2px solid {edge}; border-radius: 4px; "
            "padding: 0 3px"
        )
        if style != self.word.styleSheet():
            self.word.setStyleSheet(style)
        self.word.setText(word)
        self.cause.setText(dialogs.for_window(result.cause) if result else "")

    def refresh(self) -> None:
        solver, result = self._solver, self._solver.final
        self._show_headline(result)
        rough = solver.frame and solver.state is State.PREVIEW and solver.frame.result
        self.figures.setText(_figures(result) if result else _figures(rough, "≈ ") if rough else "")
        # What the import found holds for any weights, so it stays while they are being solved.
        standing = self._document.design.array.warnings
        warnings = (*_beyond_headline(result), *solver.notes) if result else standing
        self.text.show_text(self._refusal, warnings, self._lines(result), self._colour("check"))
        self.stop.setText("Stop" if solver.busy or solver.state is State.PREVIEW else "Solve")
        self.export.setEnabled(result is not None)
        self.further.setVisible(solver.can_search_further)
        self.advice.refresh()
        self._fit()

    def _height_without_notes_px(self) -> int:
        rows = self._rows
        rows.invalidate()
        wraps = rows.hasHeightForWidth()
        used_px = rows.totalHeightForWidth(self.width()) if wraps else rows.totalSizeHint().height()
        return used_px + rows.spacing()

    def _fit(self) -> None:
        """Take the height that the text needs. While work goes on, a little is kept to spare, so
        that the plots do not move up for a result and down again for its offers."""
        width_px, column = self.width() - 2 * _MARGIN_PX, self.parentWidget()
        self.advice.arrange(width_px)
        if self._document.dragging or column is None or not self.isVisible():
            return
        others_px = self._height_without_notes_px()
        notes_px = self.text.fit(width_px, column.height() - _ROOMY_PLOTS_PX - others_px)
        height_px = others_px + max(notes_px, _LEAST_LINES * self.fontMetrics().lineSpacing() + 4)
        spare = self._solver.final is None or self.minimumHeight() - height_px <= _SPARE_PX
        if self._solver.busy and spare:
            height_px = max(height_px, self.minimumHeight())
        self.setFixedHeight(min(height_px, max(column.height() - LEAST_PLOTS_PX - 4, others_px)))

    def showEvent(self, event: QShowEvent) -> None:
        if column := self.parentWidget():
            column.installEventFilter(self)
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.word.setStyleSheet("")  # a style sheet keeps the palette that it was set with
            self.refresh()
