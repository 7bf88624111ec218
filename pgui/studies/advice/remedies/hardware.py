"""Remedies that change what is built."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from pgui.antenna import geometry
from pgui.design import Design
from pgui.hardware.errors import Yield
from pgui.solving.yields.ladder import smaller_errors
from pgui.studies.advice.remedies.remedy import Remedy, towards

_CLOSEST_SPACING_WL = 0.5
"""At this spacing no beam has a grating lobe, and real elements still fit."""
_SPACING_STEP_WL = 0.02
"""The first step is left out: gain falls off a cliff there, and a board has tolerances."""
_PERCENTS = (99, 95, 90, 80, 70, 50)
"""Few, as each trial simulates its builds. Under half of the builds, a design is a gamble."""
_MOST_PHASE_BITS = 8
_FINEST_STEP_DB = 0.25
_WIDEST_RANGE_DB = 40
"""These three are about the most that beamformer chips offer."""


def errors(design: Design) -> Iterator[Remedy]:
    if (asked := design.yield_request) is None:
        return
    yield Remedy(
        "errors",
        "smaller errors",
        [astuple(request)[1:] for request in smaller_errors(design)],
        lambda sizes: f"Hold the errors to {Yield(asked.share, *sizes).errors_text}",
        lambda sizes: replace(design, yield_request=Yield(asked.share, *sizes)),
    )


def builds(design: Design) -> Iterator[Remedy]:
    if (asked := design.yield_request) is None:
        return
    yield Remedy(
        "yield_percent",
        "a lower share of builds",
        [percent for percent in _PERCENTS if percent < round(100 * asked.share, 9)],
        "Ask for {:g}% of builds".format,
        lambda percent: replace(design, yield_request=replace(asked, share=percent / 100)),
    )


def parts(design: Design) -> Iterator[Remedy]:
    """Measured states are facts about a part, so their steps are left alone."""
    hardware = design.hardware

    def remedy(setting: str, subject: str, values: Sequence[Any], label: str) -> Remedy:
        def changed(value: Any) -> Design:
            return replace(design, hardware=replace(hardware, **{setting: value}))

        return Remedy(setting, subject, values, label.format, changed, enables_others=True)

    if hardware.phase_bits is not None and not hardware.phase_states:
        bits = range(hardware.phase_bits + 1, _MOST_PHASE_BITS + 1)
        yield remedy("phase_bits", "more phase bits", bits, "Use {} phase bits")
    if hardware.amplitude_range_db is not None:
        ranges_db = towards(hardware.amplitude_range_db, _WIDEST_RANGE_DB, 1)
        label = "Allow an amplitude range of {:g} dB"
        yield remedy("amplitude_range_db", "more amplitude range", ranges_db, label)
    if (step_db := hardware.attenuator_step_db) is not None and not hardware.amplitude_states:
        steps_db = [finer for finer in (2, 1, 0.5, _FINEST_STEP_DB) if finer < step_db]
        label = "Use attenuator steps of {:g} dB"
        yield remedy("attenuator_step_db", "finer attenuator steps", steps_db, label)


def spacing(design: Design) -> Iterator[Remedy]:
    """A lattice closes up only along an axis that is too wide; any other layout shrinks whole."""
    elements = design.array.editable
    if elements is None:
        return
    per_wl, unit = elements.units_per_wl, "mm" if elements.unit == "mm" else "λ"
    layout, positions = elements.layout, elements.coordinates_wl
    pitches_wl = np.full(3, geometry.typical_spacing(positions))
    if layout is not None and layout.is_lattice and layout.row_spacing_wl is not None:
        pitches_wl = np.array([layout.spacing_wl, layout.row_spacing_wl, _CLOSEST_SPACING_WL])
    spacings_wl = towards(
        pitches_wl.max() - _SPACING_STEP_WL, _CLOSEST_SPACING_WL, -_SPACING_STEP_WL
    )
    even = layout is not None and np.ptp(pitches_wl) == 0

    def closer(spacing: float) -> Design:
        scale = np.minimum(spacing / per_wl / pitches_wl, 1)
        moved = replace(elements, positions_wl=positions * scale)
        return design.with_array(design.array.with_elements(moved))

    which = "spacing" if even else "typical spacing" if layout is None else "wider spacing"
    yield Remedy(
        f"spacing_{elements.unit}",
        "closer spacing",
        [float(f"{spacing_wl * per_wl:.3g}") for spacing_wl in spacings_wl],
        lambda spacing: f"Close the {which} to {spacing:g} {unit}",
        closer,
        overshoots=True,
    )
