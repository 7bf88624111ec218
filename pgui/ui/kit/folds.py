"""Parts of the window that stay out of sight, and unbuilt, until they are wanted."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QStyle,
    QStyleOptionToolButton,
    QToolButton,
    QWidget,
)

from pgui.ui.kit.layouts import column


class Lazy(QWidget):
    """Holds a widget that is built when it is first needed, so that the window opens fast."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build, self._layout = build, column(self)
        self.built: QWidget | None = None

    @property
    def content(self) -> Any:
        if self.built is None:
            self.built = self._build()
            self._layout.addWidget(self.built)
        return self.built

    def showEvent(self, event: QShowEvent) -> None:
        try:
            self.content.show()
        except Exception:  # left to PySide, an error in this handler ends the process
            sys.excepthook(*sys.exc_info())


class _Heading(QToolButton):
    def initStyleOption(self, option: QStyleOptionToolButton) -> None:
        """Its arrow shows that it is open, so it need not look pressed."""
        super().initStyleOption(option)
        option.state &= ~QStyle.StateFlag.State_On


class Fold(QWidget):
    """A heading that opens and closes its section."""

    def __init__(self, title: str, build: Callable[[], QWidget], is_open: bool = False) -> None:
        super().__init__()
        self.title, self.body = title, Lazy(build)
        self.heading = _Heading(self, autoRaise=True)
        self.heading.setCheckable(True)
        self.heading.setText(title)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.body.setContentsMargins(8, 0, 2, 4)
        column(self, self.heading, self.body)
        self.heading.toggled.connect(self._open)
        self.heading.setChecked(is_open)
        self._open(is_open)

    def _open(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.body.setVisible(is_open)

    def set_in_use(self, in_use: bool) -> None:
        """Show that a closed section holds something other than its defaults."""
        self.heading.setText(f"{self.title} (set)" if in_use else self.title)
