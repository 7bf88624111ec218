"""What the study tabs share: run, progress, cancel, a saved record, and an export that is never
stale."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QProgressBar, QWidget

from pgui.common import Complex, InputError, Progress, Steps, list_some
from pgui.formats import files
from pgui.formats.storage.saved import SavedDesign
from pgui.studies.saving.records import Record
from pgui.ui.kit import dialogs
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner


class Study(QWidget):
    """It shows the document's record of its ``kind``, a field of ``Studies``, whether that was just
    run or came with a file. ``outcome`` is that record with its figures, once they are drawn."""

    kind = ""
    file_name = "study.csv"

    def __init__(self, document: Document, action: str, about: str) -> None:
        super().__init__()
        self.document, self.runner = document, Runner(self)
        self.run = button(action, about, self.start)
        self.cancel = button("Cancel", "Stop this study.", self.stop)
        self.export = button("Export CSV…", "Save the finished study.", self._export)
        self.forget = button("Clear", "Take this study out of the design.", self._forget)
        self.go_back = button(
            "Load its request", "Go back to the request that this study was run for.", self._go_back
        )
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setFixedWidth(110)
        self.status = plain_label(about)
        self.record: Record | None = None
        self.outcome: Any = None
        self._about = self._said = about
        self._openings = document.openings
        document.changed.connect(self.refresh)
        document.studies_changed.connect(self._follow_document)

    def lay_out(self, controls: list[QWidget], body: QWidget, *buttons: QWidget) -> None:
        """The last step of a tab's set-up."""
        last = self.go_back, *buttons, self.forget, self.export
        actions = row(self.run, self.cancel, self.bar, self.status, *last)
        actions.layout().setStretch(3, 1)  # type: ignore[union-attr]
        column(self, *controls, actions, body, margin=6, grows=body)
        self._follow_document()
        self.refresh()

    def start(self) -> None:
        """Read the controls, and :meth:`launch` the work."""
        raise NotImplementedError

    def present(self, record: Any, outcome: Any) -> None:
        """Draw a finished study and set the controls to it. With None for both, draw nothing."""
        raise NotImplementedError

    def table(self) -> bytes:
        raise NotImplementedError

    def progressed(self, progress: Progress) -> None:
        """Draw a partial result, if the progress holds one."""

    def finished_weights(self) -> Complex | None:
        """The open design's weights, for a study that depends on them."""
        return None

    @property
    def differences(self) -> list[str]:
        """In what the open design differs from the one that the study in sight was run for."""
        if self.record is None or self.outcome is None:
            return []
        return self.record.differences(self.document.design, self.finished_weights())

    @property
    def current(self) -> bool:
        return self.outcome is not None and not self.differences

    def launch(
        self, work: Callable[[], Steps[Record]], then: Callable[[], object] | None = None
    ) -> None:
        """The last study stays in the design until ``work`` has given a new one."""

        def steps() -> Steps[tuple[Record, Any]]:
            record = yield from work()
            return record, (yield from record.outcome_steps())

        def done(found: tuple[Record, Any]) -> None:
            self._show(*found)
            self.document.keep(self.document.studies.keeping(found[0]))
            if then is not None:
                then()

        self._submit(steps, done)

    def _submit(self, work: Callable[[], Steps[Any]], done: Callable[[Any], object]) -> None:
        self._show(self.record, None)
        self.bar.setValue(0)
        self.runner.submit(Job(work, done, self._failed, self._progressed))
        self.say("Starting…")

    def _show(self, record: Record | None, outcome: Any) -> None:
        self.record, self.outcome = record, outcome
        self.present(None if outcome is None else record, outcome)
        self.say(self._about if outcome is None else str(outcome))

    def _follow_document(self) -> None:
        record = self.document.studies.records.get(self.kind)
        if record is self.record and self._openings == self.document.openings:
            return
        self._openings = self.document.openings
        self.runner.cancel()
        self._show(record, None)
        if record is not None:
            self._submit(record.outcome_steps, lambda outcome: self._show(record, outcome))

    def _fall_back(self, reason: str) -> None:
        """After work that did not finish, show the study that the design still holds."""
        outcome = self.record and self.record.known
        self._show(self.record, outcome)
        self.say(reason + " The last finished study is shown." * (outcome is not None))

    def stop(self) -> None:
        if self.runner.busy:
            self.runner.cancel()
            self._fall_back("Cancelled.")

    def say(self, text: str) -> None:
        self._said = dialogs.for_window(text)
        self.refresh()

    def _progressed(self, progress: Progress) -> None:
        if progress.fraction is not None:
            self.bar.setValue(round(100 * progress.fraction))
        self.say(f"{progress.stage}…")
        self.progressed(progress)

    def _failed(self, error: Exception) -> None:
        self._fall_back(f"✕ {error}")
        if not isinstance(error, InputError):
            dialogs.show_unexpected(self, error)

    def refresh(self) -> None:
        busy, changed, text = self.runner.busy, self.differences, self._said
        if changed:
            stale = f"⚠ The design has changed since ({list_some(changed)}). Run it again."
            text = stale if text == dialogs.for_window(str(self.outcome)) else f"{text} {stale}"
        self.status.setText(text)
        font = self.status.font()
        font.setBold(bool(changed))
        self.status.setFont(font)
        tip(self.status, f"Run for: {self.record.request_text}" if self.record else "")
        self.run.setEnabled(not busy)
        self.cancel.setVisible(busy)
        self.bar.setVisible(busy)
        self.go_back.setVisible(bool(changed))
        self.forget.setVisible(self.record is not None and not busy)
        self.export.setEnabled(self.outcome is not None and not changed)

    def _forget(self) -> None:
        self.document.keep(self.document.studies.without(self.kind))

    def _go_back(self) -> None:
        if self.record is not None:
            self.document.push("Load a study's request", self.state_of(self.record))

    def state_of(self, record: Any) -> SavedDesign:
        """What makes this record current."""
        return SavedDesign(record.design)

    def may_export(self) -> bool:
        return self.current

    def save_table(self, name: str, table: Callable[[], bytes]) -> None:
        outcome = self.outcome
        if (path := dialogs.ask_save(self, "Export", name)) and outcome is self.outcome:
            with dialogs.reporting(self, "Export"):
                files.write_bytes(path, table())

    def _export(self) -> None:
        if self.may_export():
            self.save_table(self.file_name, self.table)
