"""Hundreds of ordinary requests: does any met result have a sidelobe over the dSLL?

Lobes are found by the oracle. For built-in elements it works the pattern out too; for the real
samples it takes the gain from ``pgui.gain_dbi``. Even lines are held against the linear program.
"""

import os
import sys
from pathlib import Path

import numpy as np

import pgui
from pgui.examples import NEC2_FOLDER
from tests import ordinary
from tests.benchmarks.common import report

FIRST_SEED = 20_000
"""Apart from the tests' requests. Those of seeds 20,002, 20,032 and 20,122 shaped the solver."""
MOST_IN_PROGRAM, RAYS = 24, 1080


def imported(count):
    samples = Path(os.environ["PGUI_SAMPLES"])
    arrays = [
        (pgui.import_patterns(samples / "hfss-csv-line41"), "cut"),
        (pgui.import_patterns(NEC2_FOLDER), "cut"),
        (pgui.import_patterns(samples / "cst-ffs-11port"), "cut"),
        (panel := pgui.import_patterns(samples / "hfss-ffd-4x16"), "cut"),
        (panel, "cone"),
        (pgui.import_patterns(samples / "hfss-ffd-2x2-multifreq", frequency_hz=21e9), "cone"),
    ]
    for number in range(count):
        random, (array, region) = np.random.default_rng(FIRST_SEED + number), arrays[number % 6]
        numbers = np.round(random.uniform([10, -25, -28], [45, 25, -15])).tolist()
        hardware = ordinary.HARDWARE[number // 6 % len(ordinary.HARDWARE)]
        yield pgui.Design(array, pgui.Beam(*numbers, region=region), hardware)


def lobe_db(result):
    if result.design.array.patterns is None:
        return ordinary.highest_lobe_db(result, rays=RAYS)

    def power_at(vectors):
        x, y, z = vectors.T
        theta, phi = np.degrees(np.arctan2(np.hypot(x, y), z)), np.degrees(np.arctan2(y, x))
        return 10 ** (pgui.gain_dbi(result, theta, phi.round(9) + result.design.phi_deg) / 10)

    return ordinary.highest_lobe_db(result, power_at, RAYS)


def survey(name, designs, allowed_db):
    results = [pgui.solve(design) for design in designs]
    met = [result for result in results if result.met]
    over = np.array([lobe_db(result) - result.design.beam.sll_db for result in met])
    automatic = [r for r in results if r.design.beam.transition_deg is None and not r.met]
    coded = sum(result.design.hardware.quantized for result in automatic)
    detail = f"{len(met)} of {len(results)} met; missed with an automatic transition: "
    detail += f"{coded} with codes, {len(automatic) - coded} without"
    report(f"{name}: highest lobe over the dSLL, dB", over.max(), allowed_db, detail=detail)
    return results


def main(lines=400, panels=100, real=72):
    results = survey("lines", map(ordinary.line, range(FIRST_SEED, FIRST_SEED + lines)), 0.05)
    plain = [r for r in results if r.design.hardware == pgui.Hardware()]
    pairs = [
        (r, ordinary.lobe_free_optimum_dbi(r)) for r in plain if len(r.weights) <= MOST_IN_PROGRAM
    ]
    losses = np.array(
        [best - r.g0_dbi if r.met else np.inf for r, best in pairs if best is not None]
    )
    detail = f"{np.sum(losses <= 0.07)} of {losses.size} within; median {np.median(losses):.3f}"
    report("lines: most under the linear program, dB", losses.max(), 0.07, detail=detail)
    survey("panels", map(ordinary.panel, range(FIRST_SEED, FIRST_SEED + panels)), 0.1)
    if real:
        survey("imported patterns", imported(real), 0.1)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
