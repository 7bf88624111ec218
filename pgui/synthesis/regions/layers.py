"""A beam's zones, laid over every pattern that they concern."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from pgui.common import Complex, InputError, Mask, Real
from pgui.synthesis.regions.coverage import Coverage
from pgui.synthesis.regions.cut import CutCoverage
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.sky import SkyCoverage
from pgui.synthesis.regions.view import View
from pgui.synthesis.regions.zones import MAIN, Zone, Zones


class Layers:
    """A coverage for each view. The first is the co-polar front."""

    def __init__(self, view: View, zones: Zones) -> None:
        self.view, self.radiator, self.zones = view, view.radiator, zones
        self.limited: Mask = np.array([demand.limited for demand in zones.demands])
        self.coverages: list[Coverage] = [
            CutCoverage(view, self._on_the_data(), 0)
            if zones.on_cut
            else SkyCoverage(view, zones.zones, 0)
        ]

    def _on_the_data(self) -> list[Zone]:
        first, last = self.view.cut_range_deg
        kept = []
        for zone in self.zones.zones:
            low, high = zone.extent.low_deg, zone.extent.high_deg
            if zone.demand == MAIN and (low < first - 1e-6 or high > last + 1e-6):
                raise InputError(
                    f"The mainlobe, θ from {low:g}° to {high:g}°, lies outside the data, which "
                    f"holds {first:g}° to {last:g}° at φ = {self.radiator.cut_phi_deg:g}°."
                )
            if (extent := zone.extent.within(first, last)) is not None:
                kept.append(replace(zone, extent=extent))
        for number, demand in enumerate(self.zones.demands):
            if demand.needed and all(zone.demand != number for zone in kept):
                raise InputError(
                    f"{demand.name.capitalize()} lies outside the data, {first:g}° to {last:g}°."
                )
        return kept

    @property
    def front(self) -> Coverage:
        return self.coverages[0]

    def with_zones(self, zones: Zones) -> Layers:
        return Layers(self.view, zones)

    def samples(self, per_lobe: float | None = None, step_deg: float | None = None) -> Samples:
        """Samples of every limited demand."""
        density = per_lobe or self.front.per_lobe
        return Samples.joined([c.samples(self.limited, density, step_deg) for c in self.coverages])

    def extrema(self, weights: Complex, exact: bool = False) -> tuple[Samples, Real]:
        """As :meth:`Coverage.extrema`, over every layer."""
        return self.front.extrema(weights, exact)

    def ratios(self, weights: Complex, samples: Samples) -> Real:
        """|F w|² over the level, at these samples."""
        parts = [
            self.coverages[layer].view.power(weights, run.theta_deg, run.phi_deg)
            for layer, run in samples.by_layer()
        ]
        return np.concatenate(parts) / samples.level

    def table(self, samples: Samples) -> Complex:
        """F (P, M, N) in single precision."""
        return self.view.table(samples.theta_deg, samples.phi_deg)

    def offsets(self, mainlobe: Samples) -> Real:
        """Where mainlobe samples lie in it (M, 1 or 2), in direction cosines from its middle."""
        cosines = self.front.cosines(mainlobe)
        return cosines - (cosines.max(axis=0) + cosines.min(axis=0)) / 2

    def centre_phase(self, mainlobe: Samples) -> Complex:
        """As :meth:`Radiator.centre_phase`."""
        return self.radiator.centre_phase(mainlobe.theta_deg, mainlobe.phi_deg)

    def place_of(self, samples: Samples, index: int) -> tuple[float, float | None, float | None]:
        """A sample's θ, φ and frequency, as a ``Margin`` holds them."""
        phi_deg = None if self.zones.on_cut else float(samples.phi_deg[index])
        return float(samples.theta_deg[index]), phi_deg, None
