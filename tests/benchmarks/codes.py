"""Few bits against the best G0 known, and six bits for EIRP on lines that are met for gain."""

import sys
from dataclasses import replace
from itertools import product

import pgui
from tests.benchmarks.common import report

CONE = pgui.Beam(60, region="cone")
SKY = pgui.Beam(180, region="cone")
BEST_KNOWN = [
    ("13 elements, 180°, 1 bit", pgui.Array.uniform(13), pgui.Beam(180), 1, -1.54),
    ("16 elements, 60°, 1 bit", pgui.Array.uniform(16), pgui.Beam(60), 1, -0.66),
    ("64 elements, 60°, 1 bit", pgui.Array.uniform(64), pgui.Beam(60), 1, -0.64),
    ("64 elements, 60°, 2 bits", pgui.Array.uniform(64), pgui.Beam(60), 2, -0.27),
    ("16 × 16, 60° cone, 1 bit", pgui.Array.grid(16, 16), CONE, 1, -0.66),
    ("16 × 16, 60° cone, 2 bits", pgui.Array.grid(16, 16), CONE, 2, 3.90),
    ("8 × 8 pairs, 180°, any phase", pgui.DualPolarized(pgui.Array.grid(8, 8)), SKY, None, 0),
    ("16 × 16 pairs, 180°, any phase", pgui.DualPolarized(pgui.Array.grid(16, 16)), SKY, None, 0),
]


def few_bits():
    for name, array, beam, bits, best_dbi in BEST_KNOWN:
        result = pgui.solve(pgui.Design(array, beam, pgui.Hardware(0, phase_bits=bits)))
        least_dbi = round(best_dbi - (0.3 if bits else 0.05), 2)
        detail = f"{result.solve_seconds:.1f} s"
        report(f"{name}: G0, dBi", result.g0_dbi, at_least=least_dbi, detail=detail)


def six_bits_for_eirp(counts):
    hardware, missed, losses_db = pgui.Hardware(phase_bits=6, attenuator_step_db=0.5), 0, []
    for count, width_deg, sll_db in product(counts, (10, 20, 30, 40), (-20, -25)):
        design = pgui.Design(pgui.Array.uniform(count), pgui.Beam(width_deg, 0, sll_db), hardware)
        result = pgui.solve(replace(design, hardware=replace(hardware, objective="eirp")))
        missed += not result.met and pgui.solve(design).met
        losses_db.append(result.ideal.eirp_dbm - result.eirp_dbm)
    report(f"Of {len(losses_db)} lines with 6 bits: met for gain alone", missed, at_most=0)
    mean_db, detail = sum(losses_db) / len(losses_db), f"at most {max(losses_db):.2f}"
    report("EIRP lost to those codes, dB", mean_db, detail=detail)


if __name__ == "__main__":
    few_bits()
    six_bits_for_eirp((24,) if "--short" in sys.argv else (16, 24, 32, 40, 64))
