"""Builds judged together against one at a time, and what a share of builds adds to a solve."""

from dataclasses import replace

import pgui
from pgui.common import finish
from pgui.examples import first_example
from pgui.hardware.builds.draws import blocks_of_builds
from pgui.hardware.builds.judge import tally_steps
from pgui.hardware.errors import Errors, Yield
from pgui.native import one_blas_thread
from pgui.solving import preview_steps, problem_of
from tests.benchmarks.common import cold_solve, medians, peak_mb, report, seconds

ONE_AT_A_TIME = 20


def compare(name, design):
    problem, errors = problem_of(design), Errors()
    weights = problem.layers.pencil()
    problem.judge(weights)
    (few,) = blocks_of_builds(weights, replace(errors, builds=ONE_AT_A_TIME))
    alone = seconds(lambda: [problem.judge(build.astype(complex), exact=False) for build in few.T])
    together = seconds(lambda: finish(tally_steps(problem, weights, errors)))
    ratio = alone / ONE_AT_A_TIME * errors.builds / together
    detail = f"{together:.2f} s for {errors.builds}; {peak_mb():.0f} MB"
    report(f"{name}: one at a time over together", ratio, detail=detail)


def main():
    plain = first_example().with_beam(sll_db=-22)
    asked = replace(plain, yield_request=Yield(0.9, 0.3, 2))
    warm = pgui.solve(asked).weights
    solves = medians(lambda: cold_solve(asked), lambda: cold_solve(plain))
    report("A solve for 90% of builds over a plain one", solves[0] / solves[1], detail=solves)
    previews = medians(*(lambda d=d: finish(preview_steps(d, warm)) for d in (asked, plain)))
    report("Its preview over a plain one", previews[0] / previews[1], detail=previews)
    with one_blas_thread():
        compare("41 on a line", plain)
        for side in (16, 32, 64):
            panel = pgui.Array.grid(side, side, element=pgui.Cosine())
            compare(f"{side} × {side}", pgui.Design(panel, pgui.Beam(1, 10, -25, region="cone")))


if __name__ == "__main__":
    main()
