"""Every tab of the workspace. A line here gives a page its tab and its entry in the View menu."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name

from PySide6.QtWidgets import QWidget

from pgui.ui.state.document import Document


@dataclass(frozen=True)
class Page:
    """``widget`` is "module:class" under ``pgui.ui``, imported only when the page is first shown.

    ``needs`` names the class's arguments: "document", "solver", or both. A page with a signal
    ``pinned`` pins the traces that it emits, and one with ``page_requested`` shows another page.
    """

    widget: str
    needs: tuple[str, ...]
    applies: Callable[[Document], bool] | None = None
    """Its tab is hidden while this is false, unless the menu asks for the page."""

    def build(self, **parts: object) -> QWidget:
        kind = resolve_name(f"pgui.ui.{self.widget}")
        page: QWidget = kind(*(parts[name] for name in self.needs))
        return page


_DOCUMENT, _SOLVER, _BOTH = ("document",), ("solver",), ("document", "solver")

PATTERN, CONVERGENCE = "Pattern", "Convergence and weights"
"""The two pages of the first screen, which the workspace builds at once."""
ELEMENTS = "Elements"
ALL_BEAMS, BEAMS = "All beams", "Beams"


def _has_beams(document: Document) -> bool:
    return len(document.beams) > 1


def _has_envelope(document: Document) -> bool:
    return document.design.off_axis is not None


def _is_difference(document: Document) -> bool:
    return document.design.beam.is_difference


def _may_be_circular(document: Document) -> bool:
    return document.design.may_be_circular


VIEWS: dict[str, Page | None] = {
    PATTERN: None,
    "Polar": Page("pages.pattern_views:PolarView", _SOLVER),
    "Map": Page("pages.pattern_views:MapView", _SOLVER),
    "3-D": Page("pages.pattern_views:SolidView", _SOLVER),
    "Az and el": Page("pages.pattern_views:PrincipalCutsView", _SOLVER),
    "Axial ratio": Page("pages.axial_ratio:AxialRatioView", _SOLVER, _may_be_circular),
    "Off-axis": Page("pages.off_axis:OffAxisView", _SOLVER, _has_envelope),
    ALL_BEAMS: Page("beams.overview:Overview", _BOTH, _has_beams),
}
STUDIES: dict[str, Page | None] = {
    "Layout": Page("studies.layout:LayoutView", _DOCUMENT),
    "Compare": Page("studies.compare:CompareView", _DOCUMENT),
    "Sweep": Page("studies.sweep:SweepView", _DOCUMENT),
    "Trade-off": Page("studies.tradeoff:TradeoffView", _DOCUMENT),
    "Monopulse": Page("studies.monopulse:MonopulseView", _BOTH, _is_difference),
    "Codebook": Page("studies.codebook:CodebookView", _DOCUMENT),
    "Tolerance": Page("studies.tolerance:ToleranceView", _BOTH),
    "Failures": Page("studies.failures:FailuresView", _DOCUMENT),
    "Band": Page("pages.band_views:BandView", _SOLVER),
    "Match": Page("pages.band_views:MatchView", _SOLVER),
    "Measured": Page("studies.measured:MeasuredView", _BOTH),
}
LOWER: dict[str, Page | None] = {
    CONVERGENCE: None,
    ELEMENTS: Page("pages.element_editor:ElementEditor", _DOCUMENT),
    "Weight maps": Page("pages.weight_maps:WeightMaps", _SOLVER),
    "Weight table": Page("pages.weight_table:WeightTable", _BOTH),
    BEAMS: Page("beams.page:BeamsPage", _BOTH, _has_beams),
    "Compliance": Page("verdict.page:CompliancePage", _BOTH),
}
