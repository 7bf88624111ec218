"""Directions that an array cannot tell from its mainlobe."""

from __future__ import annotations

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import phasors, unit_vectors
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN

_ALIKE = 0.7
"""Two directions whose position phases agree this well are each other's grating lobe."""
_APART = 0.45
"""Directions whose phases differ by less, in rms turns, are merely close together, or are mirror
images across a line's axis."""
_SKIRT_LOBES = 0.5
"""The skirt is high up to here, so its repeat at the horizon costs as the mainlobe's would."""
_MOST_IN_MAINLOBE, _MOST_PHASORS = 100, 8_000_000


def grating_lobe(problem: Problem) -> str | None:
    """A sentence that names a limited direction which repeats the mainlobe, and the cause."""
    elements, on_cut = problem.radiator.array.elements, problem.zones.on_cut
    positions = elements.coordinates_wl[elements.active] * problem.layers.spectrum.ratios[-1]
    samples = problem.layers.front.samples(problem.layers.limited, 4 if on_cut else 2)
    main, rest = samples[samples.demand == MAIN], samples[samples.demand != MAIN]
    if not len(rest) or len(positions) < 3:
        return None
    main = main[:: 1 + len(main) // _MOST_IN_MAINLOBE]
    rest = rest[:: 1 + len(rest) * len(positions) // _MOST_PHASORS]
    fan = problem.layers.fan
    skirt = fan.at_reach(unit_vectors(fan.theta_deg, fan.phi_deg), fan.edge + _SKIRT_LOBES)
    beam = [
        unit_vectors(main.theta_deg, main.phi_deg),
        skirt[:: 1 + len(skirt) // _MOST_IN_MAINLOBE],
    ]
    vectors = [np.vstack(beam), unit_vectors(rest.theta_deg, rest.phi_deg)]
    a, b = (phasors(v @ positions.T, single=True) for v in vectors)
    alike = np.abs(a.conj() @ b.T) / len(positions)
    centred = positions - positions.mean(axis=0)
    spread = np.linalg.cholesky(centred.T @ centred / len(positions) + 1e-12 * np.eye(3))
    apart = np.linalg.norm((vectors[0] @ spread)[:, None] - vectors[1] @ spread, axis=-1)
    alike[apart < _APART] = 0
    j = int(alike.max(axis=0).argmax())
    if alike[:, j].max() < _ALIKE:
        return None
    where = f"θ = {rest.theta_deg[j]:.0f}°" + ("" if on_cut else f", φ = {rest.phi_deg[j]:.0f}°")
    # The two directions are one period of the lattice apart, so they tell which spacing it is.
    period = np.linalg.norm((vectors[0][alike[:, j].argmax()] - vectors[1][j])[:2])
    spacing_wl = geometry.typical_spacing(positions)
    if (lattice := geometry.find_lattice(positions)) and max(lattice.pitch_wl) > spacing_wl:
        pitches = [p for p, count in zip(lattice.pitch_wl, lattice.shape, strict=True) if count > 1]
        spacing_wl = min(pitches, key=lambda pitch_wl: abs(pitch_wl * period - 1))
    return (
        f"A grating lobe near {where} repeats the beam. The cause is the spacing, about "
        f"{spacing_wl:.2f} λ, which is too wide for this beam."
    )
