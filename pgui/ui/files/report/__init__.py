"""A PDF for a design review: the verdict and its facts, the plots, the studies, the weights."""

from __future__ import annotations

from datetime import date
from pathlib import Path

import pgui
from pgui import wording
from pgui.formats import files
from pgui.formats.results.weights import columns_of
from pgui.result import STATUS_LABELS, Bound, Result
from pgui.studies.saving.records import Studies
from pgui.ui.files.report.band import add_band, add_match
from pgui.ui.files.report.beams import BeamReport, add_beam_pages, add_summary
from pgui.ui.files.report.facts import add_compliance, facts_of, mask_table, weight_conventions
from pgui.ui.files.report.off_axis import add_off_axis
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import pictures_of
from pgui.ui.files.report.studies import add_studies
from pgui.ui.state.solver_jobs import Frame

_REPEATED_COLUMNS = ("real", "imag", "amplitude")
"""These say nothing that the level in dB and the phase do not."""


def _add_weights(pages: Pages, result: Result) -> None:
    pages.heading("Weights", new_page=True)
    pages.pairs(weight_conventions(result))
    columns = {k: v for k, v in columns_of(result).items() if k not in _REPEATED_COLUMNS}
    pages.table([name.replace("_", " ") for name in columns], zip(*columns.values(), strict=True))


def write_report(
    path: Path,
    title: str,
    frame: Frame,
    bound: Bound | None,
    notes: list[str],
    studies: Studies | None = None,
    beams: BeamReport | None = None,
) -> None:
    result, pages = frame.result, Pages(title)
    assert result is not None
    pages.text(f"pgui {pgui.__version__}, {date.today()}")
    if beams is not None:
        add_summary(pages, beams)
    verdict = STATUS_LABELS[result.status] if result.met else "NOT MET"
    pages.heading(f"{verdict}: {', '.join(wording.main_figures(result))}")
    add_compliance(pages, result)
    pages.pairs(facts_of(result, bound, notes))
    for picture in pictures_of(frame):
        pages.picture(picture)
    if (mask := result.design.beam.mask) is not None:
        pages.heading("Mask")
        pages.table(*mask_table(mask))
    add_off_axis(pages, frame)
    add_band(pages, frame)
    add_match(pages, frame)
    add_studies(pages, studies or Studies(), frame)
    _add_weights(pages, result)
    if beams is not None:
        add_beam_pages(pages, beams)
    files.write_bytes(path, pages.pdf())
