"""Warnings and notes: strings that also say what they are about."""

from __future__ import annotations

import re
from enum import StrEnum
from typing import Self


class NoticeKind(StrEnum):
    MISS = "miss"
    DATA = "data"
    """The imported patterns may not be what they seem."""
    FILE = "file"
    """A doubt about the file that the weights were read from."""
    COINCIDING = "coinciding"
    EXCESS_POWER = "excess_power"
    REFLECTION = "reflection"
    SUPERDIRECTIVE = "superdirective"
    HARDWARE = "hardware"
    MASK_GAP = "mask_gap"
    UNCHECKED = "unchecked"
    """Directions or frequencies in which a limit could not be checked."""
    COST = "cost"
    GRATING_LOBE = "grating_lobe"
    SPACING = "spacing"
    RIPPLE = "ripple"
    SKIRT = "skirt"
    POLARIZATION = "polarization"
    YIELD = "yield"
    NULL = "null"
    AXIAL_RATIO = "axial_ratio"
    G_OVER_T = "g_over_t"
    ENVELOPE = "envelope"
    CONFORMAL = "conformal"
    """What the model of a curved array, or of turned elements, leaves out."""
    SECTOR = "sector"
    OTHER = "other"


class Notice(str):
    """The ``text`` of a warning or a note, usable as any string, with its ``kind``."""

    kind: NoticeKind

    def __new__(cls, text: str, kind: NoticeKind = NoticeKind.OTHER) -> Self:
        notice = super().__new__(cls, text)
        notice.kind = kind
        return notice


def kind_of(text: str) -> NoticeKind:
    """The kind of a notice, or OTHER if ``text`` is a plain string."""
    return text.kind if isinstance(text, Notice) else NoticeKind.OTHER


def as_notice(text: str, kind: NoticeKind) -> Notice:
    """``text`` with this ``kind``, unless it has one already."""
    return text if isinstance(text, Notice) else Notice(text, kind)


def first_sentence(text: str) -> str:
    """The part of a notice's ``text`` that is short enough for a headline."""
    return re.split(r"(?<=\.) (?=[A-ZΣ])", text)[0]
