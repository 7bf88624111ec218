"""The solver's work as frames to draw. All of it runs in the worker, which imports the solver."""

from __future__ import annotations

import time
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from pgui.common import Complex, Progress, Real, Steps
from pgui.design import Design
from pgui.formats.design_file import SavedDesign
from pgui.result import Bound, Offer, Result
from pgui.synthesis.progress import Iterations, Stage

if TYPE_CHECKING:
    from pgui.studies.views.cuts import Cut

FRAME_SECONDS = 1 / 30
Stages = tuple[tuple[int, str], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Progress):
    """``history`` (iterations, 3) is every iteration so far; ``result`` comes with the last frame.

    ``active`` holds the weights of the elements that are on. ``stages`` are each stage's first
    row of ``history`` and its short name. ``best`` has the rough figures of the best weights so
    far, once a solve has run for a while.
    """

    design: Design
    active: Complex
    cut: Cut
    g0_dbi: float
    history: Real
    result: Result | None = None
    ideal_cut: Cut | None = None
    stages: Stages = ()
    best: Result | None = None

    @property
    def reach(self) -> Real | None:
        """An automatic transition as solved; None draws it as the solver starts."""
        return None if self.result is None else self.result.reach


def _short_name(stage: str) -> str:
    """For the narrow legend of the convergence plot."""
    names: dict[str, str] = {Stage.CODES: "Codes", Stage.MULTISTART: "Starts"}
    return names.get(stage, "Refining")


def _with_stage(stages: Stages, iteration: int, stage: str) -> Stages:
    name = _short_name(stage)
    return stages if stages and stages[-1][1] == name else (*stages, (iteration, name))


def _last_frame(result: Result, history: Real, in_full: bool, stages: Stages = ()) -> Frame:
    from pgui.studies.band.patterns import with_envelope
    from pgui.studies.views.cuts import cut_of
    from pgui.studies.views.planes import as_far_as_limited

    design = result.design
    active = result.weights[design.array.active]
    ideal, rough = None, not in_full
    if result.ideal is not None:
        ideal_active = result.ideal.weights[design.array.active]
        ideal = cut_of(design, ideal_active, cross=False, rough=rough)
    cut = cut_of(design, active, cross=in_full, reach=result.reach, rough=rough)
    # A flat beam that is met touches its dSLL at many lobes, and none of them is worth a mark.
    marked = in_full and (design.beam.is_masked or not result.met)
    cut = replace(cut, margin=result.margin if marked else None)
    return Frame(
        "",
        design=design,
        active=active,
        cut=with_envelope(design, active, as_far_as_limited(design, active, cut), rough),
        g0_dbi=result.g0_dbi,
        history=history,
        result=result,
        ideal_cut=ideal,
        stages=stages,
    )


def frame_of(result: Result) -> Frame:
    """A finished result, ready to draw."""
    return _last_frame(result, np.empty((0, 3)), in_full=True)


def _watched(design: Design, steps: Steps[Result], in_full: bool) -> Steps[Frame]:
    """Batch the iterations into a frame at most thirty times a second."""
    from pgui.solving.best_so_far import BestSoFar
    from pgui.studies.band.patterns import with_envelope
    from pgui.studies.views.cuts import cut_of

    best = BestSoFar(design)
    batches: list[Real] = [np.empty((0, 3))]
    stages: Stages = ()
    iterations, shown = 0, time.monotonic()
    try:
        while True:
            progress = next(steps)
            if not isinstance(progress, Iterations):
                yield progress
                continue
            batches.append(progress.history)
            if len(progress.history):
                stages = _with_stage(stages, iterations, progress.stage)
                iterations += len(progress.history)
            if not in_full or time.monotonic() - shown < FRAME_SECONDS:
                yield Progress(progress.stage, progress.fraction)
                continue
            batches = [np.vstack(batches)]
            cut = cut_of(design, progress.weights, cross=False, rough=True)
            yield Frame(
                progress.stage,
                progress.fraction,
                design=design,
                active=progress.weights,
                cut=with_envelope(design, progress.weights, cut, rough=True),
                g0_dbi=cut.lowest_in_mainlobe(),
                history=batches[0],
                stages=stages,
                best=best.consider(progress.weights),
            )
            shown = time.monotonic()
    except StopIteration as end:
        return _last_frame(end.value, np.vstack(batches), in_full, stages)
    finally:
        steps.close()


def solve_frames(state: SavedDesign, known: Result | None = None) -> Steps[Frame]:
    """The full solve, unless the result is ``known`` or the state has weights to judge."""
    yield Progress("Starting the solver")
    from pgui.native import stoppable
    from pgui.solving import solve_steps

    simulates = state.design.yield_request is not None
    result = known or (yield from stoppable(state.result, Progress("Verifying"), simulates))
    if result is not None:
        return frame_of(result)
    return (yield from _watched(state.design, solve_steps(state.design), in_full=True))


def preview_frames(design: Design, warm: Complex | None) -> Steps[Frame]:
    from pgui.solving import preview_steps

    return (yield from _watched(design, preview_steps(design, warm), in_full=False))


@dataclass(frozen=True, eq=False, kw_only=True)
class Bounded(Progress):
    bound: Bound


@dataclass(frozen=True, eq=False)
class Advising(Progress):
    """A step of the search for better requests, which may bring an ``offer``."""

    offer: Offer | None = None


def _advising(result: Result) -> Steps[str]:
    from pgui.studies import advice

    shown, found = None, False
    with closing(advice.offer_steps(result)) as steps:
        for progress in steps:
            offer = progress.offer if isinstance(progress, advice.Offered) else None
            found |= offer is not None
            # A plain step changes nothing in the window, but lets the job be cancelled.
            is_news = offer is not None or progress.stage != shown
            yield Advising(progress.stage, progress.fraction, offer) if is_news else progress
            shown = progress.stage
    return advice.NOTHING_HELPS if shown and not found else ""


def review_steps(result: Result, bound: Bound | None, advise: bool) -> Steps[str]:
    """The ``bound`` if it is not yet known and, with ``advise``, the offers.

    Each is handed over as soon as it is known. It ends with a sentence if offers were
    looked for in vain.
    """
    from pgui.studies import proof

    yield Bounded("", bound=bound or (yield from proof.bound_steps(result)))
    return (yield from _advising(result)) if advise else ""
