"""Weights with their verified figures."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Complex, Real
from pgui.design import Design
from pgui.hardware.codes import States
from pgui.notices import NoticeKind, first_sentence, kind_of
from pgui.requirements import Requirement, worst_of
from pgui.synthesis.bound.statement import Bound as Bound
from pgui.synthesis.difference.figures import DifferenceFigures
from pgui.synthesis.margin import Margin, RequirementKind

if TYPE_CHECKING:
    from pgui.synthesis.progress import StageRecord

WORTH_SEARCHING_DB = 0.02
"""A result further than this from the bound might gain from more starts."""
NOTABLE_COST_DB = 1.0
"""Limits that cost this much gain get a note, and advice may win it back."""
STATUS_LABELS = {"met": "Met", "check": "Met, with something to check", "not met": "Not met"}


@dataclass(frozen=True, eq=False)
class Result:
    """Every figure is recomputed from ``weights``, at the pattern's true dips and peaks.

    ``weights`` (N,) are what is fed to each port: the largest amplitude is 1, and an element that
    is switched off has 0. ``sll_db`` and ``keep_out_db`` are relative to G0; ``sll_db`` is None
    for a pattern with no sidelobe. ``eirp_dbm`` is the lowest in the mainlobe, or None
    for patterns with no absolute level. With quantization, ``ideal`` is the result before it and
    ``states`` are those of the elements that are on. ``loaded_from`` names the file of weights
    that were evaluated, not solved for.

    ``requirements`` is the compliance table, and ``met`` says that every row of it is met.
    ``warnings`` say that the answer is missed or may mislead, the gravest first. ``notes`` are
    worth knowing, and leave the status as it is. Both are strings that also have a ``kind``.

    ``ripple_db`` is the most by which the gain rises over the floor. ``hpbw_deg`` is the -3 dB
    width on a cut. For other regions, ``hpbw_azimuth_deg`` and ``hpbw_elevation_deg`` are the
    widths through the beam's centre. ``back_db`` is the highest gain behind the array relative to
    G0, where the data reaches there. ``margin`` is the solve's tightest limit.
    ``transition_deg`` is as solved: below and above a beam on a cut, and otherwise the narrowest
    and the widest. A mask with no dSLL has none. ``reach`` is internal: an automatic transition in
    every direction.

    With S-parameters, ``reflection_db`` is the worst port's active reflection and ``tarc_db`` the
    total. Over a band, G0, the levels and these two are the band's worst.

    ``axial_ratio_db`` is the mainlobe's worst, for a beam in RHCP or LHCP. With a noise model,
    ``g_over_t_db`` is the lowest G/T over the mainlobe, in dB/K, at ``system_temperature_k``.
    ``highest_power_dbw`` is the most with which the weights meet an envelope on the EIRP density.
    ``difference`` holds the null and the slope of a difference beam. ``stages`` are those of the
    solve, in order; weights that were loaded have none.

    With a yield request, ``share_met`` is the share of fresh builds that meet every limit, and
    ``share_interval`` its 95% confidence interval. The share asked of the builds have a G0 of at
    least ``g0_kept_dbi``. ``error_floor_db`` is the mean power that the errors scatter, relative to
    G0, at its highest on the cut.
    """

    design: Design
    weights: Complex
    g0_dbi: float
    sll_db: float | None
    keep_out_db: tuple[float, ...]
    met: bool
    gain: str
    polarization: str | None
    eirp_dbm: float | None
    taper_loss_db: float
    efficiency_loss_db: float
    supergain: float
    warnings: tuple[str, ...] = ()
    solve_seconds: float = 0.0
    ideal: Result | None = None
    states: States | None = None
    loaded_from: str | None = None
    peak_dbi: float = math.nan
    ripple_db: float = math.nan
    hpbw_deg: float | None = None
    back_db: float | None = None
    margin: Margin | None = None
    transition_deg: tuple[float, float] | None = None
    reach: Real | None = field(default=None, repr=False)
    reflection_db: float | None = None
    tarc_db: float | None = None
    share_met: float | None = None
    share_interval: tuple[float, float] | None = None
    g0_kept_dbi: float | None = None
    error_floor_db: float | None = None
    requirements: tuple[Requirement, ...] = ()
    notes: tuple[str, ...] = ()
    hpbw_azimuth_deg: float | None = None
    hpbw_elevation_deg: float | None = None
    axial_ratio_db: float | None = None
    g_over_t_db: float | None = None
    system_temperature_k: float | None = None
    highest_power_dbw: float | None = None
    difference: DifferenceFigures | None = None
    stages: tuple[StageRecord, ...] = field(default=(), repr=False)

    @property
    def worst_requirement(self) -> Requirement | None:
        """The row with the least to spare, or None if nothing is required."""
        return worst_of(self.requirements)

    @property
    def status(self) -> str:
        """One of "met", "check" (met, with something to check) and "not met"."""
        return "not met" if not self.met else "check" if self.warnings else "met"

    @property
    def sll_peak_db(self) -> float | None:
        """The highest sidelobe relative to the peak, as data sheets give it."""
        return None if self.sll_db is None else self.sll_db + self.g0_dbi - self.peak_dbi

    @property
    def null_db(self) -> float | None:
        """The depth of a difference beam's null, relative to G0."""
        return None if self.difference is None else self.difference.null_db

    @property
    def slope_ratio(self) -> float | None:
        """A difference beam's slope, over the highest that the same power could give."""
        return None if self.difference is None else self.difference.slope_ratio

    @property
    def cause(self) -> str:
        """The first sentence of the gravest warning, for a headline. Empty if there is none."""
        first = first_sentence(self.warnings[0]) if self.warnings else ""
        first = first.removeprefix("Not met: ")
        return first[:1].upper() + first[1:]

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warnings that the rows of ``requirements`` do not already state."""
        return tuple(text for text in self.warnings if kind_of(text) is not NoticeKind.MISS)

    @property
    def might_do_better(self) -> bool:
        """Whether advice is worth a search: the request is missed, or its limits cost gain.
        Weights that were loaded say nothing of what the request allows."""
        costly = NoticeKind.COST in map(kind_of, (*self.warnings, *self.notes))
        return not self.loaded_from and (costly or not self.met)

    @property
    def gain_label(self) -> str:
        """Which gain is meant, in words."""
        polarization = f", {LABELS[self.polarization]}" if self.polarization else ""
        return GAIN_LABELS[self.gain] + polarization

    @property
    def misses_only_share(self) -> bool:
        """Whether the weights meet every limit, but too few of their builds do."""
        return [row.kind for row in self.requirements if not row.met] == [RequirementKind.YIELD]

    @property
    def share_text(self) -> str:
        """How the builds do, in words. Empty with no yield request."""
        request = self.design.yield_request
        if request is None or self.share_interval is None:
            return ""
        low, high = self.share_interval
        return (
            f"{self.share_met:.1%} of builds meet the limits ({low:.1%} to {high:.1%}), and "
            f"{100 * request.share:g}% keep a G0 of {self.g0_kept_dbi:.2f} dBi."
        )

    def __str__(self) -> str:
        sidelobes = "no sidelobes" if self.sll_db is None else f"oSLL {self.sll_db:.2f} dB"
        figures = f"G0 {self.g0_dbi:.2f} dBi ({self.gain_label}), {sidelobes}"
        return f"{STATUS_LABELS[self.status]}: {figures}. {self.share_text}".removesuffix(". ")


@dataclass(frozen=True)
class Offer:
    """A request that has been solved and met."""

    label: str
    design: Design
    g0_dbi: float

    def __str__(self) -> str:
        return f"{self.label} (G0 {self.g0_dbi:.2f} dBi)"
