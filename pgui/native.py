"""How compiled code runs: Numba's options, one BLAS thread, and the second core."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import scipy.linalg  # noqa: F401  (loads SciPy's BLAS, so that the controller below finds it)
from threadpoolctl import ThreadpoolController

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_blas = ThreadpoolController()
_blas_lock = threading.Lock()
_blas_users: list[Any] = []
_second_core = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pgui-second-core")


def compiled(function: F) -> F:
    """Compile with Numba, releasing the GIL. Cached on disk where a folder is writable."""
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "arcp", "nnan"},
    }
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(F, numba.njit(**options)(function))


def is_compiled(function: Callable[..., Any]) -> bool:
    return bool(getattr(function, "signatures", True))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread: faster at these sizes, and the rounding ignores the core count.

    The limit is process-wide, so it is lifted only when the last of several threads leaves.
    """
    with _blas_lock:
        _blas_users.append(None if _blas_users else _blas.limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _blas_lock:
            limiter = _blas_users.pop()
            if limiter is not None:
                limiter.restore_original_limits()


def on_both_cores(calls: Sequence[Callable[[], T]]) -> list[T]:
    """Run independent calls, the first in this thread and the others in a second one."""
    others = [_second_core.submit(call) for call in calls[1:]]
    return [calls[0](), *(future.result() for future in others)]
