"""From weights to a result. Every figure depends on the design and the weights alone, so the same
weights give the same verdict whether they were just solved, saved, or read from a file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pgui.antenna.scattering import ActiveMatch
from pgui.common import Complex, InputError, Progress, Steps, decibels, finish
from pgui.design import Design
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.dispersion import weights_at
from pgui.native import one_blas_thread, stoppable
from pgui.notices import Notice, NoticeKind
from pgui.requirements import Requirement
from pgui.result import Result
from pgui.solving import axial_ratio, difference
from pgui.solving.evidence import Evidence
from pgui.solving.problems import problem_of, scattering_of
from pgui.solving.requirements import preview_rows, rows_of
from pgui.solving.terminal import g_over_t, off_axis
from pgui.solving.warnings import warnings_and_notes
from pgui.solving.yields.share import Share, share_steps
from pgui.synthesis.figures import half_power_width_deg, principal_widths_deg
from pgui.synthesis.margin import Place
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.zones import BACK, FIRST_KEEP_OUT, MAIN, PEAK, RIPPLE
from pgui.synthesis.taper import taper_loss_db
from pgui.synthesis.transition import reach_as_solved
from pgui.synthesis.widest import NO_LIMIT_DEG

_VERIFYING = Progress("Verifying")


def _main_figures(design: Design, problem: Problem, active: Complex, verdict: Judgement) -> Result:
    array = design.array
    weights = np.zeros(len(array), complex)
    weights[array.active] = active
    weights.flags.writeable = False
    power = np.abs(weights) ** 2
    eirp_dbm = design.hardware.element_power_dbm + verdict.eirp_db
    keep_outs = verdict.margins[FIRST_KEEP_OUT:][: len(design.beam.keep_outs)]
    return Result(
        design,
        weights,
        g0_dbi=verdict.g0_dbi,
        sll_db=verdict.sll_db,
        keep_out_db=tuple(-300.0 if keep is None else keep.level_db for keep in keep_outs),
        met=verdict.met,
        gain=problem.radiator.gain,
        polarization=problem.radiator.polarization,
        eirp_dbm=eirp_dbm if design.has_eirp else None,
        taper_loss_db=float(taper_loss_db(active)),
        efficiency_loss_db=float(decibels(power.sum() / (power @ np.array(array.efficiency)))),
        supergain=problem.metric.supergain(active),
        margin=verdict.worst,
    )


def _with_rows(result: Result, rows: tuple[Requirement, ...]) -> Result:
    return replace(result, requirements=rows, met=all(row.met for row in rows))


def outline(design: Design, problem: Problem, active: Complex, verdict: Judgement) -> Result:
    """A preview's figures and rows, from weights for the active ports with the largest at 1."""
    result = _main_figures(design, problem, active, verdict)
    return _with_rows(result, preview_rows(Evidence(result, problem, verdict, active)))


def _pattern_figures(evidence: Evidence) -> dict[str, Any]:
    verdict = evidence.verdict
    peak, ripple, back = (verdict.margin(name) for name in (PEAK, RIPPLE, BACK))
    assert peak is not None and ripple is not None
    return {
        "peak_dbi": verdict.g0_dbi + peak.level_db,
        "ripple_db": max(ripple.level_db, 0.0),
        "back_db": None if back is None else back.level_db,
    }


def _widths(evidence: Evidence) -> dict[str, Any]:
    problem, active, beam = evidence.problem, evidence.active, evidence.design.beam
    if beam.is_difference:
        return {}
    if beam.on_cut:
        return {"hpbw_deg": half_power_width_deg(problem, active)}
    widths_deg = principal_widths_deg(problem.radiator, active, beam)
    return dict(zip(("hpbw_azimuth_deg", "hpbw_elevation_deg"), widths_deg, strict=True))


def _transition(evidence: Evidence) -> dict[str, Any]:
    design, problem = evidence.design, evidence.problem
    if design.beam.transition_deg is not None:
        return {"transition_deg": (design.beam.transition_deg,) * 2}
    if design.transition_deg >= NO_LIMIT_DEG:
        return {}
    reach = reach_as_solved(problem, evidence.active, evidence.verdict)
    return {"transition_deg": problem.layers.fan.summary_deg(reach), "reach": reach}


def _reflections(evidence: Evidence) -> dict[str, Any]:
    matches = evidence.matches.values()
    return {
        "reflection_db": max((match.worst_db for match in matches), default=None),
        "tarc_db": max((match.tarc_db for match in matches), default=None),
    }


FIGURES: tuple[Callable[[Evidence], dict[str, Any]], ...] = (
    _pattern_figures,
    _widths,
    _transition,
    _reflections,
    difference.figures,
    axial_ratio.figures,
    g_over_t.figures,
    off_axis.figures,
)
"""Each gives further fields of ``Result`` by name, and sees those of the ones before it."""
_FIGURES_OF_ROWS = (_pattern_figures, g_over_t.figures)


def _with_figures_and_rows(
    design: Design,
    active: Complex,
    share: Share | None,
    back_off_db: float,
    wanted: Sequence[Callable[[Evidence], dict[str, Any]]],
) -> Evidence:
    problem, active = problem_of(design), active / np.abs(active).max()
    samples, ratio = problem.extrema(active)
    verdict = problem.judge_at(active, samples, ratio)
    result = _main_figures(design, problem, active, verdict)
    if result.eirp_dbm is not None:
        result = replace(result, eirp_dbm=result.eirp_dbm - back_off_db)
    if share is not None:
        result = share.added_to(result)
    lowest = int(np.where(samples.demand == MAIN, ratio, np.inf).argmin())
    evidence = Evidence(
        result,
        problem,
        verdict,
        active,
        lowest_at=Place(*problem.layers.place_of(samples, lowest)),
        matches={
            hz: ActiveMatch(s, weights_at(design.hardware, design.array, result.weights, hz))
            for hz, s in scattering_of(design).items()
        },
        share=share,
    )
    for figures in wanted:
        evidence = replace(evidence, result=replace(evidence.result, **figures(evidence)))
    return replace(evidence, result=_with_rows(evidence.result, rows_of(evidence)))


def _assess(design: Design, active: Complex, share: Share | None, back_off_db: float) -> Result:
    evidence = _with_figures_and_rows(design, active, share, back_off_db, FIGURES)
    warnings, notes = warnings_and_notes(evidence)
    return replace(evidence.result, warnings=warnings, notes=notes)


def rows_alone(design: Design, active: Complex, back_off_db: float = 0.0) -> Result:
    """As ``assess_steps``, but with no yield, no warnings, and only the figures that rows need."""
    return _with_figures_and_rows(design, active, None, back_off_db, _FIGURES_OF_ROWS).result


def assess_steps(design: Design, active: Complex, back_off_db: float = 0.0) -> Steps[Result]:
    """The whole verdict on weights for the ports that are on.

    ``back_off_db`` is how far the strongest channel is under its full power.
    """
    problem = problem_of(design)
    share = yield from share_steps(problem, design.yield_request, active)
    verify = partial(_assess, design, active, share, back_off_db)
    return (yield from stoppable(verify, _VERIFYING, problem.is_large))


def back_off_db_of(design: Design, states: States) -> float:
    """Codes that were edited may leave every channel this far under its full power."""
    settings = StateSpace(design.hardware, design.array.active).settings(states)
    return max(-float(decibels(np.abs(settings).max() ** 2)), 0.0)


def assess_codes_steps(design: Design, ideal: Result, states: States) -> Steps[Result]:
    weights = StateSpace(design.hardware, design.array.active).weights(states)
    result = yield from assess_steps(design, weights, back_off_db_of(design, states))
    return replace(result, ideal=ideal, states=states)


def evaluate(design: Design, weights: Complex, source: str | None = None) -> Result:
    """The figures of given weights (N,) on this design's array and beam."""
    weights = np.asarray(weights, complex)
    if weights.shape != (len(design.array),):
        raise InputError(f"There are {weights.size} weights for {len(design.array)} elements.")
    active = weights[design.array.active]
    if not np.isfinite(weights).all() or not active.any():
        raise InputError("The weights must be finite numbers, and not all zero.")
    with one_blas_thread():
        result, amplitude = finish(assess_steps(design, active)), problem_of(design).amplitude
    doubts = []
    if np.count_nonzero(weights) > np.count_nonzero(active):
        doubts.append("Elements that are switched off have a weight here, which is taken as zero.")
    settings = np.abs(active) / amplitude.gains
    if settings.min() < 0.999 * amplitude.floor * settings.max():
        doubts.append(
            f"These weights span more than the amplitude range, {amplitude.range_db:g} dB."
        )
    warnings = (*result.warnings, *(Notice(text, NoticeKind.FILE) for text in doubts))
    return replace(result, warnings=warnings, loaded_from=source)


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
            result = finish(assess_codes_steps(design, evaluate(design, ideal), states))
    if not np.allclose(result.weights, weights, rtol=0, atol=1e-9):
        raise InputError("The saved weights do not match the saved array or codes.")
    return replace(result, weights=weights, loaded_from=source)
