"""Questions and messages. Users' text is always shown as plain text."""

from __future__ import annotations

import platform
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox, QWidget

import pgui
from pgui.common import InputError

_Button = QMessageBox.StandardButton


def for_window(message: str) -> str:
    """A message without its hints at command-line flags."""
    return re.sub(r" \(--[^()]+\)", "", message)


def _box(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, title, for_window(text), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def show_message(parent: QWidget, title: str, text: str, warning: bool = True) -> None:
    icon = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information
    box = _box(parent, icon, title, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def show_unexpected(parent: QWidget, error: BaseException) -> None:
    """A fault of ours, with details to copy. It does not block the window."""
    details = (
        f"pgui {pgui.__version__}, Python {platform.python_version()}, {platform.platform()}\n"
    )
    details += "".join(traceback.format_exception(error))
    if any(box.isVisible() for box in parent.findChildren(QMessageBox, "unexpected")):
        return
    text = f"Something went wrong that should not have: {error}\n\nYour design is still open."
    box = _box(parent, QMessageBox.Icon.Critical, "Unexpected error", text)
    box.setObjectName("unexpected")
    box.setDetailedText(details)
    copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    box.setEscapeButton(box.addButton(_Button.Close))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setModal(False)
    box.show()


def show_error(parent: QWidget, title: str, error: Exception) -> None:
    if isinstance(error, InputError):
        show_message(parent, title, str(error))
    else:
        show_unexpected(parent, error)


@contextmanager
def reporting(parent: QWidget, title: str) -> Iterator[None]:
    """Bad input ends the block with a message."""
    try:
        yield
    except InputError as error:
        show_error(parent, title, error)


def choose(parent: QWidget, title: str, text: str, *choices: str) -> str | None:
    """One of ``choices``, or None for Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.addButton(_Button.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    picked = [
        c for c, button in zip(choices, buttons, strict=True) if box.clickedButton() is button
    ]
    box.deleteLater()
    return picked[0] if picked else None


def ask_number(parent: QWidget, title: str, label: str, most: int) -> int | None:
    value, accepted = QInputDialog.getInt(parent, title, label, 1, 1, most)
    return value if accepted else None


def ask_frequency(parent: QWidget, usual_hz: float | None) -> float | None:
    label = "The positions are lengths. At which frequency, in GHz?"
    ghz, accepted = QInputDialog.getDouble(
        parent, "Frequency", label, (usual_hz or 3.5e9) / 1e9, 1e-4, 1e4, 6
    )
    return ghz * 1e9 if accepted else None


class _Folder:
    last = ""


def ask_paths(
    parent: QWidget, title: str, mode: QFileDialog.FileMode, filters: str, name: str = ""
) -> list[Path]:
    """With a ``name``, a file to save; a name typed without a suffix gets the filter's."""
    dialog = QFileDialog(parent, title, _Folder.last, filters)
    dialog.setFileMode(mode)
    if name:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(name)
        dialog.setDefaultSuffix(Path(name).suffix)
        dialog.filterSelected.connect(
            lambda text: dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", text)[0])
        )
    paths = [Path(text) for text in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        _Folder.last = str(paths[0].parent)
    return paths


def ask_open(
    parent: QWidget, title: str, filters: str = "Tables (*.csv *.txt *.tab)"
) -> Path | None:
    mode = QFileDialog.FileMode.ExistingFile
    return next(iter(ask_paths(parent, title, mode, f"{filters};;All files (*)")), None)


def ask_save(parent: QWidget, title: str, name: str, filters: str = "CSV (*.csv)") -> Path | None:
    return next(iter(ask_paths(parent, title, QFileDialog.FileMode.AnyFile, filters, name)), None)
