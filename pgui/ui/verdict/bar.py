"""The verdict, always in sight. Its height is fixed, so the tabs under it never move."""

from __future__ import annotations

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from pgui.result import STATUS_LABELS, Result
from pgui.ui.kit import theme
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.verdict.marking import show_worst_place
from pgui.ui.verdict.notes import CHECK_COLOURS, Notes, warnings_of
from pgui.wording import main_figures

COMPLIANCE = "Compliance"
"""The name of the page with the whole table."""
_WORDS = {
    State.SOLVING: "… Solving",
    State.PREVIEW: "… Preview",
    State.STOPPED: "■ Stopped",
    State.FAILED: "✕ Not solved",
    "met": f"✓ {STATUS_LABELS['met']}",
    "check": "⚠ Met, check",
    "not met": f"✕ {STATUS_LABELS['not met']}",
}
_NOTE_LINES = 3
"""Enough for the gravest warning and the advice, which may take two."""
LEAST_PLOTS_PX = 160
_MARGIN_PX = 6


def _enlarged(label: QLabel, scale: float, bold: bool) -> QLabel:
    font = label.font()
    font.setPointSizeF(scale * font.pointSizeF())
    font.setBold(bold)
    label.setFont(font)
    return label


class _Line(QLabel):
    """One line of plain text, which ends in an ellipsis and never widens the window."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class VerdictBar(QWidget):
    """The state and the main figures; the worst row and the bound; then the warnings and notes.

    ``page_requested`` names a page to bring to the front.
    """

    export_requested = Signal()
    page_requested = Signal(str)

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.word = _enlarged(plain_label(wrap=False), 1.25, bold=True)
        self.word.setAccessibleName("Verdict")
        self.figures = _enlarged(_Line(), 1.4, bold=False)
        tip(
            self.figures,
            "G0 is the lowest gain in the mainlobe, and EIRP the lowest there with the strongest "
            "channel at full power. oSLL is the highest sidelobe, relative to G0.",
        )
        self.worst = button(
            "", "The requirement with the least to spare. A click shows where.", self._show_worst
        )
        self.worst.setFlat(True)
        self.worst.setMinimumWidth(1)
        self.status = _Line()
        self._divider = QFrame(frameShape=QFrame.Shape.VLine, frameShadow=QFrame.Shadow.Sunken)
        self.text = Notes(document, solver, in_full=False)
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
        self.advice = button(
            "Advice",
            "Search for nearby requests that are met, or that cost less gain.",
            solver.advise,
        )
        self.details = button(
            "Details",
            "Show the compliance table, with every warning and note in full.",
            lambda: self.page_requested.emit(COMPLIANCE),
        )
        self._lay_out()
        solver.updated.connect(self.refresh)
        self.refresh()

    def _lay_out(self) -> None:
        """Whatever its text, each button keeps its place."""
        headline, second = QHBoxLayout(), QHBoxLayout()
        metrics = self.word.fontMetrics()
        self.word.setFixedWidth(max(map(metrics.horizontalAdvance, _WORDS.values())) + 22)
        self.word.setFixedHeight(max(metrics.height() + 6, self.export.sizeHint().height()))
        self.details.setText("Details (9 notes)")
        width_px = max(each.sizeHint().width() for each in (self.details, self.export))
        for each in (self.details, self.export):
            each.setFixedWidth(width_px)
        self.stop.setFixedWidth(self.advice.sizeHint().width())
        headline.addWidget(self.word)
        headline.addSpacing(_MARGIN_PX)
        headline.addWidget(self.figures, 1)
        headline.addWidget(self.stop)
        headline.addWidget(self.export)
        second.addWidget(self.worst)
        second.addWidget(self._divider)
        second.addWidget(self.status, 1)
        for each in (self.further, self.advice, self.details):
            second.addWidget(each)
        self.text.setFixedHeight(_NOTE_LINES * self.text.fontMetrics().lineSpacing() + 4)
        rows = QVBoxLayout(self)
        rows.setContentsMargins(_MARGIN_PX, 4, _MARGIN_PX, 0)
        rows.setSpacing(2)
        for line in (headline, second):
            line.setSpacing(_MARGIN_PX)
            rows.addLayout(line)
        rows.addWidget(self.text)
        self.setFixedHeight(rows.sizeHint().height())

    def _stop_or_solve(self) -> None:
        (self._solver.stop if self._solver.busy else self._solver.solve_again)()

    def _show_worst(self) -> None:
        result = self._solver.final
        if result is not None and (row := result.worst_requirement) is not None:
            self.page_requested.emit(show_worst_place(self._solver, row) or COMPLIANCE)

    def _show_state(self, result: Result | None) -> None:
        """Each state has its own sign and words. Only "not met" is filled in."""
        ink, fill, edge = "palette(window-text)", "transparent", "transparent"
        if result is not None:
            ink = edge = theme.verdict_colour(self, result.met)
            if result.status == "check":
                ink = edge = CHECK_COLOURS[theme.is_dark(self)]
            if not result.met:
                ink, fill = "palette(base)", edge
        style = (
            f"color: {ink}; background: {fill}; border: 2px solid {edge}; border-radius: 4px; "
            "qproperty-alignment: AlignCenter"
        )
        if style != self.word.styleSheet():
            self.word.setStyleSheet(style)
        self.word.setText(_WORDS.get(result.status if result else self._solver.state, ""))
        tip(self.word, STATUS_LABELS[result.status] if result else "")

    def _rough_result(self) -> Result | None:
        """The preview in a drag, or the best so far of a long solve."""
        solver, frame = self._solver, self._solver.frame
        if frame is None:
            return None
        if solver.state is State.PREVIEW:
            return frame.result
        is_current = solver.state is State.SOLVING and frame.design == self._document.design
        return frame.best if is_current else None

    def _status(self, rough: Result | None) -> str:
        solver = self._solver
        if solver.state is State.PREVIEW and rough is not None:
            return "A quick look. Let go for the full solve."
        if solver.state in (State.SOLVING, State.PREVIEW):
            return f"{solver.progress.stage}…" + " These figures are the best so far." * bool(rough)
        if solver.final is None or solver.bound is None:
            return ""
        return solver.bound.short_text.removesuffix(solver.bound.note).strip()

    def _show_worst_row(self, result: Result | None) -> None:
        row = result.worst_requirement if result else None
        self.worst.setVisible(row is not None)
        if result is not None and row is not None:
            others = sum(not each.met for each in result.requirements) - 1
            more = f", and {others} more" * (others > 0)
            self.worst.setText(f"{'✓' if row.met else '✕'} {row}{more}".replace("&", "&&"))
            font = self.worst.font()
            font.setBold(not row.met)
            self.worst.setFont(font)

    def _details_text(self, result: Result | None) -> str:
        if warnings := len(warnings_of(self._document, self._solver)):
            return f"Details (⚠ {warnings})"
        notes = len(result.notes) if result else 0
        return "Details" + f" ({notes} note{'s' * (notes > 1)})" * bool(notes)

    def refresh(self) -> None:
        solver, result = self._solver, self._solver.final
        rough = None if result else self._rough_result()
        self._show_state(result)
        self._show_worst_row(result)
        figures = main_figures(result) if result else main_figures(rough, "≈ ") if rough else []
        self.figures.setText("     ".join(figures))
        self.status.setText(status := self._status(rough))
        tip(self.status, status)
        self._divider.setVisible(bool(status) and not self.worst.isHidden())
        self.details.setText(self._details_text(result))
        self.stop.setText("Stop" if solver.busy or solver.state is State.PREVIEW else "Solve")
        self.export.setEnabled(result is not None)
        self.further.setVisible(solver.can_search_further)
        self.advice.setEnabled(bool(result and result.might_do_better and not solver.advising))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.word.setStyleSheet("")  # a style sheet keeps the palette that it was set with
            self.refresh()
