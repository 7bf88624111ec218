"""The rows, notes and highest power of an off-axis envelope. The solver holds it as caps in dBi."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pgui.requirements import Requirement, RequirementKind
from pgui.solving.evidence import Evidence
from pgui.synthesis.margin import MET_TOLERANCE_DB, Margin
from pgui.synthesis.off_axis.rules import PLANES, RULES
from pgui.synthesis.off_axis.zones import DEMAND_NAMES, held_planes, is_cross_polar

_DBM_PER_DBW = 30.0
_BINDING_DB = 0.1
"""A limit with less than this to spare is one that shapes the beam."""
_NOTHING_DBI = -150.0
"""A gain under this is only rounding, as is the cross-polar gain in a plane of symmetry."""


def _margins(evidence: Evidence) -> dict[str, Margin]:
    """The worst place of each plane that was judged."""
    found = {plane: evidence.verdict.margin(name) for plane, name in DEMAND_NAMES.items()}
    return {plane: margin for plane, margin in found.items() if margin is not None}


def figures(evidence: Evidence) -> dict[str, Any]:
    """For an envelope on the EIRP density, the highest power with which these weights comply."""
    envelope, margins = evidence.design.off_axis, _margins(evidence).values()
    if envelope is None or envelope.power_dbw is None or not margins:
        return {}
    return {"highest_power_dbw": envelope.power_dbw + min(each.margin_db for each in margins)}


def rows(evidence: Evidence) -> Iterator[Requirement]:
    """A row for each plane, in the envelope's own unit."""
    if (envelope := evidence.design.off_axis) is None:
        return
    shift_db = envelope.gain_to_level_db
    for plane, margin in _margins(evidence).items():
        assert margin.limit_db is not None
        label = f"Off-axis, {PLANES[plane]}"
        if envelope.departs_from_rule:
            label += f", from {envelope.start_deg:g}° only"
        achieved = margin.level_db + shift_db if margin.level_db > _NOTHING_DBI else None
        asked, unit = margin.limit_db + shift_db, envelope.unit
        yield Requirement.at_most(
            RequirementKind.ENVELOPE, label, asked, achieved, unit, margin.worst_at
        )


def _carrier_eirp_dbm(evidence: Evidence) -> float | None:
    """The lowest EIRP in the mainlobe at the envelope's power, and not at the elements' own."""
    envelope = evidence.design.off_axis
    if envelope is None or envelope.power_dbw is None:
        return None
    return evidence.result.g0_dbi + envelope.power_dbw + _DBM_PER_DBW


def _two_powers(evidence: Evidence) -> Iterator[str]:
    """The EIRP's row takes the elements' power, and the envelope's rows take the carrier's."""
    required_dbm, carrier_dbm = evidence.design.required_eirp_dbm, _carrier_eirp_dbm(evidence)
    if required_dbm is None or carrier_dbm is None:
        return
    if (short_db := required_dbm - carrier_dbm) > MET_TOLERANCE_DB:
        yield (
            f"The carrier is {short_db:.2f} dB too weak for the required EIRP. The envelope is "
            "judged at the carrier's power, and the EIRP at the elements' full power, so the two "
            "rows need not hold together."
        )


def _other_band(evidence: Evidence) -> Iterator[str]:
    envelope, hertz = evidence.design.off_axis, evidence.design.array.frequency_hz
    if envelope is None or envelope.rule is None or hertz is None:
        return
    rule = RULES[envelope.rule]
    if rule.span_hz is not None and not rule.span_hz[0] <= hertz <= rule.span_hz[1]:
        yield f"The rule {envelope.rule} is for another band than the array's {hertz / 1e9:g} GHz."


def warnings(evidence: Evidence) -> Iterator[str]:
    yield from _other_band(evidence)
    yield from _two_powers(evidence)
    yield from _start_in_mainlobe(evidence)


def _start_in_mainlobe(evidence: Evidence) -> Iterator[str]:
    """An envelope that starts within the mainlobe is met by giving up the mainlobe's gain."""
    envelope, result = evidence.design.off_axis, evidence.result
    if envelope is None:
        return
    beam, margins = evidence.design.beam, _margins(evidence)
    edge_deg = max(beam.beamwidth_deg, 0 if beam.on_cut else beam.box_height_deg) / 2
    for segment in envelope.held_segments:
        if segment.plane not in margins or is_cross_polar(segment.plane):
            continue
        if segment.from_deg < edge_deg and margins[segment.plane].margin_db < _BINDING_DB:
            end_deg = min(segment.to_deg, edge_deg)
            if segment.level_db(end_deg) - envelope.gain_to_level_db < result.peak_dbi:
                start_deg = min(each.from_deg for each in envelope.held_segments)
                yield (
                    f"The off-axis envelope starts at {start_deg:g}°, inside the mainlobe, which "
                    f"reaches {edge_deg:g}°, so it holds G0 down. Narrow the beam, "
                    + "lower the power, " * (envelope.power_dbw is not None)
                    + "or start the envelope further out."
                )
                return


def _not_judged(evidence: Evidence) -> Iterator[str]:
    envelope, design, radiator = (
        evidence.design.off_axis,
        evidence.design,
        evidence.problem.radiator,
    )
    assert envelope is not None
    asked = {segment.plane for segment in envelope.held_segments}
    with_data = held_planes(envelope, radiator, on_cut=False)
    if asked - set(with_data):
        yield "Its cross-polar part is not judged, as this beam has no cross-polar pattern."
    if off_cut := set(with_data) - set(held_planes(envelope, radiator, design.beam.on_cut)):
        side = "along" if any(plane.endswith("along") for plane in off_cut) else "across"
        yield f"It is not judged {side} the arc, which lies off the cut."
    reach_deg = design.beam.steering_deg + max(each.to_deg for each in envelope.held_segments)
    if reach_deg > 90 and not radiator.reaches_behind:
        yield "It is judged in front of the array only, as the element tells nothing behind."


def notes(evidence: Evidence) -> Iterator[str]:
    envelope, result = evidence.design.off_axis, evidence.result
    if envelope is None:
        return
    if result.highest_power_dbw is not None:
        yield (
            f"These weights comply with the envelope up to {result.highest_power_dbw:.2f} dBW. "
            f"At {envelope.power_dbw:g} dBW the carrier's EIRP is "
            f"{_carrier_eirp_dbm(evidence):.2f} dBm."
        )
    sentences = [f"Off-axis envelope: {envelope}."]
    if envelope.departs_from_rule:
        sentences.append(f"Starting at {envelope.start_deg:g}° departs from the rule.")
    if envelope.rule is not None:
        sentences.append("It is held strictly, without the excesses that the rule allows.")
    yield " ".join([*sentences, *_not_judged(evidence), "This is no certification."])
