"""The nearest requests that can be met, or met at less cost."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from pgui.common import Progress, Steps, report_as
from pgui.design import Design
from pgui.result import HEAVY_COST_DB, Offer, Result
from pgui.solving import solve_steps

_STAGE = Progress("Looking for the nearest request that can be met")
_CHECKING = Progress("Checking the cost in gain")


def _small(design: Design) -> bool:
    """Whether another solve, just to compare with, is over in a moment."""
    return design.array.active.size <= 300


def _solved(design: Design) -> Steps[Result]:
    return report_as(solve_steps(design), _STAGE)


def _first_met(
    variant: Callable[[float], Design], missed: int, guess: int, last: int
) -> Steps[tuple[float, Result] | None]:
    """The lowest number of tenths over ``missed``, up to ``last``, whose variant is met."""
    found, met = None, last + 1
    trial, stride = min(max(guess, missed + 1), last), max(guess - missed, 2)
    while met - missed > 1:
        result = yield from _solved(variant(trial / 10))
        if result.met:
            found, met = (trial / 10, result), trial
        else:
            missed = trial
        trial = (missed + met) // 2 if found else min(missed + stride, last)
        stride *= 2
    return found


def _cheaper(result: Result) -> Steps[list[Offer]]:
    """The default transition, where the chosen one costs much gain."""
    roomy = result.design.with_beam(transition_deg=None)
    if (
        _small(roomy)
        and roomy.beam.sll_db is not None
        and roomy.transition_deg > 1.2 * result.design.transition_deg
    ):
        other = yield from report_as(solve_steps(roomy), _CHECKING)
        if other.met and other.g0_dbi > result.g0_dbi + HEAVY_COST_DB:
            return [
                Offer(f"Widen the transition to {roomy.transition_deg:g}°", roomy, other.g0_dbi)
            ]
    return []


def offer_steps(result: Result) -> Steps[list[Offer]]:
    """For a request that is not met: the lowest dSLL at its transition, and the narrowest
    transition at its dSLL. Each is solved in full, so applying it is sure to work."""
    design, beam = result.design, result.design.beam
    offers: list[Offer] = []
    if result.loaded_from:
        return offers
    if result.met:
        return (yield from _cheaper(result))
    if design.method != "auto":
        refined = yield from _solved(replace(design, method="auto"))
        if refined.met:
            return [Offer("Use the method auto", refined.design, refined.g0_dbi)]
        design, result = refined.design, refined
    transition = design.transition_deg

    def offer(label: str, found: tuple[float, Result] | None) -> None:
        if found is not None:
            offers.append(Offer(label.format(found[0]), found[1].design, found[1].g0_dbi))

    if beam.sll_db is not None and result.sll_db is not None and result.sll_db > beam.sll_db:
        found = yield from _first_met(
            lambda db: design.with_beam(sll_db=db, transition_deg=transition),
            math.floor(10 * beam.sll_db),
            math.ceil(10 * result.sll_db),
            0,
        )
        offer("Relax the dSLL to {:g} dB", found)
        room_deg = 90 + beam.steering_deg - beam.beamwidth_deg / 2
        found = yield from _first_met(
            lambda deg: design.with_beam(transition_deg=deg),
            math.floor(10 * transition),
            math.ceil(15 * transition),
            math.floor(10 * min(room_deg - 0.1, 4 * transition + 20)),
        )
        offer("Widen the transition to {:g}°", found)
    if beam.keep_outs and not offers:

        def raised(db: float) -> Design:
            keeps = [replace(k, level_db=min(k.level_db + db, 0)) for k in beam.keep_outs]
            return design.with_beam(keep_outs=keeps)

        offer("Raise the keep-outs by {:g} dB", (yield from _first_met(raised, 0, 50, 1000)))
    return offers
