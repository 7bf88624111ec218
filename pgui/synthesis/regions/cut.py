"""A beam on one cut: its zones are intervals of signed θ."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.synthesis.beam import Beam
from pgui.synthesis.regions.coverage import MAIN, SIDE, Coverage, Samples, power_of, vertex

FINE_PER_LOBE = 16
MAX_FINE_FIELDS = 60_000_000


@lru_cache(maxsize=2)
def fine_cut(radiator: Radiator) -> tuple[Real, Complex]:
    """An even grid of θ that resolves every lobe and every sample of the data, and F on it."""
    size_wl = float(np.hypot(*radiator.extent_wl(radiator.cut_phi_deg)))
    step = min(np.degrees(1 / (FINE_PER_LOBE * size_wl)), 0.25)
    if (patterns := radiator.array.patterns) is not None:
        step = min(step, max(patterns.grid.theta_step_deg, 0.01))
    low, high = radiator.cut_range_deg
    count = max(int(np.ceil((high - low) / step - 1e-6)), 8) + 1
    if count * radiator.count > MAX_FINE_FIELDS or size_wl > 1000:
        raise InputError(
            f"{radiator.count} elements over {size_wl:.0f} λ are too many or too far apart to "
            "check between the lobes. The limit is 1,000 λ. Check the unit of the positions."
        )
    theta = np.linspace(low, high, count)
    phi = np.full(count, radiator.cut_phi_deg)
    return theta, radiator.table(theta, phi)


def intervals(
    beam: Beam, transition_deg: float, held_deg: tuple[float, float] = (-90, 90)
) -> list[tuple[int, float, float]]:
    """(zone, lowest θ, highest θ) of every zone, within the range that the data holds."""
    low, high = beam.center_deg - beam.beamwidth_deg / 2, beam.center_deg + beam.beamwidth_deg / 2
    spans = [
        (MAIN, low, high),
        (SIDE, -90, low - transition_deg),
        (SIDE, high + transition_deg, 90),
    ]
    for zone, keep in enumerate(beam.keep_outs, 2):
        if keep.horizon:
            spans += [(zone, -90, keep.width_deg - 90), (zone, 90 - keep.width_deg, 90)]
        else:
            half = keep.width_deg / 2
            spans.append((zone, keep.center_deg - half, keep.center_deg + half))
    clipped = [(zone, max(a, held_deg[0]), min(b, held_deg[1])) for zone, a, b in spans]
    return [(zone, a, max(a, b)) for zone, a, b in clipped if a <= b + 1e-9]


class CutCoverage(Coverage):
    margin_db = 0.01

    def __init__(self, radiator: Radiator, beam: Beam, transition_deg: float) -> None:
        super().__init__(radiator, beam, transition_deg)
        _, low, high = intervals(beam, transition_deg)[0]
        first, last = radiator.cut_range_deg
        if low < first - 1e-6 or high > last + 1e-6:
            raise InputError(
                f"The mainlobe, θ from {low:g}° to {high:g}°, lies outside the data, which holds "
                f"{first:g}° to {last:g}° at φ = {radiator.cut_phi_deg:g}°."
            )
        self.intervals = intervals(beam, transition_deg, radiator.cut_range_deg)
        for zone, a, b in self.intervals:
            if zone > SIDE and a <= high and b >= low:
                raise self.refuse_overlap(zone)
        for zone in set(range(2, len(self.limits))) - {span[0] for span in self.intervals}:
            raise InputError(f"Keep-out {zone - 1} lies outside the data, {first:g}° to {last:g}°.")
        self._theta, self._fields = fine_cut(radiator)
        zones, *ends = map(np.array, zip(*self.intervals, strict=True))
        self._ends = self._at(np.concatenate(ends), np.tile(zones, 2))
        self._end_fields = radiator.fields(self._ends.theta_deg, self._ends.phi_deg)
        self._zones, self._lows, self._highs = zones, ends[0], ends[1]

    def _at(self, theta_deg: Real, zone: int | np.ndarray) -> Samples:
        phi = np.full(theta_deg.size, self.radiator.cut_phi_deg)
        return Samples(theta_deg, phi, np.broadcast_to(zone, theta_deg.shape))

    def samples(self, per_lobe: float, step_deg: float | None = None) -> Samples:
        length, height = self.radiator.extent_wl(self.radiator.cut_phi_deg)
        theta = np.radians(self._theta)
        lobes = max(length, 3) * np.sin(theta) + height * np.sign(theta) * (1 - np.cos(theta))
        parts = []
        for zone, low, high in self.intervals:
            if not np.isfinite(self.limits[zone]):
                continue
            if step_deg is not None or low == high:
                count = int(np.ceil((high - low) / (step_deg or 1) - 1e-9)) + 1
                parts.append(self._at(np.linspace(low, high, count), zone))
                continue
            first, last = np.interp([low, high], self._theta, lobes)
            marks = np.linspace(first, last, max(int(np.ceil((last - first) * per_lobe)), 4) + 1)
            if zone != MAIN:  # lobes are narrowest beside an edge
                halves = (marks[:-1] + marks[1:]) / 2
                marks = np.unique(np.concatenate([marks, halves[:2], halves[-2:]]))
            angles = np.interp(marks, lobes, self._theta)
            angles[[0, -1]] = low, high
            parts.append(self._at(angles, zone))
        return Samples.joined(parts)

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        power = power_of(self._fields @ weights.astype(np.complex64)).astype(float)
        rise = np.diff(power) > 0
        turns = np.flatnonzero(rise[:-1] != rise[1:]) + 1
        # The first and last cell have no sample beyond them to show a turn.
        turns = np.concatenate([turns, [1, power.size - 2]])
        sign = np.where(power[turns - 1] + power[turns + 1] < 2 * power[turns], 1.0, -1.0)
        offset, value = vertex(*(sign * power[turns + k] for k in (-1, 0, 1)))
        step = self._theta[1] - self._theta[0]
        theta = self._theta[turns] + step * offset
        slack = step if exact else 0.0
        inside = (theta > self._lows[:, None] - slack) & (theta < self._highs[:, None] + slack)
        span, turn = np.nonzero(inside & ((sign < 0) == (self._zones == MAIN)[:, None]))
        theta, value = theta[turn], (sign * value)[turn]
        if exact and turn.size:
            theta, value = self._follow(weights, theta, sign[turn], span, step)
        found = Samples.joined([self._at(theta, self._zones[span]), self._ends])
        return found, np.concatenate([np.maximum(value, 0), power_of(self._end_fields @ weights)])

    def _follow(
        self, weights: Complex, theta: Real, sign: Real, span: np.ndarray, step: float
    ) -> tuple[Real, Real]:
        """Sharpen each turn with a second, narrower parabola, and evaluate the pattern there."""

        def power_at(angles: Real) -> Real:
            at = self._at(np.clip(angles, *self.radiator.cut_range_deg), MAIN)
            return power_of(self.radiator.field(weights, at.theta_deg, at.phi_deg))

        near = power_at(np.concatenate([theta + k * step / 3 for k in (-1, 0, 1)]))
        offset, _ = vertex(*(sign * near.reshape(3, -1)))
        theta = np.clip(theta + offset * step / 3, self._lows[span], self._highs[span])
        return theta, power_at(theta)

    def transition_lobes(self, weights: Complex) -> Samples:
        power = power_of(self._fields @ weights.astype(np.complex64))
        rise = np.diff(power, prepend=0, append=0) > 0
        theta = self._theta[rise[:-1] & ~rise[1:]]
        beyond = np.abs(theta - self.beam.center_deg) - self.beam.beamwidth_deg / 2
        own_deg = np.degrees(0.5 / self.radiator.extent_wl(self.radiator.cut_phi_deg)[0])
        return self._at(theta[(beyond > own_deg) & (beyond < self.transition_deg)], SIDE)

    def offsets(self, mainlobe: Samples) -> Real:
        sine = np.sin(np.radians(mainlobe.theta_deg))
        return (sine - (sine.max() + sine.min()) / 2)[:, None]
