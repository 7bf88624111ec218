"""Random masks on even lines against the linear program, and a masked solve's time against a flat
one's. ``python -m tests.benchmarks.masks [COUNT] [FIRST_SEED]``"""

import sys
from collections import Counter
from functools import partial
from itertools import pairwise

import numpy as np

import pgui
from pgui.synthesis.mask import Mask
from tests.benchmarks.common import cold_solve, medians, report, seconds
from tests.synthesis.test_masks import judged, optimum_dbi, radar_rows

WITHIN_DB, OVER_DB = 0.03, 0.012
FREE = (None, None, None)


def floor_rows(random, low, high):
    """Slopes, sharp corners and steps, at times under a ripple ceiling."""
    angles = np.sort([low, high, *random.uniform(low, high, random.integers(0, 4))])
    levels = random.uniform(-6, 0, angles.size)
    corners = list(zip(angles, levels, strict=True))
    if angles.size > 2 and random.random() < 0.5:
        corners.insert(2, (angles[1], levels[1] + random.uniform(-2, 2)))
    ripple = random.uniform(3, 7) if random.random() < 0.4 else None
    return [(angle, level, ripple and level + ripple, None) for angle, level in corners]


def ceiling_rows(random, low, high):
    """Stairs and slopes, relative or in dBi or both, at times with a narrow notch."""
    if high - low < 2:
        return []
    rows = []
    for first, last in pairwise(
        np.sort([low, high, *random.uniform(low, high, random.integers(3))])
    ):
        ends = (
            random.uniform(-28, -14, 2) if random.random() < 0.5 else [random.uniform(-28, -14)] * 2
        )
        corners = [(first, ends[0]), (last, ends[1])]
        if last - first > 12 and random.random() < 0.3:
            at, width, depth = (
                random.uniform(first + 5, last - 7),
                *random.uniform([0.3, -50], [2, -35]),
            )
            notch = [(at, ends[0]), (at, depth), (at + width, depth), (at + width, ends[1])]
            corners[1:1] = notch
        kind = random.choice(["relative", "dBi", "both"], p=[0.6, 0.25, 0.15])
        rows += [
            (angle, None, None if kind == "dBi" else db, None if kind == "relative" else db + 7)
            for angle, db in corners
        ]
    return [(low, *FREE), *rows, (high, *FREE)]


def random_mask(seed):
    """The number of elements, 8 to 48, and the rows of a mask with one floor or two."""
    random = np.random.default_rng([seed, 12])
    count = int(np.exp(random.uniform(np.log(8), np.log(49))))
    spans = [(low := random.uniform(-45, 15), low + random.uniform(6, 35))]
    if random.random() < 0.3:
        spans = [(low, low + random.uniform(5, 16)) for low in random.uniform([-50, 12], [-30, 32])]

    def beyond(edge, side):
        sine = np.sin(np.radians(edge)) + side * random.uniform(2.4, 4.2) / count
        return np.degrees(np.arcsin(np.clip(sine, -1, 1)))

    rows, start = [], -90.0
    for low, high in spans:
        gap = ceiling_rows(random, start, beyond(low, -1))
        rows += gap or [(low - 1, *FREE)]
        rows += floor_rows(random, low, high)
        start = beyond(high, 1)
    rows += ceiling_rows(random, start, 90.0)
    return count, [tuple(None if cell is None else float(cell) for cell in row) for row in rows]


def design_of(count, rows):
    return pgui.Design(pgui.Array.uniform(count), pgui.Beam.from_mask(Mask(rows)))


def flat_twin(design):
    """A flat beam over the same span, with a usual dSLL."""
    beam = design.beam
    return pgui.Design(design.array, pgui.Beam(beam.beamwidth_deg, beam.center_deg, -20))


def outcome_of(result, rows, best_dbi):
    """Its name, and the loss against the optimum, both between the solver's samples."""
    g0_dbi, excess_db = judged(result, rows)
    if result.met and (excess_db > OVER_DB or abs(g0_dbi - result.g0_dbi) > 0.005):
        return "WRONGLY MET", np.nan
    if best_dbi is None:
        return "impossible, and met within 0.01 dB" if result.met else "impossible, and not met", 0
    if not result.met:
        return "MISSED: not met", np.nan
    loss_db = best_dbi - g0_dbi
    return "within 0.03 dB" if loss_db <= WITHIN_DB else "MISSED: short", loss_db


def main(count=150, first_seed=0):
    radar = design_of(30, radar_rows())
    cold_solve(radar)
    masked, flat = medians(partial(cold_solve, radar), partial(cold_solve, flat_twin(radar)))
    report("The radar mask's time, over a flat beam's", masked / flat, at_most=3)
    outcomes, losses, times = Counter(), [], []
    for seed in range(first_seed, first_seed + count):
        elements, rows = random_mask(seed)
        design, best_dbi = design_of(elements, rows), optimum_dbi(elements, rows)
        result = cold_solve(design)
        name, loss_db = outcome_of(result, rows, best_dbi)
        outcomes[name] += 1
        if name[0].isupper():
            print(
                f"seed {seed}, {elements} elements: {name}. {result}; optimum {best_dbi}",
                flush=True,
            )
        if result.met and best_dbi is not None:
            losses.append(loss_db)
            times.append((result.solve_seconds, seconds(partial(cold_solve, flat_twin(design)))))
    for name, number in outcomes.most_common():
        report(name, number)
    report("The largest loss against the optimum, dB", np.nanmax(losses), at_most=WITHIN_DB)
    masked, flat = np.transpose(times)
    ratios = f"median {np.median(masked / flat):.2f}, {np.sum(masked > 3 * flat)} over 3"
    report("All met masks' time, over flat beams'", masked.sum() / flat.sum(), 3, detail=ratios)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
