"""Progress and warnings on standard error, and output files that appear together or not at all."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pgui.common import InputError, Progress, Steps, T, finish
from pgui.formats import files
from pgui.formats.files import Writer


def warn(*messages: str, prefix: str = "warning: ") -> None:
    for message in messages:
        print(f"{prefix}{message}", file=sys.stderr)


def run(steps: Steps[T], log_stages: bool = False) -> T:
    """On a terminal, one line shows the stage. In a log, ``log_stages`` prints each new one."""
    shown = ""
    terminal = sys.stderr.isatty()

    def show(progress: Progress) -> None:
        nonlocal shown
        if progress.stage != shown and (terminal or log_stages):
            text = f"\r{progress.stage:<{len(shown)}}" if terminal else f"{progress.stage}\n"
            print(text, end="", file=sys.stderr, flush=True)
            shown = progress.stage

    try:
        return finish(steps, show)
    finally:
        if terminal and shown:
            print(f"\r{'':<{len(shown)}}\r", end="", file=sys.stderr)


def check_outputs(outputs: Sequence[Path | None], inputs: Sequence[Path | None]) -> None:
    """Refuse, before the work, what could not be written or would overwrite an input."""
    taken = {path.resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not path.absolute().parent.is_dir():
            raise InputError(f"{path} cannot be written: the folder {path.parent} does not exist.")
        is_stream = path.exists() and not path.is_file()
        if not (is_stream or os.access(path.resolve().parent, os.W_OK)):
            raise InputError(f"{path} cannot be written: {files.read_only_folder(path)}.")
        if path.resolve() in taken:
            raise InputError(f"{path} is already an input or another output. Choose another name.")
        taken.add(path.resolve())


def write_all(outputs: Sequence[tuple[Path | None, Writer]]) -> None:
    files.write_together([(path, writer) for path, writer in outputs if path is not None])
