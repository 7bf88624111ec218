"""The survey of verdicts on requests that use many features at once.

    python -m tests.benchmarks.combinations [COUNT [FIRST_SEED]]

Each result is judged again by brute force, and the bound must not lie under a met one.
"""

import sys
import time
from collections import Counter

import pgui
from pgui.studies.saving.requests import request_text
from tests import combined


def survey(seeds):
    counts = Counter()
    for seed in seeds:
        started = time.process_time()
        try:
            result = pgui.solve(combined.request(seed))
        except pgui.InputError as error:
            counts["refused"] += 1
            print(f"{seed}: refused: {error}", flush=True)
            continue
        faults, bound = combined.faults(result), pgui.bound(result)
        if result.met and (bound.impossible or (bound.gap_db or 0) < -0.01):
            faults["bound"] = str(bound)
        counts[result.status] += 1
        counts["wrong"] += bool(faults)
        if faults or result.status != "met":
            seconds, text = time.process_time() - started, request_text(result.design)
            print(f"{seed}: {faults or ''} {result.cause} [{seconds:.0f} s] {text}", flush=True)
    print(dict(counts))


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0, 0][:2]
    survey(range(first, first + (count or 100)))
