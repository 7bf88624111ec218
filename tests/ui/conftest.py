import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from pgui.ui.kit import dialogs
from pgui.ui.state.worker import Runner
from pgui.ui.window import MainWindow

pytest.register_assert_rewrite("tests.ui.monkey")


class User:
    """Stands in for the person at the window: answers its questions, and keeps its messages."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.windows = qtbot, []
        self.paths, self.answer, self.questions, self.messages = [], "Discard", [], []
        monkeypatch.setattr(dialogs, "ask_paths", lambda *_: self.paths)
        monkeypatch.setattr(dialogs, "choose", self._choose)
        monkeypatch.setattr(
            dialogs, "show_message", lambda _, __, text, *___: self.messages.append(text)
        )
        monkeypatch.setattr(dialogs, "show_unexpected", self._fail)

    def _choose(self, _parent, _title, text, *choices):
        self.questions.append(text)
        return self.answer if self.answer in choices else None

    def _fail(self, _parent, error):
        raise error

    def open(self, wait=True):
        window = MainWindow()
        self.windows.append(window)
        window.show()
        window.activateWindow()
        if wait:
            self.qtbot.waitUntil(lambda: window.solver.final is not None, timeout=120_000)
            self.settle(window)
        return window

    def settle(self, window):
        runners = window.findChildren(Runner)
        self.qtbot.waitUntil(lambda: not any(runner.busy for runner in runners), timeout=120_000)
        return window.solver.final

    def menu(self, window, name, path=None):
        self.paths = [path] if path else []
        window.menus.actions[name].trigger()

    def mouse(self, pane, kind, x, y):
        """A mouse event at data coordinates of a plot."""
        place = pane.viewportTransform().map(pane.item.vb.mapViewToScene(QPointF(x, y)))
        left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
        event, button, held = {
            "hover": (QEvent.Type.MouseMove, none, none),
            "press": (QEvent.Type.MouseButtonPress, left, left),
            "move": (QEvent.Type.MouseMove, none, left),
            "release": (QEvent.Type.MouseButtonRelease, left, none),
        }[kind]
        on_screen = pane.viewport().mapToGlobal(place)
        self.qtbot.wait(20)  # pyqtgraph drops moves that come faster
        QApplication.sendEvent(
            pane.viewport(),
            QMouseEvent(event, place, on_screen, button, held, Qt.KeyboardModifier.NoModifier),
        )

    def drag(self, pane, start, end):
        self.mouse(pane, "hover", *start)
        self.mouse(pane, "press", *start)
        self.mouse(pane, "move", (start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        self.mouse(pane, "move", *end)
        self.mouse(pane, "release", *end)

    def dispose(self, window):
        window.shut_down(discard=True)
        window.hide()
        window.deleteLater()
        self.windows.remove(window)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    monkeypatch.setenv("PGUI_HOME", str(tmp_path / "home"))
    user = User(qtbot, monkeypatch)
    yield user
    for window in user.windows[:]:
        user.dispose(window)


@pytest.fixture
def window(user):
    return user.open()
