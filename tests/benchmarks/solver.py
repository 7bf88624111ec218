"""The default solve against the rivals, over the paper's 16 uneven-array cases."""

from dataclasses import replace

import numpy as np

import pgui
from pgui import examples
from tests.benchmarks.common import cold_solve, medians, report


def against_rivals():
    first = examples.first_example()
    for method in ("auto", "pgps2"):
        pgui.solve(replace(first, method=method))
    times, shortfall, met = {}, 0.0, 0
    for width in (10, 20, 30, 40):
        for sll in (-20, -25, -30, -35):
            design = first.with_beam(beamwidth_deg=width, sll_db=sll)
            ours = []
            for method in ("sbps1", "sbps2", "pgps1", "pgps2", "pgps3"):
                ours.append(cold_solve(design))
                rival = cold_solve(replace(design, method=method))
                times.setdefault(method, []).append(rival.solve_seconds)
                if rival.sll_db <= sll + 0.05:
                    met += 1
                    shortfall = max(shortfall, rival.g0_dbi - ours[0].g0_dbi)
            times.setdefault("auto", []).append(np.median([r.solve_seconds for r in ours]))
    median = {method: np.median(values) for method, values in times.items()}
    print("median ms:", ", ".join(f"{method} {1e3 * s:.1f}" for method, s in median.items()))
    report("default / PGPS2", median["auto"] / median["pgps2"], at_most=0.5)
    report("PGPS1 / default", median["pgps1"] / median["auto"], at_least=50)
    report("PGPS3 / default", median["pgps3"] / median["auto"], at_least=50)
    report("most dB under a rival that meets the dSLL", shortfall, 0.01, detail=f"{met} of 80 do")


def quantized():
    ideal = examples.first_example()
    design = replace(ideal, hardware=pgui.Hardware().with_preset("generic-6bit"))
    result = pgui.solve(design)
    plain, coded = medians(lambda: cold_solve(ideal), lambda: cold_solve(design), repeats=9)
    report("6-bit solve / default", coded / plain, at_most=10, detail=str(result))


if __name__ == "__main__":
    against_rivals()
    quantized()
