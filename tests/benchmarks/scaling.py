"""An iteration against its two matrix products, and growth with the size of a line."""

import json
import sys

import numba
import numpy as np

import pgui
from pgui import examples, solving
from pgui.native import one_blas_thread
from pgui.synthesis.admm.products import multiply
from pgui.synthesis.admm.setup import Admm
from tests.benchmarks.common import cold_solve, in_new_process, medians, peak_mb, report


@numba.njit
def bare_products(forward, backward, x, y, out, count):
    for _ in range(count):
        multiply(y, backward, forward, out)
        multiply(x, forward, backward, y)


def runners(design, starts, step_deg=None, count=400):
    """Calls that run ``count`` iterations, or their products alone; and elements x samples."""
    problem = solving.problem_of(design)
    samples = problem.layers.samples(3, step_deg)
    admm = Admm(problem, samples)
    points = np.random.default_rng(0).standard_normal((starts, 2 * len(design.array)))
    rhos, runs = admm.rho_scale * np.geomspace(0.15, 0.015, count + 1), admm.start(points)
    return (
        lambda: admm.advance(admm.start(points), rhos),
        lambda: bare_products(admm.forward, admm.backward, runs.x, runs.y, runs.x.copy(), count),
        len(design.array) * len(samples),
    )


def line(count):
    positions = 0.5 * np.arange(count) + np.random.default_rng(count).uniform(-0.05, 0.05, count)
    return pgui.Design(pgui.Array(positions), pgui.Beam(20, sll_db=-25))


def measure_line(count):
    pgui.solve(line(8))
    result = cold_solve(line(count))
    return {"seconds": result.solve_seconds, "mb": peak_mb(), "met": result.met}


def main():
    for label, starts, step in (("the paper's grid", 1, 0.5), ("12 starts", 12, None)):
        *calls, _ = runners(examples.first_example(), starts, step)
        with one_blas_thread():
            whole, bare = 1e6 / 400 * medians(*calls, repeats=25)
        detail = f"{whole:.1f} us against {bare:.1f} us"
        report(f"iteration / two bare products, {label}", whole / bare, 2, detail=detail)
    counts = (41, 128, 410)
    calls, _, sizes = zip(*(runners(line(count), 6, count=100) for count in counts), strict=True)
    with one_blas_thread():
        micros = 1e6 / 100 * medians(*calls, repeats=25)
    for count, whole, cost in zip(counts, micros, micros / sizes, strict=True):
        name = f"{count}: iteration / (elements x samples), against 41"
        report(name, cost / (micros[0] / sizes[0]), 1, detail=f"{whole:.0f} us for 6 starts")
        solved = in_new_process("scaling", count)
        detail = f"solved in {solved['seconds']:.3f} s, met: {solved['met']}"
        report(f"{count}: peak MB", solved["mb"], 1000, detail=detail)


if __name__ == "__main__":
    print(json.dumps(measure_line(int(sys.argv[1])))) if len(sys.argv) > 1 else main()
