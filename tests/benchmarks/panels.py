"""Planar arrays, in units of one PGPS2 solve on the paper's uneven array, timed in turn."""

import json
import sys
import time
from dataclasses import replace
from itertools import count

import numpy as np

import pgui
from pgui import examples, solving
from pgui.common import finish
from pgui.native import one_blas_thread
from pgui.ui.state.solver_jobs import preview_frames
from tests import lattices
from tests.benchmarks.common import (
    cold_solve,
    in_new_process,
    in_units,
    medians,
    peak_mb,
    report,
    unit,
)

LINE = examples.first_example()


def panel(size, sll_db, transition_deg):
    beam = pgui.Beam(30, sll_db=sll_db, transition_deg=transition_deg, region="cone")
    return pgui.Design(pgui.Array.grid(size, size), beam)


def drag(design, frames=20):
    """Seconds for each of a run of previews, with a new beam every time, as the window asks."""
    warm, widths = pgui.solve(design).weights, count(30.1, 0.2)
    seconds = []
    for _ in range(frames + 1):
        moved, start = design.with_beam(beamwidth_deg=next(widths)), time.perf_counter()
        with one_blas_thread():  # as the window's worker holds it
            warm = finish(preview_frames(moved, warm)).result.weights
        seconds.append(time.perf_counter() - start)
    return seconds[1:]


def previews():
    for size, transition_deg, at_most in ((16, 10, 0.25), (32, 5, 1)):
        for typed in (transition_deg, None):
            pairs = [
                (np.median(drag(panel(size, -25, typed))), medians(unit, repeats=3)[0])
                for _ in range(3)
            ]
            seconds, one = np.median(pairs, axis=0)
            name = (
                f"{size} x {size}, {'typed' if typed else 'automatic'} transition: preview, units"
            )
            report(name, seconds / one, at_most, detail=f"{1e3 * seconds:.1f} ms")


def large_solves():
    for size, transition_deg, least_dbi, at_most in ((32, 5, 13.68, 30), (64, 3, 14.05, 100)):
        design = panel(size, -25, transition_deg)
        g0_dbi, sll_db = lattices.figures(result := cold_solve(design))
        name = f"{size} x {size}"
        in_units(f"{name}: solve", lambda d=design: cold_solve(d), at_most, 3, str(result))
        report(f"{name}: G0 by the oracle, dBi", g0_dbi, at_least=least_dbi)
        report(f"{name}: oSLL by the oracle, dB", sll_db, at_most=-24.99)


def measure_largest():
    pgui.solve(panel(16, -25, 10))
    stamps = [time.perf_counter()]
    design = replace(panel(64, -25, 3), hardware=pgui.Hardware().with_preset("generic-6bit"))
    result = finish(solving.solve_steps(design), lambda _: stamps.append(time.perf_counter()))
    pause = float(np.diff([*stamps, time.perf_counter()]).max())
    return {"result": f"{result}. {pgui.bound(result)}", "mb": peak_mb(), "pause": pause}


def main():
    pgui.solve(LINE)
    small, medium = panel(8, -20, 20), panel(16, -25, 10)
    ours, rival = cold_solve(small), cold_solve(replace(small, method="pgps1"))
    (seconds,) = medians(lambda: cold_solve(small))
    detail = f"{rival.solve_seconds:.2f} s against {seconds:.3f} s"
    report("8 x 8: PGPS1 / default", rival.solve_seconds / seconds, at_least=20, detail=detail)
    detail = f"ours {ours}; PGPS1 {rival}"
    report("8 x 8: G0 over PGPS1's, dB", ours.g0_dbi - rival.g0_dbi, at_least=0, detail=detail)
    result = cold_solve(medium)
    in_units("16 x 16: solve", lambda: cold_solve(medium), None, detail=str(result))
    report("16 x 16: the bound over G0, dB", pgui.bound(result).gap_db, 0.15)
    in_units("16 x 16: the bound", lambda: pgui.bound(result), 40, 3)
    previews()
    large_solves()
    largest = in_new_process("panels", "largest")
    report("64 x 64, codes and bound: peak MB", largest["mb"], 2000, detail=largest["result"])
    report("64 x 64: longest wait for Stop, s", largest["pause"])


if __name__ == "__main__":
    print(json.dumps(measure_largest())) if len(sys.argv) > 1 else main()
