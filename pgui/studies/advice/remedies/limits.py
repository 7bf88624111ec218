"""Remedies that relax a limit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from pgui.design import Design
from pgui.solving.warnings.pattern import HIGH_RIPPLE_DB
from pgui.studies.advice.remedies.remedy import Remedy, of_beam, towards

HIGHEST_USEFUL_DB = -13.0
"""Equal weights have sidelobes this low, so a higher limit asks for nothing."""
_MOST_MASK_RISE_DB = 15.0
"""A mask that is raised further is another specification."""
_HIGHEST_REFLECTION_DB = -3.0
"""Over this, a port gets most of its power back."""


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


def sidelobes(design: Design) -> Iterator[Remedy]:
    beam = design.beam
    if beam.sll_db is not None:
        yield Remedy(
            "sll_db",
            "a relaxed dSLL",
            towards(beam.sll_db, HIGHEST_USEFUL_DB, 0.5),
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
            towards(typed_deg, widest_deg, 0.1),
            "Widen the transition to {:g}°".format,
            lambda width_deg: design.with_beam(transition_deg=width_deg),
        )


def keep_outs(design: Design) -> Iterator[Remedy]:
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
            towards(0, highest_db - deepest_db - 1, 1),
            "Raise the keep-outs by {:g} dB".format,
            raised,
        )


def masks(design: Design) -> Iterator[Remedy]:
    beam, mask = design.beam, design.beam.mask
    if mask is not None and (mask.lines("ceiling_db") or mask.lines("ceiling_dbi")):
        yield Remedy(
            "mask_rise_db",
            "higher ceilings",
            towards(0, _MOST_MASK_RISE_DB, 0.5),
            "Raise the mask's ceilings by {:g} dB".format,
            lambda rise_db: design.with_beam(mask=mask.raised(rise_db)),
        )
    for setting, name, highest_db, step_db in (
        ("ripple_db", "ripple", HIGH_RIPPLE_DB, 0.1),
        ("cross_db", "cross-polar", HIGHEST_USEFUL_DB, 0.5),
        ("back_db", "back lobe", HIGHEST_USEFUL_DB, 0.5),
    ):
        if (level_db := getattr(beam, setting)) is not None:
            levels_db = towards(level_db, highest_db, step_db)
            label = f"Relax the {name} limit to {{:g}} dB"
            yield of_beam(design, setting, f"a relaxed {name} limit", levels_db, label)


def reflection(design: Design) -> Iterator[Remedy]:
    if design.max_reflection_db is not None:
        yield Remedy(
            "max_reflection_db",
            "a higher reflection limit",
            towards(design.max_reflection_db, _HIGHEST_REFLECTION_DB, 0.5),
            "Allow a reflection of {:g} dB".format,
            lambda limit_db: replace(design, max_reflection_db=limit_db),
        )
