"""Remedies that cover fewer frequencies or directions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from pgui.design import Design
from pgui.studies.advice.remedies.remedy import LEAST_SHARE, Remedy, of_beam, towards


def band(design: Design) -> Iterator[Remedy]:
    """About its middle. Imported patterns keep a frequency of theirs at each end, since a band that
    only lost its data would seem to do better."""
    if design.band_hz is None:
        return
    (low, high), held = design.band_hz, design.array.held_frequencies_hz
    if held is None:
        middle, half = (low + high) / 2, (high - low) / 2
        digits = 2 - math.floor(math.log10(high - low))  # a hundredth of the band, or finer
        bands = [
            (round(middle - share * half, digits), round(middle + share * half, digits))
            for share in towards(1, LEAST_SHARE, -0.05)
        ]
    else:
        inside = [hz for hz in held if low <= hz <= high]
        bands = [(inside[n], inside[-1 - n]) for n in range(1, len(inside) // 2)]
    yield Remedy(
        "band_hz",
        "a narrower band",
        bands,
        lambda band: f"Narrow the band: {band[0] / 1e9:.6g} to {band[1] / 1e9:.6g} GHz",
        lambda band: replace(design, band_hz=band),
    )


def angles(design: Design) -> Iterator[Remedy]:
    beam = design.beam

    def less(angle_deg: float) -> list[float]:
        step = 0.5 if abs(angle_deg) >= 5 else 0.1
        return towards(angle_deg, LEAST_SHARE * angle_deg, -math.copysign(step, angle_deg))

    for setting, subject, label in (
        ("center_deg", "less steering", "Steer to {:g}°"),
        ("elevation_deg", "less elevation", "Steer to elevation {:g}°"),
        ("beamwidth_deg", "a narrower beam", "Narrow the beam to {:g}°"),
        ("height_deg", "a lower box", "Narrow the box's height to {:g}°"),
    ):
        if (angle_deg := getattr(beam, setting)) and setting not in beam.fixed:
            remedy = of_beam(design, setting, subject, less(angle_deg), label)
            yield replace(remedy, overshoots=True)
