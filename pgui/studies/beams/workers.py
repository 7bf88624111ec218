"""Processes that solve beams side by side. Most of a small solve holds the GIL, so threads cannot.

A worker is this module run as a program. It is not started through ``multiprocessing``, which
would run the user's script again. The two ends exchange pickles over the worker's own pipes.
"""

from __future__ import annotations

import io
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from pgui.common import InputError, Steps, finish
from pgui.design import Design
from pgui.result import Result
from pgui.studies.saving.saved_result import Kept

MOST_WORKERS = 8
"""Each holds its own solver and patterns, a few hundred megabytes."""
_MOST_PORTS = 1024
_MOST_ARRAY_BYTES = 2**28
"""Beyond these a copy for each worker takes too much memory, and one solve keeps two cores busy."""
_LENGTH_BYTES = 8


def result_steps(task: Design | Kept) -> Steps[Result]:
    """The verdict on weights, or the solve of a design."""
    from pgui.solving import solve_steps

    if isinstance(task, Kept):
        return task.result()
    return (yield from solve_steps(task))


def _design_of(task: Design | Kept) -> Design:
    return task.design if isinstance(task, Kept) else task


def _packed(value: object, known: Sequence[object] = ()) -> bytes:
    """A pickle in which each ``known`` object, which the other end holds too, is only a number."""
    places = {id(each): place for place, each in enumerate(known)}

    class Pickler(pickle.Pickler):
        def persistent_id(self, obj: object) -> int | None:
            return places.get(id(obj))

    stream = io.BytesIO()
    Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


def _unpacked(data: bytes, known: Sequence[object] = ()) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, pid: int) -> object:
            return known[pid]

    return Unpickler(io.BytesIO(data)).load()


def _send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(_LENGTH_BYTES, "little"))
    pipe.write(data)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    length = pipe.read(_LENGTH_BYTES)
    data = pipe.read(int.from_bytes(length, "little"))
    if len(length) < _LENGTH_BYTES or len(data) < int.from_bytes(length, "little"):
        raise EOFError
    return data


def core_count() -> int:
    """The cores that this process may use."""
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@dataclass(frozen=True)
class Answer:
    """To the task in this ``place``: its result, or why it is bad input. None if the worker
    failed, in which case the task is to be done without one."""

    place: int
    outcome: Result | str | None


class Workers:
    """Each worker takes the places of ``tasks`` from ``waiting``, and puts its ``answers``.

    The caller may take from ``waiting`` too, as it should while no worker ``is_ready``. If none can
    be started, none ever is.
    """

    def __init__(self, tasks: Sequence[Design | Kept], waiting: queue.SimpleQueue[int]) -> None:
        self._tasks, self._waiting = tasks, waiting
        self._processes: list[subprocess.Popen[bytes]] = []
        self._ready: set[int] = set()
        self.answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self.started = False

    @property
    def is_ready(self) -> bool:
        return bool(self._ready)

    def start(self) -> None:
        self.started = True
        array, count = _design_of(self._tasks[0]).array, min(core_count(), MOST_WORKERS)
        if count < 2 or len(array) > _MOST_PORTS or getattr(sys, "frozen", False):
            return
        with suppress(OSError, pickle.PicklingError, TypeError, AttributeError):
            packed = _packed(array)
            for _ in range(count if len(packed) <= _MOST_ARRAY_BYTES else 0):
                self._processes.append(process := _launch())
                threading.Thread(target=self._feed, args=(process, packed), daemon=True).start()

    def _feed(self, process: subprocess.Popen[bytes], packed_array: bytes) -> None:
        """In a thread for each worker, until no task waits or the worker is gone."""
        assert process.stdin and process.stdout
        array, place = _design_of(self._tasks[0]).array, None
        try:
            _send(process.stdin, packed_array)
            _receive(process.stdout)
            self._ready.add(process.pid)
            while True:
                place = self._waiting.get_nowait()
                task = self._tasks[place]
                _send(process.stdin, _packed(task, [array]))
                outcome = _unpacked(_receive(process.stdout), [array, _design_of(task)])
                self.answers.put(Answer(place, outcome))
                place = None
        except Exception:  # the caller does the task again, and so meets any fault itself
            if place is not None:
                self.answers.put(Answer(place, None))
        finally:
            self._ready.discard(process.pid)
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    pipe.close()

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            process.wait()


def _launch() -> subprocess.Popen[bytes]:
    """With this process's own import path, so that it runs the very same pgui."""
    path = os.pathsep.join(str(entry) or "." for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": path},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _serve(questions: IO[bytes], answers: IO[bytes]) -> None:
    """Ends when the other end closes its pipe, as it does by ending."""
    from pgui.native import one_blas_thread

    array = _unpacked(_receive(questions))
    with one_blas_thread(), suppress(EOFError):
        _send(answers, b"")
        while True:
            task = _unpacked(_receive(questions), [array])
            outcome: Result | str
            try:
                outcome = finish(result_steps(task))
            except InputError as error:
                outcome = str(error)
            _send(answers, _packed(outcome, [array, _design_of(task)]))


if __name__ == "__main__":
    _answers, sys.stdout = sys.stdout.buffer, sys.stderr  # a stray print must not reach the pipe
    _serve(sys.stdin.buffer, _answers)
