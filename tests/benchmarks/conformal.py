"""A solve on a cylinder of 256 elements, against one on 256 free positions in a plane."""

import time

import numpy as np

import pgui
from tests.benchmarks.common import cold_solve, report

REQUESTS = ((30, -20), (50, -18), (20, -22))
"""The cone's width in degrees, and the dSLL."""


def cpu_seconds(design):
    start = time.process_time()
    result = cold_solve(design)
    return time.process_time() - start, result


def main():
    element, lattice = pgui.Cosine(1), pgui.Array.grid(16, 16).coordinates_wl
    jitter = np.random.default_rng(0).uniform(-0.1, 0.1, lattice.shape) * [1, 1, 0]
    arrays = pgui.Array(lattice + jitter, element), pgui.Array.cylinder(32, 8, element=element)
    small = pgui.Design(
        pgui.Array.cylinder(8, 2, element=element), pgui.Beam(60, 0, -10, None, "cone")
    )
    cold_solve(small)  # so that nothing is timed while it compiles
    totals = np.zeros(2)
    for width_deg, sll_db in REQUESTS:
        beam = pgui.Beam(width_deg, 0, sll_db, region="cone")
        (flat, first), (curved, second) = (cpu_seconds(pgui.Design(a, beam)) for a in arrays)
        totals += flat, curved
        detail = f"{curved:.1f} s, {second.status}; flat {flat:.1f} s, {first.status}"
        report(
            f"32 x 8 cylinder, {width_deg}° at {sll_db} dB, flat solves",
            curved / flat,
            detail=detail,
        )
    report("32 x 8 cylinder, in all, flat solves", totals[1] / totals[0], at_most=3)


if __name__ == "__main__":
    main()
