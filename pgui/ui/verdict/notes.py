"""The text under the headline: a refused edit, every warning in full, and the lesser figures."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextOption
from PySide6.QtWidgets import QFrame, QSizePolicy, QTextEdit

from pgui.ui.kit import dialogs

_REFUSAL_FILL = "#b3261e"
"""White can be read on it, and it stands out in a light and a dark window."""
_FONT_SCALES = (1.0, 0.9, 0.8)
"""Tried in turn where the text would take too much from the plots."""


def _plain(text: str) -> str:
    return html.escape(dialogs.for_window(text)).replace("\n", "<br>")


class Notes(QTextEdit):
    """Its owner gives it the height that ``fit`` asks for, so there is nothing to scroll."""

    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName("Notes on the result")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(1)
        self.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._html = ""

    def show_text(
        self, refusal: str, warnings: Sequence[str], lines: Sequence[str], mark_colour: str
    ) -> None:
        blocks = [
            f"<div><b style='color: {mark_colour}'>⚠</b> {_plain(warning)}</div>"
            for warning in warnings
        ]
        blocks += [f"<div>{_plain(line)}</div>" for line in lines]
        if refusal:
            blocks.insert(
                0,
                f"<table width='100%' cellspacing='0' cellpadding='3' bgcolor='{_REFUSAL_FILL}'>"
                "<tr><td style='color: white'><b>✕ Not applied: the design is as it was.</b> "
                f"{_plain(refusal)}</td></tr></table>",
            )
        if (text := "".join(blocks)) != self._html:
            self._html = text
            self.setHtml(text)

    def fit(self, width_px: int, room_px: int) -> int:
        """Take the largest type that fits in the room, or the smallest. Gives the height."""
        measured, font = self.document().clone(), self.font()
        full_size = font.pointSizeF()
        for scale in _FONT_SCALES:
            font.setPointSizeF(scale * full_size)
            measured.setDefaultFont(font)
            measured.setTextWidth(width_px)
            if (height_px := math.ceil(measured.size().height())) <= room_px:
                break
        if font != self.document().defaultFont():
            self.document().setDefaultFont(font)
        return height_px
