"""What the panels share."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from pgui.ui.state.document import Document


class Panel(QWidget):
    """Controls that mirror the document, and return to it when an edit is refused."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document

    def follow(self) -> None:
        """Call once the controls exist."""
        self.document.changed.connect(self.refresh)
        self.document.refused.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError
