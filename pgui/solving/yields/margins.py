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
from pgui.synthesis.limits.axial_ratio import AxialRatio
from pgui.synthesis.limits.model import PortLimit
from pgui.synthesis.limits.reflection import Reflection
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone

DEEPEST = 0.9
"""The most of a ceiling's field that a margin takes: 20 dB. Lower still would change nothing."""
_SKIRT_LOBES = 0.55
"""A beam takes the power of its own width, and this much more beyond each edge."""
_OF_MAINLOBE = 0.35
"""A build's G0 wavers too, and takes its ceilings along. This share of its error counts."""
_AT_CEILING = 0.9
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


def _port_powers(layers: Layers, samples: Samples) -> Real:
    """The mean of the ports' own power patterns at each sample."""
    count, powers = layers.radiator.count, np.empty(len(samples))
    for layer in np.unique(samples.layer).tolist():
        run = samples[mine := samples.layer == layer]
        view, equal = layers.coverage(layer).view, np.full(count, 1 / count)
        powers[mine] = element_powers(view, equal, run.theta_deg, run.phi_deg)
    return powers


def _share_of_lobes(layers: Layers) -> float:
    """How many of the array's pencil beams the mainlobe takes, over the number of ports."""
    radius = layers.fan.edge + _SKIRT_LOBES
    pencils = radius[:2].sum() if layers.zones.on_cut else np.pi * np.mean(radius**2)
    return min(float(pencils) / layers.radiator.count, 1)


def _reflection_exposure(limit: Reflection, spread: float) -> float:
    between_ports = np.abs(limit.matrices) ** 2 * (1 - np.eye(len(limit.ports)))
    return _TAPER * np.sqrt(spread * between_ports.sum(axis=2).max()) / 10 ** (limit.limit_db / 20)


class Margins:
    """The errors' field under each limit of a problem, estimated without any weights.

    ``depths`` (L,) are in the order of ``Judgement.margins``. Each is the share of its field that
    a limit gives up where it is most exposed, and elsewhere it gives up as much field as there.
    ``exposure`` (L,) is the rms error over the limit's field at that place.
    """

    def __init__(self, problem: Problem, errors: Errors) -> None:
        self.problem = problem = problem.with_zones(problem.zones.to_solve())
        layers, demands, count = problem.layers, problem.zones.demands, problem.radiator.count
        samples, spread = layers.samples(), errors.variance / errors.mean**2
        powers, main = np.maximum(_port_powers(layers, samples), 1e-30), samples.demand == MAIN
        # Σ|w|² over what a limit refers to: the floor's level G, or for dBi the radiated power.
        fed = {
            "ceiling": _share_of_lobes(layers) * np.mean(samples.level[main] / powers[main]),
            "cap": 1 / float(problem.radiator.radiated((np.arange(count) == count // 2) + 0j)),
        }
        self._wavering = _OF_MAINLOBE * np.sqrt(spread * fed["ceiling"] * powers[main].mean())
        self._fields = np.zeros(len(demands))
        self.exposure = np.zeros(len(demands) + len(problem.port_limits))
        self._lobes = 1.0
        """How many could break a limit, each by itself."""
        per_lobe = layers.front.per_lobe ** (1 if problem.zones.on_cut else 2)
        for number in np.flatnonzero(layers.limited)[MAIN + 1 :]:
            mine, levels = samples.demand == number, samples.level
            if number == SIDE:  # lobes within the transition lie beside the mainlobe
                mine, levels = mine | main, np.full(len(samples), problem.zones.side_level)
            if mine.any():
                fields = np.sqrt(spread * powers[mine] * fed[demands[number].kind])
                over_limit = fields / np.sqrt(levels[mine])
                self._fields[number] = fields[over_limit.argmax()]
                self.exposure[number] = over_limit.max() + self._wavering
                exposed = np.count_nonzero(over_limit > over_limit.max() / 2)
                self._lobes += exposed / per_lobe / len(layers.spectrum.searched)
        for number, limit in enumerate(problem.port_limits, len(demands)):
            if isinstance(limit, AxialRatio):
                self.exposure[number] = limit.exposure(spread)
                continue
            assert isinstance(limit, Reflection)
            self.exposure[number] = _reflection_exposure(limit, spread)

    def needed(self, share: float) -> Real:
        """The depths at which this share of builds would hold, if each lobe failed by itself."""
        failing = (1 - share) / self._lobes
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
        side_db = self._zone(Zone(SIDE, zones.region.mainlobe(), zones.side_db), depths).level_db
        lowered = tuple(self._zone(zone, depths) for zone in zones.zones)
        on_ports: list[PortLimit] = []
        for limit, depth in zip(problem.port_limits, depths[len(zones.demands) :], strict=True):
            if isinstance(limit, AxialRatio):
                on_ports.append(limit.lowered(depth))
                continue
            assert isinstance(limit, Reflection)
            on_ports.append(replace(limit, limit_db=limit.limit_db + 2 * decibels(1 - depth)))
        problem = problem.with_zones(replace(zones, zones=lowered, side_db=side_db))
        return replace(problem, port_limits=tuple(on_ports))
