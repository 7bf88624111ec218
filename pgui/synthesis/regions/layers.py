"""A beam's zones, laid over every pattern that they concern."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from pgui.antenna.directions import within_half_turn
from pgui.common import Complex, InputError, Mask, Real
from pgui.synthesis.regions.coverage import Coverage
from pgui.synthesis.regions.cut import CutCoverage
from pgui.synthesis.regions.cut_fan import CutFan
from pgui.synthesis.regions.extents import Patch
from pgui.synthesis.regions.fan import Fan
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB, Lobes, find_lobes
from pgui.synthesis.regions.samples import Samples, joined_extrema
from pgui.synthesis.regions.skirt_corners import SkirtCorners
from pgui.synthesis.regions.sky import SkyCoverage
from pgui.synthesis.regions.sky_fan import SkyFan
from pgui.synthesis.regions.spectrum import Spectrum
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import MAIN, SIDE, Zone, Zones

_OWN_LOBES = 0.5
"""A peak within this many lobes of the mainlobe is its own."""


@dataclass(frozen=True)
class _Sheet:
    """The zones of one polarization and one side of the array, as ``Spectrum.view`` names them."""

    zones: tuple[Zone, ...]
    cross_polar: bool = False
    mirrored: bool = False
    cut_range_deg: tuple[float, float] | None = None


def _cut_sheets(spectrum: Spectrum, zones: list[Zone], cross_polar: bool) -> list[_Sheet]:
    radiator = spectrum.radiator
    first, last = radiator.cut_range_deg
    for zone in zones:
        low, high = zone.interval.low_deg, zone.interval.high_deg
        if zone.demand == MAIN and (low < first - 1e-6 or high > last + 1e-6):
            raise InputError(
                f"The mainlobe, θ from {low:g}° to {high:g}°, lies outside the data, which holds "
                f"{first:g}° to {last:g}° at φ = {radiator.cut_phi_deg:g}°."
            )

    def within(these: list[Zone], low: float, high: float) -> tuple[Zone, ...]:
        parts = ((zone, zone.interval.within(low, high)) for zone in these)
        return tuple(replace(zone, extent=part) for zone, part in parts if part is not None)

    if radiator.whole_sphere:
        return [_Sheet(within(zones, first, last), cross_polar)]
    sheets = [_Sheet(within([z for z in zones if z.extent.in_front], first, last), cross_polar)]
    if radiator.array.reaches_behind and (behind := [z for z in zones if z.extent.behind]):
        low, high = radiator.full_cut_range_deg
        ranges = [span for span in ((low, -90.0), (90.0, high)) if span[0] < span[1]]
        sheets += [_Sheet(within(behind, *span), cross_polar, False, span) for span in ranges]
    return sheets


def _sky_sheets(spectrum: Spectrum, zones: list[Zone], cross_polar: bool) -> list[_Sheet]:
    array = spectrum.radiator.array
    sheets = [_Sheet(tuple(zone for zone in zones if zone.extent.in_front), cross_polar)]
    behind = tuple(zone for zone in zones if zone.extent.behind)
    known = spectrum.radiator.reaches_behind and (
        array.patterns is None or array.patterns.grid.covers_up_to(180)
    )
    return [*sheets, _Sheet(behind, cross_polar, mirrored=True)] if behind and known else sheets


def _fan_of(spectrum: Spectrum, zones: Zones) -> Fan:
    return CutFan(spectrum.radiator, zones) if zones.on_cut else SkyFan(spectrum.own, zones)


def _corners_of(fan: Fan, view: View) -> SkirtCorners:
    """Made once for each fan. A cut's rays are crowded at the corners themselves, and need none."""
    if fan.corners is None:
        fan.corners = SkirtCorners(fan, view)
    return fan.corners


class Layers:
    """A layer is one sheet of zones at one frequency. Layer 0 is co-polar, and in front or on
    the whole sphere.

    Every power is corrected to the array's own frequency: see :meth:`Spectrum.correction`.
    """

    def __init__(
        self, spectrum: Spectrum, zones: Zones, fan: Callable[[], Fan] | None = None
    ) -> None:
        self.spectrum, self.radiator, self.zones = spectrum, spectrum.radiator, zones
        if zones.region.whole_sphere != self.radiator.whole_sphere:
            raise ValueError("The beam and the radiator must agree on the whole sphere.")
        self.limited: Mask = np.array([demand.limited for demand in zones.demands])
        self._fan = fan or cache(partial(_fan_of, spectrum, zones))
        self._sheets: list[_Sheet] = []
        for cross_polar in sorted({demand.cross_polar for demand in zones.demands}):
            if cross_polar and self.radiator.cross_polarization is None:
                raise InputError(
                    "A cross-polar ceiling needs imported patterns that hold both polarizations, "
                    "and a beam that is shaped in one of them."
                )
            mine = [z for z in zones.zones if zones.demands[z.demand].cross_polar == cross_polar]
            sheets = (_cut_sheets if zones.on_cut else _sky_sheets)(spectrum, mine, cross_polar)
            self._sheets += [sheet for sheet in sheets if sheet.zones]
        self.held = {zone.demand for sheet in self._sheets for zone in sheet.zones}
        """The demands that lie within the data, at least in part."""
        for number, demand in enumerate(zones.demands):
            if demand.needed and demand.limited and number not in self.held:
                first, last = self.radiator.cut_range_deg
                raise InputError(
                    f"{demand.name.capitalize()} lies outside the data, {first:g}° to {last:g}°."
                )
        self._coverages: dict[int, Coverage] = {}

    def with_zones(self, zones: Zones) -> Layers:
        """For zones with the same mainlobe and the same widest transition."""
        return Layers(self.spectrum, zones, self._fan)

    @property
    def fan(self) -> Fan:
        return self._fan()

    def frequency_of(self, layer: Any) -> Any:
        """The place in the spectrum of a layer, or of an array of them."""
        return layer // len(self._sheets)

    def _fed(self, layer: int, weights: Complex) -> Complex:
        return self.spectrum.weights_at(self.frequency_of(layer), weights)

    def coverage(self, layer: int) -> Coverage:
        if layer not in self._coverages:
            sheet = self._sheets[layer % len(self._sheets)]
            view = self.spectrum.view(
                self.frequency_of(layer), sheet.cross_polar, sheet.mirrored, sheet.cut_range_deg
            )
            kind = CutCoverage if self.zones.on_cut else SkyCoverage
            self._coverages[layer] = kind(view, sheet.zones, layer, self.zones.region)
        return self._coverages[layer]

    @property
    def front(self) -> Coverage:
        return self.coverage(0)

    def _frequencies(self, every: bool) -> list[int]:
        spectrum = self.spectrum
        return list(range(len(spectrum.frequencies_hz)) if every else spectrum.searched)

    def _coverages_at(self, frequency: int) -> list[Coverage]:
        count = len(self._sheets)
        return [self.coverage(frequency * count + sheet) for sheet in range(count)]

    def samples(self, per_lobe: float | None = None, step_deg: float | None = None) -> Samples:
        """Samples of every limited demand, at the frequencies that are searched."""
        density = per_lobe or self.front.per_lobe
        coverages = [c for index in self._frequencies(False) for c in self._coverages_at(index)]
        return Samples.joined([c.samples(self.limited, density, step_deg) for c in coverages])

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        """As :meth:`Coverage.extrema`, over the layers; with ``exact``, at every frequency."""
        found = []
        for index in self._frequencies(exact):
            correction = self.spectrum.correction(index, weights)
            fed = self.spectrum.weights_at(index, weights)
            for coverage in self._coverages_at(index):
                samples, ratio = coverage.extrema(fed, exact)
                found.append((samples, correction * ratio))
        return joined_extrema(found)

    def skirts(self, weights: Complex, exact: bool = False) -> dict[int, Real]:
        """The power (R, K) along the fan's rays, for each co-polar layer in front."""
        fan, spectrum = self.fan, self.spectrum
        return {
            index * len(self._sheets): spectrum.correction(index, weights)
            * fan.probe(spectrum.view(index))
            .power(spectrum.weights_at(index, weights))
            .reshape(fan.radius.shape)
            for index in self._frequencies(exact)
        }

    def lobes(
        self, weights: Complex, lowest: float, rise_db: float, exact: bool = False
    ) -> dict[int, Lobes]:
        """The sidelobes within the transition, by layer."""
        found, spectrum = {}, self.spectrum
        for layer, power in self.skirts(weights, exact).items():
            found[layer] = find_lobes(self.fan, power, lowest, rise_db)
            if len(self.radiator.ground_planes) and not self.zones.on_cut:
                corners, index = _corners_of(self.fan, spectrum.own), self.frequency_of(layer)
                beside = corners.power(spectrum.view(index), self._fed(layer, weights))
                beside *= spectrum.correction(index, weights)
                found[layer] = found[layer].joined(corners.lobes(power, beside, lowest, rise_db))
        return found

    def _as_sidelobes(
        self, layer: int, theta: Real, phi: Real, power: Real
    ) -> tuple[Samples, Real]:
        ones, level = np.ones(theta.size, int), self.zones.side_level
        return Samples(
            within_half_turn(theta), phi, SIDE * ones, level * ones, layer * ones
        ), power / level

    def sidelobes(
        self, weights: Complex, lowest: float, rise_db: float, exact: bool
    ) -> Iterator[tuple[Samples, Real]]:
        """The same in the form of ``extrema``, and the peaks in the mainlobe's bays."""
        for layer, lobes in self.lobes(weights, lowest, rise_db, exact).items():
            yield self._as_sidelobes(layer, lobes.theta_deg, lobes.phi_deg, lobes.power)
        yield from self.bay_peaks(weights, exact)

    @cached_property
    def bays(self) -> list[Patch]:
        """The bays of a polygon, in which every peak is a sidelobe; none for a convex region."""
        own_deg = np.degrees(_OWN_LOBES / self.front.lengths_wl.max())
        return self.zones.region.bays(own_deg, self.zones.transition_deg)

    def bay_peaks(self, weights: Complex, exact: bool) -> list[tuple[Samples, Real]]:
        """The peaks in the ``bays``, in the form of ``extrema``."""
        found = []
        for bay in self.bays:
            for index in self._frequencies(exact):
                coverage = self.coverage(layer := index * len(self._sheets))
                assert isinstance(coverage, SkyCoverage)
                theta, phi, power = coverage.peaks_in(self._fed(layer, weights), bay)
                correction = self.spectrum.correction(index, weights)
                found.append(self._as_sidelobes(layer, theta, phi, correction * power))
        return found

    def to_hold(self, weights: Complex, exact: bool, with_lobes: bool) -> tuple[Samples, Real]:
        """What a refinement watches: the ``extrema``, and ``with_lobes`` the detached lobes too."""
        samples, ratio = self.extrema(weights, exact)
        if not (with_lobes and self.limited[SIDE]):
            return samples, ratio
        lobes = self._detached_lobes(weights, float(ratio[samples.demand == MAIN].min()), exact)
        return joined_extrema([(samples, ratio), lobes])

    def _detached_lobes(self, weights: Complex, lowest: float, exact: bool) -> tuple[Samples, Real]:
        """In the form of ``extrema``, the lobes within the transition that follow a dip under the
        dSLL. The skirt has fallen before them, so they can be held down where they stand."""
        found, allowed = [], lowest * self.zones.side_level
        for layer, lobes in self.lobes(weights, lowest, CAUTIOUS_RISE_DB, exact).items():
            lobes = lobes[lobes.dip_power <= allowed]
            if not self.zones.on_cut:
                lobes = lobes.thinned(len(self.fan.radius))
            found.append(self._as_sidelobes(layer, lobes.theta_deg, lobes.phi_deg, lobes.power))
        return joined_extrema(found)

    def corrections(self, weights: Complex, samples: Samples) -> Real:
        """Each sample's :meth:`Spectrum.correction`."""
        if self.spectrum.shares_power:
            return np.ones(len(samples))
        indices, which = np.unique(self.frequency_of(samples.layer), return_inverse=True)
        return np.array([self.spectrum.correction(int(i), weights) for i in indices])[which]

    def ratios(self, weights: Complex, samples: Samples) -> Real:
        """The power over its level, at these samples."""
        parts = [
            self.coverage(layer).view.power(self._fed(layer, weights), run.theta_deg, run.phi_deg)
            for layer, run in samples.by_layer()
        ]
        return np.concatenate(parts) * self.corrections(weights, samples) / samples.level

    def table(self, samples: Samples) -> Complex:
        """F (P, M, N) in single precision, corrected as for a pencil beam in the mainlobe."""
        parts = [
            self.coverage(layer).view.table(run.theta_deg, run.phi_deg)
            for layer, run in samples.by_layer()
        ]
        table = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
        if not self.spectrum.shares_power:
            pencil = self.pencil()
            table *= np.sqrt(self.corrections(pencil, samples))[:, None].astype(np.float32)
        return table

    def pencil(self) -> Complex:
        """Weights that point a pencil beam at the mainlobe's centre."""
        theta_deg, phi_deg = self.zones.region.centre_deg
        fields = self.spectrum.own.fields(np.array([theta_deg]), np.array([phi_deg]))
        return fields.sum(axis=0)[0].conj() + 1e-30

    def offsets(self, mainlobe: Samples) -> Real:
        """Where mainlobe samples lie in it (M, 1 or 2), in direction cosines from its middle, as
        the array's own frequency sees them."""
        ratios = self.spectrum.ratios[self.frequency_of(mainlobe.layer)]
        cosines = self.front.cosines(mainlobe) * ratios[:, None]
        return cosines - (cosines.max(axis=0) + cosines.min(axis=0)) / 2

    def centre_phases(self, mainlobe: Samples) -> Complex:
        """:meth:`Radiator.centre_phase` (P, M) of each part."""
        parts = []
        for layer, run in mainlobe.by_layer():
            view = self.coverage(layer).view
            phase = partial(view.radiator.centre_phase, run.theta_deg, run.phi_deg)
            parts.append([phase(name) for name in view.polarizations])
        return np.concatenate(parts, axis=1)

    def place_of(self, samples: Samples, index: int) -> tuple[float, float | None, float | None]:
        """A sample's θ, φ and frequency, as a ``Margin`` holds them."""
        layer, theta_deg = int(samples.layer[index]), float(samples.theta_deg[index])
        mirrored = self._sheets[layer % len(self._sheets)].mirrored
        return (
            180 - theta_deg if mirrored else theta_deg,
            None if self.zones.on_cut else float(samples.phi_deg[index]),
            self.spectrum.frequencies_hz[self.frequency_of(layer)],
        )
