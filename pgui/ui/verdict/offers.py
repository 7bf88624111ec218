"""The requests that were found to do better, as buttons, and the progress of the search."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QProgressBar, QPushButton, QWidget

from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver

_GAP_PX = 6


class Offers(QWidget):
    """Its parts wrap into rows, so that no label is cut short."""

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self._document, self._solver = document, solver
        self.buttons: list[QPushButton] = []
        self.status = plain_label(wrap=False)
        self.status.setParent(self)
        self.bar = QProgressBar(self, textVisible=False)
        self.bar.setAccessibleName("Progress of the search for better requests")
        self.bar.setFixedSize(90, 10)
        self._row_px = QPushButton("Apply").sizeHint().height()

    def _accept(self, number: int) -> None:
        offer = self._solver.offers[number]
        self._document.edit(offer.label, lambda _: offer.design)

    def refresh(self) -> None:
        offers, progress = self._solver.offers, self._solver.advising
        while len(self.buttons) < len(offers):
            about = "Apply this request, which has been solved and met. Undo goes back."
            self.buttons.append(button("", about, partial(self._accept, len(self.buttons))))
            self.buttons[-1].setParent(self)
        for number, each in enumerate(self.buttons):
            each.setVisible(number < len(offers))
            each.setText(str(offers[number]) if number < len(offers) else "")
        self.status.setText(f"{progress.stage}…" if progress else self._solver.no_advice)
        self.status.setVisible(bool(self.status.text()))
        self.bar.setVisible(progress is not None)
        self.bar.setValue(round(100 * (progress.fraction or 0)) if progress else 0)

    def arrange(self, width_px: int) -> None:
        x, y = 0, 0
        shown = [part for part in (*self.buttons, self.bar, self.status) if not part.isHidden()]
        for part in shown:
            size = part.sizeHint().boundedTo(part.maximumSize())
            if x and x + size.width() > width_px:
                x, y = 0, y + self._row_px + 2
            part.setGeometry(
                x, y + (self._row_px - size.height()) // 2, size.width(), size.height()
            )
            x += size.width() + _GAP_PX
        self.setFixedHeight(y + self._row_px if shown else 0)
