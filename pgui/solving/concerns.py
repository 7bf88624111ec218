"""What an engineer should know about a result beyond its figures, the gravest first.

The first sentence of each is short, as it may stand in the headline. None gives advice that has
not been tried: that is for ``studies/advice.py``.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import unit_vectors
from pgui.antenna.grouping_lobes import grouping_lobe
from pgui.antenna.scattering import ActiveMatch
from pgui.common import decibels
from pgui.hardware.spec import Hardware
from pgui.result import HEAVY_COST_DB, Result
from pgui.synthesis.figures import cost_of_limits_db
from pgui.synthesis.grating import grating_lobe
from pgui.synthesis.margin import Margin
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.spectrum import SPARSE_LOBES
from pgui.synthesis.regions.zones import BACK, MAIN, SIDE, Demand

NULL_DBI = -100.0
"""A G0 under this is a null in the mainlobe."""
HIGH_RIPPLE_DB = 3.0
_SIDELOBE_CEILING_DB, _PLAIN_SIDELOBE_DB, _NOTABLE_DB = -10.0, -13.0, 1.0
"""A lobe in a mask's gap is high from 1 dB over the nearest ceiling that is meant for sidelobes,
or where there is none, over the first sidelobe of a uniform array."""
_BAND_EDGE = 0.05
"""The share of a band at either end that may lie beyond the data unremarked."""
_NO_LENGTH_WL, _PANEL_WIDTH_WL = 0.05, 0.25
"""An array shorter than the first cannot shape a cut; one wider than the second is a panel."""


def _misses(verdict: Judgement) -> Iterator[str]:
    if verdict.g0_dbi <= NULL_DBI:
        yield "Not met: the mainlobe has a null."
    missed = [margin for margin in verdict.margins if margin is not None and not margin.met]
    for margin in sorted(missed, key=lambda margin: margin.margin_db):
        reaches = "reach" if margin.name.endswith("s") else "reaches"
        yield (
            f"Not met: {margin.name} {reaches} {margin.level_db:.2f} {margin.unit}, where "
            f"{round(margin.limit_db or 0, 2):g} {margin.unit} is asked. That is at {margin.place}."
        )


def _superdirective(result: Result, verdict: Judgement) -> Iterator[str]:
    if not verdict.buildable:
        yield (
            f"The weights are superdirective. Σ|w|² is {result.supergain:.3g} times the radiated "
            f"power, and over {MAX_SUPERGAIN:g} they are hard to build."
        )


def _unseen(problem: Problem) -> Iterator[str]:
    """Directions in which a sidelobe could lie unjudged."""
    radiator = problem.radiator
    if not problem.zones.on_cut:
        return
    phi, (low, high) = radiator.cut_phi_deg, radiator.cut_range_deg
    along, across = (geometry.extent_wl(radiator.positions_wl, phi + turn) for turn in (0, 90))
    if along < _NO_LENGTH_WL < across:
        yield f"The array has no length along the cut φ = {phi:g}°, so it cannot shape it."
    elif across > _PANEL_WIDTH_WL:
        yield (
            f"This panel is solved on the cut φ = {phi:g}° only. Other directions are "
            "unconstrained: choose a cone or a box to limit them."
        )
    if (low, high) != (-90, 90):
        yield f"The data holds θ from {low:g}° to {high:g}° only. Sidelobes beyond are unknown."


def _unseen_mask(result: Result, problem: Problem) -> Iterator[str]:
    mask, radiator = result.design.beam.mask, problem.radiator
    if mask is None:
        return
    low, high = -90.0, 90.0
    if problem.zones.demands.index(Demand(BACK, limited=False)) in problem.layers.held:
        low, high = radiator.full_cut_range_deg if problem.zones.on_cut else (-180, 180)
    limited = [r.angle_deg for r in mask.rows if (r.ceiling_db, r.ceiling_dbi) != (None, None)]
    if limited and (limited[0] < low or limited[-1] > high):
        yield (
            f"Part of the mask is not checked. It runs from {limited[0]:g}° to {limited[-1]:g}°, "
            f"and nothing is known of the gain beyond {high:g}°."
        )


def _lobe_in_gap(result: Result, problem: Problem, verdict: Judgement) -> Iterator[str]:
    """A mask is taken as written, so its gaps are free."""
    beam, zones = result.design.beam, problem.zones
    if beam.mask is None or not beam.has_own_floor or beam.sll_db is not None:
        return
    active = result.weights[result.design.array.active]
    ceilings = [
        zone.extent
        for zone in zones.zones
        if (demand := zones.demands[zone.demand]).limited
        and not demand.cross_polar
        and zone.extent.in_front
    ]
    meant = [
        r
        for r in beam.mask.rows
        if r.ceiling_db is not None and r.ceiling_db <= _SIDELOBE_CEILING_DB
    ]
    angles, levels_db = np.array(
        [(r.angle_deg, r.ceiling_db) for r in meant] or [(0, _PLAIN_SIDELOBE_DB)]
    ).T
    high = []
    for lobes, power in problem.layers.sidelobes(active, verdict.lowest_power, RISE_DB, exact=True):
        places = lobes.theta_deg if zones.on_cut else unit_vectors(lobes.theta_deg, lobes.phi_deg)
        nearest = np.abs(zones.region.angle_deg(beam.mask.axis, places)[:, None] - angles).argmin(
            axis=1
        )
        level_db = decibels(power / verdict.lowest_power)
        free = ~np.any([extent.holds(places) for extent in ceilings], axis=0)
        for index in np.flatnonzero(free & (level_db > levels_db[nearest] + _NOTABLE_DB)).tolist():
            place = problem.layers.place_of(lobes, index)
            high.append(Margin("a lobe", float(level_db[index]), None, "dB", *place))
    if high:
        lobe = max(high, key=lambda margin: margin.level_db)
        yield f"A lobe of {lobe.level_db:.1f} dB lies in a gap of the mask. It is at {lobe.place}."


def _in_ghz(hz: float | None) -> str:
    return f"{(hz or 0) / 1e9:.6g} GHz"


def _suspect_data(problem: Problem) -> Iterator[str]:
    spectrum = problem.layers.spectrum
    yield from (own := problem.radiator.array.warnings)
    said = set(own)
    for index, hz in enumerate(spectrum.frequencies_hz):
        for warning in spectrum.radiator_at(index).array.warnings:
            if warning not in said:
                said.add(warning)
                yield f"At {_in_ghz(hz)}: {warning}"


def _too_few_frequencies(problem: Problem) -> Iterator[str]:
    spectrum = problem.layers.spectrum
    if spectrum.band_hz is None:
        return
    (low, high), held = spectrum.band_hz, [hz or 0.0 for hz in spectrum.frequencies_hz]
    if max(held[0] - low, high - held[-1]) > _BAND_EDGE * (high - low):
        span = (
            f"at {_in_ghz(held[0])}"
            if len(held) == 1
            else f"from {_in_ghz(held[0])} to {_in_ghz(held[-1])}"
        )
        yield f"The band is checked only {span}. The patterns hold no frequency nearer to its ends."
    below, above = max(pairwise(held), key=lambda pair: pair[1] - pair[0], default=(low, low))
    if (moved := spectrum.lobes_moved(above - below)) > SPARSE_LOBES:
        yield (
            f"The frequencies are too few between {_in_ghz(below)} and {_in_ghz(above)}. The "
            f"pattern moves by up to {moved:.1f} lobes there, so a lobe could pass unseen."
        )


def _returned_power(result: Result, matches: dict[float | None, ActiveMatch]) -> Iterator[str]:
    if result.design.max_reflection_db is None and (result.reflection_db or 0) > 0:
        hz, match = max(matches.items(), key=lambda entry: entry[1].worst_db)
        port, at = result.design.array.ports[match.worst_port], f" at {_in_ghz(hz)}" if hz else ""
        yield f"Port {port} gets back {match.worst_db:.1f} dB more than it is fed{at}."


def _heavy_cost(result: Result, problem: Problem, verdict: Judgement) -> Iterator[str]:
    hardware = result.design.hardware
    plain = Hardware(objective=hardware.objective, element_power_dbm=hardware.element_power_dbm)
    limited = problem.layers.limited[MAIN + 1 :].any() or problem.port_limits or hardware != plain
    if result.met and limited:
        cost_db = cost_of_limits_db(problem, verdict.objective_db, HEAVY_COST_DB)
        if cost_db >= HEAVY_COST_DB:
            what = "EIRP" if problem.amplitude.eirp else "G0"
            yield f"Met at a heavy cost: {what} is {cost_db:.1f} dB lower than with no limits."


def _repeats(result: Result, problem: Problem, verdict: Judgement, strained: bool) -> Iterator[str]:
    """A lobe that the array's own layout causes."""
    array, side = result.design.array, verdict.margins[SIDE]
    if array.subarrays is not None and side is not None and (strained or side.limit_db is None):
        samples = problem.layers.samples()
        main = samples[samples.demand == MAIN]
        place = (
            side.theta_deg or 0.0,
            result.design.phi_deg if side.phi_deg is None else side.phi_deg,
        )
        if sentence := grouping_lobe(array, *place, main.theta_deg, main.phi_deg):
            yield sentence
            return
    if strained and (sentence := grating_lobe(problem)):
        yield sentence


def _ripple(result: Result) -> Iterator[str]:
    """Unless the user has set a limit on it."""
    beam = result.design.beam
    rows = () if beam.mask is None else beam.mask.rows
    limited = beam.ripple_db is not None or any(
        None not in (r.floor_db, r.ceiling_db) for r in rows
    )
    if result.ripple_db > HIGH_RIPPLE_DB and result.g0_dbi > NULL_DBI and not limited:
        flat = beam.shape == "flat" and not beam.has_own_floor
        where = "across the mainlobe" if flat else "against the floor's shape"
        yield f"The gain varies by {result.ripple_db:.1f} dB {where}."


def _both_polarizations(problem: Problem) -> Iterator[str]:
    if len(problem.radiator.components) > 1:
        yield (
            "Total power needs a receiver of both polarizations. One of a single polarization "
            "sees deeper dips."
        )


def concerns_of(
    result: Result, problem: Problem, verdict: Judgement, matches: dict[float | None, ActiveMatch]
) -> tuple[str, ...]:
    design, heavy = result.design, list(_heavy_cost(result, problem, verdict))
    return (
        *_misses(verdict),
        *_suspect_data(problem),
        *_returned_power(result, matches),
        *_superdirective(result, verdict),
        *design.hardware.concerns,
        *_lobe_in_gap(result, problem, verdict),
        *_unseen(problem),
        *_unseen_mask(result, problem),
        *_too_few_frequencies(problem),
        *heavy,
        *_repeats(result, problem, verdict, strained=bool(heavy) or not verdict.met),
        *_ripple(result),
        *_both_polarizations(problem),
    )
