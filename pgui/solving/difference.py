"""What a difference beam adds to a result: its figures, and what to know of its null."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pgui.common import Complex, Real, decibels
from pgui.solving.evidence import Evidence
from pgui.synthesis.difference.figures import DifferenceFigures
from pgui.synthesis.difference.problem import USUAL_NULL_DB, DifferenceLayers

DEEPEST_NULL_DB = -150.0
"""A perfect null is reported at this depth. What lies under it is rounding."""
_NULL_SAMPLES = 201
"""Between the lobes, and again round the lowest of them, to place the pattern's minimum."""
_STEP_LOBES = 1e-3
"""The step of the central difference that gives the slope."""


def _minimum_place(layers: DifferenceLayers, index: int, weights: Complex, ends: Real) -> float:
    """Where the pattern is lowest between two places of the axis."""
    axis, view = layers.difference.traces.axis, layers.spectrum.view(index)
    low, high = ends
    for _ in range(2):
        places, step = np.linspace(low, high, _NULL_SAMPLES, retstep=True)
        lowest = places[view.power(weights, *axis.angles_deg(places)).argmin()]
        low, high = lowest - step, lowest + step
    return float(lowest)


def _slope(layers: DifferenceLayers, index: int, weights: Complex) -> tuple[float, float]:
    """The slope ratio and the slope per degree at one frequency, where its null should lie."""
    traces, spectrum = layers.difference.traces, layers.spectrum
    axis = traces.axis
    at = axis.lobes_at(np.array([traces.null_place(index)]))
    places = axis.places_at(at + _STEP_LOBES * np.array([-1, 0, 1]))
    below, centre, above = spectrum.view(index).fields(*axis.angles_deg(places)).swapaxes(0, 1)
    derivative = (above - below) / np.ptp(axis.offsets_deg(places))
    # What all ports share of it, such as the phase of a far origin, vanishes in a null.
    derivative -= centre * np.vdot(centre, derivative) / max(np.vdot(centre, centre).real, 1e-300)
    slope = float(np.linalg.norm(derivative @ weights))
    highest = float(np.linalg.norm(derivative, 2) * np.linalg.norm(weights))
    radiated = float(spectrum.radiator_at(index).radiated(weights))
    return slope / max(highest, 1e-300), slope / radiated**0.5


def figures(evidence: Evidence) -> dict[str, Any]:
    """The field ``difference`` of the result, if the beam is a difference beam."""
    layers, weights = evidence.problem.layers, evidence.active
    if not isinstance(layers, DifferenceLayers):
        return {}
    traces, readings = layers.difference.traces, layers.readings(weights, every=True)
    in_null = max(layers.spectrum.correction(n, weights) * r.centre for n, r in readings.items())
    minima = [_minimum_place(layers, n, weights, r.peak_places) for n, r in readings.items()]
    ratio, per_deg = np.min([_slope(layers, index, weights) for index in readings], axis=0)
    below_deg, above_deg = traces.axis.offsets_deg(traces.peak_places(weights))
    difference = DifferenceFigures(
        null_db=max(float(decibels(in_null / evidence.verdict.lowest_power)), DEEPEST_NULL_DB),
        slope_ratio=float(ratio),
        slope_per_deg=float(per_deg),
        null_shift_deg=float(np.abs(traces.axis.offsets_deg(np.array(minima))).max()),
        lobes_deg=(float(below_deg), float(above_deg)),
        opposite_signs=all(reading.opposite for reading in readings.values()),
    )
    return {"difference": difference, "hpbw_deg": None}


def warnings(evidence: Evidence) -> Iterator[str]:
    """What keeps the null from serving a tracker."""
    difference, design = evidence.result.difference, evidence.design
    if difference is None:
        return
    if not difference.opposite_signs:
        yield "This is no difference pattern: the field has one sign on both sides of the centre."
    elif design.band_hz and design.beam.null_db is None and difference.null_db > USUAL_NULL_DB:
        yield (
            f"Over the band the gain at the centre rises to {difference.null_db:.1f} dB. The null "
            f"is held there at the band's middle alone, and moves by up to "
            f"{difference.null_shift_deg:.2f}°."
        )
