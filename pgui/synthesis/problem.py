"""One array and one beam as an optimization problem, and the judgement of weights on it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Real
from pgui.synthesis.golay import golay_starts
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.limits.cap import Cap
from pgui.synthesis.limits.ceiling import Ceiling
from pgui.synthesis.limits.floor import Floor
from pgui.synthesis.limits.model import Inequalities, PatternLimit, PortLimit, Scale
from pgui.synthesis.limits.required import RequiredLevel
from pgui.synthesis.limits.rows import DenseRows
from pgui.synthesis.margin import MET_TOLERANCE_DB, Margin
from pgui.synthesis.metric import MAX_SUPERGAIN, Metric, metric_of
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.zones import MAIN, RIPPLE, SIDE, Zones
from pgui.synthesis.sizes import takes_lattice_path

PATTERN_LIMITS: dict[str, PatternLimit] = {"floor": Floor(), "ceiling": Ceiling(), "cap": Cap()}
"""The limit behind each kind of demand, in the order in which the kernel holds them."""
_NOTHING_DB = -150.0
"""A level under this is a null, such as that of a cosine element at the horizon."""
_LARGE = 300
"""Elements from which one factorization takes long enough to be felt."""


def _db(power: float) -> float:
    """As ``decibels``, and ten times as quick on one number."""
    return 10 * math.log10(max(power, 1e-30))


@dataclass(frozen=True)
class Judgement:
    """How weights do, between the samples too.

    ``margins`` has an entry for each demand, None for the mainlobe and where a demand holds no
    direction, then one for each limit on the ports, and one for a required level. ``excess_db`` is
    the most by which any is over its limit. ``eirp_db`` is the EIRP over one element's power limit.
    ``objective_db`` is what the solver maximizes, and ``merit_db`` that less the cost of the
    excess. ``lowest_power`` is the floor's level G.
    """

    g0_dbi: float
    eirp_db: float
    objective_db: float
    merit_db: float
    lowest_power: float
    margins: tuple[Margin | None, ...]
    excess_db: float
    buildable: bool

    @property
    def sll_db(self) -> float | None:
        """None for a pattern with no sidelobe."""
        side = self.margins[SIDE]
        return None if side is None or side.level_db < _NOTHING_DB else side.level_db

    def margin(self, name: str) -> Margin | None:
        return next((margin for margin in self.margins if margin and margin.name == name), None)

    @property
    def worst(self) -> Margin | None:
        """The limit with the least to spare, if anything is limited."""
        limited = [margin for margin in self.margins if margin and margin.limit_db is not None]
        return min(limited, key=lambda margin: margin.margin_db, default=None)

    @property
    def met(self) -> bool:
        return self.excess_db <= MET_TOLERANCE_DB

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Larger is better."""
        return self.buildable, self.met, self.merit_db


@dataclass(frozen=True, eq=False)
class Problem:
    """Maximize the floor's level G over the power wᴴAw, or for EIRP over max |w|².

    ``excess_cost`` is how many dB of the objective are given up to come one dB nearer to a limit
    that is not met. ``required`` is the least that the other of the two quantities must be.
    With ``steep_skirts`` the solver first tries to leave no room for a shoulder.
    """

    layers: Layers
    amplitude: Amplitude
    port_limits: tuple[PortLimit, ...] = ()
    excess_cost: float = 30.0
    required: RequiredLevel | None = None
    steep_skirts: bool = False

    @property
    def radiator(self) -> Radiator:
        return self.layers.radiator

    @property
    def zones(self) -> Zones:
        return self.layers.zones

    @cached_property
    def metric(self) -> Metric:
        return metric_of(self.radiator)

    @property
    def is_large(self) -> bool:
        return self.radiator.count > _LARGE

    @property
    def has_free_amplitudes(self) -> bool:
        """Whether gain is maximized with no limit on amplitude, and no required EIRP."""
        return not self.amplitude.limited and self.required is None

    @cached_property
    def on_lattice(self) -> bool:
        """Whether it takes FFTs for its fields, and forms no matrix."""
        return takes_lattice_path(self.radiator, self.zones.on_cut) and not self.port_limits

    def with_zones(self, zones: Zones) -> Problem:
        return replace(self, layers=self.layers.with_zones(zones))

    def unlimited(self) -> Problem:
        """The same floor and amplitude limits, with nothing else limited."""
        return replace(self.with_zones(self.zones.unlimited()), port_limits=(), required=None)

    def known_starts(self) -> list[Complex]:
        """Weights (N,) that are known to suit this kind of array, and are always tried."""
        return golay_starts(self.radiator)

    def cost(self, weights: Complex) -> float:
        """What the objective divides G by."""
        if self.amplitude.eirp:
            return self.amplitude.peak_power(weights)
        if self.on_lattice:
            return float(self.radiator.radiated(weights))
        return max(float(np.vdot(weights, self.metric.power @ weights).real), 1e-300)

    def terms(self, samples: Samples, scale: Scale) -> Real:
        """:meth:`PatternLimit.terms` of each sample (3, M)."""
        table = [PATTERN_LIMITS[demand.kind].terms(scale) for demand in self.zones.demands]
        return np.array(table).T[:, samples.demand]

    def inequalities_at(self, samples: Samples, weights: Complex, scale: Scale) -> Inequalities:
        """The limits on the pattern at these samples, in their order, for weights near these."""
        parts = []
        for layer, run in samples.by_layer():
            view = self.layers.coverage(layer).view
            factor, of_level, of_power = self.terms(run, scale)
            factor = factor * self.layers.corrections(weights, run) / run.level
            factors = np.repeat(factor[None], len(view.polarizations), axis=0)
            rows = DenseRows(view.fields(run.theta_deg, run.phi_deg))
            parts.append(Inequalities(rows, factors, of_level, of_power))
        return Inequalities.joined(parts)

    def inequalities(self, samples: Samples, weights: Complex, scale: Scale) -> Inequalities:
        """Every limit: those on the ports, a required level, then those at the samples."""
        on_ports = [limit.inequalities(weights, scale) for limit in self.port_limits]
        if self.required is not None:
            on_ports.append(self.required.inequalities(self.amplitude.gains, scale))
        return Inequalities.joined([*on_ports, self.inequalities_at(samples, weights, scale)])

    def with_lobes(
        self, weights: Complex, samples: Samples, ratio: Real, rise_db: float, exact: bool = True
    ) -> tuple[Samples, Real]:
        """The extrema of the zones, with the sidelobes within the transition added."""
        lowest = float(ratio[samples.demand == MAIN].min())
        lobes = self.layers.sidelobes(weights, lowest, rise_db, exact)
        return joined_extrema([(samples, ratio), *lobes])

    def extrema(
        self, weights: Complex, exact: bool = True, rise_db: float = RISE_DB
    ) -> tuple[Samples, Real]:
        """Every dip and peak that the verdict rests on."""
        return self.with_lobes(weights, *self.layers.extrema(weights, exact), rise_db, exact)

    def judge(self, weights: Complex, exact: bool = True, rise_db: float = RISE_DB) -> Judgement:
        """The verdict on these weights, from their true dips and peaks."""
        return self.judge_at(weights, *self.extrema(weights, exact, rise_db))

    def judge_at(self, weights: Complex, samples: Samples, ratio: Real) -> Judgement:
        """The same, from the power over its level at these samples alone."""
        main = samples.demand == MAIN
        lowest = intensity = max(float(ratio[main].min()), 1e-300)
        if not self.layers.spectrum.shares_power:
            intensity = float((ratio / self.layers.corrections(weights, samples))[main].min())
        radiated = float(self.radiator.radiated(weights))
        margins: list[Margin | None] = [None]
        for number in range(MAIN + 1, len(self.zones.demands)):
            mine = np.flatnonzero(samples.demand == number)
            worst = int(mine[ratio[mine].argmax()]) if mine.size else None
            margins.append(
                None if worst is None else self._margin(samples, ratio, worst, lowest, radiated)
            )
        margins += [limit.judge(weights) for limit in self.port_limits]
        g0_dbi, eirp_db = (
            _db(lowest / radiated),
            _db(intensity / self.amplitude.peak_power(weights)),
        )
        if self.required is not None:
            margins.append(self.required.judge(g0_dbi, eirp_db))
        excess = max((-margin.margin_db for margin in margins if margin), default=-np.inf)
        objective = _db(lowest / self.cost(weights))
        return Judgement(
            g0_dbi=g0_dbi,
            eirp_db=eirp_db,
            objective_db=objective,
            merit_db=objective - self.excess_cost * max(excess, 0),
            lowest_power=lowest,
            margins=tuple(margins),
            excess_db=excess,
            buildable=self.metric.supergain(weights) <= MAX_SUPERGAIN,
        )

    def _margin(
        self, samples: Samples, ratio: Real, index: int, lowest: float, radiated: float
    ) -> Margin:
        demand, level = self.zones.demands[samples.demand[index]], float(samples.level[index])
        limit = PATTERN_LIMITS[demand.kind]
        if demand.name == RIPPLE:  # over the floor, whatever its shape
            level = 1.0
        _, of_level, of_power = limit.terms(Scale())
        return Margin(
            demand.name,
            _db(ratio[index] * level / (of_level * lowest + of_power * radiated)),
            round(_db(level), 9) if demand.limited else None,
            limit.unit,
            *self.layers.place_of(samples, index),
        )
