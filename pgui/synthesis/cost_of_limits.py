"""What the limits of a request cost, from a quick solve without them."""

from __future__ import annotations

import numpy as np

from pgui.common import Progress, decibels, finish
from pgui.synthesis.admm.race import advance, rhos_for
from pgui.synthesis.admm.setup import Admm
from pgui.synthesis.admm.starts import first_starts
from pgui.synthesis.lattice.search import free_objective_db
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN

_FREE_STARTS, _FREE_ITERATIONS = 2, 200
"""Enough to find the objective with no limits to some 0.1 dB."""
_FLATTERED_DB = 0.1
"""By about this much, the objective on a panel's samples lies over the refined one."""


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
