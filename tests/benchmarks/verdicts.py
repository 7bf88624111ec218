"""Ordinary requests: how many of those that are met turn amber, and for what?

The optional argument is the number of lines. There are a quarter as many panels.
"""

import sys
from collections import Counter

import pgui
from tests import ordinary
from tests.benchmarks.common import report

FIRST_SEED = 40_000
"""Apart from the requests on which the thresholds were chosen."""
LINES = 60


def survey(name, designs):
    met = [result for result in map(pgui.solve, designs) if result.met]
    kinds = Counter(str(text.kind) for result in met for text in result.warnings)
    amber = sum(result.status == "check" for result in met)
    detail = f"{amber} of {len(met)} met, from {len(designs)} requests; {dict(kinds)}"
    report(f"Amber, {name}, share", amber / len(met), at_most=0.1, detail=detail)


def main(lines=LINES):
    seeded = [(ordinary.line(FIRST_SEED + n), n) for n in range(lines)]
    seeded += [(ordinary.panel(FIRST_SEED + n), n) for n in range(lines // 4)]
    survey("ordinary hardware", [design for design, _ in seeded])
    survey("EIRP and phase only", [ordinary.for_transmitters(*each) for each in seeded])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
