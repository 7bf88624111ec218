"""The tabs that look at the current weights in other ways: polar, 3-D, the map and two cuts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from pgui.common import InputError, Progress, Steps
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import plain_label
from pgui.ui.plots.maps import GainMap, colour_range
from pgui.ui.plots.mask_handles import MaskHandles
from pgui.ui.plots.pattern import PatternPlot, gain_range, highest_dbi
from pgui.ui.plots.pattern_3d import Pattern3D
from pgui.ui.plots.polar import PolarPlot
from pgui.ui.plots.polygon_handles import PolygonHandles
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver, State
from pgui.ui.state.solver_jobs import Frame
from pgui.ui.state.worker import Job, Runner


def _steps(sample: Callable[[], object]) -> Steps[object]:
    yield Progress("Drawing")
    return sample()


def _only_the_cut(frame: Frame) -> str:
    design = frame.design
    return f"Only the cut at φ = {design.phi_deg:g}° is constrained." * design.beam.on_cut


def _side_by_side(*plots: QWidget) -> QSplitter:
    body = QSplitter()
    for plot in plots:
        body.addWidget(plot)
    body.setSizes([520] * len(plots))
    return body


class FollowingView(QWidget):
    """Follows the solver while it is in sight. It samples in a worker, and then draws."""

    def __init__(self, solver: Solver, body: QWidget, *controls: QWidget | str) -> None:
        super().__init__()
        self._solver, self.runner = solver, Runner(self)
        self.note = plain_label(wrap=False)
        self.note.setMinimumWidth(1)
        self.controls = row(*controls, self.note, None)
        column(self, self.controls, body, margin=2, grows=body)
        solver.framed.connect(self._ask)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        """The worker's part, which must touch no widget. Only a finished solve is ``settled``."""
        raise NotImplementedError

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def _ask(self) -> None:
        frame, settled = self._solver.frame, self._solver.state is State.SOLVED
        if self.isVisible() and frame is not None:
            work = partial(_steps, self.sampling(frame, settled))
            drawn = partial(self.draw, frame, settled)
            self.runner.submit(Job(work, drawn, self._failed, patient=True))

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.note.setText(str(error))
        else:
            dialogs.show_unexpected(self, error)


class _CutView(FollowingView):
    """With a box that turns the cut."""

    def __init__(self, solver: Solver, body: QWidget) -> None:
        about = "The cut to draw. It does not change what is solved."
        self.phi = Spin(0, 359, 0, "°", about, step=5, none="Through the beam")
        super().__init__(solver, body, "Show the cut at φ", self.phi)
        self.phi.edited.connect(self._ask)


def _cut_at(frame: Frame, phi_deg: float | None) -> Any:
    from pgui.studies.band.patterns import with_envelope
    from pgui.studies.views.cuts import cut_of

    if phi_deg is None:
        return frame.cut
    cut = cut_of(frame.design, frame.active, phi_deg, reach=frame.reach)
    return with_envelope(frame.design, frame.active, replace(cut, margin=frame.cut.margin))


class PolarView(_CutView):
    def __init__(self, solver: Solver) -> None:
        self.plot = PolarPlot()
        super().__init__(solver, self.plot)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        phi_deg = self.phi.number

        def sample() -> object:
            from pgui.studies.views.planes import full_circle

            return full_circle(frame.design, frame.active, _cut_at(frame, phi_deg))

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        self.note.setText("" if samples.spans else _only_the_cut(frame))
        self.plot.show_cut(samples, frame.design.beam, frame.g0_dbi, settled)


class MapView(_CutView):
    def __init__(self, solver: Solver) -> None:
        self.map, self.plot = GainMap(), PatternPlot("Cut")
        super().__init__(solver, _side_by_side(self.map, self.plot))
        self.map.cut_picked.connect(self.phi.setValue)

    def allow_editing(self, document: Document) -> None:
        self.handles = PolygonHandles(self.map, document, self.controls)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        phi_deg = self.phi.number

        def sample() -> object:
            from pgui.studies.views.maps import map_of

            return _cut_at(frame, phi_deg), map_of(frame.design, frame.active, frame.reach)

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        (cut, sky), beam = samples, frame.design.beam
        self.plot.show_cut(cut, beam, frame.g0_dbi, rescale=settled)
        self.map.setVisible(sky is not None)
        if sky is None:
            needed = "sphere" if beam.whole_sphere else "front hemisphere"
            self.note.setText(
                f"No map: the patterns do not cover the {needed}, or the array is too large."
            )
            return
        self.note.setText(_only_the_cut(frame))
        first = self.map.picture.image is None
        levels = colour_range(sky, beam, frame.g0_dbi) if settled or first else None
        self.map.show_map(sky, cut.gain, cut.phi_deg, levels, cut.elevation_deg, cut.margin)


class SolidView(FollowingView):
    def __init__(self, solver: Solver) -> None:
        self.plot = Pattern3D()
        super().__init__(solver, self.plot)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        def sample() -> object:
            from pgui.studies.views.surface import surface_of
            from pgui.ui.plots import raster

            raster.prepare()
            return surface_of(frame.design, frame.active, frame.cut, rough=not settled)

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        has_back = frame.design.array.reaches_behind or frame.design.beam.whole_sphere
        no_back = "" if has_back else "No data behind the array."
        self.note.setText(f"{_only_the_cut(frame)} {no_back}".strip())
        self.plot.show_surface(samples, frame.design.beam, frame.g0_dbi, settled)

    def _failed(self, error: Exception) -> None:
        self.plot.clear_surface()
        super()._failed(error)


class PrincipalCutsView(FollowingView):
    """Azimuth and elevation through the beam's centre, on one scale."""

    def __init__(self, solver: Solver) -> None:
        self.azimuth, self.elevation = PatternPlot("Azimuth cut"), PatternPlot("Elevation cut")
        super().__init__(solver, _side_by_side(self.azimuth, self.elevation))
        for plot in (self.azimuth, self.elevation):
            plot.footer.reserve(" ")  # so that a marker on one leaves their scales level

    def allow_editing(self, document: Document) -> None:
        self.handles = MaskHandles(self.elevation, document, across=True)

    def sampling(self, frame: Frame, settled: bool) -> Callable[[], object]:
        def sample() -> object:
            from pgui.studies.views.planes import principal_cuts

            return principal_cuts(frame.design, frame.active, frame.cut, frame.reach)

        return sample

    def draw(self, frame: Frame, settled: bool, samples: Any) -> None:
        beam, g0_dbi = frame.design.beam, frame.g0_dbi
        scale = gain_range(beam, max(highest_dbi(cut, g0_dbi) for cut in samples), g0_dbi)
        for plot, cut, symbol, label in (
            (self.azimuth, samples[0], "az", f"Azimuth (°) at elevation {beam.elevation_deg:.4g}°"),
            (self.elevation, samples[1], "el", f"Elevation (°) at azimuth {beam.center_deg:.4g}°"),
        ):
            plot.name_angle(symbol, label)
            plot.show_cut(cut, beam, g0_dbi, rescale=False)
            if settled:
                plot.show_gains(scale)
        covered = np.isfinite(samples[1].gain_dbi).all()
        gaps = "" if covered else "The patterns do not cover the elevation cut."
        self.note.setText(
            f"Azimuth runs along φ = {frame.design.phi_deg:g}°. {_only_the_cut(frame)} {gaps}"
        )
