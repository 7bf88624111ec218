"""The search for the smallest change of each setting that helps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pgui.common import InputError, Progress, Steps
from pgui.design import Design
from pgui.result import Offer, Result
from pgui.studies.advice.remedies import (
    Remedy,
    automatic_method,
    remedies_for,
)
from pgui.studies.advice.trials import Goal, Trial, costed, trial_steps, unavoidable_cost_steps

NOTHING_HELPS = "None of the changes that were tried helps."
MOST_OFFERS = 4
_HALVINGS = ((64, 7), (300, 3))
"""Up to so many ports, a remedy's values are halved so many times. Each halving is a solve."""
_HALVINGS_IF_LARGE, _HALVINGS_IF_SLOW = 2, 4
"""The second is the most off a cut or over a band, where a solve has many times the samples."""


@dataclass(frozen=True)
class Advice(Offer):
    """An offer with the settings that it ``changes``. ``eirp_dbm`` is given where EIRP is the
    objective or is required."""

    changes: dict[str, Any] = field(default_factory=dict)
    eirp_dbm: float | None = None

    def __str__(self) -> str:
        if self.eirp_dbm is None:
            return super().__str__()
        design = self.design
        g0_matters = design.hardware.objective != "eirp" or design.required_g0_dbi is not None
        g0 = f"G0 {self.g0_dbi:.2f} dBi, " * g0_matters
        return f"{self.label} ({g0}EIRP {self.eirp_dbm:.2f} dBm)"


@dataclass(frozen=True, eq=False, kw_only=True)
class Offered(Progress):
    """An offer, as soon as it is known."""

    offer: Advice


def needs_advice(result: Result) -> bool:
    """Whether other requests might do better than ``result``."""
    return result.might_do_better


def _halvings(design: Design) -> int:
    ports = design.array.active.size
    most = next((count for size, count in _HALVINGS if ports <= size), _HALVINGS_IF_LARGE)
    quick = design.beam.on_cut and design.band_hz is None
    return most if quick else min(most, _HALVINGS_IF_SLOW)


def _least_change(
    remedy: Remedy, goal: Goal, progress: Progress
) -> Steps[tuple[Any, Trial] | None]:
    """The largest change is tried first, so a remedy that is no use costs one solve or two."""

    def attempt(index: int) -> Steps[Trial | None]:
        try:
            design = remedy.design(remedy.values[index])
        except InputError:
            return None
        return (yield from trial_steps(design, progress))

    last = len(remedy.values) - 1
    for enough in dict.fromkeys((last, last // 2) if remedy.overshoots else (last,)):
        best = yield from attempt(enough)
        if best is not None and goal.is_helped_by(best):
            break
    else:
        return None
    chosen, too_little = best, -1
    for _ in range(_halvings(best.result.design)):
        if enough - too_little <= 1:
            break
        middle = (too_little + enough) // 2
        trial = yield from attempt(middle)
        if trial is not None and goal.is_enough(trial, best):
            chosen, enough = trial, middle
        else:
            too_little = middle
    return remedy.values[enough], chosen


def _advice(steps: Sequence[tuple[Remedy, Any]], result: Result) -> Advice:
    first, *others = (remedy.label(value) for remedy, value in steps)
    label = ", and ".join([first, *(other[0].lower() + other[1:] for other in others)])
    changes = {remedy.setting: value for remedy, value in steps}
    design = result.design
    eirp_matters = design.hardware.objective == "eirp" or design.required_eirp_dbm is not None
    return Advice(label, design, result.g0_dbi, changes, result.eirp_dbm if eirp_matters else None)


def _try_each(
    remedies: Sequence[Remedy], goal: Goal, before: Sequence[tuple[Remedy, Any]]
) -> Steps[list[Advice]]:
    """``before`` are the changes that were already made to the remedies' design."""
    offers: list[Advice] = []
    for number, remedy in enumerate(remedies):
        stage = f"Trying {remedy.subject} ({number + 1} of {len(remedies)})"
        progress = Progress(stage, number / len(remedies))
        if found := (yield from _least_change(remedy, goal, progress)):
            offers.append(_advice([*before, (remedy, found[0])], found[1].result))
            yield Offered(stage, progress.fraction, offer=offers[-1])
        if len(offers) == MOST_OFFERS:
            break
    return offers


def _goal_steps(result: Result, progress: Progress) -> Steps[Goal]:
    yield progress
    if result.met:
        return Goal(costed(result))
    return Goal(costed(result), (yield from unavoidable_cost_steps(result.design, progress)))


def largest_errors_steps(result: Result) -> Steps[Advice | None]:
    """For a result that misses only its share of builds, the offer of smaller errors alone."""
    if not (result.misses_only_share and needs_advice(result)):
        return None
    goal = yield from _goal_steps(result, Progress("Looking for the largest errors", 0.0))
    remedies = [remedy for remedy in remedies_for(result.design) if remedy.setting == "errors"]
    return next(iter((yield from _try_each(remedies, goal, []))), None)


def offer_steps(result: Result) -> Steps[list[Advice]]:
    """Requests that are met, and at a fair gain. Applying one gives the very G0 that it states.

    Each changes one setting. Where none does it alone, they are tried on top of one that
    ``enables_others``.
    """
    if not needs_advice(result):
        return []
    design = result.design
    goal = yield from _goal_steps(result, Progress("Looking for requests that do better", 0.0))
    before: list[tuple[Remedy, Any]] = []
    if (method := automatic_method(design)).values:
        if offers := (yield from _try_each([method], goal, before)):
            return offers
        before, design = [(method, "auto")], method.design("auto")
    remedies = remedies_for(design, result)
    offers = yield from _try_each(remedies, goal, before)
    for first in (remedy for remedy in remedies if remedy.enables_others):
        if not offers:
            value = first.values[-1]
            others = remedies_for(first.design(value), result)
            others = [other for other in others if other.subject != first.subject]
            offers = yield from _try_each(others, goal, [*before, (first, value)])
    return offers
