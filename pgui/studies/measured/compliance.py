"""The compliance table of a measured pattern, as far as its angles reach.

The measured powers take the place of the predicted ones in the design's own zones, so the rows are
made by the code that makes every verdict.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.polarization import axial_ratio_db
from pgui.common import Real
from pgui.requirements import Place, Requirement, RequirementKind
from pgui.result import Result
from pgui.solving.evidence import Evidence
from pgui.solving.problems import problem_of
from pgui.solving.requirements import hole, limits, required_levels
from pgui.solving.terminal import off_axis
from pgui.studies.measured.reading import PowerAt, ZoneReading
from pgui.studies.measured.samples import Cut
from pgui.synthesis.difference.problem import DifferenceLayers
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.zones import MAIN, PEAK, RIPPLE

_FROM_PATTERN = {
    *(RequirementKind.HOLE, RequirementKind.SLL, RequirementKind.RIPPLE, RequirementKind.MASK),
    *(RequirementKind.KEEP_OUT, RequirementKind.CROSS_POLAR, RequirementKind.BACK),
    RequirementKind.NULL,
}
_FROM_GAIN = {RequirementKind.G0, RequirementKind.MASK_DBI, RequirementKind.ENVELOPE}
"""The rows that any pattern can answer, and those that need its level in dBi."""


@dataclass(frozen=True)
class Compliance:
    """The ``rows`` that a measurement can answer, and its figures.

    ``g0_db`` is in dBi if the measurement is, and None if it misses the mainlobe. ``partly`` tells
    that it reaches only some of the directions that are limited.
    """

    rows: tuple[Requirement, ...] = ()
    g0_db: float | None = None
    sll_db: float | None = None
    partly: bool = True


def _lobes_and_null(
    layers: DifferenceLayers, mainlobe: Samples, power: Real, power_at: PowerAt
) -> list[tuple[Samples, Real]]:
    """Of a difference beam: the peak on each side, which give G0, and the power on the centre.

    There are none if the measurement does not cross the null.
    """
    null = layers.on_axis(0, np.array([layers.difference.traces.axis.centre_place]), 0, 1.0)
    in_null, sides = power_at(null.theta_deg, null.phi_deg, False), layers.sides(mainlobe)
    if np.isnan(in_null).any() or abs(sides.sum()) == sides.size:
        return []
    peaks = np.array([np.where(sides == side, power, -1).argmax() for side in (-1, 1)])
    null = replace(null, demand=np.array([layers.null_demand]))
    return [(mainlobe[peaks], power[peaks]), (null, in_null)]


def _axial_ratio(result: Result, mainlobe: Samples, power_at: PowerAt) -> list[Requirement]:
    """The row of a limit on the axial ratio, if both hands were measured."""
    beam, theta_deg, phi_deg = result.design.beam, mainlobe.theta_deg, mainlobe.phi_deg
    if beam.axial_ratio_db is None:
        return []
    own, other = (power_at(theta_deg, phi_deg, cross_polar) for cross_polar in (False, True))
    if np.isnan(other).any():
        return []
    ratios_db = axial_ratio_db(np.sqrt(other / np.maximum(own, 1e-300)))
    worst = int(ratios_db.argmax())
    place = Place(float(theta_deg[worst]), None if beam.on_cut else float(phi_deg[worst]))
    kind, achieved_db = RequirementKind.AXIAL_RATIO, float(ratios_db[worst])
    return [Requirement.at_most(kind, "Axial ratio", beam.axial_ratio_db, achieved_db, "dB", place)]


def judge(
    result: Result, cuts: list[Cut], power_at: PowerAt, absolute: bool, noise: float
) -> Compliance:
    """Judge measured powers by the request of a ``result`` at one frequency.

    They are in dBi if ``absolute``, and their magnitudes have this rms ``noise``.
    """
    design, active = result.design, result.weights[result.design.array.active]
    problem = problem_of(design)
    reading = ZoneReading(problem.zones, cuts, power_at, design.phi_deg)
    if not reading.in_mainlobe:
        return Compliance()
    mainlobe, ratio = joined_extrema(reading.in_mainlobe)
    if isinstance(problem.layers, DifferenceLayers):
        if not (found := _lobes_and_null(problem.layers, mainlobe, ratio, power_at)):
            return Compliance()
    else:
        found = [(mainlobe[ratio == ratio.min()], ratio[ratio == ratio.min()])]
    reading.found += found
    reading.add_sidelobes(problem.layers.fan, float(found[0][1].min()), noise)
    samples, ratio = joined_extrema(reading.found)
    verdict = problem.judge_at(active, samples, ratio * problem.radiator.radiated(active))
    peak, ripple = verdict.margin(PEAK), verdict.margin(RIPPLE)
    assert peak is not None and ripple is not None
    figures = replace(
        result,
        g0_dbi=verdict.g0_dbi,
        peak_dbi=verdict.g0_dbi + peak.level_db,
        ripple_db=ripple.level_db,
    )
    lowest = int(np.where(samples.demand == MAIN, ratio, np.inf).argmin())
    lowest_at = Place(*problem.layers.place_of(samples, lowest))
    evidence = Evidence(figures, problem, verdict, active, lowest_at)
    known = _FROM_PATTERN | (_FROM_GAIN if absolute else set())
    rows = [
        row
        for make in (required_levels, hole, limits, off_axis.rows)
        for row in make(evidence)
        if row.kind in known and row.achieved is not None
    ]
    rows += _axial_ratio(result, mainlobe, power_at)
    return Compliance(tuple(rows), verdict.g0_dbi, verdict.sll_db, reading.partly)
