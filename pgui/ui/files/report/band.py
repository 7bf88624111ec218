"""The report's sections on the band and the active match, each only where it applies."""

from __future__ import annotations

from pgui.formats.results import band_tables
from pgui.studies.band.ports import port_match
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import picture_of
from pgui.ui.plots.band import BandPlots, band_samples
from pgui.ui.plots.match import MatchPlots
from pgui.ui.state.solver_jobs import Frame


def add_band(pages: Pages, frame: Frame) -> None:
    if frame.design.band_hz is None:
        return
    samples, plots = band_samples(frame), BandPlots()
    plots.show_samples(frame, samples)
    pages.heading("Over the band", new_page=True)
    pages.text(str(samples.response))
    pages.picture(picture_of(plots, 560))
    pages.table(*band_tables.for_reading(band_tables.response_rows(samples.response)))


def add_match(pages: Pages, frame: Frame) -> None:
    if frame.result is None or frame.result.reflection_db is None:
        return
    match, plots = port_match(frame.design, frame.active), MatchPlots()
    plots.show_match(match)
    pages.heading("Active match", new_page=True)
    pages.text(" ".join((str(match), *match.notes)))
    pages.picture(picture_of(plots, 300))
    pages.text("Each port at its worst frequency. Returned power is against the strongest feed.")
    pages.table(*band_tables.for_reading(band_tables.worst_port_rows(match)))
