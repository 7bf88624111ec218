"""The one path from a design to a result. The window, the command line and the API all take it."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Progress, Steps, decibels, finish
from pgui.design import MAX_SOLVED_ELEMENTS, RIVALS, Design
from pgui.hardware.anneal import anneal
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.quantize import quantize
from pgui.hardware.spec import Hardware
from pgui.native import is_compiled, one_blas_thread, stoppable
from pgui.result import Result
from pgui.synthesis import auto, methods
from pgui.synthesis.admm.kernel import iterate
from pgui.synthesis.beam import Beam
from pgui.synthesis.diagnosis import warnings_for
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.metric import metric_of
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import FIRST_KEEP_OUT, zones_of


@lru_cache(maxsize=2)
def _view(
    array: AnyArray, phi_deg: float, polarization: str | None, gain: str | None, on_cut: bool
) -> View:
    """Kept while the beam alone changes, and with it every table and factorization of the array."""
    if array.active.size > MAX_SOLVED_ELEMENTS:
        raise InputError(
            f"{array.active.size:,} elements are switched on, and the solver takes at most "
            f"{MAX_SOLVED_ELEMENTS:,}. Switch some off, or import one row or subarray."
        )
    return View(Radiator(array, phi_deg, polarization, gain, on_cut))


def view_of(design: Design) -> View:
    return _view(design.array, design.phi_deg, design.polarization, design.gain, design.beam.on_cut)


def radiator_of(design: Design) -> Radiator:
    return view_of(design).radiator


def problem_of(design: Design) -> Problem:
    layers = Layers(view_of(design), zones_of(design.beam, design.phi_deg, design.transition_deg))
    hardware = design.hardware
    gains = np.abs(hardware.channels(design.array.active))
    range_db = None if design.method in RIVALS else hardware.usable_range_db
    return Problem(layers, Amplitude(gains, range_db, hardware.objective == "eirp"))


def _result(
    design: Design,
    problem: Problem,
    active: Complex,
    states: States | None = None,
    exact: bool = True,
) -> Result:
    array, hardware = design.array, design.hardware
    active = active / np.abs(active).max()
    weights = np.zeros(len(array), complex)
    weights[array.active] = active
    weights.flags.writeable = False
    verdict, power = problem.judge(active, exact), np.abs(weights) ** 2
    efficiency = np.array(array.efficiency)
    absolute = array.patterns is None or array.patterns.absolute
    return Result(
        design,
        weights,
        g0_dbi=verdict.g0_dbi,
        sll_db=verdict.sll_db,
        keep_out_db=tuple(
            -300.0 if m is None else m.level_db for m in verdict.margins[FIRST_KEEP_OUT:]
        ),
        met=verdict.met and verdict.g0_dbi > -100,
        gain=problem.radiator.gain,
        polarization=problem.radiator.polarization,
        eirp_dbm=hardware.element_power_dbm + float(decibels(verdict.lowest_power))
        if absolute
        else None,
        taper_loss_db=float(decibels(active.size / power.sum())),
        efficiency_loss_db=float(decibels(power.sum() / (power @ efficiency))),
        supergain=problem.metric.supergain(active),
        warnings=tuple(warnings_for(problem, active, verdict)) if exact else (),
        states=states,
    )


def _with_common_phase(weights: Complex) -> Complex:
    """The common phase is free; the strongest element takes zero."""
    return weights * np.exp(-1j * np.angle(weights[np.abs(weights).round(9).argmax()]))


def _quantized(design: Design, problem: Problem, ideal: Result, states: States) -> Result:
    hardware = design.hardware
    weights = StateSpace(hardware, design.array.active).weights(states)
    return replace(_result(design, problem, weights, states), ideal=ideal)


def _factorized(design: Design) -> Problem:
    problem = problem_of(design)
    metric_of(problem.radiator)
    return problem


def _solve(design: Design) -> Steps[Result]:
    setting_up = Progress("Setting up")
    yield setting_up
    long = design.array.active.size > 300 or design.array.patterns is not None
    problem = yield from stoppable(partial(_factorized, design), setting_up, long)
    weights = yield from methods.run(problem, design.method, design.step_deg, design.effort)
    result = _result(design, problem, _with_common_phase(weights))
    if not design.hardware.quantized:
        return result
    ideal = result.weights[design.array.active]
    states = yield from quantize(problem, design.hardware, ideal, design.effort)
    return _quantized(design, problem, result, states)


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
        problem = problem_of(design)
        usable = warm is not None and warm.size == len(design.array)
        start = warm[design.array.active] if warm is not None and usable else None
        return _result(design, problem, (yield from auto.preview(problem, start)), exact=False)


def _active_weights(design: Design, weights: Complex) -> Complex:
    weights = np.asarray(weights, complex)
    if weights.shape != (len(design.array),):
        raise InputError(f"There are {weights.size} weights for {len(design.array)} elements.")
    active = weights[design.array.active]
    if not np.isfinite(weights).all() or not active.any():
        raise InputError("The weights must be finite numbers, and not all zero.")
    return active


def evaluate(design: Design, weights: Complex, source: str | None = None) -> Result:
    """The figures of given weights (N,) on this design's array and beam."""
    active = _active_weights(design, weights)
    with one_blas_thread():
        problem = problem_of(design)
        result = _result(design, problem, active)
    notes = []
    if np.count_nonzero(weights) > np.count_nonzero(active):
        notes.append("Elements that are switched off have a weight here, which is taken as zero.")
    settings = np.abs(active) / problem.amplitude.gains
    if settings.min() < 0.999 * problem.amplitude.floor * settings.max():
        notes.append(
            f"These weights span more than the amplitude range, {problem.amplitude.range_db:g} dB."
        )
    return replace(result, warnings=(*result.warnings, *notes), loaded_from=source)


def restore(
    design: Design,
    weights: Complex,
    ideal: Complex | None,
    states: States | None,
    source: str | None,
) -> Result:
    """A saved result with its figures recomputed, and its weights to the last bit."""
    if ideal is None or states is None:
        result = evaluate(design, weights, source)
    else:
        with one_blas_thread():
            result = _quantized(design, problem_of(design), evaluate(design, ideal), states)
    if not np.allclose(result.weights, weights, rtol=0, atol=1e-9):
        raise InputError("The saved weights do not match the saved array or codes.")
    return replace(result, weights=weights, loaded_from=source)
