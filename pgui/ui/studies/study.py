"""What the study tabs share: run, progress, cancel, and an export that is never stale."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar, QWidget

from pgui.common import InputError, Progress, Steps
from pgui.design import Design
from pgui.formats import files
from pgui.ui.kit import dialogs
from pgui.ui.kit.widgets import button, column, plain_label, row
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner


class Study(QWidget):
    file_name = "study.csv"

    def __init__(self, document: Document, action: str, about: str) -> None:
        super().__init__()
        self.document, self.runner = document, Runner(self)
        self.run = button(action, about, self.start)
        self.cancel = button("Cancel", "Stop this study.", self.stop)
        self.export = button("Export CSV…", "Save the finished study.", self._export)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedWidth(110)
        self.status = plain_label(about)
        self._subject: object = None
        self._complete, self._said = False, about
        document.changed.connect(self._refresh)

    def lay_out(self, controls: list[QWidget], body: QWidget, *buttons: QWidget) -> None:
        actions = row(self.run, self.cancel, self.bar, self.status, *buttons, self.export)
        actions.layout().setStretch(3, 1)  # type: ignore[union-attr]
        column(self, *controls, actions, body, margin=6, grows=body)
        self._refresh()

    def subject(self, design: Design) -> object:
        """What the study's results depend on."""
        return design

    @property
    def current(self) -> bool:
        return self._complete and self._subject == self.subject(self.document.design)

    def start(self) -> None:
        raise NotImplementedError

    def table(self) -> bytes:
        raise NotImplementedError

    def progressed(self, progress: Progress) -> None:
        """Draw a partial result, if the progress holds one."""

    def launch(self, work: Callable[[], Steps[Any]], finished: Callable[[Any], str]) -> None:
        """``finished`` draws the result, and returns a sentence about it."""

        def done(value: object) -> None:
            self._complete = True
            self.say(finished(value))

        self._subject, self._complete = self.subject(self.document.design), False
        self.bar.setValue(0)
        self.runner.submit(Job(work, done, self._failed, self._progressed))
        self.say("Starting…")

    def stop(self) -> None:
        if self.runner.busy:
            self.runner.cancel()
            self.say("Cancelled. What is drawn is unfinished.")

    def say(self, text: str) -> None:
        self._said = dialogs.for_window(text)
        self._refresh()

    def _progressed(self, progress: Progress) -> None:
        if progress.fraction is not None:
            self.bar.setValue(round(100 * progress.fraction))
        self.say(f"{progress.stage}…")
        self.progressed(progress)

    def _failed(self, error: Exception) -> None:
        self.say(f"✕ {error}")
        if not isinstance(error, InputError):
            dialogs.show_unexpected(self, error)

    def _refresh(self) -> None:
        busy, stale = self.runner.busy, self._complete and not self.current
        self.status.setText(
            "⚠ The design has changed since. Run it again." if stale else self._said
        )
        self.run.setEnabled(not busy)
        self.cancel.setVisible(busy)
        self.bar.setVisible(busy)
        self.export.setEnabled(self.current)

    def may_export(self) -> bool:
        return self.current

    def _export(self) -> None:
        if self.may_export() and (path := dialogs.ask_save(self, "Export", self.file_name)):
            with dialogs.reporting(self, "Export"):
                files.write_bytes(path, self.table())
