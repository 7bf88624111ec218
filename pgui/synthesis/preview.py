"""A quick, unrefined answer, as a drag needs."""

from __future__ import annotations

from pgui.common import Complex, Progress, Steps
from pgui.synthesis.admm.race import advance, rhos_for, set_up
from pgui.synthesis.admm.starts import first_starts
from pgui.synthesis.lattice.search import preview_lattice
from pgui.synthesis.problem import Problem
from pgui.synthesis.sizes import takes_lattice_path

_SMALL_WORK = 1e5
"""Rows × elements under which a preview takes more iterations, and leaves a core to the window."""
_SMALL_ITERATIONS, _ITERATIONS, _FIRST_RHO = 200, 100, 0.1
_LOYALTY_DB = 0.05
"""The last weights are kept unless the fresh start is better by this, so the beam does not jump."""


def preview(problem: Problem, warm: Complex | None) -> Steps[Complex]:
    """From the last weights, and from one fresh start, in case they were dragged into a trap."""
    if takes_lattice_path(problem.radiator, problem.zones.on_cut, for_preview=True):
        return (yield from preview_lattice(problem, warm))
    admm = yield from set_up(problem, problem.layers.samples())
    points = first_starts(admm, 2)[::-1].copy()
    if warm is not None:
        points[0] = admm.from_weights(warm[None])[0]
    runs, small = admm.start(points), admm.work < _SMALL_WORK
    rhos = rhos_for(admm, _SMALL_ITERATIONS if small else _ITERATIONS, _FIRST_RHO)
    promise = yield from advance(admm, runs, rhos, Progress("Following", 0.5), two_cores=not small)
    return admm.weights(runs, 0 if promise[0] > promise[1] - _LOYALTY_DB else 1)
