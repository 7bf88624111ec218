"""The same request by several methods."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pgui.common import InputError, Progress, Steps, report_as, require_choice
from pgui.design import METHODS, RIVALS, Design
from pgui.result import Result
from pgui.solving import problem_of, solve_steps
from pgui.studies.comparison.methods import LABELS, TAPER_LABELS, ideal_of
from pgui.studies.comparison.tapers import taper_steps
from pgui.studies.series import Series
from pgui.studies.views.cuts import Cut, cut_of
from pgui.synthesis.fixed_grid import judge_on_grid


@dataclass(frozen=True)
class Compared(Progress):
    """One method's result, or why it has none. ``settings`` are a taper's best."""

    method: str = ""
    result: Result | None = None
    refusal: str = ""
    settings: str = ""
    cut: Cut | None = None

    def with_cut(self) -> Compared:
        """With the pattern through the beam, to draw."""
        if (result := self.result) is None:
            return self
        active = result.weights[result.design.array.active]
        return replace(self, cut=cut_of(result.design, active, cross=False, reach=result.reach))


@dataclass(frozen=True, eq=False)
class Comparison(Series):
    """``rows`` has every method that was asked for, and ``results`` those that gave weights."""

    design: Design
    rows: list[Compared]

    @property
    def results(self) -> list[Result]:
        return [row.result for row in self.rows if row.result]

    def __getitem__(self, method: str) -> Result:
        """The result of a method. A KeyError tells that it was not asked for, or gave none."""
        return {row.method: row.result for row in self.rows if row.result}[method]

    @property
    def names(self) -> list[str]:
        return [LABELS[row.method] for row in self.rows if row.result]

    @property
    def met(self) -> bool:
        """Whether any method meets the request."""
        return any(result.met for result in self.results)

    @property
    def status(self) -> str:
        """That of the method that does best."""
        found = {result.status for result in self.results}
        return next((status for status in ("met", "check") if status in found), "not met")

    @property
    def own_warnings(self) -> tuple[str, ...]:
        refused = defaultdict(list)
        for row in self.rows:
            if row.refusal:
                refused[row.refusal].append(LABELS[row.method].partition(" (")[0])
        return tuple(f"{', '.join(names)}: {reason}" for reason, names in refused.items())

    def _against_practice(self) -> str:
        found = {row.method: row.result for row in self.rows if row.result}
        tapers = [name for name in found if name in TAPER_LABELS]
        if not tapers or "auto" not in found or not found["auto"].met:
            return ""
        gains = {name: found[name].g0_dbi for name in tapers if found[name].met}
        if not gains:
            return " None of the classic weights meets it."
        best = max(gains, key=gains.__getitem__)
        lead_db = found["auto"].g0_dbi - gains[best]
        return f" auto gains {lead_db:z.2f} dB over the best classic weights, {LABELS[best]}."

    def __str__(self) -> str:
        return f"{self.tally('methods')}, with ideal weights.{self._against_practice()}"


def on_grid(result: Result) -> tuple[float, float | None]:
    """G0 and oSLL on the fixed grid alone, as the paper's tables give them."""
    design = result.design
    verdict = judge_on_grid(
        problem_of(design), result.weights[design.array.active], design.step_deg
    )
    return verdict.g0_dbi, verdict.sll_db


def _method_steps(design: Design, method: str) -> Steps[tuple[Result, str]]:
    ideal = ideal_of(design)
    if method in TAPER_LABELS:
        return (yield from taper_steps(ideal, method))
    if method in RIVALS and (unknown := ideal.beyond_rivals):
        raise InputError(f"Not run, as a rival method knows no {unknown}.")
    return (yield from solve_steps(replace(ideal, method=method))), ""


def compare_steps(design: Design, methods: Sequence[str] = METHODS) -> Steps[list[Compared]]:
    """With ideal weights, which is all that the rival methods and the tapers know."""
    for method in methods:
        require_choice("A method", method, tuple(LABELS))
    if design.beam.is_difference:
        raise InputError("The other methods and the tapers make no difference beam to compare.")
    problem_of(ideal_of(design))  # what no method could take is bad input, and not a refusal
    rows = []
    for number, method in enumerate(methods):
        stage, fraction = f"Solving by {LABELS[method]}", number / len(methods)
        try:
            steps = _method_steps(design, method)
            result, settings = yield from report_as(steps, Progress(stage, fraction))
            rows.append(Compared(stage, fraction, method, result, settings=settings).with_cut())
        except InputError as error:
            if method == "auto":
                raise
            rows.append(Compared(stage, fraction, method, refusal=str(error)))
        yield rows[-1]
    return rows
