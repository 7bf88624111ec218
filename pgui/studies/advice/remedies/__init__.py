"""The settings of a request that might ease it. Only a solve tells which of them do."""

from __future__ import annotations

from dataclasses import replace

from pgui.design import Design
from pgui.result import Result
from pgui.studies.advice.remedies import coverage, hardware, limits, required, terminal
from pgui.studies.advice.remedies.remedy import Remedy

__all__ = ["Remedy", "automatic_method", "remedies_for"]

_KINDS = (
    *(hardware.errors, terminal.g_over_t, terminal.off_axis),
    *(limits.sidelobes, limits.keep_outs, limits.masks, limits.reflection),
    *(hardware.builds, hardware.parts, hardware.spacing),
    *(coverage.band, coverage.angles),
)
_FROM_RESULT = (required.levels, required.element_power, required.carrier_power)


def automatic_method(design: Design) -> Remedy:
    return Remedy(
        "method",
        "the method auto",
        ["auto"] * (design.method != "auto"),
        "Use the method {}".format,
        lambda method: replace(design, method=method),
    )


def remedies_for(design: Design, result: Result | None = None) -> list[Remedy]:
    """Those that apply to ``design``, the ones that keep most of the request first.

    The ``result`` that is to be bettered adds those that start from its figures.
    """
    found = [] if result is None else [r for kind in _FROM_RESULT for r in kind(design, result)]
    found += [remedy for kind in _KINDS for remedy in kind(design)]
    return [remedy for remedy in found if remedy.values]
