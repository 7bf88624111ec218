"""The measured power in each of a design's zones, and the sidelobes within its transition."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.common import Ints, Mask, Real, stretches
from pgui.studies.measured.samples import Cut
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.lobes import find_lobes, sidelobe_tops
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN, PEAK, SIDE, Zone, Zones

PowerAt: TypeAlias = Callable[[Real, Real, bool], Real]
"""The measured power at θ and φ, co-polar or cross-polar. It is NaN beyond the measurement."""

_POINTS_PER_STEP, _MOST_POINTS = 8, 400_000
"""Each step of a cut is read at so many points, which finds a lobe's top between two samples."""
_NOISE_SPAN = 6.0
"""Noise seldom rises by more than this many times its rms from one sample to a later one."""
_EDGE_STEP = np.radians(0.1)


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


class ZoneReading:
    """A measurement, read along its ``cuts`` and along the edges of the ``zones``.

    Attributes:
        in_mainlobe: Every point that was read there, with its power over the floor's level.
        found: For each other zone, the points with the highest and the lowest such ratio.
        partly: Whether some zone that is limited reaches beyond the measurement.
    """

    def __init__(self, zones: Zones, cuts: list[Cut], power_at: PowerAt, phi_deg: float) -> None:
        self._zones, self._power_at = zones, power_at
        self._paths = paths = _paths(cuts, zones, phi_deg)
        self.in_mainlobe: list[tuple[Samples, Real]] = []
        self.found: list[tuple[Samples, Real]] = []
        self.partly = False
        kinds = {demand.cross_polar for demand in zones.demands}
        along = {kind: [power_at(p.theta_deg, p.phi_deg, kind) for p in paths] for kind in kinds}
        self._powers = along[False]
        for zone in zones.zones:
            demand, edge = zones.demands[zone.demand], _edge(zone, zones.on_cut, phi_deg)
            on_edge = power_at(edge.theta_deg, edge.phi_deg, demand.cross_polar)
            exists = not zones.on_cut or zone.interval.low_deg <= zone.interval.high_deg
            self.partly |= demand.limited and exists and bool(np.isnan(on_edge).any())
            self._read(zone, edge, on_edge)
            for path, power in zip(paths, along[demand.cross_polar], strict=True):
                self._read(zone, path, power)

    def _read(self, zone: Zone, path: _Path, power: Real) -> None:
        if (held := path.held_by(zone) & np.isfinite(power)).any():
            samples = path.samples(held, zone.demand, path.levels(zone, held))
            if zone.demand == MAIN:
                self.in_mainlobe.append((samples, power[held] / samples.level))
            else:
                self._add(samples, power[held])

    def _add(self, samples: Samples, power: Real) -> None:
        """Keep the highest and the lowest of these powers over their levels."""
        if power.size:
            ratio = power / samples.level
            ends = np.array([ratio.argmin(), ratio.argmax()])
            self.found.append((samples[ends], ratio[ends]))

    def _held(self, path: _Path, wanted: Callable[[int], bool]) -> Mask:
        zones = [zone for zone in self._zones.zones if wanted(zone.demand)]
        return np.any([path.held_by(zone) for zone in zones], axis=0)

    def _lobes_on_cuts(self, lowest: float, noise: float) -> Iterator[tuple[Samples, Real]]:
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

    def add_sidelobes(self, fan: Fan, lowest: float, noise: float) -> None:
        """Add those within the transition, under a floor whose level is ``lowest``.

        They are sought along the measured cuts, and on a sphere along the ``fan``'s rays too.
        """
        for samples, power in self._lobes_on_cuts(lowest, noise):
            self._add(samples, power)
        if self._zones.on_cut:
            return
        power = self._power_at(fan.theta_deg.ravel(), fan.phi_deg.ravel(), False)
        if np.isfinite(power).all():
            lobes = find_lobes(fan, power.reshape(fan.theta_deg.shape), lowest)
            lobes = lobes[_rises_over(noise, lobes.power, lobes.dip_power)]
            tops = _Path.through(unit_vectors(lobes.theta_deg, lobes.phi_deg))
            levels = np.full(lobes.power.size, self._zones.side_level)
            self._add(tops.samples(np.arange(levels.size), SIDE, levels), lobes.power)
