"""A tolerance run as a study: the spread of the builds, with the weights that were built."""

from __future__ import annotations

from dataclasses import dataclass

from pgui.common import Steps
from pgui.hardware.tolerance import Errors, Spread
from pgui.result import Result
from pgui.studies.tolerance import tolerance_steps
from pgui.studies.views.cuts import Cut, cut_of


@dataclass(frozen=True, eq=False)
class Builds:
    """``cut`` is the pattern of the ``nominal`` weights."""

    nominal: Result
    spread: Spread
    cut: Cut

    @property
    def share_met(self) -> float:
        return self.spread.share_met

    def __str__(self) -> str:
        return str(self.spread)


def builds_steps(nominal: Result, errors: Errors) -> Steps[Builds]:
    spread = yield from tolerance_steps(nominal, errors)
    active = nominal.weights[nominal.design.array.active]
    return Builds(nominal, spread, cut_of(nominal.design, active, cross=False, reach=nominal.reach))
