"""Rows, columns and forms, with the window's spacing."""

from __future__ import annotations

from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)


def row(*items: QWidget | str | None) -> QWidget:
    """Side by side. A string labels the next widget, and None takes up the spare room."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for item, following in zip(items, (*items[1:], None), strict=True):
        if item is None:
            layout.addStretch()
        elif isinstance(item, str):
            layout.addWidget(label := QLabel(item))
            if isinstance(following, QWidget):
                label.setBuddy(following)
        else:
            layout.addWidget(item)
    return holder


def column(
    holder: QWidget, *widgets: QWidget, margin: int = 0, grows: QWidget | None = None
) -> QVBoxLayout:
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is grows))
    return layout


def form(holder: QWidget) -> QFormLayout:
    layout = QFormLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(4)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout
