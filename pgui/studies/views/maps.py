"""The gain of weights over a hemisphere or the sphere, for the map and for the pattern export."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pgui.common import Complex, InputError, Real, decibels
from pgui.design import Design
from pgui.result import Result
from pgui.solving import radiator_of, spectrum_of
from pgui.studies.views.map_axes import MapAxes
from pgui.studies.views.zone_outlines import outlines_of
from pgui.synthesis.regions.chart import Chart, chart_behind

_FEWEST_ROWS, _MOST_ROWS = 201, 401
"""Of the picture, which follows the chart's own number between these."""


@dataclass(frozen=True, eq=False)
class Map:
    """Gain (A, B) at even steps along the two ``axes``, NaN where they show no direction.

    ``outlines`` are (zone, points (M, 2)).
    """

    gain_dbi: Real
    outlines: list[tuple[int, Real]]
    axes: MapAxes = field(default_factory=MapAxes)


def map_of(design: Design, active: Complex, reach: Real | None = None) -> Map | None:
    """The front hemisphere, or for a beam on the whole sphere all of it. None where the patterns do
    not cover that, or the array is too large."""
    from scipy.ndimage import map_coordinates

    axes, patterns = MapAxes.of(design), design.array.patterns
    if patterns is not None and not patterns.grid.covers_up_to(180 if axes.whole_sphere else 90):
        return None
    view = spectrum_of(design).own
    try:
        charts = [view.kept(Chart), *([view.kept(chart_behind)] if axes.whole_sphere else [])]
    except InputError:
        return None
    rows = int(np.clip(max(map(len, charts[0].axes)), _FEWEST_ROWS, _MOST_ROWS))
    steps = [
        np.linspace(-end, end, round(end / axes.ends[1] * (rows - 1)) + 1) for end in axes.ends
    ]
    points = np.stack(np.meshgrid(*steps, indexing="ij"), axis=-1)
    vectors, gain_dbi = axes.vectors(points), np.full(points.shape[:2], np.nan)
    radiated = view.radiator.radiated(active)
    for chart, side in zip(charts, (vectors[..., 2] >= 0, vectors[..., 2] < 0), strict=False):
        side &= axes.shows(points)
        amplitude = np.sqrt(chart.power(active) / radiated)
        indices = chart.indices_of(vectors[side]).T
        gain_dbi[side] = 2 * decibels(map_coordinates(amplitude, indices, order=1))
    return Map(gain_dbi, [(zone, axes.line(run)) for zone, run in outlines_of(design, reach)], axes)


def hemisphere_of(result: Result, step_deg: float = 1.0) -> tuple[Real, Real, Real, Real | None]:
    """θ, φ, co-polar and cross-polar gain in front, or for a beam on the whole sphere all round."""
    radiator, active = radiator_of(result.design), result.weights[result.design.array.active]
    last_deg = 180 if radiator.whole_sphere else 90
    grid = np.meshgrid(np.arange(0, last_deg + 0.001, step_deg), np.arange(0, 360, step_deg))
    theta, phi = (angles.ravel() for angles in grid)

    radiated, other = radiator.radiated(active), radiator.cross_polarization
    gain_dbi = decibels(radiator.intensity(active, theta, phi) / radiated)
    if other is None:
        return theta, phi, gain_dbi, None
    cross = np.abs(radiator.field(active, theta, phi, other)) ** 2
    return theta, phi, gain_dbi, decibels(cross / radiated)
