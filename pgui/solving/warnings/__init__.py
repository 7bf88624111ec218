"""What an engineer should know about a result beyond its rows.

A warning says that the answer may mislead, and turns a met result amber. A note is worth knowing,
and changes no status. The first sentence of each is short, as it may stand in the headline. None
gives advice that has not been tried: that is for ``studies/advice``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from pgui.notices import Notice, NoticeKind, as_notice
from pgui.solving import axial_ratio, conformal, difference
from pgui.solving.evidence import Evidence
from pgui.solving.terminal import g_over_t, off_axis
from pgui.solving.warnings import array, data, pattern, weights
from pgui.solving.warnings.note import Note, as_notes

CHECKS: tuple[tuple[NoticeKind, Callable[[Evidence], Iterable[str | Note]]], ...] = (
    (NoticeKind.MISS, weights.misses),
    (NoticeKind.AXIAL_RATIO, axial_ratio.warnings),
    (NoticeKind.NULL, difference.warnings),
    (NoticeKind.DATA, data.suspect_patterns),
    (NoticeKind.COINCIDING, array.coinciding_elements),
    (NoticeKind.EXCESS_POWER, array.excess_power),
    (NoticeKind.REFLECTION, weights.returned_power),
    (NoticeKind.SUPERDIRECTIVE, weights.superdirective),
    (NoticeKind.HARDWARE, weights.hardware_assumptions),
    (NoticeKind.MASK_GAP, pattern.lobe_in_gap),
    (NoticeKind.UNCHECKED, data.unchecked_directions),
    (NoticeKind.UNCHECKED, data.unchecked_mask),
    (NoticeKind.UNCHECKED, data.unchecked_frequencies),
    (NoticeKind.CONFORMAL, conformal.warnings),
    (NoticeKind.ENVELOPE, off_axis.warnings),
    (NoticeKind.COST, pattern.cost_and_grating_lobes),
    (NoticeKind.YIELD, weights.doubtful_yield),
    (NoticeKind.RIPPLE, pattern.ripple),
    (NoticeKind.SKIRT, pattern.slow_skirt),
    (NoticeKind.POLARIZATION, pattern.both_polarizations),
    (NoticeKind.AXIAL_RATIO, as_notes(axial_ratio.notes)),
    (NoticeKind.CONFORMAL, as_notes(conformal.notes)),
    (NoticeKind.G_OVER_T, as_notes(g_over_t.notes)),
    (NoticeKind.ENVELOPE, as_notes(off_axis.notes)),
)
"""The gravest first. Each gives strings, which are warnings, or ``Note``s. A text that is not
already a ``Notice`` takes the kind beside its check."""


def warnings_and_notes(evidence: Evidence) -> tuple[tuple[Notice, ...], tuple[Notice, ...]]:
    warnings, notes = [], []
    for kind, check in CHECKS:
        for found in check(evidence):
            if isinstance(found, Note):
                notes.append(as_notice(found.text, kind))
            else:
                warnings.append(as_notice(found, kind))
    return tuple(warnings), tuple(notes)
