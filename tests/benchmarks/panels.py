"""Planar arrays: 8 x 8 against PGPS1, 16 x 16 against the line, and 32 x 32 for memory."""

import json
import sys
import time
from dataclasses import replace

import numpy as np

import pgui
from pgui import examples, solving
from pgui.common import finish
from tests.benchmarks.common import cold_solve, in_new_process, medians, peak_mb, report


def panel(size, sll_db, transition_deg):
    beam = pgui.Beam(30, sll_db=sll_db, transition_deg=transition_deg, region="cone")
    return pgui.Design(pgui.Array.grid(size, size), beam)


def measure_large():
    pgui.solve(examples.first_example())
    stamps = [time.perf_counter()]
    steps = solving.solve_steps(panel(32, -25, 5))
    result = finish(steps, lambda _: stamps.append(time.perf_counter()))
    pause = float(np.diff([*stamps, time.perf_counter()]).max())
    return {"result": f"{result}, in {result.solve_seconds:.1f} s", "mb": peak_mb(), "pause": pause}


def main():
    line = examples.first_example()
    pgui.solve(line)
    small = panel(8, -20, 20)
    ours, rival = cold_solve(small), cold_solve(replace(small, method="pgps1"))
    (seconds,) = medians(lambda: cold_solve(small))
    detail = f"{rival.solve_seconds:.2f} s against {seconds:.3f} s"
    report("8 x 8: PGPS1 / default", rival.solve_seconds / seconds, at_least=20, detail=detail)
    report(
        "8 x 8: G0 over PGPS1's, dB",
        ours.g0_dbi - rival.g0_dbi,
        at_least=0,
        detail=f"ours {ours}; PGPS1 {rival}",
    )
    medium = panel(16, -25, 10)
    short, long = medians(
        lambda: [cold_solve(line) for _ in range(5)], lambda: cold_solve(medium), repeats=7
    )
    detail = f"{long:.3f} s; {cold_solve(medium)}"
    report("16 x 16 / 41-element default", 5 * long / short, 30, detail=detail)
    large = in_new_process("panels", "large")
    report("32 x 32: peak MB", large["mb"], 4000, detail=large["result"])
    report("32 x 32: longest wait for Stop, s", large["pause"])


if __name__ == "__main__":
    print(json.dumps(measure_large())) if len(sys.argv) > 1 else main()
