"""The paper's tables, beside ours and the bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pgui.antenna.arrays import AnyArray
from pgui.common import Progress, Steps, report_as
from pgui.design import Design
from pgui.solving import solve_steps
from pgui.studies.comparison.compare import on_grid
from pgui.studies.proof import bound_steps
from pgui.synthesis.beam import Beam

TRANSITION_DEG = 3.5
"""The paper says 3°; its figures are those of the first 0.5° sample beyond that."""
TITLES = {
    "uniform41": "Uniform array, no sidelobe limit (the paper's example 1)",
    "nonuniform41": "Uneven array (example 3)",
    "aep41": "HFSS active element patterns, cut directivity (example 5)",
}


@dataclass(frozen=True)
class Case:
    """One column of the paper's tables. ``printed`` maps a method to its G0 and oSLL there."""

    array: str
    beamwidth_deg: float
    sll_db: float | None
    printed: dict[str, tuple[float, float | None]]


def _pair(g0_dbi: float, sll_db: float | None) -> str:
    return f"{g0_dbi:.2f}" if sll_db is None else f"{g0_dbi:.2f} ({sll_db:.1f})"


def _row(
    case: Case, array: AnyArray | None, methods: Sequence[str], progress: Progress
) -> Steps[str]:
    cells = [f"{case.beamwidth_deg:g}°", "none" if case.sll_db is None else f"{case.sll_db:g}"]
    if array is None:
        cells += [f"{_pair(*printed)} / -" for printed in case.printed.values()] + ["-", "-"]
        return f"| {' | '.join(cells)} |"
    beam = Beam(case.beamwidth_deg, sll_db=case.sll_db, transition_deg=TRANSITION_DEG)
    design = Design(array, beam, gain="cut-directivity" if case.array == "aep41" else None)
    for method, printed in case.printed.items():
        ours = "-"
        if method in methods:
            steps = solve_steps(replace(design, method=method, step_deg=0.5))
            g0_dbi, sll_db = on_grid((yield from report_as(steps, progress)))
            ours = _pair(g0_dbi, None if case.sll_db is None else sll_db)
        cells.append(f"{_pair(*printed)} / {ours}")
    result = yield from report_as(solve_steps(design), progress)
    bound = yield from report_as(bound_steps(result), progress)
    sll = "" if case.sll_db is None else f" ({result.sll_db:.2f})"
    cells += [
        f"{result.g0_dbi:.3f}{sll}",
        "-" if bound.bound_dbi is None else f"{bound.bound_dbi:.3f}",
    ]
    return f"| {' | '.join(cells)} |"


def table_steps(
    cases: Sequence[Case], arrays: dict[str, AnyArray], methods: Sequence[str]
) -> Steps[str]:
    """Markdown tables. An array that is not in ``arrays`` shows the paper's cells alone."""
    lines = [
        "Each cell is the paper's / ours: G0 in dBi, and oSLL in dB in brackets, on the paper's "
        "0.5° grid.\n`auto` and the bound hold between the samples too."
    ]
    for number, case in enumerate(cases):
        if not number or case.array != cases[number - 1].array:
            names = ["beam", "dSLL", *(method.upper() for method in case.printed), "auto", "bound"]
            lines += ["", f"### {TITLES[case.array]}", "", f"| {' | '.join(names)} |"]
            lines.append("|" + "---|" * len(names))
        progress = Progress(f"Case {number + 1} of {len(cases)}", number / len(cases))
        lines.append((yield from _row(case, arrays.get(case.array), methods, progress)))
    return "\n".join(lines)
