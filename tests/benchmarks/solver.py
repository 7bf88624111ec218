"""The default solve against the rivals, over the paper's 16 uneven-array cases, and long lines."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

import pgui
from pgui import examples
from tests.benchmarks.common import cold_solve, in_units, medians, report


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
    report("PGPS1 / default", median["pgps1"] / median["auto"], at_least=75)
    report("PGPS3 / default", median["pgps3"] / median["auto"], at_least=75)
    report("most dB under a rival that meets the dSLL", shortfall, 0.01, detail=f"{met} of 80 do")


def quantized():
    ideal = examples.first_example()
    design = replace(ideal, hardware=pgui.Hardware().with_preset("generic-6bit"))
    result = pgui.solve(design)
    plain, coded = medians(lambda: cold_solve(ideal), lambda: cold_solve(design), repeats=9)
    report("6-bit solve / default", coded / plain, at_most=10, detail=str(result))


def long_lines():
    beam = pgui.Beam(30, sll_db=-25, transition_deg=1.5)
    eirp = pgui.Design(pgui.Array.uniform(128), beam, pgui.Hardware(objective="eirp"))
    in_units("128 elements, EIRP", lambda: cold_solve(eirp), 6, detail=str(pgui.solve(eirp)))
    if samples := os.environ.get("PGUI_SAMPLES"):
        array = pgui.import_patterns(Path(samples) / "hfss-csv-line41")
        real = pgui.Design(array, pgui.Beam(20, sll_db=-25, transition_deg=3.5))
        in_units("hfss-csv-line41", lambda: cold_solve(real), 1, 15, str(pgui.solve(real)))


if __name__ == "__main__":
    against_rivals()
    quantized()
    long_lines()
