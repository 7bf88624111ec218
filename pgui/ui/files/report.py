"""A short PDF for a design review."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from datetime import date
from html import escape
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QSizeF, Qt, QUrl
from PySide6.QtGui import QFont, QImage, QPageLayout, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication, QWidget

import pgui
from pgui.design import METHOD_LABELS
from pgui.formats import files
from pgui.formats.units import format_frequency
from pgui.formats.weights import columns_of
from pgui.result import Bound, Result
from pgui.ui.kit import dialogs, theme
from pgui.ui.pages.weight_maps import WeightMaps
from pgui.ui.plots.convergence import ConvergenceAndWeights
from pgui.ui.plots.maps import GainMap, colour_range
from pgui.ui.plots.pane import Pane
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.state.solver_jobs import Frame
from pgui.ui.verdict.bar import facts_of, figures_of

_GAINS = {
    "directivity": (
        "Directivity: against the power radiated over the whole sphere. Losses are not in it."
    ),
    "realized": (
        "Realized gain: against the power incident on the ports. Mismatch and losses are in it."
    ),
    "cut-directivity": (
        "Cut directivity: as if this cut were turned round the array's axis. It "
        "is not the gain of the real antenna."
    ),
}
_WIDTH = 660


def _pairs(rows: Iterable[tuple[str, str]]) -> str:
    cells = (
        f"<tr><td width='110'><b>{name}</b></td><td>{escape(dialogs.for_window(text))}</td></tr>"
        for name, text in rows
        if text
    )
    return f"<table cellpadding='1'>{''.join(cells)}</table>"


def _facts(result: Result, bound: Bound | None, notes: list[str]) -> Iterable[tuple[str, str]]:
    design = result.design
    array, beam = design.array, design.beam
    size = " × ".join(f"{length:.2f}" for length in np.ptp(array.coordinates_wl, axis=0)[:2])
    at = f", at {format_frequency(array.frequency_hz)}" if array.frequency_hz else ""
    yield (
        "Array",
        f"{array.active.size} of {len(array)} elements on, over {size} λ, {array.description}{at}.",
    )
    shape = f"{beam.region_at()} along the cut φ = {design.phi_deg:g}°"
    sll = "no dSLL" if beam.sll_db is None else f"dSLL {beam.sll_db:g} dB"
    yield "Request", f"{shape}; {sll}; transition {design.transition_deg:g}°."
    for number, keep in enumerate(beam.keep_outs, 1):
        where = "at the horizon" if keep.horizon else f"at {keep.center_deg:g}°"
        where += f", elevation {keep.elevation_deg:g}°" * (not beam.on_cut and not keep.horizon)
        yield (
            f"Keep-out {number}",
            f"{keep.width_deg:g}° wide {where}, at most {keep.level_db:g} dB.",
        )
    yield "Hardware", f"{design.hardware}."
    yield "Method", "" if result.loaded_from else f"{METHOD_LABELS[design.method]}."
    yield "Gain meant", _GAINS[result.gain]
    yield "Figures", ", ".join(facts_of(result)) + "."
    yield "Bound", str(bound) if bound else "Not finished when this report was written."
    for warning in (*result.warnings, *notes):
        yield "Warning", warning
    yield "Import", " ".join(array.notes)


def _cell(value: object) -> str:
    text = f"{value:.3f}" if isinstance(value, float) else escape(str(value))
    return f"<td align='right'>{text}</td>"


def _weights_table(result: Result) -> str:
    columns = {
        k: v for k, v in columns_of(result).items() if k not in ("real", "imag", "amplitude")
    }
    rows = ["".join(map(_cell, line)) for line in zip(*columns.values(), strict=True)]
    head = "".join(f"<th align='right'>{name}</th>" for name in columns)
    body = "".join(
        f"<tr{' bgcolor=#f0f1f3' * (n % 2)}>{cells}</tr>" for n, cells in enumerate(rows)
    )
    return (
        "<table width='100%' cellspacing='0' style='font-size: 7pt'>"
        f"<thead><tr>{head}</tr></thead>{body}</table>"
    )


def _picture(widget: QWidget, height: int) -> QImage:
    """Drawn on white, whatever the window's theme."""
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(940, height)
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


def _pictures(frame: Frame) -> list[QImage]:
    from pgui.studies.cuts import map_of

    design, pattern, details = frame.design, PatternPlot(), ConvergenceAndWeights()
    pattern.show_cut(frame.cut, design.beam, frame.g0_dbi, frame.ideal_cut)
    details.show_frame(frame, rescale=True)
    pictures = [_picture(pattern, 400), _picture(details, 220)]
    if not design.beam.on_cut and (sky := map_of(design, frame.active)) is not None:
        gain_map, weight_maps = GainMap(), WeightMaps()
        levels = colour_range(sky, design.beam, frame.g0_dbi)
        gain_map.show_map(sky, frame.cut.gain, design.phi_deg, levels)
        weight_maps.show_frame(frame)
        pictures += [_picture(gain_map, 480), _picture(weight_maps, 380)]
    return pictures


def write_report(
    path: Path, title: str, frame: Frame, bound: Bound | None, notes: list[str]
) -> None:
    result = frame.result
    assert result is not None
    document = QTextDocument()
    document.setDefaultFont(QFont(QApplication.font().family(), 8))
    images = ""
    for number, image in enumerate(_pictures(frame)):
        document.addResource(
            QTextDocument.ResourceType.ImageResource, QUrl(f"plot:{number}"), image
        )
        height = _WIDTH * image.height() // image.width()
        images += f"<p><img src='plot:{number}' width='{_WIDTH}' height='{height}'></p>"
    verdict = "Met" if result.met else "NOT MET"
    document.setHtml(
        f"<body style='color: black'><h1>{escape(title)}</h1><p>pgui {pgui.__version__}, "
        f"{date.today()}</p>"
        f"<h2>{verdict}: {figures_of(result).replace('     ', ', ')}</h2>"
        f"{_pairs(_facts(result, bound, notes))}{images}"
        "<h2>Weights</h2><p>As fed to the ports, for the time factor e<sup>+jωt</sup>. G0 is the "
        "lowest gain in the mainlobe; dSLL, oSLL and keep-outs are relative to it.</p>"
        f"{_weights_table(result)}</body>"
    )
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(16, 14, 16, 14), QPageLayout.Unit.Millimeter)
    document.documentLayout().setPaintDevice(writer)
    document.setPageSize(QSizeF(writer.width(), writer.height()))
    document.print_(writer)
    files.write_bytes(path, bytes(buffer.data().data()))
