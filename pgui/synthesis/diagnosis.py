"""What an engineer should know about a result, beyond its figures."""

from __future__ import annotations

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import phasors, unit_vectors
from pgui.common import Complex
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

_ALIKE = 0.7
"""Two directions whose position phases agree this well are each other's grating lobe."""


def _place(problem: Problem, samples: Samples, index: int) -> str:
    theta_deg, phi_deg = samples.theta_deg[index], samples.phi_deg[index]
    on_cut = problem.zones.on_cut
    return f"θ = {theta_deg:.0f}°" + ("" if on_cut else f", φ = {phi_deg:.0f}°")


def grating_lobe(problem: Problem) -> str | None:
    """A sentence naming a direction outside the mainlobe that the array cannot tell from it."""
    radiator = problem.radiator
    samples = problem.layers.samples(4 if problem.zones.on_cut else 2)
    main, rest = samples[samples.demand == MAIN], samples[samples.demand != MAIN]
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


def warnings_for(problem: Problem, weights: Complex, verdict: Judgement) -> list[str]:
    radiator = problem.radiator
    warnings = [
        f"Not met: {m.name} at {m.level_db:.2f} dB, where {m.limit_db:g} dB is asked."
        for m in verdict.margins
        if m is not None and not m.met
    ]
    if verdict.g0_dbi <= -100:
        warnings.append("Not met: the mainlobe has a null.")
    if not verdict.buildable:
        warnings.append(
            f"The weights are superdirective: Σ|w|² is {problem.metric.supergain(weights):.3g} "
            f"times the radiated power, and over {MAX_SUPERGAIN:g} they are hard to build."
        )
    if problem.zones.on_cut:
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
