"""The report's summary of all named beams, and its page for each."""

from __future__ import annotations

from dataclasses import dataclass

from pgui import requirements, wording
from pgui.common import InputError, Progress, Steps
from pgui.result import STATUS_LABELS, Result
from pgui.studies.beams.overlay import Overlay, overlay_steps
from pgui.studies.beams.solving import BeamSet
from pgui.studies.saving.requests import beam_text
from pgui.studies.tables import VERDICTS
from pgui.ui.beams.overview import MOST_ROWS, OverlayPlots
from pgui.ui.files.report.facts import add_compliance
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import pattern_plot, picture_of
from pgui.ui.state.solver_jobs import Frame, frame_of

MOST_PICTURES = 64
"""A picture takes 6 MB while the report is laid out. The beams with the least margin get them."""


@dataclass(frozen=True, eq=False)
class BeamReport:
    """``frames`` are those of the beams that are drawn, by their places in the list."""

    solved: BeamSet
    overlay: Overlay | None
    frames: dict[int, Frame]


def report_steps(solved: BeamSet) -> Steps[BeamReport]:
    """The numbers of every picture, which are slow enough to need a worker."""

    def rank(index: int) -> tuple[bool, float]:
        row = solved.results[index].worst_requirement
        return (True, float("inf")) if row is None else row.rank

    frames = {}
    for index in sorted(range(len(solved.results)), key=rank)[:MOST_PICTURES]:
        yield Progress("Drawing the beams")
        frames[index] = frame_of(solved.results[index])
    results = dict(zip(solved.names, solved.results, strict=True))
    try:
        overlay = yield from overlay_steps(
            results, results[solved.beams.current.name], solved.names
        )
    except InputError:  # such as beams behind the array, which fit no sector
        overlay = None
    return BeamReport(solved, overlay, frames)


def _summary_row(number: int, name: str, result: Result) -> list[object]:
    beam, worst = result.design.beam, result.worst_requirement
    return [
        *(number, name, VERDICTS[result.status]),
        f"{beam.center_deg:.4g}°" + f", {beam.elevation_deg:.4g}°" * (not beam.on_cut),
        "difference" if beam.is_difference else f"{beam.beamwidth_deg:.4g}°",
        *(None if db is None else f"{db:z.2f}" for db in (result.g0_dbi, result.eirp_dbm)),
        "" if worst is None else f"{worst.margin_text}, {worst.label}",
    ]


def add_summary(pages: Pages, report: BeamReport) -> None:
    """It ends with the heading under which the selected beam follows in full."""
    solved, rows = report.solved, report.solved.compliance
    pages.heading(f"{'' if solved.met else 'NOT MET: '}{solved.tally('beams')}")
    pages.pairs(("Warning", warning) for warning in solved.own_warnings)
    header = ["", "Beam", "Verdict", "Centre", "Width", "G0 (dBi)", "EIRP (dBm)", "Least margin"]
    named = enumerate(zip(solved.names, solved.results, strict=True), 1)
    pages.table(header, [_summary_row(number, *pair) for number, pair in named])
    if report.overlay is not None:
        plots = OverlayPlots()
        plots.show_overlay(report.overlay)
        pages.picture(picture_of(plots, 380))
        pages.text(str(report.overlay))
    if rows:
        pages.heading("Compliance, worst first")
        cells = [(name, *row.cells) for name, row in rows[:MOST_ROWS]]
        pages.table(["Beam", *requirements.COLUMNS], cells)
    if rows[MOST_ROWS:]:
        pages.text(f"The other {len(rows) - MOST_ROWS:,} rows are on their beams' pages.")
    pages.heading(f"In full: {solved.beams.current.name}", new_page=True)


def add_beam_pages(pages: Pages, report: BeamReport) -> None:
    for index, (beam, result) in enumerate(
        zip(report.solved.beams, report.solved.results, strict=True)
    ):
        pages.heading(f"{index + 1}. {beam.name}", new_page=True)
        verdict = STATUS_LABELS[result.status] if result.met else "NOT MET"
        pages.text(f"{verdict}: {', '.join(wording.main_figures(result))}", bold=True)
        add_compliance(pages, result)
        source = f"From {result.loaded_from}." if result.loaded_from else "Solved for this request."
        pages.pairs([
            ("Request", f"{beam_text(result.design)}."),
            ("Hardware", f"{result.design.hardware}."),
            ("Gain", f"{result.gain_label[:1].upper()}{result.gain_label[1:]}."),
            ("Weights", source + " Locked." * beam.locked),
            *(("Note", note) for note in result.notes),
        ])  # fmt: skip
        if index in report.frames:
            pages.picture(picture_of(pattern_plot(report.frames[index]), 400))
        else:
            pages.text(f"Only the {MOST_PICTURES} beams with the least margin are drawn.")
