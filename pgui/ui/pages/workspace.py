"""The plots: the pattern and the studies above, the details below."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QSplitter, QTabWidget, QWidget

from pgui.studies.saving.records import Pin
from pgui.studies.saving.requests import request_text
from pgui.ui.kit.folds import Lazy
from pgui.ui.pages.catalogue import (
    BEAMS,
    CONVERGENCE,
    ELEMENTS,
    LOWER,
    PATTERN,
    STUDIES,
    VIEWS,
    Page,
)
from pgui.ui.plots.convergence import ConvergenceAndWeights
from pgui.ui.plots.keep_out_handles import KeepOutHandles
from pgui.ui.plots.mask_handles import MaskHandles
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import PatternPlot, Trace
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.state.solver_jobs import Frame

MOST_PINS = 7
_PANEL_WL = 2.0
"""An array over this size both ways has too many rows for the lower pages' usual height."""
_EDITING_SHARE = 0.7
"""At 1366 × 768 this share of the height gives each element of 16 × 16 about 20 pixels."""
_CORNER_TABLES = Page("pages.corner_tables:CornerTables", ("document",))
"""Its tab is there only while the beam has a mask or a polygon."""


class Workspace(QSplitter):
    """The studies share one tab, and take the lower row's room while it is open.

    ``page_changing`` comes before the program, and not a click on a tab, shows another page.
    """

    page_changing = Signal()

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._document, self._solver = document, solver
        self.pattern, self.details = PatternPlot(), ConvergenceAndWeights()
        self.handles = KeepOutHandles(self.pattern, document)
        self.mask_handles = MaskHandles(self.pattern, document)
        self._pages: dict[str, QWidget] = {PATTERN: self.pattern, CONVERGENCE: self.details}
        self.above, self.studies, self.below = map(self._tabs, (VIEWS, STUDIES, LOWER))
        self.above.addTab(self.studies, "Studies")
        self.corner_tables = Lazy(partial(self._build, _CORNER_TABLES))
        self._has_corners = False
        self.below.setTabVisible(self.below.addTab(self.corner_tables, ""), False)
        self.addWidget(self.above)
        self.addWidget(self.below)
        self.setChildrenCollapsible(False)
        self.setSizes([400, 220])
        self._on_cut = True
        self.above.currentChanged.connect(lambda: self.below.setVisible(not self._studying))
        self._usual_sizes: list[int] | None = None
        self.below.currentChanged.connect(self._suit_layout)
        self._applies: dict[str, bool] = {}
        self._suit_tabs()
        solver.framed.connect(self._draw)
        document.changed.connect(self._suit_tabs)
        document.changed.connect(self._suit_region)
        document.changed.connect(self._suit_corners)
        document.changed.connect(self._suit_layout)
        document.studies_changed.connect(self._draw_pins)

    def _tabs(self, pages: Mapping[str, Page | None]) -> QTabWidget:
        tabs = QTabWidget(documentMode=True)
        for name, page in pages.items():
            if page is not None:
                self._pages[name] = Lazy(partial(self._build, page))
            tabs.addTab(self._pages[name], name)
        return tabs

    def _build(self, page: Page) -> QWidget:
        widget = page.build(document=self._document, solver=self._solver)
        if hasattr(widget, "pinned"):
            widget.pinned.connect(self.pin)
        if hasattr(widget, "page_requested"):
            widget.page_requested.connect(self.show_page)
        if hasattr(widget, "allow_editing"):
            widget.allow_editing(self._document)
        return widget

    @property
    def _studying(self) -> bool:
        return self.above.currentWidget() is self.studies

    def show_page(self, name: str) -> QWidget:
        self.page_changing.emit()
        page = self._pages[name]
        self._show_tab(name, True)
        if name in STUDIES:
            self.studies.setCurrentWidget(page)
            self.above.setCurrentWidget(self.studies)
        elif name in LOWER:
            if self._studying:
                self.above.setCurrentWidget(self.pattern)
            self.below.setCurrentWidget(page)
        else:
            self.above.setCurrentWidget(page)
        return page.content if isinstance(page, Lazy) else page

    def _show_tab(self, name: str, shown: bool) -> None:
        tabs = self.below if name in LOWER else self.studies if name in STUDIES else self.above
        if not shown and tabs.currentWidget() is self._pages[name]:
            self.page_changing.emit()
            tabs.setCurrentIndex(0)
        tabs.setTabVisible(tabs.indexOf(self._pages[name]), shown)

    def _suit_tabs(self) -> None:
        """Tabs come and go with what the design uses. A new list of beams comes to the front."""
        for name, page in (VIEWS | STUDIES | LOWER).items():
            if page is None or page.applies is None:
                continue
            if (applies := page.applies(self._document)) != self._applies.get(name):
                self._applies[name] = applies
                self._show_tab(name, applies)
                if applies and name == BEAMS:
                    self.show_page(BEAMS)

    def _suit_region(self) -> None:
        """A cone or box is best seen on the maps, and a cut on the first pages."""
        on_cut = self._document.design.beam.on_cut
        if on_cut == self._on_cut:
            return
        self._on_cut = on_cut
        self.page_changing.emit()
        for tabs, for_cut, for_sky in (
            (self.above, PATTERN, "Map"),
            (self.below, CONVERGENCE, "Weight maps"),
        ):
            old, new = (for_sky, for_cut) if on_cut else (for_cut, for_sky)
            if tabs.currentWidget() is self._pages[old]:
                tabs.setCurrentWidget(self._pages[new])

    def _suit_layout(self) -> None:
        """The elements of a panel take the height that they need to be picked one by one."""
        if self._document.dragging:
            return
        editing = self.below.currentWidget() is self._pages[ELEMENTS]
        spans_wl = np.ptp(self._document.design.array.elements.coordinates_wl, axis=0)
        if editing and spans_wl[:2].min() > _PANEL_WL and self._usual_sizes is None:
            self._usual_sizes = self.sizes()
            lower = max(round(_EDITING_SHARE * sum(self._usual_sizes)), self._usual_sizes[1])
            self.setSizes([sum(self._usual_sizes) - lower, lower])
        elif not editing and self._usual_sizes is not None:
            self.setSizes(self._usual_sizes)
            self._usual_sizes = None

    def _suit_corners(self) -> None:
        """The table of a new mask or polygon comes to the front."""
        beam, tabs = self._document.design.beam, self.below
        names = ["Polygon"] * bool(beam.corners_deg) + ["Mask"] * (beam.mask is not None)
        index = tabs.indexOf(self.corner_tables)
        tabs.setTabText(index, " and ".join(names).capitalize())
        if bool(names) != self._has_corners:
            self._has_corners = bool(names)
            self.page_changing.emit()
            if not names and tabs.currentIndex() == index:
                tabs.setCurrentIndex(0)
            tabs.setTabVisible(index, bool(names))
            if names and tabs.currentWidget() is not self._pages[BEAMS]:
                tabs.setCurrentIndex(index)

    def _draw(self, frame: Frame) -> None:
        """Axes move only for a finished solve, never in a drag."""
        solved = self._solver.state is State.SOLVED
        self.pattern.show_cut(frame.cut, frame.design.beam, frame.g0_dbi, frame.ideal_cut, solved)
        self.details.show_frame(frame, rescale=self._solver.state is not State.PREVIEW)

    @property
    def pins(self) -> tuple[Pin, ...]:
        return self._document.studies.pins

    def _draw_pins(self) -> None:
        self.pattern.show_traces([Trace(p.label, p.theta_deg, p.gain_dbi) for p in self.pins])

    def pin(self, pin: Pin) -> None:
        self._document.keep(replace(self._document.studies, pins=(*self.pins, pin)[-MOST_PINS:]))

    def pin_current(self) -> None:
        if (result := self._solver.final) and (frame := self._solver.frame):
            beam = result.design.beam
            sll = "" if beam.sll_db is None else f", {beam.sll_db:g} dB"
            label = f"{beam.beamwidth_deg:g}° at {beam.center_deg:g}°{sll}: {result.g0_dbi:.2f} dBi"
            request = f"{frame.cut.label}. {request_text(result.design)}"
            self.pin(Pin(label, frame.cut.theta_deg, frame.cut.gain_dbi, request))

    def clear_pins(self) -> None:
        self._document.keep(replace(self._document.studies, pins=()))

    def current_pane(self) -> Pane:
        """The plot last clicked, or else the large one."""
        focus = QApplication.focusWidget()
        if isinstance(focus, Pane) and focus.isVisible():
            return focus
        page = self.above.currentWidget()
        shown = [pane for pane in page.findChildren(Pane) if pane.isVisible()]
        return shown[0] if shown else self.pattern

    def reset_zoom(self) -> None:
        for pane in self.findChildren(Pane):
            pane.reset_view()
