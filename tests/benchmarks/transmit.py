"""The search for EIRP: on the table of best known values, and on random requests.

    python -m tests.benchmarks.transmit [--release CHECKOUT] [--random COUNT] [--seed FIRST]

With ``--release``, another checkout solves each request in turn with this one, and the CPU times
and the objectives are compared.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

WARM_UP = "--grid 16x16 --region cone --beamwidth 30", "--uniform 8 --beamwidth 30 --sll -15"
REQUIRED_G0 = (
    ("--patterns {samples}/hfss-csv-line41 --beamwidth 20 --sll -25", 11.45, 22.65),
    ("--uniform 32 --beamwidth 30 --sll -25", 5.13, 18.75),
    ("--grid 16x16 --element cos:1.5 --region cone --beamwidth 30 --sll -25", 15.3, 36.9),
)
"""Requests, a required G0 in dBi, and the EIRP in dBm that is known to go with it."""


def solved(flags):
    """The figures of one solve, by whichever pgui this process has imported."""
    from pgui import solve, solving
    from pgui.cli.parser import parse
    from pgui.cli.request import design_from

    design = design_from(parse(["solve", *flags.split()])).design
    solving.forget()
    started = time.process_time()
    result = solve(design)
    return {
        "met": bool(result.met),
        "g0_dbi": result.g0_dbi,
        "eirp_dbm": result.eirp_dbm,
        "excess_db": -result.margin.margin_db if result.margin else 0.0,
        "seconds": time.process_time() - started,
    }


class Checkout:
    """A process that solves requests with the pgui in one folder."""

    def __init__(self, folder):
        self._process = subprocess.Popen(
            [sys.executable, __file__, "--serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(folder)},
        )
        for flags in WARM_UP:
            for objective in ("gain", "eirp"):
                self.solve(f"{flags} --objective {objective}")

    def solve(self, flags):
        print(flags, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def in_turns(checkouts, requests):
    """For each checkout, whether each request is met, its EIRP and its time, as arrays."""
    answers = [[checkout.solve(flags) for checkout in checkouts] for flags in requests]
    return [
        {key: np.array([answer[key] for answer in own]) for key in ("met", "eirp_dbm", "seconds")}
        for own in zip(*answers, strict=True)
    ]


def main(options):
    from tests.benchmarks.common import ROOT, report
    from tests.benchmarks.random_requests import request

    def report_time(name, ours, release):
        total = ours["seconds"].sum()
        if release:
            ratio = total / release[0]["seconds"].sum()
            report(f"{name}: CPU time / the release's", ratio, 1, detail=f"{total:.1f} s")
        else:
            report(f"{name}: CPU time, s", total)

    checkouts = [Checkout(folder) for folder in (ROOT, options.release) if folder]
    with (ROOT / "tests/data/transmit_cases.csv").open() as file:
        cases = list(csv.DictReader(file))
    ours, *release = in_turns(checkouts, [case["flags"] for case in cases])
    known_dbm = np.array([float(case["best_known_eirp_dbm"]) for case in cases])
    short_db = np.where(ours["met"], known_dbm - ours["eirp_dbm"], np.inf)
    report("table: within 0.15 dB of the best known, of 30", (short_db <= 0.15).sum(), at_least=27)
    report("table: most dB under the best known", short_db.max(), at_most=0.5)
    report("table: most dB over the best known", -short_db.min())
    report_time("table", ours, release)

    for flags, g0_dbi, eirp_dbm in REQUIRED_G0:
        if "{samples}" not in flags or "PGUI_SAMPLES" in os.environ:
            flags = flags.format(samples=os.environ.get("PGUI_SAMPLES"))
            answer = checkouts[0].solve(f"{flags} --objective eirp --require-g0 {g0_dbi}")
            reached_dbm = answer["eirp_dbm"] if answer["met"] else -np.inf
            report(f"EIRP at a required G0 of {g0_dbi} dBi, dBm", reached_dbm, at_least=eirp_dbm)

    if options.random:
        with tempfile.TemporaryDirectory() as folder:
            seeds = range(options.seed, options.seed + options.random)
            ours, *release = in_turns(checkouts, [request(seed, folder) for seed in seeds])
        report(f"random: met, of {options.random}", ours["met"].sum())
        for other in release:
            won_db = (ours["eirp_dbm"] - other["eirp_dbm"])[ours["met"] & other["met"]]
            report("random: met by the release", other["met"].sum())
            report("random: met by the release alone", (other["met"] & ~ours["met"]).sum(), 0)
            report("random: mean dB over the release", won_db.mean(), at_least=0)
            report("random: most dB over the release", won_db.max())
            report("random: most dB under the release", -won_db.min())
        report_time("random", ours, release)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help="a checkout to compare with")
    parser.add_argument("--random", type=int, default=0, help="how many random requests")
    parser.add_argument("--seed", type=int, default=0, help="of the first random request")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        for line in sys.stdin:
            print(json.dumps(solved(line)), flush=True)
    else:
        main(arguments)
