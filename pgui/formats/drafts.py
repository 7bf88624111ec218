"""The temporary files beside an output: their names, and clearing those that a kill has left.

A name tells the machine and the process that made it, so a draft that is still being written is
never taken away.
"""

from __future__ import annotations

import contextlib
import os
import platform
import re
import secrets
import sys
import time
import zlib
from pathlib import Path

_NAME = re.compile(r"\.pgui-(?:(?P<machine>[0-9a-f]{8})-(?P<process>\d{1,9})-)?[0-9a-f]{12}\.tmp")
_ABANDONED_S = 24 * 3600
"""No write takes so long. On a shared drive, this is all that tells of another machine's draft."""
_UNSIGNED_ABANDONED_S = 60
"""The same for a draft that names no process, as version 1.0 wrote them."""
_WAIT_FOR_PROCESS, _WAIT_TIMEOUT, _ACCESS_DENIED = 0x100000, 0x102, 5
"""Windows's numbers for SYNCHRONIZE, WAIT_TIMEOUT and ERROR_ACCESS_DENIED."""


def _machine() -> str:
    return f"{zlib.crc32(f'{platform.node()} {sys.platform}'.encode()):08x}"


def new_name(folder: Path) -> Path:
    return folder / f".pgui-{_machine()}-{os.getpid()}-{secrets.token_hex(6)}.tmp"


def _is_running(process: int) -> bool:
    if sys.platform == "win32":  # where os.kill would end the process
        import ctypes

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not (handle := kernel.OpenProcess(_WAIT_FOR_PROCESS, False, process)):
            return ctypes.get_last_error() == _ACCESS_DENIED
        is_running = kernel.WaitForSingleObject(handle, 0) == _WAIT_TIMEOUT
        kernel.CloseHandle(handle)
        return bool(is_running)
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def _is_abandoned(path: Path) -> bool:
    if (name := _NAME.fullmatch(path.name)) is None:
        return False
    status = path.stat()
    if not name["process"]:
        return time.time() - status.st_mtime > _UNSIGNED_ABANDONED_S
    if name["machine"] == _machine() and not _is_running(int(name["process"])):
        return True
    # The copy of an old output has that file's time of change.
    return time.time() - max(status.st_mtime, status.st_ctime) > _ABANDONED_S


def clear_abandoned(folder: Path) -> None:
    """Whatever cannot be looked at or removed is left, since the write does not depend on it."""
    with contextlib.suppress(OSError):
        for path in list(folder.glob(".pgui-*.tmp")):
            with contextlib.suppress(OSError):
                if _is_abandoned(path):
                    path.unlink()
