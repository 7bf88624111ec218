"""A difference beam in the one model of limits, so that the usual search solves it.

G is the peak of the lower lobe, and every ceiling is relative to it. The floor is two samples, one
to each side of the null. Their level is the pattern there over G, so they too hold at G, and
raising them raises the slope. That level barely changes with the weights: the solver takes it as
fixed, and gets it anew with each look at the true pattern. The null is a ceiling of one sample.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.common import Complex, Real, decibels
from pgui.synthesis.beam import Beam
from pgui.synthesis.difference.axis import Axis, expected_peak_lobes, window_lobes
from pgui.synthesis.difference.traces import SLOPE_LOBES, Reading, Traces
from pgui.synthesis.margin import RequirementKind
from pgui.synthesis.metric import Metric, metric_of
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.spectrum import Spectrum
from pgui.synthesis.regions.zones import MAIN, Demand, Zones

NULL = Demand("the null", requirement=RequirementKind.NULL)
USUAL_NULL_DB = -30.0
"""With no limit typed, a null this deep is met. Codes and loaded weights can reach it."""
_AIMED_NULL_DB = -60.0
"""The solver makes the null at least this deep, whatever its limit. That costs no slope."""
_FILL_WEIGHT = 2.0
"""What is left in the null adds to the power beside it, and is no slope. It is taken off this many
times, so that of two equal slopes the one with the deeper null wins."""
_LEAST_POWER = 1e-30


@dataclass(frozen=True, eq=False)
class Difference:
    """What a difference beam adds to its zones. ``beam`` is the request."""

    beam: Beam
    traces: Traces

    @property
    def null_limit(self) -> float:
        """The highest power in the null that is met, over G."""
        return 10 ** ((USUAL_NULL_DB if self.beam.null_db is None else self.beam.null_db) / 10)

    @property
    def first_level(self) -> float:
        """The floor's level before any weights are known.

        A sine that peaks where the lobes do lies a little under the true pattern, so the first look
        at the true pattern overrules it.
        """
        phase = np.pi / 2 * SLOPE_LOBES / expected_peak_lobes(self.beam.sll_db)
        return 0.9 * float(np.sin(phase)) ** 2

    def null_level(self, frequency: int) -> float | None:
        """The ceiling on the null that the solver holds at a frequency of the spectrum, if any.

        Unless its limit was typed, the null is free to squint over a band.
        """
        if frequency == self.traces.middle:
            return min(self.null_limit, 10 ** (_AIMED_NULL_DB / 10))
        return None if self.beam.null_db is None else self.null_limit


class DifferenceLayers(Layers):
    """Layers whose floor is the slope through a null, and not the lowest gain in the mainlobe."""

    def __init__(
        self,
        spectrum: Spectrum,
        zones: Zones,
        difference: Difference,
        fan: Callable[[], Fan] | None = None,
    ) -> None:
        super().__init__(spectrum, zones, fan)
        self.difference = difference
        self.null_demand = next(n for n, each in enumerate(zones.demands) if each.name == NULL.name)

    @classmethod
    def of(cls, spectrum: Spectrum, zones: Zones, beam: Beam) -> DifferenceLayers:
        """For the ``zones`` of the beam's ``mainlobe_beam``."""
        axis = Axis.of(spectrum.radiator.array, beam, spectrum.radiator.cut_phi_deg)
        difference = Difference(beam, Traces(axis, spectrum, window_lobes(beam)))
        return cls(spectrum, replace(zones, demands=(*zones.demands, NULL)), difference)

    def with_zones(self, zones: Zones) -> DifferenceLayers:
        return DifferenceLayers(self.spectrum, zones, self.difference, self._fan)

    def over(self, spectrum: Spectrum) -> DifferenceLayers:
        """The same zones at other frequencies, with the null still aimed at the request's own."""
        beam, traces = self.difference.beam, self.difference.traces
        traces = Traces(traces.axis, spectrum, window_lobes(beam), traces.aimed_at)
        return DifferenceLayers(spectrum, self.zones, Difference(beam, traces))

    def on_axis(self, frequency: int, places: Real, demand: int, level: float) -> Samples:
        """Co-polar samples at these places (M,) of the axis."""
        ones, layer = np.ones(places.size, int), frequency * len(self._sheets)
        angles_deg = self.difference.traces.axis.angles_deg(places)
        return Samples(*angles_deg, demand * ones, level * ones, layer * ones)

    def _slope_samples(self, frequency: int, level: float) -> Samples:
        return self.on_axis(frequency, self.difference.traces[frequency].places[1:3], MAIN, level)

    def _null_sample(self, frequency: int, level: float) -> Samples:
        centre = np.array([self.difference.traces.axis.centre_place])
        return self.on_axis(frequency, centre, self.null_demand, level)

    def frequencies(self, every: bool) -> list[int]:
        """Every frequency of the spectrum, or those that are searched and the band's middle."""
        return sorted({*self._frequencies(every), self.difference.traces.middle})

    def samples(self, per_lobe: float | None = None, step_deg: float | None = None) -> Samples:
        usual = super().samples(per_lobe, step_deg)
        parts = [usual[usual.demand != MAIN]]
        for frequency in self.frequencies(every=False):
            parts.append(self._slope_samples(frequency, self.difference.first_level))
            if (level := self.difference.null_level(frequency)) is not None:
                parts.append(self._null_sample(frequency, level))
        return Samples.joined(parts)

    def readings(self, weights: Complex, every: bool) -> dict[int, Reading]:
        """The pattern along the axis, by frequency."""
        traces = self.difference.traces
        return {index: traces[index].read(weights) for index in self.frequencies(every)}

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        usual, ratio = super().extrema(weights, exact)
        found = [(usual[usual.demand != MAIN], ratio[usual.demand != MAIN])]
        for frequency, reading in self.readings(weights, exact).items():
            correction = self.spectrum.correction(frequency, weights)
            beside = np.maximum(reading.beside, _LEAST_POWER)
            lobe = max(reading.peaks.min(), _LEAST_POWER)
            level = beside.min() / lobe
            found.append((self._slope_samples(frequency, level), correction * beside / level))
            ceiling, power = self.difference.null_level(frequency), reading.centre
            if not reading.opposite:  # lobes of one sign steer no tracker, however deep the dip
                ceiling, power = ceiling or self.difference.null_limit, max(power, lobe)
            if ceiling is not None:
                in_null = np.array([correction * power / ceiling])
                found.append((self._null_sample(frequency, ceiling), in_null))
        return joined_extrema(found)

    def sides(self, mainlobe: Samples) -> Real:
        """-1 for each of the floor's samples (M,) that lies below the null, and else 1."""
        traces = self.difference.traces
        places = unit_vectors(mainlobe.theta_deg, mainlobe.phi_deg) @ traces.axis.heading
        nulls = [traces.null_place(index) for index in self.frequency_of(mainlobe.layer)]
        return np.where(places < nulls, -1.0, 1.0)

    def centre_phases(self, mainlobe: Samples) -> Complex:
        """With opposite signs on the two sides, so that a start is a difference pattern."""
        return super().centre_phases(mainlobe) * self.sides(mainlobe)


class FedPower(Metric):
    """Σ|w|² in place of the radiated power wᴴAw, with each port's own efficiency."""

    @property
    def floored(self) -> bool:
        return True

    @cached_property
    def whiten(self) -> Complex:
        return np.diag(1 / self.scale + 0j)

    @cached_property
    def colour(self) -> Complex:
        return np.diag(self.scale + 0j)

    @cached_property
    def power(self) -> Complex:
        return np.diag(self.scale**2 + 0j)


@dataclass(frozen=True, eq=False)
class DifferenceProblem(Problem):
    """Maximize the square of the slope over Σ|w|², or for EIRP over max |w|².

    Over wᴴAw, close elements would turn superdirective: they win 0.2 dB of slope with amplitudes
    that raise a receiver's noise by dBs.
    """

    layers: DifferenceLayers
    steep_skirts: bool = True

    @cached_property
    def metric(self) -> Metric:
        """The radiated power stays where a limit needs it, and on large lattices, whose method
        does not go far into the superdirective modes."""
        has_caps = any(demand.kind == "cap" for demand in self.zones.demands)
        if has_caps or self.amplitude.eirp or self.on_lattice:
            return metric_of(self.radiator)
        return FedPower(self.radiator)

    def known_starts(self) -> list[Complex]:
        """Two pencil beams in opposition, one where each lobe is expected."""
        difference = self.layers.difference
        axis, middle = difference.traces.axis, difference.traces.middle
        places = axis.places_at(expected_peak_lobes(difference.beam.sll_db) * np.array([-1, 1]))
        fields = self.layers.spectrum.view(middle).fields(*axis.angles_deg(places)).sum(axis=0)
        centre = difference.traces[middle].fields[:, 0].sum(axis=0)
        below, above = (field * np.exp(-1j * np.angle(np.vdot(centre, field))) for field in fields)
        return [(above - below).conj()]

    def extrema(
        self, weights: Complex, exact: bool = True, rise_db: float = RISE_DB
    ) -> tuple[Samples, Real]:
        """With the peaks of the two lobes first, since G0 is found at one of them."""
        layers, peaks = self.layers, []
        for frequency, reading in layers.readings(weights, exact).items():
            power = layers.spectrum.correction(frequency, weights) * reading.peaks
            at_peaks = layers.on_axis(frequency, reading.peak_places, MAIN, 1.0)
            peaks.append((at_peaks, power * (1 - 1e-12)))
        return joined_extrema([*peaks, super().extrema(weights, exact, rise_db)])

    def judge_at(self, weights: Complex, samples: Samples, ratio: Real) -> Judgement:
        """With the null held to its limit, not to the solver's aim, and the slope as objective."""
        difference, power = self.layers.difference, ratio * samples.level
        in_null = samples.demand == self.layers.null_demand
        level = np.where(in_null, difference.null_limit, samples.level)
        judgement = super().judge_at(weights, replace(samples, level=level), power / level)
        beside = power[samples.demand == MAIN].min()
        slope = max(beside - _FILL_WEIGHT * power[in_null].min(initial=beside), 1e-6 * beside)
        change_db = float(decibels(slope / difference.first_level / judgement.lowest_power))
        return replace(
            judgement,
            objective_db=judgement.objective_db + change_db,
            merit_db=judgement.merit_db + change_db,
        )
