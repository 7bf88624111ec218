"""A solve from start to end, and a preview of one."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pgui.antenna.arrays import Array
from pgui.common import Complex, Progress, Steps, T, finish
from pgui.design import Design
from pgui.hardware.anneal import anneal
from pgui.hardware.band_codes import codes_for_band
from pgui.hardware.codes import StateSpace
from pgui.hardware.dispersion import dispersion_of
from pgui.hardware.quantize import quantize
from pgui.hardware.spec import Hardware
from pgui.native import is_compiled, one_blas_thread, stoppable
from pgui.result import Result
from pgui.solving.assessment import assess_codes_steps, assess_steps, outline
from pgui.solving.problems import at_start, problem_of
from pgui.solving.yields.tuning import Solved, Tuning
from pgui.synthesis.admm.kernel import iterate
from pgui.synthesis.beam import Beam
from pgui.synthesis.fixed_grid import run_on_grid
from pgui.synthesis.lattice.penalties import of_amplitudes
from pgui.synthesis.lattice.search import preview_lattice
from pgui.synthesis.preview import preview
from pgui.synthesis.problem import Problem
from pgui.synthesis.search import search
from pgui.synthesis.settling import Found, settle
from pgui.synthesis.sizes import might_take_lattice_path
from pgui.synthesis.transition import Transition

_SETTING_UP = Progress("Setting up")
_COMPILING = Progress("Compiling the solver; the first run takes a few seconds")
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


def _refined(design: Design, problem: Problem, warm: Solved) -> Steps[Found]:
    """Weights that were found for other levels, with the sidelobes beginning where theirs did."""
    problem = problem.with_zones(problem.zones.with_sidelobes_of(warm.problem.zones))
    transition = warm.transition and replace(warm.transition, problem=problem)
    start = warm.weights if warm.ideal is None else warm.ideal
    return settle(problem, transition, [start], design.step_deg, 0.9)


def _ideal(design: Design, problem: Problem, warm: Solved | None = None) -> Steps[Solved]:
    if warm is not None and design.method == "auto":
        found = yield from _refined(design, problem, warm)
        if found.judgement.met:
            return Solved(found.problem, problem.amplitude.allowed(found.weights), found.transition)
    problem, transition = yield from _set_up(design, partial(_factorized, design, problem))
    if design.method == "auto":
        found = yield from search(problem, transition, design.effort, design.step_deg)
        return Solved(found.problem, found.weights, found.transition)
    weights = yield from run_on_grid(problem, design.method, design.step_deg)
    return Solved(problem, weights, transition)


def _coded(design: Design, problem: Problem, solved: Solved | None) -> Steps[Solved]:
    """Ideal weights are rounded as they are. Those of codes are first solved for this problem."""
    if solved is None or solved.states is not None:
        solved = yield from _ideal(design, problem, solved)
    ideal = _with_common_phase(solved.weights)
    problem = solved.problem if solved.transition is None else solved.transition.for_codes().problem
    states = yield from quantize(problem, design.hardware, ideal / abs(ideal).max(), design.effort)
    if design.band_hz and (dispersion := dispersion_of(design.hardware, design.array)):
        top = ideal / abs(ideal).max()
        states = yield from codes_for_band(problem, dispersion, top, states, design.effort)
    weights = StateSpace(design.hardware, design.array.active).weights(states)
    return replace(solved, weights=weights, ideal=solved.weights, states=states)


def _solve(design: Design) -> Steps[Result]:
    yield _SETTING_UP
    problem = yield from _set_up(design, partial(problem_of, design))
    solver = partial(_ideal, design)
    coder = partial(_coded, design) if design.hardware.quantized else None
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


def _compile_for_lattices() -> None:
    design = Design(Array.grid(4, 4), Beam(40, region="cone"), Hardware(objective="eirp"))
    finish(preview_lattice(at_start(design, problem_of(design))[0], None))


def _compile_steps(design: Design) -> Steps[None]:
    """Compile the kernels, or load them from Numba's cache, under a status of its own."""
    quantized = design.hardware.quantized
    if might_take_lattice_path(design.array, design.beam.on_cut) and not is_compiled(of_amplitudes):
        yield _COMPILING
        with one_blas_thread():
            yield from stoppable(_compile_for_lattices, _COMPILING, True)
    if not is_compiled(anneal if quantized else iterate):
        yield _COMPILING
        hardware = Hardware(phase_bits=6 if quantized else None)
        with one_blas_thread():
            finish(_solve(Design(Array.uniform(4), Beam(40), hardware)))


def solve_steps(design: Design) -> Steps[Result]:
    """Solve, yielding progress. The same design always gives the same weights."""
    yield from _compile_steps(design)
    started = time.perf_counter()
    with one_blas_thread():
        result = yield from _solve(design)
    return replace(result, solve_seconds=time.perf_counter() - started)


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
