"""What the limits of a request cost, from a quick solve without them."""

from __future__ import annotations

import numpy as np

from pgui.common import decibels
from pgui.synthesis.lagrangian.exchange import SampledProblem
from pgui.synthesis.lagrangian.skirts import Held
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.problem import Problem
from pgui.synthesis.starts import first_phases

_PENALTIES, _ITERATIONS, _PER_LOBE = (5, 10, 20, 40, 80, 160), 20, 3
"""Enough to find the objective with no limits to some 0.1 dB."""


def cost_of_limits_db(problem: Problem, objective_db: float, of_interest_db: float) -> float:
    """How far this objective is under that of the same floor with no other limit.

    A cost under ``of_interest_db`` may be overstated up to that, which saves the search.
    """
    amplitude = Amplitude(problem.amplitude.gains, eirp=problem.amplitude.eirp)
    free = Problem(problem.layers.with_zones(problem.zones.unlimited().to_solve()), amplitude)
    samples = free.layers.samples(_PER_LOBE)
    if not (amplitude.eirp or free.on_lattice):  # G0 is at most the best mean gain
        rows = free.layers.table(samples) @ problem.metric.whiten.astype(np.complex64)
        rows = rows.reshape(-1, rows.shape[2])
        gram = rows @ rows.conj().T if len(rows) < rows.shape[1] else rows.conj().T @ rows
        highest_db = float(decibels(np.linalg.eigvalsh(gram)[-1] / samples.level.sum()))
        if highest_db - objective_db < of_interest_db:
            return highest_db - objective_db
    sampled = SampledProblem(free, Held.plain(samples))
    start = sampled.limits.fitted(first_phases(free.layers, samples, 2))[1]
    (run,) = sampled.runs([start], relaxed=not amplitude.eirp)
    for penalty in _PENALTIES:
        run.round(penalty, _ITERATIONS)
    return run.estimate_db - objective_db
