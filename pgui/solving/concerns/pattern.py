"""What the pattern does that no limit forbids."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.antenna.grouping_lobes import grouping_lobe
from pgui.common import decibels
from pgui.result import Result
from pgui.solving.concerns.weights import NULL_DBI
from pgui.synthesis.grating import grating_lobe
from pgui.synthesis.margin import Margin
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.zones import MAIN, SIDE

HIGH_RIPPLE_DB = 3.0
_SIDELOBE_CEILING_DB, _PLAIN_SIDELOBE_DB, _NOTABLE_DB = -10.0, -13.0, 1.0
"""A lobe in a mask's gap is high from 1 dB over the nearest ceiling that is meant for sidelobes,
or where there is none, over the first sidelobe of a uniform array."""


def lobe_in_gap(result: Result, problem: Problem, verdict: Judgement) -> Iterator[str]:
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


def repeats(result: Result, problem: Problem, verdict: Judgement, strained: bool) -> Iterator[str]:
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


def ripple(result: Result) -> Iterator[str]:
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


def both_polarizations(problem: Problem) -> Iterator[str]:
    if len(problem.radiator.components) > 1:
        yield (
            "Total power needs a receiver of both polarizations. One of a single polarization "
            "sees deeper dips."
        )
