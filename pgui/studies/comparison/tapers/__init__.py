"""Today's practice: steered tapers and a Woodward-Lawson beam, each at its best for a request.

Their settings are searched, and ranked as the solver ranks its own weights: met first, then by G0
less the cost of any miss.
"""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from pgui.common import Progress, Steps
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import evaluate, problem_of
from pgui.studies.comparison.methods import TAPER_LABELS
from pgui.studies.comparison.tapers.aperture import Aperture
from pgui.studies.comparison.tapers.kinds import Method, Setting, Taper, WoodwardLawson
from pgui.synthesis.problem import Problem

_Trial: TypeAlias = tuple[Any, ...]
_ROUNDS = 4
"""The most times that every knob is turned from one start. Two nearly always do."""
_STARTS_ON_CUT, _STARTS_ON_SKY = 4, 1
_VERIFIED = 12
"""The search judges roughly, so this many of its best are ranked again by the exact verdict."""


def _best_setting(method: Method, problem: Problem, stage: str) -> Steps[Setting]:
    """Every combination of the first values; then one knob at a time, from the best few and from
    the winner's neighbours."""
    ranks: dict[_Trial, tuple[bool, float]] = {}
    knobs = list(method.knobs.values())

    def best_of(trials: list[_Trial], exact: bool = False) -> Steps[list[_Trial]]:
        for trial in trials:
            if exact or trial not in ranks:
                yield Progress(stage)
                weights = method.weights(dict(zip(method.knobs, trial, strict=True)))
                ranks[trial] = False, -np.inf
                if weights.any():
                    verdict = problem.judge(weights / np.abs(weights).max(), exact)
                    ranks[trial] = (
                        verdict.met if exact else verdict.excess_db <= 0,
                        verdict.merit_db,
                    )
        return sorted(trials, key=ranks.__getitem__, reverse=True)

    def climb(current: _Trial) -> Steps[None]:
        for _ in range(_ROUNDS):
            before = current
            for place, knob in enumerate(knobs):
                for values_from in (knob.across, knob.near):
                    head, tail = current[:place], current[place + 1 :]
                    turned = [(*head, value, *tail) for value in values_from(current[place])]
                    current = (yield from best_of([current, *turned]))[0]
            if current == before:
                return

    starts = yield from best_of(list(product(*(knob.first for knob in knobs))))
    for start in starts[: _STARTS_ON_CUT if problem.zones.on_cut else _STARTS_ON_SKY]:
        yield from climb(start)
    for _ in range(_ROUNDS):
        best = max(ranks, key=ranks.__getitem__)
        for way in (-1, 1):
            yield from climb(tuple(k.beside(v, way) for k, v in zip(knobs, best, strict=True)))
        if max(ranks.values()) == ranks[best]:
            break
    leading = (yield from best_of(list(ranks)))[:_VERIFIED]
    return dict(zip(method.knobs, (yield from best_of(leading, exact=True))[0], strict=True))


def taper_steps(design: Design, kind: str) -> Steps[tuple[Result, str]]:
    """The best weights of one of ``TAPER_LABELS``, judged like any, and their settings in words."""
    label, started = TAPER_LABELS[kind], time.perf_counter()
    with one_blas_thread():
        problem = problem_of(design)
        problem = problem.with_zones(problem.zones.to_solve())
        aperture = Aperture(problem)
        method: Method = (
            WoodwardLawson(aperture)
            if kind == "woodward"
            else Taper(aperture, kind, design.beam.sll_db)
        )
        setting = yield from _best_setting(method, problem, f"Trying settings: {label}")
    weights = np.zeros(len(design.array), complex)
    weights[design.array.active] = method.weights(setting)
    words = method.describe(setting)
    words += [f"phases from the {setting['phases']}"] * (len(aperture.phase_sources) > 1)
    result = evaluate(design, weights, label)
    return replace(result, solve_seconds=time.perf_counter() - started), ", ".join(words)
