"""A set of beams, and the gain that the best of them gives over a sector."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.common import InputError, Real, Steps, decibels, require_range
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import radiator_of
from pgui.studies.sweeps import MAX_POINTS, sweep_steps


@dataclass(frozen=True, eq=False)
class Codebook:
    """``gains_dbi`` (beams, M) are along ``angle_deg``: the cut, or the beams' line of azimuth.

    ``worst_dbi`` is the lowest, over the sector, of the best beam's gain.
    """

    results: list[Result]
    sector_deg: tuple[float, float]
    angle_deg: Real
    gains_dbi: Real
    worst_dbi: float
    worst_at_deg: float
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        met, (low, high) = sum(result.met for result in self.results), self.sector_deg
        return (
            f"{met} of {len(self.results)} beams met. Worst gain from {low:g}° to {high:g}°: "
            f"{self.worst_dbi:.2f} dBi at {self.worst_at_deg:.1f}° ({self.results[0].gain_label})."
        )


def tile(low_deg: float, high_deg: float, beamwidth_deg: float) -> list[float]:
    """The centres of the fewest evenly spaced beams that cover the sector."""
    if not -90 <= low_deg < high_deg <= 90 or beamwidth_deg <= 0:
        raise InputError(
            "A sector runs upwards within ±90°, and tiling it needs a beamwidth over 0°."
        )
    count = math.ceil((high_deg - low_deg) / beamwidth_deg - 1e-9)
    require_range("The number of beams", count, 1, MAX_POINTS)
    if count == 1:
        return [(low_deg + high_deg) / 2]
    half = beamwidth_deg / 2
    return np.linspace(low_deg + half, high_deg - half, count).round(9).tolist()


def codebook_steps(
    design: Design, centers_deg: Sequence[float], sector_deg: tuple[float, float] | None = None
) -> Steps[Codebook]:
    """Without a sector, it spans the beams."""
    require_range("The number of beams", len(centers_deg), 1, MAX_POINTS)
    results = yield from sweep_steps(design, "center", centers_deg)
    half = design.beam.beamwidth_deg / 2
    low, high = sector_deg or (min(centers_deg) - half, max(centers_deg) + half)
    with one_blas_thread():
        radiator = radiator_of(design)
        weights = np.array([result.weights[design.array.active] for result in results]).T

        def gains_dbi(angles: Real) -> Real:
            theta, phi = angles, np.full(angles.size, design.phi_deg)
            if not design.beam.on_cut:
                vectors = from_azimuth_elevation(angles, design.beam.elevation_deg, design.phi_deg)
                theta, phi = spherical_angles(vectors)
            power = np.abs(radiator.field(weights, theta, phi)) ** 2
            return decibels(power / radiator.radiated(weights)).T

        sector = np.linspace(low, high, int((high - low) / 0.01) + 2)
        best = gains_dbi(sector).max(axis=0)
        angles = np.linspace(*radiator.cut_range_deg, 1801)
        gains = gains_dbi(angles)
    stored = design.hardware.stored_beams
    warnings = (
        [f"The part stores {stored} beams, not {len(results)}."]
        if stored and len(results) > stored
        else []
    )
    return Codebook(
        results,
        (low, high),
        angles,
        gains,
        float(best.min()),
        float(sector[best.argmin()]),
        tuple(warnings),
    )
