"""What an engineer should know about a result, beyond its figures."""

from __future__ import annotations

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import phasors, unit_vectors
from pgui.common import Complex, decibels
from pgui.synthesis.beam import MET_TOLERANCE_DB
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.coverage import MAIN, Samples, power_of

_ALIKE = 0.7
"""Two directions whose position phases agree this well are each other's grating lobe."""
_NOTABLE_DB = 1.0
"""A lobe within the transition is named from this far over the dSLL and the oSLL."""


def _place(problem: Problem, samples: Samples, index: int) -> str:
    theta_deg, phi_deg = samples.theta_deg[index], samples.phi_deg[index]
    on_cut = problem.coverage.beam.region == "cut"
    return f"θ = {theta_deg:.0f}°" + ("" if on_cut else f", φ = {phi_deg:.0f}°")


def grating_lobe(problem: Problem) -> str | None:
    """A sentence naming a direction outside the mainlobe that the array cannot tell from it."""
    coverage, radiator = problem.coverage, problem.radiator
    samples = coverage.samples(2 if coverage.beam.region != "cut" else 4)
    main, rest = samples[samples.zone == MAIN], samples[samples.zone != MAIN]
    if not len(rest) or radiator.count < 3:
        return None
    main = main[:: 1 + len(main) // 100]
    vectors = [unit_vectors(s.theta_deg, s.phi_deg) for s in (main, rest)]
    a, b = (phasors(v @ radiator.positions_wl.T, single=True) for v in vectors)
    alike = np.abs(a.conj() @ b.T) / radiator.count
    # Directions that are merely close together, or mirrored across a line's axis, do not count.
    centred = radiator.positions_wl - radiator.positions_wl.mean(axis=0)
    spread = np.linalg.cholesky(centred.T @ centred / radiator.count + 1e-12 * np.eye(3))
    apart = np.linalg.norm((vectors[0] @ spread)[:, None] - vectors[1] @ spread, axis=-1)
    alike[apart < 0.45] = 0
    i, j = np.unravel_index(alike.argmax(), alike.shape)
    if alike[i, j] < _ALIKE:
        return None
    where = _place(problem, rest, int(j))
    return (
        f"A grating lobe near {where} repeats the mainlobe. "
        "Steer less, narrow the beam, or space the elements closer."
    )


def _transition_lobe(problem: Problem, weights: Complex, verdict: Judgement) -> list[str]:
    """A wide transition can hold whole lobes, which a met dSLL would seem to rule out."""
    coverage, sll_db = problem.coverage, problem.coverage.beam.sll_db
    if sll_db is None or not len(lobes := coverage.transition_lobes(weights)):
        return []
    power = power_of(problem.radiator.field(weights, lobes.theta_deg, lobes.phi_deg))
    top = int(power.argmax())
    level_db = float(decibels(power[top] / verdict.lowest_power))
    if level_db < max(sll_db, verdict.levels_db[0] or sll_db) + _NOTABLE_DB:
        return []
    return [
        f"A lobe at {_place(problem, lobes, top)} reaches "
        f"{level_db:.1f} dB. It lies within the {coverage.transition_deg:g}° transition, so oSLL "
        "leaves it out. Narrow the transition to limit it."
    ]


def warnings_for(problem: Problem, weights: Complex, verdict: Judgement) -> list[str]:
    beam, radiator = problem.coverage.beam, problem.radiator
    warnings = []
    for zone, (level, limit) in enumerate(zip(verdict.levels_db, beam.levels_db, strict=True)):
        if level is not None and limit is not None and level > limit + MET_TOLERANCE_DB:
            what = f"keep-out {zone} reaches" if zone else "the sidelobes reach"
            warnings.append(f"Not met: {what} {level:.2f} dB, where {limit:g} dB is asked.")
    warnings += _transition_lobe(problem, weights, verdict)
    if verdict.g0_dbi <= -100:
        warnings.append("Not met: the mainlobe has a null.")
    if not verdict.buildable:
        warnings.append(
            f"The weights are superdirective: Σ|w|² is {problem.metric.supergain(weights):.3g} "
            f"times the radiated power, and over {MAX_SUPERGAIN:g} they are hard to build."
        )
    if beam.region == "cut":
        phi, (low, high) = radiator.cut_phi_deg, radiator.cut_range_deg
        along, across = (geometry.extent_wl(radiator.positions_wl, phi + turn) for turn in (0, 90))
        if along < 0.05 < across:
            warnings.append(
                f"The array has no length along the cut φ = {phi:g}°, so it cannot shape it."
            )
        elif across > 0.25:
            warnings.append(
                f"This panel is solved on the cut φ = {phi:g}° only. Other directions are "
                "unconstrained: choose a cone or a box to limit them."
            )
        if (low, high) != (-90, 90):
            warnings.append(
                f"The data holds θ from {low:g}° to {high:g}° only. Sidelobes beyond are unknown."
            )
    return warnings
