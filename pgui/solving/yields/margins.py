"""Limits lowered by a margin in field.

Errors add a field of about the same size to every sidelobe, however low it is. So the margin is
taken off each ceiling's field, which is more dB for a deep ceiling than for a shallow one.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np

from pgui.common import Real, decibels
from pgui.hardware.builds.readers import element_powers
from pgui.hardware.errors import Errors
from pgui.synthesis.limits.reflection import Reflection
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone

DEEPEST = 0.9
"""The most of a ceiling's field that a margin takes: 20 dB. Lower still would change nothing."""
_SKIRT_LOBES = 0.55
"""A beam takes the power of its own width, and this much more beyond each edge."""
_OF_MAINLOBE = 0.35
"""A build's G0 wavers too, and takes its ceilings along. This share of its error counts."""
_AT_CEILING = 0.92
"""Not every lobe of an optimum reaches its ceiling, so this share of the margin usually does."""
_LEAST_RIPPLE = 0.2
"""A ceiling over the floor keeps this share of its dB, as no beam is quite flat."""
_TAPER = 2.0
"""A port's neighbours may have this many times its own amplitude."""


def _lowered_db(level_db: Real, margin: float, of_level: float, over_floor: bool) -> Real:
    field = 10 ** (level_db / 20)
    lowered = 2 * decibels(np.maximum(field * (1 - of_level) - margin, (1 - DEEPEST) * field))
    least = np.where(over_floor & (level_db > 0), _LEAST_RIPPLE * level_db, -np.inf)
    return np.maximum(lowered, least)


class Margins:
    """The errors' field in each zone of a problem, estimated without any weights.

    ``depths`` (L,) are in the order of ``Judgement.margins``. Each is the share of its field that
    a limit gives up where it is most exposed; its other zones give up as much as the errors there
    call for. ``exposure`` (L,) is the rms error over the field at that place.
    """

    def __init__(self, problem: Problem, errors: Errors) -> None:
        problem = problem.with_zones(problem.zones.to_solve())
        self.problem, layers, demands = problem, problem.layers, problem.zones.demands
        samples, count = layers.samples(), problem.radiator.count
        mean_powers, equal = np.empty(len(samples)), np.full(count, 1 / count)
        for layer in np.unique(samples.layer).tolist():
            mine = samples.layer == layer
            view, run = layers.coverage(layer).view, samples[mine]
            mean_powers[mine] = element_powers(view, equal, run.theta_deg, run.phi_deg)
        main = samples.demand == MAIN
        dimensions = 1 if problem.zones.on_cut else 2
        radius = layers.fan.edge[: 2 if problem.zones.on_cut else None] + _SKIRT_LOBES
        cells = (2 if problem.zones.on_cut else np.pi) * np.mean(radius**dimensions)
        effort = np.mean(samples.level[main] / np.maximum(mean_powers[main], 1e-30))
        spread = errors.variance / errors.mean**2
        # Σ|w|² of a beam at the level G = 1, and the power that one port radiates.
        fed = effort * min(cells / count, 1)
        radiated = float(problem.radiator.radiated((np.arange(count) == count // 2) + 0j))
        self._wavering = _OF_MAINLOBE * np.sqrt(spread * fed * mean_powers[main].mean())
        self._fields = np.zeros(len(demands))
        self.exposure = np.zeros(len(demands) + len(problem.port_limits))
        self._chances = np.ones(self.exposure.size)
        for number in set(samples.demand.tolist()) - {MAIN}:
            mine, is_cap = samples.demand == number, demands[number].kind == "cap"
            fields = np.sqrt(spread * mean_powers[mine] * (1 / radiated if is_cap else fed))
            over_limit = fields / np.sqrt(samples.level[mine])
            self._fields[number] = fields[over_limit.argmax()]
            self.exposure[number] = over_limit.max() + self._wavering
            exposed = np.count_nonzero(over_limit > over_limit.max() / 2)
            per_lobe = layers.front.per_lobe**dimensions * len(layers.spectrum.searched)
            self._chances[number] += exposed / per_lobe
        for number, limit in enumerate(problem.port_limits, len(demands)):
            assert isinstance(limit, Reflection)
            coupled = (np.abs(limit.matrices) ** 2 * (1 - np.eye(count))).sum(axis=2).max()
            self.exposure[number] = _TAPER * np.sqrt(spread * coupled) / 10 ** (limit.limit_db / 20)

    def needed(self, share: float) -> Real:
        """The depths at which this share of builds would hold, if each lobe failed by itself."""
        failing = (1 - share) / self._chances[self.exposure > 0].sum().clip(min=1)
        rms_errors = _AT_CEILING * max(NormalDist().inv_cdf(1 - failing), 0) / np.sqrt(2)
        return rms_errors * self.exposure

    def _lowering(self, demand: int, depth: float) -> partial[Real]:
        rms_errors, about = depth / self.exposure[demand], self.problem.zones.demands[demand]
        return partial(
            _lowered_db,
            margin=rms_errors * self._fields[demand],
            of_level=rms_errors * self._wavering,
            over_floor=about.kind == "ceiling" and not about.cross_polar,
        )

    def _zone(self, zone: Zone, depths: Real) -> Zone:
        if not depths[zone.demand]:
            return zone
        lower, profile = self._lowering(zone.demand, depths[zone.demand]), zone.profile_db
        if profile is None:
            return replace(zone, level_db=float(lower(np.array(zone.level_db))))
        return Zone(zone.demand, zone.extent, 0.0, lambda at: lower(zone.level_db + profile(at)))

    def lowered(self, depths: Real) -> Problem:
        problem, zones = self.problem, self.problem.zones
        side_db = self._zone(Zone(SIDE, None, zones.side_db), depths).level_db
        lowered = tuple(self._zone(zone, depths) for zone in zones.zones)
        on_ports = []
        for limit, depth in zip(problem.port_limits, depths[len(zones.demands) :], strict=True):
            assert isinstance(limit, Reflection)
            on_ports.append(replace(limit, limit_db=limit.limit_db + 2 * decibels(1 - depth)))
        problem = problem.with_zones(replace(zones, zones=lowered, side_db=side_db))
        return replace(problem, port_limits=tuple(on_ports))
