"""From a design to its problem. What belongs to the array alone is kept while the beam changes."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, InputError, Real
from pgui.design import RIVALS, Design
from pgui.hardware.dispersion import Drift, drift_of
from pgui.synthesis.difference.problem import DifferenceLayers, DifferenceProblem
from pgui.synthesis.limits.amplitude import Amplitude
from pgui.synthesis.limits.axial_ratio import axial_ratio_limits
from pgui.synthesis.limits.reflection import Reflection
from pgui.synthesis.limits.required import RequiredLevel
from pgui.synthesis.off_axis.zones import with_envelope
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.demands import zones_of
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.spectrum import Spectrum, has_narrow_limits
from pgui.synthesis.regions.zones import Zones
from pgui.synthesis.sizes import check_size
from pgui.synthesis.transition import Transition, first_transition


@lru_cache(maxsize=2)
def _spectrum(
    array: AnyArray,
    phi_deg: float,
    polarization: str | None,
    gain: str | None,
    on_cut: bool,
    band_hz: tuple[float, float] | None,
    narrow: bool,
    drift: Drift | None,
    whole_sphere: bool,
) -> Spectrum:
    check_size(array)
    radiator = Radiator(array, phi_deg, polarization, gain, on_cut, whole_sphere)
    return Spectrum(radiator, on_cut, band_hz, narrow, drift)


def spectrum_of(design: Design) -> Spectrum:
    """The array's patterns, with every table and factorization that has been made of them."""
    settings = design.phi_deg, design.polarization, design.gain, design.beam.on_cut
    is_narrow = has_narrow_limits(design.beam) or design.off_axis is not None
    narrow = design.band_hz is not None and is_narrow
    drift = drift_of(design.hardware, design.array) if design.band_hz else None
    whole_sphere = design.beam.whole_sphere
    return _spectrum(design.array, *settings, design.band_hz, narrow, drift, whole_sphere)


def radiator_of(design: Design) -> Radiator:
    return spectrum_of(design).radiator


def scattering_of(design: Design) -> dict[float | None, Complex]:
    """S of all the ports, at each of the request's frequencies that has one."""
    spectrum = spectrum_of(design)
    if design.array.scattering is None:
        return {}
    found = {
        hz: spectrum.radiator_at(index).array.scattering
        for index, hz in enumerate(spectrum.frequencies_hz)
    }
    return {hz: matrix for hz, matrix in found.items() if matrix is not None}


def _port_limits(design: Design) -> tuple[Reflection, ...]:
    if design.max_reflection_db is None:
        return ()
    scattering, on = scattering_of(design), design.array.active
    for hz in spectrum_of(design).frequencies_hz:
        if hz not in scattering:
            raise InputError(
                f"The S-parameters do not reach {(hz or 0) / 1e9:g} GHz, so the reflection cannot "
                "be limited there. Narrow the band."
            )
    matrices = np.array([matrix[np.ix_(on, on)] for matrix in scattering.values()])
    ports = tuple(design.array.ports[index] for index in on)
    drift = spectrum_of(design).drift
    return (Reflection(design.max_reflection_db, matrices, tuple(scattering), ports, drift),)


@lru_cache(maxsize=2)
def problem_of(design: Design) -> Problem:
    """The problem that gives the verdict: with the widest transition, and every figure measured."""
    zones = zones_of(design.mainlobe_beam, design.phi_deg, design.transition_deg)
    zones = with_envelope(zones, design.off_axis, radiator_of(design))
    hardware = design.hardware
    gains = np.abs(hardware.channels(design.array.active))
    range_db = None if design.method in RIVALS else hardware.usable_range_db
    amplitude = Amplitude(gains, range_db, hardware.objective == "eirp")
    spectrum, is_difference = spectrum_of(design), design.beam.is_difference
    layers = (
        DifferenceLayers.of(spectrum, zones, design.beam)
        if is_difference
        else Layers(spectrum, zones)
    )
    on_ports = *_port_limits(design), *axial_ratio_limits(layers, design.beam.axial_ratio_db)
    if isinstance(layers, DifferenceLayers):
        return DifferenceProblem(layers, amplitude, on_ports)
    return Problem(layers, amplitude, on_ports)


def forget() -> None:
    """Drop all that is kept."""
    problem_of.cache_clear()
    _spectrum.cache_clear()


def _required(design: Design) -> RequiredLevel | None:
    """The required level of the quantity that is not the objective. Only the search holds it."""
    hardware, g0_dbi, eirp_dbm = design.hardware, design.required_g0_dbi, design.required_eirp_dbm
    if design.method != "auto":
        return None
    if hardware.objective == "eirp":
        return None if g0_dbi is None else RequiredLevel(g0_dbi, of_eirp=False)
    if eirp_dbm is None:
        return None
    return RequiredLevel(eirp_dbm - hardware.element_power_dbm, of_eirp=True)


def at_start(design: Design, problem: Problem) -> tuple[Problem, Transition | None]:
    """The design's problem, at any levels, as the solver starts on it, and its transition if that
    may move. A method on a fixed grid takes a typed transition as it is."""
    automatic = design.beam.transition_deg is None
    problem = replace(problem.with_zones(problem.zones.to_solve()), required=_required(design))
    transition = (
        first_transition(problem, automatic) if automatic or design.method == "auto" else None
    )
    return problem if transition is None else transition.problem, transition


def starting_problem(design: Design) -> tuple[Problem, Transition | None]:
    return at_start(design, problem_of(design))


def drawn_zones(design: Design, reach: Real | None = None) -> Zones:
    """The limited zones and the sidelobes', at a result's ``reach`` or as a solve would start."""
    problem = problem_of(design)
    if reach is not None:
        return problem.zones.to_solve().with_sidelobes(problem.layers.fan.beyond(reach))
    automatic = design.beam.transition_deg is None
    return starting_problem(design)[0].zones if automatic else problem.zones.to_solve()
