"""Figures of a pattern that no limit asks for."""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Progress, decibels, finish
from pgui.synthesis.admm.race import advance, rhos_for
from pgui.synthesis.admm.setup import Admm
from pgui.synthesis.admm.starts import first_starts
from pgui.synthesis.lattice.search import free_objective_db
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.coverage import vertex
from pgui.synthesis.regions.cut import FineCut
from pgui.synthesis.regions.zones import MAIN

_HALF_POWER_DB = 3.0
_FREE_STARTS, _FREE_ITERATIONS = 2, 200
"""Enough to find the objective with no limits to some 0.1 dB."""
_FLATTERED_DB = 0.1
"""By about this much, the objective on a panel's samples lies over the refined one."""


def half_power_width_deg(problem: Problem, weights: Complex) -> float | None:
    """On the cut, between the outermost points of the beam that are 3 dB under its peak, at the
    array's own frequency. None off a cut, and where the gain never falls that far."""
    if not problem.zones.on_cut:
        return None
    fine, mainlobe = problem.layers.spectrum.own.kept(FineCut), problem.zones.region.mainlobe()
    level_db, theta = decibels(fine.probe.power(weights)), fine.theta_deg
    first, last = np.abs(theta - [[mainlobe.low_deg], [mainlobe.high_deg]]).argmin(axis=1)
    top = first + int(level_db[first : last + 1].argmax())
    for way in (-1, 1):  # the peak may lie just outside a narrow mainlobe
        while 0 <= top + way < theta.size and level_db[top + way] > level_db[top]:
            top += way
    peak_db = level_db[top]
    if 0 < top < theta.size - 1:
        peak_db = vertex(*level_db[top - 1 : top + 2])[1]
    over_db = level_db - (peak_db - _HALF_POWER_DB)
    first, last = min(first, top), max(last, top)
    high, low = first + np.flatnonzero(over_db[first : last + 1] >= 0), np.flatnonzero(over_db < 0)
    before, after = low[low < high[0]], low[low > high[-1]]
    if not (before.size and after.size):
        return None
    crossings = [[before[-1], before[-1] + 1], [after[0], after[0] - 1]]
    return float(np.ptp([np.interp(0, over_db[pair], theta[pair]) for pair in crossings]))


def cost_of_limits_db(problem: Problem, objective_db: float, of_interest_db: float) -> float:
    """How far this objective is under that of the same floor with no other limit.

    A cost under ``of_interest_db`` may be overstated up to that, which saves the search.
    """
    amplitude = Amplitude(problem.amplitude.gains, eirp=problem.amplitude.eirp)
    free = Problem(problem.layers.with_zones(problem.zones.unlimited().to_solve()), amplitude)
    if free.on_lattice:
        return free_objective_db(free) - objective_db
    samples = free.layers.samples()
    if not amplitude.eirp:
        rows = free.layers.table(samples) @ problem.metric.whiten.astype(np.complex64)
        rows = rows.reshape(-1, rows.shape[2])
        gram = rows @ rows.conj().T if len(rows) < rows.shape[1] else rows.conj().T @ rows
        highest_db = float(decibels(np.linalg.eigvalsh(gram)[-1] / samples.level.sum()))
        if highest_db - objective_db < of_interest_db:
            return highest_db - objective_db
    admm = Admm(free, samples)
    runs = admm.start(first_starts(admm, _FREE_STARTS))
    promise = finish(advance(admm, runs, rhos_for(admm, _FREE_ITERATIONS), Progress("")))
    if not free.zones.on_cut:  # the dips between a surface's samples are soon refined away
        return float(promise.max()) - _FLATTERED_DB - objective_db
    weights = admm.weights(runs, int(promise.argmax()))
    extrema, ratio = free.layers.extrema(weights)
    return float(decibels(ratio[extrema.demand == MAIN].min() / free.cost(weights))) - objective_db
