"""Remedies for a satellite terminal that misses its G/T or its off-axis envelope."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from pgui.antenna.radiator import default_gain, why_no_gain
from pgui.design import Design
from pgui.studies.advice.remedies.remedy import Remedy, towards

_MOST_LATER_DEG = 15.0
"""An envelope that starts this far beyond the mainlobe no longer protects the next satellites."""


def g_over_t(design: Design) -> Iterator[Remedy]:
    """The highest directivity may take weights that add the amplifiers' noise and no signal."""
    if design.noise is None or design.noise.required_g_over_t_db is None:
        return
    is_realized = (design.gain or default_gain(design.array)) == "realized"
    yield Remedy(
        "gain",
        "the realized gain",
        [] if is_realized or why_no_gain(design.array, "realized") else ["realized"],
        lambda _: "Maximize the realized gain, which G/T follows",
        lambda gain: replace(design, gain=gain),
    )


def off_axis(design: Design) -> Iterator[Remedy]:
    if (envelope := design.off_axis) is None:
        return
    first_deg = min(segment.from_deg for segment in envelope.held_segments)
    last_deg = max(segment.to_deg for segment in envelope.held_segments)
    latest_deg = min(design.beam.beamwidth_deg / 2 + _MOST_LATER_DEG, last_deg - 1)
    departure = ", which departs from the rule" * (envelope.rule is not None)
    yield Remedy(
        "off_axis_start_deg",
        "a later start of the envelope",
        towards(first_deg, latest_deg, 0.5),
        f"Start the envelope at {{:g}}°{departure}".format,
        lambda deg: replace(design, off_axis=replace(envelope, start_deg=deg)),
    )
