"""The plots: the pattern and the studies above, the details below."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter, QTabWidget, QWidget

from pgui.ui.kit.widgets import Lazy
from pgui.ui.plots.details import Details
from pgui.ui.plots.keep_out_handles import KeepOutHandles
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import PatternPlot, Trace
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.state.solver_jobs import Frame

VIEWS = ("Pattern", "Polar", "Map")
STUDIES = ("Compare", "Sweep", "Codebook", "Tolerance")
LOWER = ("Convergence and weights", "Elements", "Weight maps")
MOST_PINS = 7


class Workspace(QSplitter):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._document, self._solver = document, solver
        self.pattern, self.details = PatternPlot(), Details()
        self.handles = KeepOutHandles(self.pattern, document)
        self.pins: list[Trace] = []
        self.above, self.below = QTabWidget(documentMode=True), QTabWidget(documentMode=True)
        self._pages: dict[str, QWidget] = {VIEWS[0]: self.pattern, LOWER[0]: self.details}
        for tabs, names in ((self.above, VIEWS + STUDIES), (self.below, LOWER)):
            for name in names:
                page = self._pages.setdefault(name, Lazy(partial(self._build, name)))
                tabs.addTab(page, name)
            self.addWidget(tabs)
        self.setChildrenCollapsible(False)
        self.setSizes([400, 220])
        self._on_cut = True
        self.above.currentChanged.connect(lambda index: self.below.setVisible(index < len(VIEWS)))
        solver.framed.connect(self._draw)
        document.changed.connect(self._suit_region)

    def _build(self, name: str) -> QWidget:
        from pgui.ui.pages import cut_pages, element_editor
        from pgui.ui.studies import codebook, compare, sweep, tolerance

        document, solver = self._document, self._solver
        page: QWidget = {
            "Polar": lambda: cut_pages.PolarView(solver),
            "Map": lambda: cut_pages.MapView(solver),
            "Compare": lambda: compare.CompareView(document),
            "Sweep": lambda: sweep.SweepView(document),
            "Codebook": lambda: codebook.CodebookView(document),
            "Tolerance": lambda: tolerance.ToleranceView(document, solver),
            "Elements": lambda: element_editor.ElementEditor(document),
            "Weight maps": lambda: cut_pages.WeightMaps(solver),
        }[name]()
        if isinstance(page, compare.CompareView):
            page.pinned.connect(self.pin)
        return page

    def show_page(self, name: str) -> QWidget:
        page = self._pages[name]
        if name in LOWER and self.above.currentIndex() >= len(VIEWS):
            self.above.setCurrentIndex(0)
        (self.below if name in LOWER else self.above).setCurrentWidget(page)
        return page.content if isinstance(page, Lazy) else page

    def _suit_region(self) -> None:
        """A cone or box is best seen on the map, and a cut on the pattern."""
        on_cut = self._document.design.beam.region == "cut"
        if on_cut != self._on_cut:
            self._on_cut = on_cut
            for tabs in (self.above, self.below):
                if tabs.currentIndex() == (2 if on_cut else 0):
                    tabs.setCurrentIndex(0 if on_cut else 2)

    def _draw(self, frame: Frame) -> None:
        """Axes move only for a finished solve, never in a drag."""
        solved = self._solver.state is State.SOLVED
        self.pattern.show_cut(frame.cut, frame.design.beam, frame.g0_dbi, frame.ideal_cut, solved)
        self.details.show_frame(frame, rescale=self._solver.state is not State.PREVIEW)

    def pin(self, trace: Trace) -> None:
        self.pins = [*self.pins, trace][-MOST_PINS:]
        self.pattern.show_traces(self.pins)

    def pin_current(self) -> None:
        if (result := self._solver.final) and (frame := self._solver.frame):
            beam = result.design.beam
            sll = "" if beam.sll_db is None else f", {beam.sll_db:g} dB"
            label = f"{beam.beamwidth_deg:g}° at {beam.center_deg:g}°{sll}: {result.g0_dbi:.2f} dBi"
            self.pin(Trace(label, frame.cut.theta_deg, frame.cut.gain_dbi))

    def clear_pins(self) -> None:
        self.pins = []
        self.pattern.show_traces([])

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
