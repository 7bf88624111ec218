"""Directions that an array cannot tell from its mainlobe."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import phasors, spherical_angles, unit_vectors
from pgui.common import Complex, Real, decibels
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN, SIDE

_ALIKE = 0.7
"""Two directions whose position phases agree this well are each other's grating lobe."""
_APART = 0.45
"""Directions whose phases differ by less, in rms turns, are merely close together, or are mirror
images across a line's axis."""
_SKIRT_LOBES, _SKIRT_DB = 0.5, -6.0
"""So many lobe widths outside the mainlobe the gain is still about this high against G0, so the
repeat of that skirt matters too."""
_NEAR_CEILING_DB = 3.0
"""A repeat that lies further under its ceiling is not what holds the beam back."""
_MOST_IN_MAINLOBE, _MOST_PHASORS = 100, 8_000_000
"""These keep the search to a fraction of a solve."""


@dataclass(frozen=True)
class Repeat:
    """The direction outside the mainlobe in which the array factor repeats the beam.

    ``level_db`` is the real pattern's level there, relative to G0. ``is_limiting`` says that the
    element's pattern alone does not hold the repeat under its ceiling, so that the weights must
    either give up gain or miss the limit. ``spacing_wl`` is the spacing that causes it.
    """

    theta_deg: float
    phi_deg: float
    level_db: float
    is_limiting: bool
    spacing_wl: float


def _likeness(positions_wl: Real, beam: Real, others: Real) -> Real:
    """From 0 to 1, how well the position phases agree (B, M) between two sets of unit vectors."""
    a, b = (phasors(vectors @ positions_wl.T, single=True) for vectors in (beam, others))
    alike = np.abs(a.conj() @ b.T) / len(positions_wl)
    centred = positions_wl - positions_wl.mean(axis=0)
    spread = np.linalg.cholesky(centred.T @ centred / len(positions_wl) + 1e-12 * np.eye(3))
    alike[np.linalg.norm((beam @ spread)[:, None] - others @ spread, axis=-1) < _APART] = 0
    return alike


def _spacing_wl(positions_wl: Real, step: Real) -> float:
    """A direction and its repeat are one period of the lattice apart, so the ``step`` between
    their unit vectors tells which of its spacings is the cause."""
    spacing_wl = geometry.typical_spacing(positions_wl)
    if (lattice := geometry.find_lattice(positions_wl)) and max(lattice.pitch_wl) > spacing_wl:
        pitches = [p for p, count in zip(lattice.pitch_wl, lattice.shape, strict=True) if count > 1]
        spacing_wl = min(pitches, key=lambda pitch_wl: abs(pitch_wl * np.linalg.norm(step[:2]) - 1))
    return spacing_wl


def highest_repeat(problem: Problem, weights: Complex, g0_dbi: float) -> Repeat | None:
    """Among the sidelobes and the limited directions, at the band's highest frequency."""
    layers, spectrum = problem.layers, problem.layers.spectrum
    elements = problem.radiator.array.elements
    positions_wl = elements.coordinates_wl[elements.active] * spectrum.ratios[-1]
    watched = layers.limited | (np.arange(layers.limited.size) == SIDE)
    samples = layers.front.samples(watched, 4 if problem.zones.on_cut else 2)
    main, rest = samples[samples.demand == MAIN], samples[samples.demand != MAIN]
    if not len(rest) or len(positions_wl) < 3:
        return None
    main = main[:: 1 + len(main) // _MOST_IN_MAINLOBE]
    rest = rest[:: 1 + len(rest) * len(positions_wl) // _MOST_PHASORS]
    fan = layers.fan
    skirt = fan.at_reach(unit_vectors(fan.theta_deg, fan.phi_deg), fan.edge + _SKIRT_LOBES)
    skirt = skirt[:: 1 + len(skirt) // _MOST_IN_MAINLOBE]
    beam = np.vstack([unit_vectors(main.theta_deg, main.phi_deg), skirt])
    others = unit_vectors(rest.theta_deg, rest.phi_deg)
    alike = _likeness(positions_wl, beam, others)
    repeats = np.flatnonzero(alike.max(axis=0) >= _ALIKE)
    if not repeats.size:
        return None
    rest, sources = rest[repeats], alike.argmax(axis=0)[repeats]
    radiator = spectrum.radiator_at(len(spectrum.frequencies_hz) - 1)
    intensity = radiator.intensity(weights, rest.theta_deg, rest.phi_deg)
    level_db = decibels(intensity / radiator.radiated(weights)) - g0_dbi
    element_power = spectrum.own.element_power
    unheld_db = (
        decibels(element_power(rest.theta_deg, rest.phi_deg))
        - decibels(element_power(*spherical_angles(beam[sources])))
        + _SKIRT_DB * (sources >= len(main))
    )
    ceiling_db = np.where(layers.limited[rest.demand], decibels(rest.level), np.inf)
    limiting = (unheld_db > ceiling_db) & (level_db > ceiling_db - _NEAR_CEILING_DB)
    top = int(level_db.argmax())
    return Repeat(
        float(rest.theta_deg[top]),
        float(rest.phi_deg[top]),
        float(level_db[top]),
        bool(limiting[top]),
        _spacing_wl(positions_wl, beam[sources[top]] - others[repeats[top]]),
    )
