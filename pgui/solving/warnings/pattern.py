"""What the pattern does that no limit forbids."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pgui.antenna.directions import unit_vectors
from pgui.antenna.grouping_lobes import grouping_lobe
from pgui.common import decibels
from pgui.hardware.spec import Hardware
from pgui.notices import Notice, NoticeKind
from pgui.result import NOTABLE_COST_DB
from pgui.solving.evidence import Evidence
from pgui.solving.requirements import DEEPEST_HOLE_DB
from pgui.solving.warnings.note import Note, warning_if
from pgui.synthesis.cost_of_limits import cost_of_limits_db
from pgui.synthesis.grating import highest_repeat
from pgui.synthesis.margin import Margin
from pgui.synthesis.regions.lobes import RISE_DB
from pgui.synthesis.regions.zones import MAIN, SIDE

HEAVY_COST_DB = 3.0
"""Limits that take half of the gain have nearly given up the beam, which "Met" would hide."""
TAPER_COST_DB = 3.0
"""Where every channel's power counts (for EIRP, or with phase alone), ordinary sidelobe limits
cost up to this much more, since a taper turns channels down."""
_SAFE_SPACING_WL = 0.505
"""Up to half a wavelength no part of a mainlobe is repeated, so the spacing is not to blame."""
_GRATING_LOBE_DB = -13.0
"""A repeat of the beam is a grating lobe if it is over the first sidelobe of a uniform array."""
UNEVEN_SKIRT = 2.0
"""A transition this many times wider in one direction than in another shows as a shoulder."""
HIGH_RIPPLE_DB = 3.0
"""Within this, the mainlobe lies inside its own -3 dB width."""
_SIDELOBE_CEILING_DB, _PLAIN_SIDELOBE_DB, _NOTABLE_DB = -10.0, -13.0, 1.0
"""A lobe in a mask's gap is high from 1 dB over the nearest ceiling that is meant for sidelobes,
or where there is none, over the first sidelobe of a uniform array."""


def lobe_in_gap(evidence: Evidence) -> Iterator[str]:
    """A mask is taken as written, so its gaps are free."""
    problem, verdict, active = evidence.problem, evidence.verdict, evidence.active
    beam, zones = evidence.design.beam, problem.zones
    if beam.mask is None or not beam.has_own_floor or beam.sll_db is not None:
        return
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


def _cost_db(evidence: Evidence) -> float:
    """What the limits take from the objective of a met result. A small cost is only estimated."""
    problem, hardware = evidence.problem, evidence.design.hardware
    plain = Hardware(objective=hardware.objective, element_power_dbm=hardware.element_power_dbm)
    limited = problem.layers.limited[MAIN + 1 :].any() or problem.port_limits or hardware != plain
    limited = limited or problem.required is not None
    if not (evidence.result.met and limited) or evidence.design.beam.is_difference:
        return 0.0
    return cost_of_limits_db(problem, evidence.verdict.objective_db, NOTABLE_COST_DB)


def _grouping_lobe(evidence: Evidence, strained: bool) -> str | None:
    design, side = evidence.design, evidence.verdict.margins[SIDE]
    if design.array.subarrays is None or side is None:
        return None
    if not (strained or side.limit_db is None):
        return None
    samples = evidence.problem.layers.samples()
    main = samples[samples.demand == MAIN]
    place = side.theta_deg or 0.0, design.phi_deg if side.phi_deg is None else side.phi_deg
    return grouping_lobe(design.array, *place, main.theta_deg, main.phi_deg)


def _layout_lobes(evidence: Evidence, strained: bool, is_grave: bool) -> Iterator[str | Note]:
    """What the spacing does to the pattern. ``strained`` says that a limit is missed or costs
    gain, and ``is_grave`` that this is already a warning, which the spacing may explain."""
    result, beam = evidence.result, evidence.design.beam
    level_db = -np.inf if result.sll_db is None else result.sll_db
    if sentence := _grouping_lobe(evidence, strained):
        high = beam.sll_db is None and level_db > _GRATING_LOBE_DB
        yield warning_if(is_grave or high, Notice(sentence, NoticeKind.GRATING_LOBE))
        return
    if not (strained or level_db > _GRATING_LOBE_DB):
        return
    repeat = highest_repeat(evidence.problem, evidence.active, result.g0_dbi)
    if repeat is None:
        return
    where = f"θ = {repeat.theta_deg:.0f}°" + f", φ = {repeat.phi_deg:.0f}°" * (not beam.on_cut)
    cause = f"The spacing, about {repeat.spacing_wl:.2f} λ, is too wide for this beam."
    if repeat.level_db > _GRATING_LOBE_DB:
        text = f"A grating lobe near {where} reaches {repeat.level_db:z.0f} dB. {cause}"
        yield warning_if(is_grave or beam.sll_db is None, Notice(text, NoticeKind.GRATING_LOBE))
    elif strained and repeat.is_limiting and repeat.spacing_wl > _SAFE_SPACING_WL:
        text = f"{cause} The array repeats its beam near {where}, where the gain is limited."
        yield warning_if(is_grave, Notice(text, NoticeKind.SPACING))


def cost_and_grating_lobes(evidence: Evidence) -> Iterator[str | Note]:
    """What the limits cost, and whether the layout is the cause of that or of a miss."""
    amplitude, cost_db = evidence.problem.amplitude, _cost_db(evidence)
    design = evidence.design
    power_counts = amplitude.eirp or amplitude.range_db == 0 or design.required_eirp_dbm is not None
    # A level that reaches what the user required of it misleads nobody, whatever it has cost.
    required = design.required_eirp_dbm if amplitude.eirp else design.required_g0_dbi
    is_heavy = required is None and cost_db >= HEAVY_COST_DB + TAPER_COST_DB * power_counts
    lower = f"{'EIRP' if amplitude.eirp else 'G0'} is {cost_db:.1f} dB lower than with no limits."
    if is_heavy:
        yield f"Met at a heavy cost: {lower}"
    elif cost_db >= NOTABLE_COST_DB:
        yield Note(lower)
    missed = not evidence.verdict.met
    yield from _layout_lobes(evidence, missed or cost_db >= NOTABLE_COST_DB, missed or is_heavy)


def ripple(evidence: Evidence) -> Iterator[Note]:
    """Unless the user has set a limit on it, or it is deep enough to have a row as a hole."""
    beam, ripple_db = evidence.design.beam, evidence.result.ripple_db
    rows = () if beam.mask is None else beam.mask.rows
    limited = beam.ripple_db is not None or any(
        None not in (r.floor_db, r.ceiling_db) for r in rows
    )
    if HIGH_RIPPLE_DB < ripple_db < DEEPEST_HOLE_DB and not (limited or beam.is_difference):
        flat = beam.shape == "flat" and not beam.has_own_floor
        where = "across the mainlobe" if flat else "against the floor's shape"
        yield Note(f"The gain varies by {ripple_db:.1f} dB {where}.")


def slow_skirt(evidence: Evidence) -> Iterator[Note]:
    """The best EIRP often has shoulders, which are no sidelobes but may come as a surprise."""
    design, widths_deg = evidence.design, evidence.result.transition_deg
    for_eirp = design.hardware.objective == "eirp" or design.required_eirp_dbm is not None
    automatic = design.beam.transition_deg is None and design.beam.sll_db is not None
    if for_eirp and automatic and widths_deg and max(widths_deg) > UNEVEN_SKIRT * min(widths_deg):
        yield Note(
            f"In some directions the beam takes {max(widths_deg):.0f}° to fall to the sidelobes, "
            f"and in others {min(widths_deg):.0f}°. Type a transition to hold it narrower."
        )


def both_polarizations(evidence: Evidence) -> Iterator[Note]:
    if len(evidence.problem.radiator.components) > 1:
        yield Note(
            "The gain is total power, which takes a receiver of both polarizations. A receiver of "
            "one polarization sees deeper dips."
        )
