"""A set of beams, and the gain that the best of them gives over a sector."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Real, Steps
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.notices import Notice, NoticeKind
from pgui.result import Result
from pgui.solving import radiator_of
from pgui.studies.codebooks.best_beam import Beams, Coverage, coverage_steps
from pgui.studies.codebooks.tiling import Sector, Span, lay_out, tile
from pgui.studies.series import Series
from pgui.studies.sweeping.sweeps import solve_each

__all__ = ["Codebook", "codebook_steps", "judge_steps", "tile"]

GAP_DB = 1.0
"""A worst gain this far under every beam's G0 is something to check."""
_DRAWN_ANGLES = 1801


@dataclass(frozen=True, eq=False)
class Codebook(Series):
    """``worst_dbi`` is the lowest, over the sector, of the best beam's gain. Over a band, a beam
    counts with its lowest gain in each direction.

    Where the sector is a line, ``gains_dbi`` (beams, M) are along it, at ``angle_deg`` (M,).
    ``tiled`` tells that the beams were placed to cover the sector, and not listed.
    """

    results: list[Result]
    sector: Sector
    coverage: Coverage
    angle_deg: Real
    gains_dbi: Real
    tiled: bool

    @property
    def worst_dbi(self) -> float:
        return self.coverage.worst_dbi

    @property
    def worst_at_deg(self) -> float:
        """The azimuth, or on a cut θ."""
        return self.coverage.worst_at_deg[0]

    @property
    def worst_elevation_deg(self) -> float:
        return self.coverage.worst_at_deg[1]

    @property
    def names(self) -> list[str]:
        beams = [result.design.beam for result in self.results]
        rows = ["" if beam.on_cut else f", {beam.elevation_deg:.4g}°" for beam in beams]
        return [
            f"Beam {number} ({beam.center_deg:.4g}°{row})"
            for number, (beam, row) in enumerate(zip(beams, rows, strict=True), 1)
        ]

    @property
    def own_warnings(self) -> tuple[str, ...]:
        found, stored = [], self.results[0].design.hardware.stored_beams
        if stored and len(self.results) > stored:
            text = f"The part stores {stored} beams, not {len(self.results)}."
            found.append(Notice(text, NoticeKind.HARDWARE))
        gap_db = min(result.g0_dbi for result in self.results) - self.worst_dbi
        if gap_db > GAP_DB and self.results[0].design.beam.shape == "flat":
            text = f"The sector has a gap: its worst gain is {gap_db:.1f} dB under any G0."
            found.append(Notice(text, NoticeKind.SECTOR))
        return tuple(found)

    def __str__(self) -> str:
        first, (low, high) = self.results[0], self.sector.azimuth_deg
        over, at = f"from {low:g}° to {high:g}°", f"{self.worst_at_deg:.1f}°"
        if not self.sector.is_line:
            bottom, top = self.sector.elevation_deg
            over = f"over azimuth {low:g}° to {high:g}° and elevation {bottom:g}° to {top:g}°"
            at = f"({at}, {self.worst_elevation_deg:.1f}°)"
        elif not first.design.beam.on_cut:
            over += f", along elevation {self.worst_elevation_deg:g}° alone"
        over += ", across the band" * (first.design.band_hz is not None)
        return (
            f"{self.tally('beams')}. Worst gain {over}: {self.worst_dbi:.2f} dBi at {at} "
            f"({first.gain_label})."
        )


def _known_range_deg(design: Design) -> Span:
    return (-180.0, 180.0) if design.beam.whole_sphere else radiator_of(design).cut_range_deg


def judge_steps(results: list[Result], sector: Sector, tiled: bool) -> Steps[Codebook]:
    """What these beams give together."""
    with one_blas_thread():
        beams = Beams(results)
        coverage = yield from coverage_steps(beams, sector)
        angles = np.linspace(*_known_range_deg(results[0].design), _DRAWN_ANGLES * sector.is_line)
        gains = np.empty((len(results), 0))
        if sector.is_line:
            elevations = np.full(angles.size, sector.elevation_deg[0])
            gains = beams.gains_dbi(np.column_stack([angles, elevations])).T
    return Codebook(results, sector, coverage, angles, gains, tiled)


def _require_data(design: Design, sector: Sector) -> None:
    (low, high), held = sector.azimuth_deg, _known_range_deg(design)
    if low < held[0] or high > held[1]:
        raise InputError(
            f"The sector runs from {low:g}° to {high:g}°, and the patterns hold only "
            f"{held[0]:g}° to {held[1]:g}°."
        )


def codebook_steps(
    design: Design,
    centers_deg: Sequence[float] | None = None,
    sector_deg: Span | None = None,
    elevations_deg: Sequence[float] | None = None,
    elevation_sector_deg: Span | None = None,
) -> Steps[Codebook]:
    """The design's beam at each place that :func:`lay_out` gives."""
    if design.beam.is_difference:
        raise InputError(
            "A difference beam covers no sector, so it makes no codebook. Sweep its scan angle, "
            "and add the sweep to the list of beams."
        )
    aims, sector = lay_out(
        design.beam, sector_deg, elevation_sector_deg, centers_deg, elevations_deg
    )
    _require_data(design, sector)
    changes = [
        (
            f"center {azimuth:g}" + f", elevation {elevation:g}" * (not design.beam.on_cut),
            {"center_deg": azimuth, "elevation_deg": elevation},
        )
        for azimuth, elevation in aims
    ]
    results = yield from solve_each(design, changes, "beam")
    return (yield from judge_steps(results, sector, centers_deg is None and elevations_deg is None))
