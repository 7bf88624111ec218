"""The three searches for a layout, in units of one PGPS2 solve. Times are the process's own."""

import time

import numpy as np

import pgui
from tests.benchmarks.common import report, unit

LINE = pgui.Design(
    pgui.Array.uniform(41), pgui.Beam(20, sll_db=-25, transition_deg=3.5), required_g0_dbi=6.9
)
PANEL = pgui.Design(
    pgui.Array.grid(12, 12, element=pgui.Cosine(1.5)),
    pgui.Beam(30, sll_db=-20, transition_deg=12, region="cone"),
    required_g0_dbi=15.25,
)
CASES = ((LINE, "size", 22), (PANEL, "thinning", 64), (LINE, "positions", 20))
"""Each with the most elements that it may need."""
MOST_UNITS = 150


def cpu_seconds(call, *arguments):
    start = time.process_time()
    outcome = call(*arguments)
    return time.process_time() - start, outcome


def main():
    unit()  # so that nothing is timed while it compiles
    pgui.solve(PANEL)
    for design, by, most in CASES:
        one = np.median([cpu_seconds(unit)[0] for _ in range(5)])
        seconds, study = cpu_seconds(pgui.layout, design, by)
        report(
            f"Layout by {by}, elements", study.best.count, most, detail=study.level_text(study.best)
        )
        report(f"Layout by {by}, units", seconds / one, MOST_UNITS, detail=f"{seconds:.2f} s")


if __name__ == "__main__":
    main()
