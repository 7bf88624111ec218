"""The settings of a request that might ease it. Only a solve tells which of them do."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pgui.antenna import geometry
from pgui.design import Design
from pgui.solving.concerns.pattern import HIGH_RIPPLE_DB

HIGHEST_USEFUL_DB = -13.0
"""Equal weights have sidelobes this low, so a higher limit asks for nothing."""
_MOST_MASK_RISE_DB = 15.0
"""A mask that is raised further is another specification."""
_HIGHEST_REFLECTION_DB = -3.0
"""Over this, a port gets most of its power back."""
_LEAST_SHARE = 0.25
"""Under this share of its width, its steering or its band, a beam no longer does the same job."""
_CLOSEST_SPACING_WL = 0.5
"""At this spacing no beam has a grating lobe, and real elements still fit."""
_SPACING_STEP_WL = 0.02
"""The first step is left out: gain falls off a cliff there, and a board has tolerances."""
_MOST_PHASE_BITS = 8
_FINEST_STEP_DB = 0.25
_WIDEST_RANGE_DB = 40
"""These three are about the most that beamformer chips offer."""


@dataclass(frozen=True)
class Remedy:
    """One ``setting`` and the ``values`` to try, from the smallest change to the largest.

    ``subject`` names it in the progress, and ``label`` words a value as an instruction. A remedy
    that ``overshoots`` may fail at its largest change, and yet work at a smaller one. One that
    ``enables_others`` lifts a limit that may stand in the way of any other remedy.
    """

    setting: str
    subject: str
    values: Sequence[Any]
    label: Callable[[Any], str]
    design: Callable[[Any], Design]
    overshoots: bool = False
    enables_others: bool = False


def _towards(start: float, end: float, step: float) -> list[float]:
    """The multiples of ``step`` after ``start``, up to ``end``. A negative step goes down."""
    first, last = math.floor(start / step + 1e-6) + 1, math.floor(end / step + 1e-6)
    return [round(number * step, 6) + 0.0 for number in range(first, last + 1)]


def automatic_method(design: Design) -> Remedy:
    return Remedy(
        "method",
        "the method auto",
        ["auto"] * (design.method != "auto"),
        "Use the method {}".format,
        lambda method: replace(design, method=method),
    )


def _automatic_transition(design: Design) -> Remedy:
    typed = design.beam.transition_deg is not None and design.beam.sll_db is not None
    return Remedy(
        "transition_deg",
        "the automatic transition",
        [None] * typed,
        lambda _: "Use the automatic transition",
        lambda _: design.with_beam(transition_deg=None),
        enables_others=True,
    )


def _limits(design: Design) -> Iterator[Remedy]:
    beam = design.beam
    if beam.sll_db is not None:
        yield Remedy(
            "sll_db",
            "a relaxed dSLL",
            _towards(beam.sll_db, HIGHEST_USEFUL_DB, 0.5),
            "Relax the dSLL to {:g} dB".format,
            lambda level_db: design.with_beam(sll_db=level_db),
        )
    automatic = _automatic_transition(design)
    yield automatic
    if automatic.values:
        typed_deg, widest_deg = design.transition_deg, automatic.design(None).transition_deg
        yield Remedy(
            "transition_deg",
            "a wider transition",
            _towards(typed_deg, widest_deg, 0.1),
            "Widen the transition to {:g}°".format,
            lambda width_deg: design.with_beam(transition_deg=width_deg),
        )


def _keep_outs(design: Design) -> Iterator[Remedy]:
    beam = design.beam

    def raised(rise_db: float) -> Design:
        keeps = (replace(keep, level_db=min(keep.level_db + rise_db, 0)) for keep in beam.keep_outs)
        return design.with_beam(keep_outs=tuple(keeps))

    if beam.keep_outs:
        # At the dSLL, a keep-out is no longer one.
        highest_db = min(HIGHEST_USEFUL_DB, beam.sll_db or 0.0)
        deepest_db = min(keep.level_db for keep in beam.keep_outs)
        yield Remedy(
            "keep_out_rise_db",
            "higher keep-outs",
            _towards(0, highest_db - deepest_db - 1, 1),
            "Raise the keep-outs by {:g} dB".format,
            raised,
        )


def _of_beam(
    design: Design, setting: str, subject: str, values: Sequence[float], label: str
) -> Remedy:
    def changed(value: float) -> Design:
        return design.with_beam(**{setting: value})

    return Remedy(setting, subject, values, label.format, changed)


def _masks(design: Design) -> Iterator[Remedy]:
    beam, mask = design.beam, design.beam.mask
    if mask is not None and (mask.lines("ceiling_db") or mask.lines("ceiling_dbi")):
        yield Remedy(
            "mask_rise_db",
            "higher ceilings",
            _towards(0, _MOST_MASK_RISE_DB, 0.5),
            "Raise the mask's ceilings by {:g} dB".format,
            lambda rise_db: design.with_beam(mask=mask.raised(rise_db)),
        )
    for setting, name, highest_db, step_db in (
        ("ripple_db", "ripple", HIGH_RIPPLE_DB, 0.1),
        ("cross_db", "cross-polar", HIGHEST_USEFUL_DB, 0.5),
        ("back_db", "back lobe", HIGHEST_USEFUL_DB, 0.5),
    ):
        if (level_db := getattr(beam, setting)) is not None:
            levels_db = _towards(level_db, highest_db, step_db)
            label = f"Relax the {name} limit to {{:g}} dB"
            yield _of_beam(design, setting, f"a relaxed {name} limit", levels_db, label)


def _reflection(design: Design) -> Iterator[Remedy]:
    if design.max_reflection_db is not None:
        yield Remedy(
            "max_reflection_db",
            "a higher reflection limit",
            _towards(design.max_reflection_db, _HIGHEST_REFLECTION_DB, 0.5),
            "Allow a reflection of {:g} dB".format,
            lambda limit_db: replace(design, max_reflection_db=limit_db),
        )


def _band(design: Design) -> Iterator[Remedy]:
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
            for share in _towards(1, _LEAST_SHARE, -0.05)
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


def _spacing(design: Design) -> Iterator[Remedy]:
    """A lattice closes up only along an axis that is too wide; any other layout shrinks whole."""
    elements = design.array.editable
    if elements is None:
        return
    per_wl, unit = elements.units_per_wl, "mm" if elements.unit == "mm" else "λ"
    layout, positions = elements.layout, elements.coordinates_wl
    pitches_wl = np.full(3, geometry.typical_spacing(positions))
    if layout is not None and layout.is_lattice and layout.row_spacing_wl is not None:
        pitches_wl = np.array([layout.spacing_wl, layout.row_spacing_wl, _CLOSEST_SPACING_WL])
    spacings_wl = _towards(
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


def _beam(design: Design) -> Iterator[Remedy]:
    beam = design.beam

    def less(angle_deg: float) -> list[float]:
        step = 0.5 if abs(angle_deg) >= 5 else 0.1
        return _towards(angle_deg, _LEAST_SHARE * angle_deg, -math.copysign(step, angle_deg))

    for setting, subject, label in (
        ("center_deg", "less steering", "Steer to {:g}°"),
        ("elevation_deg", "less elevation", "Steer to elevation {:g}°"),
        ("beamwidth_deg", "a narrower beam", "Narrow the beam to {:g}°"),
        ("height_deg", "a lower box", "Narrow the box's height to {:g}°"),
    ):
        if (angle_deg := getattr(beam, setting)) and setting not in beam.fixed:
            remedy = _of_beam(design, setting, subject, less(angle_deg), label)
            yield replace(remedy, overshoots=True)


def _hardware(design: Design) -> Iterator[Remedy]:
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
        ranges_db = _towards(hardware.amplitude_range_db, _WIDEST_RANGE_DB, 1)
        label = "Allow an amplitude range of {:g} dB"
        yield remedy("amplitude_range_db", "more amplitude range", ranges_db, label)
    if (step_db := hardware.attenuator_step_db) is not None and not hardware.amplitude_states:
        steps_db = [finer for finer in (2, 1, 0.5, _FINEST_STEP_DB) if finer < step_db]
        label = "Use attenuator steps of {:g} dB"
        yield remedy("attenuator_step_db", "finer attenuator steps", steps_db, label)


def remedies_for(design: Design) -> list[Remedy]:
    """Those that apply, the ones that keep most of the request first."""
    kinds = (_limits, _keep_outs, _masks, _reflection, _hardware, _spacing, _band, _beam)
    return [remedy for kind in kinds for remedy in kind(design) if remedy.values]
