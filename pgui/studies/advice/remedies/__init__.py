"""The settings of a request that might ease it. Only a solve tells which of them do."""

from __future__ import annotations

from dataclasses import replace

from pgui.design import Design
from pgui.studies.advice.remedies import coverage, hardware, limits
from pgui.studies.advice.remedies.remedy import Remedy

__all__ = ["Remedy", "automatic_method", "remedies_for"]

_KINDS = (
    hardware.errors,
    *(limits.sidelobes, limits.keep_outs, limits.masks, limits.reflection),
    *(hardware.builds, hardware.parts, hardware.spacing),
    *(coverage.band, coverage.angles),
)


def automatic_method(design: Design) -> Remedy:
    return Remedy(
        "method",
        "the method auto",
        ["auto"] * (design.method != "auto"),
        "Use the method {}".format,
        lambda method: replace(design, method=method),
    )


def remedies_for(design: Design) -> list[Remedy]:
    """Those that apply, the ones that keep most of the request first."""
    return [remedy for kind in _KINDS for remedy in kind(design) if remedy.values]
