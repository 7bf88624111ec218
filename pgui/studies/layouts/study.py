"""The outcome of a search for a layout. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray
from pgui.common import Progress, Real
from pgui.requirements import Requirement, RequirementKind
from pgui.result import Result
from pgui.studies.layouts.elements import outline_of
from pgui.studies.layouts.request import USUAL_SPACING_WL, LayoutRequest
from pgui.studies.layouts.specification import Specification
from pgui.studies.series import Series

LEVELS = RequirementKind.G0, RequirementKind.EIRP, RequirementKind.G_OVER_T
"""The rows that a larger array raises. All the others are limits."""
_COST_OF_A_MISS = 3.0
"""In ranking layouts, a limit that is missed by 1 dB counts as this many dB of gain."""
_PERCENT_PER_DB = 10.0
"""A yield that is short by this many points counts as a limit that is missed by 1 dB."""
_OUTLINES = {"rectangle": "", "ellipse": ", in an ellipse", "circle": ", in a circle"}
_UNCOUPLED = (
    "Coupling between elements is not modelled: each has the same pattern wherever it lies. "
    "Simulate the new layout, import its patterns, and solve again."
)
_TERMINATED = (
    "A port that is off stays in place and terminated, as it was when the patterns were made. "
    "Removing its element would change the patterns of its neighbours."
)
_NEW_BOARD = (
    "The calibration, each channel's own states and the channel map belong to the old ports, and "
    "are left out. These weights are not calibrated."
)
_CANNOT_SCAN = (
    "The elements are {:.2f} λ apart or more, which suits only the beams that were asked for. "
    "Steered further, a beam may have a grating lobe: give a scan range (--scan) if it must move."
)


def level_db(result: Result) -> float:
    """The least margin of the required G0, EIRP and G/T, or with none required the objective."""
    margins = [row.margin_db for row in result.requirements if row.kind in LEVELS]
    is_for_eirp = result.design.hardware.objective == "eirp" and result.eirp_dbm is not None
    objective = result.eirp_dbm if is_for_eirp and result.eirp_dbm is not None else result.g0_dbi
    return min((margin for margin in margins if margin is not None), default=objective)


def has_required_level(result: Result) -> bool:
    return any(row.kind in LEVELS for row in result.requirements)


def _shortfall_db(row: Requirement) -> float:
    if row.margin_db is not None:
        return abs(row.margin_db)
    return abs(row.asked - (row.achieved or 0.0)) / _PERCENT_PER_DB


def rank_of(results: Sequence[Result]) -> tuple[bool, float]:
    """Whether all are met, and a merit in dB: the lowest level, less a cost for a missed limit.

    Beams with no required level count only where no beam has one. A required level must be reached
    in full here, since a search would otherwise end within the verdict's tolerance, just under it.
    """
    levelled = [result for result in results if has_required_level(result)] or results
    rows = (row for result in results for row in result.requirements)
    misses = (_shortfall_db(row) for row in rows if not row.met and row.kind not in LEVELS)
    merit_db = min(map(level_db, levelled)) - _COST_OF_A_MISS * max(misses, default=0.0)
    is_short = has_required_level(levelled[0]) and merit_db < 0
    return all(result.met for result in results) and not is_short, merit_db


def count_of(array: AnyArray, request: LayoutRequest) -> int:
    """The ports that are on for thinning, and otherwise the elements."""
    return int((array if request.by == "thinning" else array.elements).active.size)


@dataclass(frozen=True, eq=False)
class LayoutPoint(Series):
    """One layout of ``count`` elements or ports, with the usual solve of every beam on it."""

    specification: Specification
    count: int
    results: list[Result]

    @property
    def names(self) -> Sequence[str]:
        return self.specification.names

    @property
    def result(self) -> Result:
        """That of the design's own beam, or of the selected one."""
        return self.results[self.specification.main]

    @property
    def array(self) -> AnyArray:
        return self.result.design.array

    @property
    def g0_dbi(self) -> float:
        """The lowest of any beam."""
        return min(result.g0_dbi for result in self.results)

    @property
    def eirp_dbm(self) -> float | None:
        """The lowest of any beam, or None for patterns with no absolute level."""
        return min((r.eirp_dbm for r in self.results if r.eirp_dbm is not None), default=None)

    @cached_property
    def rank(self) -> tuple[bool, float]:
        """Larger is better."""
        return rank_of(self.results)

    @property
    def suffices(self) -> bool:
        """Whether it is met, with no required level that is short even by the tolerance."""
        return self.rank[0]

    @property
    def merit_db(self) -> float:
        return self.rank[1]

    @property
    def misses(self) -> list[tuple[str, Requirement]]:
        """For each kind of requirement that is missed, the worst row and the name of its beam.

        Limits come first, since a level is often missed only because of them.
        """
        named = zip(self.names, self.results, strict=True)
        rows = [(name, row) for name, result in named for row in result.requirements if not row.met]
        rows.sort(key=lambda each: (each[1].kind in LEVELS, -_shortfall_db(each[1])))
        worst: dict[RequirementKind, tuple[str, Requirement]] = {}
        for name, row in rows:
            worst.setdefault(row.kind, (name, row))
        return list(worst.values())

    @property
    def shortfall_db(self) -> float:
        """The most by which any row is missed."""
        return max((_shortfall_db(row) for _, row in self.misses), default=0.0)

    @property
    def meets_limits(self) -> bool:
        """Whether nothing but a required G0, EIRP or G/T is missed."""
        return all(row.kind in LEVELS for _, row in self.misses)

    @property
    def misses_text(self) -> str:
        """Such as "G0 at 30°: 6.71 dBi (asked ≥ 6.9 dBi)". Empty if all is met."""
        where = " at {}" if self.names[0].endswith("°") else " of “{}”"
        where *= len(self.results) > 1
        return "; ".join(
            f"{row.label}{where.format(name)}: {row.achieved_text} (asked {row.asked_text})"
            for name, row in self.misses
        )

    @property
    def positions_wl(self) -> Real:
        """Those (E, 3) of the elements that are on."""
        elements = self.array.elements
        return elements.coordinates_wl[elements.active]

    @property
    def aperture_wl(self) -> tuple[float, float]:
        """From the first to the last element that is on, along x and along y."""
        across, up = np.ptp(self.positions_wl[:, :2], axis=0).tolist()
        return across, up

    @cached_property
    def least_spacing_wl(self) -> float | None:
        """Between any two elements that are on and do not share a place."""
        from scipy.spatial import KDTree

        places = np.unique(
            (self.positions_wl / geometry.COINCIDENT_WL).round(), axis=0, return_index=True
        )
        points = self.positions_wl[places[1]]
        return float(KDTree(points).query(points, 2)[0][:, 1].min()) if len(points) > 1 else None

    @property
    def layout_text(self) -> str:
        """Such as "6 × 5 at 0.72 by 0.8 λ" or "over 16.2 λ, at least 0.71 λ apart"."""
        elements = self.array.elements
        layout = elements.layout if elements.active.size == len(elements) else None
        if layout is not None and layout.kind == "line":
            return f"a line at {layout.spacing_wl:.4g} λ"
        if layout is not None and layout.is_lattice:
            rows = "" if layout.row_spacing_wl is None else f" by {layout.row_spacing_wl:.4g}"
            kind = "triangular " * (layout.kind == "triangular")
            cut = _OUTLINES[outline_of(elements.editable)] if elements.editable else ""
            return f"{kind}{layout.count} × {layout.rows} at {layout.spacing_wl:.4g}{rows} λ{cut}"
        sides = " × ".join(f"{side:.2f}" for side in self.aperture_wl if round(side, 2)) or "0"
        spacing_wl = self.least_spacing_wl
        return f"over {sides} λ" + (f", at least {spacing_wl:.2f} λ apart" if spacing_wl else "")


@dataclass(frozen=True, eq=False)
class LayoutStudy:
    """The best layout found for each number of elements that was tried, the fewest first.

    ``lattices`` are the best regular layouts that a search for positions compares itself with.
    ``stopped`` tells that the search was ended before it had finished.
    """

    request: LayoutRequest
    specification: Specification
    points: tuple[LayoutPoint, ...]
    lattices: tuple[LayoutPoint, ...] = ()
    stopped: bool = False

    @property
    def best(self) -> LayoutPoint | None:
        """The fewest elements that meet everything. With a given count, the best of that many,
        whether it is met or not."""
        if (count := self.request.count) is not None:
            return max((p for p in self.points if p.count <= count), key=_count, default=None)
        met = sorted((point for point in self.points if point.met), key=lambda p: not p.suffices)
        return next(iter(met), None)

    @property
    def nearest(self) -> LayoutPoint | None:
        """``best``, or else the layout that comes nearest to meeting everything."""
        return self.best or max(self.points, key=lambda point: point.rank, default=None)

    @property
    def met(self) -> bool:
        return self.best is not None and self.best.met

    @property
    def lattice(self) -> LayoutPoint | None:
        """The best lattice with as many elements as ``best``, where positions were searched."""
        best = self.best
        return next((each for each in self.lattices if best and each.count == best.count), None)

    @property
    def over_lattice_db(self) -> float | None:
        """How much more G0 ``best`` has than ``lattice``, or more EIRP where that is sought."""
        best, lattice = self.best, self.lattice
        if best is None or lattice is None:
            return None
        if self.is_for_eirp and best.eirp_dbm is not None and lattice.eirp_dbm is not None:
            return best.eirp_dbm - lattice.eirp_dbm
        return best.g0_dbi - lattice.g0_dbi

    @property
    def is_for_eirp(self) -> bool:
        """Whether it is the EIRP, and not G0, that decides between layouts."""
        designs = self.specification.designs
        return designs[0].has_eirp and all(
            design.required_g0_dbi is None
            and (design.required_eirp_dbm is not None or design.hardware.objective == "eirp")
            for design in designs
        )

    def level_text(self, point: LayoutPoint) -> str:
        lowest = "lowest " * (len(point.results) > 1)
        eirp = f", EIRP {point.eirp_dbm:.2f} dBm" if self.is_for_eirp else ""
        return f"{lowest}G0 {point.g0_dbi:.2f} dBi{eirp}"

    @property
    def _lattice_text(self) -> str:
        lattice, more_db = self.lattice, self.over_lattice_db
        if lattice is None or more_db is None:
            return ""
        text = f" That is {more_db:+z.2f} dB on the best lattice of {lattice.count}"
        limits = [row for _, row in lattice.misses if row.kind not in LEVELS]
        return text + (f", which misses a limit ({limits[0]})." if limits else ".")

    @property
    def notes(self) -> tuple[str, ...]:
        """What the figures leave out."""
        design = self.specification.design
        if self.request.by == "thinning":
            return (_TERMINATED,) * (design.array.editable is None)
        spacing_wl = (self.best and self.best.least_spacing_wl) or 0.0
        is_sparse = spacing_wl > USUAL_SPACING_WL + 0.01 and not self.request.is_scanned
        return (_UNCOUPLED, *[_CANNOT_SCAN.format(spacing_wl)] * is_sparse)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the new layout loses of the design."""
        hardware = self.specification.design.hardware
        loses_board = self.request.by != "thinning" and hardware != hardware.for_other_ports()
        return (_NEW_BOARD,) * loses_board

    def __str__(self) -> str:
        point, noun = self.nearest, self.request.noun
        stopped = "Stopped. " * self.stopped
        if point is None:
            return f"{stopped}No layout was solved."
        found = f"{point.count} {noun}, {point.layout_text}"
        if point.met:
            return f"{stopped}Met with {found}: {self.level_text(point)}.{self._lattice_text}"
        if self.best is not None:
            return f"{stopped}Not met with {found}. {point.misses_text}.{self._lattice_text}"
        return (
            f"{stopped}No layout that was tried meets the request. The nearest has {found}, and is "
            f"stopped by {point.misses_text}."
        )


def _count(point: LayoutPoint) -> int:
    return point.count


@dataclass(frozen=True, eq=False, kw_only=True)
class LayoutProgress(Progress):
    """A step of a search: the ``array`` that is being tried, and the ``study`` so far.

    While elements move, ``positions_wl`` (E, 3) is where they are now.
    """

    study: LayoutStudy
    array: AnyArray | None = None
    positions_wl: Real | None = None
