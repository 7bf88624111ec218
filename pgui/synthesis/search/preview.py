"""A quick, unrefined answer, as a drag needs."""

from __future__ import annotations

from pgui.common import Complex, Progress, Steps
from pgui.native import stoppable
from pgui.synthesis.admm.back_end import AdmmBackEnd
from pgui.synthesis.lagrangian.back_end import LagrangianBackEnd
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Stage
from pgui.synthesis.search.back_end import BackEnd
from pgui.synthesis.search.settings import SETTINGS
from pgui.synthesis.sizes import takes_lattice_path


def preview(problem: Problem, warm: Complex | None) -> Steps[Complex]:
    """From the last weights (N,), and from a fresh start in case they were dragged into a trap."""
    is_lattice = takes_lattice_path(problem.radiator, problem.zones.on_cut, for_preview=True)
    by_fft = is_lattice and not problem.port_limits

    def set_up() -> BackEnd:
        if by_fft or problem.amplitude.eirp or problem.required is not None:
            return LagrangianBackEnd(problem, None, None, SETTINGS, rough=True, by_fft=by_fft)
        return AdmmBackEnd(problem, None, SETTINGS)

    back_end = yield from stoppable(
        set_up, Progress(Stage.SETTING_UP), problem.is_large and not by_fft
    )
    return (yield from back_end.follow(warm, Progress(Stage.PREVIEW, 0.5)))
