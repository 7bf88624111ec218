"""Long work off the GUI thread. The newest job wins; an older one's signals are dropped."""

from __future__ import annotations

import gc
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal, Slot

from pgui.common import Progress, Steps

_PROGRESS_SECONDS = 0.05


@dataclass(eq=False)
class Job:
    """The callbacks run in the GUI thread. A ``patient`` job is not cut short by the next one."""

    work: Callable[[], Steps[Any]]
    on_done: Callable[[Any], object]
    on_error: Callable[[Exception], object]
    on_progress: Callable[[Any], object] | None = None
    patient: bool = False

    def __post_init__(self) -> None:
        self.cancelled = threading.Event()  # a queued signal would never reach a busy thread


class _Thread(QThread):
    progressed = Signal(object, object)
    ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.wake = threading.Condition()
        self.waiting: Job | None = None
        self.closing = False

    def _next(self) -> Job | None:
        with self.wake:
            self.wake.wait_for(lambda: self.waiting or self.closing)
            job, self.waiting = self.waiting, None
        return None if self.closing else job

    def run(self) -> None:
        with ExitStack() as held:
            limited = False
            while job := self._next():
                try:
                    if not limited:  # here, as the import loads Numba
                        from pgui.native import one_blas_thread

                        held.enter_context(one_blas_thread())
                        limited = True
                    self.ended.emit(job, self._work(job), None)
                except Exception as error:  # whatever it is, it is shown and the design is kept
                    self.ended.emit(job, None, error)
                del job

    def _work(self, job: Job) -> object:
        steps, stage, sent = job.work(), "", 0.0
        try:
            while not job.cancelled.is_set():
                progress = next(steps)
                now = time.monotonic()
                plain = type(progress) is Progress and progress.stage == stage
                if job.on_progress and (not plain or now - sent > _PROGRESS_SECONDS):
                    stage, sent = progress.stage, now
                    self.progressed.emit(job, progress)
        except StopIteration as end:
            return end.value
        finally:
            steps.close()
        return None


class Runner(QObject):
    """One worker thread, started on first use. Call :meth:`shut_down` before it is destroyed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._live: list[Job] = []
        self._thread = _Thread(self)
        self._thread.setStackSize(16 * 2**20)  # LLVM needs more than some systems give a thread
        self._thread.progressed.connect(self._progressed)
        self._thread.ended.connect(self._ended)

    @property
    def busy(self) -> bool:
        return bool(self._live)

    def submit(self, job: Job) -> None:
        thread = self._thread
        if thread.closing:
            return
        with thread.wake:
            for older in self._live:
                if older is thread.waiting or not (older.patient and job.patient):
                    older.cancelled.set()
            self._live = [older for older in self._live if not older.cancelled.is_set()] + [job]
            thread.waiting = job
            thread.wake.notify()
        if not thread.isRunning():
            thread.start()

    def cancel(self) -> None:
        for job in self._live:
            job.cancelled.set()
        self._live = []

    def shut_down(self) -> None:
        self.cancel()
        with self._thread.wake:
            self._thread.closing = True
            self._thread.wake.notify()
        self._thread.wait()

    @Slot(object, object)
    def _progressed(self, job: Job, progress: Progress) -> None:
        if job in self._live and job.on_progress:
            job.on_progress(progress)

    @Slot(object, object, object)
    def _ended(self, job: Job, value: object, error: Exception | None) -> None:
        if job in self._live:
            self._live.remove(job)
            if error is None:
                job.on_done(value)
            else:
                job.on_error(error)


class GuiCollector(QObject):
    """Collects garbage in the GUI thread alone: in a worker, a collection can destroy widgets."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._was_enabled = gc.isenabled()
        gc.disable()
        self._timer = QTimer(self, interval=500)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def _collect(self) -> None:
        young, _, middling = gc.get_count()
        if young > 700:
            gc.collect(2 if middling > 60 else 1)

    def shut_down(self) -> None:
        self._timer.stop()
        if self._was_enabled:
            gc.enable()
