"""The default solve against the bound, on random uneven arrays of 16 to 64 elements."""

from dataclasses import replace

import numpy as np

import pgui
from tests.benchmarks.common import report

SEEDS = range(5000, 5100)
"""The solver's constants were chosen on other arrays than these."""


def uneven(seed):
    random = np.random.default_rng(seed)
    count = random.integers(16, 65)
    positions = 0.5 * np.arange(count) + random.uniform(-0.1, 0.1, count)
    if seed % 2:
        positions = np.cumsum(random.uniform(0.4, 0.62, count))
    beam = pgui.Beam(
        random.uniform(8, 45), random.choice([0, random.uniform(-30, 30)]), random.uniform(-30, -18)
    )
    return pgui.Design(pgui.Array(positions), beam)


def main():
    gaps, impossible, missed, lost = [], 0, 0, 0.0
    for seed in SEEDS:
        result = pgui.solve(uneven(seed))
        bound = pgui.bound(result)
        impossible += bound.impossible
        missed += not result.met and not bound.impossible
        if result.met:
            gaps.append(bound.gap_db)
        if result.met and bound.gap_db > 0.05:
            longer = pgui.solve(replace(result.design, effort=6))
            lost = max(lost, longer.g0_dbi - result.g0_dbi)
            print(f"seed {seed}: {len(result.weights)} elements, gap {bound.gap_db:.3f} dB")
    print(f"{len(gaps)} met, {impossible} proved impossible, {missed} neither")
    report("median gap to the bound, dB", np.median(gaps), 0.05)
    report("share within 0.05 dB", np.mean(np.array(gaps) <= 0.05), at_least=1)
    report("largest gap, dB", max(gaps), 0.05)
    report("most that 2,000 more starts gain on those over 0.05 dB", lost)


if __name__ == "__main__":
    main()
