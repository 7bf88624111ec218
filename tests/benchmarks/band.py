"""A solve over a band, and with a limit on reflection, against the same solve without."""

from dataclasses import replace
from functools import partial

import pgui
from pgui import examples
from tests.benchmarks.common import cold_solve, medians, report

BAND_HZ = (9.75e9, 10.25e9)


def against_plain(name, design, at_most=None, repeats=9, **asked):
    harder = replace(design, **asked)
    cold_solve(design)  # so that neither is timed while it compiles
    result = cold_solve(harder)
    calls = partial(cold_solve, design), partial(cold_solve, harder)
    plain, seconds = medians(*calls, repeats=repeats)
    report(f"{name}, solves", seconds / plain, at_most, detail=f"{seconds:.3f} s, {result.status}")
    return result


def main():
    line = pgui.Design(pgui.Array.uniform(32, frequency_hz=1e10), pgui.Beam(30, 20, -25, 7))
    result = against_plain("32 elements over ±2.5%", line, 6, band_hz=BAND_HZ)
    report("32 elements over ±2.5%, G0 in dBi", result.g0_dbi, at_least=5.35)
    cone = pgui.Beam(30, 15, -20, region="cone")
    panel = pgui.Design(pgui.Array.grid(8, 8, frequency_hz=1e10), cone)
    against_plain("8 x 8 over ±2.5%", panel, repeats=3, band_hz=BAND_HZ)
    dipoles = pgui.Design(pgui.import_patterns(examples.NEC2_FOLDER), pgui.Beam(30, 15, -20))
    against_plain("12 dipoles, -8 dB at every port", dipoles, max_reflection_db=-8)


if __name__ == "__main__":
    main()
