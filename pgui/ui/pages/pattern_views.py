"""The tabs that look at the current weights along any cut: polar, and the u-v map."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from pgui.common import InputError, Progress, Steps
from pgui.ui.kit import dialogs
from pgui.ui.kit.widgets import Spin, column, plain_label, row
from pgui.ui.plots.maps import GainMap, colour_range
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.plots.polar import PolarPlot
from pgui.ui.state.solver import Solver, State
from pgui.ui.state.solver_jobs import Frame
from pgui.ui.state.worker import Job, Runner

if TYPE_CHECKING:
    from pgui.studies.cuts import Cut, Map


def _look(
    frame: Frame, phi_deg: float | None, with_map: bool
) -> Steps[tuple[Frame, Cut, Map | None]]:
    from pgui.studies import cuts

    yield Progress("Drawing")
    cut = frame.cut if phi_deg is None else cuts.cut_of(frame.design, frame.active, phi_deg)
    return frame, cut, cuts.map_of(frame.design, frame.active) if with_map else None


class _CutView(QWidget):
    """Follows the solver while it is in sight."""

    def __init__(self, solver: Solver, body: QWidget, with_map: bool) -> None:
        super().__init__()
        self._solver, self._with_map, self.runner = solver, with_map, Runner(self)
        self.phi = Spin(
            0,
            359,
            0,
            "°",
            "The cut to draw. It does not change what is solved.",
            step=5,
            none="As solved",
        )
        self.note = plain_label(wrap=False)
        self.note.setMinimumWidth(1)
        column(
            self, row("Show the cut at φ", self.phi, self.note, None), body, margin=2, grows=body
        )
        self.phi.edited.connect(self._ask)
        solver.framed.connect(self._ask)

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        if self.isVisible() and self._solver.frame is not None:
            work = partial(_look, self._solver.frame, self.phi.number, self._with_map)
            self.runner.submit(Job(work, self._looked, self._failed, patient=True))

    def _looked(self, found: tuple[Frame, Cut, Map | None]) -> None:
        frame, cut, _ = found
        free = frame.design.beam.region == "cut" and (self._with_map or not cut.spans)
        self.note.setText(f"Only the cut at φ = {frame.design.phi_deg:g}° is constrained." * free)
        self.draw(*found, rescale=self._solver.state is State.SOLVED)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.note.setText(str(error))
        else:
            dialogs.show_unexpected(self, error)

    def draw(self, frame: Frame, cut: Cut, sky: Map | None, rescale: bool) -> None:
        raise NotImplementedError


class PolarView(_CutView):
    def __init__(self, solver: Solver) -> None:
        self.plot = PolarPlot()
        super().__init__(solver, self.plot, with_map=False)

    def draw(self, frame: Frame, cut: Cut, sky: Map | None, rescale: bool) -> None:
        self.plot.show_cut(cut, frame.design.beam, frame.g0_dbi, rescale)


class MapView(_CutView):
    def __init__(self, solver: Solver) -> None:
        self.map, self.plot, body = GainMap(), PatternPlot("Cut"), QSplitter()
        body.addWidget(self.map)
        body.addWidget(self.plot)
        body.setSizes([520, 520])
        super().__init__(solver, body, with_map=True)
        self.map.cut_picked.connect(self.phi.setValue)

    def draw(self, frame: Frame, cut: Cut, sky: Map | None, rescale: bool) -> None:
        beam = frame.design.beam
        self.plot.show_cut(cut, beam, frame.g0_dbi, rescale=rescale)
        self.map.setVisible(sky is not None)
        if sky is None:
            self.note.setText(
                "No map: the patterns do not cover the front hemisphere, or the array is too large."
            )
            return
        first = self.map.picture.image is None
        levels = colour_range(sky, beam, frame.g0_dbi) if rescale or first else None
        self.map.show_map(sky, cut.gain, cut.phi_deg, levels)
