"""Let one widget fill its window, and return, without taking it out of its place."""

from __future__ import annotations

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QTabWidget, QWidget


class Enlarger(QObject):
    """It hides all else between the widget and the window, so a plot keeps following the solver.

    ``changed`` tells whether a widget now fills the window.
    """

    changed = Signal(bool)

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.enlarged: QWidget | None = None
        self._hidden: list[QWidget] = []
        self._sizes: list[tuple[QSplitter, list[int]]] = []

    def toggle(self, widget: QWidget) -> None:
        if self.enlarged is None:
            self._enlarge(widget)
        else:
            self.restore()

    def _enlarge(self, widget: QWidget) -> None:
        central = self._window.centralWidget()
        if central is None or not (widget.isVisible() and central.isAncestorOf(widget)):
            return
        self.enlarged = inner = widget
        while inner is not central and (outer := inner.parentWidget()) is not None:
            if isinstance(outer, QSplitter):
                self._sizes.append((outer, outer.sizes()))
            self._hidden += _shown_beside(inner, outer)
            inner = outer
        for other in self._hidden:
            other.hide()
        widget.setFocus()
        self.changed.emit(True)

    def restore(self) -> None:
        if self.enlarged is None:
            return
        for other in self._hidden:
            other.show()
        for splitter, sizes in reversed(self._sizes):
            splitter.setSizes(sizes)
        self.enlarged, self._hidden, self._sizes = None, [], []
        self.changed.emit(False)


def _shown_beside(inner: QWidget, outer: QWidget) -> list[QWidget]:
    """A splitter looks after its own handles, and a stack after its other pages."""
    others: list[QWidget | None]
    if isinstance(outer, QSplitter):
        others = [outer.widget(index) for index in range(outer.count())]
    elif isinstance(outer, QTabWidget):
        others = [outer.tabBar()]
    elif isinstance(outer, QStackedWidget):
        others = []
    else:
        others = [*outer.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)]
    shown = [other for other in others if other and other.isVisible() and not other.isWindow()]
    return [other for other in shown if other is not inner]
