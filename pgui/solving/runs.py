"""A solve from start to end, and a preview of one."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial

import numpy as np

from pgui.antenna.arrays import Array
from pgui.common import Complex, Progress, Steps, finish
from pgui.design import Design
from pgui.hardware.anneal import anneal
from pgui.hardware.quantize import quantize
from pgui.hardware.spec import Hardware
from pgui.native import is_compiled, one_blas_thread, stoppable
from pgui.result import Result
from pgui.solving.assessment import assess, assess_codes, outline
from pgui.solving.problems import starting_problem
from pgui.synthesis.admm.kernel import iterate
from pgui.synthesis.beam import Beam
from pgui.synthesis.fixed_grid import run_on_grid
from pgui.synthesis.preview import preview
from pgui.synthesis.problem import Problem
from pgui.synthesis.search import search
from pgui.synthesis.transition import Transition

_SETTING_UP, _VERIFYING = Progress("Setting up"), Progress("Verifying")
_LONG_SET_UP = 300
"""Ports from which the set-up is long enough to be worth stopping. So is that of any import."""


def _with_common_phase(weights: Complex) -> Complex:
    """The common phase is free; the strongest element takes zero."""
    return weights * np.exp(-1j * np.angle(weights[np.abs(weights).round(9).argmax()]))


def _factorized(design: Design) -> tuple[Problem, Transition | None]:
    problem, transition = starting_problem(design)
    _ = problem.metric, problem.layers.front
    return problem, transition


def _solve(design: Design) -> Steps[Result]:
    yield _SETTING_UP
    long = design.array.active.size > _LONG_SET_UP or design.array.patterns is not None
    problem, transition = yield from stoppable(partial(_factorized, design), _SETTING_UP, long)
    if design.method == "auto":
        found = yield from search(problem, transition, design.effort, design.step_deg)
        weights, transition = found.weights, found.transition
    else:
        weights = yield from run_on_grid(problem, design.method, design.step_deg)
    verify = partial(assess, design, _with_common_phase(weights))
    result = yield from stoppable(verify, _VERIFYING, problem.is_large)
    if not design.hardware.quantized:
        return result
    ideal = result.weights[design.array.active]
    problem = problem if transition is None else transition.for_codes().problem
    states = yield from quantize(problem, design.hardware, ideal, design.effort)
    verify = partial(assess_codes, design, result, states)
    return (yield from stoppable(verify, _VERIFYING, problem.is_large))


def _compile_steps(design: Design) -> Steps[None]:
    """Compile the kernels, or load them from Numba's cache, under a status of its own."""
    quantized = design.hardware.quantized
    if not is_compiled(anneal if quantized else iterate):
        yield Progress("Compiling the solver; the first run takes a few seconds")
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
        problem, _ = starting_problem(design)
        usable = warm is not None and warm.size == len(design.array)
        start = warm[design.array.active] if warm is not None and usable else None
        weights = yield from preview(problem, start)
        weights = weights / np.abs(weights).max()
        verdict = problem.judge_at(weights, *problem.layers.extrema(weights))
        return outline(design, problem, weights, verdict)
