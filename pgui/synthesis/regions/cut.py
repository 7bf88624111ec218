"""Zones on one cut, where they are intervals of signed θ."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pgui.common import Complex, InputError, Ints, Mask, Real
from pgui.native import compiled
from pgui.synthesis.regions.coverage import Coverage, vertex
from pgui.synthesis.regions.kinds import Region
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.search_lines import Runs, corners_on_cut_deg, lines_on_cut
from pgui.synthesis.regions.view import Probe, View
from pgui.synthesis.regions.zones import MAIN, Zone

FINE_PER_LOBE = 16
MAX_FINE_FIELDS = 60_000_000
_COARSEST_STEP_DEG, _FINEST_DATA_STEP_DEG = 0.25, 0.01
_DENSER_ON_FLOOR = 1.6
"""A dip between the floor's samples flatters a start, and costs more than a peak between others."""
_LEAST_LENGTH_WL = 3.0
"""A shorter array is sampled as if it were this long, since its element shapes the pattern too."""


class FineCut:
    """An even grid of θ that resolves every lobe and every sample of the data.

    ``lobes`` counts the lobes that the aperture can form up to each θ.
    """

    def __init__(self, view: View) -> None:
        radiator = view.radiator
        length, height = radiator.extent_wl(radiator.cut_phi_deg)
        size_wl = float(np.hypot(length, height))
        step = min(np.degrees(1 / (FINE_PER_LOBE * size_wl)), _COARSEST_STEP_DEG)
        if (patterns := radiator.array.patterns) is not None:
            step = min(step, max(patterns.grid.theta_step_deg, _FINEST_DATA_STEP_DEG))
        low, high = view.cut_range_deg
        count = max(int(np.ceil((high - low) / step - 1e-6)), 8) + 1
        if count * radiator.count > MAX_FINE_FIELDS or size_wl > 1000:
            raise InputError(
                f"{radiator.count} elements over {size_wl:.0f} λ are too many or too far apart to "
                "check between the lobes. The limit is 1,000 λ. Check the unit of the positions."
            )
        self.theta_deg, self.step_deg = np.linspace(low, high, count, retstep=True)
        self.probe = Probe(view, self.theta_deg, np.full(count, radiator.cut_phi_deg))
        theta = np.radians(self.theta_deg)
        rises = max(length, _LEAST_LENGTH_WL) * np.abs(np.diff(np.sin(theta)))
        self.lobes = np.append(0, np.cumsum(rises + height * np.abs(np.diff(np.cos(theta)))))


@compiled
def _tops(power: Real, track: Ints, scale: Real, zone_of: Ints, tops: Real) -> int:
    """Find the peaks of power[track] × scale that have both neighbours in their zone.

    Writes each one's place on the grid, height and zone to a column of ``tops``, and counts them.
    """
    count = 0
    for i in range(1, track.size - 1):
        before, here = power[track[i - 1]] * scale[i - 1], power[track[i]] * scale[i]
        after = power[track[i + 1]] * scale[i + 1]
        bend = before - 2 * here + after
        # The first and last cell of the grid have no sample beyond them to show a turn.
        at_rim = track[i] == 1 or track[i] == power.size - 2
        if zone_of[i - 1] == zone_of[i + 1] and bend < 0 and (at_rim or before < here >= after):
            offset = min(max(0.5 * (before - after) / bend, -1.0), 1.0)
            tops[0, count], tops[2, count] = track[i] + offset, zone_of[i]
            tops[1, count] = here + 0.5 * (after - before) * offset + 0.5 * bend * offset**2
            count += 1
    return count


class CutCoverage(Coverage):
    """Most zones are searched on the ``FineCut``, and the rest along ``lines_on_cut``."""

    per_lobe = 3

    def __init__(self, view: View, zones: Sequence[Zone], layer: int, region: Region) -> None:
        super().__init__(view, zones, layer, region)
        self._fine = fine = view.kept(FineCut)
        self._demands = np.array([zone.demand for zone in zones])
        self._lows = np.array([zone.interval.low_deg for zone in zones], float)
        self._highs = np.array([zone.interval.high_deg for zone in zones], float)
        self._level = 10 ** (np.array([zone.level_db for zone in zones]) / 10)
        self._has_profiles = any(zone.profile_db is not None for zone in zones)
        self._sign = np.where(self._demands == MAIN, -1.0, 1.0)
        """Times this, what is looked for in each zone is a peak."""
        self._ends = np.concatenate([self._lows, self._highs])
        self._end_zones = np.arange(self._ends.size) % len(zones)

        # Each zone's stretch of the fine grid, with a sample to spare at both ends, in one track.
        last = fine.theta_deg.size - 1
        firsts = np.clip(np.searchsorted(fine.theta_deg, self._lows) - 2, 0, last - 2)
        ends = np.clip(np.searchsorted(fine.theta_deg, self._highs) + 2, firsts + 3, last + 1)
        self._track = np.concatenate([np.arange(a, b) for a, b in zip(firsts, ends, strict=True)])
        self._track_zone = zone_of = np.repeat(np.arange(len(zones)), ends - firsts)
        self._track_scale = self._sign[zone_of] / self._levels(fine.theta_deg[self._track], zone_of)

    @cached_property
    def _end_probe(self) -> Probe:
        phi = np.full(self._ends.size, self.view.radiator.cut_phi_deg)
        return Probe(self.view, self._ends, phi, single=False)

    @cached_property
    def _own_lines(self) -> tuple[Runs, Probe, Real] | None:
        """The lines of the zones that need their own, the fields there, and what turns the power
        into a height whose peaks are wanted. None if the fine grid resolves every zone."""
        corners_deg, step_deg = self.view.kept(corners_on_cut_deg), self._fine.step_deg
        lines = [
            (run, number)
            for number, zone in enumerate(self.zones)
            for run in lines_on_cut(zone, step_deg, corners_deg)
        ]
        if not lines:
            return None
        runs = Runs(lines)
        samples = self._at(runs.places, runs.zone_of)
        probe = Probe(self.view, samples.theta_deg, samples.phi_deg, single=False)
        return runs, probe, self._sign[runs.zone_of] / samples.level

    def _levels(self, theta_deg: Real, zone_of: Ints) -> Real:
        levels = self._level[zone_of]
        for number, zone in enumerate(self.zones if self._has_profiles else ()):
            if zone.profile_db is not None and (mine := zone_of == number).any():
                levels[mine] = zone.levels(theta_deg[mine])
        return levels

    def _at(self, theta_deg: Real, zone_of: Ints) -> Samples:
        phi = np.full(theta_deg.size, self.view.radiator.cut_phi_deg)
        layer = np.full(theta_deg.size, self.layer)
        return Samples(
            theta_deg, phi, self._demands[zone_of], self._levels(theta_deg, zone_of), layer
        )

    def _angles(self, zone: Zone, per_lobe: float, step_deg: float | None) -> Real:
        fine, low, high = self._fine, zone.interval.low_deg, zone.interval.high_deg
        if step_deg is not None or low == high:
            return np.linspace(low, high, int(np.ceil((high - low) / (step_deg or 1) - 1e-9)) + 1)
        first, last = np.interp([low, high], fine.theta_deg, fine.lobes)
        per_lobe *= _DENSER_ON_FLOOR if zone.demand == MAIN else 1
        fewest = 4 if zone.profile_db is None else 1  # a mask may have many short zones
        marks = np.linspace(first, last, max(int(np.ceil((last - first) * per_lobe)), fewest) + 1)
        if zone.demand != MAIN and marks.size > 4:  # lobes are narrowest beside an edge
            halves = (marks[:-1] + marks[1:]) / 2
            marks = np.unique(np.concatenate([marks, halves[:2], halves[-2:]]))
        angles = np.interp(marks, fine.lobes, fine.theta_deg)
        angles[[0, -1]] = low, high
        return angles

    def samples(self, wanted: Mask, per_lobe: float, step_deg: float | None = None) -> Samples:
        numbers = [number for number, zone in enumerate(self.zones) if wanted[zone.demand]]
        parts = [self._angles(self.zones[number], per_lobe, step_deg) for number in numbers]
        zone_of = np.repeat(np.array(numbers, int), [part.size for part in parts])
        return self._at(np.concatenate([np.empty(0), *parts]), zone_of)

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        on_grid = self._extrema_on_grid(weights, exact)
        if self._own_lines is None:
            return on_grid
        runs, probe, scale = self._own_lines
        theta, zone_of, _ = runs.peaks(probe.power(weights) * scale, every_end=False)
        inside = (theta > self._lows[zone_of]) & (theta < self._highs[zone_of])
        found = self._at(theta[inside], zone_of[inside])
        return joined_extrema([on_grid, (found, self._ratio_at(weights, found))])

    def _extrema_on_grid(self, weights: Complex, exact: bool) -> tuple[Samples, Real]:
        """Those within the zones that have no lines of their own, and the ends of every zone."""
        fine = self._fine
        tops = np.empty((3, self._track.size))
        count = _tops(
            fine.probe.power(weights), self._track, self._track_scale, self._track_zone, tops
        )
        theta, top = fine.theta_deg[0] + fine.step_deg * tops[0, :count], tops[1, :count]
        zone_of, slack = tops[2, :count].astype(int), fine.step_deg if exact else 0.0
        inside = (theta > self._lows[zone_of] - slack) & (theta < self._highs[zone_of] + slack)
        if self._own_lines is not None:
            inside &= ~np.isin(zone_of, self._own_lines[0].zone_of)
        theta, zone_of = theta[inside], zone_of[inside]
        ratio = self._sign[zone_of] * top[inside]
        if (exact or self._has_profiles) and theta.size:
            theta, zone_of, ratio = self._follow(weights, theta, zone_of)
        found = self._at(
            np.concatenate([theta, self._ends]), np.concatenate([zone_of, self._end_zones])
        )
        at_ends = self._end_probe.power(weights) / found.level[theta.size :]
        return found, np.concatenate([np.maximum(ratio, 0), at_ends])

    def _follow(self, weights: Complex, theta: Real, zone_of: Ints) -> tuple[Real, Ints, Real]:
        """Sharpen each turn with a narrower parabola through the pattern itself, which is right to
        0.001 dB. A turn that proves to lie outside its zone is dropped, as the end is worse."""
        step, (first, last) = self._fine.step_deg / 3, self.view.cut_range_deg
        theta = np.clip(
            theta,
            np.maximum(self._lows[zone_of] - step, first + step),
            np.minimum(self._highs[zone_of] + step, last - step),
        )
        near = self._at(np.concatenate([theta - step, theta, theta + step]), np.tile(zone_of, 3))
        sign, ratio = self._sign[zone_of], self._ratio_at(weights, near).reshape(3, -1)
        offset, top = vertex(*(sign * ratio))
        theta = theta + offset * step
        inside = (theta >= self._lows[zone_of]) & (theta <= self._highs[zone_of])
        theta, zone_of = theta[inside], zone_of[inside]
        if self._has_profiles:  # a parabola through a level's corner may overshoot
            return theta, zone_of, self._ratio_at(weights, self._at(theta, zone_of))
        return theta, zone_of, (sign * top)[inside]

    def _ratio_at(self, weights: Complex, samples: Samples) -> Real:
        return self.view.power(weights, samples.theta_deg, samples.phi_deg) / samples.level
