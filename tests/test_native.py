import threading
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info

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
