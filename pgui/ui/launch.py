"""Start the application."""

from __future__ import annotations

import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from pgui.common import InputError
from pgui.ui.kit.system import require_qt_libraries

if TYPE_CHECKING:
    from pgui.ui.window import MainWindow


def open_window(path: Path | None = None) -> MainWindow:
    require_qt_libraries()
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(f"Qt cannot be loaded: {error}. Install what it names.") from None
    from pgui.ui.kit import dialogs
    from pgui.ui.window import MainWindow

    application = QApplication.instance() or QApplication(sys.argv[:1])
    application.setApplicationName("pgui")
    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: dialogs.show_unexpected(window, error)
    window.show()
    if path is not None:
        window.files.open_path(path)
    window.files.offer_recovery()
    return window


def launch(path: Path | None) -> int:
    window = open_window(path)
    from PySide6.QtWidgets import QApplication

    signal.signal(signal.SIGINT, lambda *_: window.close())
    try:
        return QApplication.exec()
    finally:
        window.shut_down()
