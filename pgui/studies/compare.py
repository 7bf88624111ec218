"""The same request by several methods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pgui.common import InputError, Progress, Steps, report_as
from pgui.design import METHOD_LABELS, METHODS, Design
from pgui.hardware.spec import Hardware
from pgui.result import Result
from pgui.solving import problem_of, solve_steps
from pgui.synthesis.fixed_grid import judge_on_grid


@dataclass(frozen=True)
class Compared(Progress):
    """One method's result, or why it has none."""

    method: str = ""
    result: Result | None = None
    refusal: str = ""


def on_grid(result: Result) -> tuple[float, float | None]:
    """G0 and oSLL on the fixed grid alone, as the paper's tables give them."""
    design = result.design
    verdict = judge_on_grid(
        problem_of(design), result.weights[design.array.active], design.step_deg
    )
    return verdict.g0_dbi, verdict.sll_db


def compare_steps(design: Design, methods: Sequence[str] = METHODS) -> Steps[list[Compared]]:
    """With ideal weights, which is all that the rival methods know."""
    rows = []
    for number, method in enumerate(methods):
        stage, fraction = f"Solving by {METHOD_LABELS[method]}", number / len(methods)
        trial = replace(design, method=method, hardware=Hardware())
        try:
            result = yield from report_as(solve_steps(trial), Progress(stage, fraction))
            rows.append(Compared(stage, fraction, method, result))
        except InputError as error:
            if method == "auto":
                raise
            rows.append(Compared(stage, fraction, method, refusal=str(error)))
        yield rows[-1]
    return rows
