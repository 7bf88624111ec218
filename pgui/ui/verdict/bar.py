"""The verdict, always in sight, with what to do about it. Its height never changes."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QFrame, QGridLayout, QPlainTextEdit, QSizePolicy, QWidget

from pgui.result import Result
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.widgets import button, plain_label, row, tip
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State

_WORDS = {
    State.SOLVING: "… Solving",
    State.PREVIEW: "… Preview",
    State.STOPPED: "■ Stopped",
    State.FAILED: "✕ Not solved",
}


def figures_of(result: Result, about: str = "") -> str:
    text = f"G0 {about}{result.g0_dbi:.2f} dBi"
    if result.sll_db is not None:
        text += f"     oSLL {about}{result.sll_db:.2f} dB"
    if result.design.hardware.objective == "eirp" and result.eirp_dbm is not None:
        text += f"     EIRP {about}{result.eirp_dbm:.2f} dBm"
    return text


def facts_of(result: Result) -> list[str]:
    """What the figures mean, and the lesser ones."""
    facts = [result.gain_label[0].upper() + result.gain_label[1:]]
    if result.loaded_from:
        facts.append(f"weights from {result.loaded_from}")
    if result.ideal is not None:
        facts.append(f"quantized (ideal: {result.ideal.g0_dbi:.2f} dBi)")
    facts.append(f"taper loss {result.taper_loss_db:.1f} dB")
    if result.efficiency_loss_db > 0.005:
        facts.append(f"efficiency loses {result.efficiency_loss_db:.2f} dB more")
    return facts + [f"keep-out {n} at {db:.1f} dB" for n, db in enumerate(result.keep_out_db, 1)]


class VerdictBar(QWidget):
    export_requested = Signal()

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver, self._notice = document, solver, ""
        self.word, self.figures = plain_label(wrap=False), plain_label(wrap=False)
        for label in (self.word, self.figures):
            font = label.font()
            font.setPointSizeF(1.4 * font.pointSizeF())
            font.setBold(label is self.word)
            label.setFont(font)
        self.word.setFixedWidth(self.word.fontMetrics().horizontalAdvance("✕ Not solved "))
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        tip(
            self.figures,
            "G0 is the lowest gain in the mainlobe. oSLL is the highest sidelobe, relative "
            "to G0. Both are checked between the solver's samples.",
        )
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName("Notes on the result")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.viewport().setAutoFillBackground(False)
        self.text.setBackgroundRole(QPalette.ColorRole.Window)
        self.text.document().setDocumentMargin(1)
        self.stop = button("Stop", "Stop solving (Esc), or solve again (F5).", self._stop_or_solve)
        self.export = button(
            "Export weights…",
            "Save the finished weights as CSV (Ctrl+E).",
            self.export_requested.emit,
        )
        self.offers = [
            button(
                "",
                "Apply this request, which has been solved and met.",
                partial(self._accept, n),
            )
            for n in range(2)
        ]
        self.further = button(
            "Search further", "Try more starts. Undo goes back.", solver.search_further
        )
        actions = QWidget()
        stack = QGridLayout(actions)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(2)
        stack.addWidget(self.further, 0, 0, Qt.AlignmentFlag.AlignTop)
        for number, offer in enumerate(self.offers):
            stack.addWidget(offer, number, 1, Qt.AlignmentFlag.AlignTop)
        height = max(
            3 * self.fontMetrics().lineSpacing() + 8, 2 * self.stop.sizeHint().height() + 2
        )
        lower = row(self.text, actions)
        lower.setFixedHeight(height)
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 0)
        grid.setVerticalSpacing(2)
        for place, widget in enumerate((self.word, self.figures, self.stop, self.export)):
            grid.addWidget(widget, 0, place)
        grid.setColumnStretch(1, 1)
        grid.addWidget(lower, 1, 0, 1, 4)
        solver.updated.connect(self.refresh)
        document.changed.connect(lambda: self.notify(""))
        document.refused.connect(lambda reason: self.notify(f"✕ Not applied. {reason}"))
        self.refresh()

    def notify(self, text: str) -> None:
        """A line over the notes, until the design next changes."""
        if text != self._notice:
            self._notice = text
            self.refresh()

    def _stop_or_solve(self) -> None:
        (self._solver.stop if self._solver.busy else self._solver.solve_again)()

    def _accept(self, number: int) -> None:
        offer = self._solver.offers[number]
        self._document.edit(offer.label, lambda _: offer.design)

    def _lines(self, result: Result | None) -> list[str]:
        solver = self._solver
        if solver.state is State.FAILED:
            return [solver.failure]
        if solver.state is State.STOPPED:
            return ["What is drawn is unfinished, and cannot be exported. Solve to finish it."]
        if solver.state is State.PREVIEW and not solver.progress.stage.startswith("Compiling"):
            return ["A quick look. Let go for the full solve."]
        if result is None:
            return [f"{solver.progress.stage}…"]
        warnings = [
            *result.warnings,
            *solver.notes,
        ]
        facts = ", ".join(facts_of(result)) + "."
        first = f"{solver.bound or ''} {facts}".strip()
        working = [f"{solver.progress.stage}…"] if solver.busy and not result.met else []
        return [first, *(f"⚠ {warning}" for warning in warnings), *working]

    def refresh(self) -> None:
        solver, result = self._solver, self._solver.final
        palette, word = QPalette(), _WORDS.get(solver.state, "")
        if result is not None:
            word = "✓ Met" if result.met else "✕ Not met"
            colour = theme.verdict_colour(self, result.met)
            palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
        self.word.setPalette(palette)
        self.word.setText(word)
        rough = solver.frame and solver.state is State.PREVIEW and solver.frame.result
        self.figures.setText(
            figures_of(result) if result else figures_of(rough, "≈ ") if rough else ""
        )
        text = dialogs.for_window("\n".join(filter(None, [self._notice, *self._lines(result)])))
        if text != self.text.toPlainText():
            self.text.setPlainText(text)
        self.stop.setText("Stop" if solver.busy or solver.state is State.PREVIEW else "Solve")
        self.export.setEnabled(result is not None)
        self.further.setVisible(solver.can_search_further)
        for number, offer in enumerate(self.offers):
            offer.setVisible(number < len(solver.offers))
            offer.setText(str(solver.offers[number]) if number < len(solver.offers) else "")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()
