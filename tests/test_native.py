import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from threadpoolctl import threadpool_info

import pgui
from pgui.common import Progress
from pgui.native import one_blas_thread, stoppable


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_blas_stays_limited_while_any_thread_asks_and_is_then_restored():
    before, limit = blas_threads(), one_blas_thread()
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:
        for early, late in ((first, second), (second, first)):
            early.submit(limit.__enter__).result()
            late.submit(limit.__enter__).result()
            early.submit(limit.__exit__).result()
            assert blas_threads() <= {1}
            late.submit(limit.__exit__).result()
            assert blas_threads() == before


def test_a_long_call_can_be_left_while_it_runs():
    release = threading.Event()
    steps = stoppable(lambda: release.wait(60), Progress("Waiting"), long=True)
    assert next(steps).stage == "Waiting"
    steps.close()
    assert not release.is_set()
    release.set()


def test_blas_is_found():
    assert blas_threads() or sys.platform == "darwin"  # Accelerate has no threads to limit


def test_compiled_code_is_cached_until_a_file_that_it_depends_on_changes(tmp_path):
    header = "from pgui.native import compiled\n"
    package = tmp_path / "toy"
    package.mkdir()
    for name, source in {
        "__init__": "",
        "unrelated": "",
        "constants": "SCALE = 2",
        "inner": f"{header}from .constants import SCALE\n@compiled\ndef g(x): return SCALE * x",
        "outer": f"{header}from toy import inner\n@compiled\ndef f(x): return inner.g(x) + 1",
    }.items():
        (package / f"{name}.py").write_text(source)

    def value_and_hits():
        code = "from toy.outer import f; print(f(10), len(f.stats.cache_hits))"
        environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
        environment["PYTHONPATH"] = str(Path(pgui.__file__).parents[1])
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert value_and_hits() == ["21", "0"]
    cached = len(list(package.rglob("*.nb?")))
    (package / "unrelated.py").write_text("SCALE = 5")
    assert value_and_hits() == ["21", "1"]
    (package / "constants.py").write_text("SCALE = 3")
    assert value_and_hits() == ["31", "0"]
    assert len(list(package.rglob("*.nb?"))) == cached
