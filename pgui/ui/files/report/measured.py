"""The report's pages for the measured beams."""

from __future__ import annotations

from pgui.requirements import COLUMNS
from pgui.studies.measured.study import MeasuredBeams
from pgui.studies.measured.tables import CHANNEL_COLUMNS, channel_cells
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import picture_of
from pgui.ui.studies.measured_plots import ChannelPlots, OverlayPlots


def add_measured(pages: Pages, study: MeasuredBeams) -> None:
    for beam in study.beams:
        pages.text(f"{beam.name}. {beam}", bold=True)
        if beam.requirements:
            pages.table(COLUMNS, [row.cells for row in beam.requirements])
        for plane in beam.principal_planes:
            plots = OverlayPlots()
            plots.show_trace(beam, plane)
            pages.picture(picture_of(plots, 380))
        pages.pairs([("Warning", text) for text in beam.warnings])
        pages.pairs([("Note", text) for text in beam.notes])
    pages.heading("Channels")
    if study.fit is None:
        pages.text(study.why_no_fit)
        return
    pages.text(str(study.fit))
    pages.pairs([("Warning", text) for text in study.fit.warnings])
    pages.pairs([("Note", text) for text in study.fit.notes])
    errors = ChannelPlots()
    errors.show_fit(study.fit)
    pages.picture(picture_of(errors, 300))
    pages.table(CHANNEL_COLUMNS, channel_cells(study.fit))
