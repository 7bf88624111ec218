"""The window's plots, drawn for paper."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from pgui.studies.views.maps import map_of
from pgui.studies.views.planes import principal_cuts
from pgui.ui.kit import theme
from pgui.ui.pages.weight_maps import WeightMaps
from pgui.ui.plots.convergence import ConvergenceAndWeights
from pgui.ui.plots.maps import GainMap, colour_range
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.plots.pattern_3d import picture_for_report
from pgui.ui.state.solver_jobs import Frame

_WIDTH_PX = 940


def picture_of(widget: QWidget, height: int) -> QImage:
    """Drawn on white, whatever the window's theme."""
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(_WIDTH_PX, height)
    widget.show()
    panes = [widget] if isinstance(widget, Pane) else widget.findChildren(Pane)
    QApplication.sendPostedEvents()
    for pane in panes:
        pane.restyle(theme.palette(dark=False))
        pane.reset_view()
    QApplication.sendPostedEvents()
    image = QImage(widget.size() * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    image.fill(Qt.GlobalColor.white)
    with ExitStack() as thickened:
        for pane in panes:
            thickened.enter_context(pane.drawn_at(2))
        QWidget.render(widget, image, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
    widget.hide()
    widget.deleteLater()
    return image


def pattern_plot(frame: Frame) -> PatternPlot:
    plot = PatternPlot()
    plot.show_cut(frame.cut, frame.design.beam, frame.g0_dbi, frame.ideal_cut)
    return plot


def _elevation_plot(frame: Frame) -> PatternPlot:
    """Across the first cut, which shows nothing of a floor that is shaped in elevation."""
    _, cut = principal_cuts(frame.design, frame.active, frame.cut, frame.reach)
    plot = PatternPlot()
    plot.show_cut(cut, frame.design.beam, frame.g0_dbi)
    return plot


def pictures_of(frame: Frame) -> Iterator[QImage]:
    design, details = frame.design, ConvergenceAndWeights()
    yield picture_of(pattern_plot(frame), 400)
    if not design.beam.on_cut:
        yield picture_of(_elevation_plot(frame), 300)
    details.show_frame(frame, rescale=True)
    yield picture_of(details, 220)
    if (solid := picture_for_report(frame, _WIDTH_PX)) is not None:
        yield solid
    if not design.beam.on_cut and (sky := map_of(design, frame.active, frame.reach)) is not None:
        gain_map, weight_maps = GainMap(), WeightMaps()
        levels = colour_range(sky, design.beam, frame.g0_dbi)
        gain_map.show_map(
            sky, frame.cut.gain, design.phi_deg, levels, frame.cut.elevation_deg, frame.cut.margin
        )
        weight_maps.show_frame(frame)
        yield picture_of(gain_map, 440)
        yield picture_of(weight_maps, 340)
