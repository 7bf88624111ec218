"""How compiled code runs: Numba's options and cache, one BLAS thread, the second core, the GIL."""

from __future__ import annotations

import ast
import hashlib
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import scipy.linalg
from numba.core.cpu import CPUTargetOptions
from threadpoolctl import ThreadpoolController

from pgui.common import Complex, Progress, Real, Steps

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_LOADED_AT = time.time()
_second_core = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pgui-second-core")


def _file_of(root: Path, module: list[str]) -> Path | None:
    base = root.joinpath(*module)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


def _imported_files(root: Path, path: Path, source: bytes) -> Iterator[Path | None]:
    """The file of each import that is of the same package, which lies in the folder ``root``."""
    package = list(path.relative_to(root).parts[:-1])
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        start = []
        if isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            start += node.module.split(".") if node.module else []
        for name in (start + alias.name.split(".") for alias in node.names):
            if name[:1] == package[:1]:
                yield _file_of(root, name) or _file_of(root, name[:-1])


@cache
def _source(root: Path, path: Path) -> tuple[bytes, frozenset[Path]]:
    source = path.read_bytes()
    return source, frozenset(filter(None, _imported_files(root, path, source)))


@cache
def _sources_digest(module: str) -> str | None:
    """A digest of a module's source, and of all that it imports from its package, however far.

    None if the sources are not at hand, or have changed under the running program.
    """
    try:
        own = Path(sys.modules[module].__file__ or "")
        root = own.parents[module.count(".") + (own.stem == "__init__")]
        sources, waiting = {}, {own}
        while waiting:
            path = waiting.pop()
            if _LOADED_AT < path.stat().st_mtime <= time.time():
                return None
            sources[path], imported = _source(root, path)
            waiting |= imported - sources.keys()
    except (OSError, LookupError, AttributeError):
        return None
    return hashlib.sha256(b"\0".join(sources[path] for path in sorted(sources))).hexdigest()[:12]


def _cached(function: Any, digest: str, options: dict[str, Any]) -> Any:
    """Numba looks only at the function's own file to tell whether its cache is stale, but builds
    in the functions and constants of others. It names the cache after the function, so the digest
    of all the sources goes into that name. Caches of other digests are deleted."""
    name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
    function.__qualname__ += f"_{digest}"
    dispatcher = numba.njit(cache=True, **options)(function)
    with suppress(OSError, AttributeError):  # with compiling switched off, there are no stats
        any_digest = "[0-9a-f]" * len(digest)
        for path in Path(dispatcher.stats.cache_path).glob(f"{name}_{any_digest}-*.nb[ic]"):
            if digest not in path.name:
                path.unlink()
    return dispatcher


def compiled(function: F, **more: bool) -> F:
    """Compile with Numba, releasing the GIL. Cached on disk where a folder is writable."""
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "arcp", "nnan"},
        **more,
    }
    if digest := _sources_digest(function.__module__):
        with suppress(RuntimeError):
            return cast(F, _cached(function, digest, options))
    return cast(F, numba.njit(**options)(function))


def compiled_in_place(function: F) -> F:
    """The same, for a function that allocates nothing, without counting references to its arrays.

    On short rows the counting takes as long as the arithmetic. The option is not a public one.
    """
    known = hasattr(CPUTargetOptions, "_nrt")
    return compiled(function, _nrt=False) if known else compiled(function)


def is_compiled(function: Callable[..., Any]) -> bool:
    return bool(getattr(function, "signatures", True))


class _BlasLimit:
    """The limit is process-wide, so it is lifted only when the last of several threads leaves.

    threadpoolctl lets only the thread that set a limit change it, so one thread does both.
    """

    def __init__(self) -> None:
        self._controller, self._limit = ThreadpoolController(), ExitStack()
        self._keeper = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pgui-blas")
        self._lock, self._users = threading.Lock(), 0

    def _set(self) -> None:
        self._limit.enter_context(self._controller.limit(limits=1, user_api="blas"))

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._keeper.submit(self._set).result()
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock, suppress(RuntimeError):  # the keeper is gone once Python is exiting
            self._users -= 1
            if not self._users:
                self._keeper.submit(self._limit.close).result()


_blas_limit = _BlasLimit()


def one_blas_thread() -> AbstractContextManager[None]:
    """Hold BLAS to one thread: faster at these sizes, and the rounding ignores the core count."""
    return _blas_limit


def on_both_cores(calls: Sequence[Callable[[], T]]) -> list[T]:
    """Run independent calls, the first in this thread and the others in a second one."""
    others = [_second_core.submit(call) for call in calls[1:]]
    return [calls[0](), *(future.result() for future in others)]


def stoppable(call: Callable[[], T], progress: Progress, long: bool) -> Steps[T]:
    """One call that has no steps of its own. If ``long``, it runs aside, to be left on a stop."""
    if not long:
        return call()
    aside = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pgui-aside")
    future = aside.submit(call)
    aside.shutdown(wait=False)
    while not wait([future], timeout=0.05).done:
        yield progress
    return future.result()


# SciPy's LAPACK calls are the quicker, but hold the GIL: on a large matrix the window would freeze.


def eigh(matrix: Complex) -> tuple[Real, Complex]:
    """The ascending eigenvalues and the eigenvectors of a Hermitian matrix."""
    if len(matrix) > 300:
        return tuple(np.linalg.eigh(matrix))  # type: ignore[return-value]
    return scipy.linalg.eigh(matrix, driver="evd", check_finite=False)


def cholesky(matrix: Real) -> Callable[[Real], Real] | None:
    """A solver for the real matrix whose lower half this is; None if it is not definite."""
    if len(matrix) > 800:
        try:
            upper, failed = np.linalg.cholesky(matrix).T, False
        except np.linalg.LinAlgError:
            return None
    else:
        upper, failed = scipy.linalg.lapack.dpotrf(matrix.T, clean=False)
    return None if failed else lambda right: scipy.linalg.lapack.dpotrs(upper, right)[0]
