"""Text, tables and pictures, laid out on A4. Whatever is given as text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF, QUrl
from PySide6.QtGui import QFont, QImage, QPageLayout, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from pgui.ui.kit import dialogs

_WIDTH_PX, _DOTS_PER_INCH = 660, 96
_GAP = "padding-left: 7px"
_LONGEST_UNBROKEN = 16
"""A longer cell, such as a port's name, may wrap, so that no column is pushed off the page."""
_MANY_COLUMNS = 10


def _plain(text: str) -> str:
    return escape(dialogs.for_window(text))


def _cell(value: object) -> str:
    text = f"{value:z.3f}" if isinstance(value, float) else "" if value is None else str(value)
    whole = "; white-space: pre" * (len(text) <= _LONGEST_UNBROKEN)
    return f"<td align='right' style='{_GAP}{whole}'>{escape(text)}</td>"


def _title(text: str) -> str:
    whole = "; white-space: pre" * (" " not in text)
    return f"<th align='right' style='{_GAP}{whole}'>{escape(text)}</th>"


class Pages:
    def __init__(self, title: str) -> None:
        self._title, self._document = title, QTextDocument()
        self._document.setDefaultFont(QFont(QApplication.font().family(), 8))
        self._parts = [f"<h1>{escape(title)}</h1>"]

    def heading(self, text: str, new_page: bool = False) -> None:
        style = " style='page-break-before: always'" * new_page
        self._parts.append(f"<h2{style}>{escape(text)}</h2>")

    def text(self, text: str, bold: bool = False) -> None:
        self._parts.append(f"<p><b>{_plain(text)}</b></p>" if bold else f"<p>{_plain(text)}</p>")

    def pairs(self, rows: Iterable[tuple[str, str]]) -> None:
        """Names and their texts. One with no text is left out."""
        cells = "".join(
            f"<tr><td width='110'><b>{escape(name)}</b></td><td>{_plain(text)}</td></tr>"
            for name, text in rows
            if text
        )
        if cells:
            self._parts.append(f"<table cellpadding='1'>{cells}</table>")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        size_pt = 6 if len(header) > _MANY_COLUMNS else 7
        head = "".join(map(_title, header))
        body = "".join(
            f"<tr{' bgcolor=#f0f1f3' * (number % 2)}>{''.join(map(_cell, row))}</tr>"
            for number, row in enumerate(rows)
        )
        self._parts.append(
            f"<table width='100%' cellspacing='0' style='font-size: {size_pt}pt; margin: 6px 0'>"
            f"<thead><tr>{head}</tr></thead>{body}</table>"
        )

    def picture(self, image: QImage) -> None:
        """Across the page."""
        name = f"plot:{len(self._parts)}"
        self._document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        height = _WIDTH_PX * image.height() // image.width()
        self._parts.append(f"<p><img src='{name}' width='{_WIDTH_PX}' height='{height}'></p>")

    def pdf(self) -> bytes:
        document, buffer = self._document, QBuffer()
        document.setHtml(f"<body style='color: black'>{''.join(self._parts)}</body>")
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self._title)
        writer.setResolution(_DOTS_PER_INCH)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF(16, 14, 16, 14), QPageLayout.Unit.Millimeter)
        document.documentLayout().setPaintDevice(writer)
        document.setPageSize(QSizeF(writer.width(), writer.height()))
        document.print_(writer)
        return bytes(buffer.data().data())
