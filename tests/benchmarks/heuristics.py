"""What each heuristic of the search wins: random requests, solved with it and without it.

python -m tests.benchmarks.heuristics [COUNT]
"""

import sys
import tempfile
from dataclasses import replace
from unittest import mock

import numpy as np

from pgui.solving import runs
from pgui.synthesis.search.settings import SETTINGS
from tests.benchmarks.common import report
from tests.benchmarks.random_requests import request
from tests.benchmarks.transmit import solved

FIRST_SEED = 1000


def with_lagrangian(**changes):
    return replace(SETTINGS, lagrangian=replace(SETTINGS.lagrangian, **changes))


WITHOUT = {
    "eirp": {
        "hops": with_lagrangian(generations=0),
        "refining more than one candidate": replace(SETTINGS, most_refined=1),
        "room for a wide skirt": replace(SETTINGS, skirt_lobes=0.0),
    },
    "gain": {
        "a second multistart in doubt": replace(SETTINGS, cheap_work=0),
        "hops": with_lagrangian(generations=0),
    },
}


def figures(flags, settings):
    """The objective in dB, or NaN if the request is not met, and the CPU time."""
    with mock.patch.object(runs, "SETTINGS", settings):
        answer = solved(flags)
    objective_db = answer["eirp_dbm" if flags.endswith("eirp") else "g0_dbi"]
    return objective_db if answer["met"] else np.nan, answer["seconds"]


def main(count):
    solved("--uniform 8 --beamwidth 30 --sll -15")
    for objective, variants in WITHOUT.items():
        with tempfile.TemporaryDirectory() as folder:
            requests = [request(FIRST_SEED + n, folder, objective) for n in range(count)]
            every = SETTINGS, *variants.values()
            found = [[figures(flags, settings) for settings in every] for flags in requests]
        (objective_db, *others_db), (seconds, *others_seconds) = np.transpose(found)
        report(f"{objective}: met, of {count}", np.isfinite(objective_db).sum())
        for name, other_db, other_seconds in zip(variants, others_db, others_seconds, strict=True):
            won_db = objective_db - other_db
            more_met = np.isfinite(objective_db).sum() - np.isfinite(other_db).sum()
            detail = (
                f"at most {np.nanmax(won_db):.2f} dB; {more_met} more met; "
                f"{seconds.sum() / other_seconds.sum():.2f} times the time"
            )
            report(f"{objective}: mean dB won by {name}", np.nanmean(won_db), detail=detail)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
