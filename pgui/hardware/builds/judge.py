"""The verdict on many builds at once: every limit, at every frequency."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from pgui.common import Complex, Mask, Progress, Real, Steps, decibels
from pgui.hardware.builds.draws import blocks_of_builds, share_interval
from pgui.hardware.builds.meshes import Mesh
from pgui.hardware.builds.skirts import Skirts
from pgui.hardware.errors import Errors
from pgui.synthesis.limits.axial_ratio import AxialRatio
from pgui.synthesis.limits.reflection import Reflection
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.coverage import Coverage
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone

_CHUNK_FIELDS, _FEWEST_AT_ONCE = 400_000, 8
"""Directions × builds in one product, which then stays in the cache and is soon over."""
_NOTHING_DB = -100.0
"""In single precision, a level under this is a null."""


@dataclass(frozen=True, eq=False)
class Tally:
    """Of B builds: G0 and the oSLL, which is NaN with no sidelobe. ``excess_db`` (L, B) is how far
    each is over each limit, in the order of ``Judgement.margins``; -inf for what is not limited."""

    g0_dbi: Real
    sll_db: Real
    excess_db: Real

    def within(self, slack_db: float = 0.0) -> Mask:
        return self.excess_db.max(axis=0) <= slack_db + MET_TOLERANCE_DB

    @property
    def share_met(self) -> float:
        return float(self.within().mean())

    @property
    def share_interval(self) -> tuple[float, float]:
        return share_interval(self.share_met, self.g0_dbi.size)

    @staticmethod
    def joined(tallies: Sequence[Tally]) -> Tally:
        return Tally(
            np.concatenate([tally.g0_dbi for tally in tallies]),
            np.concatenate([tally.sll_db for tally in tallies]),
            np.hstack([tally.excess_db for tally in tallies]),
        )


def coverages_of(layers: Layers) -> list[Coverage]:
    """Of every layer, at every frequency."""
    frequencies = len(layers.spectrum.frequencies_hz)
    numbers = takewhile(lambda layer: layers.frequency_of(layer) < frequencies, count())
    return [layers.coverage(layer) for layer in numbers]


def chunks(builds: int, width: int) -> Iterator[slice]:
    """The builds in parts, where one build takes ``width`` numbers."""
    size = max(_CHUNK_FIELDS // width, _FEWEST_AT_ONCE)
    return (slice(first, first + size) for first in range(0, builds, size))


class _Block:
    """Builds (N, B) as they are judged. Only one layer's tables are held at a time.

    ``gains`` (demands, B) is the worst gain so far over its zone's level. Each method yields the
    share of its work that is done.
    """

    def __init__(self, problem: Problem, builds: Complex, nominal: Complex) -> None:
        self._nominal = nominal
        self._layers, self._zones, self._builds = problem.layers, problem.zones, builds
        self._count, self._coverages = builds.shape[1], coverages_of(problem.layers)
        self._radiated = np.empty((len(problem.layers.spectrum.frequencies_hz), self._count))
        self.gains = np.zeros((len(problem.zones.demands), self._count))
        self.gains[MAIN] = np.inf

    def _at(self, frequency: int, builds: Complex) -> Complex:
        """The builds drift with frequency as the codes of the nominal weights do."""
        spectrum = self._layers.spectrum
        if spectrum.drift is None:
            return builds
        factors = spectrum.drift(self._nominal, spectrum.frequencies_hz[frequency])
        return builds * factors.astype(builds.dtype)[:, None]

    def _parts(self, coverage: Coverage, width: int) -> Iterator[tuple[slice, Real, float]]:
        """Each chunk, the power that it radiates in this layer, and the share that is done."""
        radiated = self._radiated[self._layers.frequency_of(coverage.layer)]
        for part in chunks(self._count, width):
            done = (coverage.layer + part.start / self._count) / len(self._coverages)
            yield part, radiated[part], done

    def _read(self, coverage: Coverage, mesh: Mesh, builds: Complex) -> Iterator[float]:
        builds = self._at(self._layers.frequency_of(coverage.layer), builds)
        for part, radiated, done in self._parts(coverage, mesh.width):
            yield done
            for demand, power in mesh.worst(builds[:, part]):
                worse, gains = np.minimum if demand == MAIN else np.maximum, self.gains[demand]
                gains[part] = worse(gains[part], power / radiated)

    def read_floors(self) -> Iterator[float]:
        for index, radiated in enumerate(self._radiated):
            radiator = self._layers.spectrum.radiator_at(index)
            builds = self._at(index, self._builds)
            for part in chunks(self._count, 2 * radiator.count):
                yield 0.0
                radiated[part] = radiator.radiated(builds[:, part].astype(complex))
        for coverage in self._coverages:
            if floors := [zone for zone in coverage.zones if zone.demand == MAIN]:
                mesh = Mesh(coverage.view, floors, self._zones.on_cut)
                yield from self._read(coverage, mesh, self._builds)

    def read_ceilings(self, builds: Complex) -> Iterator[float]:
        for coverage in self._coverages:
            ceilings = [
                zone
                for zone in coverage.zones
                if zone.demand == SIDE
                or (zone.demand != MAIN and self._layers.limited[zone.demand])
            ]
            if ceilings:
                mesh = Mesh(coverage.view, ceilings, self._zones.on_cut)
                yield from self._read(coverage, mesh, builds)

    def read_transition(self) -> Iterator[float]:
        layers, zones, side = self._layers, self._zones, self.gains[SIDE]
        bays = [Zone(SIDE, bay, zones.side_db) for bay in layers.bays]
        for coverage in self._coverages[:: len(self._coverages) // len(self._radiated)]:
            skirts = Skirts(coverage.view, layers.fan, zones.on_cut)
            builds = self._at(layers.frequency_of(coverage.layer), self._builds)
            for part, radiated, done in self._parts(coverage, skirts.width):
                yield done
                power = skirts.highest(builds[:, part], self.gains[MAIN, part] * radiated)
                side[part] = np.maximum(side[part], power / radiated / zones.side_level)
            if bays:
                mesh = Mesh(coverage.view, bays, on_cut=False, tops_only=True)
                yield from self._read(coverage, mesh, self._builds)


def _reflection_db(limit: Reflection, builds: Complex, returning: Complex) -> Real:
    """The worst port's (B,). A dead port is fed nothing, so it has no reflection."""
    fed = np.where(builds == 0, np.inf, np.abs(builds))
    worst = [(np.abs(matrix @ returning) / fed).max(axis=0) for matrix in limit.matrices]
    return 2 * decibels(np.max(worst, axis=0))


def _judge_block(
    problem: Problem,
    builds: Complex,
    nominal: Complex,
    coherent: Complex | None,
    start: float,
    share: float,
) -> Steps[Tally]:
    """The progress runs from ``start`` over this ``share`` of the whole."""
    block = _Block(problem, builds, nominal)
    scattered = builds if coherent is None else builds - coherent[:, None]
    passes = [block.read_floors(), block.read_ceilings(scattered)]
    passes += [block.read_transition()] if coherent is None else []
    for number, steps in enumerate(passes):
        for done in steps:
            yield Progress("Simulating builds", start + share * (number + done) / len(passes))
    gains_db, demands = decibels(block.gains), problem.zones.demands
    relative = np.array([[demand.kind != "cap"] for demand in demands])
    excess_db = gains_db - relative * gains_db[MAIN]
    sll_db = excess_db[SIDE] + problem.zones.side_db
    sll_db[(sll_db < _NOTHING_DB) | (block.gains[SIDE] == 0)] = np.nan
    excess_db[~problem.layers.limited] = -np.inf
    excess_db[MAIN] = np.where(block.gains[MAIN] > 0, -np.inf, np.inf)
    on_ports = []
    for limit in problem.port_limits:
        if isinstance(limit, AxialRatio):
            on_ports.append(limit.excess_db(builds, scattered))
            continue
        assert isinstance(limit, Reflection)
        on_ports.append(_reflection_db(limit, builds, scattered) - limit.limit_db)
    return Tally(gains_db[MAIN], sll_db, np.vstack([excess_db, *on_ports]))


def tally_steps(
    problem: Problem,
    weights: Complex,
    errors: Errors,
    stream: Sequence[int] = (),
    floor_only: bool = False,
) -> Steps[Tally]:
    """With ``floor_only``, the limits are tried on what the errors scatter alone, as if the weights
    themselves had no sidelobes at all. No margin can do better than that."""
    coherent = (errors.mean * weights).astype(np.complex64) if floor_only else None
    tallies, done = [], 0.0
    for builds in blocks_of_builds(weights, errors, stream):
        share = builds.shape[1] / errors.builds
        tallies.append((yield from _judge_block(problem, builds, weights, coherent, done, share)))
        done += share
    return Tally.joined(tallies)
