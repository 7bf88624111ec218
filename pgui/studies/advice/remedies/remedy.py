"""The form of a remedy."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pgui.design import Design

LEAST_SHARE = 0.25
"""Under this share of its width, its steering or its band, a beam no longer does the same job."""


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


def towards(start: float, end: float, step: float) -> list[float]:
    """The multiples of ``step`` after ``start``, up to ``end``. A negative step goes down."""
    first, last = math.floor(start / step + 1e-6) + 1, math.floor(end / step + 1e-6)
    return [round(number * step, 6) + 0.0 for number in range(first, last + 1)]


def of_beam(
    design: Design, setting: str, subject: str, values: Sequence[float], label: str
) -> Remedy:
    def changed(value: float) -> Design:
        return design.with_beam(**{setting: value})

    return Remedy(setting, subject, values, label.format, changed)
