"""The panels, one under the other."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from pgui.hardware.spec import Hardware
from pgui.ui.beams.selector import BeamSelector
from pgui.ui.kit.folds import Fold
from pgui.ui.kit.layouts import column
from pgui.ui.panels.array import ArrayPanel
from pgui.ui.panels.band import BandPanel
from pgui.ui.panels.beam import BeamPanel
from pgui.ui.panels.hardware import HardwarePanel
from pgui.ui.panels.keep_outs import KeepOutPanel
from pgui.ui.panels.settings import ObservationPanel, SolverPanel
from pgui.ui.panels.terminal import TerminalPanel
from pgui.ui.state.document import Document


class Sidebar(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self.array, self.beam = ArrayPanel(document), BeamPanel(document)
        self.selector, beam_section = BeamSelector(document), QWidget()
        column(beam_section, self.selector, self.beam)
        self.folds = {
            "array": Fold("Array", lambda: self.array, is_open=True),
            "beam": Fold("Beam", lambda: beam_section, is_open=True),
            "keep_outs": Fold("Keep-outs", lambda: KeepOutPanel(document)),
            "hardware": Fold("Hardware", lambda: HardwarePanel(document)),
            "band": Fold("Band and match", lambda: BandPanel(document)),
            "terminal": Fold("Satellite terminal", lambda: TerminalPanel(document)),
            "observation": Fold("Cut, polarization, gain", lambda: ObservationPanel(document)),
            "solver": Fold("Solver", lambda: SolverPanel(document)),
        }
        holder = QWidget()
        column(holder, *self.folds.values(), margin=6).addStretch()
        self.setWidget(holder)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 41))
        document.changed.connect(self._mark)
        self._mark()

    def _mark(self) -> None:
        design = self._document.design
        observed = design.cut_phi_deg, design.polarization, design.gain
        for name, in_use in (
            ("keep_outs", design.beam.keep_outs != ()),
            ("hardware", design.hardware != Hardware()),
            ("band", (design.band_hz, design.max_reflection_db) != (None, None)),
            ("terminal", (design.off_axis, design.noise) != (None, None)),
            ("observation", observed != (None,) * 3 or design.beam.whole_sphere),
            ("solver", (design.method, design.step_deg, design.effort) != ("auto", None, 1)),
        ):
            self.folds[name].set_in_use(in_use)
