"""A solve from start to end, and a preview of one."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import cache, partial

import numpy as np

from pgui.antenna.arrays import Array
from pgui.common import Complex, Progress, Steps, T, finish
from pgui.design import Design
from pgui.hardware.anneal import anneal
from pgui.hardware.spec import Hardware
from pgui.hardware.tabu import tabu_search
from pgui.native import is_compiled, one_blas_thread, stoppable
from pgui.result import Result
from pgui.solving.assessment import assess_codes_steps, assess_steps, outline
from pgui.solving.coding import coded_steps
from pgui.solving.problems import at_start, problem_of
from pgui.solving.yields.tuning import Solved, Tuning
from pgui.synthesis.admm.kernel import iterate
from pgui.synthesis.beam import Beam
from pgui.synthesis.fixed_grid import judge_on_grid, run_on_grid
from pgui.synthesis.lagrangian.dense import dense_round
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Stage, StageEnded, StageRecord
from pgui.synthesis.search.driver import ended, search, search_from
from pgui.synthesis.search.preview import preview
from pgui.synthesis.search.settings import PRECISE, SETTINGS, Settings
from pgui.synthesis.sizes import might_take_lattice_path
from pgui.synthesis.transition import Transition

_LOG = logging.getLogger("pgui.solve")
_SETTING_UP, _COMPILING = Progress(Stage.SETTING_UP), Progress(Stage.COMPILING)
_LONG_SET_UP = 300
"""Ports from which the set-up is long enough to be worth stopping. So is that of any import."""


def _with_common_phase(weights: Complex) -> Complex:
    """The common phase is free; the strongest element takes zero."""
    return weights * np.exp(-1j * np.angle(weights[np.abs(weights).round(9).argmax()]))


def _factorized(design: Design, problem: Problem) -> tuple[Problem, Transition | None]:
    problem, transition = at_start(design, problem)
    _ = problem.metric, problem.layers.front
    return problem, transition


def _set_up(design: Design, call: Callable[[], T]) -> Steps[T]:
    long = design.array.active.size > _LONG_SET_UP or design.array.patterns is not None
    return stoppable(call, _SETTING_UP, long)


def _ideal(
    design: Design, problem: Problem, warm: Solved | None, settings: Settings
) -> Steps[Solved]:
    """``warm`` weights were found for other levels, and are refined if that meets the limits."""
    problem, transition = yield from _set_up(design, partial(_factorized, design, problem))
    if design.method != "auto":
        since = time.perf_counter()
        weights = yield from run_on_grid(problem, design.method, design.step_deg)
        objective_db = judge_on_grid(problem, weights, design.step_deg).objective_db
        yield ended(Stage.FIXED_GRID, design.method.upper(), problem, objective_db, None, since)
        return Solved(problem, weights, transition)
    found = None
    if warm is not None:
        start = warm.weights if warm.ideal is None else warm.ideal
        found = yield from search_from(problem, transition, start, design.step_deg, settings)
    if found is None or not found.judgement.met:
        found = yield from search(problem, transition, design.effort, design.step_deg, settings)
    return Solved(found.problem, found.weights, found.transition)


def _coded(
    design: Design, settings: Settings, problem: Problem, solved: Solved | None
) -> Steps[Solved]:
    since = time.perf_counter()
    solved = yield from coded_steps(design, partial(_ideal, settings=settings), problem, solved)
    judge = partial(solved.problem.judge, solved.weights)
    judgement = yield from stoppable(judge, Progress(Stage.CODES), problem.is_large)
    detail = "with the stages above"
    yield ended(Stage.CODES, detail, problem, judgement.objective_db, judgement.met, since)
    return solved


def _solve(design: Design, settings: Settings) -> Steps[Result]:
    yield _SETTING_UP
    problem = yield from _set_up(design, partial(problem_of, design))
    solver = partial(_ideal, design, settings=settings)
    coder = partial(_coded, design, settings) if design.hardware.quantized else None
    if design.yield_request is None:
        solved = yield from (coder or solver)(problem, None)
    else:
        tuning = yield from _set_up(design, partial(Tuning, problem, design.yield_request))
        solved = yield from tuning.steps(solver, coder)
    ideal = solved.weights if solved.ideal is None else solved.ideal
    result = yield from assess_steps(design, _with_common_phase(ideal))
    if solved.states is None:
        return result
    return (yield from assess_codes_steps(design, result, solved.states))


@cache
def _compile_for_lattices() -> None:
    design = Design(Array.grid(12, 12), Beam(40, region="cone"), Hardware(objective="eirp"))
    finish(preview(at_start(design, problem_of(design))[0], None))


def _compile(hardware: Hardware) -> None:
    finish(_solve(Design(Array.uniform(4), Beam(40, sll_db=-10), hardware), SETTINGS))


def _compile_steps(design: Design) -> Steps[None]:
    """Compile the kernels, or load them from Numba's cache, under a status of its own."""
    hardware = design.hardware
    waiting: list[Callable[[], None]] = []
    if not (is_compiled(iterate) and is_compiled(dense_round)):
        waiting.append(partial(_compile, Hardware()))
    if hardware.quantized and not is_compiled(anneal):
        waiting.append(partial(_compile, Hardware(phase_bits=6)))
    if hardware.phase_bits in (1, 2, 3) and not is_compiled(tabu_search):
        waiting.append(partial(_compile, Hardware(0, phase_bits=1)))
    is_lattice = might_take_lattice_path(design.array, design.beam.on_cut)
    if is_lattice and not _compile_for_lattices.cache_info().currsize:
        waiting.append(_compile_for_lattices)
    for call in waiting:
        yield _COMPILING
        with one_blas_thread():
            yield from stoppable(call, _COMPILING, True)


def _recorded(steps: Steps[T], records: list[StageRecord]) -> Steps[T]:
    """The same work, with each stage that ends logged and added to the ``records``."""
    with closing(steps):
        try:
            while True:
                progress = next(steps)
                if isinstance(progress, StageEnded):
                    _LOG.info("%s", progress.record)
                    records.append(progress.record)
                else:
                    yield progress
        except StopIteration as end:
            return end.value


def solve_steps(design: Design, precise: bool = False) -> Steps[Result]:
    """Solve, yielding progress. The same design always gives the same weights.

    ``precise`` refines G0 on a cut to well under 0.001 dB, which takes a few times as long.
    """
    yield from _compile_steps(design)
    started, records = time.perf_counter(), list[StageRecord]()
    with one_blas_thread():
        result = yield from _recorded(_solve(design, PRECISE if precise else SETTINGS), records)
    return replace(result, solve_seconds=time.perf_counter() - started, stages=tuple(records))


def preview_steps(design: Design, warm: Complex | None) -> Steps[Result]:
    """A rough answer for a drag, started from the weights (N,) last shown. Not for export."""
    yield from _compile_steps(design)
    with one_blas_thread():
        asked = aimed = problem_of(design)
        if design.yield_request is not None:
            aimed = Tuning(asked, design.yield_request).estimated()
        problem, _ = at_start(design, aimed)
        usable = warm is not None and warm.size == len(design.array)
        start = warm[design.array.active] if warm is not None and usable else None
        weights = yield from preview(problem, start)
        weights = weights / np.abs(weights).max()
        if aimed is not asked:
            problem = asked.with_zones(asked.zones.to_solve().with_sidelobes_of(problem.zones))
        verdict = problem.judge_at(weights, *problem.layers.extrema(weights))
        return outline(design, problem, weights, verdict)
