"""The panels, in the order of an engineer's steps."""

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
from pgui.ui.panels.required import RequiredPanel
from pgui.ui.panels.settings import ObservationPanel, SolverPanel
from pgui.ui.panels.terminal import TerminalPanel
from pgui.ui.state.document import Document


def _any_given(*settings: object) -> bool:
    return any(setting is not None for setting in settings)


class Sidebar(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self.array, self.beam = ArrayPanel(document), BeamPanel(document)
        self.selector, beam_section = BeamSelector(document), QWidget()
        column(beam_section, self.selector, self.beam)
        requirements = {
            "required": Fold("Required G0 and EIRP", lambda: RequiredPanel(document, solved)),
            "keep_outs": Fold("Keep-outs", lambda: KeepOutPanel(document)),
            "band": Fold("Band and match", lambda: BandPanel(document)),
            "terminal": Fold("Satellite terminal", lambda: TerminalPanel(document)),
        }
        more, solved = QWidget(), self.beam.solved
        column(more, *requirements.values())
        steps = {
            "array": Fold("Array", lambda: self.array, is_open=True),
            "beam": Fold("Beam", lambda: beam_section, is_open=True),
            "requirements": Fold("More requirements", lambda: more),
            "hardware": Fold("Hardware", lambda: HardwarePanel(document)),
            "observation": Fold("Cut, polarization, gain", lambda: ObservationPanel(document)),
            "solver": Fold("Solver", lambda: SolverPanel(document)),
        }
        _ = steps["requirements"].body.content  # its panels' workers must belong to the window
        self.folds = steps | requirements
        holder = QWidget()
        column(holder, *steps.values(), margin=6).addStretch()
        self.setWidget(holder)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 41))
        document.changed.connect(self._mark)
        self._mark()

    def _mark(self) -> None:
        design = self._document.design
        requirements = {
            "required": _any_given(design.required_g0_dbi, design.required_eirp_dbm),
            "keep_outs": design.beam.keep_outs != (),
            "band": _any_given(design.band_hz, design.max_reflection_db),
            "terminal": _any_given(design.off_axis, design.noise),
        }
        observed = _any_given(design.cut_phi_deg, design.polarization, design.gain)
        steps = {
            "requirements": any(requirements.values()),
            "hardware": design.hardware != Hardware(),
            "observation": observed or design.beam.whole_sphere,
            "solver": (design.method, design.step_deg, design.effort) != ("auto", None, 1),
        }
        for name, in_use in (steps | requirements).items():
            self.folds[name].set_in_use(in_use)
