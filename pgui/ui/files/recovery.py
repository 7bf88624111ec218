"""A copy of unsaved work, which outlives a crash."""

from __future__ import annotations

import contextlib
import os
import secrets
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from pgui.common import Progress, Steps
from pgui.formats import files
from pgui.formats.design_file import SavedDesign, write_design
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner

DELAY_MS = 1500


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


def _name_file(copy: Path) -> Path:
    """Beside each copy: the path of the design's own file, if it has one."""
    return copy.with_suffix(".name")


def origin_of(copy: Path) -> Path | None:
    """The file that this copy holds the unsaved changes of."""
    try:
        name = os.fsdecode(_name_file(copy).read_bytes())
    except (OSError, ValueError):
        return None
    return Path(name) if "\0" not in name and Path(name).is_absolute() else None


def discard(copy: Path) -> None:
    for path in (copy, _name_file(copy)):
        with contextlib.suppress(OSError):
            path.unlink(missing_ok=True)


def _write(copy: Path, state: SavedDesign | None, origin: Path | None) -> Steps[None]:
    yield Progress("Saving a copy")
    if origin_of(copy) != origin or state is None:
        discard(copy)  # one design must never be recovered under another's name
    if state is not None:
        if origin is not None:
            files.write_bytes(_name_file(copy), os.fsencode(origin))
        write_design(copy, state.design, state.result(), state)


class Recovery(QObject):
    """Each window holds a lock on its own copy, so a copy with no lock was left by a crash."""

    failed = Signal(str)

    def __init__(self, document: Document, folder: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._folder, self.runner = document, folder, Runner(self)
        self.path = folder / f"{secrets.token_hex(6)}.pgui"
        self._lock = _lock_of(self.path)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.save_now)
        document.changed.connect(self._soon)
        document.studies_changed.connect(self._soon)
        document.file_changed.connect(self.save_now)

    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def save_now(self) -> None:
        if self._document.dragging:
            self._soon()
            return
        if not self._lock.isLocked():
            with contextlib.suppress(OSError):  # the write reports it
                self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
        document = self._document
        origin = None if document.path is None else document.path.absolute()
        work = partial(_write, self.path, document.whole if document.modified else None, origin)
        self.runner.submit(
            Job(work, lambda _: None, lambda error: self.failed.emit(f"No recovery copy: {error}"))
        )

    def orphans(self) -> list[Path]:
        """Copies whose windows are gone, newest first."""
        found = []
        for path in self._folder.glob("*.pgui"):
            lock = _lock_of(path)
            if path != self.path and lock.tryLock(0):
                found.append(path)
                lock.unlock()
        return sorted(found, key=lambda path: -path.stat().st_mtime)

    def adopt(self, orphan: Path) -> None:
        """Take over a copy that has been opened, so that there is never a moment without one."""
        self._lock.tryLock(0)
        origin = origin_of(orphan)
        discard(self.path)
        for old, new in ((orphan, self.path), (_name_file(orphan), _name_file(self.path))):
            with contextlib.suppress(OSError):
                old.replace(new)
        if origin is not None:
            self._document.belong_to(origin)

    def shut_down(self, keep: bool) -> None:
        self._timer.stop()
        self.runner.shut_down()
        if not keep:
            discard(self.path)
        self._lock.unlock()
