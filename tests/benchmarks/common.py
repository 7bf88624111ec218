"""Timing and reporting for the benchmarks. They are scripts, and pytest does not collect them."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def medians(*calls, repeats=5):
    """Median seconds of each call. They take turns, so that a busy machine slows them alike."""
    return np.median([[seconds(call) for call in calls] for _ in range(repeats)], axis=0)


def cold_solve(design):
    """A whole solve, with nothing kept from an earlier one but the compiled code."""
    from pgui import solve, solving

    solving.forget()
    return solve(design)


def report(name, value, at_most=None, at_least=None, detail=""):
    holds = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"<= {at_most}" if at_most is not None else f">= {at_least}"
    verdict = "" if at_most is at_least is None else f"{'ok' if holds else 'MISSED'} ({target})"
    print(f"{name:<58}{value:10.3f}  {verdict:<18}{detail}", flush=True)


def unit():
    """The unit of time: one PGPS2 solve on the paper's uneven array."""
    from pgui.examples import first_example

    cold_solve(replace(first_example(), method="pgps2"))


def in_units(name, call, at_most, repeats=5, detail=""):
    one, taken = medians(unit, call, repeats=repeats)
    report(f"{name}, units", taken / one, at_most, detail=f"{taken:.3f} s {detail}")


def peak_mb():
    """This process's peak resident memory."""
    import psutil

    status = Path("/proc/self/status")
    if status.exists():  # ru_maxrss would include the parent's peak
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    memory = psutil.Process().memory_info()
    return getattr(memory, "peak_wset", memory.rss) / 2**20


def in_new_process(module, *arguments):
    """The JSON that ``python -m tests.benchmarks.MODULE ARGUMENTS`` prints."""
    command = [sys.executable, "-m", f"tests.benchmarks.{module}", *map(str, arguments)]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)
