"""Labels, buttons and tooltips."""

from __future__ import annotations

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QLabel,
    QPushButton,
    QWidget,
)


def tip(widget: QWidget, text: str) -> None:
    """A tooltip that wraps, and that a screen reader can find."""
    widget.setToolTip(f"<p>{html.escape(text)}</p>" if text else "")
    widget.setAccessibleDescription(text)


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def button(text: str, about: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    tip(widget, about)
    widget.clicked.connect(lambda: action())
    return widget
