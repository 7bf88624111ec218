"""Colours, light and dark."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QStyleOption, QWidget

# Mid-tones, which stand out on white and on near-black alike.
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = (
    "#2b83e0",
    "#e08214",
    "#22a05a",
    "#e04b48",
    "#a566d4",
    "#8a8f98",
)
SERIES = (BLUE, ORANGE, GREEN, RED, PURPLE, "#16a8b0", "#d45fa6", "#a09020")
THEMES = ("system", "light", "dark")


def _is_dark(colours: QPalette) -> bool:
    return colours.color(QPalette.ColorRole.Base).lightness() < 128


def is_dark(widget: QWidget) -> bool:
    return _is_dark(widget.palette())


def verdict_colour(widget: QWidget, met: bool) -> str:
    return (("#b3261e", "#14733c"), ("#ff8a80", "#6fdc9a"))[is_dark(widget)][met]


def palette(dark: bool) -> QPalette:
    window, base, text = (
        ("#2d3036", "#1d1f23", "#e6e8eb") if dark else ("#f0f1f3", "#ffffff", "#1b1d21")
    )
    colours, role = QPalette(QColor(window), QColor(window)), QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase), base),
        ((role.AlternateBase,), window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), text),
        ((role.Highlight, role.Link, role.Accent), BLUE),
        ((role.HighlightedText,), "#ffffff"),
        ((role.PlaceholderText,), GREY),
    ):
        for each in roles:
            colours.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText, role.Highlight, role.Accent):
        colours.setColor(QPalette.ColorGroup.Disabled, each, QColor(GREY))
    return colours


class _Style(QProxyStyle):
    """Fusion outlines a check box darker than the window, which cannot be seen in the dark."""

    _BOXES = (
        QStyle.PrimitiveElement.PE_IndicatorCheckBox,
        QStyle.PrimitiveElement.PE_IndicatorItemViewItemCheck,
    )

    def drawPrimitive(
        self,
        element: QStyle.PrimitiveElement,
        option: QStyleOption,
        painter: QPainter,
        widget: QWidget | None = None,
    ) -> None:
        super().drawPrimitive(element, option, painter, widget)
        if element in self._BOXES and _is_dark(option.palette):
            painter.save()
            painter.setPen(option.palette.color(QPalette.ColorRole.Text).darker(135))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))
            painter.restore()


def apply_theme(name: str) -> None:
    if not isinstance(QApplication.style(), _Style):
        QApplication.setStyle(_Style("Fusion"))
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QApplication.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    QApplication.setPalette(palette(name == "dark") if name in schemes else QPalette())
