"""G/T over the mainlobe, from the design's noise model.

Gain and temperature both refer to the ports. Weights w combine the ports after their amplifiers,
so the amplifiers' noise counts with Σ|w|², and by reciprocity the antenna's noise comes from
wherever the same weights would send their power: the sky, the ground, or a loss at 290 K.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pgui.antenna.horizon import sky_and_ground
from pgui.antenna.radiator import Radiator, covers_hemisphere
from pgui.common import Complex, Real, decibels
from pgui.hardware.noise import AMBIENT_K, NoiseModel
from pgui.requirements import Requirement, RequirementKind
from pgui.solving.evidence import Evidence
from pgui.synthesis.regions.zones import MAIN

UNIT = "dB/K"
_NOTABLE_DB = 0.3
"""A smaller loss of G/T is within the doubt of any noise model."""


def gain_ratio_and_temperature(
    radiator: Radiator, weights: Complex, noise: NoiseModel
) -> tuple[float, float]:
    """The realized gain over the radiator's own kind of gain, and the system temperature in K.

    A built-in element knows no coupling, so closely spaced ones may seem to radiate more than
    they are fed. The array is then taken as matched, which keeps its gain under its directivity.
    """
    array, reference = radiator.array, float(radiator.radiated(weights))
    powers = np.abs(weights) ** 2
    efficiency = float(powers @ np.array(array.efficiency)[array.active] / powers.sum())
    fed = float(powers.sum()) if array.patterns is None or array.patterns.absolute else 0.0
    if noise.antenna_k is not None:
        radiated = reference if radiator.gain == "directivity" else 0.0
        return reference / max(fed, radiated / efficiency), noise.antenna_k + noise.receiver_k
    assert covers_hemisphere(array)
    sky, ground = sky_and_ground(radiator, weights, noise.tilt_deg)
    fed = max(fed, (sky + ground) / efficiency)
    lost = fed - sky - ground
    antenna_k = (sky * noise.sky_k + ground * noise.ground_k + lost * AMBIENT_K) / fed
    return reference / fed, antenna_k + noise.receiver_k


def _g0_by_frequency_dbi(evidence: Evidence) -> Real:
    layers = evidence.problem.layers
    if evidence.design.band_hz is None:
        return np.array([evidence.result.g0_dbi])
    samples, ratio = layers.extrema(evidence.active, exact=True)
    main, lowest = samples.demand == MAIN, np.full(len(layers.spectrum.frequencies_hz), np.inf)
    np.minimum.at(lowest, layers.frequency_of(samples.layer[main]), ratio[main])
    return decibels(lowest / layers.radiator.radiated(evidence.active))


def figures(evidence: Evidence) -> dict[str, Any]:
    """The lowest G/T over the mainlobe and the band, and the system temperature that goes with it.

    The noise changes slowly with frequency, so it is interpolated between those of the search.
    """
    if (noise := evidence.design.noise) is None:
        return {}
    spectrum = evidence.problem.layers.spectrum
    searched = [
        gain_ratio_and_temperature(spectrum.radiator_at(index), evidence.active, noise)
        for index in spectrum.searched
    ]
    every = np.arange(len(spectrum.frequencies_hz))
    ratio, system_k = (np.interp(every, spectrum.searched, each) for each in np.transpose(searched))
    g_over_t_db = _g0_by_frequency_dbi(evidence) + decibels(ratio / system_k)
    worst = int(g_over_t_db.argmin())
    return {
        "g_over_t_db": float(g_over_t_db[worst]),
        "system_temperature_k": float(system_k[worst]),
    }


def rows(evidence: Evidence) -> Iterator[Requirement]:
    noise, achieved = evidence.design.noise, evidence.result.g_over_t_db
    if noise is not None and noise.required_g_over_t_db is not None and achieved is not None:
        asked, place = noise.required_g_over_t_db, evidence.lowest_at
        yield Requirement.at_least(RequirementKind.G_OVER_T, "G/T", asked, achieved, UNIT, place)


def notes(evidence: Evidence) -> Iterator[str]:
    noise, result = evidence.design.noise, evidence.result
    if noise is None or result.g_over_t_db is None:
        return
    yield (
        f"G/T is {result.g_over_t_db:.2f} {UNIT} at a system temperature of "
        f"{result.system_temperature_k:.0f} K ({noise})."
    )
    realized_dbi = result.g_over_t_db + decibels(result.system_temperature_k)
    unradiated_db = result.g0_dbi - result.efficiency_loss_db - realized_dbi
    if result.gain == "directivity" and unradiated_db > _NOTABLE_DB:
        yield (
            f"G/T loses over {unradiated_db:.1f} dB because these weights radiate only part of "
            "their power. Directivity does not count that, and the realized gain does."
        )
    if result.g0_kept_dbi is not None and (request := evidence.design.yield_request) is not None:
        kept_db = result.g_over_t_db - result.g0_dbi + result.g0_kept_dbi
        yield (
            f"The yield does not count G/T. By their G0, {100 * request.share:g}% of builds keep "
            f"{kept_db:.2f} {UNIT}."
        )
