"""The compliance table of a measured pattern, as far as its angles reach.

The measured powers take the place of the predicted ones in the design's own zones, so the rows are
made by the code that makes every verdict.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.polarization import axial_ratio_db
from pgui.common import Ints, Mask, Real, stretches
from pgui.requirements import Place, Requirement, RequirementKind
from pgui.result import Result
from pgui.solving.evidence import Evidence
from pgui.solving.problems import problem_of
from pgui.solving.requirements import hole, limits, required_levels
from pgui.solving.terminal import off_axis
from pgui.studies.measured.samples import Cut
from pgui.synthesis.difference.problem import DifferenceLayers
from pgui.synthesis.regions.lobes import find_lobes, sidelobe_tops
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.zones import MAIN, PEAK, RIPPLE, SIDE, Zone, Zones

PowerAt: TypeAlias = Callable[[Real, Real, bool], Real]
"""The measured power at θ and φ, co-polar or cross-polar. It is NaN beyond the measurement."""

_POINTS_PER_STEP, _MOST_POINTS = 8, 400_000
"""Each step of a cut is read at so many points, which finds a lobe's top between two samples."""
_NOISE_SPAN = 6.0
"""Noise seldom rises by more than this many times its rms from one sample to a later one."""
_EDGE_STEP = np.radians(0.1)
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


@dataclass(frozen=True, eq=False)
class _Path:
    """Directions (M,) in a row, with their ``places`` as the zones take them."""

    theta_deg: Real
    phi_deg: Real
    places: Real

    @classmethod
    def along(cls, theta_deg: Real, phi_deg: float, on_cut: bool) -> _Path:
        if on_cut:
            return cls(theta_deg, np.full(theta_deg.size, phi_deg), theta_deg)
        return cls.through(unit_vectors(theta_deg, phi_deg))

    @classmethod
    def through(cls, vectors: Real) -> _Path:
        return cls(*spherical_angles(vectors), vectors)

    def held_by(self, zone: Zone) -> Mask:
        held: Mask = zone.extent.holds(zone.extent.true_places(self.places))
        return held

    def levels(self, zone: Zone, which: Mask | Ints) -> Real:
        return zone.levels(zone.extent.true_places(self.places[which]))

    def samples(self, which: Mask | Ints, demand: int, levels: Real) -> Samples:
        numbers = np.full(levels.size, demand)
        return Samples(self.theta_deg[which], self.phi_deg[which], numbers, levels, 0 * numbers)


def _paths(cuts: list[Cut], zones: Zones, cut_phi_deg: float) -> list[_Path]:
    """Close points along the cuts that the design is judged on."""
    step_deg = min(float(np.median(np.diff(cut.theta_deg))) for cut in cuts) / _POINTS_PER_STEP
    planes_deg = [cut_phi_deg] if zones.on_cut else [cut.phi_deg for cut in cuts]
    count = int(min(360 / step_deg, _MOST_POINTS / len(planes_deg))) // 4 * 4 + 1
    theta_deg = np.union1d(np.linspace(-180, 180, count).round(9), cuts[0].theta_deg)
    return [_Path.along(theta_deg, phi_deg, zones.on_cut) for phi_deg in planes_deg]


def _edge(zone: Zone, on_cut: bool, cut_phi_deg: float) -> _Path:
    if on_cut:
        return _Path.along(
            np.array([zone.interval.low_deg, zone.interval.high_deg]), cut_phi_deg, True
        )
    vectors = np.vstack([np.empty((0, 3)), *zone.patch.edges(_EDGE_STEP)])
    return _Path.through(zone.extent.true_places(vectors))


def _rises_over(noise: float, top_power: Real, dip_power: Real) -> Mask:
    """Which rises on the mainlobe's skirt are lobes, and not the measurement's ``noise``."""
    return np.sqrt(top_power) - np.sqrt(dip_power) > _NOISE_SPAN * noise


class _Reading:
    """The measured power in each of a design's zones."""

    def __init__(self, zones: Zones, paths: list[_Path], power_at: PowerAt, phi_deg: float) -> None:
        self._zones, self._paths = zones, paths
        self.found: list[tuple[Samples, Real]] = []
        self.in_mainlobe: list[tuple[Samples, Real]] = []
        self.partly = False
        kinds = {demand.cross_polar for demand in zones.demands}
        along = {kind: [power_at(p.theta_deg, p.phi_deg, kind) for p in paths] for kind in kinds}
        self._powers = along[False]
        for zone in zones.zones:
            demand, edge = zones.demands[zone.demand], _edge(zone, zones.on_cut, phi_deg)
            on_edge = power_at(edge.theta_deg, edge.phi_deg, demand.cross_polar)
            exists = not zones.on_cut or zone.interval.low_deg <= zone.interval.high_deg
            self.partly |= demand.limited and exists and bool(np.isnan(on_edge).any())
            for path, power in zip(
                [edge, *paths], [on_edge, *along[demand.cross_polar]], strict=True
            ):
                if (held := path.held_by(zone) & np.isfinite(power)).any():
                    samples = path.samples(held, zone.demand, path.levels(zone, held))
                    if zone.demand == MAIN:
                        self.in_mainlobe.append((samples, power[held] / samples.level))
                    else:
                        self.add(samples, power[held])

    def add(self, samples: Samples, power: Real) -> None:
        """Keep the highest and the lowest of these powers over their levels."""
        if power.size:
            ratio = power / samples.level
            ends = np.array([ratio.argmin(), ratio.argmax()])
            self.found.append((samples[ends], ratio[ends]))

    def _held(self, path: _Path, wanted: Callable[[int], bool]) -> Mask:
        zones = [zone for zone in self._zones.zones if wanted(zone.demand)]
        return np.any([path.held_by(zone) for zone in zones], axis=0)

    def walks(self, lowest: float, noise: float) -> Iterator[tuple[Samples, Real]]:
        """The sidelobes that lie within the transition, on the cuts that cross the mainlobe."""
        zones = self._zones
        for path, power in zip(self._paths, self._powers, strict=True):
            main = self._held(path, lambda demand: demand == MAIN) & np.isfinite(power)
            judged = self._held(path, lambda demand: zones.demands[demand].name == PEAK)
            if not main.any():
                continue
            floors = np.full(power.size, np.inf)
            floors[main] = lowest * zones.floor_at(path.places[main])
            # The path is a closed circle. Begun in the mainlobe, no walk is cut by its ends.
            order = np.roll(np.arange(power.size), -int(main.argmax()))
            for first, end in stretches((judged & ~main & np.isfinite(power))[order]):
                ends = floors[order[[first - 1, end % power.size]]]
                for way in (1, -1):
                    walk, (near, far) = order[first:end][::way], ends[::way, None]
                    if np.isfinite(near):
                        found = sidelobe_tops(power[None, walk], near, far)
                        tops, dips = walk[found.step], walk[found.dip_step]
                        tops = tops[_rises_over(noise, power[tops], power[dips])]
                        levels = np.full(tops.size, zones.side_level)
                        yield path.samples(tops, SIDE, levels), power[tops]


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
    zones = problem.zones
    reading = _Reading(zones, _paths(cuts, zones, design.phi_deg), power_at, design.phi_deg)
    if not reading.in_mainlobe:
        return Compliance()
    mainlobe, ratio = joined_extrema(reading.in_mainlobe)
    if isinstance(problem.layers, DifferenceLayers):
        if not (found := _lobes_and_null(problem.layers, mainlobe, ratio, power_at)):
            return Compliance()
    else:
        found = [(mainlobe[ratio == ratio.min()], ratio[ratio == ratio.min()])]
    reading.found += found
    floor = float(found[0][1].min())
    for samples, power in list(reading.walks(floor, noise)):
        reading.add(samples, power)
    if not zones.on_cut:
        fan = problem.layers.fan
        power = power_at(fan.theta_deg.ravel(), fan.phi_deg.ravel(), False)
        if np.isfinite(power).all():
            lobes = find_lobes(fan, power.reshape(fan.theta_deg.shape), floor)
            lobes = lobes[_rises_over(noise, lobes.power, lobes.dip_power)]
            tops = _Path.through(unit_vectors(lobes.theta_deg, lobes.phi_deg))
            levels = np.full(lobes.power.size, zones.side_level)
            reading.add(tops.samples(np.arange(levels.size), SIDE, levels), lobes.power)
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
