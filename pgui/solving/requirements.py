"""The compliance table of a set of weights. A result is met when every row is.

A limit that the solver holds gets its row from its ``Margin``. Any other requirement is a function
from ``Evidence`` to rows, listed in ``ROWS``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from pgui.common import list_some
from pgui.hardware.dead_channels import dead_but_on
from pgui.requirements import LABELS, PERCENT, PORTS, Place, Requirement
from pgui.solving import axial_ratio
from pgui.solving.evidence import Evidence
from pgui.solving.terminal import g_over_t, off_axis
from pgui.synthesis.margin import Margin
from pgui.synthesis.margin import RequirementKind as Kind

NULL_DBI = -100.0
"""A G0 under this is a null in the mainlobe."""
DEEPEST_HOLE_DB = 20.0
"""A mainlobe that dips this far under its own peak does not cover its region."""
_NOTHING_DB = -150.0
"""A level under this is only rounding, as behind a ground plane."""
_FROM_MARGINS = (*LABELS, Kind.KEEP_OUT)
"""The kinds whose margin is already in the user's unit, but for the ripple. Others, such as the
axial ratio, have a function of their own in ``ROWS``."""


def required_levels(evidence: Evidence) -> Iterator[Requirement]:
    design, result, place = evidence.design, evidence.result, evidence.lowest_at
    if (asked := design.required_g0_dbi) is not None:
        yield Requirement.at_least(Kind.G0, "G0", asked, result.g0_dbi, "dBi", place)
    if (asked := design.required_eirp_dbm) is not None and result.eirp_dbm is not None:
        yield Requirement.at_least(Kind.EIRP, "EIRP", asked, result.eirp_dbm, "dBm", place)


def _kinds(evidence: Evidence) -> Iterator[tuple[Kind | None, Margin | None]]:
    demands, margins = evidence.problem.zones.demands, evidence.verdict.margins
    for demand, margin in zip(demands, margins, strict=False):
        if demand.limited:
            yield demand.requirement, margin
    for on_ports in filter(None, margins[len(demands) :]):
        yield on_ports.kind if on_ports.port is None else Kind.REFLECTION, on_ports


def _label_of(margin: Margin) -> str:
    name = margin.name.removeprefix("the ")
    return name[:1].upper() + name[1:]


def limits(evidence: Evidence) -> Iterator[Requirement]:
    """The ceilings on the pattern and on the ports, each at its worst place."""
    beam = evidence.design.beam
    for kind, margin in _kinds(evidence):
        if kind is None or kind not in _FROM_MARGINS:
            continue
        if margin is None or margin.limit_db is None:
            if kind is Kind.SLL and beam.sll_db is not None:
                yield Requirement.at_most(kind, LABELS[kind], beam.sll_db, None)
            continue
        label = LABELS.get(kind) or _label_of(margin)
        asked, achieved = margin.limit_db, margin.level_db
        if kind is Kind.RIPPLE and beam.ripple_db is not None:
            # The solver's limit is the floor's level there plus the ripple that was typed.
            asked, achieved = beam.ripple_db, beam.ripple_db - margin.margin_db
        if achieved < _NOTHING_DB:
            yield Requirement.at_most(kind, label, asked, None, margin.unit)
        else:
            yield Requirement.at_most(kind, label, asked, achieved, margin.unit, margin.worst_at)


def hole(evidence: Evidence) -> Iterator[Requirement]:
    """Every beam is asked to have no hole, so this row appears only when it is missed.

    Under a shaped floor, gain to spare in the floor's tail adds to the ripple but is no hole. So
    the depth is the lesser of the ripple and the peak over G0. A ripple limit replaces this row.
    """
    result, beam, place = evidence.result, evidence.design.beam, evidence.lowest_at
    depth_db = min(result.ripple_db, result.peak_dbi - result.g0_dbi)
    if result.g0_dbi <= NULL_DBI:
        label = "Null in the mainlobe"
        row = Requirement.at_least(Kind.HOLE, label, NULL_DBI, result.g0_dbi, "dBi", place)
        yield replace(row, met=False)
    elif depth_db >= DEEPEST_HOLE_DB and beam.ripple_db is None and not beam.is_difference:
        label = "Hole in the mainlobe"
        row = Requirement.at_most(Kind.HOLE, label, DEEPEST_HOLE_DB, depth_db, "dB", place)
        yield replace(row, met=False)


def dead_ports(evidence: Evidence) -> Iterator[Requirement]:
    """No setting gives a dead channel its weight. This row appears only when it is missed."""
    array = evidence.design.array
    if names := [array.ports[index] for index in dead_but_on(array, evidence.design.hardware)]:
        label, place = "Dead ports in use", Place(port=list_some(names))
        yield Requirement(Kind.DEAD_PORTS, label, 0, len(names), PORTS, None, False, place)


def share_of_builds(evidence: Evidence) -> Iterator[Requirement]:
    if (share := evidence.share) is not None:
        asked, achieved = round(100 * share.request.share, 9), 100 * share.tally.share_met
        yield Requirement(
            Kind.YIELD, "Yield", asked, achieved, PERCENT, None, share.met, is_minimum=True
        )


ROWS: tuple[Callable[[Evidence], Iterable[Requirement]], ...] = (
    dead_ports,
    required_levels,
    hole,
    limits,
    axial_ratio.rows,
    g_over_t.rows,
    off_axis.rows,
    share_of_builds,
)
"""In the order of the table."""


def rows_of(evidence: Evidence) -> tuple[Requirement, ...]:
    """A missed limit gets a row even if nothing in ``ROWS`` knows it, so no miss is called met."""
    rows = tuple(row for make_rows in ROWS for row in make_rows(evidence))
    worst = evidence.verdict.worst
    if worst is None or worst.met or worst.limit_db is None or not all(row.met for row in rows):
        return rows
    levels = worst.limit_db, worst.level_db, worst.unit
    return *rows, Requirement.at_most(Kind.OTHER, _label_of(worst), *levels, worst.worst_at)


def preview_rows(evidence: Evidence) -> tuple[Requirement, ...]:
    """Those that need only the figures of a preview."""
    return (*required_levels(evidence), *limits(evidence), *off_axis.rows(evidence))
