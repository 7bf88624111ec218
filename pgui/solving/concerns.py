"""What an engineer should know about a result beyond its figures, the gravest first.

The first sentence of each is short, as it may stand in the headline. None gives advice that has
not been tried: that is for ``studies/advice.py``.
"""

from __future__ import annotations

from collections.abc import Iterator

from pgui.antenna import geometry
from pgui.antenna.grouping_lobes import grouping_lobe
from pgui.hardware.spec import Hardware
from pgui.result import HEAVY_COST_DB, Result
from pgui.synthesis.figures import cost_of_limits_db
from pgui.synthesis.grating import grating_lobe
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.zones import MAIN, SIDE

NULL_DBI = -100.0
"""A G0 under this is a null in the mainlobe."""
HIGH_RIPPLE_DB = 3.0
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
    if result.ripple_db > HIGH_RIPPLE_DB and result.g0_dbi > NULL_DBI:
        yield f"The gain varies by {result.ripple_db:.1f} dB across the mainlobe."


def _both_polarizations(problem: Problem) -> Iterator[str]:
    if len(problem.radiator.components) > 1:
        yield (
            "Total power needs a receiver of both polarizations. One of a single polarization "
            "sees deeper dips."
        )


def concerns_of(result: Result, problem: Problem, verdict: Judgement) -> tuple[str, ...]:
    design, heavy = result.design, list(_heavy_cost(result, problem, verdict))
    return (
        *_misses(verdict),
        *design.array.warnings,
        *_superdirective(result, verdict),
        *design.hardware.concerns,
        *_unseen(problem),
        *heavy,
        *_repeats(result, problem, verdict, strained=bool(heavy) or not verdict.met),
        *_ripple(result),
        *_both_polarizations(problem),
    )
